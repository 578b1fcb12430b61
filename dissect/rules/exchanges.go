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
	unanswered = newCode("unanswered", ie.Warning, "12-16 5.3 and 5.4; 12-10 6.4",
		"DEFINE, WITHDRAW or INTERROGATE has no answer within the time-out. A note for ASSIGN, REMOVE and DEFINE-USER, and where only some identities are answered.")
	unexpectedAnswer = newCode("unexpected-answer", ie.Note, "12-16 5.4.2",
		"An answer has no request, or its request asked for no acknowledgement.")
)

// answerNames maps the full name of each request to that of its answer.
var answerNames = map[string]string{
	"PPC DEFINE": "PPC DEFINE ACK", "PPC WITHDRAW": "PPC WITHDRAW ACK", "PPC INTERROGATE": "PPC INTERROGATE ACK",
	"PPC ASSIGN": "PPC ASSIGN ACK", "PPC REMOVE": "PPC REMOVE ACK",
	"PC DEFINE": "PC DEFINE-ACK", "PC INTERROGATE": "PC INTERROGATE-ACK", "PC DEFINE-USER": "PC DEFINE-USER-ACK",
}

// These limits bound the memory. A request that is dropped because of them is not judged.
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

type ssRequest struct {
	key     exchangeKey
	pdu     *ie.PDU
	pduType uint32
	at      calls.Mark
	provision.Subjects
	input          int
	selected       bool
	unansweredSSIs []uint32 // the listed identities that no answer has named
	wantsAck       bool
	answered       bool
	maybeAnswered  bool // the answer may have been unreadable, or was not due, so its absence is not reported
	judged         bool
}

// exchanges is the rule that matches SS requests with their answers.
type exchanges struct {
	checker     *Checker
	timeout     time.Duration
	now         calls.Mark
	open        map[exchangeKey][]*ssRequest
	queue       []*ssRequest // oldest first; judged requests stay for a while, to match late answers
	judgedCount int          // how many requests at the start of queue are past their time-out
	input       int
	deferred    []deferredFinding
}

// A deferredFinding is reported only if every input from firstInput to lastInput turns out to have both directions.
type deferredFinding struct {
	Finding
	firstInput, lastInput int
}

func newExchanges(c *Checker) *exchanges {
	return &exchanges{checker: c, timeout: c.config.Policy.AckTimeout(), open: map[exchangeKey][]*ssRequest{}}
}

func opposite(d ie.Direction) ie.Direction { return ie.Down + ie.Up - d }

func (x *exchanges) add(r *dissect.Record) {
	now := calls.MarkOf(r, x.now.Order+1)
	if calls.Restarts(now, x.now) {
		clear(x.open)
		x.queue, x.judgedCount = nil, 0
	}
	x.now, x.input = now, r.Input
	x.expire()

	t := &r.Tree
	requester := exchangeKey{calls.Address(r), opposite(r.Dir)}
	if len(x.queue) > 0 && (t.Worst() == ie.Error || t.Find(ie.Encrypted) != nil || t.Find(ie.IncompleteFragments) != nil) {
		x.eachOpen(requester, func(q *ssRequest) { q.maybeAnswered = true })
	}
	if main := r.Main(); t.PDU(main).Name == "CMCE FUNCTION NOT SUPPORTED" {
		if refused, _ := t.Inside(main).Value(cmce.NotSupportedType); refused == cmce.FacilityType {
			x.eachOpen(requester, (*ssRequest).markAnswered)
		}
	}
	provision.EachSS(r, func(pdu *ie.PDU, nodes ie.Nodes) {
		switch _, isRequest := answerNames[pdu.Head.Title]; {
		case pdu.Dir != ie.Either && pdu.Dir != r.Dir:
		case isRequest:
			x.addRequest(exchangeKey{requester.user, r.Dir}, pdu, nodes)
		case pdu.Dir == ie.Either && pdu.Name != "":
			refused, named := nodes.Value(ss.RequestedType)
			x.eachOpen(requester, func(q *ssRequest) {
				if q.pdu.Service == pdu.Service && (!named || refused == q.pduType) {
					q.markAnswered()
				}
			})
		default:
			x.addAnswer(requester, pdu, nodes)
		}
	})
}

func (x *exchanges) eachOpen(key exchangeKey, fn func(*ssRequest)) {
	for _, q := range x.open[key] {
		fn(q)
	}
}

func (q *ssRequest) markAnswered() { q.answered, q.unansweredSSIs = true, nil }

func (x *exchanges) addRequest(key exchangeKey, pdu *ie.PDU, nodes ie.Nodes) {
	q := &ssRequest{key: key, pdu: pdu, pduType: nodes[1].Value, at: x.now, input: x.input, wantsAck: key.dir == ie.Up}
	q.Subjects, q.selected = provision.SubjectsOf(nodes), x.checker.selected
	if !q.IsRange {
		q.unansweredSSIs = slices.Clone(q.SSIs)
	}
	for _, f := range [...]*ie.Field{ppc.Flags.Acknowledgement, pc.Flags.Acknowledgement} {
		if v, ok := nodes.Value(f); ok && v == 0 {
			q.wantsAck = true
		}
	}
	others := x.open[key]
	repeats := func(o *ssRequest) bool {
		return o.pdu == pdu && !o.answered && !o.judged && o.wantsAck == q.wantsAck && slices.Equal(o.SSIs, q.SSIs)
	}
	if slices.ContainsFunc(others, repeats) {
		return
	}
	// A repeated request may have crossed the answer to the first on the air, and is then not answered again.
	q.maybeAnswered = slices.ContainsFunc(others, func(o *ssRequest) bool {
		elapsed, timed := q.at.Since(o.at)
		return o.pdu == pdu && o.answered && timed && elapsed < time.Second && slices.Equal(o.SSIs, q.SSIs)
	})
	if len(others) == maxPerUser {
		others[0].maybeAnswered, others = true, others[1:]
	}
	x.open[key], x.queue = append(others, q), append(x.queue, q)
	if len(x.queue) > maxRequests {
		x.forgetOldest()
	}
}

