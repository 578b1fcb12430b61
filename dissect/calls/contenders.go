package calls

import (
	"slices"
	"time"
)

// A claim is a pre-empted call, as its possible pre-emptors know it.
type claim struct {
	parties
	void bool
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
	if c.done || c.release != nil || c.setup.Seen() && !c.preemptive() {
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
		if c != victim && c.contends(r.at) && (c.settingUp(r.at) || c.takesParty(victim, r.at)) {
			r.suspect(c)
		}
	}
	if t.policy != nil {
		r.others = t.nearby(func(c *Call) bool { return c.running(r.at) && c.sameCarrier(victim) })
	}
}

// takesParty tells whether c was offered to a user of an older call. A caller in both, who may be a
// dispatcher with several calls, counts only just after the D-SETUP.
func (c *Call) takesParty(victim *Call, now Mark) bool {
	// A call that began unseen may have been there before any other.
	newer := c.setup.Seen() && (c.First.Order > victim.First.Order || victim.MidCall)
	return newer && (victim.has(c.Called) || victim.has(c.Calling) && !now.beyond(c.setup, repeatTime))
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
	return c.established() && !c.settingUp(now) && !c.timedOut(now)
}

func (c *Call) timedOut(now Mark) bool { return c.timeOut != 0 && now.beyond(c.Last, c.timeOut) }

func (c *Call) sameCarrier(o *Call) bool {
	if c.allocated.Known && o.allocated.Known {
		return c.allocated == o.allocated
	}
	return c.carrier == o.carrier
}
