package calls

import (
	"slices"
	"time"
)

// A release is the end of a call, held open for a while: more of it may be repeated, the call may
// turn out to go on, and the call that pre-empted it may not have shown its priority yet.
type release struct {
	call    *Call
	at      Mark
	address Fact
	cause   Fact
	up      bool
	// whole tells that it ends the call for everyone.
	whole   bool
	settled bool
	// goesOn tells that it only took one member out of a group call.
	goesOn bool

	// Of a release with cause 9:
	rivals  []*Call
	others  []*Call
	crowded bool
	claim   *claim
}

// A claim is a pre-empted call, as its possible pre-emptors know it.
type claim struct {
	parties
	void bool
}

func (t *Tracker) release(m *message) {
	if m.id.Is(0) {
		if c := t.pending(m.address); c != nil && !m.up {
			t.withdraw(c)
			t.touch(c, m)
			t.hold(c, m, true)
		}
		return
	}
	c := t.current(m)
	if c == nil {
		return
	}
	t.touch(c, m)
	toGroup := c.Called.same(m.address) || c.temporary.same(m.address)
	if c.Group.Is(1) && c.established() && c.Called.Known && m.address.Known && !toGroup && !c.Calling.same(m.address) {
		if isPreemption(m.cause) && !c.removed.same(m.address) && c.release == nil {
			t.removeMember(c, m.address, m.at)
		}
		return
	}
	c.HungUp = c.HungUp || m.name == "U-DISCONNECT" && (c.release == nil || c.release.up)
	whole := !m.up && (toGroup || c.Group.Is(0) || !c.established() || !m.address.Known)
	switch r := c.release; {
	case r == nil:
		t.hold(c, m, whole)
	case r.cause == m.cause:
		r.whole, r.up = r.whole || whole, r.up && m.up
	case c.Group.Is(1) && whole && !r.whole && !r.up:
		r.revoke()
		t.hold(c, m, whole)
	case !isPreemption(r.cause) && !m.up && (r.up || isPreemption(m.cause) && !r.address.same(m.address) && !c.Group.Is(1)):
		// The SwMI's cause outranks the user's, and either party's cause 9 outranks the other's.
		r.revoke()
		t.hold(c, m, whole)
	}
}

func (t *Tracker) removeMember(c *Call, member Fact, at Mark) {
	c.removed = member
	if t.events.Preemption != nil {
		t.events.Preemption(&Preemption{Outcome: MemberRemoved, Victim: c, At: at, Party: member})
	}
}

func (t *Tracker) hold(c *Call, m *message, whole bool) {
	r := &release{call: c, at: m.at, address: m.address, cause: m.cause, up: m.up, whole: whole}
	c.release, c.released = r, m.address
	if isPreemption(m.cause) && c.established() {
		t.lookAround(r)
	}
	if t.releases = append(t.releases, r); len(t.releases) > maxReleases {
		t.settleOldest()
	}
}

// doubt takes a sign of life after the release. Sent to others than the released, it shows that the call goes on.
func (r *release) doubt(m *message) {
	if !r.whole && m.address.differs(r.address) && (isPreemption(r.cause) || m.name != "D-SETUP") {
		r.revoke()
	}
}

func (r *release) revoke() {
	r.goesOn, r.call.release, r.call.released, r.call.removed = true, nil, Fact{}, r.address
	if r.claim != nil {
		r.claim.void = true
	}
}

// contend enters a new call among those that may pre-empt another.
func (t *Tracker) contend(c *Call, m *message) {
	if m.priority.Known && m.priority.Value < FirstPreemptive && m.name == "D-SETUP" {
		return
	}
	t.contenders = slices.DeleteFunc(t.contenders, func(o *Call) bool { return !o.contends(t.now) })
	if len(t.contenders) == maxNearby {
		if t.contenders[0].preemptive() {
			t.crowded = t.now
		}
		t.contenders = slices.Delete(t.contenders, 0, 1)
	}
	t.contenders = append(t.contenders, c)
	if m.up {
		return
	}
	for i := len(t.releases) - 1; i >= max(len(t.releases)-maxNearby, 0); i-- {
		r := t.releases[i]
		if elapsed, timed := m.at.Since(r.at); timed && elapsed <= lookAhead && r.claim != nil && !r.settled {
			r.suspect(c)
		}
	}
}

// takeOver is how long after a call's D-SETUP its called user may leave another call for it:
// the longest time to pre-emption, and as much again to answer.
const takeOver = 20 * time.Second

func (c *Call) contends(now Mark) bool {
	if c.done || c.release != nil || c.operated && c.setup.Seen() && !c.preemptive() {
		return false
	}
	return c.settingUp(now) || c.setup.Seen() && !now.beyond(c.setup, takeOver)
}

// lookAround notes, at the moment of a pre-emption, who may have caused it and who else could have gone.
func (t *Tracker) lookAround(r *release) {
	victim := r.call
	r.claim = &claim{parties: victim.parties}
	r.crowded = t.crowded.Seen() && !r.at.beyond(t.crowded, setupLimit)
	for _, c := range t.contenders {
		takesParty := c.setup.Seen() && c.First.Order > victim.First.Order && c.shared(victim.parties).Known
		// A call that began unseen may have been there before any other.
		takesParty = takesParty || c.setup.Seen() && victim.MidCall && c.shared(victim.parties).Known
		if c != victim && c.contends(r.at) && (c.settingUp(r.at) || takesParty) {
			r.suspect(c)
		}
	}
	if t.policy != nil {
		r.others = t.nearby(func(c *Call) bool { return c.running(r.at) && c.sameCarrier(victim) })
	}
}

func (r *release) suspect(c *Call) {
	if len(r.rivals) == maxNearby || len(c.claims) == maxNearby {
		r.crowded = true
		return
	}
	r.rivals, c.claims = append(r.rivals, c), append(c.claims, r.claim)
}

// running tells whether c holds resources, as far as the capture can show.
func (c *Call) running(now Mark) bool {
	return c.established() && !c.settingUp(now) && (c.timeOut == 0 || !now.beyond(c.Last, c.timeOut))
}

func (c *Call) sameCarrier(o *Call) bool {
	if c.allocated.Known && o.allocated.Known {
		return c.allocated == o.allocated
	}
	return c.carrier == o.carrier
}

func (t *Tracker) settleDue() {
	for len(t.releases) > 0 {
		r := t.releases[0]
		waits := func(c *Call) bool { return c.settingUp(t.now) }
		if !t.now.beyond(r.at, settleTime) || slices.ContainsFunc(r.rivals, waits) && !t.now.beyond(r.at, setupLimit) {
			return
		}
		t.settleOldest()
	}
}

func (t *Tracker) settleOldest() {
	r := t.releases[0]
	t.releases[0], t.releases = nil, t.releases[1:]
	t.settle(r)
}

func (t *Tracker) settle(r *release) {
	if r.settled {
		return
	}
	r.settled = true
	c := r.call
	if r.goesOn {
		if isPreemption(r.cause) {
			t.removeMember(c, r.address, r.at)
		}
		return
	}
	c.End, c.Cause, c.Refused = r.at, r.cause, !c.established()
	if isPreemption(r.cause) {
		p := t.judge(r)
		c.Preempted = !c.Refused
		if p.Preemptor != nil {
			c.PreemptedBy = p.Preemptor.ID
		}
		if t.events.Preemption != nil {
			t.events.Preemption(p)
		}
	}
	r.rivals, r.others = nil, nil
	t.finish(c)
}
