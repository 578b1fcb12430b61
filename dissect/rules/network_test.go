package rules_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"ppcdump/dissect/internal/testkit"
)

// The simulator is a conforming network that knows the truth. This file has its state and its clock,
// swmi_test.go what it does with a request, and users_test.go what its users do.

const (
	channelsPerCell = 4
	// frame is the time between two PDUs of one exchange.
	frame = 60 * time.Millisecond
)

// A pdu is one that was sent, as the members of a JSON record.
type pdu struct {
	at      time.Duration
	cell    *cell
	ssi     int
	up      bool
	members string
	// allocation has the members of the MAC header that give a channel, if any.
	allocation string
}

type cell struct {
	carrier int
	users   []*user
	calls   []*call // that hold a channel
	queue   []*call
	// busy tells that a pre-emption is under way. The SwMI carries out one at a time.
	busy bool
	// slots has the call that was last given each timeslot, and marker is the latest usage marker.
	slots  [channelsPerCell]*call
	marker int
}

type user struct {
	ssi  int
	cell *cell
	call *call
	// rests is until when the user asks for nothing new.
	rests time.Duration
}

// A call is the truth about one.
type call struct {
	caller, called *user // called is nil for a group
	group          int
	priority       int
	duplex, hook   bool

	// ids holds the identifier on each cell, and calledID the called user's own.
	ids      map[*cell]int
	calledID int
	channels map[*cell][]channel
	members  []*user
	talker   *user
	// asked is the first attempt, and attempt the latest.
	asked, attempt time.Duration
	served         time.Duration // D-CONNECT or D-ALERT; 0 if neither came
	up             bool
	marked, over   bool // it is being pre-empted; it has ended

	preemptedBy    *call
	failed, joined bool
	ended          time.Duration
	names          []int // every identifier that it has had
}

type channel struct{ timeslot, marker int }

type network struct {
	*rand.Rand
	now     time.Duration
	agenda  []task
	cells   []*cell
	calls   []*call
	sent    []pdu
	repeats int // how often a release is sent
	// releasesLate tells that a victim's release goes out after the answer to the call that takes its place.
	releasesLate bool
	// allocatesEarly tells that an individual call gets its channel in D-SETUP, and not when it is answered.
	allocatesEarly bool
}

type task struct {
	at time.Duration
	do func()
}

func simulate(seed uint64, cells int, length time.Duration) *network {
	n := &network{Rand: rand.New(rand.NewPCG(seed, 392))}
	n.repeats, n.releasesLate, n.allocatesEarly = 1+n.IntN(3), seed%2 == 1, seed%4 >= 2
	for i := range cells {
		c := &cell{carrier: 100 * (i + 1)}
		for j := range 24 {
			c.users = append(c.users, &user{ssi: 1000*(i+1) + j, cell: c})
		}
		n.cells = append(n.cells, c)
	}
	for at := time.Second; at < length; at += n.between(0.3, 14/float64(cells)) {
		n.after(at, n.someoneCalls)
	}
	for len(n.agenda) > 0 {
		next := n.agenda[0]
		n.agenda, n.now = n.agenda[1:], next.at
		next.do()
	}
	slices.SortStableFunc(n.sent, func(a, b pdu) int { return cmp.Compare(a.at, b.at) })
	return n
}

func (n *network) between(least, most float64) time.Duration {
	return time.Duration((least+n.Float64()*(most-least))*1000) * time.Millisecond
}

func (n *network) chance(p float64) bool { return n.Float64() < p }

func pick[V any](n *network, among []V) (v V) {
	if len(among) > 0 {
		v = among[n.IntN(len(among))]
	}
	return v
}

func (n *network) after(delay time.Duration, do func()) {
	at := n.now + delay
	i := len(n.agenda)
	for i > 0 && n.agenda[i-1].at > at {
		i--
	}
	n.agenda = slices.Insert(n.agenda, i, task{at, do})
}

// while does something later, unless the call has ended by then.
func (n *network) while(c *call, delay time.Duration, do func()) {
	n.after(delay, func() {
		if !c.over {
			do()
		}
	})
}

