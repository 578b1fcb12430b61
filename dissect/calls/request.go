package calls

import "time"

// handleRequest handles a U-SETUP.
func (t *Tracker) handleRequest(m *message) *Call {
	previous := t.requests[m.address]
	if previous == nil || !previous.sameRequest(m) {
		previous = t.latestCallOf(m.address, func(c *Call) bool { return c.sameRequest(m) })
	}
	if previous != nil && previous.ending == nil {
		if !m.at.Beyond(previous.setup.latest, copyTime) || previous.connected() && !m.at.Beyond(previous.setup.latest, lookAhead) {
			t.touch(previous, m)
			return previous
		}
		if previous.stillAsking(m.at) {
			t.addAttempt(previous, m)
			return previous
		}
	}
	c := t.newCall(m)
	t.setParty(c, &c.Calling, m.address)
	t.setParty(c, &c.Called, m.called)
	c.Group, c.Requested, c.Priority = m.group, m.priority, m.priority
	c.setup.first, c.setup.toTalk = m.at, m.toTalk
	if previous != nil && previous.failed() && !m.at.Beyond(previous.setup.latest, SetupTimeOut) {
		t.copyFailedAttempts(c, previous, m)
	}
	// An answer could be to either of two requests that are open together.
	other := t.pendingRequest(m.address)
	unsure := other != nil && (!m.address.Known || !m.at.Beyond(other.setup.latest, lookAhead))
	if unsure {
		other.setup.maybeAnswered = true
	}
	t.addAttempt(c, m)
	c.lastEvent(Requested).Likely = unsure
	t.addContender(c)
	return c
}

// sameRequest tells whether a U-SETUP has the same caller, called party and priority as c's.
func (c *Call) sameRequest(m *message) bool {
	return c.Calling == m.address && c.setup.called == m.called && c.Requested == m.priority
}

// stillAsking tells whether c's caller is still waiting, so that a U-SETUP like c's own is a further attempt and no new call.
func (c *Call) stillAsking(now Mark) bool {
	return !c.connected() && !c.Has(Alerted, Accepted) && !c.setup.maybeAnswered && !now.Beyond(c.setup.waiting, SetupTimeOut)
}

func (t *Tracker) addAttempt(c *Call, m *message) {
	t.touch(c, m)
	t.addEvent(c, m.event(Requested, m.priority))
	c.Attempts++
	c.setup.latest, c.setup.waiting, c.setup.carrier, c.setup.called = m.at, m.at, m.carrier, m.called
	t.requests[m.address] = c
	t.setTimer(c)
}

// copyFailedAttempts starts a retry's events with the attempts that failed before it.
func (t *Tracker) copyFailedAttempts(c, failed *Call, m *message) {
	for _, e := range failed.Events {
		if (e.Kind == Requested || e.Kind == AttemptFailed || e.Kind.aboutCaller()) && len(c.Events) < fewEvents {
			t.addEvent(c, e)
		}
	}
	ended := Event{Kind: AttemptFailed, Carrier: failed.ending.carrier, Value: failed.Cause, At: failed.End}
	c.setup.idle = failed.setup.idle
	if failed.RejectedByUser() {
		ended.SSI, c.setup.idle = failed.Called, Between(failed.Began(), m.at).Length
	} else if failed.Result() == ResultAbandoned {
		ended.SSI, c.setup.idle = failed.Calling, failed.setup.idle+Between(failed.End, m.at).Length
	}
	if failed.Attempts < fewEvents {
		failed.retry = c
	}
	t.addEvent(c, ended)
	c.Attempts = failed.Attempts
	t.addEvent(failed, m.event(Retried, Fact{}))
}

// pendingRequest returns the sender's request that has had no answer yet, or nil. The sender may be unknown.
func (t *Tracker) pendingRequest(sender Fact) *Call {
	if c := t.requests[sender]; c != nil && !t.now.Beyond(c.setup.latest, SetupTimeOut) {
		return c
	}
	return nil
}

// removePending takes c off the requests that await an answer.
func (t *Tracker) removePending(c *Call) {
	for _, sender := range [...]Fact{c.Calling, {}} {
		if t.requests[sender] == c {
			delete(t.requests, sender)
		}
	}
}

