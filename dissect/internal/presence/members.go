package presence

import "slices"

// The SwMI may send an attachment, a detachment or an SS-DGNA PDU to a group, or to all radios. The capture does not show
// which radios received it, so the groups that it would change become Unknown for each member.

// maxGroupAddresses is how many group SSIs are remembered at least.
const maxGroupAddresses = 16384

// commandsGroups reports whether an update is the SwMI's order to change a radio's groups.
func (u *Update) commandsGroups() bool {
	return u.Kind == groupCommand || u.Kind == dynamicGroups && !u.up
}

// isForMembers reports whether an update is addressed to a group or to all radios, rather than to one radio.
func (r *Registry) isForMembers(u *Update) bool {
	if u.Address == broadcastSSI || u.namesAddress(u.groups) || slices.ContainsFunc(u.dgna, func(p dgnaPDU) bool { return u.namesAddress(p.changes) }) {
		return true
	}
	if !u.commandsGroups() || !r.groupAddresses.Get(u.Address) {
		return false
	}
	s := r.store.Find(r.Owner(u.Address))
	return s == nil || s.Registration == NotSeen
}

func (u *Update) namesAddress(groups []groupChange) bool {
	return slices.ContainsFunc(groups, func(c groupChange) bool { return c.address() == u.Address })
}

// address returns the SSI that a group has on the air, or 0 if the change does not tell.
func (c groupChange) address() uint32 {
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
		if !s.mayReceive(u.Address) {
			continue
		}
		r.LocalizeGroups(s)
		markUnknown := func(changes []groupChange, detachAll bool) {
			changes = slices.Clone(changes) // a (V)GSSI may mean another group to each
			r.identifyGroups(s, changes)
			s.markChangesUnknown(changes, detachAll, at)
		}
		markUnknown(u.groups, u.detachAll || u.reportRequested)
		for i := range u.dgna {
			if p := &u.dgna[i]; p.unreadable() {
				s.onDGNAUnreadable(p, at)
			} else {
				markUnknown(p.changes, p.deassignsAll())
			}
		}
	}
}

// mayReceive reports whether a radio may receive and obey a PDU sent to a group or broadcast address.
func (s *Standing) mayReceive(address uint32) bool {
	if s.Registration == Detached || s.Registration == Disabled {
		return false
	}
	if address == broadcastSSI {
		return s.changedAt.Seen()
	}
	m := s.membership(s.visitorGroup(address))
	return m != nil && m.mayBeAttached()
}

// markChangesUnknown marks the groups that the changes would attach or detach as Unknown.
func (s *Standing) markChangesUnknown(changes []groupChange, detachAll bool, at Mark) {
	for i := range s.Groups {
		m := &s.Groups[i]
		if c, listed := findChange(changes, m.Identity()); m.mayBeAttached() && (c.detach || detachAll && !listed) {
			m.State, m.At = Unknown, at
		}
	}
	for _, c := range changes {
		if !c.detach && !s.groupIs(c.group, Attached) {
			s.setGroup(c.group, Unknown, c.lifetime, at)
		}
	}
}
