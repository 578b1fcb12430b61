package rules

import (
	"fmt"
	"time"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// changed passes over a request for priority 0, which leaves the choice to the SwMI.
func (c *Checker) changed(call *calls.Call, priority uint32, at calls.Mark) {
	frames := []int{call.RequestFrame()}
	switch requested := call.Requested.Value; requested {
	case 0:
	case calls.Emergency:
		c.emit(finding(emergencyDowngraded, at.Frame, frames, fmt.Sprintf(
			"The SwMI set up %s at priority %d, though it was requested as an emergency call (15). It should not change an emergency priority.",
			call.Name(), priority)))
	default:
		c.emit(finding(priorityChanged, at.Frame, frames, fmt.Sprintf(
			"The SwMI set up %s at priority %d, though %d was requested. It may, if the user is not authorized or the cell is congested.",
			call.Name(), priority, requested)))
	}
}

// earlyTolerance allows for the frames that a warning waits before it is sent.
const earlyTolerance = time.Second

func (c *Checker) preemption(p *calls.Preemption) {
	if p.Outcome == calls.SetupRefused || p.Outcome == calls.MemberRemoved {
		return
	}
	c.judged.Preemptions++
	victim, by := p.Victim, p.Preemptor
	found := func(code *ie.Code, format string, args ...any) Finding {
		return finding(code, p.At.Frame, p.Frames(), fmt.Sprintf(format, args...))
	}
	if p.Outcome == calls.Unseen {
		c.emit(found(preemptorUnseen,
			"Cause 9 ended %s, but no pre-emptive call was being set up. It may be on another carrier; if not, the cause is wrong.", victim.Ranked()))
	}
	if by != nil && victim.Priority.Known && victim.Priority.Value >= by.Priority.Value {
		f := found(withoutPrecedence, "The SwMI pre-empted %s for %s. Only a call of lower priority may be pre-empted.", victim.Ranked(), by.Ranked())
		if p.Party.Known {
			f = f.at(ie.Error)
		}
		c.emit(f)
	}
	if p.Early > earlyTolerance && !victim.HungUp && !p.Accepted {
		c.emit(found(preemptedEarly, "The SwMI pre-empted %s with %.1f s of the announced time left, and no user hung up. "+
			"It should wait, or announce less.", victim.Name(), p.Early.Seconds()))
	}
	// A user who makes the new call has chosen to leave the old one.
	ownChoice := victim.HungUp || p.Accepted && p.MayRefuse || p.Party.Known && by.Calling == p.Party
	if victim.CRV.Is(calls.TotalProtection) && !ownChoice {
		c.emit(found(protectedPreempted, "The SwMI pre-empted %s, to which the policy gives CRV 3, total protection. "+
			"It should take another call, or refuse the new one.", victim.Ranked()))
	}
	if by != nil && !p.Party.Known && victim.CRV.Known {
		c.choiceOfVictim(p)
	}
}

func (c *Checker) choiceOfVictim(p *calls.Preemption) {
	victim := p.Victim
	better := victim
	for _, other := range p.Spared {
		// The age of a call that began unseen is not known.
		older := !better.MidCall && other.First.Order < better.First.Order
		if other.CRV.Known && (other.CRV.Value < better.CRV.Value || other.CRV == better.CRV && older) {
			better = other
		}
	}
	if better == victim {
		return
	}
	f := finding(wrongVictim, p.At.Frame, append(p.Frames(), better.First.Frame), "")
	if better.CRV == victim.CRV {
		f.Severity, f.Message = ie.Note, fmt.Sprintf("The SwMI took resources from %s, though %s has the same CRV, %d, and is older. The oldest should go.",
			victim.Name(), better.Name(), victim.CRV.Value)
	} else {
		f.Message = fmt.Sprintf("The SwMI took resources from %s with CRV %d, though %s on that carrier has CRV %d. The lowest CRV should go.",
			victim.Name(), victim.CRV.Value, better.Name(), better.CRV.Value)
	}
	c.emit(f)
}
