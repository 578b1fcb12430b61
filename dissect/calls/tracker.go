package calls

import (
	"container/list"
	"slices"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/coverage"
	"ppcdump/dissect/internal/presence"
	ie "ppcdump/ieformat"
)

const (
	// copyTime is how long a PDU counts as a copy of the one before, or may cross another in the air.
	copyTime = time.Second
	// lookAhead is how soon one step follows another that it depends on, as a set-up follows the release that made room for it.
	lookAhead = 2 * time.Second
	// repeatTime is how long copies of a PDU may keep coming.
	repeatTime = 5 * time.Second
	// settleTime is how long PDUs may still belong to a call that has ended.
	settleTime = 10 * time.Second
	// SetupTimeOut is the longest that a radio waits for its call (392-2 table 14.51, and T303). It is also
	// how long a failed call waits for a retry, and a pre-emption for the call that caused it.
	SetupTimeOut = 60 * time.Second
)

// Bounds on what is kept, far above what a site has at one time.
const (
	MaxOpenCalls   = 2048
	maxOutputQueue = 2048 // calls that wait for their turn in the output
	maxLosses      = 512
	// maxNearby limits how many other calls are compared with one event, which bounds the work for a PDU.
	maxNearby = 32
)

// Events are what a Tracker reports. Each may be nil.
type Events struct {
	// Call gets each call when all is known of it. They come in the order in which they began,
	// except that one which outlasts thousands of others comes when it ends.
	Call func(*Call)
	// Done gets the same calls, each as soon as all is known of it.
	Done func(*Call)
	// Preemption gets each release with cause 9, and each user whom USER-PRE-EMPTED names.
	Preemption func(*Preemption)
	// FloorWait gets each pre-emptive request to talk, when its wait is over.
	FloorWait func(*FloorWait)
	// Changed gets each call that is set up at another priority than was requested.
	Changed func(c *Call, priority uint32, at Mark)
}

// A Tracker follows the calls of a capture.
type Tracker struct {
	// Calls counts the calls seen so far.
	Calls int

	events  Events
	policy  *Policy
	now     Mark
	message message
	touched []*Call

	index
	cells       cells
	requests    map[Fact]*Call // U-SETUPs that have no answer yet, by sender
	open        list.List      // from the most recently heard of
	timers      []timer        // oldest first
	outputQueue []*Call        // for Events.Call, in the order in which they began
	stored      int            // events in the calls not yet reported

	registry *presence.Registry // of UseRegistry
	history  *history           // nil until a user is heard of outside a call
	losses   []*loss            // oldest first
	// contenders are the calls that may yet turn out to pre-empt another.
	contenders []*Call
	// contenderDropped is where a pre-emptive one last had to be dropped for lack of room.
	contenderDropped Mark
	holders          map[timeslot]holder
	serial           int // of the latest call
}

// A timer has the tracker look at a call again, SetupTimeOut after it was set.
type timer struct {
	call *Call
	set  Mark
}

// NewTracker returns a tracker. The policy may be nil.
func NewTracker(policy *Policy, events Events) *Tracker {
	t := &Tracker{events: events, policy: policy, requests: map[Fact]*Call{}, holders: map[timeslot]holder{}}
	t.byParty, t.cells.main, t.cells.uplinks = map[uint32][]*Call{}, map[uint16]uint16{}, map[uplink]bool{}
	return t
}

// Listen gives the tracker what its stream has seen, so that idle blocks show that a downlink went on.
func (t *Tracker) Listen(seen *dissect.Seen) { t.cells.seen = seen }

// Add takes the next record, of any kind.
func (t *Tracker) Add(r *dissect.Record) {
	t.touched = t.touched[:0]
	at := MarkOf(r, t.now.Order)
	if Restarts(at, t.now) {
		t.Close()
	}
	m := &t.message
	readable := m.read(r)
	if readable {
		at.Order++
	}
	t.now = at
	m.at, m.carrier = at, t.cells.addRecord(r)
	t.expire()
	t.addUserHistory(r)
	if !readable {
		if r.Dir != ie.Up {
			t.followOtherAllocation(r)
			t.handleUnreadable(r)
		}
		return
	}
	t.cells.addAllocation(m)
	t.follow(m)
}

