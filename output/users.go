package output

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/users"
	"ppcdump/output/internal/grid"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/words"
)

// UserFormats lists the formats of users.
func UserFormats() []string { return []string{"table", "json", "csv"} }

// Users writes the users and groups of a capture.
func (o *Out) Users(format string, all []*users.User) error {
	switch format {
	case "table":
		o.userTable(all)
	case "json":
		for _, u := range all {
			(&jsonWriter{Out: o}).user(u)
			_ = o.flushIfFull() // the error stays in Out
		}
	case "csv":
		return o.userCSV(all)
	default:
		return UnknownFormat(format, UserFormats())
	}
	return o.flushIfFull()
}

func spaceSeparated(numbers []uint32) string { return strings.Trim(fmt.Sprint(numbers), "[]") }

func countText(n int) string {
	if n == 0 {
		return "-"
	}
	return strconv.Itoa(n)
}

// levelsText puts priorities into words, and names the basic service unless it is all of them.
func levelsText(p users.Provision, second string) string {
	var parts []string
	for _, l := range p.Levels {
		text := strconv.Itoa(int(l.Priority))
		if services := [...]string{"", "speech ", "data ", "packet data "}; int(l.Service) < len(services) {
			text = services[l.Service] + text
		} else {
			text = fmt.Sprintf("service %d: %s", l.Service, text)
		}
		if l.HasSecond {
			text += fmt.Sprintf(" (%s %d)", second, l.Second)
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, ", ")
}

// A provisionList is one of a user's four lists of provisions.
type provisionList struct {
	all           []users.Provision
	service, step string
	// second names a level's second priority, in words and in JSON.
	second, secondKey string
}

func provisions(u *users.User) [4]provisionList {
	return [...]provisionList{
		{u.PPC.Defined, "ppc", "defined", "non-group", "non_group_priority"}, {u.PPC.Assigned, "ppc", "assigned", "non-group", "non_group_priority"},
		{u.PC.Defined, "pc", "defined", "low", "low_priority"}, {u.PC.Assigned, "pc", "assigned", "low", "low_priority"},
	}
}

func (list provisionList) text(p users.Provision) string {
	text := strings.TrimSpace(strings.ToUpper(list.service) + " " + levelsText(p, list.second))
	ended, ending := "withdrawn", "withdrawal"
	if list.step == "assigned" {
		ended, ending = "removed", "removal"
	}
	switch {
	case p.State == users.Undefined:
		return fmt.Sprintf("%s not defined, says frame %d", text, p.At.Frame)
	case p.State == users.Withdrawn:
		return fmt.Sprintf("%s %s in frame %d", text, ended, p.At.Frame)
	case p.Withdrawal:
		return fmt.Sprintf("%s %s in frame %d, %s", text, ending, p.At.Frame, p.State)
	case len(p.Levels) == 0 && p.State == users.Deactivated:
		return fmt.Sprintf("%s deactivated in frame %d", text, p.At.Frame)
	case len(p.Levels) == 0:
		return fmt.Sprintf("%s %s in frame %d, with values not seen", text, list.step, p.At.Frame)
	case p.State == users.Active:
		return fmt.Sprintf("%s %s in frame %d", text, list.step, p.At.Frame)
	}
	return fmt.Sprintf("%s %s in frame %d, %s", text, list.step, p.At.Frame, p.State)
}

// groupLists has the name of each list of groups in words, and its key and state in JSON.
var groupLists = [...]struct {
	list             users.GroupList
	word, key, state string
}{
	{users.AttachedList, "group", "groups", "attached"}, {users.UnconfirmedList, "unconfirmed group", "groups_unconfirmed", "unconfirmed"},
	{users.DeniedList, "denied group", "groups_denied", "denied"}, {users.DeclinedList, "declined group", "groups_declined", "declined"},
}

// groupText is a group's SSI or, for one of another network, MCC/MNC/SSI.
func groupText(group users.Identity) string {
	if group.Named {
		return fmt.Sprintf("%d/%d/%d", group.MCC, group.MNC, group.SSI)
	}
	return strconv.Itoa(int(group.SSI))
}

func disabledText(u *users.User) string {
	switch {
	case u.Disabling.Permanent:
		return "permanently disabled"
	case u.Disabling.Commanded:
		return "temporarily disabled"
	}
	return "registered as temporarily disabled"
}

func networkText(id users.Identity) string {
	if !id.Named {
		return ""
	}
	return fmt.Sprintf(" of network %d/%d", id.MCC, id.MNC)
}

func (o *Out) userTable(all []*users.User) {
	if len(all) == 0 {
		o.text("No users.\n")
	}
	for chunk := range slices.Chunk(all, rowsPerPage) {
		if chunk[0] != all[0] {
			o.char('\n')
		}
		g := grid.Grid{Columns: []grid.Column{{Title: "SSI", Right: true}, {Title: "Status"}, {Title: "Alarms", Right: true}, {Title: "Made", Right: true},
			{Title: "Got", Right: true}, {Title: "Lost", Right: true}, {Title: "Took", Right: true}, {Title: "Groups, priorities and remarks", MinWidth: 20}}}
		for _, u := range chunk {
			status, alarms := grid.Cell{Text: u.Registration.String()}, grid.Cell{Text: countText(u.Alarms)}
			switch {
			case u.Registration == users.Rejected || u.Registration == users.Disabled:
				status.Style = style.Warning
			case u.AliasOf.SSI != 0:
				status.Text = "alias"
			case u.IsGroup && u.Registration == users.NotSeen:
				status.Text = "group"
			case u.Registration == users.NotSeen:
				status.Text = "-"
			}
			if u.Alarms > 0 {
				alarms.Style = style.Emergency
			}
			g.Add(grid.Cell{Text: strconv.Itoa(int(u.SSI)), Style: style.Strong}, status, alarms, grid.Cell{Text: countText(u.CallsMade)}, grid.Cell{Text: countText(u.CallsReceived)},
				grid.Cell{Text: countText(u.Preempted)}, grid.Cell{Text: countText(u.Preemptions)}, grid.Cell{Text: strings.Join(remarks(u), "; ")})
		}
		o.table(&g)
		_ = o.flushIfFull() // the error stays in Out
	}
	if len(all) > 0 {
		o.char('\n')
		o.paragraph(style.Faint, "Made and Got count calls. Lost counts those lost to pre-emption, and Took those that others lost.")
	}
}

func remarks(u *users.User) []string {
	var all []string
	add := func(applies bool, format string, args ...any) {
		if applies {
			all = append(all, fmt.Sprintf(format, args...))
		}
	}
	add(u.Named, "%s", strings.TrimSpace(networkText(u.Identity)))
	if r := u.Rejection; r.At.Seen() {
		what := "rejected"
		if r.Forward {
			what = "forward registration rejected"
		}
		add(true, "%s in frame %d, cause %d (%s)", what, r.At.Frame, r.Cause, calls.RejectCauseName(r.Cause))
	}
	add(u.Registration == users.Detached, "detached in frame %d", u.Since.Frame)
	add(u.Registration == users.Disabled, "%s in frame %d", disabledText(u), u.Since.Frame)
	add(u.AliasOf.SSI != 0, "alias of %d%s", u.AliasOf.SSI, networkText(u.AliasOf))
	add(u.Alias != 0, "has alias %d", u.Alias)
	for _, l := range groupLists {
		var groups []string
		for _, group := range u.GroupsIn(l.list) {
			groups = append(groups, groupText(group))
		}
		add(len(groups) == 1, "%s %s", l.word, strings.Join(groups, " "))
		add(len(groups) > 1, "%ss %s", l.word, strings.Join(groups, " "))
	}
	add(u.UnreadDGNA.Seen(), "a DGNA PDU in frame %d could not be read, and may have changed its groups", u.UnreadDGNA.Frame)
	add(u.MoreGroups, "more groups than the %d kept", users.MaxGroups)
	for _, list := range provisions(u) {
		for _, p := range list.all {
			all = append(all, list.text(p))
		}
	}
	add(u.Alarms > 0, "last alarm in frame %d", u.LastAlarm.Frame)
	if p := u.LastPosition; p != nil {
		add(p.Accuracy == "", "last position %s in frame %d", p.Position, p.At.Frame)
		add(p.Accuracy != "", "last position %s in frame %d, with an error of %s", p.Position, p.At.Frame, p.Accuracy)
	}
	add(u.Emergencies > 0 && u.Failed == 0, "%s", words.Plural(u.Emergencies, "emergency call"))
	add(u.Failed > 0, "%s, %d failed", words.Plural(u.Emergencies, "emergency call"), u.Failed)
	return all
}
