package calls

// handleServices handles the SS PDUs that a CMCE PDU carries. c is that PDU's call, or nil.
func (t *Tracker) handleServices(c *Call, m *message) {
	if !m.warns && !m.retention && len(m.taken) == 0 {
		return
	}
	if m.retention && c != nil {
		t.addEventUnlessCopy(c, m.event(RetentionSignal, Fact{}))
	}
	// An SS PDU outside any call, or in the set-up of the pre-empting call, is about the call that its addressee is in (10-16 4.2.2.2.2).
	if c == nil || c.isBeingSetUp(m) {
		if c = t.callOfAddressee(c, m); c == nil {
			return
		}
		t.addTouched(c)
	}
	if c.host != nil {
		c = c.host
	}
	if m.retention && m.step == noCall {
		t.addEventUnlessCopy(c, m.event(RetentionSignal, Fact{}))
	}
	if m.warns {
		t.addWarning(c, m)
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
	engaged := t.recentCalls(func(o *Call) bool { return o != own && o.host == nil && o.established() && o.involves(m.address) })
	switch {
	case len(engaged) == 1:
		return engaged[0]
	case len(engaged) == 0 && own != nil && own.Has(Offered) && m.step != offer:
		return own
	}
	return nil
}

// addWarning records an IMPENDING-PRE-EMPTION. One that goes to a single member does not warn the call as a whole.
func (t *Tracker) addWarning(c *Call, m *message) {
	t.addEventUnlessCopy(c, m.event(Warned, m.seconds))
	if !c.isMember(m.address) {
		if !c.Warning.Seen() {
			c.Warning = m.at
		}
		c.Announced.fill(m.seconds)
	}
}
