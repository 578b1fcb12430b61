package calls

import (
	"slices"
	"time"

	"ppcdump/dissect/calls/internal/attribution"
)

// A lossKind is what a call gave up, perhaps for another.
type lossKind uint8

const (
	wholeCall  lossKind = iota // released with cause 9
	oneCell                    // the same, in one of its cells
	oneUser                    // a member
	warnedCall                 // released with another cause, after a warning
	pausedCall
	noLoss // cancelled
)

// leaveTime is how long after a warning, or a new call's D-SETUP, a user may leave the old call:
// the longest time to pre-emption, and as much again to answer.
const leaveTime = 20 * time.Second

// A loss is held open for SetupTimeOut: the call may turn out to go on, and the call that
// caused it may not have shown itself, or its priority, yet.
type loss struct {
	Preemption
	kind       lossKind
	cells      []lossCell
	candidates []*Call
	// nextFreed is where one of its cells next had another channel to give.
	nextFreed Mark
	// crowded tells that there were more candidates than can be kept.
	crowded, settled bool
	// mayBeElsewhere tells that a call which may be the same one was pre-empted at that moment.
	mayBeElsewhere bool
}

// A lossCell is a cell in which a loss freed a channel. Any one of a call's cells may have needed it.
type lossCell struct {
	carrier uint16
	running []*Call // the other calls there, where a policy can rank them
}

// openLoss notes what a PDU takes from c, and who may have caused it.
func (t *Tracker) openLoss(c *Call, kind lossKind, m *message) *loss {
	l := &loss{kind: kind}
	l.Preemption = Preemption{At: m.at, Victim: c, Priority: c.Priority, Given: c.PriorityGiven(), Carrier: m.carrier, ByUser: m.step == hangUp}
	l.Owner, l.Addressed = c.owner.same(m.address), m.address.Known && !c.isGroup(m.address)
	l.crowded = t.contenderDropped.Seen() && !m.at.Beyond(t.contenderDropped, SetupTimeOut)
	t.addLossCell(l, m.carrier, m.at)
	if kind == wholeCall && c.isGroup(m.address) {
		// The talker of a group call gets a release of their own, just before the group's.
		for _, other := range c.losses {
			if other.Victim == c && other.kind == oneUser && !m.at.Beyond(other.At, lookAhead) {
				other.cancel()
			}
		}
	}
	for _, other := range t.latestLosses() {
		if kind == wholeCall && other.kind == wholeCall && other.At.Within(attribution.SameMoment, m.at) && c.mayBe(other.Victim) {
			l.mayBeElsewhere, other.mayBeElsewhere = true, true
		}
	}
	for _, candidate := range t.contenders {
		l.addCandidate(candidate)
	}
	c.losses = append(slices.DeleteFunc(c.losses, func(l *loss) bool { return l.settled }), l)
	t.losses = append(t.losses, l)
	if len(t.losses) > maxLosses {
		t.settleOldest()
	}
	return l
}

// mayBe tells whether two calls could be one, of which the capture has missed what ties them together.
func (c *Call) mayBe(o *Call) bool {
	return !c.Group.differs(o.Group) && !c.Called.differs(o.Called) && (c.Group.Is(1) || !c.Calling.differs(o.Calling))
}

func (l *loss) cancel() {
	if l != nil {
		l.kind = noLoss
	}
}

// freesChannelOfCall is false for one user, and for the refusal of a call that had not been offered.
func (l *loss) freesChannelOfCall() bool {
	return l.kind != noLoss && l.kind != oneUser && (l.Victim.established() || l.Victim.Has(Offered, Alerted))
}

// warning returns the warning that announced a loss, if any.
func (l *loss) warning() Mark {
	if w := l.Victim.Warning; l.kind != oneUser && l.kind != pausedCall && w.Before(l.At) && !l.At.Beyond(w, leaveTime) {
		return w
	}
	return Mark{}
}

func (t *Tracker) addLossCell(l *loss, carrier uint16, at Mark) {
	if len(l.cells) == maxLegs || t.lossIsOn(l, carrier) {
		return
	}
	cell := lossCell{carrier: carrier}
	if l.kind != oneUser {
		t.channelFreed(carrier, at)
	}
	if t.policy != nil && l.kind == wholeCall {
		cell.running = t.nearby(func(o *Call) bool { return t.holdsChannel(o, carrier) })
	}
	l.cells = append(l.cells, cell)
}

