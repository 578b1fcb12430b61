package output

import (
	"cmp"
	"encoding/csv"
	"strconv"
	"strings"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/users"
)

type userCount struct {
	key string
	n   int
}

func userCounts(u *users.User) []userCount {
	return []userCount{{"alarms", u.Alarms}, {"calls_made", u.CallsMade}, {"calls_received", u.CallsReceived}, {"emergency_calls", u.Emergencies},
		{"emergency_calls_failed", u.Failed}, {"preempted", u.Preempted}, {"preemptions", u.Preemptions}}
}

func (j *jsonWriter) mark(prefix string, m users.Mark) {
	j.count(prefix+"frame", m.Frame)
	if m.HasTime {
		j.timestamp(prefix+"time", int64(m.Clock))
	}
}

func (j *jsonWriter) ssis(key string, all []uint32) {
	if len(all) > 0 {
		j.Open(key, true)
		for _, ssi := range all {
			j.Number("", ssi)
		}
		j.Close(true)
	}
}

func (j *jsonWriter) network(prefix string, id users.Identity) {
	if id.Named {
		j.Number(prefix+"mcc", uint32(id.MCC))
		j.Number(prefix+"mnc", uint32(id.MNC))
	}
}

func (j *jsonWriter) user(u *users.User) {
	j.Open("", false)
	j.Number("ssi", u.SSI)
	j.network("", u.Identity)
	if u.IsGroup {
		j.bool("group", true)
	}
	if u.Registration != users.NotSeen {
		j.Name("registration", u.Registration.String())
		j.mark("registration_", u.Since)
	}
	if permanentlyDisabled(u) {
		j.bool("disabled_permanently", true)
	}
	if r := u.Rejection; r.At.Seen() {
		j.Number("reject_cause", r.Cause)
		j.Text("reject_reason", calls.RejectCauseName(r.Cause))
		j.mark("reject_", r.At)
	}
	if u.Rejection.Forward {
		j.bool("reject_forward", true)
	}
	j.fact("alias", calls.Fact{Value: u.Alias, Known: u.Alias != 0})
	j.fact("alias_of", calls.Fact{Value: u.AliasOf.SSI, Known: u.AliasOf.SSI != 0})
	j.network("alias_of_", u.AliasOf)
	for _, l := range groupLists {
		j.ssis(l.key, u.SSIsIn(l.list))
	}
	j.foreignGroups(u)
	if u.UnreadDGNA.Seen() {
		j.mark("unread_dgna_", u.UnreadDGNA)
	}
	if u.MoreGroups {
		j.bool("more_groups", true)
	}
	for _, list := range provisions(u) {
		j.provisions(list)
	}
	for _, c := range userCounts(u) {
		j.count(c.key, c.n)
	}
	if u.Alarms > 0 {
		j.mark("last_alarm_", u.LastAlarm)
	}
	if p := u.LastPosition; p != nil {
		j.Decimal("latitude_degrees", p.Latitude)
		j.Decimal("longitude_degrees", p.Longitude)
		j.mark("position_", p.At)
	}
	j.endLine()
}

func permanentlyDisabled(u *users.User) bool {
	return u.Registration == users.Disabled && u.Disabling.Permanent
}

// A foreignGroup is a group of another network, which the lists of SSIs cannot tell from a local one.
type foreignGroup struct {
	users.Identity
	state string
}

func foreignGroups(u *users.User) []foreignGroup {
	var all []foreignGroup
	for _, l := range groupLists {
		for _, group := range u.GroupsIn(l.list) {
			if group.Named {
				all = append(all, foreignGroup{group, l.state})
			}
		}
	}
	return all
}

func (j *jsonWriter) foreignGroups(u *users.User) {
	all := foreignGroups(u)
	if all == nil {
		return
	}
	j.Open("foreign_groups", true)
	for _, g := range all {
		j.Open("", false)
		j.Number("ssi", g.SSI)
		j.network("", g.Identity)
		if vgssi := u.VGSSI(g.Identity); vgssi != 0 {
			j.Number("vgssi", vgssi)
		}
		j.Name("state", g.state)
		j.Close(false)
	}
	j.Close(true)
}

func (j *jsonWriter) provisions(list provisionList) {
	if len(list.all) == 0 {
		return
	}
	j.Open(list.service+"_"+list.step, true)
	for _, p := range list.all {
		j.Open("", false)
		j.Name("state", p.State.String())
		if p.Withdrawal {
			j.bool("withdrawal", true)
		}
		j.mark("", p.At)
		j.Open("priorities", true)
		for _, l := range p.Levels {
			j.Open("", false)
			j.count("basic_service", int(l.Service))
			j.count("priority", int(l.Priority))
			if l.HasSecond {
				j.count(list.secondKey, int(l.Second))
			}
			j.Close(false)
		}
		j.Close(true)
		j.Close(false)
	}
	j.Close(true)
}

// userCells returns the CSV's columns, each with its name.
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
	for _, list := range provisions(u) {
		var levels, states, frames []string
		for _, p := range list.all {
			text := levelsText(p, list.second)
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

func (o *Out) userCSV(all []*users.User) error {
	table := csv.NewWriter(o)
	names, _ := userCells(new(users.User))
	_ = table.Write(names) // Error has it
	for _, u := range all {
		_, cells := userCells(u)
		_ = table.Write(cells)
	}
	table.Flush()
	return table.Error()
}