func (x *exchanges) forgetOldest() {
	q := x.queue[0]
	x.queue[0], x.queue, x.judgedCount = nil, x.queue[1:], max(x.judgedCount-1, 0)
	if x.open[q.key] = slices.DeleteFunc(x.open[q.key], func(o *ssRequest) bool { return o == q }); len(x.open[q.key]) == 0 {
		delete(x.open, q.key)
	}
}

func (x *exchanges) addAnswer(key exchangeKey, pdu *ie.PDU, nodes ie.Nodes) {
	isAnswer := false
	for _, name := range answerNames {
		isAnswer = isAnswer || name == pdu.Head.Title
	}
	if !isAnswer {
		return
	}
	subjects := provision.SubjectsOf(nodes)
	var withoutAck *ssRequest
	expected := false
	match := func(q *ssRequest) {
		if answerNames[q.pdu.Head.Title] != pdu.Head.Title || len(subjects.SSIs) > 0 && len(q.SSIs) > 0 && !subjects.Overlaps(q.Subjects) {
			return
		}
		q.answered, q.selected = true, q.selected || x.checker.selected
		q.unansweredSSIs = slices.DeleteFunc(q.unansweredSSIs, subjects.Covers)
		expected = expected || q.wantsAck
		if !q.wantsAck {
			withoutAck = q
		}
	}
	x.eachOpen(key, match)
	if !expected && withoutAck == nil && key.dir == ie.Down {
		x.eachGroupRequest(match)
	}
	switch {
	case expected:
	case withoutAck != nil && withoutAck.selected:
		x.deferFinding(withoutAck.input, newFinding(unexpectedAnswer, x.now.Frame, []int{withoutAck.at.Frame},
			fmt.Sprintf("%s%s answers a %s that asked for no acknowledgement.", pdu.Head.Title, userSuffix(key.user), withoutAck.pdu.Name)))
	case x.checker.selected:
		x.deferFinding(x.input, newFinding(unexpectedAnswer, x.now.Frame, nil,
			fmt.Sprintf("%s%s answers no request in the capture. The request may have been lost, or sent before it began.", pdu.Head.Title, userSuffix(key.user))))
	}
}

// eachGroupRequest calls fn for the SwMI's recent requests that may have gone to a group, whose members answer
// under their own identities (12-16 5.3.2.2).
func (x *exchanges) eachGroupRequest(fn func(*ssRequest)) {
	for _, q := range x.queue[max(len(x.queue)-maxPerUser, x.judgedCount):] {
		if q.key.dir == ie.Down && q.wantsAck {
			fn(q)
		}
	}
}

// expire judges the requests whose time-out has passed, and forgets them a minute later.
func (x *exchanges) expire() {
	for ; x.judgedCount < len(x.queue); x.judgedCount++ {
		q := x.queue[x.judgedCount]
		if elapsed, timed := x.now.Since(q.at); timed && elapsed <= x.timeout {
			break
		} else if timed {
			x.judge(q)
		}
	}
	for x.judgedCount > 0 {
		if elapsed, timed := x.now.Since(x.queue[0].at); !timed || elapsed <= x.timeout+time.Minute {
			return
		}
		x.forgetOldest()
	}
}

func (x *exchanges) judge(q *ssRequest) {
	q.judged = true
	if !q.selected || !q.wantsAck || q.maybeAnswered || q.answered && len(q.unansweredSSIs) == 0 {
		return
	}
	severity, advice := ie.Note, ", though it asked for one. The radio may be out of reach, or may not support it."
	if q.answered {
		advice = fmt.Sprintf(" for SSI %v, though its other identities were answered.", q.unansweredSSIs)
	} else if q.key.dir == ie.Up {
		severity, advice = ie.Warning, ". The SwMI should answer, or say that it does not support the request."
	}
	x.deferFinding(q.input, newFinding(unanswered, q.at.Frame, nil, q.pdu.Head.Title+userSuffix(q.key.user)+" had no answer within "+x.timeout.String()+advice).withSeverity(severity))
}

func (x *exchanges) deferFinding(firstInput int, f Finding) {
	x.flushDeferred()
	if len(x.deferred) < maxDeferred {
		x.deferred = append(x.deferred, deferredFinding{f, firstInput, x.input})
	}
	x.flushDeferred()
}

// flushDeferred reports the deferred findings whose inputs have both directions, and drops those whose inputs ended with only one.
func (x *exchanges) flushDeferred() {
	inputs := x.checker.seen.Inputs
	x.deferred = slices.DeleteFunc(x.deferred, func(f deferredFinding) bool {
		confirmed := f.lastInput < len(inputs) && !slices.ContainsFunc(inputs[f.firstInput:f.lastInput+1], isOneWay)
		if confirmed {
			x.checker.emit(f.Finding)
		}
		return confirmed || f.lastInput < len(inputs)-1
	})
}

func isOneWay(in dissect.Input) bool { return in.Down != in.Up }

// close advances the clock to the capture's last block, which may be an idle one, and judges what has timed out by then.
func (x *exchanges) close() {
	x.now.Clock, x.now.HasClock = x.checker.seen.Clock, x.checker.seen.HasClock
	x.input = max(len(x.checker.seen.Inputs)-1, 0)
	x.expire()
	x.flushDeferred()
}
