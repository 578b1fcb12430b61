package rules

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// A watchedCall is a call that may cause an alert, with the alerts already reported for it.
type watchedCall struct {
	call                                                            *calls.Call
	attempts                                                        int
	reportedSlow, reportedConnected, reportedNoChannel, reportedEnd bool
	// hadProblem is set if this set-up or an earlier attempt caused an alert, so that a connection counts as a recovery.
	hadProblem    bool
	floorRequests []watchedRequest
}

// A watchedRequest is a request to talk, with the alerts already reported for it.
type watchedRequest struct {
	from, refusedAt calls.Mark
	reportedSlow    bool
}

// onCallRecord checks a call that has just received a record, and starts to watch it if it could cause an alert.
func (a *Alerter) onCallRecord(c *calls.Call, r *dissect.Record) {
	if final, done := c.Final(); done || final != c {
		return
	}
	w := a.byCall[c]
	if w == nil {
		if !c.Preemptive() && !c.IsEmergency() && !c.Has(calls.FloorRequested) {
			return
		}
		isEarlierAttempt := func(earlier *watchedCall) bool { return earlier.hadProblem && earlier.call.Retry() == c }
		w = &watchedCall{call: c, hadProblem: c.IsEmergency() && c.Has(calls.AttemptFailed) && (firstRefusal(c).At.Seen() || slices.ContainsFunc(a.watched, isEarlierAttempt))}
		a.watched, a.byCall[c] = append(a.watched, w), w
	}
	for _, request := range a.checkCall(w).Floor {
		if request.Emergency && request.Refused && request.Until.Frame == r.Frame && r.Dir != ie.Up {
			a.reportFloorRefused(w, &request)
		}
	}
}

func (a *Alerter) checkCall(w *watchedCall) calls.Progress {
	c := w.call
	p := a.tracker.Progress(c, a.now)
	if c.Preemptive() && c.Attempts > w.attempts {
		w.attempts = c.Attempts
		a.emitStep(callRequested, c, c.Last, "is requested%s.", attemptText(c))
	}
	if c.IsEmergency() {
		a.checkSetupTime(w, &p)
	}
	if c.Preemptive() || c.IsEmergency() {
		a.checkConnected(w, &p)
		a.checkChannel(w)
		a.checkEnded(w, &p)
	}
	a.checkFloorRequests(w, &p)
	return p
}

// emitForCall emits an alert whose sentence begins with a description of the call.
func (a *Alerter) emitForCall(code *ie.Code, c *calls.Call, at calls.Mark, format string, args ...any) {
	a.emit(newAlert(code, at, "%s %s", callSubject(c), fmt.Sprintf(format, args...)).withCall(c, c.Calling), c)
}

func (a *Alerter) emitStep(code *ie.Code, c *calls.Call, at calls.Mark, format string, args ...any) {
	if a.config.Steps {
		a.emitForCall(code, c, at, format, args...)
	}
}

func callSubject(c *calls.Call) string {
	if c.IsEmergency() {
		return emergencySubject(c)
	}
	text := "A call"
	if c.ID.Known {
		text = capitalize(c.Name())
	}
	text += fmt.Sprintf(" (priority %d)", c.Priority.Value)
	if c.Calling.Known {
		text += " from " + ssiText(c.Calling)
	}
	if c.Called.Known {
		text += " to " + ssiText(c.Called)
	}
	return text
}

