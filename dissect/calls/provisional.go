package calls

import (
	"time"

	"ppcdump/dissect"
)

// This file gives the state of calls that are still open, for the alerts of a live feed.

// Now returns the place of the latest record.
func (t *Tracker) Now() Mark { return t.now }

// Alarmed returns the sender of the latest signalling PDU if that was a new alarm, and their network if it is not the capture's.
func (t *Tracker) Alarmed() (user Fact, network *dissect.Network) {
	if t.history == nil {
		return Fact{}, nil
	}
	id := t.history.latest
	if s := t.history.users.Get(id); s == nil || Mark(s.LastAlarm) != t.now {
		return Fact{}, nil
	}
	if id.Named {
		network = &dissect.Network{MCC: uint32(id.MCC), MNC: uint32(id.MNC)}
	}
	return known(id.SSI), network
}

// A Progress is the state of a call at one moment. Later PDUs may change any of it.
type Progress struct {
	// Waited is as Call.Waited, but a wait that is still open runs up to that moment.
	Waited Span
	// Waiting tells that it is still open, and MaybeAnswered that a PDU which could not be followed may have ended it.
	Waiting, MaybeAnswered bool
	// Unheard is for how long the downlink of the call's cell has not been heard.
	Unheard time.Duration
	// Interrupted tells that it has been heard again after a hole, since the call's latest PDU.
	Interrupted bool
	// Floor has the pre-emptive requests to talk that are still open.
	Floor []FloorWait
	// End and Cause are the call's, or those of the group call that it joined.
	End   Mark
	Cause Fact
}

// Progress returns the state of an open call, and brings its channels up to date. That may judge a channel
// sooner than the next PDU would, so do not use the same tracker for final results.
func (t *Tracker) Progress(c *Call, now Mark) Progress {
	p := Progress{End: c.End, Cause: c.Cause, MaybeAnswered: c.setup.maybeAnswered}
	if c.ending == nil && c.host != nil {
		p.End, p.Cause = c.host.End, c.host.Cause
	}
	if c.mayBeForwarded() && !now.Beyond(c.End, lookAhead) {
		return Progress{}
	}
	if p.End.Seen() {
		p.Waited = c.Waited().Span
		return p
	}
	for i := range c.Channels {
		if ch := &c.Channels[i]; !ch.Until.Seen() || ch.lost {
			t.judgeChannel(c, ch)
		}
	}
	p.Waiting = c.waitsForNetwork()
	sofar := *c
	if p.Waiting {
		sofar.setup.silence = Between(c.setup.waiting, now).Length
	}
	p.Waited, p.Floor = sofar.Waited().Span, c.floor.demands

	carrier := c.setup.carrier
	if !p.Waiting {
		carrier = c.firstCarrier()
	}
	heard := max(t.cells.latestDownlink(carrier)-c.Last.Clock, 0)
	p.Unheard = max(Between(c.Last, now).Length-heard, 0)
	p.Interrupted = heard > t.cells.downlinkAfter(carrier, c.Last)
	return p
}

// mayBeForwarded tells whether only the called user has been released from a set-up, which may yet go to another user.
func (c *Call) mayBeForwarded() bool {
	e := c.ending
	return e != nil && !e.forAll && !c.established() && c.Calling.differs(e.address)
}

// Provisional returns the pre-emptions that are still open, each attributed on what is known so far. It starts
// after the PDU whose Order is given, stops at the first that is not due, and returns the Order to go on from.
func (t *Tracker) Provisional(after int, due func(Mark) bool) (found []Preemption, reached int) {
	first := len(t.losses)
	for first > 0 && t.losses[first-1].At.Order > after {
		first--
	}
	for _, l := range t.losses[first:] {
		if !due(l.At) {
			break
		}
		after = l.At.Order
		if preempted := l.kind == wholeCall || l.kind == oneCell || l.kind == oneUser; l.settled || !preempted {
			continue
		}
		trial := *l
		t.attribute(&trial)
		if l.kind == oneUser {
			trial.Outcome = MemberRemoved
		} else if user := l.onlyReleased(); user.Known {
			trial.Outcome, trial.Party = MemberRemoved, user
		}
		found = append(found, trial.Preemption)
	}
	return found, after
}

// onlyReleased returns the user to whom a group call's release went, if the group has had none and may go on without them.
func (l *loss) onlyReleased() Fact {
	if e := l.ending(); e != nil && !e.forAll && l.Addressed && l.Victim.Group.Is(1) {
		return e.address
	}
	return Fact{}
}
