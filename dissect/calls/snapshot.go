package calls

import (
	"cmp"
	"slices"
	"time"

	"ppcdump/dissect/calls/internal/attribution"
	"ppcdump/dissect/internal/mark"
)

// This file turns a loss and its candidates into the plain values that attribution works on.

// A snapshot is a loss in the form that attribution takes. Its other lists have an entry for each of its Candidates.
type snapshot struct {
	attribution.Loss
	calls    []*Call
	parties  []Fact
	channels []*Channel // the victim's timeslot, for a call that took one
}

func plainPriority(priority Fact) int {
	if !priority.Known {
		return attribution.UnknownPriority
	}
	return int(priority.Value)
}

func (t *Tracker) snapshot(l *loss) snapshot {
	s := snapshot{Loss: attribution.Loss{At: l.At.plain(), Warned: l.warning().plain(), Priority: plainPriority(l.Priority), NextFreed: l.nextFreed.plain(), MayBeElsewhere: l.mayBeElsewhere}}
	// A user who hangs up leaves for a call that needs them, unless they only cut a warning short.
	s.FreesChannel = l.kind != oneUser && (!l.ByUser || l.kind == warnedCall)
	for _, c := range l.candidates {
		if !c.mayHaveCaused(l) {
			continue
		}
		k := attribution.Candidate{Call: c.serial, Priority: plainPriority(c.Priority), Needs: c.slotsNeeded(), First: c.First.plain(), Requested: c.setup.first.plain()}
		// The PDUs of a restoration or a refusal give no priority, so such a call may be named without one.
		k.MayBeNamed = c.Priority.Known || c.Has(RestoreRequested, Restored) || c.Cause.Is(CauseCongestion) && c.End.Within(attribution.SameMoment, l.At)
		k.MayHaveEnded = slices.ContainsFunc(c.Channels, func(ch Channel) bool { return ch.lost && l.At.Beyond(ch.Until, attribution.SameMoment) })
		k.WaitUnexplained = c.waitsUnexplained(l.At)
		t.addSteps(&k, c, l)
		party, need := t.sharedParty(c, l)
		channel, timeslots := t.compareTimeslots(c, l)
		k.Party, k.Timeslots = need, timeslots
		s.Candidates, s.calls = append(s.Candidates, k), append(s.calls, c)
		s.parties, s.channels = append(s.parties, party), append(s.channels, channel)
	}
	return s
}

// mayHaveCaused tells whether a candidate is still one, now that more is known of it.
func (c *Call) mayHaveCaused(l *loss) bool {
	// A request that joined a group call needed no channel.
	if c.mergedInto != nil || c.host != nil || c.Has(Joined) || !c.mayPreempt() {
		return false
	}
	// A request that is refused outright for its called party, or its service, never needed a channel.
	if isRefusalCause(c.Cause) && !c.Cause.Is(CauseCongestion) && !c.Has(Proceeding, Queued, Offered) {
		return false
	}
	// A call that is released with the victim, and has its group, is the victim in another cell.
	sameCall := c.Cause.Is(CausePreemption) && c.End.Within(attribution.SameMoment, l.At) && c.Called.same(l.Victim.Called)
	endedBefore := c.End.Seen() && l.At.Beyond(c.End, attribution.SameMoment)
	return !sameCall && !endedBefore
}

// waitsUnexplained tells whether the call got D-CALL PROCEEDING long before a mark, and no queue or warning shows why it waited.
func (c *Call) waitsUnexplained(at Mark) bool {
	warned := func(l *loss) bool { return l.warning().Seen() }
	return c.Has(Proceeding) && !c.Has(Queued) && at.Beyond(c.FirstEvent(Proceeding).At, attribution.Soon) && !slices.ContainsFunc(c.losses, warned)
}

