package story

import (
	"ppcdump/dissect/calls"
	"ppcdump/output/internal/words"
)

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
		p.add("%s in frame %d, %s.", what, e.At.Frame, timeRelativeToCall(c, e.At))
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

// addPosition gives the caller's last reported position, and its age.
func addPosition(p *paragraph, c *calls.Call) {
	position := c.CallerPosition()
	if position == nil {
		return
	}
	where := position.Position.String()
	if position.Accuracy != "" {
		where += ", with an error of " + position.Accuracy
	}
	p.add("The caller's last position is %s. It was reported in frame %d, %s.", where, position.At.Frame, timeRelativeToCall(c, calls.Mark(position.At)))
	switch {
	case position.Age != "":
		p.add("The fix was then %s old.", position.Age)
	case position.Time != "":
		p.add("The fix is from %s.", position.Time)
	default:
		p.add("The report does not say how old the fix was.")
	}
}

// timeRelativeToCall says how long before or after the start of a call something happened.
func timeRelativeToCall(c *calls.Call, at calls.Mark) string {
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
