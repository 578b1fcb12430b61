package output

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/users"
)

func (o *Out) writeUserCSV(all []*users.User) {
	table := csv.NewWriter(o)
	names, _ := userCells(new(users.User))
	_ = table.Write(names) // table.Error returns any error
	for _, u := range all {
		_, cells := userCells(u)
		_ = table.Write(cells)
	}
	table.Flush()
	o.setError(table.Error())
}

// userCells returns the names of the CSV's columns, and a user's value for each.
func userCells(u *users.User) (names, cells []string) {
	add := func(name string, known bool, value string) {
		if !known {
			value = ""
		}
		names, cells = append(names, name), append(cells, value)
	}
	number := func(name string, known bool, n int) { add(name, known, strconv.Itoa(n)) }
	rejected := u.Rejection.At.Seen()
	number("ssi", true, int(u.SSI))
	number("mcc", u.Named, int(u.MCC))
	number("mnc", u.Named, int(u.MNC))
	add("group", u.IsGroup, "true")
	add("registration", true, u.Registration.String())
	number("registration_frame", u.Registration != users.NotSeen, u.Since.Frame)
	number("reject_cause", rejected, int(u.Rejection.Cause))
	add("reject_reason", rejected, calls.RejectCauseName(u.Rejection.Cause))
	number("reject_frame", rejected, u.Rejection.At.Frame)
	add("reject_forward", u.Rejection.Forward, "true")
	number("alias", u.Alias != 0, int(u.Alias))
	number("alias_of", u.AliasOf.SSI != 0, int(u.AliasOf.SSI))
	number("alias_of_mcc", u.AliasOf.Named, int(u.AliasOf.MCC))
	number("alias_of_mnc", u.AliasOf.Named, int(u.AliasOf.MNC))
	for _, l := range groupLists {
		add(l.key, true, spaceSeparated(u.SSIsIn(l.list)))
	}
	add("more_groups", u.MoreGroups, "true")
	for _, list := range provisionLists(u) {
		var levels, states, frames []string
		for _, p := range list.all {
			text := levelsText(p, list.secondLabel)
			if p.Withdrawal && p.State != users.Withdrawn {
				text = "withdrawal"
			}
			levels, states, frames = append(levels, text), append(states, p.State.String()), append(frames, strconv.Itoa(p.At.Frame))
		}
		name := list.service + "_" + list.step
		add(name, true, strings.Join(levels, "|"))
		add(name+"_state", true, strings.Join(states, "|"))
		add(name+"_frame", true, strings.Join(frames, "|"))
	}
	for _, c := range userCounts(u) {
		number(c.key, true, c.n)
	}
	number("last_alarm_frame", u.Alarms > 0, u.LastAlarm.Frame)
	add("disabled_permanently", permanentlyDisabled(u), "true")
	var foreign []string
	for _, g := range foreignGroups(u) {
		foreign = append(foreign, groupText(g.Identity)+" "+g.state)
	}
	add("foreign_groups", true, strings.Join(foreign, "|"))
	number("unread_dgna_frame", u.UnreadDGNA.Seen(), u.UnreadDGNA.Frame)
	located, p := u.LastPosition != nil, cmp.Or(u.LastPosition, new(users.Position))
	add("latitude_degrees", located, strconv.FormatFloat(p.Latitude, 'f', -1, 64))
	add("longitude_degrees", located, strconv.FormatFloat(p.Longitude, 'f', -1, 64))
	number("position_frame", located, p.At.Frame)
	return names, cells
}

func spaceSeparated(numbers []uint32) string { return strings.Trim(fmt.Sprint(numbers), "[]") }
