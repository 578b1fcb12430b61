package story

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/words"
)

// OfCall returns a call's story: whether a pre-emptive call got through, how fast, and which calls it displaced. For an
// ordinary call it describes only the pre-emptive requests to talk, and returns "" if there were none. An attempt that
// was retried is described in the story of the retry.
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
	sinceRequest := calls.Between(c.FirstEvent(calls.Requested).At, c.End)
	switch c.Result() {
	case calls.ResultConnected:
		if !c.GotThrough() {
			return strings.TrimSuffix(connectedText(c), setupTimeUnknown) + ", but had no traffic channel"
		}
		return connectedText(c)
	case calls.ResultRefused:
		how := "refused by the SwMI"
		if c.Has(calls.Ringing, calls.Alerted) {
			how = "ended by the SwMI"
		}
		if c.RejectedByUser() {
			how = "rejected by the called user"
		}
		return fmt.Sprintf("was %s%s, with %s%s", how, words.AfterSuffix(sinceRequest), calls.CauseText(c.Cause), notificationText(c))
	case calls.ResultAbandoned:
		return "was given up by its caller" + words.AfterSuffix(sinceRequest)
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

// addFailure says how far a failed call got.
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
		return "came into the group's running call" + words.AfterSuffix(setup)
	case c.Has(calls.Alerted) && setup.Known:
		return "rang" + words.AfterSuffix(setup) + ", and connected" + words.AfterSuffix(calls.Between(c.Began(), c.FirstEvent(calls.Connected).At))
	case setup.Known:
		return "connected" + words.AfterSuffix(setup)
	}
	return "connected" + setupTimeUnknown
}

const setupTimeUnknown = "; the capture does not show how fast"

func addAttempts(p *paragraph, c *calls.Call) {
	failed := c.FirstEvent(calls.AttemptFailed)
	switch {
	case failed.At.Seen():
		p.add("It took %s, and the first failure had %s.", words.Plural(c.Attempts, "attempt"), calls.CauseText(failed.Value))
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
			p.add("It %swaited %s while call %s was warned.", probablyPrefix(warned.Likely), words.Span(calls.Between(warned.At, c.Events[i].At)), words.Fact(warned.Other))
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
			calls.RanOn: "kept its channel meanwhile", calls.ServedFirst: "was requested later, and served first", calls.HeldCalledUser: "went on with the called user in it"}[h.Standing])
	}
	if floor, setup := c.Floor(), c.Setup(); floor.Known && (!setup.Known || floor.Length > setup.Length+time.Second) && !c.Has(calls.Alerted) {
		p.add("The caller got the floor%s.", words.AfterSuffix(floor))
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
		switch likely := probablyPrefix(e.Likely); {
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
		p.add("%s is not seen to pre-empt any call.", c.Name())
	}
}

// addFloorRequests describes the first few pre-emptive requests to talk.
func addFloorRequests(p *paragraph, c *calls.Call) {
	const maxDescribed = 3
	described, lastRequester := 0, calls.Fact{Known: true} // consecutive requests from one user are described once
	for i := 0; i < len(c.Events); i++ {
		request := c.Events[i]
		if request.Kind != calls.FloorRequested || request.SSI == lastRequester {
			continue
		}
		lastRequester = request.SSI
		described++
		if described > maxDescribed {
			p.add("More such requests followed.")
			return
		}
		result, interrupted := "is not seen to get the floor", ""
		for j, e := range c.Events[i:] {
			if e.Kind == calls.TalkerInterrupted && e.SSI.Known && (!e.Other.Known || e.Other == request.SSI) {
				interrupted = " " + words.Capitalize(userText(e.SSI)) + " was interrupted."
			}
			if e.SSI == request.SSI && e.Kind == calls.FloorRefused {
				result = "was refused"
			}
			if e.SSI == request.SSI && (e.Kind == calls.FloorGranted || e.Kind == calls.FloorWithdrawn) {
				result = map[calls.Kind]string{calls.FloorGranted: "got the floor", calls.FloorWithdrawn: "gave up"}[e.Kind] + words.AfterSuffix(calls.Between(request.At, e.At))
				i, lastRequester = i+j, calls.Fact{Known: true}
				break
			}
		}
		kind := "a pre-emptive"
		if request.Value.Is(calls.EmergencyDemand) {
			kind = "an emergency"
		}
		p.add("In %s, %s made %s request to talk in frame %d, and %s.%s", c.Name(), userText(request.SSI), kind, request.At.Frame, result, interrupted)
	}
}
