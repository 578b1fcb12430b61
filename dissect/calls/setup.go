package calls

// withdraw takes c off the requests that await an identifier.
func (t *Tracker) withdraw(c *Call) {
	for _, sender := range [...]Fact{c.Calling, {}} {
		if c.request.Seen() && t.requests[sender] == c {
			delete(t.requests, sender)
		}
	}
}

// pending returns the unanswered U-SETUP of a sender, who may be unknown.
func (t *Tracker) pending(sender Fact) *Call {
	c := t.requests[sender]
	if c != nil && t.now.beyond(c.Last, setupLimit) {
		t.finish(c)
		return nil
	}
	return c
}

func (t *Tracker) request(m *message) {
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
	case request != nil && !c.answered && !c.request.Seen():
		t.adopt(c, request)
	}
	t.identify(c, m.id.Value)
	t.touch(c, m)
	c.Calling.fill(m.address)
	c.Group.learn(m.group)
	c.answered = true
	if m.name == "D-CONNECT" {
		c.connect(m.at)
	}
	// The priority of D-SETUP outranks that of D-CONNECT.
	if m.priority.Known && !c.setup.Seen() {
		t.operate(c, m)
	}
	return c
}

// restartedBy tells whether an answer with c's identifier is for a new call.
func (c *Call) restartedBy(m *message, request *Call) bool {
	switch {
	case c.release != nil, !c.ID.same(m.id):
		return true
	case c.Calling.differs(m.address):
		joins := m.name == "D-CONNECT" && request == nil || request != nil && request.Called.same(c.Called)
		return !c.Group.Is(1) || !joins
	case m.name == "D-CONNECT":
		return request != nil && c.established() && (request.Called.differs(c.Called) || c.MidCall) && m.at.HasClock && m.at.beyond(c.Last, repeatTime)
	}
	return c.MidCall || c.connected.Seen() && (request != nil || m.at.beyond(c.connected, repeatTime))
}

// adopt makes a U-SETUP part of a call that was first seen by its D-SETUP.
func (t *Tracker) adopt(c, request *Call) {
	c.request, c.Requested, c.unsure = request.request, request.Requested, request.unsure
	c.Called.fill(request.Called)
	if request.First.Order < c.First.Order {
		c.First = request.First
	}
	t.discard(request)
	if c.operated {
		t.compare(c, c.Priority.Value, c.setup)
	}
}

// discard forgets a request that has turned out to be part of another call.
func (t *Tracker) discard(c *Call) {
	c.merged = true
	t.Calls--
	t.finish(c)
}

func (c *Call) connect(at Mark) {
	if !c.connected.Seen() {
		c.connected = at
	}
}

// operate takes the priority that the SwMI gives. A change later in the call is not judged.
func (t *Tracker) operate(c *Call, m *message) {
	if !c.operated || c.setup == m.at {
		t.compare(c, m.priority.Value, m.at)
	}
	c.operated, c.Priority = true, m.priority
}

func (t *Tracker) compare(c *Call, priority uint32, at Mark) {
	if c.Requested.differs(known(priority)) && !c.changed && !c.unsure && t.events.Changed != nil {
		c.changed = true
		t.events.Changed(c, priority, at)
	}
}

func (t *Tracker) setup(m *message) *Call {
	if m.id.Is(0) {
		return nil
	}
	c := t.byID[m.id.Value]
	if c != nil && c.release != nil && c.Priority.same(m.priority) && !c.Calling.differs(m.calling) && c.Called.same(m.address) {
		c.release.doubt(m)
	}
	if c != nil && c.replacedBy(m) {
		c = nil
	}
	if c == nil {
		if c = t.pending(m.calling); c != nil && m.calling.Known && !c.Called.differs(m.address) {
			t.withdraw(c)
		} else {
			c = t.begin(m, false)
		}
	}
	t.identify(c, m.id.Value)
	t.touch(c, m)
	if !c.setup.Seen() {
		c.setup = m.at
		c.Called.learn(m.address)
	}
	c.Calling.fill(m.calling)
	c.Group.learn(m.group)
	t.operate(c, m)
	return c
}

// replacedBy tells whether a D-SETUP with c's identifier is for a new call. Late entry repeats
// the D-SETUP of a group call, perhaps with the present talker as caller or to a single member.
func (c *Call) replacedBy(m *message) bool {
	if c.release != nil || !c.ID.same(m.id) {
		return true
	}
	if !c.setup.Seen() {
		return false
	}
	called, calling := c.Called.differs(m.address) && !c.temporary.same(m.address), c.Calling.differs(m.calling)
	return c.Group.differs(m.group) || called && (calling || c.Priority.differs(m.priority)) || calling && c.Group.Is(0)
}
