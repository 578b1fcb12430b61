package calls

import "slices"

// An ending is the release that ends a call. Unless it is for everyone in the call, later PDUs may show that the call goes on.
type ending struct {
	at, latest     Mark // the first PDU, and its latest copy
	address, cause Fact
	carrier        uint16
	up             bool
	// forAll tells that it ends the call for everyone.
	forAll bool
	// assumed tells that it is taken for the refusal of a request, under an identifier not seen before.
	assumed bool
	loss    *loss
}

// isRepeatedBy tells whether a PDU is a copy of the release. e may be nil.
func (e *ending) isRepeatedBy(m *message) bool {
	return e != nil && m.step == release && e.cause == m.cause && m.at.Within(copyTime, e.latest)
}

// handleRelease handles U-DISCONNECT, D-RELEASE, D-DISCONNECT and U-RELEASE.
func (t *Tracker) handleRelease(m *message) *Call {
	c := t.releasedCall(m)
	if c == nil {
		return nil
	}
	t.touch(c, m)
	if host := c.host; host != nil && c.connected() {
		t.endCall(c, m, true)
		t.touch(host, m)
		c = host
	}
	switch {
	case c.isMember(m.address) || c.refusedRestoration(m):
		t.removeMember(c, m)
	case c.ending == nil:
		t.endCall(c, m, t.endsForAll(c, m))
	default:
		t.handleFurtherRelease(c, m)
	}
	return c
}

// releasedCall returns the call that a release belongs to, or nil. Where the release can only be the refusal of an open
// request, it also ends that request.
func (t *Tracker) releasedCall(m *message) *Call {
	request := t.pendingRequest(m.address)
	if m.id.Is(0) {
		if request != nil || m.up {
			return request
		}
		if c := t.latestCallOf(m.address, func(c *Call) bool { return c.Calling == m.address && c.awaitsRefusal(m) }); c != nil {
			return c
		}
		return t.newCallFromAnswer(m)
	}
	found := t.findMatch(m)
	if c := found.call; found.quality != noMatch && c.ending != nil && c.ending.assumed && !c.involves(m.address) {
		t.undoAssumedRefusal(c)
	}
	switch {
	case m.up:
	case request != nil && found.quality != noMatch && found.call.isGroup(request.Called) && isRefusalCause(m.cause):
		return request // it is refused under the identifier of the call that it would have joined
	case request != nil && request.mayBeRefusedBy(m, found.quality):
		// Its D-CALL PROCEEDING may have been lost. If the request is answered after all, this was another call.
		t.openLeg(request, m.id.Value, m.address, m.carrier)
		t.touch(request, m)
		t.endCall(request, m, true)
		request.ending.assumed = !isRefusalCause(m.cause)
		return request
	case found.quality == noMatch && isRefusalCause(m.cause):
		c := t.newCallFromAnswer(m)
		t.openLeg(c, m.id.Value, m.address, m.carrier)
		return c
	}
	return t.callInProgress(m)
}

// mayBeRefusedBy tells whether a release, whose identifier names no live call of its addressee, may answer request c.
func (c *Call) mayBeRefusedBy(m *message, quality matchQuality) bool {
	if isRefusalCause(m.cause) {
		return quality <= ended
	}
	lateHangUp := m.cause.Is(CauseUserRequested) && m.at.Beyond(c.setup.latest, settleTime)
	return quality == noMatch && !lateHangUp
}

// handleNotSupported handles a CMCE FUNCTION NOT SUPPORTED that answers a U-SETUP, which is a refusal with no cause.
func (t *Tracker) handleNotSupported(m *message) *Call {
	c := t.pendingRequest(m.address)
	if c != nil {
		t.touch(c, m)
		t.endCall(c, m, true)
	}
	return c
}

// awaitsRefusal tells whether a release with the dummy identifier is for c, or is a copy of the one that was.
func (c *Call) awaitsRefusal(m *message) bool {
	if e := c.ending; e != nil {
		return !c.connected() && (e.up || e.cause == m.cause) && !m.at.Beyond(e.latest, copyTime)
	}
	return !c.connected() && !m.at.Beyond(c.Last, SetupTimeOut)
}

// newCallFromAnswer creates the call for an answer or a refusal whose U-SETUP was not captured.
func (t *Tracker) newCallFromAnswer(m *message) *Call {
	c := t.newCall(m)
	t.setParty(c, &c.Calling, m.address)
	t.addContender(c)
	return c
}

