package rules

import (
	"fmt"
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/presence"
	"ppcdump/dissect/internal/provision"
	ie "ppcdump/ieformat"
)

var provisioningMismatch = code("provisioning-mismatch", ie.Note, "12-16 5.3.2.2, 5.4.2 and table 31",
	"ASSIGN, ASSIGN ACK or INTERROGATE ACK gives another priority than the one that was just accepted unchanged, or INTERROGATE ACK says that none is defined.")

// maxRecent is how many DEFINEs and ASSIGNs are remembered, each for a minute.
const maxRecent = 64

// A grant is a DEFINE, an ASSIGN, or the answer to one or to an INTERROGATE.
type grant struct {
	*provision.Notice
	// from is who sent a DEFINE, or whom an ASSIGN went to.
	from     calls.Fact
	selected bool

	// Of a DEFINE: the answers that accept it unchanged, and the ASSIGNs that came before their answer.
	accepted  []provision.Subjects
	delivered []*grant
}

// provisioning compares the steps by which a priority reaches a user.
type provisioning struct {
	checker          *Checker
	order            int
	defines, assigns []*grant
}

func remember(list []*grant, p *grant) []*grant {
	list = slices.DeleteFunc(list, func(old *grant) bool { return !old.recent(p.At) })
	return append(list[max(len(list)-maxRecent+1, 0):], p)
}

func (p *grant) recent(now presence.Mark) bool {
	return (now.Clock - p.At.Clock).Abs() <= calls.SetupTimeOut
}

// differs returns a priority that q has for a basic service, and p's other one.
func (p *grant) differs(q *grant) (was, is uint8, differs bool) {
	for _, service := range circuitServices {
		was, given := p.gives(service)
		if is, givenToo := q.gives(service); given && givenToo && was != is {
			return was, is, true
		}
	}
	return 0, 0, false
}

func (p *grant) gives(service uint8) (priority uint8, given bool) {
	priority, given = p.Priority(service)
	return priority, given && !p.Deactivates
}

func (p *grant) givesAny() bool {
	return slices.ContainsFunc(circuitServices[:], func(service uint8) bool { _, given := p.gives(service); return given })
}

func (p *grant) agrees(q *grant) bool {
	_, _, differs := p.differs(q)
	return !differs
}

func (s *provisioning) add(r *dissect.Record) {
	provision.Each(r, func(n *provision.Notice) {
		if n.OfPC {
			return
		}
		s.order++
		n.At = presence.MarkOf(r, s.order)
		p := &grant{Notice: n, from: calls.Address(r), selected: s.checker.chosen}
		switch {
		case n.Step == provision.Report:
			s.interrogate(p)
		case n.Assigned && n.Step == provision.Give:
			s.deliver(p)
			s.assigns = remember(s.assigns, p)
		case n.Assigned && n.Step == provision.GiveAck && n.AcceptsUnchanged():
			s.acknowledge(p)
		case n.Assigned:
		case n.Step == provision.Give || n.Step == provision.Withdraw:
			s.defines = slices.DeleteFunc(s.defines, func(old *grant) bool { return old.Overlaps(p.Subjects) })
			s.defines = remember(s.defines, p)
		case n.Step == provision.GiveAck:
			s.accept(p)
		}
	})
}

func (s *provisioning) close() {}

func (p *grant) acceptedFor(whom provision.Subjects) bool {
	return slices.ContainsFunc(p.accepted, func(s provision.Subjects) bool { return s.Overlaps(whom) && p.Overlaps(whom) })
}

func (s *provisioning) accept(ack *grant) {
	for _, define := range s.defines {
		if !ack.AcceptsUnchanged() || define.from != ack.from || !define.Overlaps(ack.Subjects) || len(define.accepted) == maxRecent {
			continue
		}
		define.accepted = append(define.accepted, ack.Subjects)
		define.delivered = slices.DeleteFunc(define.delivered, func(assign *grant) bool {
			answered := ack.Covers(assign.from.Value)
			if answered {
				s.mismatch("ASSIGN", "DEFINE", assign, define)
			}
			return answered
		})
	}
}

// deliver judges the first ASSIGN to a user after a DEFINE. An ASSIGN names no identity, so one that fits
// any recent DEFINE may be for one of the user's groups.
func (s *provisioning) deliver(assign *grant) {
	user := provision.Subjects{SSIs: []uint32{assign.from.Value}}
	if !assign.from.Known || slices.ContainsFunc(s.defines, func(d *grant) bool { return d.recent(assign.At) && d.givesAny() && d.agrees(assign) }) {
		return
	}
	for _, define := range s.defines {
		earlier := slices.ContainsFunc(s.assigns, func(a *grant) bool { return a.from == assign.from && a.At.Order > define.At.Order })
		switch {
		case earlier || !define.recent(assign.At) || !define.Overlaps(user):
		case define.acceptedFor(user):
			s.mismatch("ASSIGN", "DEFINE", assign, define)
		case len(define.delivered) < maxRecent:
			define.delivered = append(define.delivered, assign)
		}
	}
}

// acknowledge compares an ASSIGN ACK with the user's own ASSIGN, unless it fits one that may have gone to their group.
func (s *provisioning) acknowledge(ack *grant) {
	if slices.ContainsFunc(s.assigns, func(a *grant) bool { return a.recent(ack.At) && a.agrees(ack) }) {
		return
	}
	for _, assign := range slices.Backward(s.assigns) {
		if assign.from == ack.from && assign.recent(ack.At) {
			s.mismatch("ASSIGN ACK", "ASSIGN", ack, assign)
			return
		}
	}
}

func (s *provisioning) interrogate(answer *grant) {
	for _, define := range s.defines {
		switch {
		case !define.recent(answer.At) || !define.acceptedFor(answer.Subjects):
		case !answer.NotDefined():
			s.mismatch("INTERROGATE ACK", "DEFINE", answer, define)
		case define.givesAny() && (answer.selected || define.selected):
			s.checker.emit(finding(provisioningMismatch, answer.At.Frame, []int{define.At.Frame},
				fmt.Sprintf("PPC INTERROGATE ACK%s says that no priority is defined, though the DEFINE before it was accepted.", who(answer.from))))
		}
	}
}

func (s *provisioning) mismatch(name, earlierName string, p, earlier *grant) {
	if was, is, differs := earlier.differs(p); differs && (p.selected || earlier.selected) {
		s.checker.emit(finding(provisioningMismatch, p.At.Frame, []int{earlier.At.Frame},
			fmt.Sprintf("PPC %s%s gives priority %d, though the %s before it gave %d, and no change was reported.", name, who(p.from), is, earlierName, was)))
	}
}
