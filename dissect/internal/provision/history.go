package provision

import (
	"slices"
	"time"
)

const (
	// answerTime is how long a request may wait for its answer.
	answerTime = time.Minute
	// burstTime is the longest time between retransmissions, or between requests that were sent together.
	burstTime = 5 * time.Second
	// maxOpen bounds the entries of a History that an answer may still change.
	maxOpen = 12
)

// The results of 12-16 tables 31 to 33, and 12-10 tables 21 and 22.
const (
	resultAccepted   = 0
	resultChanged    = 1 // in an INTERROGATE ACK this also means accepted
	resultNotReached = 2
	resultNotDefined = 2 // only in an INTERROGATE ACK
)

// Histories holds one user's priorities: for each service, what the SwMI has defined and what it has assigned to the radio.
type Histories struct{ PPCDefined, PPCAssigned, PCDefined, PCAssigned History }

// Apply applies a message that is about the user.
func (a *Histories) Apply(n *Message) {
	h := &a.PPCDefined
	switch {
	case n.IsPC && n.Assigned:
		h = &a.PCAssigned
	case n.IsPC:
		h = &a.PCDefined
	case n.Assigned:
		h = &a.PPCAssigned
	}
	switch n.Step {
	case Define, Withdraw:
		h.addRequest(n)
	case DefineAck, WithdrawAck:
		h.addAnswer(n)
	case InterrogateAck:
		h.addInterrogation(n)
	}
	for len(h.recent) > 0 && (!h.recent[0].open || len(h.recent) > maxOpen) {
		h.settled, h.recent = applyEntry(h.settled, h.recent[0]), h.recent[1:]
	}
}

// Merge adds the histories of another entry that has turned out to be the same user's.
func (a *Histories) Merge(o *Histories) {
	a.PPCDefined.merge(&o.PPCDefined)
	a.PPCAssigned.merge(&o.PPCAssigned)
	a.PCDefined.merge(&o.PCDefined)
	a.PCAssigned.merge(&o.PCAssigned)
}

func (h *History) merge(o *History) {
	switch {
	case len(o.settled)+len(o.recent) == 0:
	case len(h.settled)+len(h.recent) == 0:
		*h = *o
	default:
		h.settled, h.recent = nil, slices.Concat(h.settled, h.recent, o.settled, o.recent)
		slices.SortStableFunc(h.recent, func(a, b entry) int { return a.msg.At.Order - b.msg.At.Order })
	}
}

// A History follows one user's definitions, or assignments, in one service.
type History struct {
	// settled is the net result of the older entries. recent starts with the oldest entry that awaits its answer.
	settled, recent []entry
	lastAnswer      *Message
}

// An entry is one Level of a PDU, or the whole PDU if it has no levels.
type entry struct {
	msg      *Message
	level    Level
	hasLevel bool
	state    State
	open     bool // the entry awaits its answer
}

func (e entry) withdraws() bool { return e.msg.Step == Withdraw || e.msg.Step == WithdrawAck }

// sameAs reports whether two entries request the same thing.
func (e entry) sameAs(o entry) bool {
	return e.withdraws() == o.withdraws() && e.hasLevel == o.hasLevel && e.level == o.level && e.msg.Deactivates == o.msg.Deactivates
}

// stateIfAccepted returns the state that the message's entries have once it is accepted.
func (n *Message) stateIfAccepted() State {
	switch {
	case n.Step == Withdraw || n.Step == WithdrawAck:
		return Withdrawn
	case n.Deactivates:
		return Deactivated
	}
	return Active
}

func (n *Message) entries(state State, open bool) []entry {
	if n.Step == Withdraw {
		return []entry{{msg: n, state: state, open: open}}
	}
	var all []entry
	for _, level := range n.levels {
		all = append(all, entry{n, level, true, state, open})
	}
	return all
}

