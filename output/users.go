package output

import (
	"fmt"
	"strconv"
	"strings"

	"ppcdump/dissect/users"
)

// Users writes the users and groups of a capture.
func (o *Out) Users(format string, all []*users.User) error {
	write, ok := userFormats.lookup(format)
	if !ok {
		return UnknownFormat(format, UserFormats())
	}
	write(o, all)
	return o.flushIfFull()
}

// levelsText describes a provision's priorities, each with its basic service unless it applies to all of them.
func levelsText(p users.Provision, secondLabel string) string {
	var parts []string
	for _, l := range p.Levels {
		text := strconv.Itoa(int(l.Priority))
		if services := [...]string{"", "speech ", "data ", "packet data "}; int(l.Service) < len(services) {
			text = services[l.Service] + text
		} else {
			text = fmt.Sprintf("service %d: %s", l.Service, text)
		}
		if l.HasSecond {
			text += fmt.Sprintf(" (%s %d)", secondLabel, l.Second)
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, ", ")
}

// A provisionList is the priorities that were defined for a user, or assigned to it, in SS-PPC or in SS-PC.
type provisionList struct {
	all           []users.Provision
	service, step string
	// secondLabel and secondKey name a level's second priority, in text and in JSON.
	secondLabel, secondKey string
}

func provisionLists(u *users.User) [4]provisionList {
	return [...]provisionList{
		{u.PPC.Defined, "ppc", "defined", "non-group", "non_group_priority"}, {u.PPC.Assigned, "ppc", "assigned", "non-group", "non_group_priority"},
		{u.PC.Defined, "pc", "defined", "low", "low_priority"}, {u.PC.Assigned, "pc", "assigned", "low", "low_priority"},
	}
}

// groupLists gives, for each of a user's lists of groups, its label in the table, and its key and state in JSON and CSV.
var groupLists = [...]struct {
	list              users.GroupList
	label, key, state string
}{
	{users.AttachedList, "group", "groups", "attached"}, {users.UnconfirmedList, "unconfirmed group", "groups_unconfirmed", "unconfirmed"},
	{users.DeniedList, "denied group", "groups_denied", "denied"}, {users.DeclinedList, "declined group", "groups_declined", "declined"},
}

// groupText returns a group's SSI or, for a group of another network, MCC/MNC/SSI.
func groupText(group users.Identity) string {
	if group.Named {
		return fmt.Sprintf("%d/%d/%d", group.MCC, group.MNC, group.SSI)
	}
	return strconv.Itoa(int(group.SSI))
}

type userCount struct {
	key string
	n   int
}

func userCounts(u *users.User) []userCount {
	return []userCount{{"alarms", u.Alarms}, {"calls_made", u.CallsMade}, {"calls_received", u.CallsReceived}, {"emergency_calls", u.Emergencies},
		{"emergency_calls_failed", u.Failed}, {"preempted", u.Preempted}, {"preemptions", u.Preemptions}}
}

func permanentlyDisabled(u *users.User) bool {
	return u.Registration == users.Disabled && u.Disabling.Permanent
}

// A foreignGroup is a group of another network. These are listed separately, because an SSI alone does not identify one.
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
