package calls

import "slices"

// callInProgress returns the call that a PDU in mid-call belongs to, or nil if it is a late PDU of a call that has ended.
func (t *Tracker) callInProgress(m *message) *Call {
	found := t.findMatch(m)
	if found.quality == noMatch {
		return t.callForUnknownID(m)
	}
	c := found.call
	t.learnGroup(c, m)
	if found.leg.Address == m.address || c.mayReachAll(m.address) {
		found.leg.last, found.leg.reused = m.at, false
	}
	if found.quality <= elsewhere {
		// No PDU of the set-up was seen on that carrier, so it is taken for a traffic carrier of the call's cell.
		m.carrier = found.leg.Carrier
	}
	if found.hasEnded() && !m.releases() || found.leg.closed && c.ending == nil {
		t.addTouched(c)
		return nil
	}
	if found.quality == otherAddress && !c.Group.Is(1) {
		t.openLeg(c, m.id.Value, m.address, m.carrier)
	}
	return c
}

func (m *message) releases() bool { return m.step == release || m.step == hangUp }

// callForUnknownID returns the call for an identifier that no set-up has given. That is usually a new call, which began unseen.
func (t *Tracker) callForUnknownID(m *message) *Call {
	// The called user of an individual call may have an identifier of their own, whose D-SETUP was lost.
	c := t.latestCallOf(m.address, func(c *Call) bool { return c.lacksCalledLeg(m) && c.mayComeFromCalledSide(m) })
	if c == nil {
		c = t.newCall(m)
		c.MidCall = true
		t.learnGroup(c, m)
	}
	t.openLeg(c, m.id.Value, m.address, m.carrier)
	return c
}

// lacksCalledLeg tells whether a PDU's address is the called user of c, who has not been heard in it.
func (c *Call) lacksCalledLeg(m *message) bool {
	heard := slices.ContainsFunc(c.Legs, func(leg Leg) bool { return leg.Address == m.address })
	return c.live() && c.Group.Is(0) && c.Called == m.address && !heard
}

// mayComeFromCalledSide tells whether a PDU is one that the called user of c could send or get now.
func (c *Call) mayComeFromCalledSide(m *message) bool {
	fits := m.step == ring || m.step == accept || c.connected() && m.step != release
	return fits && !m.at.Beyond(c.Last, SetupTimeOut)
}

// learnGroup makes a call that began unseen a group call, if a log says that the PDU's address is a group's.
func (t *Tracker) learnGroup(c *Call, m *message) {
	if m.toGroup && c.MidCall && !c.Called.Known {
		c.Group = known(1)
		t.setParty(c, &c.Called, m.address)
	}
}

// handleMidCall handles the PDUs of a call that no other handler is for: the called user's answers, INFO and floor control.
func (t *Tracker) handleMidCall(m *message) *Call {
	c := t.requestAnsweredBy(m)
	if c == nil {
		c = t.callInProgress(m)
	}
	if c == nil {
		return nil
	}
	if !m.up && c.ending != nil && !t.continuesAfterRelease(c, m) {
		t.addTouched(c)
		return nil
	}
	t.touch(c, m)
	if c.host != nil {
		t.touch(c.host, m)
	}
	switch m.step {
	case ring:
		t.addEventUnlessCopy(c, m.event(Ringing, Fact{}))
	case accept:
		t.addEventOnce(c, m.event(Accepted, Fact{}))
	case acknowledge:
		t.markRunning(c, m)
	case info:
		t.handleInfo(c, m)
	default:
		t.handleFloorControl(c, m)
	}
	return c
}

// requestAnsweredBy returns the open request that a D-TX GRANTED or a D-INFO answers, or nil. Such a PDU is the first answer if
// the D-CALL PROCEEDING was lost, or if the SwMI treats a request to a running group call as a request to talk.
func (t *Tracker) requestAnsweredBy(m *message) *Call {
	if !m.address.Known || m.step != grant && !m.status.Known {
		return nil
	}
	c := t.pendingRequest(m.address)
	if c == nil {
		return nil
	}
	named := t.findMatch(m).liveHere()
	if named != nil && !named.isGroup(c.Called) {
		return nil
	}
	t.bindCaller(c, named, m)
	return c
}

// markRunning notes that a PDU shows the call to be set up, though no D-CONNECT was seen.
func (t *Tracker) markRunning(c *Call, m *message) {
	// A group call runs from its D-SETUP on, and a repeat of that does not show that its caller was connected.
	saysNothingNew := c.Group.Is(1) && c.Has(Offered) && (!c.CallerHeard() || m.step == offer)
	if saysNothingNew || c.Has(Connected, Running, Restored) {
		return
	}
	t.addEvent(c, m.event(Running, Fact{}))
	if c.host != nil {
		t.completeJoin(c, m)
	}
}

// handleInfo handles D-INFO, which may give the state of a set-up, a new owner or a new identifier.
func (t *Tracker) handleInfo(c *Call, m *message) {
	if m.up {
		return
	}
	callerWaits := !c.Has(Connected, Running, Restored) && !c.MidCall && !c.Calling.differs(m.address)
	if callerWaits && (m.status.Known || m.notification.Known) {
		t.advanceSetup(c, m)
	}
	if m.ownership.Is(1) {
		c.owner = m.address
	} else if m.ownership.Is(0) && c.owner == m.address {
		c.owner = Fact{}
	}
	// A member of a group call who is given a new identifier is about to move to another cell.
	if m.newID.differs(m.id) && !c.isMember(m.address) {
		t.rename(c, m)
	}
}

// rename gives a D-INFO's new identifier to the legs that have its old one, and that it reaches.
func (t *Tracker) rename(c *Call, m *message) {
	var renamed []Leg
	c.closeLegs(func(leg *Leg) bool {
		reached := leg.Address == m.address || c.mayReachAll(m.address)
		hit := reached && leg.ID == m.id.Value && t.cells.same(leg.Carrier, m.carrier)
		if hit {
			renamed = append(renamed, *leg)
		}
		return hit
	})
	for _, leg := range renamed {
		t.openLeg(c, m.newID.Value, leg.Address, leg.Carrier)
	}
	if c.ID == m.id && (!c.Group.Is(1) || !slices.ContainsFunc(c.Legs, func(leg Leg) bool { return !leg.closed && leg.ID == m.id.Value })) {
		c.FormerID.fill(c.ID)
		c.ID = m.newID
		t.addEvent(c, Event{Kind: Renamed, Carrier: m.carrier, SSI: m.address, Value: m.newID, Other: m.id, At: m.at})
	}
}
