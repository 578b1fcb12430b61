package calls

import "slices"

// callInProgress returns the call that a PDU in mid-call is about, or nil for a late copy from one that has ended.
func (t *Tracker) callInProgress(m *message) *Call {
	found := t.find(m)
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
	if found.over() && !m.releases() || found.leg.closed && c.ending == nil {
		t.belongs(c)
		return nil
	}
	if found.quality == otherAddress && !c.Group.Is(1) {
		t.leg(c, m.id.Value, m.address, m.carrier)
	}
	return c
}

func (m *message) releases() bool { return m.step == release || m.step == hangUp }

// callForUnknownID returns a call for an identifier that no set-up has given.
func (t *Tracker) callForUnknownID(m *message) *Call {
	// The called user of an individual call may have an identifier of their own, whose D-SETUP was lost.
	c := t.latest(m.address, func(c *Call) bool { return c.lacksCalledLeg(m) && c.mayComeFromCalledSide(m) })
	if c == nil {
		c = t.begin(m)
		c.MidCall = true
		t.learnGroup(c, m)
	}
	t.leg(c, m.id.Value, m.address, m.carrier)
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

// learnGroup takes the word of a log that a call which began unseen is addressed to a group.
func (t *Tracker) learnGroup(c *Call, m *message) {
	if m.toGroup && c.MidCall && !c.Called.Known {
		c.Group = known(1)
		t.setParty(c, &c.Called, m.address)
	}
}

// during takes a PDU of a call that is no set-up, release or restoration.
func (t *Tracker) during(m *message) *Call {
	c := t.requestAnsweredBy(m)
	if c == nil {
		c = t.callInProgress(m)
	}
	if c == nil {
		return nil
	}
	if !m.up && c.ending != nil && !t.continuesAfterRelease(c, m) {
		t.belongs(c)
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
		t.running(c, m)
	case info:
		t.inform(c, m)
	default:
		t.transmissionControl(c, m)
	}
	return c
}

// requestAnsweredBy returns the request that a PDU answers where no D-CALL PROCEEDING has: that was lost,
// or the SwMI treats a request to a running group call as one to talk.
func (t *Tracker) requestAnsweredBy(m *message) *Call {
	if !m.address.Known || m.step != grant && !m.status.Known {
		return nil
	}
	c := t.pending(m.address)
	if c == nil {
		return nil
	}
	named := t.find(m).liveHere()
	if named != nil && !named.isGroup(c.Called) {
		return nil
	}
	t.bindCaller(c, named, m)
	return c
}

// running notes a sign that the call is set up.
func (t *Tracker) running(c *Call, m *message) {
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

func (t *Tracker) inform(c *Call, m *message) {
	if m.up {
		return
	}
	callerWaits := !c.Has(Connected, Running, Restored) && !c.MidCall && !c.Calling.differs(m.address)
	if callerWaits && (m.status.Known || m.notification.Known) {
		t.progress(c, m)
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

// rename gives a PDU's new identifier to the legs that had its old one, and that it reaches.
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
		t.leg(c, m.newID.Value, leg.Address, leg.Carrier)
	}
	if c.ID == m.id && (!c.Group.Is(1) || !slices.ContainsFunc(c.Legs, func(leg Leg) bool { return !leg.closed && leg.ID == m.id.Value })) {
		c.FormerID.fill(c.ID)
		c.ID = m.newID
		t.addEvent(c, Event{Kind: Renamed, Carrier: m.carrier, SSI: m.address, Value: m.newID, Other: m.id, At: m.at})
	}
}

// services takes the SS PDUs that a PDU of call c, which may be nil, carries.
func (t *Tracker) services(c *Call, m *message) {
	if !m.warns && !m.retention && len(m.taken) == 0 {
		return
	}
	if m.retention && c != nil {
		t.addEventUnlessCopy(c, m.event(RetentionSignal, Fact{}))
	}
	// One in the set-up of the pre-empting call, or in no call, is about the call that its addressee is in (10-16, 4.2.2.2.2).
	if c == nil || c.isBeingSetUp(m) {
		if c = t.callOfAddressee(c, m); c == nil {
			return
		}
		t.belongs(c)
	}
	if c.host != nil {
		c = c.host
	}
	if m.retention && m.step == noCall {
		t.addEventUnlessCopy(c, m.event(RetentionSignal, Fact{}))
	}
	if m.warns {
		t.warn(c, m)
	}
	for _, user := range m.taken {
		t.takeUser(c, user, m)
	}
}

// isBeingSetUp tells whether a PDU of c is part of its set-up, as the first D-SETUP of a pre-emptive call is.
func (c *Call) isBeingSetUp(m *message) bool {
	return !c.established() || m.step == offer && !m.at.Beyond(c.FirstEvent(Offered).At, copyTime) && c.preempts()
}

// callOfAddressee returns the one call that a PDU's addressee is in, or nil. The PDU's own call, which may be nil,
// counts only if it has been offered and there is no other.
func (t *Tracker) callOfAddressee(own *Call, m *message) *Call {
	engaged := t.nearby(func(o *Call) bool { return o != own && o.host == nil && o.established() && o.involves(m.address) })
	switch {
	case len(engaged) == 1:
		return engaged[0]
	case len(engaged) == 0 && own != nil && own.Has(Offered) && m.step != offer:
		return own
	}
	return nil
}

func (t *Tracker) warn(c *Call, m *message) {
	t.addEventUnlessCopy(c, m.event(Warned, m.seconds))
	if !c.isMember(m.address) {
		if !c.Warning.Seen() {
			c.Warning = m.at
		}
		c.Announced.fill(m.seconds)
	}
}
