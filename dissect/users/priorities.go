package users

import (
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/presence"
	"ppcdump/dissect/internal/provision"
	"ppcdump/dissect/internal/ss"
)

const (
	// maxListed is the widest range whose identities each get an entry. A wider one applies to the users who are seen.
	maxListed = ss.NarrowRange
	// maxWide bounds the PDUs for wider ranges that are kept for users who are seen later.
	maxWide = 512
)

// applyPriorities gives the PDUs of SS-PPC and SS-PC to the users whom they are about.
func (g *Register) applyPriorities(r *dissect.Record, at presence.Mark) {
	provision.Each(r, func(n *provision.Notice) {
		n.At, n.Party = at, g.registry.Owner(calls.Address(r).Value)
		for i, id := range n.Whom {
			// Only at home does a radio go by its own SSI.
			if n.Assigned && n.Party == (Identity{SSI: id.SSI}) {
				g.registry.AddHomeNetwork(id.Network)
				g.mergeHomeEntries()
			}
			n.Whom[i] = g.registry.Identify(id.SSI, id.Network)
		}
		switch {
		case len(n.Whom) == 0:
			g.user(n.Party).account.Take(n)
		case n.IsRange:
			g.applyToRange(n)
		default:
			for i, id := range n.Whom {
				if !slices.Contains(n.Whom[:i], id) {
					g.user(id).account.Take(n)
				}
			}
		}
	})
}

func (g *Register) applyToRange(n *provision.Notice) {
	from, to := n.Whom[0], n.Whom[1]
	switch {
	case from.SSI > to.SSI || to.Named && from.Network != to.Network:
		// Such bounds have no order.
	case to.SSI-from.SSI < maxListed:
		for id := from; id.SSI <= to.SSI; id.SSI++ {
			g.user(id).account.Take(n)
		}
	default:
		g.wideRanges = append(g.wideRanges[max(len(g.wideRanges)-maxWide+1, 0):], n)
		for id, u := range g.users {
			if n.InRange(id) {
				u.account.Take(n)
			}
		}
	}
}

// applyWideRanges gives a new user what the wide ranges have said of them.
func (g *Register) applyWideRanges(u *User) {
	for _, n := range g.wideRanges {
		if n.InRange(u.Identity) {
			u.account.Take(n)
		}
	}
}

// addWantedInRanges makes entries for the wanted users whom only a wide range names.
func (g *Register) addWantedInRanges() {
	for _, ssi := range g.only {
		for _, n := range g.wideRanges {
			if id := (presence.Identity{SSI: ssi, Network: n.Whom[0].Network}); n.InRange(id) {
				g.user(id)
			}
		}
	}
}
