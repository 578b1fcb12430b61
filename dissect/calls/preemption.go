package calls

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// An Outcome is what a release with cause 9 turned out to be.
type Outcome uint8

const (
	// Attributed has a Preemptor.
	Attributed Outcome = iota
	// Unseen has no pre-emptive call in sight.
	Unseen
	// SeveralCandidates has more than one.
	SeveralCandidates
	// SeveralVictims has one, which another pre-empted call fits as well.
	SeveralVictims
	// SetupRefused ended a call that was never set up.
	SetupRefused
	// MemberRemoved took one user out of a group call that goes on.
	MemberRemoved
)

// A Preemption is a release with cause 9.
type Preemption struct {
	Outcome    Outcome
	At         Mark
	Victim     *Call
	Preemptor  *Call
	Candidates []*Call
	// Party is the user whom both calls have, so that a user and not resources were pre-empted;
	// or the member who was removed.
	Party Fact
	// Accepted tells that Party answered the new call before the old one ended, or, where the uplink
	// does not show, may have. MayRefuse tells that the priority left them the choice.
	Accepted, MayRefuse bool
	// Early is how much of the announced time to pre-emption was still to run.
	Early time.Duration
	// Spared lists, where there is a policy, the other calls on the carrier that the pre-emptor outranks.
	Spared []*Call
}

func (t *Tracker) judge(r *release) *Preemption {
	victim := r.call
	p := &Preemption{At: r.at, Victim: victim, Outcome: SetupRefused}
	if victim.Refused {
		return p
	}
	victim.CRV = t.policy.crv(victim)
	if elapsed, timed := r.at.Since(victim.deadline); timed && victim.deadline.Seen() && victim.deadline.Order < r.at.Order {
		p.Early = max(victim.grace-elapsed, 0)
	}
	p.Candidates = r.candidates()
	switch {
	case r.crowded || len(p.Candidates) > 1:
		p.Outcome = SeveralCandidates
		return p
	case len(p.Candidates) == 0:
		p.Outcome = Unseen
		return p
	}
	by := p.Candidates[0]
	p.Party = victim.shared(by.parties)
	rival := func(c *claim) bool { return c != r.claim && !c.void && !c.shared(by.parties).Known }
	if !p.Party.Known && slices.ContainsFunc(by.claims, rival) {
		p.Outcome = SeveralVictims
		return p
	}
	p.Outcome, p.Preemptor = Attributed, by
	if by.Called.same(p.Party) && !by.Group.Is(1) {
		p.MayRefuse = by.Priority.Value < firstForced
		p.Accepted = by.accepted.Seen() && by.accepted.Order < r.at.Order || p.MayRefuse && !by.accepted.Seen() && !by.request.Seen() && !victim.request.Seen()
	}
	for _, c := range r.others {
		// One that ended unseen may have been gone already, and one that was pre-empted too was not spared.
		gone := c.done && c.release == nil || c.release != nil && isPreemption(c.release.cause) && slices.Contains(by.claims, c.release.claim)
		if c != by && !gone && c.Priority.Known && c.Priority.Value < by.Priority.Value {
			c.CRV = t.policy.crv(c)
			p.Spared = append(p.Spared, c)
		}
	}
	return p
}

// candidates returns the calls to which a release may be attributed.
func (r *release) candidates() []*Call {
	// A call whose U-SETUP was seen after the release was not being set up yet.
	rivals := slices.DeleteFunc(r.rivals, func(c *Call) bool { return c.merged || c.request.Order > r.at.Order })
	found := slices.DeleteFunc(slices.Clone(rivals), func(c *Call) bool { return !c.preemptive() })
	victim := r.call.Priority
	outranks := func(c *Call) bool { return !victim.Known || c.Priority.Value > victim.Value }
	switch {
	case slices.ContainsFunc(found, func(c *Call) bool { return c.request.Seen() && outranks(c) }):
		// What is first seen afterwards only stands in for a request that the capture lacks.
		return slices.DeleteFunc(found, func(c *Call) bool { return c.First.Order > r.at.Order })
	case len(found) == 1 && !outranks(found[0]) && victim.Value < Emergency:
		// No call is blamed while one of unknown priority might clear it.
		return append(found, slices.DeleteFunc(rivals, func(c *Call) bool { return c.Priority.Known })...)
	}
	return found
}

