package users

import (
	"cmp"
	"slices"

	"ppcdump/dissect/internal/presence"
)

// A GroupList is a category of a user's groups, by their state of attachment.
type GroupList uint8

const (
	AttachedList GroupList = iota
	// UnconfirmedList has the groups for which the capture does not prove whether they are attached.
	UnconfirmedList
	// DeniedList has those that the SwMI refused or detached.
	DeniedList
	// DeclinedList has those whose attachment the radio declined.
	DeclinedList
)

var listByState = map[presence.GroupState]GroupList{
	presence.Attached: AttachedList, presence.Unknown: UnconfirmedList, presence.Unconfirmed: UnconfirmedList,
	presence.Refused: DeniedList, presence.Removed: DeniedList, presence.Declined: DeclinedList,
}

// GroupsIn returns the groups of a list in order of SSI, each with its network unless that is the capture's.
func (u *User) GroupsIn(list GroupList) []Identity {
	var all []Identity
	for _, m := range u.Groups {
		if itsList, listed := listByState[m.State]; listed && itsList == list {
			all = append(all, m.Identity())
		}
	}
	slices.SortFunc(all, compareIdentities)
	return all
}

// compareIdentities orders by SSI and then by network, with the capture's own network first.
func compareIdentities(a, b Identity) int {
	network := func(id Identity) int {
		if !id.Named {
			return -1
		}
		return int(id.MCC)<<16 | int(id.MNC)
	}
	return cmp.Or(cmp.Compare(a.SSI, b.SSI), cmp.Compare(network(a), network(b)))
}

// SSIsIn returns the SSIs of a list's groups, whatever their networks.
func (u *User) SSIsIn(list GroupList) []uint32 {
	var all []uint32
	for _, group := range u.GroupsIn(list) {
		all = append(all, group.SSI)
	}
	return slices.Compact(all)
}

// AttachedGroups returns the SSIs in AttachedList.
func (u *User) AttachedGroups() []uint32 { return u.SSIsIn(AttachedList) }

// UnconfirmedGroups returns those in UnconfirmedList.
func (u *User) UnconfirmedGroups() []uint32 { return u.SSIsIn(UnconfirmedList) }

// DeniedGroups returns those in DeniedList.
func (u *User) DeniedGroups() []uint32 { return u.SSIsIn(DeniedList) }

// DeclinedGroups returns those in DeclinedList.
func (u *User) DeclinedGroups() []uint32 { return u.SSIsIn(DeclinedList) }
