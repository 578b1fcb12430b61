package attribution

import (
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mark"
)

const (
	frame = capture.FrameDuration
	// SameMoment is how far apart a release and an answer may be, in either order, that come from one decision
	// of the SwMI. They go out on different slots, and each may wait some frames.
	SameMoment = 5 * frame
	// Soon is how long after a release the call that it made room for may be served.
	Soon = 2 * time.Second

	// noAnswer is the gap of a candidate that has no answer near the loss.
	noAnswer = time.Hour
)

// Evidence is why a candidate may be the cause. The higher, the stronger.
type Evidence uint8

const (
	NoEvidence Evidence = iota
	// Waited wanted a channel in the cell, and did not get one soon.
	Waited
	// Followed is a group call that had just begun, and for which a user may have left.
	Followed
	// Appeared was served soon after, and is not seen to wait before; or at the same moment, but on other timeslots.
	Appeared
	// SharedParty needed a user of the victim.
	SharedParty
	// Acknowledged had an answer at the same moment that gave it nothing.
	Acknowledged
	// ServedSoon was waiting, and was served soon after.
	ServedSoon
	// ServedAtOnce was served at the same moment.
	ServedAtOnce
	// TimeslotSoon was waiting, and was given the victim's timeslot soon after.
	TimeslotSoon
	// PartyAtOnce needed a user of the victim, and was served at the same moment.
	PartyAtOnce
	// TimeslotAtOnce was answered at the same moment, and given the victim's timeslot.
	TimeslotAtOnce
)

// A fit is how well a candidate explains a loss.
type fit struct {
	*Candidate
	index    int
	evidence Evidence
	// gap is the time between the loss and the nearest answer.
	gap time.Duration
	// firm tells that the evidence is enough for a firm verdict, if no other call fits as well.
	firm bool
	// mayOutrank is true unless both priorities are known, and the candidate's is not the higher.
	mayOutrank bool
	// starting tells that it had not been served before the moment of the loss.
	starting bool
	// afterWarning tells that it began after the victim was warned.
	afterWarning bool
	// servedAtOnce tells that it was served at the moment of the loss, or of the warning.
	servedAtOnce bool
}

// mayHaveHadWarning tells whether f may be the real cause, though another call got the victim's timeslot. A call that waits
// for no visible reason, and is the first to be served, may have waited out a warning that the capture lacks.
func (f fit) mayHaveHadWarning(other fit) bool {
	waitEnded := f.WaitUnexplained && f.starting && f.servedAtOnce
	return waitEnded && f.mayOutrank && f.Served[0].Before(other.firstAnswer())
}

// nameable tells whether anything shows the call to be pre-emptive.
func (f fit) nameable() bool {
	return f.MayBeNamed || f.evidence == TimeslotAtOnce
}

// firstAnswer returns the first PDU that the SwMI sent for a call that has had some answer.
func (c *Candidate) firstAnswer() mark.Mark {
	return slices.MinFunc(slices.Concat(c.Acknowledged, c.Served), func(a, b mark.Mark) int { return a.Order - b.Order })
}

// weighAll returns a fit for each candidate that has any evidence.
func weighAll(l *Loss) []fit {
	var fits []fit
	for i := range l.Candidates {
		if f := weigh(l, i); f.evidence != NoEvidence {
			fits = append(fits, f)
		}
	}
	return fits
}

func weigh(l *Loss, index int) fit {
	c := &l.Candidates[index]
	f := fit{Candidate: c, index: index, mayOutrank: c.Priority == UnknownPriority || c.Priority > l.Priority}
	f.starting = len(c.Served) == 0 || !l.At.Beyond(c.Served[0], SameMoment)
	f.afterWarning = l.Warned.Before(c.Requested) || l.Warned.Seen() && c.First.Beyond(l.Warned, SameMoment)
	served, acknowledged := nearest(l, c.Served), nearest(l, c.Acknowledged)
	f.gap, f.servedAtOnce = min(served, acknowledged), served <= SameMoment
	if mayNeedChannel(l, c) {
		f.evidence = channelEvidence(l, &f, served, acknowledged)
	}
	switch {
	case c.Party == PartyThen && f.servedAtOnce:
		f.evidence = max(f.evidence, PartyAtOnce)
	case c.Party >= PartyEarlier:
		f.evidence = max(f.evidence, SharedParty)
	case c.Party == LeftForGroup:
		f.evidence = max(f.evidence, Followed)
	}
	f.firm = c.Priority != UnknownPriority && !c.MayHaveEnded && (c.Party >= PartyEarlier || l.At.HasClock && provesChannel(&f))
	return f
}

// mayNeedChannel puts cause before effect: a call that was requested after the loss, or had its channel before, did not take this one.
func mayNeedChannel(l *Loss, c *Candidate) bool {
	hadChannel := c.Running.Seen() && l.At.Beyond(c.Running, SameMoment)
	return l.FreesChannel && !l.At.Before(c.Requested) && !hadChannel
}

// channelEvidence returns the evidence that a call needed the victim's channel. served and acknowledged are its gaps to those answers.
func channelEvidence(l *Loss, f *fit, served, acknowledged time.Duration) Evidence {
	took, waited := f.Timeslots == TookTimeslot, f.Waiting.Before(l.At)
	// Once the cell has had another channel to give, a later answer may be for that one.
	servedOtherwise := len(f.Served) > 0 && l.NextFreed.Before(f.Served[0]) && !took
	stillWaiting := f.Waiting.Seen() && !f.Waiting.Beyond(l.At, Soon) && f.starting
	switch {
	// While a warning runs, or the winner waits, other calls may end and leave their timeslots to it.
	case f.Timeslots == OtherTimeslots && !l.Warned.Seen() && !servedOtherwise:
		if f.servedAtOnce {
			return Appeared
		}
	case took && f.gap <= SameMoment:
		return TimeslotAtOnce
	case took && waited && served <= Soon:
		return TimeslotSoon
	case f.servedAtOnce:
		return ServedAtOnce
	case waited && served <= Soon && !servedOtherwise:
		return ServedSoon
	case acknowledged <= SameMoment && f.mayOutrank:
		return Acknowledged
	case served <= Soon && !servedOtherwise:
		return Appeared
	case stillWaiting && f.mayOutrank && !servedOtherwise:
		return Waited
	}
	return NoEvidence
}

// provesChannel tells whether the evidence of a channel is more than a coincidence in time would give.
func provesChannel(f *fit) bool {
	switch f.evidence {
	case TimeslotAtOnce, TimeslotSoon:
		return true
	case ServedAtOnce, ServedSoon:
		return f.CallerHeard
	}
	return f.evidence == Acknowledged && f.Requested.Seen() && f.Needs > 1
}

// nearest returns the least time between a loss, or its warning, and some answers. One that is not
// at the same moment counts only after the loss.
func nearest(l *Loss, answers []mark.Mark) time.Duration {
	least := noAnswer
	for _, at := range answers {
		if gap := mark.Elapsed(l.At, at); gap >= -SameMoment {
			least = min(least, gap.Abs())
		}
		if l.Warned.Within(SameMoment, at) {
			least = min(least, mark.Elapsed(l.Warned, at).Abs())
		}
	}
	return least
}