// Frames returns the frames that tell the story, in order.
func (p *Preemption) Frames() []int {
	frames := []int{p.At.Frame}
	if w := p.Victim.Warning; w.Seen() && p.Outcome != MemberRemoved {
		frames = append(frames, w.Frame)
	}
	for _, c := range p.Candidates {
		frames = append(frames, c.First.Frame)
	}
	slices.Sort(frames)
	return slices.Compact(frames)
}

// Sentence tells what happened.
func (p *Preemption) Sentence() string {
	victim := p.Victim.Ranked()
	victim = strings.ToUpper(victim[:1]) + victim[1:]
	switch p.Outcome {
	case SetupRefused:
		return fmt.Sprintf("%s was refused with cause 9 in frame %d, before it was set up. No running call was pre-empted.", victim, p.At.Frame)
	case MemberRemoved:
		return fmt.Sprintf("%s goes on, but user %d was taken out of it with cause 9 in frame %d.", victim, p.Party.Value, p.At.Frame)
	}
	text := fmt.Sprintf("%s was pre-empted in frame %d", victim, p.At.Frame)
	switch p.Outcome {
	case Attributed:
		text += fmt.Sprintf(" by %s, %s. %s", p.Preemptor.Ranked(), p.Preemptor.origin(), p.whatWasTaken())
	case Unseen:
		text += ", but the capture shows no pre-emptive call being set up at that moment."
	case SeveralVictims:
		text += fmt.Sprintf(". Another call was pre-empted too while %s was being set up, so the capture does not show which made way for it.",
			p.Candidates[0].Ranked())
	default:
		text += ". Several calls that may be pre-emptive were being set up" + p.candidates() + ", and the capture does not show which took its place."
	}
	return text + " " + p.warning()
}

func (c *Call) origin() string {
	if c.request.Seen() {
		return fmt.Sprintf("requested in frame %d", c.request.Frame)
	}
	return fmt.Sprintf("first seen in frame %d", c.First.Frame)
}

func (p *Preemption) candidates() string {
	const most = 4
	if len(p.Candidates) < 2 || len(p.Candidates) > most {
		return ""
	}
	names := make([]string, len(p.Candidates))
	for i, c := range p.Candidates {
		names[i] = c.Name()
	}
	return " (" + strings.Join(names, ", ") + ")"
}

// firstForced is pre-emptive priority 3, from which on the user has no choice (10-16 tables 1 and 2).
const firstForced = 14

func (p *Preemption) whatWasTaken() string {
	by, victim := p.Preemptor, p.Victim
	switch {
	case !p.Party.Known && by.Called.Known && victim.Called.Known:
		return "Resources were pre-empted: the calls share no party."
	case !p.Party.Known:
		return "Resources were pre-empted, as far as the capture shows: it does not name all the parties."
	case !by.Called.same(p.Party):
		return fmt.Sprintf("The caller, %d, left the old call to make the new one.", p.Party.Value)
	}
	text := fmt.Sprintf("The called user, %d, was pre-empted", p.Party.Value)
	switch {
	case victim.Priority.Known && victim.Priority.Value >= by.Priority.Value:
		return text + ", which a call that is not of higher priority may not do."
	case by.Priority.Value < firstForced:
		return text + "; at this priority the user's application chooses whether to leave."
	case by.Group.Is(1) && victim.Group.Is(1):
		return text + "; between group calls, option 1 leaves the user's application no choice at this priority, and option 2 lets it choose."
	case by.Group.Is(1) && !victim.Group.Known:
		return text + "; at this priority the user's application has no choice, unless the old call was a group call and the radio uses option 2."
	}
	return text + "; at this priority the user's application has no choice."
}

func (p *Preemption) warning() string {
	victim := p.Victim
	if !victim.Warning.Seen() {
		return "No warning was seen."
	}
	text := fmt.Sprintf("It was warned in frame %d", victim.Warning.Frame)
	if victim.Announced.Known {
		text += fmt.Sprintf(" with %d s to go", victim.Announced.Value)
	}
	if elapsed, timed := p.At.Since(victim.Warning); timed && elapsed >= 0 {
		text += fmt.Sprintf(", and released %.1f s later", elapsed.Seconds())
	}
	if victim.HungUp {
		text += ", after a user hung up"
	}
	return text + "."
}
