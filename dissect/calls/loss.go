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
	oneUser                    // one member of a group call
	warnedCall                 // released with another cause, after a warning
	pausedCall                 // by D-TX WAIT
	noLoss                     // later PDUs showed that it was none
)

// leaveTime is how long after a warning, or a new call's D-SETUP, a user may leave the old call:
// the longest time to pre-emption, and as much again to answer.
const leaveTime = 20 * time.Second

// A loss is a call, or a part of one, that may have been pre-empted. It stays open for SetupTimeOut, because the call
// may turn out to go on, and the call that caused it may not have shown itself, or its priority, yet.
type loss struct {
	Preemption
	kind       lossKind
	cells      []lossCell
	candidates []*Call
	// nextFreed is where one of its cells next had another channel to give.
	nextFreed Mark
	// candidateDropped tells that there were more candidates than can be kept, so that none may be named.
	candidateDropped bool
	// mayBeElsewhere tells that another call was pre-empted at that moment, which may be the same call in another cell.
	mayBeElsewhere bool
	// settled tells that it has been attributed and reported.
	settled bool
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
	l.candidateDropped = t.contenderDropped.Seen() && !m.at.Beyond(t.contenderDropped, SetupTimeOut)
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
		if kind == wholeCall && other.kind == wholeCall && other.At.Within(attribution.SameMoment, m.at) && c.mayBeSameCall(other.Victim) {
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

// mayBeSameCall tells whether two calls could be one, if the capture lacks the PDUs that tie them together.
// The callers of a group call may differ, as late entry can name the present talker.
func (c *Call) mayBeSameCall(o *Call) bool {
	return !c.Called.differs(o.Called) && (c.Group.Is(1) || !c.Calling.differs(o.Calling))
}

func (l *loss) cancel() {
	if l != nil {
		l.kind = noLoss
	}
}

// freesChannel tells whether the victim gave up a channel. One user has none, nor has a call that was never offered.
func (l *loss) freesChannel() bool {
	return l.kind != noLoss && l.kind != oneUser && (l.Victim.established() || l.Victim.Has(Offered, Alerted))
}

// warning returns the warning that announced a loss, if any.
func (l *loss) warning() Mark {
	if w := l.Victim.Warning; l.kind != oneUser && l.kind != pausedCall && w.Before(l.At) && !l.At.Beyond(w, leaveTime) {
		return w
	}
	return Mark{}
}

// ending returns the release that the loss is, or nil if it is none or the call has turned out to go on.
func (l *loss) ending() *ending {
	if e := l.Victim.ending; e != nil && e.loss == l {
		return e
	}
	return nil
}

// addLossCell notes a further cell in which the victim was released.
func (t *Tracker) addLossCell(l *loss, carrier uint16, at Mark) {
	if len(l.cells) == maxLegs || t.lossIsOn(l, carrier) {
		return
	}
	cell := lossCell{carrier: carrier}
	if l.kind != oneUser {
		t.channelFreed(carrier, at)
	}
	if t.policy != nil && l.kind == wholeCall {
		cell.running = t.recentCalls(func(o *Call) bool { return t.holdsChannel(o, carrier) })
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

// channelFreed tells the open losses of a cell that another channel has become free there.
// One that is freed at the same moment does not count, as a duplex call may need both.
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
		e := l.ending()
		sameUser := l.Party == user || e != nil && e.address == user
		if l.Victim == c && sameUser && !m.at.Beyond(l.At, settleTime) {
			return
		}
	}
	l := t.openLoss(c, oneUser, m)
	l.Party, l.Owner, l.Addressed = user, c.owner.same(user), true
	c.dropMember(user)
}

// addContender makes a call a candidate for the losses to come, and for those of the last moments.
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

// makeRoomForContender drops the calls that contend no longer. If that is not enough it drops the oldest,
// and if possible one that is not known to be pre-emptive.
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
	restorationQueued := c.Has(Restored) && c.Has(Queued) && !c.Has(Dequeued)
	switch {
	case c.hasGivenPriority && !c.preempts():
		return false
	case !c.live():
		return !now.Beyond(c.End, attribution.SameMoment) // its refusal may go out before the victim's release
	case c.regainedChannel(now) != nil:
		return true
	case !c.connected(), restorationQueued:
		return !now.Beyond(c.Last, SetupTimeOut)
	}
	return slices.ContainsFunc(c.Events, func(e Event) bool {
		return (e.Kind == Offered || e.Kind == Connected || e.Kind == RestoreRequested || e.Kind == Restored) && !now.Beyond(e.At, leaveTime)
	})
}

func (l *loss) addCandidate(c *Call) {
	if c == l.Victim || !c.contends(l.At) || slices.Contains(l.candidates, c) {
		return
	}
	if len(l.candidates) == maxNearby || len(c.losses) >= maxNearby {
		l.candidateDropped = l.candidateDropped || c.mayPreempt()
		return
	}
	l.candidates, c.losses = append(l.candidates, c), append(c.losses, l)
}

// awaitsAttribution tells whether the call is a candidate for a loss that is still open.
func (c *Call) awaitsAttribution() bool {
	return c.mayPreempt() && slices.ContainsFunc(c.losses, func(l *loss) bool { return !l.settled })
}

func (t *Tracker) settleOldest() {
	l := t.losses[0]
	t.losses[0], t.losses = nil, t.losses[1:]
	t.settle(l)
}
