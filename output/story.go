package output

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"ppcdump/dissect/calls"
)

// stories collects the paragraphs about pre-emptive calls and pre-emptions.
type stories []story

type story struct {
	at   calls.Mark
	text string
}

func (s *stories) call(c *calls.Call) {
	if text := callStory(c); text != "" {
		*s = append(*s, story{c.First, text})
	}
}

func (s *stories) preemption(p *calls.Preemption) { *s = append(*s, story{p.At, preemptionStory(p)}) }

// take returns the paragraphs in the order of the capture, and forgets them.
func (s *stories) take() []string {
	slices.SortStableFunc(*s, func(a, b story) int { return a.at.Order - b.at.Order })
	var texts []string
	for _, story := range *s {
		texts = append(texts, story.text)
	}
	*s = nil
	return texts
}

// prose is a paragraph in the making.
type prose []string

func (p *prose) say(format string, args ...any) {
	*p = append(*p, capital(fmt.Sprintf(format, args...)))
}
func (p prose) String() string { return strings.Join(p, " ") }

func capital(s string) string { return strings.ToUpper(s[:1]) + s[1:] }

// spanText has two decimals under a second, where they tell a fast network from a slow one.
func spanText(s calls.Span) string {
	switch {
	case !s.Known:
		return "-"
	case s.Length < 995*time.Millisecond:
		return fmt.Sprintf("%.2f s", s.Length.Seconds())
	}
	return fmt.Sprintf("%.1f s", s.Length.Seconds())
}

func after(s calls.Span) string {
	if !s.Known {
		return ""
	}
	return " after " + spanText(s)
}

func userText(ssi calls.Fact) string {
	if !ssi.Known {
		return "a user"
	}
	return "user " + factText(ssi)
}

func probably(likely bool) string {
	if likely {
		return "probably "
	}
	return ""
}

// callStory tells whether a pre-emptive call got through, how fast, and at whose cost. Of any other call
// it tells only the pre-emptive requests to talk. An attempt that was retried is told with the retry.
func callStory(c *calls.Call) string {
	var p prose
	retry := c.FirstEvent(calls.Retried)
	paid := c.Has(calls.PreemptedOther, calls.ClearedOther, calls.PausedOther, calls.TookUser)
	if (c.Preemptive() || c.HasHistory()) && !c.MidCall && (!retry.At.Seen() || retry.Likely) || paid {
		p.say("%s %s.", callTitle(c), outcomeText(c))
		tellFailure(&p, c)
		tellCaller(&p, c)
		tellPosition(&p, c)
		tellAttempts(&p, c)
		tellWait(&p, c)
		tellCost(&p, c)
	}
	tellFloor(&p, c)
	return p.String()
}

func callTitle(c *calls.Call) string {
	var parties []string
	if c.Calling.Known {
		parties = append(parties, "from "+factText(c.Calling))
	}
	if c.Called.Known && c.Group.Is(1) {
		parties = append(parties, "to group "+factText(c.Called))
	} else if c.Called.Known {
		parties = append(parties, "to "+factText(c.Called))
	}
	name := "A call"
	if c.ID.Known {
		name = "Call " + factText(c.ID)
	}
	switch {
	case c.Requested.Known && c.Requested != c.Priority:
		name += fmt.Sprintf(" (requested at priority %d, and given %d)", c.Requested.Value, c.Priority.Value)
	case c.Priority.Is(calls.Emergency):
		name += " (priority 15, emergency)"
	case c.Priority.Known:
		name += " (priority " + factText(c.Priority) + ")"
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
		return fmt.Sprintf("was %s%s, with %s%s", by, after(sinceAsked), calls.CauseText(c.Cause), notificationText(c))
	case calls.ResultAbandoned:
		return "was given up by its caller" + after(sinceAsked)
	case calls.ResultUnanswered:
		return "had no answer, though the downlink went on for 60 s"
	}
	if c.End.Seen() {
		return "ended with " + calls.CauseText(c.Cause) + ", and the capture does not show whether it had connected"
	}
	if waited := c.Waited(); waited.Open && waited.Over(time.Second) {
		return "is not seen to connect or to fail, though the downlink went on for " + spanText(waited.Span)
	}
	return "is not seen to connect or to fail"
}

