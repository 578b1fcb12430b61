// Package calls follows calls through a capture, and works out which call pre-empted which.
// It says only what the capture proves.
package calls

import (
	"container/list"
	"fmt"
	"time"

	"ppcdump/dissect"
)

// The priorities of SS-PPC (12-16 table 36).
const (
	FirstPreemptive = 12
	Emergency       = 15
)

// A Fact is a number that the capture may or may not have shown.
type Fact struct {
	Value uint32
	Known bool
}

func known(v uint32) Fact { return Fact{v, true} }

// Is tells whether the fact is known to be v.
func (f Fact) Is(v uint32) bool { return f.Known && f.Value == v }

func (f Fact) same(g Fact) bool    { return f.Known && f == g }
func (f Fact) differs(g Fact) bool { return f.Known && g.Known && f.Value != g.Value }

// learn takes g, if that is known.
func (f *Fact) learn(g Fact) {
	if g.Known {
		*f = g
	}
}

// fill takes g, if nothing is known yet.
func (f *Fact) fill(g Fact) {
	if !f.Known {
		*f = g
	}
}

// A Mark is a place in the capture. Its zero value is no place.
type Mark struct {
	Frame int
	// Clock is the time since 1970 if HasTime, and otherwise may count from anywhere.
	Clock             time.Duration
	HasClock, HasTime bool
	// Order counts the signalling PDUs from 1.
	Order int
}

// MarkOf returns the place of a record.
func MarkOf(r *dissect.Record, order int) Mark {
	return Mark{r.Frame, r.Clock, r.HasClock, r.HasTime, order}
}

// Seen tells whether m is a place.
func (m Mark) Seen() bool { return m.Order > 0 }

// Since returns the time from an earlier mark to m, if both have one.
func (m Mark) Since(earlier Mark) (time.Duration, bool) {
	return m.Clock - earlier.Clock, m.HasClock && earlier.HasClock
}

// first takes at, if m is no place yet.
func (m *Mark) first(at Mark) {
	if !m.Seen() {
		*m = at
	}
}

// untimedSpan stands in for every window where there is no clock, so that state still ages.
const untimedSpan = 256

// beyond tells whether m is more than a window after an earlier mark.
func (m Mark) beyond(earlier Mark, window time.Duration) bool {
	if elapsed, timed := m.Since(earlier); timed {
		return elapsed > window
	}
	return m.Order-earlier.Order > untimedSpan
}

// A Call is all that is known of one call.
type Call struct {
	// ID is the latest identifier, and FormerID the first, if the call was renamed.
	ID, FormerID Fact
	parties
	// Group is 1 for a group call and 0 for an individual one.
	Group               Fact
	Requested, Priority Fact
	CRV                 Fact

	// First is the first PDU seen. It is the start, unless the capture began in mid-call.
	First, Last Mark
	MidCall     bool
	End         Mark
	Cause       Fact
	// Refused tells that the call was released before it was set up.
	Refused     bool
	Preempted   bool
	PreemptedBy Fact
	// Warning is the first IMPENDING-PRE-EMPTION, and Announced the time that it gave.
	Warning   Mark
	Announced Fact
	// HungUp tells that a user asked for the release.
	HungUp bool

	request   Mark // the U-SETUP
	unsure    bool // the U-SETUP may be that of another call
	answered  Mark // the caller's first D-CALL PROCEEDING, D-ALERT or D-CONNECT
	setup     Mark // the first D-SETUP
	accepted  Mark // the called user's U-CONNECT
	connected Mark
	operated  Mark // where the SwMI gave Priority
	compared  bool // Priority has been compared with Requested
	// deadline is the earliest warning to run out, and its time.
	deadline  Mark
	grace     time.Duration
	timeOut   time.Duration
	temporary Fact
	removed   Fact // the latest member to be removed
	left      Mark // when a member last hung up
	carrier   uint16
	allocated Fact

	release *release
	refusal *release // of a request: a release that may be its own, under an identifier not seen before
	claims  []*claim
	recency *list.Element
	done    bool
	merged  bool // it is a request that turned out to be part of another call
	overdue bool // it has lost its turn in the output
}

// parties are the users of a call.
type parties struct {
	Calling, Called Fact
	// released is whom the releases were sent to, which tells the parties of a call that began unseen.
	released [2]Fact
}

// shared returns a party that two calls have in common.
func (p parties) shared(q parties) Fact {
	for _, a := range [...]Fact{p.Called, p.Calling, p.released[0], p.released[1]} {
		if q.has(a) {
			return a
		}
	}
	return Fact{}
}

func (p parties) has(ssi Fact) bool {
	return p.Calling.same(ssi) || p.Called.same(ssi) || p.released[0].same(ssi) || p.released[1].same(ssi)
}

// Name returns "call 4", or a description of a call that got no identifier.
func (c *Call) Name() string {
	switch {
	case c.ID.Known:
		return fmt.Sprintf("call %d", c.ID.Value)
	case c.Calling.Known:
		return fmt.Sprintf("the call requested by %d", c.Calling.Value)
	}
	return fmt.Sprintf("the call requested in frame %d", c.First.Frame)
}

// Ranked returns Name with the priority, where that is known.
func (c *Call) Ranked() string {
	switch {
	case !c.Priority.Known:
		return c.Name()
	case c.Priority.Value == Emergency:
		return c.Name() + " (priority 15, emergency)"
	}
	return fmt.Sprintf("%s (priority %d)", c.Name(), c.Priority.Value)
}

// RequestFrame returns the frame of the U-SETUP.
func (c *Call) RequestFrame() int { return c.request.Frame }

func (c *Call) preemptive() bool { return c.Priority.Known && c.Priority.Value >= FirstPreemptive }

// isGroup tells whether an address reaches all who are called.
func (c *Call) isGroup(address Fact) bool { return c.Called.same(address) || c.temporary.same(address) }

// isMember tells whether an address is that of one member of a group call, other than its caller.
func (c *Call) isMember(address Fact) bool {
	return c.Group.Is(1) && c.established() && c.Called.Known && address.Known && !c.isGroup(address) && !c.Calling.same(address)
}

// established tells whether there was a call to pre-empt, rather than a set-up to refuse.
func (c *Call) established() bool {
	return c.MidCall || c.connected.Seen() || c.setup.Seen() && (c.Group.Is(1) || !c.answered.Seen() && !c.request.Seen())
}

// settingUp tells whether the call is waiting for resources at that moment.
func (c *Call) settingUp(now Mark) bool {
	switch {
	case c.done || c.release != nil || c.MidCall || c.connected.Seen() || now.beyond(c.Last, setupLimit):
		return false
	case c.refusal != nil && now.beyond(c.refusal.at, repeatTime):
		return false
	case c.setup.Seen() && c.Group.Is(1):
		// A group call runs from its D-SETUP on. Only its caller's D-CONNECT may still be on the way.
		return (c.answered.Seen() || c.request.Seen()) && !now.beyond(c.setup, lookAhead)
	}
	return true
}