// unanswered tells whether no PDU has given the call an identifier yet.
func (c *Call) unanswered() bool { return len(c.Legs) == 0 }

// markMaybeAnswered notes that a PDU of another call, which may be nil, could be the answer to the open requests from or to its
// address. Unless that call is known to be a different one, the PDUs that tied the two together may have been lost.
func (t *Tracker) markMaybeAnswered(m *message, other *Call) {
	mark := func(c *Call) {
		if c == nil || !c.unanswered() {
			return
		}
		switch {
		case other == nil || !other.Called.Known:
		case other.Called.differs(c.Called), !other.Group.Is(1) && other.Calling.differs(c.Calling):
			return
		case c.Calling != m.address && other.Priority.below(c.Priority) && other.First.Before(c.First):
			return // this is the group's earlier, lower call going on
		case other.supersedes(c):
			return
		}
		c.setup.maybeAnswered = true
	}
	mark(t.requests[Fact{}])
	for _, c := range t.byParty[m.address.key()] {
		mark(c)
	}
}

// supersedes tells whether c has a later U-SETUP of its own, and is too low or too late to be serving an earlier request too.
func (c *Call) supersedes(request *Call) bool {
	return request.First.Before(c.setup.first) && (c.Priority.below(request.Priority) || c.First.Beyond(request.setup.latest, SetupTimeOut))
}

// markUnreadableAnswer notes that an unreadable PDU may be the answer to the requests of its addressee. If it has no address,
// it may be the answer to any pre-emptive request that was just made on its cell.
func (t *Tracker) markUnreadableAnswer(address Fact, carrier uint16) {
	calls := t.byParty[address.key()]
	if !address.Known {
		calls = t.contenders
	}
	for _, c := range calls {
		if address.Known || t.cells.same(c.setup.carrier, carrier) && !t.now.Beyond(c.setup.waiting, lookAhead) {
			c.setup.maybeAnswered = true
		}
	}
	if c := t.requests[Fact{}]; c != nil {
		c.setup.maybeAnswered = true
	}
}

// silence returns how long the downlink has gone on since the caller was last seen to wait.
func (t *Tracker) silence(c *Call) time.Duration {
	if c.setup.maybeAnswered {
		return 0
	}
	return t.cells.downlinkAfter(c.setup.carrier, c.setup.waiting)
}

// concludeRequest records how long a waiting caller had no answer, or looks for the retry of a call that failed.
func (t *Tracker) concludeRequest(c *Call) {
	switch {
	case c.waitsForNetwork():
		c.setup.silence = min(t.silence(c), SetupTimeOut)
		if c.unanswered() && c.setup.silence == SetupTimeOut {
			at := c.setup.latest
			at.Clock += SetupTimeOut
			t.addEvent(c, Event{Kind: Unanswered, Carrier: c.setup.carrier, SSI: c.Calling, At: at})
		}
	case c.failed() && !c.Has(Retried):
		t.findUnseenRetry(c)
	}
}

// waitsForNetwork tells whether the caller is still waiting, and the next step of the set-up is the SwMI's.
func (c *Call) waitsForNetwork() bool {
	waits := c.setup.waiting.Seen() && c.ending == nil && !c.connected()
	return waits && (!c.mayWaitForUser() || c.waitsAfter(Accepted))
}

// mayWaitForUser tells whether the call has reached its called user, so that a silence is not the network's.
func (c *Call) mayWaitForUser() bool {
	return c.Has(Ringing, Alerted, Accepted) || c.Has(Offered) && c.service.hook
}

// findUnseenRetry looks for a call like a failed one that connected soon after, and whose U-SETUP was not captured.
func (t *Tracker) findUnseenRetry(c *Call) {
	retry := t.latestCallOf(c.Calling, func(o *Call) bool {
		alike := o.Called.same(c.Called) && o.Priority.same(c.Priority)
		return alike && o.connected() && c.End.Before(o.First) && !o.First.Beyond(c.End, SetupTimeOut)
	})
	if retry != nil {
		t.addEvent(c, Event{Kind: Retried, Likely: true, Carrier: c.ending.carrier, SSI: c.Calling, At: retry.First})
	}
}