// addRequest adds a request, and drops its earlier copies. An assignment takes effect at once, because the radio need not answer.
func (h *History) addRequest(n *Message) {
	state := Unconfirmed
	if n.Assigned {
		state = n.stateIfAccepted()
	}
	for _, e := range n.entries(state, true) {
		h.recent = slices.DeleteFunc(h.recent, func(old entry) bool { return old.open && old.msg.Party == n.Party && old.sameAs(e) })
		h.recent = append(h.recent, e)
	}
}

func (h *History) addAnswer(ack *Message) {
	last := h.lastAnswer
	h.lastAnswer = ack
	request := h.requestOf(ack)
	if request == nil {
		if !ack.Assigned && !ack.repeats(last) {
			h.addUnmatchedAnswer(ack)
		}
		return
	}
	for i := range h.recent {
		if e := &h.recent[i]; e.msg == request && e.answeredBy(ack) {
			e.state, e.open = stateAfter(request, ack), false
		}
	}
}

func (e entry) answeredBy(ack *Message) bool {
	return e.open && e.msg.Party == ack.Party && e.withdraws() == (ack.Step == WithdrawAck) && ack.mayAcknowledge(e.level) && !ack.At.Apart(e.msg.At, answerTime)
}

// requestOf returns the request that an acknowledgement is for, or nil. Requests sent together are answered in order. A
// request from well before the latest is taken to have lost its answer.
func (h *History) requestOf(ack *Message) (request *Message) {
	var latest *Message
	for _, e := range slices.Backward(h.recent) {
		switch {
		case !e.answeredBy(ack):
		case latest == nil:
			latest, request = e.msg, e.msg
		case !e.msg.At.Apart(latest.At, burstTime) && (e.msg.Deactivates == ack.Deactivates || request.Deactivates != ack.Deactivates || ack.IsPC):
			request = e.msg
		}
	}
	return request
}

func (n *Message) repeats(last *Message) bool {
	return last != nil && n.Step == last.Step && n.Party == last.Party && n.result == last.result && n.Deactivates == last.Deactivates &&
		slices.Equal(n.levels, last.levels) && !n.At.Apart(last.At, burstTime)
}

// stateAfter returns the state of a request after an acknowledgement.
func stateAfter(request, ack *Message) State {
	changed := ack.result == resultChanged && ack.Step == DefineAck
	switch {
	case ack.result == resultAccepted || changed:
	case ack.Assigned:
		return Declined
	case ack.result == resultNotReached:
		return Unconfirmed // the SwMI may have stored the definition all the same
	default:
		return refused
	}
	switch {
	case ack.Deactivates:
		return Deactivated
	case changed && !request.Deactivates:
		return Changed
	}
	return request.stateIfAccepted()
}

// addUnmatchedAnswer records an acceptance whose request is not in the capture.
func (h *History) addUnmatchedAnswer(ack *Message) {
	if state := stateAfter(ack, ack); state.tookEffect() {
		h.recent = append(h.recent, entry{msg: ack, state: state})
	}
}

// addInterrogation applies an INTERROGATE ACK, which lists all that the SwMI holds. Requests that are still open apply after it.
func (h *History) addInterrogation(n *Message) {
	var entries []entry
	switch last := h.lastAnswer; {
	case n.NotDefined():
		entries = []entry{{msg: n, state: Undefined}}
	case len(n.levels) == 0:
		return
	case last != nil && last.Step == InterrogateAck && len(last.levels) > 0 && n.At.Timed(last.At) && !n.At.Apart(last.At, burstTime):
		entries = n.entries(n.stateIfAccepted(), false) // this PDU continues the previous answer
	default:
		entries = append([]entry{{msg: n, state: Undefined}}, n.entries(n.stateIfAccepted(), false)...)
	}
	h.lastAnswer = n
	i := slices.IndexFunc(h.recent, func(e entry) bool { return e.open && !n.At.Apart(e.msg.At, burstTime) })
	if i < 0 {
		i = len(h.recent)
	}
	h.recent = slices.Insert(h.recent, i, entries...)
}
