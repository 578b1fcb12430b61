package story

import (
	"fmt"
	"strings"

	"ppcdump/dissect/calls"
)

// OfPreemption describes a pre-emption from the side of the call that was pre-empted.
func OfPreemption(e *calls.Preemption) string {
	var p paragraph
	victim, frame := e.Victim.Ranked(), e.At.Frame
	opening := fmt.Sprintf("%s was pre-empted in frame %d", victim, frame)
	switch e.Outcome {
	case calls.SetupRefused:
		p.add("%s was refused with cause 9 in frame %d, before it was set up. No running call was pre-empted.", victim, frame)
		return p.String()
	case calls.MemberRemoved:
		p.add("%s goes on, but %s was taken out of it in frame %d%s.", victim, userText(e.Party), frame, preemptorText(e, "for"))
		return p.String()
	case calls.Attributed:
		p.add("%s%s.", opening, preemptorText(e, "by"))
		if e.Timeslot != 0 {
			p.add("%s was given the same timeslot, %d.", e.Preemptor.Name(), e.Timeslot)
		}
		p.add("%s", preemptedResourceText(e))
	case calls.Unseen:
		p.add("%s, but the capture shows no pre-emptive call that accounts for it.", opening)
	case calls.SeveralVictims:
		p.add("%s. Another call was pre-empted too while %s was being set up, so the capture does not show which made way for it.", opening, e.Candidates[0].Ranked())
	default:
		p.add("%s. Several calls that may be pre-emptive were being set up%s, and the capture does not show which took its place.", opening, candidatesText(e))
	}
	if e.OneCell {
		p.add("That was on carrier %d alone: it went on in another cell.", e.Carrier)
	}
	p.add("%s", warningText(e))
	return p.String()
}

func preemptorText(e *calls.Preemption, preposition string) string {
	preemptor := e.Preemptor
	if preemptor == nil {
		return ""
	}
	if e.Attribution == calls.Likely {
		preposition = ", probably " + preposition
	} else {
		preposition = " " + preposition
	}
	if preemptor.Has(calls.Requested) {
		return fmt.Sprintf("%s %s, requested in frame %d", preposition, preemptor.Ranked(), preemptor.RequestFrame())
	}
	return fmt.Sprintf("%s %s, first seen in frame %d", preposition, preemptor.Ranked(), preemptor.First.Frame)
}

func candidatesText(e *calls.Preemption) string {
	const maxNamed = 4
	if len(e.Candidates) < 2 || len(e.Candidates) > maxNamed {
		return ""
	}
	names := make([]string, len(e.Candidates))
	for i, c := range e.Candidates {
		names[i] = c.Name()
	}
	return " (" + strings.Join(names, ", ") + ")"
}

func preemptedResourceText(e *calls.Preemption) string {
	preemptor, victim := e.Preemptor, e.Victim
	switch {
	case e.Followed:
		return "That group call had just begun, so a user probably left for it."
	case !e.Party.Known && preemptor.Called.Known && victim.Called.Known:
		return "Resources were pre-empted, and not a user, as the calls share no party."
	case !e.Party.Known:
		return "Resources were pre-empted, as far as the capture shows: it does not name all the parties."
	case preemptor.Called != e.Party:
		return fmt.Sprintf("The caller, %d, left the old call to make the new one.", e.Party.Value)
	}
	text := fmt.Sprintf("The called user, %d, was pre-empted", e.Party.Value)
	switch {
	case e.Priority.AtLeast(preemptor.Priority.Value):
		return text + ", which a call that is not of higher priority may not do."
	case preemptor.Priority.Value < calls.FirstForced:
		return text + "; at this priority the user's application chooses whether to leave."
	case preemptor.Group.Is(1) && victim.Group.Is(1):
		return text + "; between group calls at this priority, a radio is set either to leave the old call at once or to let its application choose."
	case preemptor.Group.Is(1) && !victim.Group.Known:
		return text + "; at this priority the user's application has no choice, unless the old call was a group call and the radio is set to let it choose."
	}
	return text + "; at this priority the user's application has no choice."
}

func warningText(e *calls.Preemption) string {
	victim := e.Victim
	if !victim.Warning.Seen() {
		return "No warning was seen."
	}
	text := fmt.Sprintf("The pre-empted call was warned in frame %d", victim.Warning.Frame)
	if victim.Announced.Known {
		text += fmt.Sprintf(" with %d s to go", victim.Announced.Value)
	}
	if elapsed, timed := e.At.Since(victim.Warning); timed && elapsed >= 0 {
		text += fmt.Sprintf(", and released %.1f s later", elapsed.Seconds())
	}
	if victim.HungUp {
		text += ", after a user hung up"
	}
	return text + "."
}