func (n *network) send(on *cell, ssi int, name, format string, args ...any) {
	n.sent = append(n.sent, pdu{n.now, on, ssi, name[0] == 'U', fmt.Sprintf(`"cmce":{"pdu":%q,%s}`, name, fmt.Sprintf(format, args...)), ""})
}

// occupy gives a call the lowest free timeslots of a cell, unless it is there already.
func (on *cell) occupy(c *call) {
	if slices.Contains(on.calls, c) {
		return
	}
	if c.channels == nil {
		c.channels = map[*cell][]channel{}
	}
	c.channels[on] = nil
	for i, holder := range on.slots {
		if holder == c {
			on.slots[i] = nil // from an earlier stay in this cell
		}
		if len(c.channels[on]) < c.slots() && !slices.Contains(on.calls, holder) {
			on.slots[i], on.marker = c, on.marker%60+1
			c.channels[on] = append(c.channels[on], channel{i + 1, on.marker + 3})
		}
	}
	on.calls = append(on.calls, c)
}

// allocate adds a call's channel to the latest PDUs sent. The called user of a duplex call has the second.
func (n *network) allocate(from int, c *call) {
	for i := from; i < len(n.sent); i++ {
		p := &n.sent[i]
		channels := c.channels[p.cell]
		ch := channels[0]
		if c.called != nil && p.ssi == c.called.ssi {
			ch = channels[len(channels)-1]
		}
		p.allocation = testkit.Allocation(p.cell.carrier, ch.timeslot, ch.marker)
	}
}

// tell sends a PDU of a call to a user, or from them.
func (n *network) tell(c *call, u *user, name, format string, args ...any) {
	id := c.ids[u.cell]
	if u == c.called {
		id = c.calledID
	}
	c.goesBy(id)
	n.send(u.cell, u.ssi, name, `"call_identifier":%d%s`, id, fmt.Sprintf(format, args...))
}

// broadcast sends a PDU to the group on each of the call's cells, or to both parties.
func (n *network) broadcast(c *call, name, format string, args ...any) {
	if c.called != nil {
		n.tell(c, c.caller, name, format, args...)
		n.tell(c, c.called, name, format, args...)
		return
	}
	for _, on := range n.cells {
		if slices.Contains(on.calls, c) {
			c.goesBy(c.ids[on])
			n.send(on, c.group, name, `"call_identifier":%d%s`, c.ids[on], fmt.Sprintf(format, args...))
		}
	}
}

// carry adds an SS-PPC PDU to the latest PDUs sent.
func (n *network) carry(from int, members string) {
	for i := from; i < len(n.sent); i++ {
		n.sent[i].members += `,"ss":[{"service":"PPC",` + members + `}]`
	}
}

// newID returns a cell's lowest free identifier, so that identifiers are reused at once, and by both cells.
// One whose release has not gone out yet is not free.
func (n *network) newID(on *cell) int {
	for id := 4; ; id++ {
		used := func(c *call) bool {
			return (!c.over || n.releasesLate && c.preemptedBy != nil && n.now <= c.ended+3*frame) && (c.ids[on] == id || c.called != nil && c.called.cell == on && c.calledID == id)
		}
		if !slices.ContainsFunc(n.calls, used) {
			return id
		}
	}
}

func (c *call) goesBy(id int) {
	if !slices.Contains(c.names, id) {
		c.names = append(c.names, id)
	}
}

func (c *call) slots() int {
	if c.duplex {
		return 2
	}
	return 1
}

func (on *cell) free() int {
	free := channelsPerCell
	for _, c := range on.calls {
		free -= c.slots()
	}
	return free
}

// crv follows simulatedPolicy.
func (c *call) crv() int { return [16]int{12: 2, 13: 2, 14: 2, 15: 3}[c.priority] }

const simulatedPolicy = `crv: {default: 0, by_priority: {"12-14": 2, "15": 3}}`

func (c *call) service() string {
	flag := map[bool]int{true: 1}
	return fmt.Sprintf(`"hook":%d,"duplex":%d`, flag[c.hook], flag[c.duplex])
}

func (c *call) basicService() string {
	return fmt.Sprintf(`"circuit_mode_type":0,"encryption_flag":0,"speech_service":0,"communication_type":%d`, map[bool]int{true: 1}[c.called == nil])
}
