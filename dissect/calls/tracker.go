package calls

import (
	"container/list"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/cmce"
)

const (
	// lookAhead is how long after a release its pre-emptor may first be seen, where its request is not.
	lookAhead = 2 * time.Second
	// settleTime is how long a release stays open to repeats, and to signs that the call goes on.
	settleTime = 10 * time.Second
	// setupLimit is the longest set-up time-out (392-2 table 14.51).
	setupLimit = 60 * time.Second
	// repeatTime is how long copies of a PDU may keep coming.
	repeatTime = 5 * time.Second
	// crossTime is how long a PDU that was queued before a release may come after it.
	crossTime = time.Second
)

// Bounds on what is kept, far above what a site has at one time.
const (
	MaxOpenCalls = 2048
	maxWaiting   = 2048 // calls that wait for their turn in the output
	maxReleases  = 512
	// maxNearby is how many calls are weighed against one release.
	maxNearby = 32
)

const identifiers = 1 << 14

// A tombstone is when an ended call was last heard of, to know the repeats of its release by.
type tombstone struct {
	clock time.Duration
	epoch int
}

// Events are what a Tracker reports. Each may be nil.
type Events struct {
	// Call gets each call when all is known of it. They come in the order in which they began,
	// except that one which outlasts thousands of others comes when it ends.
	Call func(*Call)
	// Preemption gets each release with cause 9.
	Preemption func(*Preemption)
	// Changed gets each call that is set up at another priority than was requested.
	Changed func(c *Call, priority uint32, at Mark)
}

// A Tracker follows the calls of a capture.
type Tracker struct {
	// Calls counts the calls seen so far.
	Calls int

	events Events
	policy *Policy
	now    Mark
	epoch  int // rises when the clock jumps back

	byID     [identifiers]*Call
	ended    [identifiers]tombstone
	requests map[Fact]*Call // U-SETUPs that have no identifier yet, by sender
	open     list.List      // from the most recently heard of
	waiting  []*Call
	releases []*release
	// contenders are the calls that may yet turn out to pre-empt another.
	contenders []*Call
	crowded    Mark // when one last had to be dropped
}

// NewTracker returns a tracker. The policy may be nil.
func NewTracker(policy *Policy, events Events) *Tracker {
	return &Tracker{events: events, policy: policy, epoch: 1, requests: map[Fact]*Call{}}
}

// Restarts tells whether the clock has jumped back, as it does between captures that do not follow on.
func Restarts(now, before Mark) bool {
	elapsed, timed := now.Since(before)
	return timed && elapsed < -repeatTime
}

// Add takes the next record.
func (t *Tracker) Add(r *dissect.Record) {
	var m message
	if !readMessage(r, &m) {
		return
	}
	m.at = MarkOf(r, t.now.Order+1)
	if Restarts(m.at, t.now) {
		t.Close()
	}
	t.now = m.at
	t.settleDue()

	var c *Call
	switch m.name {
	case "U-SETUP":
		t.request(&m)
	case "D-CALL PROCEEDING", "D-ALERT", "D-CONNECT":
		c = t.answer(&m)
	case "D-SETUP":
		c = t.setup(&m)
	case "D-RELEASE", "D-DISCONNECT", "U-DISCONNECT", "U-RELEASE":
		t.release(&m)
	case "CMCE FUNCTION NOT SUPPORTED":
	default:
		c = t.during(&m)
	}
	if m.warns {
		t.warn(c, &m)
	}
	for t.open.Len() > MaxOpenCalls {
		t.finish(t.open.Back().Value.(*Call))
	}
}

// Close reports all that is still open.
func (t *Tracker) Close() {
	for len(t.releases) > 0 {
		t.settleOldest()
	}
	for t.open.Len() > 0 {
		t.finish(t.open.Back().Value.(*Call))
	}
	t.epoch++
	t.contenders, t.crowded = nil, Mark{}
}

func (t *Tracker) begin(m *message, midCall bool) *Call {
	t.Calls++
	c := &Call{First: m.at, Last: m.at, MidCall: midCall, carrier: m.carrier}
	c.recency = t.open.PushFront(c)
	t.waiting = append(t.waiting, c)
	if !midCall {
		t.contend(c, m)
	}
	t.report()
	return c
}

// identify gives c an identifier. A call that still has it has ended unseen.
func (t *Tracker) identify(c *Call, id uint32) {
	if old := t.byID[id]; old != nil && old != c && old.release == nil && old.ID.Is(id) {
		t.finish(old)
	}
	c.ID, t.byID[id] = known(id), c
}

