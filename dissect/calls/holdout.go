package calls

import (
	"cmp"
	"slices"
	"time"
)

// LongestWarning is the most that a time to pre-emption can make a call wait (10 s), with time for its PDUs.
const LongestWarning = 12 * time.Second

// A Standing is how a lower call stood in the way of a pre-emptive one.
type Standing uint8

const (
	// RanOn kept its channel while the request was refused for congestion, or queued past LongestWarning.
	RanOn Standing = iota
	// ServedFirst was requested later, and got a channel while the request waited.
	ServedFirst
	// HeldCalledUser had the called user, so that the request met "busy", call waiting or forwarding on busy.
	HeldCalledUser
)

// A Holdout is a call of lower priority that did not make way for a pre-emptive one.
type Holdout struct {
	Standing          Standing
	Call              *Call
	ID, Priority, CRV Fact
	// First is that call's first PDU, and At where it stood in the way.
	First, At Mark
	// Unproved tells that the call's release may be among the PDUs that the capture lacks.
	Unproved bool
}

// A blocker is a call that may turn out to be a holdout.
type blocker struct {
	call     *Call
	standing Standing
	at       Mark
	carrier  uint16
	queued   bool // the pre-emptive call was queued, and not refused
}

func (c *Call) addBlocker(b blocker) {
	if len(c.blockers) < 2*maxNearby {
		c.blockers = append(c.blockers, b)
	}
}

// mayPreempt tells whether the call's priority is pre-emptive, or is not known.
func (c *Call) mayPreempt() bool { return !c.Priority.Known || c.preempts() }

// holdsChannel tells whether c has a traffic channel in a carrier's cell, as far as the capture can show.
func (t *Tracker) holdsChannel(c *Call, carrier uint16) bool {
	runs := c.host == nil && (c.connected() || c.MidCall) && !c.timedOut(t.now)
	return runs && t.onCell(c, carrier) && !c.floor.paused && !t.gaveUpChannel(c, carrier)
}

// noteRunningCalls notes the calls that hold the cell's channels when c is queued, or refused for congestion.
func (t *Tracker) noteRunningCalls(c *Call, m *message) {
	// A request needs no channel if it joins a running call, or is queued because its called user is busy.
	queued := m.step != release
	if !c.mayPreempt() || c.host != nil || queued && t.callOfCalledUser(c) != nil {
		return
	}
	for _, o := range t.recentCalls(func(o *Call) bool { return !c.Called.same(o.Called) && t.holdsChannel(o, m.carrier) }) {
		c.addBlocker(blocker{o, RanOn, m.at, m.carrier, queued})
	}
}

// callOfCalledUser returns the highest of the calls that c's called user has been heard in, or nil.
func (t *Tracker) callOfCalledUser(c *Call) *Call {
	if c.Group.Is(1) {
		return nil
	}
	var highest *Call
	for _, o := range t.recentCalls(func(o *Call) bool { return o != c && o.established() && o.involves(c.Called) }) {
		if highest == nil || !o.Priority.Known || highest.Priority.below(o.Priority) {
			highest = o
		}
	}
	return highest
}

// noteBusyUser notes the call that holds c's called user.
func (t *Tracker) noteBusyUser(c *Call, m *message) {
	if o := t.callOfCalledUser(c); o != nil {
		c.addBlocker(blocker{call: o, standing: HeldCalledUser, at: m.at, carrier: o.firstCarrier()})
	}
}

// firstCarrier returns the carrier of the call's first leg or, if it has none, of its request.
func (c *Call) firstCarrier() uint16 {
	if len(c.Legs) == 0 {
		return c.setup.carrier
	}
	return c.Legs[0].Carrier
}

// noteRefusal notes the calls that may be why c is refused.
func (t *Tracker) noteRefusal(c *Call, m *message) {
	switch {
	case m.cause.Is(CauseCongestion):
		t.noteRunningCalls(c, m)
	case m.cause.Is(CauseBusy):
		t.noteBusyUser(c, m)
	}
}

// noteOvertaken notes, when c gets its channel, the earlier requests on the cell that the SwMI has kept waiting.
func (t *Tracker) noteOvertaken(c *Call, m *message) {
	// An individual call may have no channel until it connects, and one that takes a group call over needs no new one.
	if !c.Group.Is(1) && m.step != connect || c.Has(Joined) {
		return
	}
	for _, o := range t.contenders {
		ahead := o.waitsForChannel() && o.firstOf(Mark{}, Proceeding, Queued).Before(c.setup.first) && t.cells.same(o.setup.carrier, m.carrier)
		if ahead && !slices.ContainsFunc(o.blockers, func(b blocker) bool { return b.call == c }) {
			o.addBlocker(blocker{call: c, standing: ServedFirst, at: m.at})
		}
	}
}

// waitsForChannel tells whether a request waits for a channel, rather than for its called user or to join a running call.
func (c *Call) waitsForChannel() bool {
	return c.host == nil && !c.connected() && !c.Has(Offered, Alerted) && (c.Has(Queued) || c.Group.Is(1))
}

