package users

import (
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/provision"
	ie "ppcdump/ieformat"
)

// Priorities are what a user was last given in one service. Either may be nil.
type Priorities struct {
	// Defined is what the SwMI holds, from DEFINE, WITHDRAW or INTERROGATE ACK.
	Defined *Provision
	// Assigned is what the radio was told, by ASSIGN, REMOVE or DEFINE-USER.
	Assigned *Provision
}

// A State is what became of a provision.
type State uint8

const (
	Active State = iota
	// Unconfirmed is a DEFINE or WITHDRAW whose answer is not in the capture.
	Unconfirmed
	// Changed was accepted with other values than these, which the answer does not give.
	Changed
	Deactivated
	Withdrawn
	// Declined is an assignment that the radio turned down.
	Declined
)

func (s State) String() string {
	return [...]string{"active", "unconfirmed", "changed", "deactivated", "withdrawn", "declined"}[s]
}

// A Provision is one PDU's priorities.
type Provision struct {
	At     calls.Mark
	State  State
	Levels []Level
}

// A Level is the priority for a basic service: 0 all, 1 speech, 2 circuit mode data, 3 packet data.
type Level struct {
	Service, Priority uint8
	// Second is SS-PPC's priority for calls to a group from outside it, or SS-PC's low priority.
	Second    uint8
	HasSecond bool
}

// definitions holds the DEFINEs that cannot be given to their users at once.
type definitions struct {
	pending []definition
	// wide holds the ranges that are too wide to list, the latest last.
	wide []definition
}

type definition struct {
	from    calls.Fact
	service string
	whom    provision.Subjects
	*Provision
}

const (
	maxDefinitions = 256
	// maxListed is the widest range whose identities each get an entry. A wider one applies to the users who are seen.
	maxListed = 256
	maxLevels = 9
)

func (u *User) priorities(service string) *Priorities {
	if service == "PC" {
		return &u.PC
	}
	return &u.PPC
}

// read returns a PDU's priorities, and its result.
func read(nodes ie.Nodes, at calls.Mark) (p *Provision, result uint32) {
	p = &Provision{At: at}
	from, closed := 0, true // the levels that the next priority is for
	for _, n := range nodes {
		if n.Kind != ie.Number {
			continue
		}
		v := uint8(n.Value)
		if n.Field.Key == "basic_service" && len(p.Levels) < maxLevels {
			if closed {
				from, closed = len(p.Levels), false
			}
			p.Levels = append(p.Levels, Level{Service: v})
		}
		for i := from; i < len(p.Levels); i++ {
			switch l := &p.Levels[i]; n.Field.Key {
			case "priority", "high_priority":
				l.Priority, closed = v, true
			case "non_group_priority", "low_priority":
				l.Second, l.HasSecond = v, true
			}
		}
		switch {
		case n.Field.Key == "activation" && v == 1:
			p.State = Deactivated
		case n.Field.Key == "result":
			result = n.Value
		}
	}
	return p, result
}

func (g *Register) provide(r *dissect.Record, at calls.Mark) {
	provision.EachSS(r, func(pdu *ie.PDU, nodes ie.Nodes) {
		if pdu.Service != "PPC" && pdu.Service != "PC" || pdu.Dir != r.Dir {
			return
		}
		p, result := read(nodes, at)
		d := definition{calls.Address(r), pdu.Service, provision.SubjectsOf(nodes), p}
		if pdu.Name == "WITHDRAW" || pdu.Name == "REMOVE" {
			p.State = Withdrawn
		}
		switch pdu.Name {
		case "DEFINE", "WITHDRAW":
			g.pending = append(g.pending[max(len(g.pending)-maxDefinitions+1, 0):], d)
			g.define(definition{d.from, d.service, d.whom, p.in(Unconfirmed)}, d.whom, false)
		case "DEFINE ACK", "DEFINE-ACK", "WITHDRAW ACK":
			g.answer(d, pdu.Name == "WITHDRAW ACK", result)
		case "INTERROGATE ACK", "INTERROGATE-ACK":
			if len(p.Levels) > 0 {
				g.define(d, d.whom, true)
			}
		case "ASSIGN", "REMOVE":
			given := &g.user(d.from.Value).PPC
			given.Assigned = p.replacing(given.Assigned)
		case "DEFINE-USER":
			g.each(d.whom, func(u *User) { u.PC.Assigned = p })
		case "ASSIGN ACK", "DEFINE-USER-ACK", "REMOVE ACK":
			if given := g.user(d.from.Value).priorities(d.service); given.Assigned != nil && result > 1 {
				given.Assigned = given.Assigned.in(Declined)
			}
		}
	})
}

