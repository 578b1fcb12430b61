package calls

// handleRestore handles U-CALL RESTORE and D-CALL RESTORE. Their identifier is the one from the radio's old cell, so it may
// name another call on this cell (392-2 14.5.2.2.4).
func (t *Tracker) handleRestore(m *message) *Call {
	c := t.restoringCall(m)
	if c == nil {
		c = t.newCall(m)
		c.MidCall, c.Group = true, m.group
		if m.group.Is(1) {
			t.setParty(c, &c.Called, m.other)
		} else {
			c.addMember(m.other)
		}
	}
	if c.ending != nil {
		t.continuesAfterRelease(c, m)
	}
	t.touch(c, m)
	if c.Group.Is(1) {
		c.addMember(m.address)
	}
	if m.up {
		t.addEventUnlessCopy(c, m.event(RestoreRequested, Fact{}))
		t.openLeg(c, m.id.Value, m.address, m.carrier).restoring = true
	} else {
		t.moveRestoredLeg(c, m)
	}
	t.addContender(c)
	return c
}

// restoringCall returns the call that is being restored, or nil for one not seen before.
func (t *Tracker) restoringCall(m *message) *Call {
	found := t.findMatch(m)
	if found.quality == repeatsOrAnswers {
		return found.call
	}
	if c := t.latestCallOf(m.address, func(c *Call) bool { return c.live() && c.Group.Is(0) && c.hasID(m.id) }); c != nil {
		return c
	}
	if c := t.latestCallOf(m.other, func(c *Call) bool { return c.fitsRestoration(m) && t.onCell(c, m.carrier) }); c != nil {
		return c
	}
	if c := t.latestCallOf(m.other, func(c *Call) bool { return c.fitsRestoration(m) && c.hasID(m.id) }); c != nil {
		return c
	}
	if m.newID.Known {
		renamed := *m
		renamed.id = m.newID
		if c := t.findMatch(&renamed).liveHere(); c != nil {
			return c
		}
	}
	if found.quality == noMatch || found.hasEnded() {
		return nil
	}
	// A user who is new to the call with this identifier is a member of it only if they keep the identifier.
	c := found.call
	stranger := found.quality == otherAddress && m.newID.differs(m.id)
	if stranger || c.callsOtherThan(m.other) {
		return nil
	}
	return c
}

// fitsRestoration tells whether c is running, and has the parties that a U-CALL RESTORE names.
func (c *Call) fitsRestoration(m *message) bool {
	running := c.live() && c.host == nil && c.established() && !c.timedOut(m.at)
	return running && (c.isGroup(m.other) || c.Group.Is(0) && c.involves(m.address))
}

func (c *Call) hasID(id Fact) bool {
	for _, leg := range c.Legs {
		if id.Is(leg.ID) {
			return true
		}
	}
	return false
}

// moveRestoredLeg moves the restoring user's leg to the cell, and the identifier, of a D-CALL RESTORE.
func (t *Tracker) moveRestoredLeg(c *Call, m *message) {
	id := m.id
	id.learn(m.newID)
	wasHere := t.onCell(c, m.carrier)
	c.closeLegs(func(leg *Leg) bool {
		mine := leg.Address == m.address
		leg.restoring = leg.restoring && !mine
		// A group call goes on in the old cell, under the same identifier.
		return mine && (!c.Group.Is(1) || t.cells.same(leg.Carrier, m.carrier))
	})
	t.openLeg(c, id.Value, m.address, m.carrier)
	// A group call takes the new identifier only where its caller, or its only known user, brings it to a new cell.
	leads := c.Calling == m.address || len(c.Legs) <= 2 && c.MidCall
	renames := !c.Group.Is(1) || leads && !wasHere
	if c.ID.differs(id) && c.ID == m.id && renames {
		c.FormerID.fill(c.ID)
		c.ID = id
	}
	t.addEventUnlessCopy(c, m.event(Restored, Fact{}))
	if m.status.Is(statusQueued) {
		t.addEventUnlessCopy(c, m.event(Queued, Fact{}))
	}
	if m.grant.Is(granted) {
		t.giveFloor(c, m.address, m)
	}
}