// addSteps gives a candidate the steps of its set-up, or of its restoration, in the cells of a loss.
func (t *Tracker) addSteps(k *attribution.Candidate, c *Call, l *loss) {
	setOnce := func(m *mark.Mark, at mark.Mark) {
		if !m.Seen() {
			*m = at
		}
	}
	for i, e := range c.Events {
		// An individual call whose caller is in the cell is served there by an offer in any cell.
		here := t.lossIsOn(l, e.Carrier) || e.Kind == Offered && k.CallerHeard && !c.Group.Is(1)
		earlierAttempt := e.At.Before(c.First)
		if !here || earlierAttempt {
			continue
		}
		kind, at := e.Kind, e.At.plain()
		if kind == Restored && i+1 < len(c.Events) && c.Events[i+1].Kind == Queued {
			kind = Queued // a D-CALL RESTORE that says "queued" gives no channel yet
		}
		switch kind {
		case Requested, Proceeding, Queued, RestoreRequested:
			if kind == RestoreRequested && !k.Waiting.Seen() {
				k.Requested = at
			}
			if kind == Proceeding {
				k.Acknowledged = append(k.Acknowledged, at)
			}
			setOnce(&k.Waiting, at)
			k.CallerHeard = true
		case Offered, Alerted, Dequeued:
			k.Served, k.CallerHeard = append(k.Served, at), k.CallerHeard || kind != Offered
			// A group call runs from its D-SETUP on, unless its caller is still to be connected.
			callerStillWaits := k.CallerHeard && c.Has(Connected) && !l.At.Beyond(e.At, lookAhead)
			if kind == Offered && c.Group.Is(1) && !callerStillWaits {
				setOnce(&k.Running, at)
			}
		case Connected, Restored, Running:
			// A sign that the call runs stands in for a lost D-CONNECT only if its caller was seen to wait.
			if kind != Running || k.Waiting.Seen() {
				k.Served = append(k.Served, at)
			}
			k.CallerHeard = k.CallerHeard || kind == Connected
			setOnce(&k.Running, at)
		case Released:
			if c.Result() == ResultRefused {
				k.Acknowledged = append(k.Acknowledged, at)
			}
		}
	}
	for _, ch := range c.Channels {
		if t.lossIsOn(l, ch.heardOn) && (!k.Running.Seen() || ch.From.Before(Mark(k.Running))) {
			k.Running = ch.From.plain()
		}
	}
	// A call that needs a channel again between overs is served by the new allocation.
	if ch := c.regainedChannel(l.At); ch != nil && t.lossIsOn(l, ch.heardOn) {
		k.Waiting, k.Served, k.Running = mark.Mark{}, []mark.Mark{ch.From.plain()}, ch.From.plain()
	}
}

// compareTimeslots compares the timeslots of c with the victim's. If c was the next call to get one of those, it returns that too.
func (t *Tracker) compareTimeslots(c *Call, l *loss) (*Channel, attribution.Timeslots) {
	var victims []timeslot
	for _, ch := range l.Victim.Channels {
		if t.lossIsOn(l, ch.heardOn) && (!ch.Until.Seen() || !l.At.Beyond(ch.Until, attribution.SameMoment)) {
			victims = append(victims, ch.timeslot())
		}
	}
	others := 0
	for i := range c.Channels {
		switch ch := &c.Channels[i]; {
		case ch.Until.Before(l.At): // c no longer had it
		case !slices.Contains(victims, ch.timeslot()):
			if t.lossIsOn(l, ch.heardOn) {
				others++
			}
		case ch.takenFrom == l.Victim.serial:
			return ch, attribution.TookTimeslot
		default:
			return nil, attribution.TimeslotsUnknown
		}
	}
	if len(victims) >= l.Victim.slotsNeeded()*len(l.cells) && others >= c.slotsNeeded()*len(l.cells) {
		return nil, attribution.OtherTimeslots
	}
	return nil, attribution.TimeslotsUnknown
}

// sharedParty returns the user whom c needed from the victim, and how.
func (t *Tracker) sharedParty(c *Call, l *loss) (Fact, attribution.Party) {
	victim := l.Victim
	// A call that began unseen, or before the victim, did not find its user in the victim.
	if c.MidCall || c.First.Before(victim.First) && !victim.MidCall && l.kind != oneUser {
		return Fact{}, attribution.NoParty
	}
	if need := l.neededCalled(c); need != attribution.NoParty {
		return c.Called, need
	}
	if need := l.neededCaller(c); need != attribution.NoParty {
		return c.Calling, need
	}
	began := func(e Event) bool {
		return e.Kind == Offered && e.At.Within(repeatTime, l.At) && t.lossIsOn(l, e.Carrier)
	}
	if l.Addressed && c.Group.Is(1) && !l.At.Before(c.setup.first) && slices.ContainsFunc(c.Events, began) && l.outrankedBy(c) {
		return Fact{}, attribution.LeftForGroup
	}
	return Fact{}, attribution.NoParty
}

