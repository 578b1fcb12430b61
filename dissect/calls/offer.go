package calls

import "slices"

// handleOffer handles a D-SETUP: the first to a called party, a copy, or late entry.
func (t *Tracker) handleOffer(m *message) *Call {
	found := t.findMatch(m)
	if found.quality >= justEnded && found.hasEnded() && found.call.isLateOffer(m) {
		t.addTouched(found.call)
		return nil
	}
	named := found.liveHere()
	c := t.offeredCall(named, m)
	switch {
	case c == nil:
		c = t.newCall(m)
		c.MidCall = m.lateEntry()
		if named != nil && named.ending == nil && named.isGroup(m.address) {
			t.replaceGroupCall(named, c, m)
		}
	case c.isStaleOffer(m):
		t.touch(c, m)
		return c
	case c.hasWrongAnswer(m):
		c = t.splitWrongAnswer(c, m)
	}
	t.bindCalled(c, m)
	return c
}

// offeredCall returns the call that a D-SETUP belongs to, or nil for a new call. named is the live call that has its identifier
// on the cell, or nil.
func (t *Tracker) offeredCall(named *Call, m *message) *Call {
	if named != nil && named.host != nil {
		if named.joinResolvedBy(m) {
			t.resolveJoin(named, m)
			return named
		}
		named = named.host
	}
	if named != nil {
		if raiser := t.takeOverRequest(named, m); raiser != nil {
			return raiser
		}
		// A caller who asks again for a call that has long been silent makes a new one.
		request := t.pendingRequest(m.calling)
		again := request != nil && (named.Group.Is(0) || m.at.Beyond(named.Last, SetupTimeOut))
		if !again && named.matchesOffer(m) {
			return t.mergeIfKnownElsewhere(named, m)
		}
		if c := t.joinerWithNewCall(named, m); c != nil {
			return c
		}
	}
	// An individual call's parties may have different identifiers, and a group call one on each cell.
	party := m.calling
	if !party.Known {
		party = m.address
	}
	if c := t.latestCallOf(party, func(c *Call) bool { return c.awaitsOffer(m) }); c != nil {
		return c
	}
	if c := t.pendingRequest(Fact{}); c != nil && !m.lateEntry() && !m.address.Known && c.Priority == m.priority {
		return c
	}
	return t.groupCallElsewhere(m)
}

// mergeIfKnownElsewhere merges a call that began unseen into the group's call on another cell, if a D-SETUP shows them
// to be one. It returns the call that remains.
func (t *Tracker) mergeIfKnownElsewhere(c *Call, m *message) *Call {
	if !c.MidCall || c.ending != nil {
		return c
	}
	other := t.groupCallElsewhere(m)
	if other == nil || other == c {
		return c
	}
	for _, e := range c.Events {
		if e.Kind != Running {
			t.addEvent(other, e)
		}
	}
	for _, ssi := range c.members {
		other.addMember(known(ssi))
	}
	t.moveLegs(c, other)
	t.moveChannels(c, other, m.at)
	t.merge(c, other)
	return other
}

// groupCallElsewhere returns the call that runs in another cell for a D-SETUP's group.
func (t *Tracker) groupCallElsewhere(m *message) *Call {
	if !t.cells.several {
		return nil
	}
	return t.latestCallOf(m.address, func(c *Call) bool {
		return c.host == nil && c.mayBeJoined(m.at) && !t.onCell(c, m.carrier) && c.fitsGroupOffer(m)
	})
}

// fitsGroupOffer tells whether a D-SETUP has c's group and priority, and a caller that c could be announced with.
func (c *Call) fitsGroupOffer(m *message) bool {
	caller := m.lateEntry() || c.MidCall || !c.Calling.differs(m.calling) || c.involves(m.calling)
	return c.isGroup(m.address) && !c.Priority.differs(m.priority) && caller
}

// matchesOffer tells whether a D-SETUP with c's identifier belongs to c, and not to a new call that uses the identifier again.
// Late entry repeats the D-SETUP of a group call, perhaps with the present talker as caller, or to a single member.
func (c *Call) matchesOffer(m *message) bool {
	otherCaller, otherCalled := c.Calling.differs(m.calling), c.callsOtherThan(m.address)
	otherPriority := c.Priority.differs(m.priority)
	// Late entry comes every few seconds, so after a long silence any doubt means that the release was lost.
	longSilent := Between(c.Last, m.at).Over(SetupTimeOut)
	inDoubt := otherCaller || otherPriority || !c.hasGivenPriority || c.timedOut(m.at)
	switch {
	case c.MidCall && !c.Group.Known:
		// Only a group call is announced again.
		if c.ending != nil {
			return m.lateEntry() && m.address != c.ending.address
		}
		return m.group.Is(1) && (m.lateEntry() || c.isMainParty(m.address))
	case c.ending != nil:
		return !otherCalled && !otherPriority && (m.lateEntry() || !otherCaller)
	case !c.Has(Offered) && !c.MidCall:
		mayNameTalker := m.lateEntry() && !otherCalled || c.isGroup(m.address) && c.connected()
		return !otherCaller || mayNameTalker
	case longSilent && inDoubt, c.Group.differs(m.group):
		return false
	case m.group.Is(0):
		setUp := c.firstOf(Mark{}, Connected, Running)
		return !otherCaller && (!setUp.Seen() || !otherCalled && !m.at.Beyond(setUp, repeatTime))
	case otherCalled:
		return !otherCaller && !otherPriority
	}
	return m.lateEntry() || !otherCaller || !otherPriority || c.isStaleOffer(m)
}

