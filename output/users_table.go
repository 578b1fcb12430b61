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

func (o *Out) writeUserTable(all []*users.User) {
	if len(all) == 0 {
		o.writeString("No users.\n")
	}
	for chunk := range slices.Chunk(all, rowsPerPage) {
		if chunk[0] != all[0] {
			o.writeByte('\n')
		}
		g := grid.Grid{Columns: []grid.Column{
			{Title: "SSI", AlignRight: true},
			{Title: "Status"},
			{Title: "Alarms", AlignRight: true},
			{Title: "Made", AlignRight: true},
			{Title: "Got", AlignRight: true},
			{Title: "Pre-empted", AlignRight: true},
			{Title: "Pre-empted others", AlignRight: true},
			{Title: "Groups and remarks", MinWidth: 20},
		}}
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
				grid.Cell{Text: countText(u.Preempted)}, grid.Cell{Text: countText(u.Preemptions)}, grid.Cell{Text: strings.Join(userRemarks(u), "; ")})
		}
		o.writeGrid(&g)
		_ = o.flushIfFull() // Flush returns any error
	}
	if len(all) > 0 {
		o.writeByte('\n')
		o.writeParagraph(style.Faint, "Made and Got count the calls that each SSI made and received.")
	}
}

func countText(n int) string {
	if n == 0 {
		return "-"
	}
	return strconv.Itoa(n)
}

func userRemarks(u *users.User) []string {
	var all []string
	addIf := func(applies bool, format string, args ...any) {
		if applies {
			all = append(all, fmt.Sprintf(format, args...))
		}
	}
	addIf(u.Named, "%s", strings.TrimSpace(networkText(u.Identity)))
	if r := u.Rejection; r.At.Seen() {
		what := "rejected"
		if r.Forward {
			what = "forward registration rejected"
		}
		addIf(true, "%s in frame %d, cause %d (%s)", what, r.At.Frame, r.Cause, calls.RejectCauseName(r.Cause))
	}
	addIf(u.Registration == users.Detached, "detached in frame %d", u.Since.Frame)
	addIf(u.Registration == users.Disabled, "%s in frame %d", disabledText(u), u.Since.Frame)
	addIf(u.AliasOf.SSI != 0, "alias of %d%s", u.AliasOf.SSI, networkText(u.AliasOf))
	addIf(u.Alias != 0, "has alias %d", u.Alias)
	for _, l := range groupLists {
		var groups []string
		for _, group := range u.GroupsIn(l.list) {
			groups = append(groups, groupText(group))
		}
		addIf(len(groups) == 1, "%s %s", l.label, strings.Join(groups, " "))
		addIf(len(groups) > 1, "%ss %s", l.label, strings.Join(groups, " "))
	}
	addIf(u.UnreadDGNA.Seen(), "a DGNA PDU in frame %d could not be read, and may have changed its groups", u.UnreadDGNA.Frame)
	addIf(u.MoreGroups, "more groups than the %d kept", users.MaxGroups)
	for _, list := range provisionLists(u) {
		for _, p := range list.all {
			all = append(all, list.describe(p))
		}
	}
	addIf(u.Alarms > 0, "last alarm in frame %d", u.LastAlarm.Frame)
	if p := u.LastPosition; p != nil {
		addIf(p.Accuracy == "", "last position %s in frame %d", p.Position, p.At.Frame)
		addIf(p.Accuracy != "", "last position %s in frame %d, with an error of %s", p.Position, p.At.Frame, p.Accuracy)
	}
	addIf(u.Emergencies > 0 && u.Failed == 0, "%s", words.Plural(u.Emergencies, "emergency call"))
	addIf(u.Failed > 0, "%s, %d failed", words.Plural(u.Emergencies, "emergency call"), u.Failed)
	return all
}

func (list provisionList) describe(p users.Provision) string {
	text := strings.TrimSpace(strings.ToUpper(list.service) + " " + levelsText(p, list.secondLabel))
	ended, ending := "withdrawn", "withdrawal"
	if list.step == "assigned" {
		ended, ending = "removed", "removal"
	}
	switch {
	case p.State == users.Undefined:
		return fmt.Sprintf("%s not defined (frame %d)", text, p.At.Frame)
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
