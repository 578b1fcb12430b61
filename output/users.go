package output

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/users"
)

// UserFormats lists the formats of users.
func UserFormats() []string { return []string{"table", "json", "csv"} }

// Users writes who is who.
func (o *Out) Users(format string, all []*users.User) error {
	switch format {
	case "table":
		o.userTable(all)
	case "json":
		for _, u := range all {
			(&jsonWriter{Out: o}).user(u)
			_ = o.done() // the error stays in Out
		}
	case "csv":
		return o.userCSV(all)
	default:
		return UnknownFormat(format, UserFormats())
	}
	return o.done()
}

func joined(numbers []uint32) string { return strings.Trim(fmt.Sprint(numbers), "[]") }

func countText(n int) string {
	if n == 0 {
		return "-"
	}
	return strconv.Itoa(n)
}

// levelsText puts priorities into words, and names the basic service unless it is all of them.
func levelsText(p *users.Provision, second string) string {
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

// A provided is one of the four provisions of a user.
type provided struct {
	*users.Provision
	service, step string
	// second names a level's second priority, in words and in JSON.
	second, secondKey string
}

func provisions(u *users.User) [4]provided {
	return [...]provided{
		{u.PPC.Defined, "ppc", "defined", "non-group", "non_group_priority"}, {u.PPC.Assigned, "ppc", "assigned", "non-group", "non_group_priority"},
		{u.PC.Defined, "pc", "defined", "low", "low_priority"}, {u.PC.Assigned, "pc", "assigned", "low", "low_priority"},
	}
}

func (p provided) String() string {
	text := strings.TrimSpace(fmt.Sprintf("%s %s", strings.ToUpper(p.service), levelsText(p.Provision, p.second)))
	switch {
	case p.State == users.Withdrawn && p.step == "assigned":
		return fmt.Sprintf("%s removed in frame %d", text, p.At.Frame)
	case p.State == users.Withdrawn:
		return fmt.Sprintf("%s withdrawn in frame %d", text, p.At.Frame)
	case len(p.Levels) == 0:
		return fmt.Sprintf("%s withdrawal in frame %d, %s", text, p.At.Frame, p.State)
	case p.State == users.Active:
		return fmt.Sprintf("%s %s in frame %d", text, p.step, p.At.Frame)
	}
	return fmt.Sprintf("%s %s in frame %d, %s", text, p.step, p.At.Frame, p.State)
}

func (o *Out) userTable(all []*users.User) {
	if len(all) == 0 {
		o.text("No users.\n")
	}
	for chunk := range slices.Chunk(all, page) {
		if chunk[0] != all[0] {
			o.char('\n')
		}
		g := grid{columns: []column{{title: "SSI", right: true}, {title: "Status"}, {title: "Alarms", right: true}, {title: "Made", right: true},
			{title: "Got", right: true}, {title: "Lost", right: true}, {title: "Took", right: true}, {title: "Groups, priorities and remarks", least: 20}}}
		for _, u := range chunk {
			status, alarms := cell{u.Registration.String(), plain}, cell{countText(u.Alarms), plain}
			switch {
			case u.Registration == users.Rejected:
				status.style = warningStyle
			case u.IsGroup && u.Registration == users.NotSeen:
				status.text = "group"
			case u.Registration == users.NotSeen:
				status.text = "-"
			}
			if u.Alarms > 0 {
				alarms.style = alert
			}
			g.add(cell{strconv.Itoa(int(u.SSI)), strong}, status, alarms, cell{countText(u.CallsMade), plain}, cell{countText(u.CallsReceived), plain},
				cell{countText(u.Preempted), plain}, cell{countText(u.Preemptions), plain}, cell{strings.Join(remarks(u), "; "), plain})
		}
		o.grid(&g)
		_ = o.done() // the error stays in Out
	}
	if len(all) > 0 {
		o.char('\n')
		o.paragraph(faint, "Made and Got count calls. Lost counts those lost to pre-emption, and Took those that others lost.")
	}
}

func remarks(u *users.User) []string {
	var all []string
	add := func(applies bool, format string, args ...any) {
		if applies {
			all = append(all, fmt.Sprintf(format, args...))
		}
	}
	if u.Registration == users.Rejected {
		add(true, "rejected in frame %d, cause %d (%s)", u.Since.Frame, u.RejectCause, calls.RejectCauseName(u.RejectCause))
	}
	add(u.Registration == users.Detached, "detached in frame %d", u.Since.Frame)
	add(u.AliasOf != 0, "alias of %d", u.AliasOf)
	add(len(u.Groups) == 1, "group %s", joined(u.Groups))
	add(len(u.Groups) > 1, "groups %s", joined(u.Groups))
	add(u.MoreGroups, "more groups than the %d kept", users.MaxGroups)
	add(len(u.Refused) > 0, "denied group %s", joined(u.Refused))
	for _, p := range provisions(u) {
		if p.Provision != nil {
			all = append(all, p.String())
		}
	}
	add(u.Alarms > 0, "last alarm in frame %d", u.LastAlarm.Frame)
	add(u.Emergencies > 0 && u.Failed == 0, "%s", plural(u.Emergencies, "emergency call"))
	add(u.Failed > 0, "%s, %d failed", plural(u.Emergencies, "emergency call"), u.Failed)
	return all
}

type userCount struct {
	key string
	n   int
}

func userCounts(u *users.User) []userCount {
	return []userCount{{"alarms", u.Alarms}, {"calls_made", u.CallsMade}, {"calls_received", u.CallsReceived}, {"emergency_calls", u.Emergencies},
		{"emergency_calls_failed", u.Failed}, {"preempted", u.Preempted}, {"preemptions", u.Preemptions}}
}

func (j *jsonWriter) mark(prefix string, m calls.Mark) {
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

func (j *jsonWriter) user(u *users.User) {
	j.Open("", false)
	j.Number("ssi", u.SSI)
	if u.IsGroup {
		j.bool("group", true)
	}
	if u.Registration != users.NotSeen {
		j.Name("registration", u.Registration.String())
		j.mark("registration_", u.Since)
	}
	if u.Registration == users.Rejected {
		j.Number("reject_cause", u.RejectCause)
		j.Text("reject_reason", calls.RejectCauseName(u.RejectCause))
	}
	j.fact("alias_of", calls.Fact{Value: u.AliasOf, Known: u.AliasOf != 0})
	j.ssis("groups", u.Groups)
	j.ssis("groups_denied", u.Refused)
	if u.MoreGroups {
		j.bool("more_groups", true)
	}
	for _, p := range provisions(u) {
		if p.Provision != nil {
			j.provision(p)
		}
	}
	for _, c := range userCounts(u) {
		j.count(c.key, c.n)
	}
	if u.Alarms > 0 {
		j.mark("last_alarm_", u.LastAlarm)
	}
	j.endLine()
}

func (j *jsonWriter) provision(p provided) {
	j.Open(p.service+"_"+p.step, false)
	j.Name("state", p.State.String())
	j.mark("", p.At)
	j.Open("priorities", true)
	for _, l := range p.Levels {
		j.Open("", false)
		j.count("basic_service", int(l.Service))
		j.count("priority", int(l.Priority))
		if l.HasSecond {
			j.count(p.secondKey, int(l.Second))
		}
		j.Close(false)
	}
	j.Close(true)
	j.Close(false)
}

// userCells returns the CSV's columns, each with its name.
func userCells(u *users.User) (names, cells []string) {
	add := func(name string, known bool, value func() string) {
		names, cells = append(names, name), append(cells, "")
		if known {
			cells[len(cells)-1] = value()
		}
	}
	number := func(name string, known bool, n int) { add(name, known, func() string { return strconv.Itoa(n) }) }
	number("ssi", true, int(u.SSI))
	add("group", u.IsGroup, func() string { return "true" })
	add("registration", true, u.Registration.String)
	number("registration_frame", u.Registration != users.NotSeen, u.Since.Frame)
	number("reject_cause", u.Registration == users.Rejected, int(u.RejectCause))
	add("reject_reason", u.Registration == users.Rejected, func() string { return calls.RejectCauseName(u.RejectCause) })
	number("alias_of", u.AliasOf != 0, int(u.AliasOf))
	add("groups", true, func() string { return joined(u.Groups) })
	add("groups_denied", true, func() string { return joined(u.Refused) })
	for _, p := range provisions(u) {
		name, known := p.service+"_"+p.step, p.Provision != nil
		add(name, known, func() string { return levelsText(p.Provision, p.second) })
		add(name+"_state", known, func() string { return p.State.String() })
		add(name+"_frame", known, func() string { return strconv.Itoa(p.At.Frame) })
	}
	for _, c := range userCounts(u) {
		number(c.key, true, c.n)
	}
	number("last_alarm_frame", u.Alarms > 0, u.LastAlarm.Frame)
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
