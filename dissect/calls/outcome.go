package calls

import (
	"slices"

	"ppcdump/dissect/internal/cmce"
)

// A Result is how a call's set-up turned out: its outcome.
type Result uint8

const (
	ResultUnknown Result = iota
	ResultConnected
	// ResultRefused is by the SwMI or the called user.
	ResultRefused
	// ResultAbandoned is by the caller.
	ResultAbandoned
	ResultUnanswered
)

var resultNames = [...]string{"unknown", "connected", "refused", "abandoned", "unanswered"}

func (r Result) String() string { return resultNames[r] }

// The disconnect causes that matter here (392-2 table 14.55).
const (
	CauseUserRequested = cmce.CauseUserRequested
	CauseBusy          = 2
	CauseCongestion    = 5
	CausePreemption    = cmce.CausePreemption
	CauseRejected      = 11
	CauseTimerExpired  = 13
)

// isRefusalCause tells whether a cause can only be the refusal of a set-up (392-2 table 14.55).
func isRefusalCause(cause Fact) bool {
	return slices.Contains([]uint32{2, 3, 4, 5, 6, 7, 8, 12, 15, 16, 18, 20, 21}, cause.Value)
}

// Result returns the outcome, as far as the call has been followed.
func (c *Call) Result() Result {
	switch {
	case c.connected():
		return ResultConnected
	case c.Has(Unanswered):
		return ResultUnanswered
	case !c.End.Seen() || c.MidCall || c.mayHaveConnected():
		return ResultUnknown
	case c.RejectedByUser():
		return ResultRefused
	case c.Has(HangUp) || c.Cause.Is(CauseUserRequested):
		return ResultAbandoned
	}
	return ResultRefused
}

// failed tells whether the call is seen to have ended without being set up.
func (c *Call) failed() bool {
	result := c.Result()
	return result == ResultRefused || result == ResultAbandoned
}

// connected tells whether the call is seen to have been set up. A group call runs from its D-SETUP on,
// unless what its caller is told says otherwise.
func (c *Call) connected() bool {
	if c.Has(Connected, Running, Restored) {
		return true
	}
	return c.Group.Is(1) && c.Has(Offered) && !c.callerKeptOut()
}

// callerKeptOut tells whether the caller of a group call was queued or refused after its D-SETUP.
func (c *Call) callerKeptOut() bool {
	return c.CallerHeard() && (c.waitsAfter(Offered) || c.callerReleased())
}

// waitsAfter tells whether the caller is seen to be still waiting after an event.
func (c *Call) waitsAfter(kind Kind) bool {
	return c.Has(Queued) && c.FirstEvent(kind).At.Before(c.setup.waiting)
}

// callerReleased tells whether the SwMI ended the call by telling its caller.
func (c *Call) callerReleased() bool {
	toCaller := c.ending != nil && c.ending.address == c.Calling && !c.ending.up
	return toCaller && !c.Cause.Is(CauseUserRequested) || isRefusalCause(c.Cause)
}

// mayHaveConnected tells whether one lost PDU would explain why a released call is not seen to connect.
func (c *Call) mayHaveConnected() bool {
	if isRefusalCause(c.Cause) || c.Cause.Is(CauseRejected) || c.waitsAfter(Accepted) {
		return false
	}
	// A duplex call has no PDU between D-CONNECT and its release.
	accepted := c.Has(Accepted) && c.End.Beyond(c.FirstEvent(Accepted).At, lookAhead) && (c.service.duplex || !c.CallerHeard())
	onlyProceeding := c.Has(Proceeding) && !c.Has(Offered, Queued)
	quiet := c.service.duplex && onlyProceeding && c.Cause.Is(CauseUserRequested) && c.End.Beyond(c.setup.waiting, lookAhead)
	return accepted || quiet || c.established() && !c.Has(HangUp)
}

// established tells whether a release would end a running call, rather than refuse a set-up.
func (c *Call) established() bool {
	if c.MidCall || c.connected() || c.ending != nil && c.isGroup(c.ending.address) {
		return true
	}
	setupFailed := c.waitsAfter(Offered) || isRefusalCause(c.Cause) || c.Cause.Is(CauseTimerExpired)
	return c.Has(Offered) && (!c.CallerHeard() || c.Group.Is(1) && !setupFailed)
}

// CallerHeard tells whether the capture has the caller's side of the set-up.
func (c *Call) CallerHeard() bool { return c.Has(Requested, Proceeding, Queued, Alerted, Connected) }

// RejectedByUser tells whether the called user, or their radio, ended the set-up.
func (c *Call) RejectedByUser() bool {
	hangUp := c.lastEvent(HangUp)
	return !c.connected() && (c.Cause.Is(CauseRejected) || hangUp != nil && hangUp.SSI.same(c.Called))
}

// servedAt returns where the network had done its part of the set-up. The time that a person takes to answer comes after it.
func (c *Call) servedAt() Mark {
	if c.Has(Ringing) && !c.Has(Alerted, Queued) {
		return Mark{} // the D-ALERT was lost
	}
	return c.firstOf(Mark{}, Alerted, Connected)
}