// reconsiderRefusal undoes an assumed refusal if the same user gets an answer soon after it.
func (t *Tracker) reconsiderRefusal(m *message) {
	c := t.latestCallOf(m.address, func(c *Call) bool { return c.Calling == m.address })
	if c != nil && c.ending != nil && c.ending.assumed && !m.at.Beyond(c.End, repeatTime) {
		t.undoAssumedRefusal(c)
	}
}

// undoAssumedRefusal moves an assumed refusal to a call of its own, and leaves the request waiting.
func (t *Tracker) undoAssumedRefusal(request *Call) {
	e := request.ending
	m := &message{step: release, at: e.at, id: request.ID, address: e.address, cause: e.cause, carrier: e.carrier}
	t.clearEnding(request)
	t.byID[m.id.Value] = removeCall(t.byID[m.id.Value], request)
	request.removeEvents(func(e Event) bool { return e.Kind == Released })
	request.ID, request.Legs, request.blockers = Fact{}, nil, nil
	t.requests[request.Calling] = request
	t.addContender(request)

	c := t.newCall(m)
	c.MidCall, c.Tags = true, request.Tags
	t.openLeg(c, m.id.Value, m.address, m.carrier)
	t.endCall(c, m, false)
}

// refusedRestoration tells whether a release answers one user's request to restore a group call. The others stay in the call.
func (c *Call) refusedRestoration(m *message) bool {
	return c.Group.Is(1) && slices.ContainsFunc(c.Legs, func(leg Leg) bool { return leg.isRestoring(m.address) })
}

// removeMember takes one user out of a group call.
func (t *Tracker) removeMember(c *Call, m *message) {
	restoring := c.refusedRestoration(m)
	c.closeLegs(func(leg *Leg) bool { return leg.isRestoring(m.address) })
	switch {
	case c.ending != nil && c.ending.forAll:
	case m.cause.Is(CausePreemption) && !restoring:
		t.takeUser(c, m.address, m)
	default:
		t.addEventUnlessCopy(c, m.event(Left, m.cause))
		c.dropMember(m.address)
	}
}

// endsForAll tells whether a release leaves no one in the call. A release to the group also closes the call's legs on that
// cell.
func (t *Tracker) endsForAll(c *Call, m *message) bool {
	switch {
	case m.up:
		return m.id.Is(0)
	case !m.address.Known && !c.established() && c.Has(Offered):
		return false
	case c.mayReachAll(m.address):
		// The call may go on in other cells.
		c.closeLegs(func(leg *Leg) bool { return t.cells.same(leg.Carrier, m.carrier) })
		return !slices.ContainsFunc(c.Legs, func(leg Leg) bool { return !leg.closed && !m.at.Beyond(leg.last, SetupTimeOut) })
	case !c.established():
		// A call that the called user is released from may be forwarded.
		return !c.Calling.differs(m.address)
	}
	return c.Group.Is(0) && (c.connected() || c.MidCall || c.Calling == m.address)
}

// endCall gives a call its ending, and opens a loss if another call may have caused it.
func (t *Tracker) endCall(c *Call, m *message, forAll bool) {
	t.removePending(c)
	e := &ending{at: m.at, latest: m.at, address: m.address, cause: m.cause, carrier: m.carrier, up: m.up, forAll: forAll}
	c.ending, c.End, c.Cause = e, m.at, m.cause
	c.detachWaitingJoiners()
	t.setTimer(c)
	t.endChannels(c, m.at)
	t.addReleaseEvent(c, m)
	if left := c.lastEvent(Left); left != nil && left.Value.Is(CauseUserRequested) && !m.at.Beyond(left.At, lookAhead) {
		c.HungUp = true
	}
	switch {
	case c.host != nil:
	case m.cause.Is(CausePreemption):
		e.loss = t.openLoss(c, wholeCall, m)
		// An individual call frees its channels in every cell, also where its release is lost.
		for _, leg := range c.Legs {
			if c.Group.Is(0) && !leg.closed {
				t.addLossCell(e.loss, leg.Carrier, m.at)
			}
		}
	case !c.established():
		t.noteRefusal(c, m)
	case c.Warning.Seen() && !m.at.Beyond(c.Warning, leaveTime):
		e.loss = t.openLoss(c, warnedCall, m)
	default:
		t.channelFreed(m.carrier, m.at)
	}
}