// A runProof is how well the capture shows that a call was still running.
type runProof uint8

const (
	notRunning runProof = iota
	// releaseMayBeLost is notReleased, where the capture is seen to lack PDUs.
	releaseMayBeLost
	// notReleased was heard shortly before, and is not heard again or seen to end.
	notReleased
	heardAgain
)

// wasMakingWay tells whether the call ended or paused at about a mark, or had just been warned.
func (c *Call) wasMakingWay(at Mark) bool {
	ended := c.End.Seen() && !c.End.Beyond(at, lookAhead)
	warned := c.Warning.Seen() && !c.Warning.Beyond(at, 0) && !at.Beyond(c.Warning, leaveTime)
	paused := c.lastEvent(Paused)
	return ended || warned || paused != nil && paused.At.Within(lookAhead, at)
}

// proofOfRunning returns how well the capture shows that a call was still running in a cell at a mark, and was not making way.
func (t *Tracker) proofOfRunning(c *Call, at Mark, carrier uint16) runProof {
	if c.wasMakingWay(at) || c.firstOf(at, PriorityChanged).Seen() {
		return notRunning
	}
	for _, leg := range c.Legs {
		if leg.last.Beyond(at, 0) && t.cells.same(leg.Carrier, carrier) {
			return heardAgain
		}
	}
	lateEntryStopped := c.offerInterval > 0 && t.now.Beyond(c.Last, 2*c.offerInterval)
	fellSilent := lateEntryStopped || at.Beyond(c.Last, SetupTimeOut)
	switch {
	case fellSilent || c.End.Seen() || !t.onCell(c, carrier) || c.lostChannelBy(at):
		return notRunning
	case t.cells.lacksPDUs(carrier, at):
		return releaseMayBeLost
	}
	return notReleased
}

// concludeHoldouts makes holdouts of the blockers that later PDUs prove to have stood in the way.
func (t *Tracker) concludeHoldouts(c *Call) {
	if !c.preempts() {
		return
	}
	waited := c.Waited()
	ranOn := 0
	for _, b := range c.blockers {
		o := b.call
		stood, unproved := t.stoodInTheWay(c, &b, waited)
		if !stood || !o.PriorityGiven() || !o.Priority.below(c.Priority) {
			continue
		}
		if b.standing == RanOn {
			ranOn++
		}
		c.Holdouts = append(c.Holdouts, Holdout{b.standing, o, o.ID, o.Priority, t.policy.crv(o), o.First, b.at, unproved})
	}
	slices.SortStableFunc(c.Holdouts, func(a, b Holdout) int {
		return cmp.Or(cmp.Compare(a.CRV.Value, b.CRV.Value), cmp.Compare(a.Priority.Value, b.Priority.Value))
	})
	// Lower calls are not to blame if they held fewer channels than c needs. Nor are they if an individual call
	// is refused after its D-SETUP, as the congestion is then in the called user's cell.
	if ranOn < c.slotsNeeded() || c.Has(Offered) && c.Result() == ResultRefused && !c.Group.Is(1) {
		c.Holdouts = slices.DeleteFunc(c.Holdouts, func(h Holdout) bool { return h.Standing == RanOn })
	}
	const most = 4
	c.Holdouts = slices.Clone(c.Holdouts[:min(len(c.Holdouts), most)])
}

// stoodInTheWay tells whether a blocker really kept c from being served. unproved is as in a Holdout.
func (t *Tracker) stoodInTheWay(c *Call, b *blocker, waited Wait) (stood, unproved bool) {
	switch {
	case b.standing == HeldCalledUser:
		// Silence is enough only for an individual call, as a member may leave a group call unheard.
		proof := t.proofOfRunning(b.call, b.at, b.carrier)
		held := proof == heardAgain || proof != notRunning && !b.call.Group.Is(1)
		return held && c.Priority.Value >= FirstForced, proof == releaseMayBeLost
	case b.standing == ServedFirst:
		// A request that waits for a warning to run out has been promised its channel.
		couldUseChannel := !c.FirstEvent(WarnedOther).At.Before(b.at) && b.call.slotsNeeded() >= c.slotsNeeded()
		keptWaiting := waited.Until.HasClock && waited.Until.Beyond(b.at, copyTime)
		return couldUseChannel && keptWaiting && (c.Result() != ResultAbandoned || c.Group.Is(1)), false
	case !b.queued:
		return t.proofOfRunning(b.call, b.at, b.carrier) == heardAgain, false
	}
	// If the queue is not seen to end, the time in it is what the caller waited after being queued.
	queued := c.QueuedFor()
	if !queued.Known {
		queued = Span{waited.Length - Between(c.Began(), b.at).Length, true}
	}
	deadline := b.at
	deadline.Clock += LongestWarning
	overdue := queued.Over(LongestWarning) && waited.Over(LongestWarning)
	return overdue && t.proofOfRunning(b.call, deadline, b.carrier) == heardAgain, false
}