func capitalize(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func attemptText(c *calls.Call) string {
	if c.Attempts < 2 {
		return ""
	}
	return fmt.Sprintf(", in attempt %d", c.Attempts)
}

// timedAt returns a position with the frame of the given PDU and the present time.
func (a *Alerter) nowAtFrameOf(pdu calls.Mark) calls.Mark {
	pdu.Clock = max(pdu.Clock, a.now.Clock)
	return pdu
}

// feedGapText returns a sentence on why the feed may lack the answer that has been awaited since a position, or "".
func (a *Alerter) feedGapText(p *calls.Progress, since calls.Mark) string {
	switch {
	case p.Unheard > min(time.Second, a.config.Policy.SetupLimit()/2):
		return fmt.Sprintf(" The downlink has not been heard for %.1f s, so the feed may lack the answer.", p.Unheard.Seconds())
	case a.feed.droppedAt > since.Clock:
		return " The system dropped datagrams in that time, so the feed may lack the answer."
	case p.Interrupted:
		return " The downlink was not heard for part of that time, so the feed may lack the answer."
	}
	return ""
}

func (a *Alerter) checkSetupTime(w *watchedCall, p *calls.Progress) {
	c, limit := w.call, a.config.Policy.SetupLimit()
	// A retry's wait counts from the first attempt. Delay its alert briefly, because it may be refused at once too.
	justRetried := p.Waiting && c.Has(calls.AttemptFailed) && !a.settled(c.First)
	if w.reportedSlow || !p.Waited.Over(limit) || justRetried || p.End.Seen() {
		return
	}
	w.reportedSlow, w.hadProblem = true, true
	if !p.Waiting {
		a.emitForCall(emergencySlow, c, c.Last, "waited %s, and the limit is %s.", secondsText(p.Waited), limit)
		return
	}
	why := a.feedGapText(p, c.First)
	if p.MaybeAnswered && why == "" {
		why = " The answer may be a PDU that could not be read or was lost."
	}
	if c.Has(calls.Queued) {
		why = " It was queued." + why
	}
	a.emitForCall(emergencySlow, c, a.nowAtFrameOf(c.Last), "is not seen to connect after %s, and the limit is %s.%s", secondsText(p.Waited), limit, why)
}

func (a *Alerter) checkConnected(w *watchedCall, p *calls.Progress) {
	c := w.call
	if w.reportedConnected || c.Result() != calls.ResultConnected {
		return
	}
	at := c.FirstEvent(calls.Connected).At
	if !at.Seen() {
		// A group's D-SETUP may be sent just before the caller's D-CONNECT, so wait briefly for that.
		if at = c.Last; c.CallerHeard() && !p.End.Seen() && !a.settled(at) {
			return
		}
	}
	w.reportedConnected = true
	text := "is seen running"
	if setup := c.Setup(); setup.Known && !c.Has(calls.Alerted) {
		text = fmt.Sprintf("connected after %.2f s", setup.Length.Seconds())
	} else if c.Has(calls.Connected) {
		text = "connected"
	}
	if w.hadProblem {
		a.emitForCall(emergencyRecovered, c, at, "%s%s.", text, attemptText(c))
	} else {
		a.emitStep(callConnected, c, at, "%s%s.", text, attemptText(c))
	}
}

func (a *Alerter) checkChannel(w *watchedCall) {
	c := w.call
	switch use := c.TrafficChannel(); {
	case use == calls.ChannelMissing && !w.reportedNoChannel:
		w.reportedNoChannel = true
		ch := c.MissingChannel()
		a.emitForCall(noTrafficChannel, c, a.nowAtFrameOf(ch.From), "is connected, but ACCESS-ASSIGN shows that it does not have its channel, timeslot %d of carrier %d.", ch.Timeslot, ch.Carrier)
	case use == calls.ChannelSeen && w.reportedNoChannel:
		w.reportedNoChannel = false
		a.emitForCall(emergencyRecovered, c, a.nowAtFrameOf(c.Last), "has its traffic channel now.")
	}
}

func (a *Alerter) checkEnded(w *watchedCall, p *calls.Progress) {
	c, reported := w.call, w.reportedEnd
	// Reset the flag if the call is open again: a release may turn out to have applied to one user only.
	if w.reportedEnd = p.End.Seen(); reported || !w.reportedEnd {
		return
	}
	cause, result := calls.CauseText(p.Cause), c.Result()
	failed, severity, text := c.IsEmergency(), ie.Warning, ""
	switch {
	case result == calls.ResultRefused && c.RejectedByUser():
		severity, text = ie.Note, "was rejected by the called user, with "+cause
	case result == calls.ResultRefused:
		text = "was refused with " + cause
	case result == calls.ResultAbandoned:
		failed, text = failed && (w.reportedSlow || p.Cause.Is(calls.CauseTimerExpired)), "was given up by its caller, with "+cause
	case !p.Cause.Known:
		failed, text = false, "was taken over by another call to its group"
	default:
		failed, text = false, "ended with "+cause
	}
	if !failed {
		a.emitStep(callEnded, c, p.End, "%s.", text)
		return
	}
	w.hadProblem, w.reportedConnected = true, false
	alert := newAlert(emergencyFailed, p.End, "%s %s%s.%s", callSubject(c), text, attemptText(c), reachText(c)).withCall(c, c.Calling)
	alert.Severity = severity
	a.emit(alert, c)
}

// floorRequest returns the entry for the request made at from, and adds one if there is none.
func (w *watchedCall) floorRequest(from calls.Mark) *watchedRequest {
	i := slices.IndexFunc(w.floorRequests, func(r watchedRequest) bool { return r.from == from })
	if i < 0 {
		i, w.floorRequests = len(w.floorRequests), append(w.floorRequests, watchedRequest{from: from})
	}
	return &w.floorRequests[i]
}

func (a *Alerter) emitForFloor(code *ie.Code, c *calls.Call, request *calls.FloorWait, at calls.Mark, format string, args ...any) {
	a.emit(newAlert(code, at, "In %s, %s asked to talk in an emergency, and %s", c.Name(), ssiText(request.User), fmt.Sprintf(format, args...)).withCall(c, request.User), c)
}

func (a *Alerter) reportFloorRefused(w *watchedCall, request *calls.FloorWait) {
	const repeatWindow = time.Second
	if watched := w.floorRequest(request.From); !watched.refusedAt.Seen() || request.Until.Beyond(watched.refusedAt, repeatWindow) {
		watched.refusedAt = request.Until
		a.emitForFloor(emergencyFailed, w.call, request, request.Until, "was refused the floor.")
	}
}

func (a *Alerter) checkFloorRequests(w *watchedCall, p *calls.Progress) {
	w.floorRequests = slices.DeleteFunc(w.floorRequests, func(watched watchedRequest) bool {
		return !slices.ContainsFunc(p.Floor, func(open calls.FloorWait) bool { return open.From == watched.from })
	})
	limit := a.config.Policy.SetupLimit()
	for i := range p.Floor {
		request := &p.Floor[i]
		// A caller who is connected without the floor, and not queued for it, has to ask again.
		waited := calls.Between(request.From, a.now)
		if !request.Emergency || request.Refused || request.Caller && !request.Queued || !waited.Over(limit) {
			continue
		}
		if watched := w.floorRequest(request.From); !watched.reportedSlow {
			watched.reportedSlow = true
			a.emitForFloor(emergencySlow, w.call, request, a.nowAtFrameOf(request.From), "is not seen to get the floor after %s. The limit is %s.%s", secondsText(waited), limit, a.feedGapText(p, request.From))
		}
	}
}

func (a *Alerter) onFloorWaitEnd(request *calls.FloorWait) {
	w := a.byCall[request.Call]
	if w == nil || !request.Emergency || !request.Granted {
		return
	}
	waited, limit := calls.Between(request.From, request.Until), a.config.Policy.SetupLimit()
	switch watched := w.floorRequest(request.From); {
	case watched.reportedSlow || watched.refusedAt.Seen():
		after := ""
		if waited.Known {
			after = " after " + secondsText(waited)
		}
		a.emitForFloor(emergencyRecovered, w.call, request, request.Until, "got the floor%s.", after)
	case waited.Over(limit) && !w.reportedSlow:
		a.emitForFloor(emergencySlow, w.call, request, request.Until, "got the floor after %s. The limit is %s.", secondsText(waited), limit)
	}
}
