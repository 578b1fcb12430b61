package rules

import (
	"fmt"
	"slices"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/cmce"
	"ppcdump/dissect/internal/pc"
	"ppcdump/dissect/internal/ppc"
	"ppcdump/dissect/internal/provision"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

var (
	unanswered = code("unanswered", ie.Warning, "12-16 5.3 and 5.4; 12-10 6.4",
		"DEFINE, WITHDRAW or INTERROGATE has no answer within the time-out. A note for ASSIGN, REMOVE and DEFINE-USER, and where only some identities are answered.")
	unexpectedAnswer = code("unexpected-answer", ie.Note, "12-16 5.4.2",
		"An answer has no request, or its request asked for no acknowledgement.")
)

// answers gives each request's answer, by full name.
var answers = map[string]string{
	"PPC DEFINE": "PPC DEFINE ACK", "PPC WITHDRAW": "PPC WITHDRAW ACK", "PPC INTERROGATE": "PPC INTERROGATE ACK",
	"PPC ASSIGN": "PPC ASSIGN ACK", "PPC REMOVE": "PPC REMOVE ACK",
	"PC DEFINE": "PC DEFINE-ACK", "PC INTERROGATE": "PC INTERROGATE-ACK", "PC DEFINE-USER": "PC DEFINE-USER-ACK",
}

// Bounds on what is kept. A request that is dropped for them is not judged.
const (
	maxRequests = 4096
	maxPerUser  = 32
	maxDeferred = 256
)

// An exchangeKey is a user and the direction of their requests.
type exchangeKey struct {
	user calls.Fact
	dir  ie.Direction
}

type request struct {
	key     exchangeKey
	pdu     *ie.PDU
	pduType uint32
	at      calls.Mark
	provision.Subjects
	input    int
	selected bool
	owed     []uint32 // the listed identities that no answer has named
	wantsAck bool
	answered bool
	excused  bool // something that could not be read may have been the answer
	judged   bool
}

// exchanges matches SS requests with their answers.
type exchanges struct {
	checker  *Checker
	timeout  time.Duration
	now      calls.Mark
	open     map[exchangeKey][]*request
	queue    []*request // oldest first; those before due have been judged, and stay for late answers
	due      int
	input    int
	deferred []deferredFinding
}

// A deferredFinding holds only if each of the files that it rests on turns out to have both directions.
type deferredFinding struct {
	Finding
	firstInput, lastInput int
}

func newExchanges(c *Checker) *exchanges {
	return &exchanges{checker: c, timeout: c.config.Policy.AckTimeout(), open: map[exchangeKey][]*request{}}
}

func opposite(d ie.Direction) ie.Direction { return ie.Down + ie.Up - d }

func (x *exchanges) add(r *dissect.Record) {
	now := calls.MarkOf(r, x.now.Order+1)
	if calls.Restarts(now, x.now) {
		clear(x.open)
		x.queue, x.due = nil, 0
	}
	x.now, x.input = now, r.Input
	x.expire()

	t := &r.Tree
	asked := exchangeKey{calls.Address(r), opposite(r.Dir)}
	if len(x.queue) > 0 && (t.Worst() == ie.Error || t.Find(ie.Encrypted) != nil || t.Find(ie.IncompleteFragments) != nil) {
		x.each(asked, func(q *request) { q.excused = true })
	}
	if main := r.Main(); t.PDU(main).Name == "CMCE FUNCTION NOT SUPPORTED" {
		if refused, _ := t.Inside(main).Value(cmce.NotSupportedType); refused == cmce.FacilityType {
			x.each(asked, (*request).settle)
		}
	}
	provision.EachSS(r, func(pdu *ie.PDU, nodes ie.Nodes) {
		switch _, isRequest := answers[pdu.Head.Title]; {
		case pdu.Dir != ie.Either && pdu.Dir != r.Dir:
		case isRequest:
			x.request(exchangeKey{asked.user, r.Dir}, pdu, nodes)
		case pdu.Dir == ie.Either && pdu.Name != "":
			refused, named := nodes.Value(ss.RequestedType)
			x.each(asked, func(q *request) {
				if q.pdu.Service == pdu.Service && (!named || refused == q.pduType) {
					q.settle()
				}
			})
		default:
			x.answer(asked, pdu, nodes)
		}
	})
}

func (x *exchanges) each(key exchangeKey, fn func(*request)) {
	for _, q := range x.open[key] {
		fn(q)
	}
}

func (q *request) settle() { q.answered, q.owed = true, nil }

func (x *exchanges) request(key exchangeKey, pdu *ie.PDU, nodes ie.Nodes) {
	q := &request{key: key, pdu: pdu, pduType: nodes[1].Value, at: x.now, input: x.input, wantsAck: key.dir == ie.Up}
	q.Subjects, q.selected = provision.SubjectsOf(nodes), x.checker.chosen
	if !q.IsRange {
		q.owed = slices.Clone(q.SSIs)
	}
	for _, f := range [...]*ie.Field{ppc.Flags.Acknowledgement, pc.Flags.Acknowledgement} {
		if v, ok := nodes.Value(f); ok && v == 0 {
			q.wantsAck = true
		}
	}
	others := x.open[key]
	repeats := func(o *request) bool {
		return o.pdu == pdu && !o.answered && !o.judged && o.wantsAck == q.wantsAck && slices.Equal(o.SSIs, q.SSIs)
	}
	if slices.ContainsFunc(others, repeats) {
		return
	}
	// A copy may cross its answer in the air, and is then not answered again.
	q.excused = slices.ContainsFunc(others, func(o *request) bool {
		elapsed, timed := q.at.Since(o.at)
		return o.pdu == pdu && o.answered && timed && elapsed < time.Second && slices.Equal(o.SSIs, q.SSIs)
	})
	if len(others) == maxPerUser {
		others[0].excused, others = true, others[1:]
	}
	x.open[key], x.queue = append(others, q), append(x.queue, q)
	if len(x.queue) > maxRequests {
		x.forgetOldest()
	}
}

func (x *exchanges) forgetOldest() {
	q := x.queue[0]
	x.queue[0], x.queue, x.due = nil, x.queue[1:], max(x.due-1, 0)
	if x.open[q.key] = slices.DeleteFunc(x.open[q.key], func(o *request) bool { return o == q }); len(x.open[q.key]) == 0 {
		delete(x.open, q.key)
	}
}

func (x *exchanges) answer(key exchangeKey, pdu *ie.PDU, nodes ie.Nodes) {
	isAnswer := false
	for _, name := range answers {
		isAnswer = isAnswer || name == pdu.Head.Title
	}
	if !isAnswer {
		return
	}
	about := provision.SubjectsOf(nodes)
	var unasked *request
	expected := false
	take := func(q *request) {
		if answers[q.pdu.Head.Title] != pdu.Head.Title || len(about.SSIs) > 0 && len(q.SSIs) > 0 && !about.Overlaps(q.Subjects) {
			return
		}
		q.answered, q.selected = true, q.selected || x.checker.chosen
		q.owed = slices.DeleteFunc(q.owed, about.Covers)
		expected = expected || q.wantsAck
		if !q.wantsAck {
			unasked = q
		}
	}
	x.each(key, take)
	if !expected && unasked == nil && key.dir == ie.Down {
		x.eachToGroup(take)
	}
	switch {
	case expected:
	case unasked != nil && unasked.selected:
		x.report(unasked.input, finding(unexpectedAnswer, x.now.Frame, []int{unasked.at.Frame},
			fmt.Sprintf("%s%s answers a %s that asked for no acknowledgement.", pdu.Head.Title, who(key.user), unasked.pdu.Name)))
	case x.checker.chosen:
		x.report(x.input, finding(unexpectedAnswer, x.now.Frame, nil,
			fmt.Sprintf("%s%s answers no request in the capture. The request may have been lost, or sent before it began.", pdu.Head.Title, who(key.user))))
	}
}

// eachToGroup calls fn for the SwMI's recent requests that may have gone to a group, whose members answer
// under their own identities (12-16 5.3.2.2).
func (x *exchanges) eachToGroup(fn func(*request)) {
	for _, q := range x.queue[max(len(x.queue)-maxPerUser, x.due):] {
		if q.key.dir == ie.Down && q.wantsAck {
			fn(q)
		}
	}
}

// expire judges the requests whose time has run, and later forgets them.
func (x *exchanges) expire() {
	for ; x.due < len(x.queue); x.due++ {
		q := x.queue[x.due]
		if elapsed, timed := x.now.Since(q.at); timed && elapsed <= x.timeout {
			break
		} else if timed {
			x.judge(q)
		}
	}
	for x.due > 0 {
		if elapsed, timed := x.now.Since(x.queue[0].at); !timed || elapsed <= x.timeout+time.Minute {
			return
		}
		x.forgetOldest()
	}
}

func (x *exchanges) judge(q *request) {
	q.judged = true
	if !q.selected || !q.wantsAck || q.excused || q.answered && len(q.owed) == 0 {
		return
	}
	severity, advice := ie.Note, ", though it asked for one. The radio may be out of reach, or may not support it."
	if q.answered {
		advice = fmt.Sprintf(" for SSI %v, though its other identities were answered.", q.owed)
	} else if q.key.dir == ie.Up {
		severity, advice = ie.Warning, ". The SwMI should answer, or say that it does not support the request."
	}
	x.report(q.input, finding(unanswered, q.at.Frame, nil, q.pdu.Head.Title+who(q.key.user)+" had no answer within "+x.timeout.String()+advice).at(severity))
}

func (x *exchanges) report(firstInput int, f Finding) {
	x.release()
	if len(x.deferred) < maxDeferred {
		x.deferred = append(x.deferred, deferredFinding{f, firstInput, x.input})
	}
	x.release()
}

func (x *exchanges) release() {
	inputs := x.checker.seen.Inputs
	x.deferred = slices.DeleteFunc(x.deferred, func(f deferredFinding) bool {
		holds := f.lastInput < len(inputs) && !slices.ContainsFunc(inputs[f.firstInput:f.lastInput+1], oneWay)
		if holds {
			x.checker.emit(f.Finding)
		}
		return holds || f.lastInput < len(inputs)-1
	})
}

func oneWay(in dissect.Input) bool { return in.Down != in.Up }

// close lets the clock run to the last block of the capture, which may have been an idle one.
func (x *exchanges) close() {
	x.now.Clock, x.now.HasClock = x.checker.seen.Clock, x.checker.seen.HasClock
	x.input = max(len(x.checker.seen.Inputs)-1, 0)
	x.expire()
	x.release()
}
