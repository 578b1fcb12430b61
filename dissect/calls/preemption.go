package calls

import (
	"slices"
	"time"

	"ppcdump/dissect/calls/internal/attribution"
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
	// MemberRemoved took one user out of a group call that goes on. It may have a Preemptor.
	MemberRemoved
)

// An Attribution is how sure it is which call pre-empted another.
type Attribution uint8

const (
	Unattributed Attribution = iota
	Likely
	Firm
)

func (a Attribution) String() string { return [...]string{"", "likely", "firm"}[a] }

// A Preemption is a release with cause 9, or a user whom USER-PRE-EMPTED names.
type Preemption struct {
	Outcome     Outcome
	At          Mark
	Victim      *Call
	Preemptor   *Call
	Attribution Attribution
	Candidates  []*Call
	// Priority is the victim's at that moment, and Given tells that the SwMI had said so.
	Priority Fact
	Given    bool
	// Carrier is where it happened. OneCell tells that the call went on in another cell.
	Carrier uint16
	OneCell bool
	// Timeslot is the one that went from the victim to the pre-emptor, or 0 where the capture does not show it.
	Timeslot uint8
	// Party is the user whom both calls have, so that a user and not resources were pre-empted;
	// or the member who was removed. Owner tells that this member owned the call.
	Party Fact
	Owner bool
	// ByUser tells that a user asked for the release, and UplinkHeard that the capture would show it.
	ByUser, UplinkHeard bool
	// Addressed tells that the release went to a user, who may have left for another call.
	// Lossy tells that the capture is seen to lack PDUs of that cell at about that time.
	Addressed, Lossy bool
	// Followed tells that the user is taken to have left for a group call that had just begun.
	Followed bool
	// Accepted tells that Party answered the new call before the old one ended, or, where the uplink
	// does not show, may have. MayRefuse tells that the priority left them the choice.
	Accepted, MayRefuse bool
	// Early is how much of the announced time to pre-emption was still to run.
	Early time.Duration
	// Spared lists, where there is a policy, the other calls on the cell that the pre-emptor outranks.
	// MaybeSpared lists those whose release may be among the PDUs that the capture lacks.
	Spared, MaybeSpared []*Call
}

// Frames returns the frames that tell the story, in order.
func (p *Preemption) Frames() []int {
	frames := []int{p.At.Frame}
	if w := p.Victim.Warning; w.Before(p.At) && p.Outcome != MemberRemoved {
		frames = append(frames, w.Frame)
	}
	for _, c := range p.Candidates {
		frames = append(frames, c.First.Frame)
	}
	slices.Sort(frames)
	return slices.Compact(frames)
}

// settle closes a loss. It attributes it, gives both calls their events, and reports it.
func (t *Tracker) settle(l *loss) {
	if l.settled {
		return
	}
	l.settled = true
	if l.kind == noLoss {
		return
	}
	t.attribute(l)
	l.Victim, _ = l.Victim.Final() // a call that began unseen may have turned out to be part of another
	victim, by := l.Victim, l.Preemptor
	var byID Fact
	if by != nil {
		byID = by.ID
		t.addPreemptorEvents(l)
	}
	event := Event{Likely: l.Attribution == Likely, Carrier: l.Carrier, Other: byID, At: l.At}
	switch {
	case l.kind == warnedCall || l.kind == pausedCall:
		return
	case l.kind == oneUser:
		l.Outcome, event.Kind, event.SSI = MemberRemoved, UserPreempted, l.Party
		// Owner is kept only if the call is seen to go on without them.
		endedToo := victim.End.Seen() && !victim.End.Beyond(l.At, lookAhead)
		l.Owner = l.Owner && victim.Last.Beyond(l.At, lookAhead) && !endedToo
		t.addEvent(victim, event)
	case l.Outcome != SetupRefused:
		if l.OneCell = l.kind == oneCell; l.OneCell {
			event.Kind, event.SSI = CellPreempted, victim.Called
			t.addEvent(victim, event)
		}
		victim.Preempted, victim.PreemptedBy, victim.Attribution = true, byID, l.Attribution
		l.Owner = false
	}
	t.addRuleFacts(l)
	if t.events.Preemption != nil {
		report := l.Preemption
		t.events.Preemption(&report)
	}
}

