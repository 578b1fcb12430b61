package presence

import "slices"

// A group of another network is named by its GTSI until the SwMI pairs that with a (V)GSSI, and then by either (392-2 16.8.7).

type visitorGroup struct {
	Identity
	vgssi uint32
}

// identifyGroups replaces the group in each change by the identity that it is stored under, and learns new (V)GSSIs.
func (r *Registry) identifyGroups(s *Standing, changes []groupChange) {
	for i := range changes {
		c := &changes[i]
		c.group = r.Identify(c.group.SSI, c.group.Network)
		r.groupAddresses.Put(c.address(), true)
		switch {
		case c.group.SSI == 0:
			c.group = s.visitorGroup(c.vgssi)
		case c.vgssi != 0:
			s.setVGSSI(c.group, c.vgssi)
		}
	}
}

// visitorGroup returns the group that has a (V)GSSI. If the capture lacks the pairing, the number itself is the group's SSI.
func (s *Standing) visitorGroup(vgssi uint32) Identity {
	if i := slices.IndexFunc(s.visitorGroups, func(g visitorGroup) bool { return g.vgssi == vgssi }); i >= 0 {
		return s.visitorGroups[i].Identity
	}
	return Identity{SSI: vgssi}
}

func (s *Standing) setVGSSI(group Identity, vgssi uint32) {
	s.visitorGroups = slices.DeleteFunc(s.visitorGroups, func(g visitorGroup) bool { return g.Identity == group || g.vgssi == vgssi })
	s.visitorGroups = append(s.visitorGroups[max(len(s.visitorGroups)-2*MaxGroups+1, 0):], visitorGroup{group, vgssi})
	if unpaired := (Identity{SSI: vgssi}); unpaired != group {
		s.Groups = slices.DeleteFunc(s.Groups, func(m Membership) bool { return m.Identity() == unpaired })
	}
}

// VGSSI returns the (V)GSSI that the user was given for a group, or 0.
func (s *Standing) VGSSI(group Identity) uint32 {
	if i := slices.IndexFunc(s.visitorGroups, func(g visitorGroup) bool { return g.Identity == group }); i >= 0 {
		return s.visitorGroups[i].vgssi
	}
	return 0
}

// LocalizeGroups removes the network from each group whose network has turned out to be the capture's own. If that leaves two
// entries for one group, the later is kept.
func (r *Registry) LocalizeGroups(s *Standing) {
	for i := len(s.Groups) - 1; i >= 0; i-- {
		m := &s.Groups[i]
		if !m.Named || r.Identify(m.GSSI, m.Network).Named {
			continue
		}
		other := s.membership(Identity{SSI: m.GSSI})
		m.Network = Network{}
		if other == nil {
			continue
		}
		if m.At.Order >= other.At.Order {
			*other = *m
		}
		s.Groups = slices.Delete(s.Groups, i, i+1)
	}
	for i := range s.visitorGroups {
		g := &s.visitorGroups[i]
		g.Identity = r.Identify(g.SSI, g.Network)
	}
}
