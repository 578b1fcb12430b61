package rules

import (
	"time"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// Sentences that explain why a finding is only a note.
const (
	onlyLikely       = "Which call took its place is only likely."
	releaseMayBeLost = "That call may have ended: the capture lacks PDUs of that cell at about that time."
	noUplink         = "A user may have asked for the release: the capture lacks the uplink."
)

// wholeCall reports whether a whole call was pre-empted, at least in one cell.
func wholeCall(p *calls.Preemption) bool {
	return p.Outcome != calls.SetupRefused && p.Outcome != calls.MemberRemoved
}

// byUserChoice reports whether a user hung up, or left the old call to make the new one.
func byUserChoice(p *calls.Preemption) bool {
	return p.ByUser || p.Preemptor != nil && p.Party.Known && p.Preemptor.Calling == p.Party
}

var preemptorUnseen = newCode("preemptor-unseen", ie.Note, "12-16 4.3.3",
	"The SwMI releases a call with cause 9, and no pre-emptive call in the capture explains it.")

func judgeUnseen(p *calls.Preemption) *Finding {
	if p.Outcome != calls.Unseen || p.Victim.Has(calls.HangUp) {
		return nil
	}
	return findingf(preemptorUnseen, p.At.Frame, p.Frames(),
		"Cause 9 ended %s, but no pre-emptive call in sight accounts for it. It may be on another carrier; if not, the cause is wrong.", p.Victim.Ranked())
}

var withoutPrecedence = newCode("preempted-without-precedence", ie.Warning, "10-16 4.1.1.2 and 4.2.2.2.1",
	"A call, or one user of a group call, is pre-empted by a call that is not of higher priority. An error if the calls share a party. "+
		"A note if the attribution is only likely.")

func judgePrecedence(p *calls.Preemption) *Finding {
	preemptor := p.Preemptor
	if preemptor == nil || !preemptor.Priority.Known || !p.Priority.AtLeast(preemptor.Priority.Value) || byUserChoice(p) {
		return nil
	}
	victim := p.Victim.Ranked()
	if p.Outcome == calls.MemberRemoved {
		victim = "user " + ssiText(p.Party) + " of " + victim
	}
	f := findingf(withoutPrecedence, p.At.Frame, p.Frames(), "The SwMI pre-empted %s for %s. Only a call of lower priority may be pre-empted.", victim, preemptor.Ranked())
	if p.Party.Known {
		f.Severity = ie.Error
	}
	return f.noteIf(p.Attribution == calls.Likely, onlyLikely).
		noteIf(!p.Given || !preemptor.PriorityGiven() && !preemptor.Priority.Is(calls.Emergency), "The SwMI may have changed a requested priority.")
}

var preemptedEarly = newCode("preempted-early", ie.Warning, "10-16 4.2.2.2",
	"Cause 9 comes over 1 s before the announced time to pre-emption has run, and no user hung up. A note without the uplink.")

// tolerance allows for the frames that a PDU waits before it is sent.
const tolerance = time.Second

func judgeEarly(p *calls.Preemption) *Finding {
	if !wholeCall(p) || p.Early <= tolerance || byUserChoice(p) || p.Accepted {
		return nil
	}
	return findingf(preemptedEarly, p.At.Frame, p.Frames(), "The SwMI pre-empted %s with %.1f s of the announced time left, and no user hung up. "+
		"It should wait, or announce a shorter time.", p.Victim.Name(), p.Early.Seconds()).
		noteIf(!p.UplinkHeard, noUplink).noteIf(p.Followed, "A user may have left for a group call.")
}

var preemptedWrongCause = newCode("preempted-wrong-cause", ie.Note, "12-16 5.4.11.1",
	"The SwMI ends a warned call when its time has run, with a cause other than 9, and no user hung up.")

func judgeCause(c *calls.Call, _ *calls.Policy) *Finding {
	if !c.Warning.Seen() || !c.Cause.Known || c.Cause.Is(calls.CausePreemption) || c.HungUp {
		return nil
	}
	if left, warned := c.TimeLeft(c.End); !warned || left > tolerance || left < -2*tolerance {
		return nil
	}
	return findingf(preemptedWrongCause, c.End.Frame, []int{c.Warning.Frame},
		"The SwMI ended %s at the announced time to pre-emption, with %s. A pre-empted call shall get cause 9.", c.Name(), calls.CauseText(c.Cause))
}

var ownerNotReleased = newCode("owner-not-released", ie.Warning, "10-16 4.2.2.2.2", "A group call goes on after its owner was pre-empted.")

func judgeOwner(p *calls.Preemption) *Finding {
	if p.Outcome != calls.MemberRemoved || !p.Owner || p.Preemptor != nil && p.Preemptor.Calling == p.Party {
		return nil
	}
	return findingf(ownerNotReleased, p.At.Frame, append(p.Frames(), p.Victim.Last.Frame),
		"The owner of %s, %s, was pre-empted, and the call went on. The SwMI shall release a group call with its owner.", p.Victim.Name(), ssiText(p.Party))
}

var protectedPreempted = newCode("protected-call-preempted", ie.Warning, "10-24 4.2.1",
	"A call to which the policy gives CRV 3 is pre-empted, and not by its own user's choice. A note without the uplink.")

func judgeProtected(p *calls.Preemption) *Finding {
	if !wholeCall(p) || !p.Victim.CRV.Is(calls.TotalProtection) || byUserChoice(p) || p.Accepted && p.MayRefuse {
		return nil
	}
	return findingf(protectedPreempted, p.At.Frame, p.Frames(), "The SwMI pre-empted %s, to which the policy gives CRV 3, total protection. "+
		"It should take another call, or refuse the new one.", p.Victim.Ranked()).
		noteIf(!p.UplinkHeard, noUplink).noteIf(p.Followed, "A user may have left for a group call.").
		noteIf(p.Preemptor == nil && p.Addressed && p.Lossy, "A user may have asked for the release: the capture lacks PDUs.")
}

var wrongVictim = newCode("wrong-victim", ie.Warning, "10-16 4.1.1.1; 10-24 4.1.1",
	"Resources are taken from a call while an eligible one on that cell has a lower CRV. "+
		"A note if the other has the same CRV and is older, if it may have ended in a PDU that the capture lacks, or if the attribution is only likely.")

func judgeVictim(p *calls.Preemption) *Finding {
	victim := p.Victim
	if !wholeCall(p) || p.Preemptor == nil || p.Party.Known || p.Followed || !victim.CRV.Known {
		return nil
	}
	better := expectedVictim(victim, p.Spared)
	maybeBetter := expectedVictim(victim, p.MaybeSpared)
	unproved := better.CRV == victim.CRV && maybeBetter.CRV != victim.CRV
	if unproved {
		better = maybeBetter
	}
	frames := append(p.Frames(), better.First.Frame)
	switch {
	case better == victim:
		return nil
	case better.CRV == victim.CRV:
		return findingf(wrongVictim, p.At.Frame, frames, "The SwMI took resources from %s, though %s has the same CRV, %d, and is older. The oldest should be pre-empted first.",
			victim.Name(), better.Name(), victim.CRV.Value).noteIf(true, "")
	}
	return findingf(wrongVictim, p.At.Frame, frames, "The SwMI took resources from %s with CRV %d, though %s on that carrier has CRV %d. The call with the lowest CRV should be pre-empted first.",
		victim.Name(), victim.CRV.Value, better.Name(), better.CRV.Value).noteIf(p.Attribution == calls.Likely, onlyLikely).
		noteIf(unproved, releaseMayBeLost).noteIf(victim.MidCall && !p.Preemptor.Group.Is(1), "It began unseen, so the called user may have been in it.")
}

// expectedVictim returns the call that should be pre-empted first: the one with the lowest CRV, and of those the oldest.
func expectedVictim(victim *calls.Call, others []*calls.Call) *calls.Call {
	first := victim
	for _, other := range others {
		// The age of a call that began before the capture is not known.
		older := !first.MidCall && other.First.Order < first.First.Order
		if other.CRV.Known && (other.CRV.Value < first.CRV.Value || other.CRV == first.CRV && older) {
			first = other
		}
	}
	return first
}
