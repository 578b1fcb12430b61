package presence

import "slices"

// The SwMI may send an attachment, a detachment or an SS-DGNA PDU to a group, or to all radios.
// The capture does not show who heard it, so what it would change is unknown for each member.

// maxGroupAddresses is how many SSIs are sure to be remembered as those of groups.
const maxGroupAddresses = 16384

// commandsGroups tells whether an update is the SwMI's order to change a radio's groups.
func (u *Update) commandsGroups() bool {
	return u.Kind == groupCommand || u.Kind == dynamicGroups && !u.up
}

// isForMembers tells whether an update's address is a group's or that of all radios, and so no radio's own.
func (r *Registry) isForMembers(u *Update) bool {
	if u.Address == broadcast || u.namesAddress(u.groups) || slices.ContainsFunc(u.dgna, func(p dgnaPDU) bool { return u.namesAddress(p.changes) }) {
		return true
	}
	if !u.commandsGroups() || !r.groupAddresses.Get(u.Address) {
		return false
	}
	s := r.store.Find(r.Owner(u.Address))
	return s == nil || s.Registration == NotSeen
}

func (u *Update) namesAddress(groups []change) bool {
	return slices.ContainsFunc(groups, func(c change) bool { return c.address() == u.Address })
}

// address returns the SSI that a group has on the air, or 0 if the change does not tell.
func (c change) address() uint32 {
	if c.vgssi != 0 || c.group.Named {
		return c.vgssi
	}
	return c.group.SSI
}

func (r *Registry) applyToMembers(u *Update, at Mark) {
	if !u.commandsGroups() {
		return
	}
	for s := range r.store.All {
		if !s.mayHear(u.Address) {
			continue
		}
		r.LocalizeGroups(s)
		doubt := func(changes []change, detachAll bool) {
			changes = slices.Clone(changes) // a (V)GSSI may mean another group to each
			r.identifyGroups(s, changes)
			s.doubtChanges(changes, detachAll, at)
		}
		doubt(u.groups, u.detachAll || u.report)
		for i := range u.dgna {
			if p := &u.dgna[i]; p.unread() {
				s.dgnaUnread(p, at)
			} else {
				doubt(p.changes, p.deassignsAll())
			}
		}
	}
}

// mayHear tells whether a radio may obey what is sent to a group, or to all.
func (s *Standing) mayHear(address uint32) bool {
	if s.Registration == Detached || s.Registration == Disabled {
		return false
	}
	if address == broadcast {
		return s.changedAt.Seen()
	}
	m := s.membership(s.visitorGroup(address))
	return m != nil && m.mayBeAttached()
}

// doubtChanges marks the groups that some changes would attach or detach as unknown.
func (s *Standing) doubtChanges(changes []change, detachAll bool, at Mark) {
	for i := range s.Groups {
		m := &s.Groups[i]
		if c, listed := lists(changes, m.Identity()); m.mayBeAttached() && (c.detach || detachAll && !listed) {
			m.State, m.At = Unknown, at
		}
	}
	for _, c := range changes {
		if !c.detach && !s.is(c.group, Attached) {
			s.set(c.group, Unknown, c.lifetime, at)
		}
	}
}
