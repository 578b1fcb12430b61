// Package users says who is who in a capture: for each SSI its registration, groups, priorities, alarms and calls.
package users

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/presence"
)

// Bounds on what is kept.
const (
	MaxUsers  = 16384
	MaxGroups = 32 // of one user
)

// A Registration is how a user last stood with the network.
type Registration uint8

const (
	// NotSeen is the state of a user who registered, if at all, outside the capture.
	NotSeen Registration = iota
	// Requested has had no answer yet.
	Requested
	Registered
	Rejected
	Detached
)

func (r Registration) String() string {
	return [...]string{"", "requested", "registered", "rejected", "detached"}[r]
}

// A User is what the capture shows of one SSI, which may be a group's.
type User struct {
	SSI     uint32
	IsGroup bool

	Registration Registration
	Since        calls.Mark
	// RejectCause is that of a Rejected registration.
	RejectCause uint32
	// AliasOf is the user who was given this SSI when registering, or 0.
	AliasOf uint32

	// Groups holds those whose attachment was accepted, and Refused those that the SwMI turned down or detached.
	Groups, Refused []uint32
	// MoreGroups tells that there were over MaxGroups.
	MoreGroups bool

	PPC, PC Priorities

	Alarms    int
	LastAlarm calls.Mark

	// CallsMade counts an attempt and its retries once. Failed counts the emergency calls among them that are seen not to connect.
	CallsMade, CallsReceived int
	Emergencies, Failed      int
	// Preempted counts the calls that the user lost, and Preemptions those that others lost to theirs.
	Preempted, Preemptions int

	asked *presence.News // groups that await the SwMI's answer
}

// A Register takes records, and keeps the users that they show.
type Register struct {
	// LeftOut counts the times that an SSI was met and not kept, for MaxUsers.
	LeftOut int

	only    []uint32
	users   map[uint32]*User
	tracker *calls.Tracker
	order   int
	definitions
}

// NewRegister returns a register of every user, or only of some. seen is that of the stream which gives the records.
func NewRegister(seen *dissect.Seen, only ...uint32) *Register {
	g := &Register{only: only, users: map[uint32]*User{}}
	g.tracker = calls.NewTracker(nil, calls.Events{Done: g.call, Preemption: g.preemption})
	g.tracker.Listen(seen)
	return g
}

// user returns the entry of an SSI. For one that is not kept it returns an entry that no one else sees.
func (g *Register) user(ssi uint32) *User {
	if u := g.users[ssi]; u != nil {
		return u
	}
	u := &User{SSI: ssi}
	switch {
	case ssi == 0 || g.only != nil && !slices.Contains(g.only, ssi):
	case len(g.users) == MaxUsers:
		g.LeftOut++
	default:
		g.users[ssi] = u
	}
	return u
}

// Add takes the next record.
func (g *Register) Add(r *dissect.Record) {
	g.order++
	at := calls.MarkOf(r, g.order)
	g.tracker.Add(r)
	if news := presence.Read(r); news.Kind != presence.None {
		g.take(&news, at)
	}
	if r.Signalling() {
		if address := calls.Address(r); address.Known {
			g.user(address.Value)
		}
		g.provide(r, at)
	}
}

// Close returns the users in order of SSI.
func (g *Register) Close() []*User {
	g.tracker.Close()
	for _, ssi := range g.only {
		if g.inWideRange(ssi) {
			g.user(ssi)
		}
	}
	all := slices.SortedFunc(maps.Values(g.users), func(a, b *User) int { return cmp.Compare(a.SSI, b.SSI) })
	for _, u := range all {
		g.applyWide(u)
	}
	return all
}

func (g *Register) take(news *presence.News, at calls.Mark) {
	u := g.user(news.SSI)
	stand := func(r Registration) { u.Registration, u.Since, u.RejectCause = r, at, news.Cause }
	switch news.Kind {
	case presence.Registering:
		// A registered radio stays so while it updates its location.
		if u.Registration != Registered {
			stand(Requested)
		}
		u.ask(news)
	case presence.Registered:
		stand(Registered)
		u.grant(news)
		if news.Alias != 0 {
			alias := g.user(news.Alias)
			alias.Registration, alias.Since, alias.AliasOf, alias.Groups = Registered, at, u.SSI, slices.Clone(u.Groups)
		}
	case presence.Rejected:
		stand(Rejected)
		u.asked = nil
	case presence.Detached:
		stand(Detached)
		u.Groups, u.MoreGroups, u.asked = nil, false, nil
	case presence.GroupsAsked:
		u.ask(news)
	case presence.GroupsGranted:
		u.grant(news)
	case presence.GroupsSet:
		u.attach(news, true)
	case presence.Alarm:
		u.alarm(news, at)
	}
}

func (u *User) ask(news *presence.News) {
	u.MoreGroups = u.MoreGroups || len(news.Groups) > MaxGroups
	u.asked = &presence.News{DetachAll: news.DetachAll, Groups: slices.Clone(news.Groups[:min(len(news.Groups), MaxGroups)])}
}

// grant applies what was asked, and then what the answer changes of it.
func (u *User) grant(answer *presence.News) {
	asked := u.asked
	u.asked = nil
	if asked == nil {
		u.attach(answer, false)
		return
	}
	u.attach(asked, false)
	answer.Groups = slices.DeleteFunc(answer.Groups, func(g presence.Group) bool { return g.Detach && slices.Contains(asked.Groups, g) })
	u.attach(answer, true)
}

// attach applies a list of groups. imposed tells that a detachment in it was not the user's wish.
func (u *User) attach(news *presence.News, imposed bool) {
	if news.DetachAll {
		u.Groups = nil
	}
	for _, g := range news.Groups {
		same := func(gssi uint32) bool { return gssi == g.GSSI }
		u.Groups, u.Refused = slices.DeleteFunc(u.Groups, same), slices.DeleteFunc(u.Refused, same)
		list := &u.Groups
		if g.Detach {
			list = &u.Refused
		}
		switch {
		case g.Detach && !imposed:
		case len(*list) == MaxGroups:
			u.MoreGroups = true
		default:
			*list = append(*list, g.GSSI)
		}
	}
}

// alarm counts an alarm once, though it is heard from its sender, again on its way, and in copies.
func (u *User) alarm(news *presence.News, at calls.Mark) {
	window := time.Second
	if news.Relayed {
		window = 5 * time.Second
	}
	elapsed, timed := at.Since(u.LastAlarm)
	if u.Alarms == 0 || timed && elapsed.Abs() > window || !timed && (!news.Relayed || at.Order > u.LastAlarm.Order+8) {
		u.Alarms++
		u.LastAlarm = at
	}
}

func (g *Register) call(c *calls.Call) {
	if c.Called.Known {
		called := g.user(c.Called.Value)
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
	caller := g.user(c.Calling.Value)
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
	case p.Party.Known && !slices.Contains(losers, p.Party):
		losers = append(losers, p.Party)
	}
	for _, ssi := range losers {
		if ssi.Known {
			g.user(ssi.Value).Preempted++
		}
	}
	if by := p.Preemptor; by != nil && by.Calling.Known {
		g.user(by.Calling.Value).Preemptions++
	}
}
