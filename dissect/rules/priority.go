package rules

import (
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

var emergencyDowngraded = newCode("emergency-downgraded", ie.Warning, "12-16 5.3.3.1",
	"A call requested at priority 15 is set up at less, or its D-CONNECT gives the caller less.")

func judgeDowngraded(c *calls.Call, _ *calls.Policy) *Finding {
	if !c.Requested.Is(calls.Emergency) {
		return nil
	}
	frames := []int{c.RequestFrame()}
	if e, changed := c.ChangedAtSetup(); changed {
		return findingf(emergencyDowngraded, e.At.Frame, frames,
			"The SwMI set up %s at priority %d, though it was requested as an emergency call (15). It should not change an emergency priority.",
			c.Name(), e.Value.Value)
	}
	if e := c.FirstEvent(calls.Connected); e.Value.Known && !e.Value.Is(calls.Emergency) && c.Priority.Is(calls.Emergency) {
		return findingf(emergencyDowngraded, e.At.Frame, frames,
			"The D-CONNECT of %s gives its caller priority %d, though it is an emergency call (15). It should give the call's priority.",
			c.Name(), e.Value.Value)
	}
	return nil
}

var priorityChanged = newCode("priority-changed", ie.Note, "12-16 5.3.3.1; 12-10 6.1.4.1",
	"A call requested at priority 1 to 14 is set up at another, which the SwMI may do.")

// judgeChanged ignores a request for priority 0, which leaves the choice to the SwMI.
func judgeChanged(c *calls.Call, _ *calls.Policy) *Finding {
	e, changed := c.ChangedAtSetup()
	if !changed || c.Requested.Is(0) || c.Requested.Is(calls.Emergency) {
		return nil
	}
	return findingf(priorityChanged, e.At.Frame, []int{c.RequestFrame()},
		"The SwMI set up %s at priority %d, though %d was requested. It may, if the user is not authorized or the cell is congested.",
		c.Name(), e.Value.Value, c.Requested.Value)
}

var connectWithoutPriority = newCode("connect-without-priority", ie.Note, "12-16 5.2.4.3",
	"The D-CONNECT of a pre-emptive call lacks the call's priority.")

func judgeConnectPriority(c *calls.Call, _ *calls.Policy) *Finding {
	connect, priority := c.FirstEvent(calls.Connected), c.Requested
	if c.Has(calls.Offered) {
		priority = c.FirstEvent(calls.Offered).Value
	}
	if !connect.At.Seen() || connect.Value.Known || !priority.AtLeast(calls.FirstPreemptive) {
		return nil
	}
	return findingf(connectWithoutPriority, connect.At.Frame, nil,
		"The D-CONNECT of %s has no call priority. The SwMI shall tell the caller the priority of a pre-emptive call, here %d.", c.Name(), priority.Value)
}