// awaitsOffer tells whether a D-SETUP with another identifier, or on another cell, is the next step of c's set-up.
func (c *Call) awaitsOffer(m *message) bool {
	settingUp := c.live() && !c.MidCall && c.host == nil && !m.at.Beyond(c.Last, SetupTimeOut)
	if !settingUp || c.Calling.differs(m.calling) || c.Group.differs(m.group) {
		return false
	}
	if m.group.Is(1) {
		followsAnswer := !m.lateEntry() && !m.at.Beyond(c.Last, lookAhead) && m.calling.Known
		asked := c.Called.same(m.address) && (!m.lateEntry() || c.Priority == m.priority)
		fits := asked || !c.Called.Known && followsAnswer
		return fits && c.ending == nil && !c.Has(Offered)
	}
	if c.Has(Connected) {
		return !c.Has(Offered) && !c.Called.differs(m.address) && !m.at.Beyond(c.FirstEvent(Connected).At, lookAhead)
	}
	diverted := m.calling.Known && (c.Has(Forwarded) || m.forwards() || c.ending != nil)
	return c.Called.same(m.address) || !c.Called.Known && m.calling.Known || diverted
}

// isLateOffer tells whether a D-SETUP is a repeat that was already on its way when the call ended.
func (c *Call) isLateOffer(m *message) bool {
	repeat := m.lateEntry() || c.Cause.Is(CausePreemption) && !c.Calling.differs(m.calling)
	return repeat && m.at.Within(copyTime, c.End) && c.Priority == m.priority
}

// hasWrongAnswer tells whether a D-SETUP shows that a late answer was not to c's U-SETUP, but to one that was lost.
func (c *Call) hasWrongAnswer(m *message) bool {
	answered := c.firstOf(c.setup.latest, Proceeding, Queued, Connected)
	late := c.Has(Requested) && answered.Beyond(c.setup.latest, repeatTime)
	unlike := c.callsOtherThan(m.address) && c.Requested != m.priority
	return late && unlike && !c.Has(Offered, Forwarded)
}

// splitWrongAnswer moves the answers that a request was wrongly given to a new call, and returns that call.
func (t *Tracker) splitWrongAnswer(request *Call, m *message) *Call {
	c := t.newCall(m)
	t.setParty(c, &c.Calling, request.Calling)
	answers := func(e Event) bool { return request.setup.latest.Before(e.At) }
	for _, e := range request.Events {
		if answers(e) {
			t.addEvent(c, e)
		}
	}
	c.First, c.owner = c.Events[0].At, request.owner
	t.moveLegs(request, c)
	t.moveChannels(request, c, m.at)
	request.removeEvents(answers)
	request.ID, request.Legs, request.Channels, request.Priority, request.hasGivenPriority = Fact{}, nil, nil, request.Requested, false
	request.floor, request.setup.waiting, request.setup.maybeAnswered = floor{}, request.setup.latest, true
	t.finish(request)
	return c
}

// bindCalled gives c the leg of a D-SETUP, and the parties and the priority that it names.
func (t *Tracker) bindCalled(c *Call, m *message) {
	t.removePending(c)
	if c.ending != nil {
		t.continuesAfterRelease(c, m)
	}
	c.Group.learn(m.group)
	if !c.Calling.Known {
		t.setParty(c, &c.Calling, m.calling)
	}
	if c.Group.Is(0) && c.Called.differs(m.address) {
		t.forwardTo(c, m)
	}
	firstOffer := !c.Has(Offered) && !c.MidCall && !m.lateEntry()
	if !c.Called.Known || firstOffer && !c.isGroup(m.address) {
		t.setParty(c, &c.Called, m.address)
	}
	firstOnCell := !t.offeredOn(c, m)
	if c.isMember(m.address) {
		t.addTouched(c)
	} else {
		t.openLeg(c, m.id.Value, m.address, m.carrier)
	}
	t.touch(c, m)
	t.setPriority(c, m)
	if c.Calling.differs(m.calling) {
		c.floor.markNamedAsTalker(m.calling) // late entry may name the present talker
	}
	t.handleNotification(c, m)
	switch {
	case c.MidCall || m.lateEntry():
		t.markRunning(c, m)
	case firstOnCell:
		t.addEvent(c, m.event(Offered, m.priority))
		t.addContender(c)
		t.noteOvertaken(c, m)
	}
	if gap := Between(c.lastOffer, m.at); gap.Over(copyTime) {
		c.offerInterval = gap.Length
	}
	c.lastOffer = m.at
}

// offeredOn tells whether a D-SETUP's cell has had the call before. A group call is offered once on each cell.
func (t *Tracker) offeredOn(c *Call, m *message) bool {
	return slices.ContainsFunc(c.Events, func(e Event) bool {
		var started bool
		switch e.Kind {
		case Offered:
			started = c.Group.Is(1) || e.SSI == m.address
		case Running:
			started = m.at.Beyond(e.At, lookAhead)
		case Connected, Restored:
			started = m.at.Beyond(e.At, lookAhead) && c.Group.Is(1) && !c.Has(Joined)
		}
		return started && t.cells.same(e.Carrier, m.carrier)
	})
}

// forwardTo makes the addressee of a D-SETUP the called user, in place of another.
func (t *Tracker) forwardTo(c *Call, m *message) {
	if last := c.lastEvent(Forwarded); last != nil && !last.SSI.Known {
		last.SSI = m.address
	} else {
		t.addEvent(c, m.event(Forwarded, Fact{}))
	}
	c.closeLegs(func(leg *Leg) bool { return leg.Address == c.Called })
	t.setParty(c, &c.Called, m.address)
}