// Setup returns the time from the first attempt to D-CONNECT, or to a D-ALERT that does not say "queued".
func (c *Call) Setup() Span { return Between(c.FirstEvent(Requested).At, c.servedAt()) }

// Floor returns the time from the first attempt to the caller's permission to talk.
func (c *Call) Floor() Span {
	// Without the D-CONNECT, which may have given it, a later permission need not be the first.
	if c.Has(Connected, Joined) {
		for _, e := range c.Events {
			if e.Kind == FloorGranted && e.SSI == c.Calling {
				return Between(c.FirstEvent(Requested).At, e.At)
			}
		}
	}
	return Span{}
}

// QueuedFor returns the time from the first "call is queued" to the end of that wait.
func (c *Call) QueuedFor() Span {
	from := c.FirstEvent(Queued).At
	return Between(from, c.queueEnd(from))
}

// queueEnd returns where the call left the queue that it entered at a mark, if the capture shows that.
func (c *Call) queueEnd(from Mark) Mark {
	end := c.firstOf(from, Dequeued, Alerted, Connected)
	if !end.Seen() && c.Group.Is(1) && c.connected() {
		end = c.firstOf(c.setup.waiting, Offered)
	}
	if !end.Seen() && c.failed() {
		return c.End
	}
	return end
}

// Began returns where the caller is first seen to wait: their first attempt, or else the SwMI's first answer.
func (c *Call) Began() Mark {
	return c.firstOf(Mark{}, Requested, Proceeding, Queued, Alerted, Connected)
}

// A Wait is a time for which a caller is seen to wait for the network.
type Wait struct {
	Span
	// Until is the last PDU that shows it. Open tells that the wait is not seen to end.
	Until Mark
	Open  bool
}

// Waited returns the caller's longest wait. Unlike Setup it is known for a call that failed. It claims
// no time that a lost PDU could explain, and none that a person took.
func (c *Call) Waited() Wait {
	longest := c.waitedForSetup()
	longest.Length = max(longest.Length-c.setup.idle, 0)
	consider := func(from, until Mark) {
		if span := Between(from, until); span.Over(longest.Length) {
			longest = Wait{Span: span, Until: until}
		}
	}
	// The network may still keep a call waiting after it has rung, or when it is restored.
	if queued := c.FirstEvent(Queued).At; queued.Seen() {
		if open := Between(queued, c.setup.waiting); open.Length+c.setup.silence > longest.Length {
			longest = Wait{Span{open.Length + c.setup.silence, true}, c.setup.waiting, c.setup.silence > 0}
		}
		if c.Has(Accepted, Restored) || !c.personAnswers() {
			consider(queued, c.queueEnd(queued))
		}
	}
	if accepted := c.lastEvent(Accepted); accepted != nil {
		consider(accepted.At, c.FirstEvent(Connected).At)
	}
	return longest
}

// personAnswers tells whether the call is an individual one with hook signalling, which waits for the called user to answer.
func (c *Call) personAnswers() bool { return c.service.hook && !c.Group.Is(1) }

// waitedForSetup returns the wait from the first attempt until the caller was served or the call failed, or as far as it is
// seen.
func (c *Call) waitedForSetup() Wait {
	until := c.servedAt()
	// With hook signalling and no D-ALERT, the D-CONNECT waited for a person too.
	if c.personAnswers() && !c.Has(Alerted) && (c.Has(Offered) || !c.Has(Queued)) {
		until = Mark{}
	}
	// A D-SETUP of a call that was running already, or was joined, may come long after the caller was served.
	offered := c.FirstEvent(Offered).At
	offerServes := offered.Seen() && !c.Has(Joined) && !c.FirstEvent(Running).At.Before(offered)
	switch {
	case until.Seen():
	case offerServes && (c.connected() || c.service.hook):
		until = offered
	case c.failed():
		until = c.End
	default:
		waited := Between(c.Began(), c.setup.waiting)
		waited.Length += c.setup.silence
		return Wait{waited, c.setup.waiting, true}
	}
	return Wait{Span: Between(c.Began(), until), Until: until}
}

// PreemptedUsers returns the users who were taken out of a group call that went on.
func (c *Call) PreemptedUsers() []uint32 {
	var users []uint32
	for _, e := range c.Events {
		if e.Kind == UserPreempted && !slices.Contains(users, e.SSI.Value) {
			users = append(users, e.SSI.Value)
		}
	}
	return users
}

// ChangedAtSetup returns the D-SETUP, or else the D-CONNECT, that gave a priority other than the one requested.
// It has none where the U-SETUP may be that of another call.
func (c *Call) ChangedAtSetup() (Event, bool) {
	if request := c.lastEvent(Requested); request == nil || request.Likely {
		return Event{}, false
	}
	e := c.FirstEvent(Offered)
	if !e.At.Seen() {
		e = c.FirstEvent(Connected)
	}
	if !e.Value.Known {
		// A request that joined a running call may have no priority in either PDU. Late entry then gives it.
		e = c.FirstEvent(PriorityChanged)
		if !c.Has(Joined) {
			return Event{}, false
		}
	}
	return e, e.Value.differs(c.Requested)
}
