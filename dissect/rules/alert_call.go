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

// A watchedCall is a call that may draw an alert, with what has been told of it.
type watchedCall struct {
	call                              *calls.Call
	attempts                          int
	slow, connected, noChannel, ended bool
	// troubled tells that the set-up, or an earlier attempt at it, has drawn an alert.
	troubled bool
	floor    []watchedRequest
}

// A watchedRequest is a request to talk that has drawn an alert.
type watchedRequest struct {
	from, refused calls.Mark
	slow          bool
}

// touched looks at a call that a record belongs to.
func (a *Alerter) touched(c *calls.Call, r *dissect.Record) {
	if final, done := c.Final(); done || final != c {
		return
	}
	w := a.byCall[c]
	if w == nil {
		if !c.Preemptive() && !c.IsEmergency() && !c.Has(calls.FloorRequested) {
			return
		}
		retries := func(earlier *watchedCall) bool { return earlier.troubled && earlier.call.Retry() == c }
		w = &watchedCall{call: c, troubled: c.IsEmergency() && c.Has(calls.AttemptFailed) && (firstRefusal(c).At.Seen() || slices.ContainsFunc(a.watched, retries))}
		a.watched, a.byCall[c] = append(a.watched, w), w
	}
	for _, request := range a.look(w).Floor {
		if request.Emergency && request.Refused && request.Until.Frame == r.Frame && r.Dir != ie.Up {
			a.floorRefused(w, &request)
		}
	}
}

func (a *Alerter) look(w *watchedCall) calls.Progress {
	c := w.call
	p := a.tracker.Progress(c, a.now)
	if c.Preemptive() && c.Attempts > w.attempts {
		w.attempts = c.Attempts
		a.step(callRequested, c, c.Last, "is requested%s.", attemptText(c))
	}
	if c.IsEmergency() {
		a.lookAtWait(w, &p)
	}
	if c.Preemptive() || c.IsEmergency() {
		a.lookAtConnection(w, &p)
		a.lookAtChannel(w)
		a.lookAtEnd(w, &p)
	}
	a.lookAtFloor(w, &p)
	return p
}

// say emits an alert whose sentence begins with the call.
func (a *Alerter) say(code *ie.Code, c *calls.Call, at calls.Mark, format string, args ...any) {
	a.emit(newAlert(code, at, "%s %s", subject(c), fmt.Sprintf(format, args...)).about(c, c.Calling), c)
}

func (a *Alerter) step(code *ie.Code, c *calls.Call, at calls.Mark, format string, args ...any) {
	if a.config.Steps {
		a.say(code, c, at, format, args...)
	}
}

