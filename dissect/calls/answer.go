package calls

// answer takes a PDU that the SwMI sends to the caller: D-CALL PROCEEDING, D-ALERT or D-CONNECT.
func (t *Tracker) answer(m *message) *Call {
	t.secondGuess(m)
	found, request := t.find(m), t.pending(m.address)
	named, c := found.liveHere(), request
	switch {
	case named != nil && named.continuedBy(m, request):
		c = named
	case c != nil:
	case found.claim >= justEnded && found.over() && m.at.within(copyTime, found.call.End) && found.call.CallerHeard() && m.step == connect:
		t.belongs(found.call) // a copy that crossed the release
		return nil
	default:
		c = t.latest(m.address, func(o *Call) bool { return o.awaitsCaller(m) && !(o.Group.Is(1) && t.onCell(o, m.carrier)) })
	}
	if c == nil {
		c = t.beginFor(m)
		t.contend(c)
		t.lossy = t.lossy || t.cells.uplinkHeard(m.carrier, m.at)
	}
	t.bindCaller(c, named, m)
	t.progress(c, m)
	return c
}

// continuedBy tells whether an answer with c's identifier is about c's own set-up.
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
	up := c.firstOf(Mark{}, Connected, Running)
	return !up.Seen() || !m.at.beyond(up, repeatTime)
}

// awaitsCaller tells whether c was offered under another identifier, and its caller's side has not been heard.
func (c *Call) awaitsCaller(m *message) bool {
	if c.Calling != m.address || c.ending != nil || !c.Has(Offered) || c.CallerHeard() || c.Priority.differs(m.priority) {
		return false
	}
	if c.Has(Running) {
		return !m.at.beyond(c.FirstEvent(Running).At, lookAhead)
	}
	return !m.at.beyond(c.Last, SetupTimeOut) && !(c.Group.Is(1) && m.at.beyond(c.First, lookAhead))
}

// bindCaller gives c its caller's leg. named is the call that has had that identifier on the cell, if any.
func (t *Tracker) bindCaller(c, named *Call, m *message) {
	t.withdraw(c)
	if !c.Calling.Known {
		t.setParty(c, &c.Calling, m.address)
	}
	c.Group.learn(m.group)
	if named != nil && named != c {
		t.board(c, named, m)
	}
	if c.ending != nil {
		t.outlive(c, m)
	}
	if !c.connected() {
		c.ID = m.id
	}
	t.leg(c, m.id.Value, m.address, m.carrier)
	c.asking.carrier, c.asking.excused = m.carrier, false
	t.touch(c, m)
}

// progress takes what a PDU tells a caller about their set-up.
func (t *Tracker) progress(c *Call, m *message) {
	t.notified(c, m)
	switch {
	case m.step == connect:
		t.connect(c, m)
	case c.Has(Connected):
	case m.status.Is(statusQueued):
		c.asking.waiting = m.at
		if !c.Has(Queued) {
			t.tell(c, m.event(Queued, Fact{}))
			t.sightRunning(c, m)
		}
	case m.step == alert:
		t.once(c, m.event(Alerted, Fact{}))
	case c.Has(Queued):
		if m.status.Known {
			t.once(c, m.event(Dequeued, Fact{}))
		}
	default:
		if !c.Has(Proceeding) {
			c.asking.waiting = m.at
		}
		t.once(c, m.event(Proceeding, Fact{}))
	}
}

// notified takes the notifications that say why a call did not simply reach the called user.
func (t *Tracker) notified(c *Call, m *message) {
	switch {
	case m.notification.Is(notifyCallWaiting) && !c.Has(CallWaiting):
		t.tell(c, m.event(CallWaiting, Fact{}))
		t.sightCalledUser(c, m)
	case m.forwards() && !c.connected():
		if last := c.lastEvent(Forwarded); last == nil || m.at.beyond(last.At, lookAhead) {
			t.tell(c, Event{Kind: Forwarded, Carrier: m.carrier, Value: m.notification, At: m.at})
		}
		if m.notification.Is(notifyCFB) {
			t.sightCalledUser(c, m)
		}
	}
}

func (t *Tracker) connect(c *Call, m *message) {
	if c.Has(Connected) {
		return
	}
	if c.Has(Running) {
		c.forget(func(e Event) bool { return e.Kind == Running })
	}
	t.tell(c, m.event(Connected, m.priority))
	// The priority of D-SETUP outranks that of D-CONNECT.
	if !c.Has(Offered) {
		t.prioritize(c, m)
	}
	if m.ownership.Is(1) {
		c.owner = m.address
	}
	t.callerConnected(c, m)
	if c.host != nil {
		t.arrive(c, m)
	} else {
		t.overtake(c, m)
	}
}

// prioritize takes the priority that the SwMI gives a call.
func (t *Tracker) prioritize(c *Call, m *message) {
	if !m.priority.Known {
		return
	}
	// A request for priority 0 leaves the choice to the SwMI.
	if c.Priority.differs(m.priority) && (c.given || c.Priority.Value != 0) {
		t.tell(c, Event{Kind: PriorityChanged, Carrier: m.carrier, Value: m.priority, Other: c.Priority, At: m.at})
	}
	c.Priority, c.given = m.priority, true
}