func (l *loss) outrankedBy(c *Call) bool { return !l.Priority.Known || l.Priority.below(c.Priority) }

// frees tells whether the loss frees a user. isParty says whom the victim counts as its own, if more than one user is freed.
func (l *loss) frees(user Fact, isParty func(Fact) bool) bool {
	if l.kind == oneUser {
		return l.Party.same(user)
	}
	return isParty(user)
}

// hasStepNear tells whether c has an event of some kinds close to a mark.
func (c *Call) hasStepNear(at Mark, kinds ...Kind) bool {
	return slices.ContainsFunc(c.Events, func(e Event) bool {
		return slices.Contains(kinds, e.Kind) && !at.Beyond(e.At, lookAhead) && !e.At.Beyond(at, lookAhead)
	})
}

func (c *Call) onlyRang() bool { return c.Has(Ringing, Alerted) && !c.Has(Accepted) && !c.connected() }

// neededCalled tells how c needed its called user, or group, from the victim.
func (l *loss) neededCalled(c *Call) attribution.Party {
	paged := c.firstOf(Mark{}, Ringing, Alerted) // stands in for a D-SETUP that the capture lacks
	if offered := c.lastEvent(Offered); offered != nil {
		paged = offered.At
	}
	reached := paged.Before(l.At)
	switch {
	case !l.frees(c.Called, l.Victim.involves) || l.At.Before(c.setup.first):
	case l.Victim.isGroup(c.Called) && !reached: // a request to the same group would have joined its call
	case c.onlyRang() && l.At.Beyond(paged, attribution.SameMoment): // it had paged its user, and did not take them
	case l.At.Before(c.First) && !l.ByUser: // it may just have found the user free
	case c.hasStepNear(l.At, Offered, Accepted, Connected, Running):
		return attribution.PartyThen
	case reached && !l.At.Beyond(paged, leaveTime), !reached && l.frees(c.Called, l.Victim.isMainParty) && c.First.Before(l.At):
		return attribution.PartyEarlier
	}
	return attribution.NoParty
}

// neededCaller tells how c needed its caller from the victim. That holds only around its set-up,
// as a dispatcher can be in several calls at once.
func (l *loss) neededCaller(c *Call) attribution.Party {
	served := c.firstOf(Mark{}, Connected, Offered)
	switch {
	case !l.frees(c.Calling, l.Victim.isMainParty):
	case !l.Addressed && l.Victim.owner != c.Calling: // only its owner ends a whole group call by leaving
	case l.At.Before(c.First) && !l.ByUser: // the user called again after being pre-empted
	case c.hasStepNear(l.At, Requested, Proceeding, Queued, Offered, Connected):
		return attribution.PartyThen
	case !served.Seen() || !l.At.Beyond(served, repeatTime):
		return attribution.PartyEarlier
	}
	return attribution.NoParty
}

// maxNeighbours bounds the work for one loss. A call needs at most eight timeslots.
const maxNeighbours = 8

// neighbours returns the other losses, nearest in time first, that one of some candidates of l may have caused instead.
// Each of them freed a channel in every cell of l.
func (t *Tracker) neighbours(l *loss, calls []*Call) []attribution.Loss {
	if l.candidateDropped {
		return nil // nobody is named anyway
	}
	var losses []*loss
	for _, c := range calls {
		for _, other := range c.losses {
			inEveryCell := !slices.ContainsFunc(l.cells, func(cell lossCell) bool { return !t.lossIsOn(other, cell.carrier) })
			if other.Victim != l.Victim && other.freesChannel() && inEveryCell && !slices.Contains(losses, other) {
				losses = append(losses, other)
			}
		}
	}
	distance := func(other *loss) time.Duration { return mark.Elapsed(l.At.plain(), other.At.plain()).Abs() }
	slices.SortStableFunc(losses, func(a, b *loss) int { return cmp.Compare(distance(a), distance(b)) })
	var snapshots []attribution.Loss
	for _, other := range losses[:min(len(losses), maxNeighbours)] {
		snapshots = append(snapshots, t.snapshot(other).Loss)
	}
	return snapshots
}