// tellFailure says how far a call got that did not get through.
func tellFailure(p *prose, c *calls.Call) {
	if c.TrafficChannel() == calls.ChannelMissing {
		p.say("It was given timeslot %d, but the cell did not keep that timeslot for it, so the call did not get through.", c.MissingChannel().Timeslot)
	}
	if text := c.ReachText(); text != "" && c.End.Seen() && (c.Result() == calls.ResultRefused || c.Result() == calls.ResultAbandoned) {
		p.say("%s", text)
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
		return "came into the group's running call" + after(setup)
	case c.Has(calls.Alerted) && setup.Known:
		return "rang" + after(setup) + ", and connected" + after(calls.Between(c.Began(), c.FirstEvent(calls.Connected).At))
	case setup.Known:
		return "connected" + after(setup)
	}
	return "connected" + speedUnknown
}

const speedUnknown = "; the capture does not show how fast"

func rejectCauseText(cause calls.Fact) string {
	return fmt.Sprintf("cause %d (%s)", cause.Value, calls.RejectCauseName(cause.Value))
}

// tellCaller says how the caller stood with the network.
func tellCaller(p *prose, c *calls.Call) {
	for _, e := range c.Events {
		var what string
		switch e.Kind {
		case calls.RegistrationRejected:
			what = "the caller's registration was rejected with " + rejectCauseText(e.Value)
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
		p.say("%s in frame %d, %s.", what, e.At.Frame, relativeText(c, e.At))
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

// tellPosition says where the caller last was, and how long ago.
func tellPosition(p *prose, c *calls.Call) {
	at := c.CallerPosition()
	if at == nil {
		return
	}
	where := at.Position.String()
	if at.Accuracy != "" {
		where += ", with an error of " + at.Accuracy
	}
	p.say("The caller's last position is %s. It was reported in frame %d, %s.", where, at.At.Frame, relativeText(c, calls.Mark(at.At)))
	switch {
	case at.Age != "":
		p.say("The fix was then %s old.", at.Age)
	case at.Time != "":
		p.say("The fix is from %s.", at.Time)
	default:
		p.say("The report does not say how old the fix was.")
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
	return spanText(span) + " " + text
}

func tellAttempts(p *prose, c *calls.Call) {
	failed := c.FirstEvent(calls.AttemptFailed)
	switch {
	case failed.At.Seen():
		p.say("It took %s, and the first to fail ended with %s.", plural(c.Attempts, "attempt"), calls.CauseText(failed.Value))
	case c.Attempts > 1:
		p.say("The caller asked %d times.", c.Attempts)
	}
}

// tellWait says why the caller waited.
func tellWait(p *prose, c *calls.Call) {
	if queued := c.QueuedFor(); queued.Known {
		p.say("It was queued for %s.", spanText(queued))
	} else if c.Has(calls.Queued) {
		p.say("It was queued in frame %d.", c.FirstEvent(calls.Queued).At.Frame)
	}
	if warned := c.FirstEvent(calls.WarnedOther); warned.At.Seen() {
		i := slices.IndexFunc(c.Events, func(e calls.Event) bool {
			return (e.Kind == calls.PreemptedOther || e.Kind == calls.ClearedOther) && e.Other == warned.Other
		})
		if i >= 0 && calls.Between(warned.At, c.Events[i].At).Known {
			p.say("It %swaited %s while call %s was warned.", probably(warned.Likely), spanText(calls.Between(warned.At, c.Events[i].At)), factText(warned.Other))
		}
	}
	if c.Has(calls.CallWaiting) {
		p.say("It was left as a waiting call.")
	}
	for _, e := range c.Events {
		if e.Kind == calls.Forwarded && e.SSI.Known {
			p.say("It reached %s by call forwarding.", factText(e.SSI))
		}
	}
	if len(c.Holdouts) > 0 {
		h := c.Holdouts[0]
		p.say("Call %s (priority %s) %s.", factText(h.ID), factText(h.Priority), map[calls.Standing]string{
			calls.RanOn: "kept its channel meanwhile", calls.ServedFirst: "was requested later, and served first", calls.HeldCalledUser: "kept the called user"}[h.Standing])
	}
	if floor, setup := c.Floor(), c.Setup(); floor.Known && (!setup.Known || floor.Length > setup.Length+time.Second) && !c.Has(calls.Alerted) {
		p.say("The caller got the floor%s.", after(floor))
	} else if c.Has(calls.Connected) && !c.Has(calls.FloorGranted) {
		p.say("The caller is not seen to get the floor.")
	}
}

// tellCost says who was thrown off, interrupted or paused.
func tellCost(p *prose, c *calls.Call) {
	before := len(*p)
	for _, e := range c.Events {
		other := "call " + factText(e.Other)
		if e.Value.Known {
			other += " (priority " + factText(e.Value) + ")"
		}
		if e.SSI.Known && e.Kind != calls.TookUser {
			other += " of " + userText(e.SSI)
		}
		switch likely := probably(e.Likely); {
		case e.Kind == calls.PreemptedOther:
			p.say("It %spre-empted %s.", likely, other)
		case e.Kind == calls.ClearedOther:
			p.say("It %stook the place of %s, which ended after its warning.", likely, other)
		case e.Kind == calls.PausedOther:
			p.say("It %shad %s paused.", likely, other)
		case e.Kind == calls.TookUser:
			p.say("It %stook %s out of %s.", likely, userText(e.SSI), other)
		case e.Kind == calls.TalkerInterrupted && e.Other.Known && e.Other == c.Calling && c.Has(calls.Joined):
			p.say("%s was interrupted.", userText(e.SSI))
		}
		if e.Timeslot != 0 {
			p.say("It took timeslot %d from call %s.", e.Timeslot, factText(e.Other))
		}
	}
	if len(*p) == before && c.Result() == calls.ResultConnected {
		p.say("No other call is seen to make way.")
	}
}

// tellFloor tells the first few pre-emptive requests to talk.
func tellFloor(p *prose, c *calls.Call) {
	const most = 3
	told, unserved := 0, calls.Fact{Known: true} // a user whose repeated requests are told once
	for i := 0; i < len(c.Events); i++ {
		request := c.Events[i]
		if request.Kind != calls.FloorRequested || request.SSI == unserved {
			continue
		}
		unserved = request.SSI
		if told++; told > most {
			p.say("More such requests followed.")
			return
		}
		result, interrupted := "is not seen to get the floor", ""
		for j, e := range c.Events[i:] {
			if e.Kind == calls.TalkerInterrupted && e.SSI.Known && (!e.Other.Known || e.Other == request.SSI) {
				interrupted = " " + capital(userText(e.SSI)) + " was interrupted."
			}
			if e.SSI == request.SSI && e.Kind == calls.FloorRefused {
				result = "was refused"
			}
			if e.SSI == request.SSI && (e.Kind == calls.FloorGranted || e.Kind == calls.FloorWithdrawn) {
				result = map[calls.Kind]string{calls.FloorGranted: "got the floor", calls.FloorWithdrawn: "gave up"}[e.Kind] + after(calls.Between(request.At, e.At))
				i, unserved = i+j, calls.Fact{Known: true}
				break
			}
		}
		p.say("In %s, %s made %s request to talk in frame %d, and %s.%s", c.Name(), userText(request.SSI),
			map[bool]string{true: "an emergency", false: "a pre-emptive"}[request.Value.Is(calls.EmergencyDemand)], request.At.Frame, result, interrupted)
	}
}
