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
	queued   bool
}

func (c *Call) addBlocker(s blocker) {
	if len(c.blockers) < 2*maxNearby {
		c.blockers = append(c.blockers, s)
	}
}

func (c *Call) mayPreempt() bool { return !c.Priority.Known || c.preempts() }

// holdsChannel tells whether c runs on a carrier's cell, as far as the capture can show.
func (t *Tracker) holdsChannel(c *Call, carrier uint16) bool {
	runs := c.host == nil && (c.connected() || c.MidCall && !c.Has(RestoreRequested))
	return runs && !c.floor.paused && !c.timedOut(t.now) && t.onCell(c, carrier)
}

// noteRunningCalls notes the calls that hold the cell's channels when c is queued, or refused for congestion.
func (t *Tracker) noteRunningCalls(c *Call, m *message) {
	// A call that is queued for its called user has no use for a channel.
	if !c.mayPreempt() || c.host != nil || m.step != release && t.callOfCalledUser(c) != nil {
		return
	}
	for _, o := range t.nearby(func(o *Call) bool { return !c.Called.same(o.Called) && t.holdsChannel(o, m.carrier) }) {
		c.addBlocker(blocker{o, RanOn, m.at, m.carrier, m.step != release})
	}
}

// callOfCalledUser returns the highest of the calls that c's called user has been heard in, or nil.
func (t *Tracker) callOfCalledUser(c *Call) *Call {
	if c.Group.Is(1) {
		return nil
	}
	var highest *Call
	for _, o := range t.nearby(func(o *Call) bool { return o != c && o.established() && len(o.Legs) > 0 && o.involves(c.Called) }) {
		if highest == nil || !o.Priority.Known || highest.Priority.below(o.Priority) {
			highest = o
		}
	}
	return highest
}

// noteBusyUser notes the call that holds c's called user.
func (t *Tracker) noteBusyUser(c *Call, m *message) {
	if o := t.callOfCalledUser(c); o != nil {
		c.addBlocker(blocker{call: o, standing: HeldCalledUser, at: m.at, carrier: o.Legs[0].Carrier})
	}
}

func (t *Tracker) noteRefusal(c *Call, m *message) {
	switch {
	case m.cause.Is(CauseCongestion) && !m.up:
		t.noteRunningCalls(c, m)
	case m.cause.Is(CauseBusy):
		t.noteBusyUser(c, m)
	}
}

// noteOvertaken notes, when c gets its channel, the earlier requests on the cell that the SwMI has kept waiting.
func (t *Tracker) noteOvertaken(c *Call, m *message) {
	if !c.Group.Is(1) && m.step != connect || c.Has(Joined) {
		return
	}
	for _, o := range t.contenders {
		if o.waitsForChannel() && o.firstOf(Mark{}, Proceeding, Queued).Before(c.setup.first) && t.cells.same(o.setup.carrier, m.carrier) &&
			!slices.ContainsFunc(o.blockers, func(s blocker) bool { return s.call == c }) {
			o.addBlocker(blocker{call: c, standing: ServedFirst, at: m.at})
		}
	}
}

// waitsForChannel tells whether a request is open, and waits for the network rather than for its called user.
func (c *Call) waitsForChannel() bool {
	open := c.ending == nil && c.host == nil && !c.connected()
	return open && !c.Has(Offered, Alerted) && (c.Has(Queued) || c.Group.Is(1))
}

// A runProof is how well the capture shows that a call was still running.
type runProof uint8

const (
	notRunning runProof = iota
	// releaseMayBeLost is notReleased, where the capture is seen to lack PDUs.
	releaseMayBeLost
	// notReleased was heard lately, and never again.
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

// ranOn returns the proof that a call was still running at a mark, and was not making way.
func (t *Tracker) ranOn(c *Call, at Mark, carrier uint16) runProof {
	if c.mergedInto != nil || c.wasMakingWay(at) || c.firstOf(at, PriorityChanged).Seen() {
		return notRunning
	}
	for _, leg := range c.Legs {
		if leg.last.Beyond(at, 0) && t.cells.same(leg.Carrier, carrier) {
			return heardAgain
		}
	}
	lateEntryStopped := c.cycle > 0 && t.now.Beyond(c.Last, 2*c.cycle)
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
	for _, s := range c.blockers {
		o := s.call
		if !o.PriorityGiven() || !o.Priority.below(c.Priority) || !t.stoodInTheWay(c, &s, waited) {
			continue
		}
		if s.standing == RanOn {
			ranOn++
		}
		unproved := s.standing == HeldCalledUser && t.ranOn(o, s.at, s.carrier) == releaseMayBeLost
		c.Holdouts = append(c.Holdouts, Holdout{s.standing, o, o.ID, o.Priority, t.policy.crv(o), o.First, s.at, unproved})
	}
	slices.SortStableFunc(c.Holdouts, func(a, b Holdout) int {
		return cmp.Or(cmp.Compare(a.CRV.Value, b.CRV.Value), cmp.Compare(a.Priority.Value, b.Priority.Value))
	})
	// Too few channels are of no use, and congestion after a call was offered is that of the called user's cell.
	if ranOn < c.slotsNeeded() || c.Has(Offered) && c.Result() == ResultRefused && !c.Group.Is(1) {
		c.Holdouts = slices.DeleteFunc(c.Holdouts, func(h Holdout) bool { return h.Standing == RanOn })
	}
	const most = 4
	c.Holdouts = slices.Clone(c.Holdouts[:min(len(c.Holdouts), most)])
}

func (t *Tracker) stoodInTheWay(c *Call, s *blocker, waited Wait) bool {
	switch {
	case s.standing == HeldCalledUser:
		// A member may leave a group call unheard.
		proof := t.ranOn(s.call, s.at, s.carrier)
		return c.Priority.Value >= FirstForced && (proof == heardAgain || proof != notRunning && !s.call.Group.Is(1))
	case s.standing == ServedFirst:
		// A request that waits for a warning to run out has been promised its channel.
		couldUseChannel := !c.FirstEvent(WarnedOther).At.Before(s.at) && s.call.slotsNeeded() >= c.slotsNeeded()
		keptWaiting := waited.Until.HasClock && waited.Until.Beyond(s.at, copyTime)
		return couldUseChannel && keptWaiting && (c.Result() != ResultAbandoned || c.Group.Is(1))
	case !s.queued:
		return t.ranOn(s.call, s.at, s.carrier) == heardAgain
	}
	// The wait is counted from the first attempt, and the time in the queue from the SwMI's word.
	queued := c.QueuedFor()
	if before := Between(c.Began(), s.at); !queued.Known && waited.Known {
		queued = Span{waited.Length - before.Length, true}
	}
	deadline := s.at
	deadline.Clock += LongestWarning
	return queued.Over(LongestWarning) && waited.Over(LongestWarning) && t.ranOn(s.call, deadline, s.carrier) == heardAgain
}
