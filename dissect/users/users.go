// Package users says who is who in a capture: for each SSI its registration, groups, priorities, alarms and calls.
package users

import (
	"cmp"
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

	only     []uint32
	users    map[Identity]*User
	roll     *presence.Roll
	tracker  *calls.Tracker
	order    int
	networks int                 // as at the last reunite
	wide     []*provision.Notice // oldest first
}

// NewRegister returns a register of every user, or only of some. seen is that of the stream which gives the records.
func NewRegister(seen *dissect.Seen, only ...uint32) *Register {
	g := &Register{only: only, users: map[Identity]*User{}}
	g.roll = presence.NewRoll(seen, func(id Identity) *Standing { return &g.entry(id).Standing })
	g.tracker = calls.NewTracker(nil, calls.Events{Done: g.call, Preemption: g.preemption})
	g.tracker.Listen(seen)
	return g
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
		g.catchUp(u)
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
	g.reunite()
	g.tracker.Add(r)
	if news := presence.Read(r); news.Kind != presence.None {
		g.roll.Take(&news, at)
		g.reunite()
	}
	if r.Signalling() {
		g.user(g.roll.Owner(calls.Address(r).Value))
		g.provide(r, at)
	}
}

// reunite joins the two entries that a user has had while their network was not known to be the capture's.
func (g *Register) reunite() {
	if g.networks == g.roll.Networks() {
		return
	}
	g.networks = g.roll.Networks()
	for _, u := range slices.Collect(maps.Values(g.users)) {
		u.AliasOf = g.roll.Identify(u.AliasOf.SSI, u.AliasOf.Network)
		if id := g.roll.Identify(u.SSI, u.Network); id != u.Identity {
			g.roll.Move(u.Identity, id)
			g.entry(id).absorb(u)
			delete(g.users, u.Identity)
		}
	}
	for _, n := range g.wide {
		n.Whom[0] = g.roll.Identify(n.Whom[0].SSI, n.Whom[0].Network)
	}
}

// Close returns the users in order of SSI.
func (g *Register) Close() []*User {
	g.reunite()
	g.tracker.Close()
	g.enterWanted()
	var all []*User
	for _, u := range g.users {
		if (u.named || !u.Empty()) && g.wants(u) {
			u.PPC = Priorities{u.account.PPCDefined.Provisions(), u.account.PPCAssigned.Provisions()}
			u.PC = Priorities{u.account.PCDefined.Provisions(), u.account.PCAssigned.Provisions()}
			all = append(all, u)
		}
	}
	slices.SortFunc(all, func(a, b *User) int {
		return cmp.Or(cmp.Compare(a.SSI, b.SSI), cmp.Compare(networkOrder(a), networkOrder(b)))
	})
	return all
}

// networkOrder puts the capture's own network first.
func networkOrder(u *User) int {
	if !u.Named {
		return -1
	}
	return int(u.MCC)<<16 | int(u.MNC)
}

// wants tells whether a user was asked for, by their own SSI or by an alias.
func (g *Register) wants(u *User) bool {
	return g.only == nil || slices.ContainsFunc(g.only, func(ssi uint32) bool { return ssi == u.SSI || g.roll.Owner(ssi) == u.Identity })
}

// party returns who went by an address at a place in the capture.
func (g *Register) party(address calls.Fact, at calls.Mark) *User {
	return g.user(g.roll.OwnerAt(address.Value, at.Frame))
}

func (g *Register) caller(c *calls.Call) *User {
	if n, named := c.CallerNetwork(); named {
		return g.user(g.roll.Identify(c.Calling.Value, presence.Network{MCC: uint16(n.MCC), MNC: uint16(n.MNC), Named: true}))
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
	if c.Requested.Is(calls.Emergency) || !c.Requested.Known && c.Priority.Is(calls.Emergency) {
		caller.Emergencies++
		if result := c.Result(); result != calls.ResultConnected && result != calls.ResultUnknown {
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
