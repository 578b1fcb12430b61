package calls

import (
	"fmt"
	"strings"

	"ppcdump/dissect/internal/cmce"
)

// This file puts a call into words, for the messages of findings and for Go programs.
// The stories that ppcdump prints are made in output.

// Name returns "call 4", or a description of a call that got no identifier.
func (c *Call) Name() string {
	switch {
	case c.ID.Known:
		return fmt.Sprintf("call %d", c.ID.Value)
	case c.Calling.Known:
		return fmt.Sprintf("the call requested by %d", c.Calling.Value)
	}
	return fmt.Sprintf("the call requested in frame %d", c.First.Frame)
}

// Ranked returns Name with the priority, where that is known.
func (c *Call) Ranked() string {
	switch {
	case !c.Priority.Known:
		return c.Name()
	case c.Priority.Value == Emergency:
		return c.Name() + " (priority 15, emergency)"
	}
	return fmt.Sprintf("%s (priority %d)", c.Name(), c.Priority.Value)
}

// CauseName returns the meaning of the call's disconnect cause.
func (c *Call) CauseName() string { return CauseName(c.Cause.Value) }

// CauseName returns the meaning of a disconnect cause.
func CauseName(cause uint32) string { return string(cmce.DisconnectCause.AppendMeaning(nil, cause)) }

// NotificationName returns the meaning of a notification indicator.
func NotificationName(value uint32) string {
	return string(cmce.Notification.AppendMeaning(nil, value))
}

// Sentence tells what happened, and to whom.
func (p *Preemption) Sentence() string {
	victim := p.Victim.Ranked()
	victim = strings.ToUpper(victim[:1]) + victim[1:]
	by := ""
	if c := p.Preemptor; c != nil {
		by = fmt.Sprintf("%s, first seen in frame %d", c.Ranked(), c.First.Frame)
		if c.Has(Requested) {
			by = fmt.Sprintf("%s, requested in frame %d", c.Ranked(), c.RequestFrame())
		}
	}
	probably := map[Attribution]string{Likely: ", probably"}[p.Attribution]
	text := fmt.Sprintf("%s was pre-empted in frame %d", victim, p.At.Frame)
	switch p.Outcome {
	case SetupRefused:
		return fmt.Sprintf("%s was refused with cause 9 in frame %d, before it was set up. No running call was pre-empted.", victim, p.At.Frame)
	case MemberRemoved:
		text = fmt.Sprintf("%s goes on, but user %d was taken out of it in frame %d", victim, p.Party.Value, p.At.Frame)
		if by != "" {
			text += probably + " for " + by
		}
		return text + "."
	case Attributed:
		text += probably + " by " + by + ". " + p.whatWasTaken()
	case Unseen:
		text += ", but the capture shows no pre-emptive call that accounts for it."
	case SeveralVictims:
		text += ". Another call was pre-empted too, so the capture does not show which made way for " + p.Candidates[0].Ranked() + "."
	default:
		text += ". Several calls that may be pre-emptive were being set up, and the capture does not show which took its place."
	}
	if w := p.Victim.Warning; w.Seen() {
		return fmt.Sprintf("%s It was warned in frame %d.", text, w.Frame)
	}
	return text + " No warning was seen."
}

func (p *Preemption) whatWasTaken() string {
	switch {
	case p.Followed:
		return "A user left for that group call."
	case !p.Party.Known:
		return "Resources were pre-empted."
	case p.Preemptor.Called != p.Party:
		return fmt.Sprintf("The caller, %d, left the old call to make the new one.", p.Party.Value)
	}
	return fmt.Sprintf("The called user, %d, was pre-empted.", p.Party.Value)
}

// reportChange calls Events.Changed if the call was set up at another priority than was requested.
func (t *Tracker) reportChange(c *Call) {
	if e, changed := c.ChangedAtSetup(); changed && t.events.Changed != nil {
		t.events.Changed(c, e.Value.Value, e.At)
	}
}

// CauseText returns "cause 5 (...)" for what ended a call. Only a refusal by CMCE FUNCTION NOT SUPPORTED has no cause.
func CauseText(cause Fact) string {
	if !cause.Known {
		return "CMCE FUNCTION NOT SUPPORTED"
	}
	return fmt.Sprintf("cause %d (%s)", cause.Value, CauseName(cause.Value))
}

// ReachText says whether an individual call that was not set up had reached the called user. It is empty where there is nothing to tell.
func (c *Call) ReachText() string {
	switch {
	case !c.Group.Is(0) || c.Has(Accepted, CallWaiting) || c.RejectedByUser() || !c.CallerHeard():
	case c.Has(Ringing, Alerted):
		return "It rang, and nobody answered."
	case c.Has(Offered) && c.End.Beyond(c.FirstEvent(Offered).At, lookAhead):
		return "The called user was never reached: their radio was paged, and is not seen to alert."
	}
	return ""
}
