// Package attribution says which call caused a pre-emption. It is one pure function over plain values,
// so it changes no call, and a call that is not a candidate cannot change its answer.
package attribution

import (
	"slices"
	"time"

	"ppcdump/dissect/internal/mark"
)

// UnknownPriority stands for a priority that the capture does not show.
const UnknownPriority = -1

// A Loss is what a call gave up, perhaps for another.
type Loss struct {
	// At is the release, and Warned the IMPENDING-PRE-EMPTION that announced it, if any.
	At, Warned mark.Mark
	// Priority is the victim's.
	Priority int
	// FreesChannel is false where one user left, or asked for the release. Then only a shared party can explain it.
	FreesChannel bool
	// MayBeElsewhere tells that the victim may be part of a call that was pre-empted in another cell. Any call
	// could then get its channel in this one without being the cause, so weak evidence does not count.
	MayBeElsewhere bool
	// NextFreed is where the cell next had another channel to give.
	NextFreed  mark.Mark
	Candidates []Candidate
}

// A Candidate is what is known of a call that may have caused one loss. Its marks are of PDUs in the victim's cell.
type Candidate struct {
	// Call is any number that tells the call from others, and is the same in each loss.
	Call     int
	Priority int
	// MayBeNamed is false for a call that nothing shows to be pre-emptive. It only keeps others from being named.
	MayBeNamed bool
	// MayHaveEnded tells that it had lost its own timeslot with no PDU to say so. A new call may have its identifier by now.
	MayHaveEnded bool
	// Needs is how many timeslots it takes.
	Needs int

	// First is its first PDU, and Requested its U-SETUP or U-CALL RESTORE, if that was heard.
	First, Requested mark.Mark
	// Waiting is the first sign that its caller waited: the request, or the SwMI's acknowledgement.
	Waiting mark.Mark
	// Acknowledged lists the answers that gave it nothing: D-CALL PROCEEDING, and a refusal.
	Acknowledged []mark.Mark
	// Served lists the answers that moved its set-up on, in order. Running is the first that shows it with a channel.
	Served  []mark.Mark
	Running mark.Mark
	// WaitUnexplained tells that it was acknowledged long before the loss, and that no queue or warning in the capture says why it waited.
	WaitUnexplained bool
	// CallerHeard tells that the capture has the caller's side of the set-up.
	CallerHeard bool

	Timeslots Timeslots
	Party     Party
}

// Timeslots is how a candidate's channel allocations compare with the victim's.
type Timeslots uint8

const (
	TimeslotsUnknown Timeslots = iota
	// TookTimeslot tells that it was the next call to be given one of the victim's timeslots.
	TookTimeslot
	// OtherTimeslots tells that it was given all that it needs, and none was the victim's.
	OtherTimeslots
)

// Party is how a candidate needed a user of the victim.
type Party uint8

const (
	NoParty Party = iota
	// LeftForGroup is a group call that had just begun when a user was released, who may be a member of it.
	LeftForGroup
	// PartyEarlier reached the user a while before the loss.
	PartyEarlier
	// PartyThen needed the user at the time of the loss.
	PartyThen
)

// An Outcome is how a loss is explained.
type Outcome uint8

const (
	NoCandidate Outcome = iota
	Named
	// SeveralCandidates fit equally well.
	SeveralCandidates
	// SeveralVictims fit the one candidate equally well, and it did not need them all.
	SeveralVictims
)

// A Verdict is the answer for one loss.
type Verdict struct {
	Outcome Outcome
	// Candidates are indexes into the loss's. A Named verdict has one.
	Candidates []int
	Evidence   Evidence
	// Firm tells that the evidence singles the call out.
	Firm bool
}

