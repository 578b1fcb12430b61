package calls

import "slices"

const (
	identifiers = 1 << 14
	maxLegs     = 16
	// Under one identifier, or for one party, calls that are over make room from fewPerKey on, and any from maxPerKey.
	fewPerKey = 16
	maxPerKey = 128
)

// index finds the calls in memory, each list with the latest last.
type index struct {
	byID    [identifiers][]*Call
	byParty map[uint32][]*Call // the caller and the called party
}

func addCall(list []*Call, c *Call) []*Call {
	if slices.Contains(list, c) {
		return list
	}
	if len(list) >= fewPerKey {
		if i := slices.IndexFunc(list, (*Call).seemsOver); i >= 0 {
			list = slices.Delete(list, i, i+1)
		} else if len(list) == maxPerKey {
			list = slices.Delete(list, 0, 1)
		}
	}
	return append(list, c)
}

// seemsOver tells whether the call has ended, or each of its identifiers has gone to another call.
func (c *Call) seemsOver() bool {
	return c.ending != nil || !slices.ContainsFunc(c.Legs, func(leg Leg) bool { return !leg.reused })
}

func removeCall(list []*Call, c *Call) []*Call {
	if i := slices.Index(list, c); i >= 0 {
		return slices.Delete(list, i, i+1)
	}
	return list
}

func (x *index) forgetParty(c *Call, party Fact) {
	if list := removeCall(x.byParty[party.key()], c); len(list) > 0 {
		x.byParty[party.key()] = list
	} else {
		delete(x.byParty, party.key())
	}
}

// setParty makes an address, if it is known, c's Calling or Called.
func (x *index) setParty(c *Call, party *Fact, address Fact) {
	if !address.Known {
		return
	}
	if c.Calling != c.Called {
		x.forgetParty(c, *party)
	}
	*party, x.byParty[address.key()] = address, addCall(x.byParty[address.key()], c)
}

func (x *index) remove(c *Call) {
	for _, leg := range c.Legs {
		x.byID[leg.ID] = removeCall(x.byID[leg.ID], c)
	}
	x.forgetParty(c, c.Calling)
	x.forgetParty(c, c.Called)
}

// latest returns the newest call of a party that matches.
func (x *index) latest(party Fact, match func(*Call) bool) *Call {
	for _, c := range slices.Backward(x.byParty[party.key()]) {
		if match(c) {
			return c
		}
	}
	return nil
}

// leg returns c's open leg for an identifier and an address on a carrier's cell, which it adds if need be.
func (t *Tracker) leg(c *Call, id uint32, address Fact, carrier uint16) *Leg {
	for i := range c.Legs {
		if leg := &c.Legs[i]; leg.ID == id && leg.Address == address && t.cells.same(leg.Carrier, carrier) {
			leg.closed, leg.reused, leg.last = false, false, t.now
			return leg
		}
	}
	if len(c.Legs) == maxLegs {
		t.dropLeg(c)
	}
	for _, other := range t.byID[id] {
		if other == c || other == c.host || c.MidCall {
			continue
		}
		for i := range other.Legs {
			if leg := &other.Legs[i]; leg.ID == id && t.cells.same(leg.Carrier, carrier) {
				leg.reused = true
			}
		}
	}
	c.Legs = append(c.Legs, Leg{ID: id, Address: address, Carrier: carrier, last: t.now})
	t.byID[id] = addCall(t.byID[id], c)
	c.ID.fill(known(id))
	return &c.Legs[len(c.Legs)-1]
}

// dropLeg forgets a closed leg, or else the one that has been silent for longest.
func (t *Tracker) dropLeg(c *Call) {
	i := slices.IndexFunc(c.Legs, func(leg Leg) bool { return leg.closed })
	if i < 0 {
		i = slices.Index(c.Legs, slices.MinFunc(c.Legs, func(a, b Leg) int { return a.last.Order - b.last.Order }))
	}
	id := c.Legs[i].ID
	c.Legs = slices.Delete(c.Legs, i, i+1)
	if !slices.ContainsFunc(c.Legs, func(leg Leg) bool { return leg.ID == id }) {
		t.byID[id] = removeCall(t.byID[id], c)
	}
}

func (c *Call) closeLegs(match func(*Leg) bool) {
	for i := range c.Legs {
		if leg := &c.Legs[i]; match(leg) {
			leg.closed = true
		}
	}
}

// onCell tells whether c has an open leg on a carrier's cell.
func (t *Tracker) onCell(c *Call, carrier uint16) bool {
	return slices.ContainsFunc(c.Legs, func(leg Leg) bool { return !leg.closed && !leg.visiting && t.cells.same(leg.Carrier, carrier) })
}

// A matchQuality is how well a PDU fits a leg with its identifier: the higher, the better.
type matchQuality uint8

const (
	noMatch          matchQuality = iota
	endedElsewhere                // a party's PDU on a carrier that the ended call was not seen on
	elsewhere                     // the same, of a live call
	ended                         // on the cell of a call that has ended
	otherAddress                  // on the live call's cell, for an address that it may have
	justEnded                     // for a party of a call that ended a moment ago
	own                           // for a party, on the live call's cell
	repeatsOrAnswers              // a copy of the call's release, or the answer to its restoration
)

// A match is the call and the leg that a PDU's identifier names.
type match struct {
	call    *Call
	leg     *Leg
	quality matchQuality
}

// over tells that the PDU is a late copy from a call, or a leg, that has ended.
func (f match) over() bool { return f.leg.closed || !f.call.live() }

// liveHere returns the call if it goes on in the PDU's cell.
func (f match) liveHere() *Call {
	if f.quality < otherAddress || f.over() {
		return nil
	}
	return f.call
}

// find returns the best match for a PDU. An identifier is only a name on one cell for one address.
func (t *Tracker) find(m *message) match {
	var best match
	for _, c := range t.byID[m.id.Value] {
		// Only a group call can go on unheard for long after one party's release.
		if e := c.ending; e != nil && !c.Group.Is(1) && m.at.Beyond(e.latest, settleTime) {
			e.whole = true
		}
		for i := range c.Legs {
			if leg := &c.Legs[i]; leg.ID == m.id.Value {
				if quality := t.rateMatch(c, leg, m); quality > best.quality || quality == best.quality && prefers(c, leg, best, m) {
					best = match{c, leg, quality}
				}
			}
		}
	}
	return best
}

// prefers breaks a tie: for the later call, and within one call for the leg of that very address.
func prefers(c *Call, leg *Leg, best match, m *message) bool {
	return c != best.call || leg.Address == m.address
}

func (t *Tracker) rateMatch(c *Call, leg *Leg, m *message) matchQuality {
	here := t.cells.same(leg.Carrier, m.carrier)
	servesAllParties := c.host == nil && !leg.visiting && !leg.reused
	party := !m.address.Known || leg.Address == m.address || servesAllParties && c.involves(m.address)
	if !party && (!here || leg.visiting || !c.admits(leg, m)) {
		return noMatch
	}
	if c.live() && !leg.closed {
		switch {
		case !here:
			return elsewhere
		case !party:
			return otherAddress
		case leg.visiting:
			return repeatsOrAnswers
		}
		return own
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

// admits tells whether the call may have an address that it has not been seen with.
func (c *Call) admits(leg *Leg, m *message) bool {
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