func subject(c *calls.Call) string {
	if c.IsEmergency() {
		return emergencyCall(c)
	}
	text := "A call"
	if c.ID.Known {
		text = capital(c.Name())
	}
	text += fmt.Sprintf(" (priority %d)", c.Priority.Value)
	if c.Calling.Known {
		text += " from " + ssi(c.Calling)
	}
	if c.Called.Known {
		text += " to " + ssi(c.Called)
	}
	return text
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func attemptText(c *calls.Call) string {
	if c.Attempts < 2 {
		return ""
	}
	return fmt.Sprintf(", in attempt %d", c.Attempts)
}

// timedAt is the present moment, in the frame of an earlier PDU.
func (a *Alerter) timedAt(pdu calls.Mark) calls.Mark {
	pdu.Clock = max(pdu.Clock, a.now.Clock)
	return pdu
}

// doubt says why a wait that began at a mark may not be the network's doing.
func (a *Alerter) doubt(p *calls.Progress, since calls.Mark) string {
	switch {
	case p.Unheard > min(time.Second, a.config.Policy.SetupLimit()/2):
		return fmt.Sprintf(" The downlink has not been heard for %.1f s, so the feed may lack the answer.", p.Unheard.Seconds())
	case a.feed.dropped > since.Clock:
		return " The system dropped datagrams in that time, so the feed may lack the answer."
	case p.Interrupted:
		return " The downlink was not heard for part of that time, so the feed may lack the answer."
	}
	return ""
}

func (a *Alerter) lookAtWait(w *watchedCall, p *calls.Progress) {
	c, limit := w.call, a.config.Policy.SetupLimit()
	// A retry counts from the first attempt, and may be refused at once like that one.
	young := p.Waiting && c.Has(calls.AttemptFailed) && !a.settled(c.First)
	if w.slow || !p.Waited.Over(limit) || young || p.End.Seen() {
		return
	}
	w.slow, w.troubled = true, true
	if !p.Waiting {
		a.say(emergencySlow, c, c.Last, "waited %s, and the limit is %s.", seconds(p.Waited), limit)
		return
	}
	why := a.doubt(p, c.First)
	if p.MaybeAnswered && why == "" {
		why = " The answer may be a PDU that could not be read or was lost."
	}
	if c.Has(calls.Queued) {
		why = " It was queued." + why
	}
	a.say(emergencySlow, c, a.timedAt(c.Last), "is not seen to connect after %s, and the limit is %s.%s", seconds(p.Waited), limit, why)
}

func (a *Alerter) lookAtConnection(w *watchedCall, p *calls.Progress) {
	c := w.call
	if w.connected || c.Result() != calls.ResultConnected {
		return
	}
	at := c.FirstEvent(calls.Connected).At
	if !at.Seen() {
		// A group's D-SETUP may go out just before its caller's D-CONNECT.
		if at = c.Last; c.CallerHeard() && !p.End.Seen() && !a.settled(at) {
			return
		}
	}
	w.connected = true
	text := "is seen running"
	if setup := c.Setup(); setup.Known && !c.Has(calls.Alerted) {
		text = fmt.Sprintf("connected after %.2f s", setup.Length.Seconds())
	} else if c.Has(calls.Connected) {
		text = "connected"
	}
	if w.troubled {
		a.say(emergencyRecovered, c, at, "%s%s.", text, attemptText(c))
	} else {
		a.step(callConnected, c, at, "%s%s.", text, attemptText(c))
	}
}

func (a *Alerter) lookAtChannel(w *watchedCall) {
	c := w.call
	switch use := c.TrafficChannel(); {
	case use == calls.ChannelMissing && !w.noChannel:
		w.noChannel = true
		ch := c.MissingChannel()
		a.say(noTrafficChannel, c, a.timedAt(ch.From), "is connected, but ACCESS-ASSIGN shows that it does not have its channel, timeslot %d of carrier %d.", ch.Timeslot, ch.Carrier)
	case use == calls.ChannelSeen && w.noChannel:
		w.noChannel = false
		a.say(emergencyRecovered, c, a.timedAt(c.Last), "has its traffic channel now.")
	}
}

func (a *Alerter) lookAtEnd(w *watchedCall, p *calls.Progress) {
	c, told := w.call, w.ended
	// A release may turn out to have been one user's alone.
	if w.ended = p.End.Seen(); told || !w.ended {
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
		failed, text = failed && (w.slow || p.Cause.Is(calls.CauseTimerExpired)), "was given up by its caller, with "+cause
	case !p.Cause.Known:
		failed, text = false, "was taken over by another call to its group"
	default:
		failed, text = false, "ended with "+cause
	}
	if !failed {
		a.step(callEnded, c, p.End, "%s.", text)
		return
	}
	w.troubled, w.connected = true, false
	alert := newAlert(emergencyFailed, p.End, "%s %s%s.%s", subject(c), text, attemptText(c), reachText(c)).about(c, c.Calling)
	alert.Severity = severity
	a.emit(alert, c)
}

func (w *watchedCall) request(from calls.Mark) *watchedRequest {
	i := slices.IndexFunc(w.floor, func(r watchedRequest) bool { return r.from == from })
	if i < 0 {
		i, w.floor = len(w.floor), append(w.floor, watchedRequest{from: from})
	}
	return &w.floor[i]
}

func (a *Alerter) sayOfFloor(code *ie.Code, c *calls.Call, request *calls.FloorWait, at calls.Mark, format string, args ...any) {
	a.emit(newAlert(code, at, "In %s, %s asked to talk in an emergency, and %s", c.Name(), ssi(request.User), fmt.Sprintf(format, args...)).about(c, request.User), c)
}

func (a *Alerter) floorRefused(w *watchedCall, request *calls.FloorWait) {
	const copies = time.Second
	if told := w.request(request.From); !told.refused.Seen() || request.Until.Beyond(told.refused, copies) {
		told.refused = request.Until
		a.sayOfFloor(emergencyFailed, w.call, request, request.Until, "was refused the floor.")
	}
}

func (a *Alerter) lookAtFloor(w *watchedCall, p *calls.Progress) {
	w.floor = slices.DeleteFunc(w.floor, func(told watchedRequest) bool {
		return !slices.ContainsFunc(p.Floor, func(open calls.FloorWait) bool { return open.From == told.from })
	})
	limit := a.config.Policy.SetupLimit()
	for i := range p.Floor {
		request := &p.Floor[i]
		// A caller who is connected without the floor, and not queued for it, has to ask again.
		waited := calls.Between(request.From, a.now)
		if !request.Emergency || request.Refused || request.Caller && !request.Queued || !waited.Over(limit) {
			continue
		}
		if told := w.request(request.From); !told.slow {
			told.slow = true
			a.sayOfFloor(emergencySlow, w.call, request, a.timedAt(request.From), "is not seen to get the floor after %s. The limit is %s.%s", seconds(waited), limit, a.doubt(p, request.From))
		}
	}
}

func (a *Alerter) floorWaitOver(request *calls.FloorWait) {
	w := a.byCall[request.Call]
	if w == nil || !request.Emergency || !request.Granted {
		return
	}
	waited, limit := calls.Between(request.From, request.Until), a.config.Policy.SetupLimit()
	switch told := w.request(request.From); {
	case told.slow || told.refused.Seen():
		after := ""
		if waited.Known {
			after = " after " + seconds(waited)
		}
		a.sayOfFloor(emergencyRecovered, w.call, request, request.Until, "got the floor%s.", after)
	case waited.Over(limit) && !w.slow:
		a.sayOfFloor(emergencySlow, w.call, request, request.Until, "got the floor after %s. The limit is %s.", seconds(waited), limit)
	}
}
