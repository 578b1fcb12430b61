// Package users lists the users of a capture: for each SSI its registration, groups, priorities, alarms and calls.
package users

import (
	"maps"
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/presence"
	"ppcdump/dissect/internal/provision"
)

// These limits bound the memory.
const (
	MaxUsers  = 16384
	MaxGroups = presence.MaxGroups // of one user
)

// A Register collects the users that appear in a stream of records.
type Register struct {
	// LeftOut counts how often a requested SSI was not kept because MaxUsers had been reached.
	LeftOut int

	requested    []uint32
	users        map[Identity]*User
	registry     *presence.Registry
	tracker      *calls.Tracker
	order        int
	networkCount int                  // registry.Networks() as of the last mergeHomeEntries
	wideRanges   []*provision.Message // oldest first
}

// NewRegister returns a register of every user, or only of the given SSIs. seen must belong to the stream that supplies the records.
func NewRegister(seen *dissect.Seen, only ...uint32) *Register {
	g := &Register{requested: only, users: map[Identity]*User{}}
	g.registry = presence.NewRegistry(seen, userStore{g})
	g.tracker = calls.NewTracker(nil, calls.Events{Done: g.countCall, Preemption: g.countPreemption})
	g.tracker.Listen(seen)
	g.tracker.UseRegistry(g.registry)
	return g
}

// userStore is a presence.Store that keeps each state inside its User.
type userStore struct{ *Register }

func (s userStore) State(id Identity) *Standing { return &s.entry(id).Standing }

func (s userStore) Find(id Identity) *Standing {
	if u := s.users[id]; u != nil {
		return &u.Standing
	}
	return nil
}

func (s userStore) All(yield func(*Standing) bool) {
	for _, u := range s.users {
		if !yield(&u.Standing) {
			return
		}
	}
}

// entry returns the entry of an identity, and makes it if needed. If there is no room, it returns a temporary one. Users who
// were not requested are kept too while there is room, because a requested SSI may turn out to be their alias.
func (g *Register) entry(id Identity) *User {
	if u := g.users[id]; u != nil {
		return u
	}
	u, limit := &User{Identity: id}, MaxUsers
	requested := slices.Contains(g.requested, id.SSI)
	if requested {
		limit *= 2
	}
	switch {
	case id.SSI == 0:
	case len(g.users) < limit:
		g.users[id] = u
		g.applyWideRanges(u)
	case requested || g.requested == nil:
		g.LeftOut++
	}
	return u
}

// listedEntry is like entry, and also marks the identity to be listed even if nothing else is known of it.
func (g *Register) listedEntry(id Identity) *User {
	u := g.entry(id)
	u.inSignalling = true
	return u
}

// Add processes the next record.
func (g *Register) Add(r *dissect.Record) {
	g.order++
	at := presence.MarkOf(r, g.order)
	g.mergeHomeEntries()
	g.tracker.Add(r)
	if update := presence.Read(r); update.Kind != presence.None {
		g.registry.Apply(&update, at)
		g.mergeHomeEntries()
	}
	if r.Signalling() {
		g.listedEntry(g.registry.Owner(calls.Address(r).Value))
		g.applyPriorities(r, at)
	}
}

// mergeHomeEntries runs when a network turns out to be the capture's own. Until then a user of it may have had two entries,
// one with the network and one without, which are now merged.
func (g *Register) mergeHomeEntries() {
	if g.networkCount == g.registry.Networks() {
		return
	}
	g.networkCount = g.registry.Networks()
	for _, u := range slices.Collect(maps.Values(g.users)) {
		g.registry.LocalizeGroups(&u.Standing)
		u.AliasOf = g.registry.Identify(u.AliasOf.SSI, u.AliasOf.Network)
		if id := g.registry.Identify(u.SSI, u.Network); id != u.Identity {
			g.registry.Move(u.Identity, id)
			g.entry(id).merge(u)
			delete(g.users, u.Identity)
		}
	}
	for _, n := range g.wideRanges {
		n.Identities[0] = g.registry.Identify(n.Identities[0].SSI, n.Identities[0].Network)
	}
}

// Close returns the users in order of SSI.
func (g *Register) Close() []*User {
	g.mergeHomeEntries()
	g.tracker.Close()
	g.addRequestedInRanges()
	var all []*User
	for _, u := range g.users {
		if (u.inSignalling || !u.Empty()) && g.isRequested(u) {
			u.PPC = Priorities{u.provisioning.PPCDefined.Provisions(), u.provisioning.PPCAssigned.Provisions()}
			u.PC = Priorities{u.provisioning.PCDefined.Provisions(), u.provisioning.PCAssigned.Provisions()}
			all = append(all, u)
		}
	}
	slices.SortFunc(all, func(a, b *User) int { return compareIdentities(a.Identity, b.Identity) })
	return all
}

// isRequested reports whether a user was asked for, by their own SSI or by an alias.
func (g *Register) isRequested(u *User) bool {
	return g.requested == nil || slices.ContainsFunc(g.requested, func(ssi uint32) bool { return ssi == u.SSI || g.registry.Owner(ssi) == u.Identity })
}

// userAt returns the user who had an address at a position in the capture.
func (g *Register) userAt(address calls.Fact, at calls.Mark) *User {
	return g.listedEntry(g.registry.OwnerAt(address.Value, at.Frame))
}

func (g *Register) caller(c *calls.Call) *User {
	if n, named := c.CallerNetwork(); named {
		return g.listedEntry(g.registry.Identify(c.Calling.Value, presence.NetworkOf(n.MCC, n.MNC)))
	}
	return g.userAt(c.Calling, c.First)
}

func (g *Register) countCall(c *calls.Call) {
	if c.Called.Known {
		called := g.userAt(c.Called, c.First)
		called.IsGroup = called.IsGroup || c.Group.Is(1)
		if c.Has(calls.Offered) || c.MidCall {
			called.CallsReceived++
		}
	}
	// A D-SETUP for late entry may name the current talker, who did not make the call.
	retry := c.FirstEvent(calls.Retried)
	if !c.Calling.Known || c.MidCall || retry.At.Seen() {
		return
	}
	caller := g.caller(c)
	caller.CallsMade++
	if c.IsEmergency() {
		caller.Emergencies++
		if !c.GotThrough() && c.Result() != calls.ResultUnknown {
			caller.Failed++
		}
	}
}

func (g *Register) countPreemption(p *calls.Preemption) {
	losers := []calls.Fact{p.Victim.Calling, p.Victim.Called}
	switch {
	case p.Outcome == calls.SetupRefused:
		return
	case p.Outcome == calls.MemberRemoved:
		losers = []calls.Fact{p.Party}
	default:
		losers = append(losers, p.Party)
	}
	var counted []*User
	for _, ssi := range losers {
		if !ssi.Known {
			continue
		}
		u := g.caller(p.Victim)
		if ssi != p.Victim.Calling {
			u = g.userAt(ssi, p.At)
		}
		// A user may be named twice, once by an alias.
		if !slices.Contains(counted, u) {
			counted = append(counted, u)
			u.Preempted++
		}
	}
	if by := p.Preemptor; by != nil && by.Calling.Known {
		g.caller(by).Preemptions++
	}
}
