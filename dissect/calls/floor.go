package calls

import "slices"

// The pre-emptive priorities of U-TX DEMAND (392-2 14.8.47).
const (
	preemptiveDemand = 2
	EmergencyDemand  = 3
)

// A FloorWait is a pre-emptive request to talk: a U-TX DEMAND, or the U-SETUP of a pre-emptive call
// whose caller was connected without the permission.
type FloorWait struct {
	Call      *Call
	User      Fact
	Emergency bool
	// Caller tells that the request was the U-SETUP.
	Caller bool
	// Until is the grant, the withdrawal, or else the last PDU of the call.
	From, Until Mark
	// Queued tells that the SwMI said so, and Refused that it said "not granted".
	Queued, Refused    bool
	Granted, Withdrawn bool
	// Waiting is the last place at which the user is seen to be without the floor.
	Waiting Mark

	carrier uint16 // of the request
	// free tells that the floor was free when last heard of, so that a grant may have been lost.
	free bool
	// behindTalker tells that another user had the floor. mayHaveTalked tells that the user has since been named as the talker.
	behindTalker, mayHaveTalked bool
}

// floor is who talks in a call, and who waits to.
type floor struct {
	talker  Fact
	demands []FloorWait
	// These two repeat what the events say, because a call with too many events drops some.
	paused, callerSpoke bool
}

const maxDemands = 8

// handleFloorControl handles the PDUs of transmission control (392-2 14.5.2.2.1).
func (t *Tracker) handleFloorControl(c *Call, m *message) {
	// A joiner who is told to queue for the floor is not in the call yet.
	if c.host == nil || m.step != grant || m.grant.Is(granted) || m.grant.Is(grantedToOther) {
		t.markRunning(c, m)
	}
	c, _ = c.Final()
	switch m.step {
	case demand:
		t.handleDemand(c, m)
	case cease:
		t.handleCease(c, m)
	case grant:
		t.handleGrant(c, m)
	case interrupt:
		t.handleInterrupt(c, m)
	case pause:
		if !c.floor.paused {
			c.floor.paused = true
			t.markChannelsUnsure(c)
			t.addEvent(c, m.event(Paused, Fact{}))
			t.openLoss(c, pausedCall, m)
		}
	}
	if (m.step == resume || m.step == grant) && c.floor.paused {
		c.floor.paused = false
		t.addEvent(c, m.event(Resumed, Fact{}))
	}
	if m.step == grant && c.Has(Restored) && c.Has(Queued) && !m.grant.Is(grantQueued) {
		t.addEventOnce(c, m.event(Dequeued, Fact{}))
	}
}

// setTalker notes who talks now. An unknown talker means that the floor is free, so a waiting user may be next.
func (f *floor) setTalker(talker Fact, at Mark) {
	f.talker = talker
	for i := range f.demands {
		w := &f.demands[i]
		w.waitUntil(at)
		w.free = !talker.Known
	}
}

// waitUntil extends the time for which the user is seen to wait, unless a lost PDU may have given them the floor.
func (w *FloorWait) waitUntil(at Mark) {
	if (w.Queued || w.behindTalker && !w.mayHaveTalked) && !w.free {
		w.Waiting = at
	}
}

// markNamedAsTalker notes that a user who waits is named as the talker, so that their grant may have been lost.
func (f *floor) markNamedAsTalker(user Fact) {
	if i := f.demandOf(user); i >= 0 {
		f.demands[i].mayHaveTalked = true
	}
}

// demandOf returns the index of a user's open request, or -1.
func (f *floor) demandOf(user Fact) int {
	return slices.IndexFunc(f.demands, func(w FloorWait) bool { return w.User == user })
}