// Attribute explains a loss. neighbours are the other losses in its cell at about that time, as a call needs only so many channels.
func Attribute(loss *Loss, neighbours []Loss) Verdict {
	bestElsewhere := make([][]fit, len(neighbours))
	for i := range neighbours {
		bestElsewhere[i], _ = choose(weighAll(&neighbours[i]))
	}
	// A call may need a user besides its channels, so its other victims do not rule out a loss with a shared party.
	fits := slices.DeleteFunc(weighAll(loss), func(f fit) bool {
		better, _ := otherVictims(f, bestElsewhere)
		weak := f.evidence < SharedParty || f.afterWarning
		return better >= f.Needs && f.Party == NoParty || loss.MayBeElsewhere && weak
	})
	// A call that needed the user explains the release as well as one that then had the timeslot.
	contested := slices.ContainsFunc(fits, func(f fit) bool { return f.Party == PartyThen && f.gap <= SameMoment })
	best, narrowed := choose(slices.Clone(fits))
	if len(best) == 1 && best[0].evidence == TimeslotAtOnce {
		best = append(best, slices.DeleteFunc(fits, func(f fit) bool { return !f.mayHaveHadWarning(best[0]) })...)
	}
	if !slices.ContainsFunc(best, fit.nameable) {
		return Verdict{}
	}
	f := best[0]
	verdict := Verdict{Outcome: Named, Evidence: f.evidence}
	for _, f := range best {
		verdict.Candidates = append(verdict.Candidates, f.index)
	}
	better, equal := otherVictims(f, bestElsewhere)
	tooManyVictims := better+equal >= f.Needs
	switch {
	case len(best) > 1:
		verdict.Outcome = SeveralCandidates
	case tooManyVictims && f.Party == NoParty:
		verdict.Outcome = SeveralVictims
	case tooManyVictims && f.Party == LeftForGroup:
		// Another victim may have given the channel, and it is only likely that this one's user left for the group.
	default:
		verdict.Firm = f.firm && !narrowed && (!contested || f.Party != NoParty)
	}
	return verdict
}

// otherVictims counts the neighbouring losses that the call of f explains better than this one, and those that it explains as well.
func otherVictims(f fit, bestElsewhere [][]fit) (better, equal int) {
	for _, best := range bestElsewhere {
		j := slices.IndexFunc(best, func(other fit) bool { return other.Call == f.Call })
		switch {
		case j < 0 || best[j].evidence < f.evidence:
		case best[j].evidence > f.evidence || clearlyNearer(best[j].gap, f.gap):
			better++
		case !clearlyNearer(f.gap, best[j].gap):
			equal++
		}
	}
	return better, equal
}

// clearlyNearer tells whether one gap is shorter than another by more than the frames that an answer may wait for a slot.
func clearlyNearer(gap, other time.Duration) bool { return gap+gap/4+2*frame < other }

// choose returns the candidates that explain a loss best. narrowed tells that others had evidence of the same kind.
func choose(fits []fit) (best []fit, narrowed bool) {
	// A warning shows that the SwMI had decided by then, so it was not for a call that began later.
	fits = prefer(fits, func(f fit) bool { return !f.afterWarning })
	best = strongest(slices.DeleteFunc(slices.Clone(fits), func(f fit) bool { return !f.mayOutrank }))
	// A call that does not outrank the victim is blamed only if no other may be the real cause.
	if low := strongest(slices.DeleteFunc(fits, func(f fit) bool { return f.mayOutrank })); len(low) > 0 {
		if len(best) == 0 || best[0].evidence < min(low[0].evidence, Appeared) {
			return append(low, best...), false
		}
	}
	all := len(best)
	least := noAnswer
	for _, f := range best {
		least = min(least, f.gap)
	}
	best = prefer(best, func(f fit) bool { return !clearlyNearer(least, f.gap) })
	best = prefer(best, func(f fit) bool { return f.starting })
	return best, len(best) < all
}

// strongest keeps the fits with the best evidence.
func strongest(fits []fit) []fit {
	var most Evidence
	for _, f := range fits {
		most = max(most, f.evidence)
	}
	return prefer(fits, func(f fit) bool { return f.evidence == most })
}

// prefer keeps the fits that pass a test, unless none does. It reuses their storage.
func prefer(fits []fit, test func(fit) bool) []fit {
	if !slices.ContainsFunc(fits, test) {
		return fits
	}
	return slices.DeleteFunc(fits, func(f fit) bool { return !test(f) })
}
