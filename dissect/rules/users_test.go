package rules_test

import (
	"slices"
	"time"
)

func (n *network) idle(on *cell) *user {
	return pick(n, slices.DeleteFunc(slices.Clone(on.users), func(u *user) bool { return u.call != nil || u.rests > n.now }))
}

func (n *network) someoneCalls() {
	caller := n.idle(pick(n, n.cells))
	if caller == nil {
		return
	}
	c := &call{caller: caller, priority: pick(n, []int{1, 3, 3, 5, 5, 8, 11, 12, 13, 14, 15, 15}), asked: n.now}
	if called := pick(n, pick(n, n.cells).users); called != caller && n.chance(0.35) {
		c.called, c.hook, c.duplex = called, n.chance(0.5), n.chance(0.2)
	} else {
		c.group = 9000 + n.IntN(16)
	}
	n.ask(c)
}

func (n *network) ask(c *call) {
	to := c.group
	if c.called != nil {
		to = c.called.ssi
	}
	c.ids, c.attempt, c.caller.call = map[*cell]int{}, n.now, c
	// A user who asks for the same again within a minute is making another attempt.
	c.caller.rests = n.now + 61*time.Second
	n.send(c.caller.cell, c.caller.ssi, "U-SETUP", `"area_selection":0,%s,%s,"request_to_transmit":0,"clir_control":0,"call_priority":%d,"called_party_ssi":%d`,
		c.service(), c.basicService(), c.priority, to)
	n.after(frame, func() { n.request(c) })
}

func (n *network) mayRetry(failed *call) {
	if n.chance(0.5) {
		return
	}
	n.after(n.between(1.5, 6), func() {
		if u := failed.caller; u.call == nil {
			n.ask(&call{caller: u, called: failed.called, group: failed.group, priority: failed.priority, duplex: failed.duplex, hook: failed.hook, asked: failed.asked})
		}
	})
}

func (n *network) giveUp(c *call) {
	if slices.Contains(c.caller.cell.queue, c) && !c.marked {
		n.hangUp(c, c.caller, 1)
	}
}

func (n *network) hangUp(c *call, u *user, cause int) {
	n.tell(c, u, "U-DISCONNECT", `,"disconnect_cause":%d`, cause)
	n.end(c, cause)
}

// answer is what the called user does.
func (n *network) answer(c *call) {
	delay := 3 * frame
	if c.hook {
		delay = n.between(1, 20)
		n.while(c, 2*frame, func() { n.tell(c, c.called, "U-ALERT", `,"duplex":0`) })
		n.while(c, 3*frame, func() {
			n.tell(c, c.caller, "D-ALERT", `,"setup_time_out":7,"duplex":0,"call_queued":0`)
			c.served = n.now
		})
	}
	n.while(c, delay, func() {
		if n.chance(0.1) {
			n.hangUp(c, c.called, 11)
			return
		}
		n.tell(c, c.called, "U-CONNECT", ",%s", c.service())
		n.while(c, frame, func() {
			n.tell(c, c.called, "D-CONNECT ACKNOWLEDGE", `,"call_time_out":7,"transmission_grant":3%s`, mayRequest)
			n.allocate(len(n.sent)-1, c)
			n.connect(c)
		})
	})
}

// converse has the users take turns, and move, until one hangs up.
func (n *network) converse(c *call) {
	n.while(c, n.between(2, 16), func() {
		switch {
		case n.chance(0.2):
			n.hangUp(c, c.caller, 1)
			return
		case c.duplex:
		case c.talker != nil && c.called == nil && n.chance(0.15):
			n.interrupt(c)
		case c.talker != nil:
			n.tell(c, c.talker, "U-TX CEASED", "")
			n.broadcast(c, "D-TX CEASED", mayRequest)
			c.talker = nil
		case n.chance(0.3):
			n.move(c)
		default:
			if u := n.speaker(c); u != nil {
				n.tell(c, u, "U-TX DEMAND", `,"tx_demand_priority":0,"encryption_control":0`)
				n.grant(c, u)
			}
		}
		n.converse(c)
	})
}

// speaker returns a party, or an idle user who enters a group call late.
func (n *network) speaker(c *call) *user {
	if c.called != nil {
		return pick(n, []*user{c.caller, c.called})
	}
	on := pick(n, slices.DeleteFunc(slices.Clone(n.cells), func(on *cell) bool { return !slices.Contains(on.calls, c) }))
	u := n.idle(on)
	if u != nil {
		u.call, c.members = c, append(c.members, u)
	}
	return u
}

func (n *network) grant(c *call, u *user) {
	const format = `,"transmission_grant":%d` + mayRequest + `,"encryption_control":0,"transmitting_party_ssi":%d`
	c.talker = u
	n.tell(c, u, "D-TX GRANTED", format, 0, u.ssi)
	switch {
	case c.called == nil:
		n.broadcast(c, "D-TX GRANTED", format, 3, u.ssi)
	case u == c.caller:
		n.tell(c, c.called, "D-TX GRANTED", format, 3, u.ssi)
	default:
		n.tell(c, c.caller, "D-TX GRANTED", format, 3, u.ssi)
	}
}

// interrupt is an emergency request to talk, which the SwMI grants at once.
func (n *network) interrupt(c *call) {
	if u := n.speaker(c); u != nil {
		n.tell(c, u, "U-TX DEMAND", `,"tx_demand_priority":3,"encryption_control":0`)
		n.broadcast(c, "D-TX INTERRUPT", `,"transmission_grant":3%s,"encryption_control":0,"transmitting_party_ssi":%d`, mayRequest, u.ssi)
		n.grant(c, u)
	}
}

// move has a member of a group call, or the called user of an individual one, restore it on another cell.
func (n *network) move(c *call) {
	u, other := c.called, c.caller.ssi
	if u == nil {
		u, other = pick(n, c.members), c.group
	}
	to := pick(n, n.cells)
	there := slices.Contains(to.calls, c)
	if u == nil || u.cell == to || c.marked || !there && !n.hasRoom(to, c) {
		return
	}
	old, id := c.ids[u.cell], c.ids[to]
	if c.called != nil {
		old, id = c.calledID, n.newID(to)
		c.calledID = id
		if from := u.cell; from != c.caller.cell {
			from.calls = slices.DeleteFunc(from.calls, func(o *call) bool { return o == c })
			n.serveAll()
		}
	} else if !there {
		id = n.newID(to)
		c.ids[to] = id
	}
	to.occupy(c)
	c.goesBy(id)
	u.cell.users = slices.DeleteFunc(u.cell.users, func(o *user) bool { return o == u })
	u.cell, to.users = to, append(to.users, u)
	n.send(to, u.ssi, "U-CALL RESTORE", `"call_identifier":%d,"request_to_transmit":1,"other_party_ssi":%d,%s`, old, other, c.basicService())
	n.send(to, u.ssi, "D-CALL RESTORE", `"call_identifier":%d,"transmission_grant":1%s,"reset_timer":0,"new_call_identifier":%d`, old, mayRequest, id)
	n.allocate(len(n.sent)-1, c)
}
