package calls

// withdraw takes c off the requests that await an identifier.
func (t *Tracker) withdraw(c *Call) {
	c.refusal = nil
	for _, sender := range [...]Fact{c.Calling, {}} {
		if c.request.Seen() && t.requests[sender] == c {
			delete(t.requests, sender)
		}
	}
}

// pending returns the unanswered U-SETUP of a sender, who may be unknown.
func (t *Tracker) pending(sender Fact) *Call {
	c := t.requests[sender]
	if c != nil && c.refusal != nil && t.now.beyond(c.refusal.at, repeatTime) {
		t.refuse(c)
	}
	if c != nil && t.now.beyond(c.Last, setupLimit) {
		t.finish(c)
	}
	return t.requests[sender]
}

// refuse takes the release that followed a request, and nothing else did, as its refusal.
func (t *Tracker) refuse(request *Call) {
	r := request.refusal
	if request.refusal = nil; r.goesOn {
		return
	}
	c := r.call
	c.MidCall, c.Calling, c.Group, c.Priority = false, request.Calling, request.Group, request.Priority
	r.unclaim()
	t.adopt(c, request)
}

func (t *Tracker) request(m *message) {
	if previous := t.requests[m.address]; previous != nil && previous.refusal != nil {
		t.refuse(previous)
	}
	previous := t.pending(m.address)
	if previous != nil && previous.Called == m.called && previous.Requested == m.priority {
		t.touch(previous, m)
		return
	}
	if previous == nil && t.answeredAlready(m) {
		return
	}
	if previous != nil {
		t.finish(previous)
	}
	c := t.begin(m, false)
	c.request, c.Calling, c.Called, c.Group, c.Requested, c.Priority = m.at, m.address, m.called, m.group, m.priority, m.priority
	// An answer could be to either of two requests that were open together.
	c.unsure = previous != nil && (!m.address.Known || !m.at.beyond(previous.Last, lookAhead))
	t.requests[m.address] = c
}

// answeredAlready tells whether a U-SETUP is a late copy of one that has had its answer.
func (t *Tracker) answeredAlready(m *message) bool {
	copyOf := t.nearby(func(c *Call) bool {
		elapsed, timed := m.at.Since(c.request)
		return c.request.Seen() && c.Calling.same(m.address) && c.Called == m.called && c.Requested == m.priority &&
			(!c.connected.Seen() || timed && elapsed < lookAhead)
	})
	return len(copyOf) > 0
}

// answer takes a PDU that the SwMI sends to the caller.
func (t *Tracker) answer(m *message) *Call {
	if m.id.Is(0) {
		return nil
	}
	c, request := t.byID[m.id.Value], t.pending(m.address)
	if c != nil && c.restartedBy(m, request) {
		c = nil
	}
	switch {
	case c == nil && request != nil:
		c = request
		t.withdraw(c)
	case c == nil:
		c = t.begin(m, false)
	case request != nil && c.Calling.differs(m.address):
		// The caller joins a group call that is already running.
		t.discard(request)
	case request != nil && !c.answered.Seen() && !c.request.Seen():
		t.adopt(c, request)
	}
	t.identify(c, m.id.Value)
	t.touch(c, m)
	c.Calling.fill(m.address)
	c.Group.learn(m.group)
	c.answered.first(m.at)
	if m.name == "D-CONNECT" {
		c.connected.first(m.at)
	}
	// The priority of D-SETUP outranks that of D-CONNECT.
	if m.priority.Known && !c.setup.Seen() {
		c.operated, c.Priority = m.at, m.priority
	}
	return c
}

// restartedBy tells whether an answer with c's identifier is for a new call.
func (c *Call) restartedBy(m *message, request *Call) bool {
	switch {
	case c.release != nil, !c.ID.same(m.id), c.supersededBy(request):
		return true
	case c.Calling.differs(m.address):
		joins := m.name == "D-CONNECT" && request == nil || request != nil && request.Called.same(c.Called)
		return !c.Group.Is(1) || !joins
	case m.name == "D-CONNECT":
		return request != nil && c.established() && (request.Called.differs(c.Called) || c.MidCall) && m.at.HasClock && m.at.beyond(c.Last, repeatTime)
	}
	return c.MidCall || c.connected.Seen() && (request != nil || m.at.beyond(c.connected, repeatTime))
}

