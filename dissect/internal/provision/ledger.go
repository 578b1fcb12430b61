package provision

import (
	"slices"
	"time"
)

const (
	// answerTime is how long a request may wait for its answer.
	answerTime = time.Minute
	// burstTime is how close together copies come, and requests that are open at once.
	burstTime = 5 * time.Second
	// maxOpen bounds the entries of a ledger that an answer may yet change.
	maxOpen = 12
)

// The results of 12-16 tables 31 to 33, and 12-10 tables 21 and 22.
const (
	resultAccepted   = 0
	resultChanged    = 1 // of an interrogation: accepted too
	resultNotReached = 2
	resultNotDefined = 2 // of an interrogation
)

// An Account is all that one user has been given.
type Account struct{ PPCDefined, PPCAssigned, PCDefined, PCAssigned Ledger }

// Take applies a notice that is about the user.
func (a *Account) Take(n *Notice) {
	l := &a.PPCDefined
	switch {
	case n.OfPC && n.Assigned:
		l = &a.PCAssigned
	case n.OfPC:
		l = &a.PCDefined
	case n.Assigned:
		l = &a.PPCAssigned
	}
	switch n.Step {
	case Give, Withdraw:
		l.request(n)
	case GiveAck, WithdrawAck:
		l.answer(n)
	case Report:
		l.report(n)
	}
	for len(l.recent) > 0 && (!l.recent[0].open || len(l.recent) > maxOpen) {
		l.held, l.recent = fold(l.held, l.recent[0]), l.recent[1:]
	}
}

// Absorb adds an account that has turned out to be the same user's.
func (a *Account) Absorb(o *Account) {
	a.PPCDefined.absorb(&o.PPCDefined)
	a.PPCAssigned.absorb(&o.PPCAssigned)
	a.PCDefined.absorb(&o.PCDefined)
	a.PCAssigned.absorb(&o.PCAssigned)
}

func (l *Ledger) absorb(o *Ledger) {
	switch {
	case len(o.held)+len(o.recent) == 0:
	case len(l.held)+len(l.recent) == 0:
		*l = *o
	default:
		l.held, l.recent = nil, slices.Concat(l.held, l.recent, o.held, o.recent)
		slices.SortStableFunc(l.recent, func(a, b entry) int { return a.of.At.Order - b.of.At.Order })
	}
}

// A Ledger follows one user's definitions, or assignments, in one service.
type Ledger struct {
	// held is what the older entries come to. recent starts with the oldest that awaits its answer.
	held, recent []entry
	lastAnswer   *Notice
}

// An entry is one level of a PDU or, if it has none, all of the PDU.
type entry struct {
	of       *Notice
	level    Level
	hasLevel bool
	state    State
	open     bool
}

func (e entry) withdraws() bool { return e.of.Step == Withdraw || e.of.Step == WithdrawAck }

// sameAs tells whether two entries ask for the same.
func (e entry) sameAs(o entry) bool {
	return e.withdraws() == o.withdraws() && e.hasLevel == o.hasLevel && e.level == o.level && e.of.Deactivates == o.of.Deactivates
}

// granted is the state of what a notice asks for, once that is accepted.
func (n *Notice) granted() State {
	switch {
	case n.Step == Withdraw || n.Step == WithdrawAck:
		return Withdrawn
	case n.Deactivates:
		return Deactivated
	}
	return Active
}

func (n *Notice) entries(state State, open bool) []entry {
	if n.Step == Withdraw {
		return []entry{{of: n, state: state, open: open}}
	}
	var all []entry
	for _, level := range n.levels {
		all = append(all, entry{n, level, true, state, open})
	}
	return all
}

// request takes a request, in place of its copies. An assignment holds unless the radio declines it, as it need not answer.
func (l *Ledger) request(n *Notice) {
	state := Unconfirmed
	if n.Assigned {
		state = n.granted()
	}
	for _, e := range n.entries(state, true) {
		l.recent = slices.DeleteFunc(l.recent, func(old entry) bool { return old.open && old.of.Party == n.Party && old.sameAs(e) })
		l.recent = append(l.recent, e)
	}
}

func (l *Ledger) answer(ack *Notice) {
	last := l.lastAnswer
	l.lastAnswer = ack
	request := l.requestOf(ack)
	if request == nil {
		if !ack.Assigned && !ack.repeats(last) {
			l.overhear(ack)
		}
		return
	}
	for i := range l.recent {
		if e := &l.recent[i]; e.of == request && e.answeredBy(ack) {
			e.state, e.open = verdict(request, ack), false
		}
	}
}

func (e entry) answeredBy(ack *Notice) bool {
	return e.open && e.of.Party == ack.Party && e.withdraws() == (ack.Step == WithdrawAck) && ack.concerns(e.level) && !ack.At.Apart(e.of.At, answerTime)
}

// requestOf returns the request that an acknowledgement is for, or nil. Requests that came together are
// answered in turn. One from well before the latest has lost its answer.
func (l *Ledger) requestOf(ack *Notice) (request *Notice) {
	var latest *Notice
	for _, e := range slices.Backward(l.recent) {
		switch {
		case !e.answeredBy(ack):
		case latest == nil:
			latest, request = e.of, e.of
		case !e.of.At.Apart(latest.At, burstTime) && (e.of.Deactivates == ack.Deactivates || request.Deactivates != ack.Deactivates || ack.OfPC):
			request = e.of
		}
	}
	return request
}

func (n *Notice) repeats(last *Notice) bool {
	return last != nil && n.Step == last.Step && n.Party == last.Party && n.result == last.result && n.Deactivates == last.Deactivates &&
		slices.Equal(n.levels, last.levels) && !n.At.Apart(last.At, burstTime)
}

// verdict is what an acknowledgement makes of a request.
func verdict(request, ack *Notice) State {
	changed := ack.result == resultChanged && ack.Step == GiveAck
	switch {
	case ack.result == resultAccepted || changed:
	case ack.Assigned:
		return Declined
	case ack.result == resultNotReached:
		return Unconfirmed // the SwMI may hold it all the same
	default:
		return refused
	}
	switch {
	case ack.Deactivates:
		return Deactivated
	case changed && !request.Deactivates:
		return Changed
	}
	return request.granted()
}

// overhear takes an acceptance whose request is not in the capture.
func (l *Ledger) overhear(ack *Notice) {
	if state := verdict(ack, ack); state.holds() {
		l.recent = append(l.recent, entry{of: ack, state: state})
	}
}

// report takes the answer to an interrogation, which is all that the SwMI holds. Requests that are still open come after it.
func (l *Ledger) report(n *Notice) {
	var entries []entry
	switch last := l.lastAnswer; {
	case n.NotDefined():
		entries = []entry{{of: n, state: Undefined}}
	case len(n.levels) == 0:
		return
	case last != nil && last.Step == Report && len(last.levels) > 0 && n.At.Timed(last.At) && !n.At.Apart(last.At, burstTime):
		entries = n.entries(n.granted(), false) // one answer, in several PDUs
	default:
		entries = append([]entry{{of: n, state: Undefined}}, n.entries(n.granted(), false)...)
	}
	l.lastAnswer = n
	i := slices.IndexFunc(l.recent, func(e entry) bool { return e.open && !n.At.Apart(e.of.At, burstTime) })
	if i < 0 {
		i = len(l.recent)
	}
	l.recent = slices.Insert(l.recent, i, entries...)
}