// handleDemand handles a U-TX DEMAND. Only a pre-emptive one opens a wait, but any one may replace the user's earlier request.
func (t *Tracker) handleDemand(c *Call, m *message) {
	c.addMember(m.address)
	i := c.floor.demandOf(m.address)
	emergency := m.demand.Is(EmergencyDemand)
	if i >= 0 {
		w := &c.floor.demands[i]
		switch {
		case w.Caller && !w.Queued:
			c.floor.demands, i = slices.Delete(c.floor.demands, i, i+1), -1 // a caller who was not queued asks afresh
		case !w.isRenewedBy(m):
			t.endWait(c, i)
			i = -1
		}
	}
	if !m.demand.AtLeast(preemptiveDemand) {
		return
	}
	t.addEventUnlessCopy(c, m.event(FloorRequested, m.demand))
	if i >= 0 {
		c.floor.demands[i].Until, c.floor.demands[i].Waiting = m.at, m.at
	} else {
		t.addFloorWait(c, FloorWait{User: m.address, Emergency: emergency, From: m.at, Until: m.at, carrier: m.carrier, behindTalker: c.floor.talker.differs(m.address)})
	}
}

// isRenewedBy tells whether a U-TX DEMAND repeats the request, so that its wait goes on.
func (w *FloorWait) isRenewedBy(m *message) bool {
	same := m.demand.AtLeast(preemptiveDemand) && w.Emergency == m.demand.Is(EmergencyDemand)
	mayHaveTalked := w.free && w.Queued
	return same && !mayHaveTalked && !m.at.Beyond(w.Until, SetupTimeOut)
}

func (t *Tracker) addFloorWait(c *Call, w FloorWait) {
	for len(c.floor.demands) >= maxDemands {
		t.endWait(c, 0)
	}
	c.floor.demands = append(c.floor.demands, w)
}

// endWait reports the i-th open request to talk, and removes it.
func (t *Tracker) endWait(c *Call, i int) {
	w := c.floor.demands[i]
	w.waitUntil(w.Until)
	if !w.Queued && !t.hearsChannel(c, w.From) {
		w.Waiting = Mark{} // the answer may have gone out on the channel that is not heard
	}
	w.Call, c.floor.demands = c, slices.Delete(c.floor.demands, i, i+1)
	if t.events.FloorWait != nil {
		t.events.FloorWait(&w)
	}
}

// handleFirstGrant handles the permission to talk that a D-CONNECT gives or withholds.
func (t *Tracker) handleFirstGrant(c *Call, m *message) {
	if m.grant.Is(granted) {
		t.giveFloor(c, m.address, m)
	} else if !c.service.duplex {
		t.addCallerWait(c, m)
	}
}

// addCallerWait opens a wait for a pre-emptive caller who asked to talk in their U-SETUP, and has not been allowed to.
func (t *Tracker) addCallerWait(c *Call, m *message) {
	if !c.setup.toTalk || !c.Requested.AtLeast(FirstPreemptive) || c.Has(FloorGranted) || c.floor.demandOf(c.Calling) >= 0 {
		return
	}
	w := FloorWait{User: c.Calling, Emergency: c.IsEmergency(), Caller: true, From: c.Began(), Until: m.at, Queued: m.grant.Is(grantQueued), carrier: m.carrier}
	if c.Has(Alerted) {
		w.From = m.at // the ringing is not the network's time
	}
	c.setup.toTalk = false
	t.addFloorWait(c, w)
	if w.Queued {
		t.addEventUnlessCopy(c, m.event(FloorQueued, Fact{}))
	}
}

func (t *Tracker) handleGrant(c *Call, m *message) {
	switch {
	case m.grant.Is(granted):
		t.giveFloor(c, m.address, m)
	case m.grant.Is(grantedToOther) && m.talker.Known:
		for _, joiner := range c.joiners {
			if joiner.Calling == m.talker {
				t.giveFloor(joiner, m.talker, m)
			} else {
				joiner.floor.setTalker(m.talker, m.at)
			}
		}
		t.giveFloor(c, m.talker, m)
	case m.grant.Is(grantQueued) || m.grant.Is(notGranted):
		// Once the call has been seen to run, this answers a later request to talk, and not the U-SETUP.
		if c.Calling == m.address && !c.FirstEvent(Running).At.Before(m.at) {
			t.addCallerWait(c, m)
		}
		t.handleDeferredGrant(c, m)
	}
}

