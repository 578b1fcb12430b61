package calls

// A matchQuality is how well a PDU fits a leg with its identifier: the higher, the better.
type matchQuality uint8

const (
	noMatch          matchQuality = iota
	endedElsewhere                // for a party of an ended call, on a cell that the leg is not on
	elsewhere                     // for a party of a live call, on a cell that the leg is not on
	ended                         // on the cell of a call that has ended
	otherAddress                  // on the live call's cell, for an address that it may have
	justEnded                     // for a party of a call that ended a moment ago
	partyHere                     // for a party, on the live call's cell
	repeatsOrAnswers              // a copy of the call's release, or the answer to its restoration
)

// A match is the call and the leg that a PDU's identifier names.
type match struct {
	call    *Call
	leg     *Leg
	quality matchQuality
}

// hasEnded tells whether the call, or this leg of it, has ended.
func (f match) hasEnded() bool { return f.leg.closed || !f.call.live() }

// liveHere returns the call if it is still live on the PDU's cell, or else nil.
func (f match) liveHere() *Call {
	if f.quality < otherAddress || f.hasEnded() {
		return nil
	}
	return f.call
}

// findMatch returns the leg that best fits a PDU. Identifiers are not unique: other cells, other addresses and later calls use
// them too.
func (t *Tracker) findMatch(m *message) match {
	var best, previous match
	for _, c := range t.byID[m.id.Value] {
		// Only a group call can go on unheard for long after one party's release.
		if e := c.ending; e != nil && !c.Group.Is(1) && m.at.Beyond(e.latest, settleTime) {
			e.forAll = true
		}
		for i := range c.Legs {
			if leg := &c.Legs[i]; leg.ID == m.id.Value {
				quality := t.rateMatch(c, leg, m)
				if quality > best.quality || quality == best.quality && winsTie(c, leg, best, m) {
					best = match{c, leg, quality}
				}
				if quality == justEnded {
					previous = match{c, leg, quality}
				}
			}
		}
	}
	if previous.call != nil && best.yieldsTo(previous.call, m) {
		return previous
	}
	return best
}

// yieldsTo tells whether a PDU to a group is a late one of the call that has just ended, because the new call with
// its identifier has not reached the group yet.
func (f match) yieldsTo(previous *Call, m *message) bool {
	if !f.call.isGroup(m.address) || f.leg.Address == m.address {
		return false
	}
	if m.step == offer {
		return previous.isLateOffer(m)
	}
	return !f.call.connected()
}

// winsTie tells whether a leg beats an equally good match. The later call wins, and within one call the leg with the PDU's
// address.
func winsTie(c *Call, leg *Leg, best match, m *message) bool {
	return c != best.call || leg.Address == m.address
}

// rateMatch returns how well a PDU fits a leg that has its identifier.
func (t *Tracker) rateMatch(c *Call, leg *Leg, m *message) matchQuality {
	here := t.cells.same(leg.Carrier, m.carrier)
	reachesAllParties := c.host == nil && !leg.restoring && !leg.reused
	party := !m.address.Known || leg.Address == m.address || reachesAllParties && c.involves(m.address)
	if !party && (!here || leg.restoring || !c.mayHaveAddress(leg, m)) {
		return noMatch
	}
	if c.live() && !leg.closed {
		switch {
		case !here:
			return elsewhere
		case !party:
			return otherAddress
		case leg.restoring:
			return repeatsOrAnswers
		}
		return partyHere
	}
	switch {
	case m.at.Beyond(leg.last, settleTime) && (!c.End.Seen() || m.at.Beyond(c.End, settleTime)):
		return noMatch
	case !here:
		return endedElsewhere
	case party && c.ending.isRepeatedBy(m):
		return repeatsOrAnswers
	case party && (m.step == release || !m.at.Beyond(leg.last, lookAhead)):
		return justEnded
	}
	return ended
}

// mayHaveAddress tells whether the call may have an address that it has not been seen with.
func (c *Call) mayHaveAddress(leg *Leg, m *message) bool {
	switch {
	case c.host != nil:
		return c.joinResolvedBy(m)
	case leg.reused || c.Group.Is(1) && m.answersIndividualCall():
		return false
	case !c.Group.Is(0):
		return true
	}
	return !c.Calling.Known || !c.Called.Known || !c.connected()
}

// answersIndividualCall tells whether a PDU is of the called user's side of an individual set-up.
func (m *message) answersIndividualCall() bool {
	return m.step == ring || m.step == accept || m.step == acknowledge
}
