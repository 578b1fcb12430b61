package calls

import "slices"

// A request that gets the identifier of a running group call is called a joiner, and that call is its host. The joiner has the PDUs
// that are addressed to its caller, and the host has the group's. Once it is connected, an ordinary joiner is merged into the host.
// A pre-emptive joiner stays a call of its own, and takes the host's place if it raises the priority.

// attachToHost makes c a joiner of named, the call that has c's identifier, if that can be the running call of c's group.
func (t *Tracker) attachToHost(c, named *Call, m *message) {
	if named.host != nil {
		named = named.host
	}
	if c.host != nil || named == c || c.connected() {
		return
	}
	if !named.mayBeJoined(m.at) || !c.asksForGroupOf(named) {
		if named.ending == nil {
			t.cells.noteLostPDU(m) // the release of the call that had the identifier
		}
		return
	}
	if len(named.joiners) == maxNearby {
		t.finish(named.joiners[0])
	}
	c.host, named.joiners = named, append(named.joiners, c)
}

// mayBeJoined tells whether the call may be a group call that is still running.
func (c *Call) mayBeJoined(now Mark) bool {
	return c.established() && c.ending == nil && !c.Group.Is(0) && !now.Beyond(c.Last, SetupTimeOut)
}

// asksForGroupOf tells whether c may be a request to the group of a running call.
func (c *Call) asksForGroupOf(host *Call) bool {
	switch {
	case c.Group.Is(0):
		return false
	case host.Called.Known:
		return !c.Called.Known || host.isGroup(c.Called)
	}
	return host.isMainParty(c.Called)
}

func (c *Call) leaveHost() {
	if c.host != nil {
		c.host.joiners, c.host = removeCall(c.host.joiners, c), nil
	}
}

// detachWaitingJoiners makes calls of their own of the joiners that are not yet connected when their host ends for
// everyone. Until then the group's PDUs, such as its release, are the host's.
func (c *Call) detachWaitingJoiners() {
	for _, joiner := range slices.Clone(c.joiners) {
		if c.ending.forAll && !joiner.connected() {
			joiner.leaveHost()
		}
	}
}

// joinerWithNewCall takes a D-SETUP that does not match host. If its caller is waiting to join, they got the identifier
// because the host had ended, so it returns their request as a call of its own.
func (t *Tracker) joinerWithNewCall(host *Call, m *message) *Call {
	i := slices.IndexFunc(host.joiners, func(c *Call) bool { return c.Calling.same(m.calling) && c.ending == nil && !c.connected() })
	if i < 0 || !host.isGroup(m.address) {
		return nil
	}
	c := host.joiners[i]
	c.leaveHost()
	if host.ending == nil {
		t.replaceGroupCall(host, c, m)
	}
	return c
}

// joinResolvedBy tells whether a PDU is a D-SETUP from the caller of a joiner whose U-SETUP was not captured.
func (c *Call) joinResolvedBy(m *message) bool { return !c.Called.Known && c.Calling.same(m.calling) }

// resolveJoin uses such a D-SETUP to tell whether the joiner's caller joined the host's group, or got the identifier because
// the host had ended unseen.
func (t *Tracker) resolveJoin(c *Call, m *message) {
	if host := c.host; host.isGroup(m.address) {
		t.takeOver(c, m)
	} else {
		c.leaveHost()
		c.removeEvents(func(e Event) bool { return e.Kind == Joined })
		t.cells.noteLostPDU(m)
	}
}

// completeJoin notes that a joiner is in the call.
func (t *Tracker) completeJoin(c *Call, m *message) {
	host := c.host
	t.addEventOnce(c, Event{Kind: Joined, Carrier: m.carrier, SSI: c.Calling, At: m.at})
	host.addMember(c.Calling)
	if m.ownership.Is(1) {
		host.owner = m.address
	}
	switch {
	case !c.Called.Known:
	case c.raises(host):
		t.takeOver(c, m)
	case !c.Preemptive():
		t.mergeIntoHost(c)
	}
}

// raises tells whether a pre-emptive joiner asked for more than its host's priority.
func (c *Call) raises(host *Call) bool {
	return c.Requested.AtLeast(FirstPreemptive) && (!host.Priority.Known || host.Priority.below(c.Requested))
}

// takeOverRequest returns the request that a D-SETUP of a running group call shows to have taken it over, or nil.
func (t *Tracker) takeOverRequest(host *Call, m *message) *Call {
	if !host.isGroup(m.address) || !m.priority.AtLeast(FirstPreemptive) {
		return nil
	}
	raised := !host.Priority.Known || host.Priority.below(m.priority)
	isNewCall := raised || !m.lateEntry()
	if request := t.pendingRequest(m.calling); request != nil && request.Preemptive() && isNewCall {
		t.attachToHost(request, host, m)
	}
	for _, c := range host.joiners {
		if c.ending == nil && c.takesOverWith(m, raised) {
			t.takeOver(c, m)
			return c
		}
	}
	return nil
}

