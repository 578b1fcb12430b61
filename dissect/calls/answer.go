package calls

// handleAnswer handles a PDU that the SwMI sends to the caller: D-CALL PROCEEDING, D-ALERT or D-CONNECT.
func (t *Tracker) handleAnswer(m *message) *Call {
	t.reconsiderRefusal(m)
	found, request := t.findMatch(m), t.pendingRequest(m.address)
	named, c := found.liveHere(), request
	switch {
	case named != nil && named.continuedBy(m, request):
		c = named
	case c != nil:
	case found.quality >= justEnded && found.call.isLateConnect(m):
		t.addTouched(found.call)
		return nil
	default:
		c = t.latestCallOf(m.address, func(o *Call) bool { return o.awaitsCaller(m) && !(o.Group.Is(1) && t.onCell(o, m.carrier)) })
	}
	if c == nil {
		c = t.newCallFromAnswer(m)
		if t.cells.uplinkHeard(m.carrier, m.at) {
			t.cells.noteLostPDU(m) // its U-SETUP
		}
	}
	t.bindCaller(c, named, m)
	t.advanceSetup(c, m)
	return c
}

// isLateConnect tells whether a PDU is a copy of the call's D-CONNECT that was on its way when the call ended.
func (c *Call) isLateConnect(m *message) bool {
	return m.step == connect && m.at.Within(copyTime, c.End) && c.CallerHeard() && !c.Calling.differs(m.address)
}

// continuedBy tells whether an answer with c's identifier is about c's own set-up. request is the addressee's open request, or
// nil.
func (c *Call) continuedBy(m *message, request *Call) bool {
	switch {
	case c.Calling.differs(m.address) || c.ending != nil && c.connected():
		return false
	case request != nil:
		return request == c
	case c.MidCall:
		return false
	}
	// Past the time for copies, a call that is set up is not set up again.
	setUp := c.firstOf(Mark{}, Connected, Running)
	return !setUp.Seen() || !m.at.Beyond(setUp, repeatTime)
}

// awaitsCaller tells whether an answer is the first PDU to the caller of c, which so far has only a D-SETUP under another
// identifier.
func (c *Call) awaitsCaller(m *message) bool {
	onlyOffered := c.ending == nil && c.Has(Offered) && !c.CallerHeard()
	if !onlyOffered || c.Calling != m.address || c.Priority.differs(m.priority) {
		return false
	}
	if c.Has(Running) {
		return !m.at.Beyond(c.FirstEvent(Running).At, lookAhead)
	}
	return !m.at.Beyond(c.Last, SetupTimeOut) && !(c.Group.Is(1) && m.at.Beyond(c.First, lookAhead))
}

// bindCaller gives c its caller's leg. named is the call that has had that identifier on the cell, if any.
func (t *Tracker) bindCaller(c, named *Call, m *message) {
	t.removePending(c)
	if !c.Calling.Known {
		t.setParty(c, &c.Calling, m.address)
	}
	c.Group.learn(m.group)
	if named != nil {
		t.attachToHost(c, named, m)
	}
	if c.ending != nil {
		t.continuesAfterRelease(c, m)
	}
	if !c.connected() {
		c.ID = m.id
	}
	t.openLeg(c, m.id.Value, m.address, m.carrier)
	c.setup.carrier, c.setup.maybeAnswered = m.carrier, false
	t.touch(c, m)
}

// advanceSetup adds the event for what a PDU tells a caller about their set-up.
func (t *Tracker) advanceSetup(c *Call, m *message) {
	t.handleNotification(c, m)
	switch {
	case m.step == connect:
		t.handleConnect(c, m)
	case c.Has(Connected):
	case m.status.Is(statusQueued):
		c.setup.waiting = m.at
		if !c.Has(Queued) {
			t.addEvent(c, m.event(Queued, Fact{}))
			t.noteRunningCalls(c, m)
		}
	case m.step == alert:
		t.addEventOnce(c, m.event(Alerted, Fact{}))
	case c.Has(Queued):
		if m.status.Known {
			t.addEventOnce(c, m.event(Dequeued, Fact{}))
		}
	default:
		if !c.Has(Proceeding) {
			c.setup.waiting = m.at
		}
		t.addEventOnce(c, m.event(Proceeding, Fact{}))
	}
}

// handleNotification handles the notifications of call waiting and of forwarding.
func (t *Tracker) handleNotification(c *Call, m *message) {
	switch {
	case m.notification.Is(notifyCallWaiting) && !c.Has(CallWaiting):
		t.addEvent(c, m.event(CallWaiting, Fact{}))
		t.noteBusyUser(c, m)
	case m.forwards() && !c.connected():
		if last := c.lastEvent(Forwarded); last == nil || m.at.Beyond(last.At, lookAhead) {
			t.addEvent(c, Event{Kind: Forwarded, Carrier: m.carrier, Value: m.notification, At: m.at})
		}
		if m.notification.Is(notifyCFB) {
			t.noteBusyUser(c, m)
		}
	}
}

// handleConnect handles a D-CONNECT. Only the first one counts.
func (t *Tracker) handleConnect(c *Call, m *message) {
	if c.Has(Connected) {
		return
	}
	if c.Has(Running) {
		c.removeEvents(func(e Event) bool { return e.Kind == Running })
	}
	t.addEvent(c, m.event(Connected, m.priority))
	// The priority of D-SETUP outranks that of D-CONNECT.
	if !c.Has(Offered) {
		t.setPriority(c, m)
	}
	if m.ownership.Is(1) {
		c.owner = m.address
	}
	t.handleFirstGrant(c, m)
	if c.host != nil {
		t.completeJoin(c, m)
	} else {
		t.noteOvertaken(c, m)
	}
}

// setPriority stores the priority that the SwMI gives a call.
func (t *Tracker) setPriority(c *Call, m *message) {
	if !m.priority.Known {
		return
	}
	// A request for priority 0 leaves the choice to the SwMI.
	if c.Priority.differs(m.priority) && (c.hasGivenPriority || c.Priority.Value != 0) {
		t.addEvent(c, Event{Kind: PriorityChanged, Carrier: m.carrier, Value: m.priority, Other: c.Priority, At: m.at})
	}
	c.Priority, c.hasGivenPriority, c.wasEmergency = m.priority, true, c.IsEmergency()
}
