package calls

import "slices"

// A fit is how a call could explain a loss: the higher, the better.
type fit uint8

const (
	noFit         fit = iota
	waiting           // it wanted a channel on the cell, and did not get one soon
	followed          // a group call that had just begun, for which a user may have left
	sharedEarlier     // it reached a party of the victim a while before
	appeared          // it was offered on the cell soon after, with no request or answer in sight
	finishing         // it was offered before, and its caller was connected soon after
	served            // it wanted a channel on the cell, and got one soon after
	shared            // it needed a party of the victim at that moment
)

// A candidate is a call that could explain a loss.
type candidate struct {
	call  *Call
	fit   fit
	at    Mark // where it was served
	place *place
	party Fact
	// doubtful tells that it cannot be named, as it may not be pre-emptive, but keeps others from being.
	doubtful bool
}

// cellMarks are the steps of a call on one cell, around a loss.
type cellMarks struct {
	asked       Mark // the request, or the SwMI's first answer
	offered, up Mark // before the loss: D-SETUP, and any sign that the call ran
	alerted     Mark
	restoring   Mark // asked, where that was a U-CALL RESTORE
	after       Mark // the first service after the loss
	caller      bool
}

func (t *Tracker) marksOn(c *Call, l *loss, p *place) cellMarks {
	var s cellMarks
	first := func(m *Mark, at Mark) {
		if !m.Seen() {
			*m = at
		}
	}
	for i, e := range c.Events {
		// An individual call has its caller's channel by the time that it is offered in any cell.
		here := t.cells.same(e.Carrier, p.carrier) || e.Kind == Offered && s.caller && !c.Group.Is(1)
		if !here || e.At.before(c.First) {
			continue
		}
		kind, later := e.Kind, l.At.before(e.At)
		if kind == Restored && i+1 < len(c.Events) && c.Events[i+1].Kind == Queued || kind == Dequeued && !c.Has(Restored) {
			kind = Queued
		}
		switch kind {
		case Requested, Proceeding, Queued, RestoreRequested:
			if kind == RestoreRequested && !s.asked.Seen() {
				s.restoring = e.At
			}
			first(&s.asked, e.At)
			s.caller = true
		case Offered, Alerted, Connected, Restored, Dequeued:
			s.caller = s.caller || kind != Offered && kind != Restored
			switch {
			case later && kind == Alerted && s.offered.Seen():
			case later:
				first(&s.after, e.At)
			case kind == Offered:
				first(&s.offered, e.At)
			case kind == Alerted:
				first(&s.alerted, e.At)
			default:
				first(&s.up, e.At)
			}
		case Running:
			if !later {
				first(&s.up, e.At)
			} else if s.asked.Seen() {
				first(&s.after, e.At)
			}
		}
	}
	return s
}

// weighRival says how well c explains a loss in one of its cells.
func (t *Tracker) weighRival(c *Call, l *loss, p *place) candidate {
	if c.into != nil || c.host != nil || c.Has(Joined) || c.End.before(l.At) || c.Priority.Known && !c.preempts() {
		return candidate{}
	}
	k := candidate{call: c, place: p, doubtful: !c.Priority.Known && !c.Has(RestoreRequested, Restored)}
	k.party, k.fit = l.sharedWith(c)
	if k.fit == shared {
		// A call that is first seen afterwards may just have found the party free.
		if l.At.before(c.First) && !l.ByUser {
			k.fit, k.at = appeared, c.First
		}
		return k
	}
	// A request that came after the loss did not cause it.
	if l.At.before(c.asking.first) {
		return candidate{}
	}
	s := t.marksOn(c, l, p)
	if l.At.before(s.restoring) {
		return candidate{}
	}
	soon := s.after.Seen() && (s.after.within(lookAhead, l.At) || !l.At.HasClock && s.asked.before(l.At) && !s.after.beyond(l.At, lookAhead))
	ringing := (s.alerted.Seen() || c.FirstEvent(Ringing).At.before(l.At)) && !c.FirstEvent(Accepted).At.before(l.At)
	running := s.up.Seen() || s.offered.Seen() && c.Group.Is(1) && (!s.caller || !soon || l.At.beyond(s.offered, lookAhead))
	resources := noFit
	switch {
	case l.kind == oneUser || l.ByUser && l.kind != warnedCall || running || ringing && !soon:
	case ringing:
		resources, k.doubtful = finishing, true
	case soon && s.offered.Seen():
		resources = finishing
	case soon && s.caller:
		resources = served
	case soon:
		resources = appeared
	case s.asked.Seen() && !s.asked.beyond(l.At, lookAhead) && !s.offered.Seen() && l.mayAwait(c, s, p):
		resources = waiting
	}
	if resources > k.fit {
		k.fit, k.party, k.at = resources, Fact{}, s.after
	}
	began := s.offered
	if k.fit < followed && l.Addressed && c.Group.Is(1) && began.Seen() && began.within(repeatTime, l.At) && l.outrankedBy(c) {
		k.fit, k.at = followed, began
	}
	return k
}

// mayAwait tells whether a call that was not served soon after a loss can still be its cause.
func (l *loss) mayAwait(c *Call, s cellMarks, p *place) bool {
	servedOtherwise := s.after.Seen() && p.next.before(s.after)
	return !servedOtherwise && (!c.Priority.Known || l.outrankedBy(c))
}

func (l *loss) outrankedBy(c *Call) bool { return !l.Priority.Known || l.Priority.below(c.Priority) }

// sharedWith returns the party that c needed from the victim, and how close in time that was.
func (l *loss) sharedWith(c *Call) (Fact, fit) {
	victim := l.Victim
	has, needs := victim.involves, victim.isPrincipal
	if l.kind == oneUser {
		has, needs = l.Party.same, l.Party.same
	}
	near := func(kinds ...Kind) bool {
		return slices.ContainsFunc(c.Events, func(e Event) bool {
			return slices.Contains(kinds, e.Kind) && !e.At.before(c.First) && !l.At.beyond(e.At, lookAhead) && !e.At.beyond(l.At, lookAhead)
		})
	}
	// A call that began unseen may have been there before any other.
	if c.MidCall || c.First.before(victim.First) && !victim.MidCall && l.kind != oneUser {
		return Fact{}, noFit
	}
	offered := c.lastEvent(Offered)
	reached := offered != nil && offered.At.before(l.At)
	switch {
	case !has(c.Called) || l.At.before(c.asking.first):
	case victim.isGroup(c.Called) && !reached: // a request to the same group would have joined its call
	case near(Offered, Accepted, Connected, Running):
		return c.Called, shared
	case reached && !l.At.beyond(offered.At, takeOver), !reached && needs(c.Called) && c.First.before(l.At):
		return c.Called, sharedEarlier
	}
	// A caller in both, who may be a dispatcher with several calls, counts only while the new one is being set up.
	if needs(c.Calling) && (l.Addressed || victim.owner == c.Calling) && (l.ByUser || !l.At.before(c.asking.first)) {
		if near(Requested, Proceeding, Queued, Offered, Connected) {
			return c.Calling, shared
		}
		if !c.firstOf(Mark{}, Connected, Offered).Seen() || !l.At.beyond(c.firstOf(Mark{}, Connected, Offered), repeatTime) {
			return c.Calling, sharedEarlier
		}
	}
	return Fact{}, noFit
}
