package rules

import (
	"fmt"
	"slices"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

var emergencyFailed = newCode("emergency-failed", ie.Warning, "10-16 4.2.3.2",
	"An emergency call is refused by the SwMI, gets no answer, or is given up after the set-up limit; or an emergency request to talk is refused. "+
		"A note if a retry connects within 60 s or gets the floor within the limit, "+
		"the called user rejects it, the caller gives up within the limit, the capture shows no outcome, or a restoration is refused.")

func judgeFailed(c *calls.Call, policy *calls.Policy) *Finding {
	// An attempt that was retried is judged as part of the retry, which has the events of all attempts.
	retry := c.FirstEvent(calls.Retried)
	if !c.IsEmergency() || retry.At.Seen() && !retry.Likely {
		return nil
	}
	failure := func(at calls.Mark, format string, args ...any) *Finding {
		frames := framesOf(c, calls.Requested, calls.AttemptFailed, calls.Queued)
		return findingf(emergencyFailed, at.Frame, frames, "%s %s", emergencySubject(c), fmt.Sprintf(format, args...))
	}
	refusal := firstRefusal(c)
	switch result := c.Result(); {
	case result == calls.ResultConnected:
		return judgeConnectedAfterFailure(c, refusal, failure)
	case result == calls.ResultUnanswered:
		return failure(c.Last, "had no answer to %s, though the downlink went on for 60 s. The SwMI should set it up, or give a cause.", attemptCountText(c))
	case c.RejectedByUser():
		return failure(c.End, "was rejected by the called user, with %s.", calls.CauseText(c.Cause)).noteIf(true, "")
	case result == calls.ResultRefused:
		return failure(c.End, "was refused with %s.%s %s", calls.CauseText(c.Cause), reachText(c), refusalText(c)).
			noteIf(retry.Likely, "A later call like it connected.").
			noteIf(!callerSawRelease(c), "The capture does not show what the caller was told.")
	case refusal.At.Seen():
		return failure(refusal.At, "was refused with %s, and is not seen to connect in %s.", calls.CauseText(refusal.Value), attemptCountText(c))
	case result == calls.ResultAbandoned:
		return judgeAbandoned(c, policy, failure).noteIf(retry.Likely, "A later call like it connected.")
	case c.CallerHeard():
		return failure(c.Last, "is not seen to connect or to fail: the capture ends first, or lacks the answer.").noteIf(true, "")
	}
	return nil
}

// A findingFunc makes a finding about one call, at the given position.
type findingFunc func(at calls.Mark, format string, args ...any) *Finding

// firstRefusal returns the first earlier attempt that the SwMI refused.
func firstRefusal(c *calls.Call) calls.Event {
	if i := slices.IndexFunc(c.Events, func(e calls.Event) bool { return e.Kind == calls.AttemptFailed && !e.SSI.Known }); i >= 0 {
		return c.Events[i]
	}
	return calls.Event{}
}

func judgeConnectedAfterFailure(c *calls.Call, refusal calls.Event, failure findingFunc) *Finding {
	failed := c.FirstEvent(calls.AttemptFailed)
	if refusal.At.Seen() {
		failed = refusal
	}
	if !failed.At.Seen() {
		return nil
	}
	late := refusal.At.Seen() && calls.Between(refusal.At, c.Waited().Until).Over(calls.SetupTimeOut)
	return failure(failed.At, "first failed with %s, and connected after %s.", calls.CauseText(failed.Value), attemptCountText(c)).noteIf(!late, "")
}

func judgeAbandoned(c *calls.Call, policy *calls.Policy, failure findingFunc) *Finding {
	waited := calls.Between(c.Began(), c.End)
	if !waited.Known {
		return failure(c.End, "was given up by its caller, with %s.", calls.CauseText(c.Cause)).noteIf(!c.Cause.Is(calls.CauseTimerExpired), "")
	}
	return failure(c.End, "was given up by its caller after %s, with %s.%s", secondsText(waited), calls.CauseText(c.Cause), reachText(c)).
		noteIf(!waited.Over(policy.SetupLimit()) && !c.Cause.Is(calls.CauseTimerExpired), "").
		noteIf(!c.Has(calls.HangUp, calls.Queued), "It may have connected in a PDU that the capture lacks.")
}

// isUndecided reports whether the capture ends, or lacks the answer, while an emergency call is still within the limit.
func isUndecided(c *calls.Call, policy *calls.Policy) bool {
	return c.IsEmergency() && c.CallerHeard() && c.Result() == calls.ResultUnknown && !c.Waited().Over(policy.SetupLimit())
}

// hasUndecidedChannel tells whether an emergency call connected on a channel that the capture neither confirms nor denies.
func hasUndecidedChannel(c *calls.Call) bool {
	return c.IsEmergency() && c.Result() == calls.ResultConnected && len(c.Channels) > 0 && c.TrafficChannel() == calls.ChannelUnknown
}

func callerSawRelease(c *calls.Call) bool {
	return slices.ContainsFunc(c.Events, func(e calls.Event) bool { return e.Kind == calls.Released && (e.SSI == c.Calling || !e.SSI.Known) })
}

// refusalText returns a sentence on when the standard allows a refusal with the call's cause.
func refusalText(c *calls.Call) string {
	switch {
	case len(c.Holdouts) > 0:
		return fmt.Sprintf("Call %d has a lower priority, so the standard allows the refusal only if that call is protected.", c.Holdouts[0].ID.Value)
	case c.Cause.Is(0) || c.Cause.Is(calls.CauseCongestion) || c.Cause.Is(calls.CausePreemption):
		return "The standard allows that if the caller may not use the service, or every channel holds a protected call."
	case !c.Cause.Known:
		return "The SwMI does not support the call that was asked for."
	case c.Cause.Is(calls.CauseBusy):
		return "The standard allows that if the called user is in a call that is protected, or not of lower priority."
	}
	return "The standard allows that, as pre-empting another call would not have helped."
}

// judgeRestoration reports a user whose emergency call was not restored after a change of cell.
func judgeRestoration(c *calls.Call, _ *calls.Policy) *Finding {
	if !c.IsEmergency() {
		return nil
	}
	var asked calls.Event
	for _, e := range c.Events {
		switch {
		case e.Kind == calls.RestoreRequested:
			asked = e
		case e.SSI != asked.SSI || !asked.At.Seen():
		case e.Kind == calls.Restored:
			asked = calls.Event{}
		case e.Kind == calls.Left || e.Kind == calls.Released:
			return findingf(emergencyFailed, e.At.Frame, []int{asked.At.Frame}, "%s was not restored for %s after a change of cell: the SwMI gave %s.",
				emergencySubject(c), ssiText(e.SSI), calls.CauseText(e.Value)).noteIf(true, "")
		}
	}
	return nil
}

var emergencySlow = newCode("emergency-slow", ie.Warning, "10-16 4.2.2.2.1; 392-2 14.5.2.2.1",
	"An emergency call, or an emergency request to talk, is seen to wait past the set-up limit. A note if the user is never seen to get the floor.")

func judgeSlow(c *calls.Call, policy *calls.Policy) *Finding {
	if !c.IsEmergency() || c.Has(calls.Retried) || c.Result() == calls.ResultAbandoned || c.Result() == calls.ResultRefused && !c.RejectedByUser() {
		return nil
	}
	waited := c.Waited()
	if !waited.Over(policy.SetupLimit()) {
		return nil
	}
	if failed := judgeFailed(c, policy); failed != nil && failed.Severity > ie.Note {
		return nil
	}
	why := ""
	if c.Has(calls.Queued) {
		why = " It was queued."
	} else if !c.ID.Known && !c.End.Seen() {
		why = " The SwMI did not answer, though its downlink went on."
	} else if c.Attempts > 1 {
		why = " It took " + attemptCountText(c) + "."
	}
	length := secondsText(waited.Span)
	if waited.Open {
		length = "at least " + length
	}
	return findingf(emergencySlow, waited.Until.Frame, framesOf(c, calls.Requested, calls.Queued),
		"%s waited %s, and the limit is %s.%s", emergencySubject(c), length, policy.SetupLimit(), why).
		noteIf(c.Has(calls.AttemptFailed) && !c.Requested.Is(calls.Emergency), "The attempts that failed were not emergency calls.")
}