// in returns the provision in another state. Provisions are shared among users, and so never change.
func (p *Provision) in(s State) *Provision { return &Provision{p.At, s, p.Levels} }

// replacing returns p, which as a withdrawal keeps the levels that it withdrew.
func (p *Provision) replacing(old *Provision) *Provision {
	if p.State != Withdrawn || old == nil {
		return p
	}
	return &Provision{p.At, p.State, old.Levels}
}

// answer takes the SwMI's word on the latest request that it fits. Results 0 and 1 accept (12-16 tables 31 and 33).
func (g *Register) answer(ack definition, withdraws bool, result uint32) {
	for _, d := range slices.Backward(g.pending) {
		if d.from != ack.from || d.service != ack.service || withdraws != (d.State == Withdrawn) || !d.whom.Overlaps(ack.whom) {
			continue
		}
		switch {
		case result == 0:
			g.define(d, ack.whom, true)
		case result == 1 && !withdraws:
			d.Provision = d.in(Changed)
			g.define(d, ack.whom, true)
		default:
			g.retract(d, ack.whom)
		}
		return
	}
}

// define gives a definition to some users. One that is not confirmed does not displace one that is.
func (g *Register) define(d definition, whom provision.Subjects, confirmed bool) {
	if d.whom = whom; isWide(whom) {
		g.wide = append(g.wide[max(len(g.wide)-maxDefinitions+1, 0):], d)
		return
	}
	g.each(whom, func(u *User) { u.priorities(d.service).define(d.Provision, confirmed) })
}

func (given *Priorities) define(p *Provision, confirmed bool) {
	if old := given.Defined; old == nil || old.State == Unconfirmed && old.At.Order <= p.At.Order || confirmed && old.At.Order <= p.At.Order {
		given.Defined = p.replacing(old)
	}
}

// retract takes back an unconfirmed definition that was refused.
func (g *Register) retract(d definition, whom provision.Subjects) {
	g.wide = slices.DeleteFunc(g.wide, func(w definition) bool { return w.At == d.At && w.State == Unconfirmed })
	g.each(whom, func(u *User) {
		if given := u.priorities(d.service); given.Defined != nil && given.Defined.At == d.At && given.Defined.State == Unconfirmed {
			given.Defined = nil
		}
	})
}

func isWide(whom provision.Subjects) bool {
	return whom.IsRange && whom.SSIs[0] <= whom.SSIs[1] && whom.SSIs[1]-whom.SSIs[0] >= maxListed
}

// each calls fn for the users of a list or a range, and of a wide range for those seen so far.
func (g *Register) each(whom provision.Subjects, fn func(*User)) {
	switch {
	case isWide(whom):
		for ssi, u := range g.users {
			if whom.Covers(ssi) {
				fn(u)
			}
		}
	case whom.IsRange:
		for ssi := whom.SSIs[0]; ssi <= whom.SSIs[1]; ssi++ {
			fn(g.user(ssi))
		}
	default:
		for _, ssi := range whom.SSIs {
			fn(g.user(ssi))
		}
	}
}

func (g *Register) inWideRange(ssi uint32) bool {
	return slices.ContainsFunc(g.wide, func(d definition) bool { return d.whom.Covers(ssi) })
}

func (g *Register) applyWide(u *User) {
	for _, d := range g.wide {
		if d.whom.Covers(u.SSI) {
			u.priorities(d.service).define(d.Provision, d.State != Unconfirmed)
		}
	}
}