func (t *Tracker) lossCell(l *loss, carrier uint16) *lossCell {
	for i := range l.cells {
		if t.cells.same(l.cells[i].carrier, carrier) {
			return &l.cells[i]
		}
	}
	return nil
}

func (t *Tracker) lossIsOn(l *loss, carrier uint16) bool { return t.lossCell(l, carrier) != nil }

func (t *Tracker) latestLosses() []*loss { return t.losses[max(len(t.losses)-maxNearby, 0):] }

// channelFreed notes that a cell has a channel to give. Two that it frees at one moment may be for one call.
func (t *Tracker) channelFreed(carrier uint16, at Mark) {
	for _, l := range t.latestLosses() {
		if !l.nextFreed.Seen() && at.Beyond(l.At, attribution.SameMoment/2) && t.lossIsOn(l, carrier) {
			l.nextFreed = at
		}
	}
}

// takeUser notes that a user is out of a group call, once, though a release and USER-PRE-EMPTED may both say so.
func (t *Tracker) takeUser(c *Call, user Fact, m *message) {
	for _, l := range c.losses {
		if (l.Victim == c && l.Party == user || c.ending != nil && c.ending.loss == l && c.ending.address == user) && !m.at.Beyond(l.At, settleTime) {
			return
		}
	}
	l := t.openLoss(c, oneUser, m)
	l.Party, l.Owner, l.Addressed = user, c.owner.same(user), true
	c.dropMember(user)
}

// addContender enters a call among those that may pre-empt another, or may just have.
func (t *Tracker) addContender(c *Call) {
	if !c.contends(t.now) {
		return
	}
	if !slices.Contains(t.contenders, c) {
		t.makeRoomForContender()
		t.contenders = append(t.contenders, c)
	}
	for _, l := range slices.Backward(t.latestLosses()) {
		if t.now.Beyond(l.At, attribution.Soon) {
			break
		}
		l.addCandidate(c)
	}
}

// makeRoomForContender drops a call that is not known to be pre-emptive before one that is.
func (t *Tracker) makeRoomForContender() {
	if len(t.contenders) == maxNearby {
		t.contenders = slices.DeleteFunc(t.contenders, func(o *Call) bool { return !o.contends(t.now) })
	}
	if len(t.contenders) < maxNearby {
		return
	}
	i := slices.IndexFunc(t.contenders, func(o *Call) bool { return !o.preempts() })
	if i < 0 {
		i, t.contenderDropped = 0, t.now
	}
	t.contenders = slices.Delete(t.contenders, i, i+1)
}

// contends tells whether the call is being set up or restored, or has just been, and may be pre-emptive.
func (c *Call) contends(now Mark) bool {
	switch {
	case c.given && !c.preempts():
		return false
	case !c.live():
		return !c.done && !now.Beyond(c.End, attribution.SameMoment) // its refusal may go out before the release
	case c.regainedChannel(now) != nil:
		return true
	case !c.connected(), c.Has(Restored) && c.Has(Queued) && !c.Has(Dequeued):
		return !now.Beyond(c.Last, SetupTimeOut)
	}
	return slices.ContainsFunc(c.Events, func(e Event) bool {
		return (e.Kind == Offered || e.Kind == Connected || e.Kind == RestoreRequested || e.Kind == Restored) && !now.Beyond(e.At, leaveTime)
	})
}

func (l *loss) addCandidate(c *Call) {
	if l.settled || c == l.Victim || !c.contends(l.At) || slices.Contains(l.candidates, c) {
		return
	}
	if len(l.candidates) == maxNearby || len(c.losses) >= maxNearby {
		l.crowded = l.crowded || c.mayPreempt()
		return
	}
	l.candidates, c.losses = append(l.candidates, c), append(c.losses, l)
}

// awaitsAttribution tells whether the call is a candidate for a loss that is still open.
func (c *Call) awaitsAttribution() bool {
	return c.mayPreempt() && slices.ContainsFunc(c.losses, func(l *loss) bool { return !l.settled && l.kind != noLoss })
}

func (t *Tracker) settleOldest() {
	l := t.losses[0]
	t.losses[0], t.losses = nil, t.losses[1:]
	t.settle(l)
}