// Touched returns the calls that the latest record belongs to. The slice is reused.
func (t *Tracker) Touched() []*Call { return t.touched }

// Tag adds bits to the Tags of those calls.
func (t *Tracker) Tag(bits uint64) {
	for _, c := range t.touched {
		c.Tags |= bits
	}
}

// follow gives a CMCE PDU to the handler for its type, which finds or creates its call.
func (t *Tracker) follow(m *message) {
	var c *Call
	switch {
	case m.step == request:
		c = t.handleRequest(m)
	case m.step == hangUp || m.step == release:
		c = t.handleRelease(m)
	case m.step == unsupported:
		c = t.handleNotSupported(m)
	case m.step == noCall || m.id.Is(0):
	case m.step == proceeding || m.step == alert || m.step == connect:
		c = t.handleAnswer(m)
	case m.step == offer:
		t.matchAlias(m)
		c = t.handleOffer(m)
	case m.step == restore || m.step == restored:
		c = t.handleRestore(m)
	default:
		c = t.handleMidCall(m)
	}
	if m.step != noCall && m.step != request {
		t.markMaybeAnswered(m, c)
	}
	if c != nil {
		t.followChannels(c, m)
		t.addCallerHistory(c, m)
	}
	t.handleServices(c, m)
	for t.open.Len() > MaxOpenCalls {
		t.finish(t.open.Back().Value.(*Call))
	}
}

// handleUnreadable handles a downlink record that has no sound CMCE PDU. If it is damaged, encrypted or incomplete, it may have
// been the answer to a request.
func (t *Tracker) handleUnreadable(r *dissect.Record) {
	tree := &r.Tree
	if tree.Worst() == ie.Error || tree.Find(ie.Encrypted) != nil || tree.Find(ie.IncompleteFragments) != nil {
		t.markUnreadableAnswer(Address(r), r.Carrier)
	}
}

// Close reports all that is still open.
func (t *Tracker) Close() {
	for len(t.losses) > 0 {
		t.settleOldest()
	}
	var open []*Call
	for e := t.open.Front(); e != nil; e = e.Next() {
		open = append(open, e.Value.(*Call))
	}
	slices.SortFunc(open, func(a, b *Call) int { return a.First.Order - b.First.Order })
	for _, c := range open {
		t.finish(c)
	}
	clear(t.cells.uplinks)
	clear(t.holders)
	t.history, t.timers, t.contenders, t.contenderDropped, t.cells.lost = nil, nil, nil, Mark{}, nil
}

// newCall creates a call whose first PDU is m.
func (t *Tracker) newCall(m *message) *Call {
	// One allocation serves the usual call.
	room := new(struct {
		Call
		legs   [2]Leg
		events [5]Event
	})
	c := &room.Call
	c.First, c.Last, c.Legs, c.Events = m.at, m.at, room.legs[:0], room.events[:0]
	t.serial++
	c.serial, c.recency = t.serial, t.open.PushFront(c)
	t.Calls++
	if t.events.Call != nil {
		t.outputQueue, c.inOutputQueue = append(t.outputQueue, c), true
		t.flushOutput()
	}
	return c
}

// touch makes m the latest PDU of c.
func (t *Tracker) touch(c *Call, m *message) {
	c.Last = m.at
	c.temporary.learn(m.temporary)
	c.service.learn(m)
	t.open.MoveToFront(c.recency)
	t.addTouched(c)
}

// addTouched adds c to the calls that Touched returns. A PDU to a group also belongs to the call's joiners.
func (t *Tracker) addTouched(c *Call) {
	if !slices.Contains(t.touched, c) {
		t.touched = append(t.touched, c)
	}
	for _, joiner := range c.joiners {
		if c.isGroup(t.message.address) {
			t.addTouched(joiner)
		}
	}
}

