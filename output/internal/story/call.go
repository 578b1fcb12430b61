package story

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/words"
)

// A paragraph is a list of sentences.
type paragraph []string

func (p *paragraph) add(format string, args ...any) {
	*p = append(*p, words.Capital(fmt.Sprintf(format, args...)))
}
func (p paragraph) String() string { return strings.Join(p, " ") }

func userText(ssi calls.Fact) string {
	if !ssi.Known {
		return "a user"
	}
	return "user " + words.Fact(ssi)
}

func probably(likely bool) string {
	if likely {
		return "probably "
	}
	return ""
}

// OfCall says whether a pre-emptive call got through, how fast, and which calls it displaced. For any other call
// it has only the pre-emptive requests to talk, and may be "". An attempt that was retried is part of the retry's story.
func OfCall(c *calls.Call) string {
	var p paragraph
	retry := c.FirstEvent(calls.Retried)
	displacedOther := c.Has(calls.PreemptedOther, calls.ClearedOther, calls.PausedOther, calls.TookUser)
	if (c.Preemptive() || c.HasHistory()) && !c.MidCall && (!retry.At.Seen() || retry.Likely) || displacedOther {
		p.add("%s %s.", callTitle(c), outcomeText(c))
		addFailure(&p, c)
		addCallerEvents(&p, c)
		addPosition(&p, c)
		addAttempts(&p, c)
		addWait(&p, c)
		addDisplaced(&p, c)
	}
	addFloorRequests(&p, c)
	return p.String()
}

func callTitle(c *calls.Call) string {
	var parties []string
	if c.Calling.Known {
		parties = append(parties, "from "+words.Fact(c.Calling))
	}
	if c.Called.Known && c.Group.Is(1) {
		parties = append(parties, "to group "+words.Fact(c.Called))
	} else if c.Called.Known {
		parties = append(parties, "to "+words.Fact(c.Called))
	}
	name := "A call"
	if c.ID.Known {
		name = "Call " + words.Fact(c.ID)
	}
	switch {
	case c.Requested.Known && c.Requested != c.Priority:
		name += fmt.Sprintf(" (requested at priority %d, and given %d)", c.Requested.Value, c.Priority.Value)
	case c.Priority.Is(calls.Emergency):
		name += " (priority 15, emergency)"
	case c.Priority.Known:
		name += " (priority " + words.Fact(c.Priority) + ")"
	}
	return strings.Join(append([]string{name}, parties...), " ")
}

func outcomeText(c *calls.Call) string {
	sinceAsked := calls.Between(c.FirstEvent(calls.Requested).At, c.End)
	switch c.Result() {
	case calls.ResultConnected:
		if !c.GotThrough() {
			return strings.TrimSuffix(connectedText(c), speedUnknown) + ", but had no traffic channel"
		}
		return connectedText(c)
	case calls.ResultRefused:
		by := "refused by the SwMI"
		if c.Has(calls.Ringing, calls.Alerted) {
			by = "ended by the SwMI"
		}
		if c.RejectedByUser() {
			by = "rejected by the called user"
		}
		return fmt.Sprintf("was %s%s, with %s%s", by, words.After(sinceAsked), calls.CauseText(c.Cause), notificationText(c))
	case calls.ResultAbandoned:
		return "was given up by its caller" + words.After(sinceAsked)
	case calls.ResultUnanswered:
		return "had no answer, though the downlink went on for 60 s"
	}
	if c.End.Seen() {
		return "ended with " + calls.CauseText(c.Cause) + ", and the capture does not show whether it had connected"
	}
	if waited := c.Waited(); waited.Open && waited.Over(time.Second) {
		return "is not seen to connect or to fail, though the downlink went on for " + words.Span(waited.Span)
	}
	return "is not seen to connect or to fail"
}

// addFailure says how far a call got that did not get through.
func addFailure(p *paragraph, c *calls.Call) {
	if c.TrafficChannel() == calls.ChannelMissing {
		p.add("It was given timeslot %d, but the cell did not keep that timeslot for it, so the call did not get through.", c.MissingChannel().Timeslot)
	}
	if text := c.ReachText(); text != "" && c.End.Seen() && (c.Result() == calls.ResultRefused || c.Result() == calls.ResultAbandoned) {
		p.add("%s", text)
	}
}

