package calls

import "slices"

// A field is the candidates for one loss.
type field []candidate

func (f field) only(keep func(candidate) bool) (kept field) {
	for i, k := range f {
		switch {
		case !keep(k):
		case len(kept) == i:
			kept = f[: i+1 : i+1] // no copy while none is dropped
		default:
			kept = append(kept, k)
		}
	}
	return kept
}

func (f field) has(match func(candidate) bool) bool { return slices.ContainsFunc(f, match) }

func (f field) of(kind fit) field { return f.only(func(k candidate) bool { return k.fit == kind }) }

// without drops the candidates that match, unless that would leave none.
func (f field) without(drop func(candidate) bool) field {
	if kept := f.only(func(k candidate) bool { return !drop(k) }); len(kept) > 0 {
		return kept
	}
	return f
}

// rivalsOf weighs each call that could explain a loss, in the cell where it does best.
func (t *Tracker) rivalsOf(l *loss) field {
	var all field
	for _, c := range l.rivals {
		var best candidate
		for i := range l.places {
			if k := t.weighRival(c, l, &l.places[i]); k.fit > best.fit {
				best = k
			}
		}
		if best.fit == noFit {
			continue
		}
		// If the call was pre-empted for its other leg, this one's channel is to spare for any request.
		if l.twinned && !best.party.Known && (best.fit < served || l.At.before(c.First) || !l.Priority.below(c.Priority)) {
			best.doubtful = true
		}
		all = append(all, best)
	}
	return all
}

// candidates returns the calls that explain a loss best.
func (t *Tracker) candidates(l *loss) field {
	all := t.rivalsOf(l)
	// A warning shows that the SwMI had decided by then, so it was not for a call requested later.
	if warning := l.warning(); warning.Seen() {
		all = all.without(func(k candidate) bool { return warning.before(k.call.asking.first) })
		earlier := all.only(func(k candidate) bool { return !k.call.First.beyond(warning, copyTime) })
		if earlier.has(func(k candidate) bool { return k.fit >= sharedEarlier }) {
			all = earlier
		} else if len(earlier) > 0 && len(earlier) < len(all) {
			return all
		}
	}
	all = all.without(func(k candidate) bool { return !k.party.Known && t.hasChannelFromParty(k, l) })
	outranks := func(k candidate) bool { return l.outrankedBy(k.call) }
	found := all.of(shared)
	if !found.has(nameable) {
		found = l.firstServed(all.only(func(k candidate) bool { return k.fit >= appeared }))
		// Without the uplink, a user may as well have left for a group call.
		if len(found) > 0 && (!t.cells.uplinkHeard(l.Carrier, l.At) || !found.has(nameable)) {
			found = append(found, all.of(followed).only(func(k candidate) bool { return k.at.within(lookAhead, l.At) })...)
		}
	}
	// No call is blamed while another might clear it.
	if len(found) > 0 && !found.has(outranks) {
		return append(found, all.only(func(k candidate) bool {
			return k.fit == waiting || k.fit == served && found[0].fit == shared && outranks(k)
		})...)
	}
	for _, next := range [...]fit{sharedEarlier, followed, waiting} {
		if len(found) == 0 {
			found = all.of(next)
		}
	}
	return found
}

// hasChannelFromParty tells whether a candidate has just got its channel by taking its called user's call on that cell.
func (t *Tracker) hasChannelFromParty(k candidate, l *loss) bool {
	return k.call.channels() == 1 && slices.ContainsFunc(k.call.losses, func(other *loss) bool {
		if other.At.before(k.call.First) && !other.ByUser {
			return false // it may just have found the party free
		}
		party, fit := other.sharedWith(k.call)
		return other != l && other.kind == wholeCall && other.Victim != k.call && other.At.within(lookAhead, l.At) &&
			t.placeOn(other, k.place.carrier) != nil && party.Known && fit == shared
	})
}

// warning returns the warning that announced a loss, if any.
func (l *loss) warning() Mark {
	if w := l.Victim.Warning; l.kind != oneUser && l.kind != pausedCall && w.before(l.At) && !l.At.beyond(w, takeOver) {
		return w
	}
	return Mark{}
}

func nameable(k candidate) bool { return !k.doubtful }

// firstServed narrows the calls that got a channel soon after a loss to those that can have got its channel.
func (l *loss) firstServed(found field) field {
	entitled := func(k candidate) bool { return k.fit == served && l.outrankedBy(k.call) }
	if found.has(entitled) {
		found = found.without(func(k candidate) bool { return k.fit == finishing }) // it had its channel before
	}
	found = found.without(func(k candidate) bool { return k.place.next.before(k.at) })
	// What shows up later, with less to go on, only stands in for a request that the capture lacks.
	if i := slices.IndexFunc(found, func(k candidate) bool { return entitled(k) && nameable(k) && k.call.First.before(l.At) }); i >= 0 {
		best := found[i].at
		found = found.without(func(k candidate) bool {
			return best.before(k.at) && (k.fit == appeared || k.doubtful || l.At.before(k.call.First))
		})
	}
	// A call from the queue may get a channel that is left over.
	return found.without(func(k candidate) bool {
		return k.call.FirstEvent(Queued).At.before(l.At) && nameable(k) && !l.outrankedBy(k.call)
	})
}

// attribute names the call that caused a loss, if just one can have.
func (t *Tracker) attribute(l *loss) {
	found := t.candidates(l)
	if l.kind == wholeCall && !l.Victim.established() {
		// A ringing call may hold a channel, but with no better call in sight cause 9 is its refusal.
		found = slices.DeleteFunc(found, func(k candidate) bool { return k.doubtful || k.fit < appeared || !l.outrankedBy(k.call) })
		if len(found) == 0 || !l.Victim.Has(Offered, Alerted) {
			l.Outcome = SetupRefused
			return
		}
	}
	if !l.crowded && !found.has(nameable) {
		l.Outcome = Unseen
		return
	}
	for _, k := range found {
		l.Candidates = append(l.Candidates, k.call)
	}
	if l.crowded || len(found) > 1 {
		l.Outcome = SeveralCandidates
		return
	}
	k := found[0]
	if !k.party.Known && k.fit != followed && t.rivalClaims(l, k) >= k.call.channels() {
		l.Outcome = SeveralVictims
		return
	}
	l.Outcome, l.Preemptor, l.Attribution, l.Followed = Attributed, k.call, Likely, k.fit == followed
	l.Party.fill(k.party)
	l.Carrier = k.place.carrier
	if k.party.Known || k.fit >= finishing && k.at.HasClock && l.At.HasClock && k.call.Priority.Known {
		l.Attribution = Firm
	}
}

// rivalClaims counts the other losses on the cell that a call explains at least as well.
func (t *Tracker) rivalClaims(l *loss, k candidate) int {
	n := 0
	for _, other := range k.call.losses {
		if other == l || other.Victim == k.call || other.Victim == l.Victim || other.kind == noLoss || other.kind == oneUser ||
			t.placeOn(other, k.place.carrier) == nil || !other.Victim.established() && !other.Victim.Has(Offered, Alerted) {
			continue
		}
		if slices.ContainsFunc(t.candidates(other), func(o candidate) bool {
			return o.call == k.call && o.fit >= k.fit && t.cells.same(o.place.carrier, k.place.carrier) && !o.party.Known
		}) {
			n++
		}
	}
	return n
}
