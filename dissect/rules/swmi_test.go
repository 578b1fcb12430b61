package rules_test

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

const mayRequest = `,"transmission_request_permission":0`

// request is the SwMI's answer to a U-SETUP.
func (n *network) request(c *call) {
	on := c.caller.cell
	if old := n.engaged(c); on.busy || old != nil && old.marked {
		n.after(5*frame, func() { n.request(c) })
		return
	}
	if running := n.groupCall(c.group); running != nil {
		n.join(c, running)
		return
	}
	if old := n.engaged(c); old != nil && (c.priority < 14 || old.priority >= c.priority || !old.up) {
		n.refuse(c, 2)
		return
	}
	hopeless := on.free() < c.slots() && n.victims(c, on) == nil
	if hopeless && n.chance(0.4) {
		n.refuse(c, 5)
		return
	}
	c.ids[on] = n.newID(on)
	n.calls = append(n.calls, c)
	if c.called != nil && c.called.call == nil {
		c.called.call = c
	}
	status := ""
	if hopeless {
		status = `,"call_status":1`
		n.while(c, n.between(3, 40), func() { n.giveUp(c) })
	}
	n.tell(c, c.caller, "D-CALL PROCEEDING", `,"setup_time_out":7,%s%s`, c.service(), status)
	on.queue = append(on.queue, c)
	slices.SortStableFunc(on.queue, func(a, b *call) int { return b.priority - a.priority })
	n.after(frame, func() { n.serve(on) })
}

func (n *network) engaged(c *call) *call {
	if c.called == nil || c.called.call == c {
		return nil
	}
	return c.called.call
}

func (n *network) groupCall(group int) *call {
	if i := slices.IndexFunc(n.calls, func(c *call) bool { return !c.over && group != 0 && c.group == group }); i >= 0 {
		return n.calls[i]
	}
	return nil
}

func (n *network) refuse(c *call, cause int) {
	c.over, c.failed, c.caller.call = true, true, nil
	n.calls = append(n.calls, c)
	n.send(c.caller.cell, c.caller.ssi, "D-RELEASE", `"call_identifier":0,"disconnect_cause":%d`, cause)
	n.mayRetry(c)
}

// victims returns the calls to take channels from: the oldest with the lowest CRV, of lower priority.
func (n *network) victims(c *call, on *cell) []*call {
	eligible := slices.DeleteFunc(slices.Clone(on.calls), func(o *call) bool { return c.priority < 12 || o.priority >= c.priority || !o.up || o.marked })
	slices.SortStableFunc(eligible, func(a, b *call) int { return cmp.Or(a.crv()-b.crv(), int(a.attempt-b.attempt)) })
	free := on.free()
	for i, o := range eligible {
		if free += o.slots(); free >= c.slots() {
			return eligible[:i+1]
		}
	}
	return nil
}

// serve gives the first in a cell's queue what it needs, if that can be had.
func (n *network) serve(on *cell) {
	i := slices.IndexFunc(on.queue, func(c *call) bool { return on.free() >= c.slots() || n.victims(c, on) != nil })
	if on.busy || i < 0 {
		return
	}
	on.busy = true
	n.obtain(on.queue[i])
}

// obtain frees the called user and the channels that a call needs, and sets it up.
func (n *network) obtain(c *call) {
	on, old := c.caller.cell, n.engaged(c)
	switch {
	case old != nil && (old.priority >= c.priority || old.marked || !old.up), c.called != nil && c.called.cell != on && !n.hasRoom(c.called.cell, c):
		n.end(c, 3)
	case old != nil && (old.called != nil || old.caller == c.called):
		n.preempt(c, []*call{old})
		return
	case on.free() < c.slots() && n.victims(c, on) != nil:
		n.preempt(c, n.victims(c, on))
		return
	case on.free() < c.slots():
		n.end(c, 5)
	case old != nil:
		n.takeMember(old, c)
	default:
		n.setUp(c)
	}
	on.busy, c.marked = false, false
}

// hasRoom tells whether a cell can give a call its channels, with no one waiting for them.
func (n *network) hasRoom(on *cell, c *call) bool {
	return on.free() >= c.slots() && len(on.queue) == 0 && !on.busy
}

func (n *network) preempt(c *call, victims []*call) {
	c.marked = true
	var grace time.Duration
	if n.chance(0.5) {
		grace = time.Duration(1+n.IntN(5)) * time.Second
	}
	for _, victim := range victims {
		victim.marked = true
		if from := len(n.sent); grace > 0 {
			n.broadcast(victim, "D-INFO", `,"reset_timer":0,"poll_request":0`)
			n.carry(from, fmt.Sprintf(`"pdu":"IMPENDING-PRE-EMPTION","time_to_preemption":%d`, grace/time.Second))
		}
	}
	n.after(grace, func() {
		for _, victim := range victims {
			if !victim.over {
				victim.preemptedBy = c
				n.release(victim, 9)
			}
		}
		if c.called != nil && c.called.call == nil {
			c.called.call = c
		}
		n.after(frame, func() { n.obtain(c) })
	})
}

func (n *network) serveAll() {
	for _, on := range n.cells {
		n.after(5*frame, func() { n.serve(on) })
	}
}

func (n *network) takeMember(old, c *call) {
	if from := len(n.sent); n.chance(0.5) {
		n.broadcast(old, "D-INFO", `,"reset_timer":0,"poll_request":0`)
		n.carry(from, fmt.Sprintf(`"pdu":"USER-PRE-EMPTED","parties":[{"ssi":%d}]`, c.called.ssi))
	} else {
		n.tell(old, c.called, "D-RELEASE", `,"disconnect_cause":9`)
	}
	old.members = slices.DeleteFunc(old.members, func(u *user) bool { return u == c.called })
	n.setUp(c)
}