// takesOverWith tells whether a D-SETUP of the host announces joiner c. raised tells that it is above the host's priority.
func (c *Call) takesOverWith(m *message, raised bool) bool {
	if !m.calling.Known {
		return raised && c.Priority == m.priority
	}
	return c.Calling == m.calling && (raised || !m.lateEntry() && !c.connected())
}

// takeOver ends a joiner's host, and gives the joiner its legs.
func (t *Tracker) takeOver(c *Call, m *message) {
	host := c.host
	c.leaveHost()
	if host.ending != nil {
		t.undoRelease(host) // the SwMI released only its caller
	}
	t.addEventOnce(c, Event{Kind: Joined, Carrier: m.carrier, SSI: c.Calling, At: m.at})
	t.replaceGroupCall(host, c, m)
}

// replaceGroupCall ends a group call when a new call to that group has its identifier. The new call takes it over if it joined
// it or pre-empts it. Otherwise the old call's release was lost.
func (t *Tracker) replaceGroupCall(old, c *Call, m *message) {
	priority := c.Priority
	priority.learn(m.priority)
	if !c.Has(Joined) && (!old.Priority.below(priority) || !priority.AtLeast(FirstPreemptive) || m.at.Beyond(old.Last, SetupTimeOut)) {
		t.cells.noteLostPDU(m)
		old.closeLegs(func(*Leg) bool { return true })
		return
	}
	caller := c.Calling
	caller.fill(m.calling)
	t.addEventOnce(c, Event{Kind: Joined, Carrier: m.carrier, SSI: caller, At: m.at})
	t.addEvent(old, Event{Kind: TakenOver, Carrier: m.carrier, SSI: caller, Value: priority, At: m.at})
	t.setParty(c, &c.Called, old.Called)
	c.Group, c.members, c.floor.talker = known(1), slices.Clone(old.members), old.floor.talker
	c.temporary.fill(old.temporary)
	c.addMember(old.Calling)
	c.floor.demands, old.floor.demands = append(c.floor.demands, old.floor.demands...), nil
	for _, joiner := range old.joiners {
		joiner.host, c.joiners = c, append(c.joiners, joiner)
	}
	old.joiners = nil
	t.moveLegs(old, c)
	t.moveChannels(old, c, m.at)
	old.End, old.ending = m.at, &ending{at: m.at, latest: m.at, carrier: m.carrier, forAll: true}
	t.addTouched(old)
	t.setTimer(old)
}

func (t *Tracker) moveLegs(from, to *Call) {
	for _, leg := range from.Legs {
		t.byID[leg.ID] = removeCall(t.byID[leg.ID], from)
		if !leg.closed {
			t.openLeg(to, leg.ID, leg.Address, leg.Carrier)
		}
	}
}

// isStaleOffer tells whether a D-SETUP still announces the call that c has just taken over.
func (c *Call) isStaleOffer(m *message) bool {
	return c.Has(Joined) && m.priority.below(c.Priority) && !c.Calling.same(m.calling) && !m.at.Beyond(c.FirstEvent(Joined).At, lookAhead)
}

// mergeIntoHost makes an ordinary joiner a member of its host.
func (t *Tracker) mergeIntoHost(c *Call) {
	host := c.host
	c.leaveHost()
	t.addEventUnlessCopy(host, c.FirstEvent(Joined))
	t.addTouched(host)
	t.merge(c, host)
}

// concludeJoins unties a finished call from its host, and finishes its joiners.
func (t *Tracker) concludeJoins(c *Call) {
	if host := c.host; host != nil && c.Has(Joined) && !c.Preemptive() {
		t.addEventUnlessCopy(host, c.FirstEvent(Joined))
		c.mergedInto, host.Tags = host, host.Tags|c.Tags
		t.Calls--
	}
	if c.host != nil && c.connected() {
		c.copyHostEnd(c.host)
	}
	c.leaveHost()
	for len(c.joiners) > 0 {
		t.finish(c.joiners[0])
	}
}

// copyHostEnd gives a connected joiner the group and the end of its host.
func (c *Call) copyHostEnd(host *Call) {
	c.Called.fill(host.Called)
	c.Group = known(1)
	if c.ending == nil {
		c.End, c.Cause = host.End, host.Cause
		c.Preempted, c.PreemptedBy, c.Attribution = host.Preempted, host.PreemptedBy, host.Attribution
	}
}