// attribute fills in the loss's Outcome, and the call that caused it if just one can have.
func (t *Tracker) attribute(l *loss) {
	s := t.snapshot(l)
	verdict := attribution.Attribute(&s.Loss, t.neighbours(l, s.calls))
	// Cause 9 to a call that is not set up is its refusal, unless it was offered and a higher call is seen to take its place.
	if !l.Victim.established() {
		outranks := func(i int) bool { return l.outrankedBy(s.calls[i]) }
		if !l.freesChannel() || verdict.Evidence < attribution.Appeared || !slices.ContainsFunc(verdict.Candidates, outranks) {
			l.Outcome = SetupRefused
			return
		}
	}
	for _, i := range verdict.Candidates {
		l.Candidates = append(l.Candidates, s.calls[i])
	}
	switch {
	case l.candidateDropped || verdict.Outcome == attribution.SeveralCandidates:
		l.Outcome = SeveralCandidates
	case verdict.Outcome == attribution.SeveralVictims:
		l.Outcome = SeveralVictims
	case verdict.Outcome == attribution.NoCandidate:
		l.Outcome = Unseen
	default:
		i := verdict.Candidates[0]
		l.Outcome, l.Preemptor, l.Attribution, l.Followed = Attributed, s.calls[i], Likely, verdict.Evidence == attribution.Followed
		if verdict.Firm {
			l.Attribution = Firm
		}
		l.Party.fill(s.parties[i])
		l.Carrier = t.cellOfPreemptor(l)
		if taken := s.channels[i]; taken != nil && l.kind != oneUser {
			l.Timeslot = taken.Timeslot
		}
	}
}

// cellOfPreemptor returns the carrier of the first cell of a loss that its pre-emptor is in too.
func (t *Tracker) cellOfPreemptor(l *loss) uint16 {
	for _, e := range l.Preemptor.Events {
		if cell := t.lossCell(l, e.Carrier); cell != nil {
			return cell.carrier
		}
	}
	return l.cells[0].carrier
}

// addPreemptorEvents gives the pre-emptor the events for what it did to the victim.
func (t *Tracker) addPreemptorEvents(l *loss) {
	victim, by := l.Victim, l.Preemptor
	if by.done {
		return // it was reported early, to keep memory bounded
	}
	event := Event{Likely: l.Attribution == Likely, Carrier: l.Carrier, SSI: victim.Calling, Value: l.Priority, Other: victim.ID, At: l.At}
	if l.warning().Seen() {
		warned := event
		warned.Kind, warned.At = WarnedOther, victim.Warning
		t.addEvent(by, warned)
	}
	event.Kind = [...]Kind{wholeCall: PreemptedOther, oneCell: PreemptedOther, oneUser: TookUser, warnedCall: ClearedOther, pausedCall: PausedOther}[l.kind]
	event.Timeslot = l.Timeslot
	if l.kind == oneUser {
		event.SSI = l.Party
	}
	t.addEvent(by, event)
}

// addRuleFacts adds the facts that the rules judge a pre-emption by.
func (t *Tracker) addRuleFacts(l *loss) {
	victim, by := l.Victim, l.Preemptor
	victim.Refused, victim.CRV = l.Outcome == SetupRefused, t.policy.crv(victim)
	l.UplinkHeard, l.Lossy = t.cells.uplinkHeard(l.Carrier, l.At), t.cells.lacksPDUs(l.Carrier, l.At)
	if l.kind != oneUser {
		l.ByUser = l.kind == wholeCall && victim.HungUp
		left, _ := victim.TimeLeft(l.At)
		l.Early = max(left, 0)
	}
	if by == nil {
		return
	}
	if by.Called.same(l.Party) && !by.Group.Is(1) {
		accepted := by.FirstEvent(Accepted).At
		// A call that connects with no U-CONNECT in the capture was accepted all the same.
		answeredFirst := accepted.Before(l.At) || by.firstOf(Mark{}, Running, Connected).Before(l.At)
		l.MayRefuse = by.Priority.Value < FirstForced
		mayHaveChosen := l.MayRefuse && !accepted.Seen() && (!l.UplinkHeard || by.connected())
		l.Accepted = answeredFirst || mayHaveChosen
	}
	for _, c := range t.lossCell(l, l.Carrier).running {
		// The SwMI chose its victim when it gave the warning, so it could not have chosen a newer call.
		newer := l.warning().Before(c.firstOf(Mark{}, Connected, Running)) || l.warning().Before(c.First)
		if newer || !c.PriorityGiven() || !c.Priority.below(by.Priority) {
			continue
		}
		switch c.CRV = t.policy.crv(c); t.proofOfRunning(c, l.At, l.Carrier) {
		case heardAgain, notReleased:
			l.Spared = append(l.Spared, c)
		case releaseMayBeLost:
			l.MaybeSpared = append(l.MaybeSpared, c)
		}
	}
}

// TimeLeft returns how much of the announced time to pre-emption was still to run at a mark.
// Of several warnings the first to run out counts. It is negative once the time has run.
func (c *Call) TimeLeft(at Mark) (left time.Duration, warned bool) {
	for _, e := range c.Events {
		elapsed, timed := at.Since(e.At)
		announces := e.Kind == Warned && e.Value.Known && !c.isMember(e.SSI)
		recent := timed && e.At.Before(at) && elapsed <= leaveTime
		if !announces || !recent {
			continue
		}
		if remaining := time.Duration(e.Value.Value)*time.Second - elapsed; !warned || remaining < left {
			left, warned = remaining, true
		}
	}
	return left, warned
}
