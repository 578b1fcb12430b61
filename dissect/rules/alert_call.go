package rules

import (
	"fmt"
	"slices"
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

// nowAtFrameOf returns a position with the frame of the given PDU and the present time.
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