// setTimer has the tracker look at c again later.
func (t *Tracker) setTimer(c *Call) {
	if !c.hasTimer {
		c.hasTimer, t.timers = true, append(t.timers, timer{c, t.now})
	}
}

// expire settles the losses, and checks the timers, that are older than SetupTimeOut.
func (t *Tracker) expire() {
	for len(t.losses) > 0 && t.now.Beyond(t.losses[0].At, SetupTimeOut) {
		t.settleOldest()
	}
	for len(t.timers) > 0 && t.now.Beyond(t.timers[0].set, SetupTimeOut) {
		c := t.timers[0].call
		t.timers[0], t.timers = timer{}, t.timers[1:]
		c.hasTimer = false
		if !c.done {
			t.checkTimer(c)
		}
	}
	// Where the clock stands still, no timer expires, and those of reported calls would pile up.
	if len(t.timers) > 2*MaxOpenCalls {
		t.timers = slices.DeleteFunc(t.timers, func(x timer) bool { return x.call.done })
	}
}

// checkTimer finishes a call to which nothing more can happen.
func (t *Tracker) checkTimer(c *Call) {
	var over bool
	switch {
	case c.ending != nil:
		over = t.now.Beyond(c.End, SetupTimeOut)
	case c.unanswered():
		// Where the downlink is not heard, wait until hearing it again could prove nothing.
		over = t.silence(c) >= SetupTimeOut || t.now.Beyond(c.setup.latest, SetupTimeOut+coverage.MaxGap)
	default:
		return
	}
	if over && !c.awaitsAttribution() {
		t.finish(c)
	} else {
		t.setTimer(c)
	}
}

// finish works out a call's last facts, removes it from the tracker, and reports it when its turn comes.
func (t *Tracker) finish(c *Call) {
	if c.done {
		return
	}
	for _, l := range c.losses {
		if l.Victim == c {
			t.settle(l)
		}
	}
	t.concludeJoins(c)
	t.concludeChannels(c)
	if c.mergedInto == nil {
		t.concludeRequest(c)
		c.concludeHistory()
		t.concludeFloor(c)
		t.concludeHoldouts(c)
		c.Refused = c.End.Seen() && !c.established()
		c.CRV = t.policy.crv(c)
	}
	c.done, c.losses, c.blockers = true, nil, nil
	if c.ending != nil {
		c.ending.loss = nil
	}
	t.open.Remove(c.recency)
	t.remove(c)
	t.removePending(c)
	if c.mergedInto == nil {
		t.reportChange(c)
		if t.events.Done != nil {
			t.events.Done(c)
		}
	}
	if !c.inOutputQueue {
		t.deliver(c)
	}
	t.flushOutput()
}

// merge forgets a call that has turned out to be part of another.
func (t *Tracker) merge(c, into *Call) {
	c.mergedInto, into.Tags = into, into.Tags|c.Tags
	t.Calls--
	t.finish(c)
}

// flushOutput reports the finished calls at the head of the queue. If the queue is too long, an open call loses its turn.
func (t *Tracker) flushOutput() {
	for len(t.outputQueue) > 0 && (t.outputQueue[0].done || len(t.outputQueue) > maxOutputQueue) {
		c := t.outputQueue[0]
		t.outputQueue[0], t.outputQueue = nil, t.outputQueue[1:]
		c.inOutputQueue = false
		if c.done {
			t.deliver(c)
		}
	}
}

func (t *Tracker) deliver(c *Call) {
	t.stored -= c.stored
	if c.mergedInto == nil && t.events.Call != nil {
		t.events.Call(c)
	}
}

// recentCalls returns the calls that match and have not ended, among those most recently heard of.
func (t *Tracker) recentCalls(match func(*Call) bool) []*Call {
	var found []*Call
	for e, n := t.open.Front(), 0; e != nil && n < 4*maxNearby; e, n = e.Next(), n+1 {
		if c := e.Value.(*Call); c.ending == nil && match(c) {
			found = append(found, c)
		}
	}
	return found
}