func (n *network) setUp(c *call) {
	on := c.caller.cell
	on.queue = slices.DeleteFunc(on.queue, func(o *call) bool { return o == c })
	on.occupy(c)
	n.serveAll()
	if c.called == nil {
		n.connect(c)
		n.announce(c)
		return
	}
	c.called.call, c.calledID = c, c.ids[on]
	c.called.cell.occupy(c)
	if c.called.cell != on || n.chance(0.5) {
		c.calledID = n.newID(c.called.cell)
	}
	n.tell(c, c.called, "D-SETUP", "%s", c.offer(c.caller))
	if n.allocatesEarly {
		n.allocate(len(n.sent)-1, c)
	}
	n.answer(c)
}

func (c *call) offer(from *user) string {
	return fmt.Sprintf(`,"call_time_out":7,%s,%s,"transmission_grant":3%s,"call_priority":%d,"calling_party_ssi":%d`,
		c.service(), c.basicService(), mayRequest, c.priority, from.ssi)
}

func (n *network) connect(c *call) {
	priority := ""
	if c.priority >= 12 {
		priority = fmt.Sprintf(`,"call_priority":%d`, c.priority)
	}
	n.tell(c, c.caller, "D-CONNECT", `,"call_time_out":7,%s,"transmission_grant":0%s,"call_ownership":%d%s`,
		c.service(), mayRequest, map[bool]int{true: 1}[c.called == nil], priority)
	n.allocate(len(n.sent)-1, c)
	c.served, c.talker, c.up = cmp.Or(c.served, n.now), c.caller, true
	n.serveAll()
	n.converse(c)
}

// announce sends a group call's D-SETUP, on the other cell too if that has room, and repeats it for late entry.
func (n *network) announce(c *call) {
	for _, on := range n.cells {
		if on != c.caller.cell && c.ids[on] == 0 && n.hasRoom(on, c) && n.chance(0.3) {
			c.ids[on] = n.newID(on)
			on.occupy(c)
		}
	}
	from := len(n.sent)
	n.broadcast(c, "D-SETUP", "%s", c.offer(c.caller))
	n.allocate(from, c)
	var lateEntry func()
	lateEntry = func() {
		from := len(n.sent)
		n.broadcast(c, "D-SETUP", `%s,"notification_indicator":0`, c.offer(cmp.Or(c.talker, c.caller)))
		n.allocate(from, c)
		n.while(c, 5*time.Second, lateEntry)
	}
	n.while(c, 5*time.Second, lateEntry)
}

// join lets a caller into their group's running call. A higher pre-emptive priority takes that over.
func (n *network) join(c, running *call) {
	on := c.caller.cell
	if !running.up || running.marked || !slices.Contains(on.calls, running) {
		n.refuse(c, 2)
		return
	}
	if c.priority < 12 || c.priority <= running.priority {
		n.tell(running, c.caller, "D-CONNECT", `,"call_time_out":7,%s,"transmission_grant":3%s,"call_ownership":0,"call_priority":%d`,
			c.service(), mayRequest, running.priority)
		n.allocate(len(n.sent)-1, running)
		c.over, c.joined, c.served = true, true, n.now
		c.caller.call, running.members = running, append(running.members, c.caller)
		n.calls = append(n.calls, c)
		return
	}
	if running.talker != nil {
		n.tell(running, running.talker, "D-TX INTERRUPT", `,"transmission_grant":3%s,"encryption_control":0,"transmitting_party_ssi":%d`, mayRequest, c.caller.ssi)
	}
	c.ids, c.members, running.over = running.ids, append(running.members, running.caller), true
	c.channels = running.channels
	for _, u := range c.members {
		u.call = c
	}
	for _, cell := range n.cells {
		if i := slices.Index(cell.calls, running); i >= 0 {
			cell.calls[i], cell.slots[c.channels[cell][0].timeslot-1] = c, c
		}
	}
	n.calls = append(n.calls, c)
	n.connect(c)
	n.announce(c)
}

// release tells everyone in a call that it has ended, and repeats that after its identifier is free again.
func (n *network) release(c *call, cause int) {
	from := len(n.sent)
	if c.called != nil && c.calledID == 0 || c.called == nil && c.served == 0 {
		n.tell(c, c.caller, "D-RELEASE", `,"disconnect_cause":%d`, cause)
	} else {
		n.broadcast(c, "D-RELEASE", `,"disconnect_cause":%d`, cause)
	}
	var delay time.Duration
	if n.releasesLate && cause == 9 {
		delay = 3 * frame
	}
	for i := from; i < len(n.sent); i++ {
		n.sent[i].at += delay
	}
	copies := slices.Clone(n.sent[from:])
	for i := 1; i < n.repeats; i++ {
		n.after(delay+time.Duration(i)*2*frame, func() {
			for _, p := range copies {
				p.at = n.now
				n.sent = append(n.sent, p)
			}
		})
	}
	c.over, c.ended, c.failed = true, n.now, !c.up
	for _, on := range n.cells {
		same := func(o *call) bool { return o == c }
		on.calls, on.queue = slices.DeleteFunc(on.calls, same), slices.DeleteFunc(on.queue, same)
		for _, u := range on.users {
			if u.call == c {
				u.call, u.rests = nil, max(u.rests, n.now+time.Second)
			}
		}
	}
}

func (n *network) end(c *call, cause int) {
	n.release(c, cause)
	n.serveAll()
}
