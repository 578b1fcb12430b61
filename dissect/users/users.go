// Package users says who is who in a capture: for each SSI its registration, groups, priorities, alarms and calls.
package users

import (
	"maps"
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/presence"
	"ppcdump/dissect/internal/provision"
)

// Bounds on what is kept.
const (
	MaxUsers  = 16384
	MaxGroups = presence.MaxGroups // of one user
)

// A Register takes records, and keeps the users that they show.
type Register struct {
	// LeftOut counts the times that a wanted SSI was met and not kept, for MaxUsers.
	LeftOut int

	only       []uint32
	users      map[Identity]*User
	registry   *presence.Registry
	tracker    *calls.Tracker
	order      int
	networks   int                 // as at the last mergeHomeEntries
	wideRanges []*provision.Notice // oldest first
}

// NewRegister returns a register of every user, or only of some. seen is that of the stream which gives the records.
func NewRegister(seen *dissect.Seen, only ...uint32) *Register {
	g := &Register{only: only, users: map[Identity]*User{}}
	g.registry = presence.NewRegistry(seen, states{g})
	g.tracker = calls.NewTracker(nil, calls.Events{Done: g.call, Preemption: g.preemption})
	g.tracker.Listen(seen)
	g.tracker.UseRegistry(g.registry)
	return g
}

// states keeps the registry's states in the users' entries.
type states struct{ *Register }

func (s states) State(id Identity) *Standing { return &s.entry(id).Standing }

func (s states) Find(id Identity) *Standing {
	if u := s.users[id]; u != nil {
		return &u.Standing
	}
	return nil
}

func (s states) All(yield func(*Standing) bool) {
	for _, u := range s.users {
		if !yield(&u.Standing) {
			return
		}
	}
}

// entry returns the entry of an identity. For one that is not kept it returns an entry that no one else sees.
// Users who are not wanted are kept while there is room, as one may turn out to have a wanted alias.
func (g *Register) entry(id Identity) *User {
	if u := g.users[id]; u != nil {
		return u
	}
	u, room := &User{Identity: id}, MaxUsers
	asked := slices.Contains(g.only, id.SSI)
	if asked {
		room *= 2
	}
	switch {
	case id.SSI == 0:
	case len(g.users) < room:
		g.users[id] = u
		g.applyWideRanges(u)
	case asked || g.only == nil:
		g.LeftOut++
	}
	return u
}

// user is entry, for an identity that is to be listed even if no more is known of it.
func (g *Register) user(id Identity) *User {
	u := g.entry(id)
	u.named = true
	return u
}

// Add takes the next record.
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
		g.user(g.registry.Owner(calls.Address(r).Value))
		g.applyPriorities(r, at)
	}
}

// mergeHomeEntries joins the two entries that a user has had while their network was not known to be the capture's.
func (g *Register) mergeHomeEntries() {
	if g.networks == g.registry.Networks() {
		return
	}
	g.networks = g.registry.Networks()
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
		n.Whom[0] = g.registry.Identify(n.Whom[0].SSI, n.Whom[0].Network)
	}
}

// Close returns the users in order of SSI.
func (g *Register) Close() []*User {
	g.mergeHomeEntries()
	g.tracker.Close()
	g.addWantedInRanges()
	var all []*User
	for _, u := range g.users {
		if (u.named || !u.Empty()) && g.wants(u) {
			u.PPC = Priorities{u.account.PPCDefined.Provisions(), u.account.PPCAssigned.Provisions()}
			u.PC = Priorities{u.account.PCDefined.Provisions(), u.account.PCAssigned.Provisions()}
			all = append(all, u)
		}
	}
	slices.SortFunc(all, func(a, b *User) int { return compareIdentities(a.Identity, b.Identity) })
	return all
}

// wants tells whether a user was asked for, by their own SSI or by an alias.
func (g *Register) wants(u *User) bool {
	return g.only == nil || slices.ContainsFunc(g.only, func(ssi uint32) bool { return ssi == u.SSI || g.registry.Owner(ssi) == u.Identity })
}

// party returns who went by an address at a place in the capture.
func (g *Register) party(address calls.Fact, at calls.Mark) *User {
	return g.user(g.registry.OwnerAt(address.Value, at.Frame))
}

func (g *Register) caller(c *calls.Call) *User {
	if n, named := c.CallerNetwork(); named {
		return g.user(g.registry.Identify(c.Calling.Value, presence.NetworkOf(n.MCC, n.MNC)))
	}
	return g.party(c.Calling, c.First)
}

func (g *Register) call(c *calls.Call) {
	if c.Called.Known {
		called := g.party(c.Called, c.First)
		called.IsGroup = called.IsGroup || c.Group.Is(1)
		if c.Has(calls.Offered) || c.MidCall {
			called.CallsReceived++
		}
	}
	// Late entry may name the present talker, who did not make the call.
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

func (g *Register) preemption(p *calls.Preemption) {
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
			u = g.party(ssi, p.At)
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