func notificationText(c *calls.Call) string {
	for _, e := range slices.Backward(c.Events) {
		if e.Kind == calls.Released && e.Other.Known {
			return fmt.Sprintf(" and the notification %q", calls.NotificationName(e.Other.Value))
		}
	}
	return ""
}

func connectedText(c *calls.Call) string {
	setup := c.Setup()
	switch {
	case c.MidCall:
		return "was restored on this cell"
	case c.Has(calls.Joined):
		return "came into the group's running call" + words.After(setup)
	case c.Has(calls.Alerted) && setup.Known:
		return "rang" + words.After(setup) + ", and connected" + words.After(calls.Between(c.Began(), c.FirstEvent(calls.Connected).At))
	case setup.Known:
		return "connected" + words.After(setup)
	}
	return "connected" + speedUnknown
}

const speedUnknown = "; the capture does not show how fast"

// addCallerEvents says what happened to the caller's registration and groups, and whether it sent an alarm.
func addCallerEvents(p *paragraph, c *calls.Call) {
	for _, e := range c.Events {
		var what string
		switch e.Kind {
		case calls.RegistrationRejected:
			what = "the caller's registration was rejected with " + words.RejectCause(e.Value)
		case calls.Detached:
			what = "the caller detached from the network"
		case calls.Disabled:
			what = disablingText(e.Value)
		case calls.GroupRefused:
			what = "the caller was refused that group"
		case calls.GroupUnconfirmed:
			what = "the caller's attachment to that group was left unconfirmed"
		case calls.GroupDetached:
			what = "the caller ceased to be attached to that group"
		case calls.Alarm:
			what = "the caller sent an emergency alarm"
		default:
			continue
		}
		p.add("%s in frame %d, %s.", what, e.At.Frame, relativeText(c, e.At))
	}
}

func disablingText(disablingType calls.Fact) string {
	switch {
	case !disablingType.Known:
		return "the caller registered as a temporarily disabled radio"
	case disablingType.Is(1):
		return "the SwMI disabled the caller permanently"
	}
	return "the SwMI disabled the caller temporarily"
}

// addPosition says where the caller last was, and how long ago.
func addPosition(p *paragraph, c *calls.Call) {
	at := c.CallerPosition()
	if at == nil {
		return
	}
	where := at.Position.String()
	if at.Accuracy != "" {
		where += ", with an error of " + at.Accuracy
	}
	p.add("The caller's last position is %s. It was reported in frame %d, %s.", where, at.At.Frame, relativeText(c, calls.Mark(at.At)))
	switch {
	case at.Age != "":
		p.add("The fix was then %s old.", at.Age)
	case at.Time != "":
		p.add("The fix is from %s.", at.Time)
	default:
		p.add("The report does not say how old the fix was.")
	}
}

// relativeText says how long before or after the start of a call something happened.
func relativeText(c *calls.Call, at calls.Mark) string {
	start := c.First
	if c.Has(calls.Requested) {
		start = c.FirstEvent(calls.Requested).At
	}
	span, text := calls.Between(at, start), "before"
	switch before := at.Order < start.Order; {
	case before && c.Attempts > 1:
		text = "before the first attempt"
	case before:
	case c.Attempts > 1:
		span, text = calls.Between(start, at), "after the first attempt"
	default:
		span, text = calls.Between(start, at), "after the call began"
	}
	if !span.Known {
		return text
	}
	return words.Span(span) + " " + text
}

func addAttempts(p *paragraph, c *calls.Call) {
	failed := c.FirstEvent(calls.AttemptFailed)
	switch {
	case failed.At.Seen():
		p.add("It took %s, and the first to fail ended with %s.", words.Plural(c.Attempts, "attempt"), calls.CauseText(failed.Value))
	case c.Attempts > 1:
		p.add("The caller asked %d times.", c.Attempts)
	}
}