// handleDeferredGrant handles the answer that a request to talk is queued, or not granted.
func (t *Tracker) handleDeferredGrant(c *Call, m *message) {
	i := c.floor.demandOf(m.address)
	if i < 0 {
		return
	}
	w := &c.floor.demands[i]
	w.Until, w.Waiting = m.at, m.at
	if m.grant.Is(notGranted) {
		t.addEventUnlessCopy(c, m.event(FloorRefused, Fact{}))
	} else if !w.Queued {
		t.addEventUnlessCopy(c, m.event(FloorQueued, Fact{}))
	}
	w.Queued, w.Refused, w.free = m.grant.Is(grantQueued), m.grant.Is(notGranted), false
}

// giveFloor notes that a user may talk. Only a pre-emptive request and the caller's first turn get an event.
func (t *Tracker) giveFloor(c *Call, user Fact, m *message) {
	c.floor.setTalker(user, m.at)
	c.addMember(user)
	if c.host != nil {
		c.host.floor.setTalker(user, m.at)
	}
	event := Event{Kind: FloorGranted, Carrier: m.carrier, SSI: user, At: m.at}
	if i := c.floor.demandOf(user); i >= 0 {
		c.floor.demands[i].Granted, c.floor.demands[i].Until = true, m.at
		t.endWait(c, i)
		t.addEvent(c, event)
	} else if user == c.Calling && c.CallerHeard() && !c.floor.callerSpoke {
		t.addEvent(c, event)
	}
	c.floor.callerSpoke = c.floor.callerSpoke || user == c.Calling
}

// handleCease handles U-TX CEASED and D-TX CEASED, which end a turn. From a waiting user, it withdraws their request (392-2
// 14.5.2.2.1 a).
func (t *Tracker) handleCease(c *Call, m *message) {
	if m.up {
		c.addMember(m.address)
	}
	if i := c.floor.demandOf(m.address); i < 0 || !m.up {
		for i := range c.floor.demands {
			w := &c.floor.demands[i]
			w.behindTalker = w.behindTalker || m.up && !w.Caller // the sender has talked until now
		}
		c.floor.setTalker(Fact{}, m.at)
		for _, joiner := range c.joiners {
			joiner.floor.setTalker(Fact{}, m.at)
		}
	} else {
		c.floor.demands[i].Withdrawn, c.floor.demands[i].Until = true, m.at
		t.addEventUnlessCopy(c, m.event(FloorWithdrawn, Fact{}))
		t.endWait(c, i)
	}
}

// handleInterrupt handles a D-TX INTERRUPT, which goes to the talker, to the group, or to both.
func (t *Tracker) handleInterrupt(c *Call, m *message) {
	event := Event{Kind: TalkerInterrupted, Carrier: m.carrier, SSI: c.floor.talker, Other: m.talker, At: m.at}
	if !c.isGroup(m.address) && c.Group.Known {
		event.SSI = m.address
	}
	if event.SSI.same(m.talker) {
		event.SSI = Fact{}
	}
	c.addMember(m.talker)
	for i := range c.floor.demands {
		c.floor.demands[i].mayHaveTalked = true
	}
	told := []*Call{c}
	if c.host != nil {
		told = append(told, c.host)
	}
	// If the next talker has asked for a call to this group, that request gets the event too.
	if next := t.latestCallOf(m.talker, func(o *Call) bool { return c.isGroup(o.Called) && o.ending == nil }); next != nil {
		told = append(told, next)
	}
	for _, o := range told {
		if last := o.lastEvent(TalkerInterrupted); last != nil && !last.Other.differs(m.talker) && !m.at.Beyond(last.At, copyTime) {
			last.SSI.fill(event.SSI)
		} else {
			t.addEvent(o, event)
		}
		t.addTouched(o)
	}
}

// concludeFloor reports the requests to talk that are still open when their call is finished.
func (t *Tracker) concludeFloor(c *Call) {
	for len(c.floor.demands) > 0 {
		if w := &c.floor.demands[0]; !w.Refused {
			w.Until = c.Last
			if c.End.Seen() {
				w.Until = c.End
			} else if !t.cells.lacksPDUs(w.carrier, c.Last) {
				w.Until.Clock += min(t.cells.downlinkAfter(w.carrier, c.Last), SetupTimeOut)
			}
		}
		t.endWait(c, 0)
	}
}
