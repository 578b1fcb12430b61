package calls

import (
	"slices"

	"ppcdump/dissect/internal/cmce"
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

	// request is the U-SETUP that it may refuse.
	request *Call

	// Of a release with cause 9:
	rivals  []*Call
	others  []*Call
	crowded bool
	claim   *claim
}

func (t *Tracker) release(m *message) {
	if m.id.Is(0) {
		if c := t.pending(m.address); c != nil {
			c.HungUp = m.up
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
	hangsUp := m.name == "U-DISCONNECT" && (c.release == nil || c.release.up) || !m.up && m.cause.Is(cmce.CauseUserRequested)
	if c.isMember(m.address) {
		if hangsUp {
			c.left = m.at
		} else if isPreemption(m.cause) && !c.removed.same(m.address) && c.release == nil {
			t.removeMember(c, m.address, m.at)
		}
		return
	}
	whole := !m.up && (c.isGroup(m.address) || c.Group.Is(0) || !c.established() || !m.address.Known)
	switch r := c.release; {
	case r == nil:
		t.hold(c, m, whole)
		t.mayRefuse(c.release, m)
	case r.cause == m.cause:
		r.whole, r.up = r.whole || whole, r.up && m.up
	case c.Group.Is(1) && whole && !r.whole && !r.up:
		r.outlive(m.at)
		t.hold(c, m, whole)
	case !isPreemption(r.cause) && !m.up && (r.up || isPreemption(m.cause) && !r.address.same(m.address) && !c.Group.Is(1)):
		// The SwMI's cause outranks the user's, and either party's cause 9 outranks the other's.
		r.revoke()
		t.hold(c, m, whole)
	}
	r := c.release
	c.HungUp = c.HungUp || hangsUp && !m.at.beyond(r.at, repeatTime) || c.left.Seen() && !r.at.beyond(c.left, lookAhead)
	r.reaches(m.address)
}

// reaches notes a second party that the release is sent to.
func (r *release) reaches(address Fact) {
	c := r.call
	if c.released[1].Known || c.released[0] == address {
		return
	}
	if c.released[1] = address; r.claim != nil {
		r.claim.parties = c.parties
	}
}

// mayRefuse ties the release of a call not seen before to a fresh request of its addressee, whose
// D-CALL PROCEEDING may have been lost. If the request is answered after all, it was another call.
func (t *Tracker) mayRefuse(r *release, m *message) {
	if m.up || r.call.First != m.at || !m.address.Known {
		return
	}
	if request := t.pending(m.address); request != nil && request.refusal == nil && !m.at.beyond(request.Last, settleTime) {
		r.request, request.refusal = request, r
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
	c.release, c.released[0] = r, m.address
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
		r.outlive(m.at)
	}
}

// crossedBy tells whether a repeat of the call's D-SETUP was already on its way when the call was pre-empted.
func (r *release) crossedBy(m *message) bool {
	return r != nil && isPreemption(r.cause) && m.at.HasClock && !m.at.beyond(r.at, crossTime)
}

// outlive revokes a release that only took one user out, and with it that user's hanging up.
func (r *release) outlive(now Mark) {
	r.revoke()
	r.call.HungUp = r.call.HungUp && !now.beyond(r.at, lookAhead)
}

func (r *release) revoke() {
	r.goesOn, r.call.release, r.call.released, r.call.removed = true, nil, [2]Fact{}, r.address
	r.unclaim()
}

func (r *release) unclaim() {
	if r.claim != nil {
		r.claim.void = true
	}
}

func (t *Tracker) settleDue() {
	for len(t.releases) > 0 {
		r := t.releases[0]
		waits := func(c *Call) bool { return c.settingUp(t.now) }
		// A group may be quiet for long before it shows that cause 9 took only one user out.
		undecided := !r.whole && isPreemption(r.cause) || slices.ContainsFunc(r.rivals, waits)
		if !t.now.beyond(r.at, settleTime) || undecided && !r.goesOn && !t.now.beyond(r.at, setupLimit) {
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
	if r.request != nil && r.request.refusal == r {
		t.refuse(r.request)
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
	r.rivals, r.others, r.request = nil, nil, nil
	t.finish(c)
}