// addWait says why the caller waited.
func addWait(p *paragraph, c *calls.Call) {
	if queued := c.QueuedFor(); queued.Known {
		p.add("It was queued for %s.", words.Span(queued))
	} else if c.Has(calls.Queued) {
		p.add("It was queued in frame %d.", c.FirstEvent(calls.Queued).At.Frame)
	}
	if warned := c.FirstEvent(calls.WarnedOther); warned.At.Seen() {
		i := slices.IndexFunc(c.Events, func(e calls.Event) bool {
			return (e.Kind == calls.PreemptedOther || e.Kind == calls.ClearedOther) && e.Other == warned.Other
		})
		if i >= 0 && calls.Between(warned.At, c.Events[i].At).Known {
			p.add("It %swaited %s while call %s was warned.", probably(warned.Likely), words.Span(calls.Between(warned.At, c.Events[i].At)), words.Fact(warned.Other))
		}
	}
	if c.Has(calls.CallWaiting) {
		p.add("It was left as a waiting call.")
	}
	for _, e := range c.Events {
		if e.Kind == calls.Forwarded && e.SSI.Known {
			p.add("It reached %s by call forwarding.", words.Fact(e.SSI))
		}
	}
	if len(c.Holdouts) > 0 {
		h := c.Holdouts[0]
		p.add("Call %s (priority %s) %s.", words.Fact(h.ID), words.Fact(h.Priority), map[calls.Standing]string{
			calls.RanOn: "kept its channel meanwhile", calls.ServedFirst: "was requested later, and served first", calls.HeldCalledUser: "kept the called user"}[h.Standing])
	}
	if floor, setup := c.Floor(), c.Setup(); floor.Known && (!setup.Known || floor.Length > setup.Length+time.Second) && !c.Has(calls.Alerted) {
		p.add("The caller got the floor%s.", words.After(floor))
	} else if c.Has(calls.Connected) && !c.Has(calls.FloorGranted) {
		p.add("The caller is not seen to get the floor.")
	}
}

// addDisplaced says who was pre-empted, interrupted or paused.
func addDisplaced(p *paragraph, c *calls.Call) {
	before := len(*p)
	for _, e := range c.Events {
		other := "call " + words.Fact(e.Other)
		if e.Value.Known {
			other += " (priority " + words.Fact(e.Value) + ")"
		}
		if e.SSI.Known && e.Kind != calls.TookUser {
			other += " of " + userText(e.SSI)
		}
		switch likely := probably(e.Likely); {
		case e.Kind == calls.PreemptedOther:
			p.add("It %spre-empted %s.", likely, other)
		case e.Kind == calls.ClearedOther:
			p.add("It %stook the place of %s, which ended after its warning.", likely, other)
		case e.Kind == calls.PausedOther:
			p.add("It %shad %s paused.", likely, other)
		case e.Kind == calls.TookUser:
			p.add("It %stook %s out of %s.", likely, userText(e.SSI), other)
		case e.Kind == calls.TalkerInterrupted && e.Other.Known && e.Other == c.Calling && c.Has(calls.Joined):
			p.add("%s was interrupted.", userText(e.SSI))
		}
		if e.Timeslot != 0 {
			p.add("It took timeslot %d from call %s.", e.Timeslot, words.Fact(e.Other))
		}
	}
	if len(*p) == before && c.Result() == calls.ResultConnected {
		p.add("No other call is seen to make way.")
	}
}

// addFloorRequests describes the first few pre-emptive requests to talk.
func addFloorRequests(p *paragraph, c *calls.Call) {
	const most = 3
	described, unserved := 0, calls.Fact{Known: true} // a user whose repeated requests are described once
	for i := 0; i < len(c.Events); i++ {
		request := c.Events[i]
		if request.Kind != calls.FloorRequested || request.SSI == unserved {
			continue
		}
		unserved = request.SSI
		if described++; described > most {
			p.add("More such requests followed.")
			return
		}
		result, interrupted := "is not seen to get the floor", ""
		for j, e := range c.Events[i:] {
			if e.Kind == calls.TalkerInterrupted && e.SSI.Known && (!e.Other.Known || e.Other == request.SSI) {
				interrupted = " " + words.Capital(userText(e.SSI)) + " was interrupted."
			}
			if e.SSI == request.SSI && e.Kind == calls.FloorRefused {
				result = "was refused"
			}
			if e.SSI == request.SSI && (e.Kind == calls.FloorGranted || e.Kind == calls.FloorWithdrawn) {
				result = map[calls.Kind]string{calls.FloorGranted: "got the floor", calls.FloorWithdrawn: "gave up"}[e.Kind] + words.After(calls.Between(request.At, e.At))
				i, unserved = i+j, calls.Fact{Known: true}
				break
			}
		}
		p.add("In %s, %s made %s request to talk in frame %d, and %s.%s", c.Name(), userText(request.SSI),
			map[bool]string{true: "an emergency", false: "a pre-emptive"}[request.Value.Is(calls.EmergencyDemand)], request.At.Frame, result, interrupted)
	}
}
