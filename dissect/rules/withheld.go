package rules

import (
	"fmt"
	"slices"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

var preemptionWithheld = newCode("preemption-withheld", ie.Warning, "10-16 4.2.2.2.1, 4.1.1.2, 4.3.7, 4.3.15 and 4.3.16",
	"A pre-emptive request is refused for congestion, queued past 12 s, served after a later one, or finds its user busy, "+
		"and the call in its way is of lower priority. A note unless the policy gives that call a CRV under 3.")

func isUnprotected(h calls.Holdout) bool { return h.CRV.Known && h.CRV.Value < calls.TotalProtection }

// blockingCall returns the first unprotected call that blocked c, or else the first that blocked it at all.
func blockingCall(c *calls.Call) calls.Holdout {
	return c.Holdouts[max(slices.IndexFunc(c.Holdouts, isUnprotected), 0)]
}

func judgeWithheld(c *calls.Call, _ *calls.Policy) *Finding {
	if len(c.Holdouts) == 0 {
		return nil
	}
	h := blockingCall(c)
	other := fmt.Sprintf("call %d (priority %d)", h.ID.Value, h.Priority.Value)
	var what string
	switch {
	case h.Standing == calls.ServedFirst:
		what = "kept %s waiting, and served " + other + " first, which was requested later"
	case h.Standing == calls.HeldCalledUser:
		what = "kept %s from its called user, who stayed in " + other
	case c.Cause.Is(calls.CauseCongestion) && !c.Has(calls.Queued):
		what = "refused %s for congestion, while " + other + " ran on"
	default:
		what = "kept %s in the queue, while " + other + " ran on"
	}
	f := findingf(preemptionWithheld, h.At.Frame, []int{c.First.Frame, h.First.Frame}, "The SwMI "+what+".", c.Ranked())
	if isUnprotected(h) {
		f.Message += fmt.Sprintf(" That call has CRV %d, so it should have been pre-empted.", h.CRV.Value)
		return f.noteIf(h.Unproved, releaseMayBeLost)
	}
	if h.CRV.Known {
		return f.noteIf(true, "The policy gives that call total protection.")
	}
	return f.noteIf(true, "That is allowed only if that call is protected, but its CRV is not known.")
}