// addReleaseEvent adds the event for a release, unless it is a copy, and notes whether a user hung up.
func (t *Tracker) addReleaseEvent(c *Call, m *message) {
	// Cause 1 to one party tells that the other hung up.
	toldOfHangUp := !m.up && m.cause.Is(CauseUserRequested)
	hangsUp := m.step == hangUp && c.ending.up
	c.HungUp = c.HungUp || (hangsUp || toldOfHangUp) && !m.at.Beyond(c.End, repeatTime)
	switch last := c.lastEvent(Released); {
	case hangsUp:
		t.addEventUnlessCopy(c, m.event(HangUp, m.cause))
	case m.up:
	case last == nil || c.releaseNeedsEvent(m, last):
		event := m.event(Released, m.cause)
		event.Other = m.notification
		t.addEvent(c, event)
	default:
		last.Other.fill(m.notification)
	}
}

// releaseNeedsEvent tells whether a further release changes the call's cause, or is the first to refuse its caller.
func (c *Call) releaseNeedsEvent(m *message, last *Event) bool {
	refusesCaller := !c.connected() && c.Calling.same(m.address) && last.SSI != m.address
	return refusesCaller || last.Value != m.cause && c.Cause == m.cause
}

// ranOnAfterRelease tells whether a much later release, to other users, shows that the call went on after its first release.
func (t *Tracker) ranOnAfterRelease(c *Call, m *message) bool {
	e := c.ending
	toOthers := m.address != e.address || !t.cells.same(m.carrier, e.carrier)
	separate := toOthers && (c.Group.Is(1) || e.cause != m.cause)
	return !e.forAll && c.established() && separate
}

// causeReplacedBy tells whether a further release gives the call's real cause. later tells that it is too late
// to be part of the same clearing, and forAll that it ends the call for everyone.
func (c *Call) causeReplacedBy(m *message, later, forAll bool) bool {
	e := c.ending
	if e.cause == m.cause || e.cause.Is(CausePreemption) {
		return false
	}
	// The SwMI's cause replaces a user's. Cause 9 to either party replaces the other's cause. In a set-up, the caller's cause replaces the called user's.
	preemptsOtherParty := m.cause.Is(CausePreemption) && m.address != e.address && !later
	refusesCaller := !c.established() && forAll && !e.forAll
	return e.up || preemptsOtherParty || refusesCaller
}

// handleFurtherRelease handles a further release of a call that has one.
func (t *Tracker) handleFurtherRelease(c *Call, m *message) {
	e := c.ending
	forAll := t.endsForAll(c, m) || e.forAll
	later := m.at.Beyond(e.latest, lookAhead)
	switch {
	case m.up:
	case later && t.ranOnAfterRelease(c, m):
		t.undoRelease(c)
		t.endCall(c, m, forAll)
		return
	case c.causeReplacedBy(m, later, forAll):
		t.clearEnding(c)
		t.endCall(c, m, forAll)
		return
	}
	if e.loss != nil && !later {
		t.addLossCell(e.loss, m.carrier, m.at)
	} else if !t.cells.same(m.carrier, e.carrier) {
		t.channelFreed(m.carrier, m.at)
	}
	e.forAll, e.latest = forAll, m.at
	c.detachWaitingJoiners()
	t.addReleaseEvent(c, m)
	e.up = e.up && m.up
}

// continuesAfterRelease tells whether a PDU shows that a call went on after its release, and if so undoes that release.
func (t *Tracker) continuesAfterRelease(c *Call, m *message) bool {
	e := c.ending
	others := m.address.differs(e.address) || !t.cells.same(m.carrier, e.carrier) || m.step == restore || m.step == restored
	// A PDU that was queued before the release may come just after it.
	crossed := c.connected() && !m.at.Beyond(e.at, copyTime/2)
	if !others && c.established() || crossed {
		return false
	}
	t.undoRelease(c)
	return true
}

// undoRelease removes the ending of a call whose release turns out to have been for one user or one cell alone.
func (t *Tracker) undoRelease(c *Call) {
	e := c.ending
	l := e.loss
	e.loss = nil
	t.clearEnding(c)
	c.HungUp = false
	c.removeEvents(func(event Event) bool { return event.Kind == Released || event.Kind == HangUp })
	switch {
	case l == nil || l.kind != wholeCall:
		t.addEvent(c, Event{Kind: Left, Carrier: e.carrier, SSI: e.address, Value: e.cause, At: e.at})
		l.cancel()
	case c.isGroup(e.address):
		l.kind = oneCell
	case !c.established():
		l.cancel()
	case !e.address.Known:
		l.kind = oneCell
	default:
		l.kind, l.Party = oneUser, e.address
	}
	if !c.isGroup(e.address) {
		c.dropMember(e.address)
	}
}

func (t *Tracker) clearEnding(c *Call) {
	c.ending.loss.cancel()
	t.resumeChannels(c, c.End)
	c.ending, c.End, c.Cause = nil, Mark{}, Fact{}
}
