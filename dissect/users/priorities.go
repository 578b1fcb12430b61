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
	// maxListedRange is the widest range for which each identity gets an entry. A wider one applies only to users who appear
	// in the capture.
	maxListedRange = ss.NarrowRange
	// maxWideRanges bounds the PDUs with wider ranges that are kept, to be applied to users who appear later.
	maxWideRanges = 512
)

// applyPriorities applies the SS-PPC and SS-PC PDUs of a record to the users whom they concern.
func (g *Register) applyPriorities(r *dissect.Record, at presence.Mark) {
	provision.Each(r, func(n *provision.Message) {
		n.At, n.Party = at, g.registry.Owner(calls.Address(r).Value)
		for i, id := range n.Identities {
			// A radio is addressed by its own SSI only in its home network, so this network is the capture's.
			if n.Assigned && n.Party == (Identity{SSI: id.SSI}) {
				g.registry.AddHomeNetwork(id.Network)
				g.mergeHomeEntries()
			}
			n.Identities[i] = g.registry.Identify(id.SSI, id.Network)
		}
		switch {
		case len(n.Identities) == 0:
			g.listedEntry(n.Party).provisioning.Apply(n)
		case n.IsRange:
			g.applyToRange(n)
		default:
			for i, id := range n.Identities {
				if !slices.Contains(n.Identities[:i], id) {
					g.listedEntry(id).provisioning.Apply(n)
				}
			}
		}
	})
}

func (g *Register) applyToRange(n *provision.Message) {
	from, to := n.Identities[0], n.Identities[1]
	switch {
	case from.SSI > to.SSI || to.Named && from.Network != to.Network:
		// These bounds do not form a valid range.
	case to.SSI-from.SSI < maxListedRange:
		for id := from; id.SSI <= to.SSI; id.SSI++ {
			g.listedEntry(id).provisioning.Apply(n)
		}
	default:
		g.wideRanges = append(g.wideRanges[max(len(g.wideRanges)-maxWideRanges+1, 0):], n)
		for id, u := range g.users {
			if n.InRange(id) {
				u.provisioning.Apply(n)
			}
		}
	}
}

// applyWideRanges applies the earlier PDUs with wide ranges to a user who has just appeared.
func (g *Register) applyWideRanges(u *User) {
	for _, n := range g.wideRanges {
		if n.InRange(u.Identity) {
			u.provisioning.Apply(n)
		}
	}
}

// addRequestedInRanges makes entries for the requested users who appear only within a wide range.
func (g *Register) addRequestedInRanges() {
	for _, ssi := range g.requested {
		for _, n := range g.wideRanges {
			if id := (presence.Identity{SSI: ssi, Network: n.Identities[0].Network}); n.InRange(id) {
				g.listedEntry(id)
			}
		}
	}
}