func (t *Tracker) touch(c *Call, m *message) {
	c.Last = m.at
	c.allocated.learn(m.allocated)
	c.temporary.learn(m.temporary)
	if m.timeOut.Known {
		c.timeOut = callTimeOuts[m.timeOut.Value] * time.Second
	}
	t.open.MoveToFront(c.recency)
}

// finish takes a call out of the tracker, and reports it when its turn comes.
func (t *Tracker) finish(c *Call) {
	if c.done {
		return
	}
	if r := c.release; r != nil && !r.settled {
		t.settle(r)
		return
	}
	c.done = true
	t.compare(c)
	t.open.Remove(c.recency)
	for _, id := range [...]Fact{c.ID, c.FormerID} {
		if id.Known && t.byID[id.Value] == c {
			t.byID[id.Value] = nil
			if c.End.Seen() {
				t.ended[id.Value] = tombstone{c.Last.Clock, t.epoch}
			}
		}
	}
	t.withdraw(c)
	c.CRV = t.policy.crv(c)
	if c.overdue {
		t.deliver(c)
	}
	t.report()
}

func (t *Tracker) report() {
	for len(t.waiting) > 0 && (t.waiting[0].done || len(t.waiting) > maxWaiting) {
		c := t.waiting[0]
		t.waiting[0], t.waiting = nil, t.waiting[1:]
		if c.overdue = !c.done; c.done {
			t.deliver(c)
		}
	}
}

func (t *Tracker) deliver(c *Call) {
	if !c.merged && t.events.Call != nil {
		t.events.Call(c)
	}
}

// nearby returns the unreleased calls that match, among those most recently heard of.
func (t *Tracker) nearby(match func(*Call) bool) []*Call {
	var found []*Call
	for e, n := t.open.Front(), 0; e != nil && n < maxNearby; e, n = e.Next(), n+1 {
		if c := e.Value.(*Call); c.release == nil && match(c) {
			found = append(found, c)
		}
	}
	return found
}

// current returns the call that a PDU in mid-call is about, or nil for a late copy from one that has ended.
func (t *Tracker) current(m *message) *Call {
	c := t.byID[m.id.Value]
	if last := &t.ended[m.id.Value]; c == nil && last.epoch == t.epoch && (!m.at.HasClock || m.at.Clock-last.clock <= settleTime) {
		last.clock = m.at.Clock
	} else if c == nil {
		c = t.begin(m, true)
		t.identify(c, m.id.Value)
	}
	return c
}

// during takes any other PDU of a call.
func (t *Tracker) during(m *message) *Call {
	if !m.id.Known || m.id.Value == 0 {
		return nil
	}
	c := t.current(m)
	if c == nil {
		return nil
	}
	if c.release != nil && !m.up {
		c.release.doubt(m)
	}
	t.touch(c, m)
	switch m.name {
	case "D-INFO", "U-INFO", "U-ALERT":
	case "U-CONNECT":
		c.accepted.first(m.at)
	default:
		c.connected.first(m.at)
	}
	if m.newID.differs(c.ID) && m.newID.Value != 0 {
		// The first identifier still leads here, for the repeats of this PDU.
		if c.FormerID.Known && t.byID[c.ID.Value] == c {
			t.byID[c.ID.Value] = nil
		}
		c.FormerID.fill(c.ID)
		t.identify(c, m.newID.Value)
	}
	return c
}

// warn takes an IMPENDING-PRE-EMPTION. One in the D-SETUP of the pre-empting call, or in no call,
// is about the call that its addressee is in (10-16, 4.2.2.2.2).
func (t *Tracker) warn(c *Call, m *message) {
	if c == nil || m.name == "D-SETUP" && c.preemptive() && c.setup.Order == m.at.Order || !c.established() {
		carrier := c
		engaged := t.nearby(func(o *Call) bool { return o != carrier && o.established() && o.has(m.address) })
		if len(engaged) != 1 {
			return
		}
		c = engaged[0]
	}
	if c.isMember(m.address) {
		return
	}
	c.Warning.first(m.at)
	c.Announced.fill(m.seconds)
	grace := time.Duration(m.seconds.Value) * time.Second
	if m.seconds.Known && (!c.deadline.Seen() || m.at.Clock+grace < c.deadline.Clock+c.grace) {
		c.deadline, c.grace = m.at, grace
	}
}

func isPreemption(cause Fact) bool { return cause.Is(cmce.CausePreemption) }