// supersededBy tells whether a request that gets c's identifier starts a call of its own: it raises the
// call to a pre-emptive priority, or its caller asks again after a release that must have been lost.
func (c *Call) supersededBy(request *Call) bool {
	if request == nil || !c.established() || request.First.Order < c.First.Order || request.Called.differs(c.Called) {
		return false
	}
	raises := request.preemptive() && c.Priority.Known && request.Priority.Value > c.Priority.Value
	return raises || request.Calling.same(c.Calling) && request.First.beyond(c.Last, setupLimit)
}

// adopt makes a U-SETUP part of a call that was first seen by another PDU.
func (t *Tracker) adopt(c, request *Call) {
	c.request, c.Requested, c.unsure = request.request, request.Requested, request.unsure
	c.Called.fill(request.Called)
	if request.First.Order < c.First.Order {
		c.First = request.First
	}
	t.discard(request)
	if c.setup.Seen() {
		t.compare(c)
	}
}

// discard forgets a request that has turned out to be part of another call.
func (t *Tracker) discard(c *Call) {
	c.merged = true
	t.Calls--
	t.finish(c)
}

// compare judges the priority that the SwMI gave: at the first D-SETUP, or else when the call ends.
// A change later in the call is not judged.
func (t *Tracker) compare(c *Call) {
	if c.compared || !c.operated.Seen() || !c.Requested.Known {
		return
	}
	c.compared = true
	if c.Requested != c.Priority && !c.unsure && t.events.Changed != nil {
		t.events.Changed(c, c.Priority.Value, c.operated)
	}
}

func (t *Tracker) setup(m *message) *Call {
	if m.id.Is(0) {
		return nil
	}
	c, request := t.byID[m.id.Value], t.pending(m.calling)
	if !m.calling.Known || request != nil && request.Called.differs(m.address) {
		request = nil
	}
	if c != nil && c.release != nil && c.Priority.same(m.priority) && !c.Calling.differs(m.calling) && c.Called.same(m.address) {
		if c.release.doubt(m); c.release.crossedBy(m) {
			return c
		}
	}
	switch {
	case c != nil && c.misjoined(m):
		c = t.disown(c, m)
	case c != nil && !c.replacedBy(m) && !c.supersededBy(request):
	case request != nil:
		c = request
		t.withdraw(c)
	default:
		c = t.begin(m, false)
	}
	t.identify(c, m.id.Value)
	t.touch(c, m)
	if !c.setup.Seen() {
		c.setup = m.at
		c.Called.learn(m.address)
	}
	c.Calling.fill(m.calling)
	c.Group.learn(m.group)
	c.operated, c.Priority = m.at, m.priority
	t.compare(c)
	return c
}

// misjoined tells whether a D-SETUP shows that a late answer was not to c's U-SETUP, but to one that was lost.
func (c *Call) misjoined(m *message) bool {
	return c.release == nil && c.request.Seen() && !c.setup.Seen() && c.answered.beyond(c.request, repeatTime) &&
		c.Called.differs(m.address) && !c.isGroup(m.address) && c.Requested != m.priority
}

// disown ends a request as unanswered, and returns the call that its answers were for.
func (t *Tracker) disown(request *Call, m *message) *Call {
	c := t.begin(m, false)
	c.First, c.Calling, c.answered, c.connected = request.answered, request.Calling, request.answered, request.connected
	request.ID, request.Priority = Fact{}, request.Requested
	request.answered, request.connected, request.operated = Mark{}, Mark{}, Mark{}
	t.finish(request)
	return c
}

// replacedBy tells whether a D-SETUP with c's identifier is for a new call. Late entry repeats
// the D-SETUP of a group call, perhaps with the present talker as caller or to a single member.
func (c *Call) replacedBy(m *message) bool {
	if c.release != nil || !c.ID.same(m.id) {
		return true
	}
	calling, priority := c.Calling.differs(m.calling), c.Priority.differs(m.priority)
	// Late entry comes every few seconds, so after a long silence any difference means a lost release.
	if m.at.HasClock && m.at.beyond(c.Last, setupLimit) && (calling || priority || !c.setup.Seen() || c.timedOut(m.at)) {
		return true
	}
	called := c.Called.differs(m.address) && !c.isGroup(m.address)
	return c.setup.Seen() && (c.Group.differs(m.group) || called && (calling || priority) || calling && c.Group.Is(0))
}
