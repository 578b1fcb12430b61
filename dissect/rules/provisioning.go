package rules

import (
	"fmt"
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/ppc"
	"ppcdump/dissect/internal/provision"
	ie "ppcdump/ieformat"
)

var provisioningMismatch = code("provisioning-mismatch", ie.Note, "12-16 5.3.2.2, 5.4.2 and table 31",
	"ASSIGN, ASSIGN ACK or INTERROGATE ACK gives another priority than the one that was just accepted unchanged, or INTERROGATE ACK says that none is defined.")

// maxRecent is how many DEFINEs and ASSIGNs are remembered, each for a minute.
const maxRecent = 64

// A grant is a DEFINE or an ASSIGN.
type grant struct {
	at calls.Mark
	// from is who sent a DEFINE, or whom an ASSIGN went to.
	from     calls.Fact
	whom     provision.Subjects
	given    limits
	selected bool

	// Of a DEFINE: the answers that accept it unchanged, and the ASSIGNs that came before their answer.
	accepted  []provision.Subjects
	delivered []*grant
}

// provisioning compares the steps by which a priority reaches a user.
type provisioning struct {
	order            int
	defines, assigns []*grant
}

func remember(list []*grant, p *grant) []*grant {
	list = slices.DeleteFunc(list, func(old *grant) bool { return !old.recent(p.at) })
	return append(list[max(len(list)-maxRecent+1, 0):], p)
}

func (p *grant) recent(now calls.Mark) bool {
	elapsed, _ := now.Since(p.at)
	return elapsed.Abs() <= calls.SetupTimeOut
}

// differs returns a priority that q has for a basic service, and p's other one.
func (p *grant) differs(q *grant) (was, is uint32, differs bool) {
	for service := speech; service <= data; service++ {
		if a, b := p.given[service], q.given[service]; a.frame != 0 && b.frame != 0 && a.priority != b.priority {
			return a.priority, b.priority, true
		}
	}
	return 0, 0, false
}

func (p *grant) agrees(q *grant) bool {
	_, _, differs := p.differs(q)
	return !differs
}

func (s *provisioning) add(c *Checker, r *dissect.Record) {
	provision.EachSS(r, func(pdu *ie.PDU, nodes ie.Nodes) {
		if pdu.Service != "PPC" || pdu.Dir != r.Dir {
			return
		}
		s.order++
		p := &grant{at: calls.MarkOf(r, s.order), from: calls.Address(r), whom: provision.SubjectsOf(nodes), selected: c.chosen}
		if deactivated, _ := nodes.Value(ppc.Flags.Activation); deactivated == 0 {
			p.given.read(nodes, ppc.BasicService, ppc.Priority, r.Frame)
		}
		result, _ := nodes.Value(ppc.DefinitionResult)
		switch pdu.Name {
		case "DEFINE", "WITHDRAW":
			s.defines = slices.DeleteFunc(s.defines, func(old *grant) bool { return old.whom.Overlaps(p.whom) })
			s.defines = remember(s.defines, p)
		case "DEFINE ACK":
			s.accept(c, p, result == 0)
		case "ASSIGN":
			s.deliver(c, p)
			s.assigns = remember(s.assigns, p)
		case "ASSIGN ACK":
			if result == 0 {
				s.acknowledge(c, p)
			}
		case "INTERROGATE ACK":
			outcome, _ := nodes.Value(ppc.InterrogationResult)
			s.interrogate(c, p, outcome == ppc.NotDefined)
		}
	})
}

func (p *grant) acceptedFor(whom provision.Subjects) bool {
	return slices.ContainsFunc(p.accepted, func(s provision.Subjects) bool { return s.Overlaps(whom) && p.whom.Overlaps(whom) })
}

func (s *provisioning) accept(c *Checker, ack *grant, unchanged bool) {
	for _, define := range s.defines {
		if !unchanged || define.from != ack.from || !define.whom.Overlaps(ack.whom) || len(define.accepted) == maxRecent {
			continue
		}
		define.accepted = append(define.accepted, ack.whom)
		define.delivered = slices.DeleteFunc(define.delivered, func(assign *grant) bool {
			answered := ack.whom.Covers(assign.from.Value)
			if answered {
				mismatch(c, "ASSIGN", "DEFINE", assign, define)
			}
			return answered
		})
	}
}

// deliver judges the first ASSIGN to a user after a DEFINE. An ASSIGN names no identity, so one that fits
// any recent DEFINE may be for one of the user's groups.
func (s *provisioning) deliver(c *Checker, assign *grant) {
	user := provision.Subjects{SSIs: []uint32{assign.from.Value}}
	if !assign.from.Known || slices.ContainsFunc(s.defines, func(d *grant) bool { return d.recent(assign.at) && d.given != limits{} && d.agrees(assign) }) {
		return
	}
	for _, define := range s.defines {
		earlier := slices.ContainsFunc(s.assigns, func(a *grant) bool { return a.from == assign.from && a.at.Order > define.at.Order })
		switch {
		case earlier || !define.recent(assign.at) || !define.whom.Overlaps(user):
		case define.acceptedFor(user):
			mismatch(c, "ASSIGN", "DEFINE", assign, define)
		case len(define.delivered) < maxRecent:
			define.delivered = append(define.delivered, assign)
		}
	}
}

// acknowledge compares an ASSIGN ACK with the user's own ASSIGN, unless it fits one that may have gone to their group.
func (s *provisioning) acknowledge(c *Checker, ack *grant) {
	if slices.ContainsFunc(s.assigns, func(a *grant) bool { return a.recent(ack.at) && a.agrees(ack) }) {
		return
	}
	for _, assign := range slices.Backward(s.assigns) {
		if assign.from == ack.from && assign.recent(ack.at) {
			mismatch(c, "ASSIGN ACK", "ASSIGN", ack, assign)
			return
		}
	}
}

func (s *provisioning) interrogate(c *Checker, answer *grant, notDefined bool) {
	for _, define := range s.defines {
		switch {
		case !define.recent(answer.at) || !define.acceptedFor(answer.whom):
		case !notDefined:
			mismatch(c, "INTERROGATE ACK", "DEFINE", answer, define)
		case define.given != limits{} && (answer.selected || define.selected):
			c.emit(finding(provisioningMismatch, answer.at.Frame, []int{define.at.Frame},
				fmt.Sprintf("PPC INTERROGATE ACK%s says that no priority is defined, though the DEFINE before it was accepted.", who(answer.from))))
		}
	}
}

func mismatch(c *Checker, name, earlierName string, p, earlier *grant) {
	if was, is, differs := earlier.differs(p); differs && (p.selected || earlier.selected) {
		c.emit(finding(provisioningMismatch, p.at.Frame, []int{earlier.at.Frame},
			fmt.Sprintf("PPC %s%s gives priority %d, though the %s before it gave %d, and no change was reported.", name, who(p.from), is, earlierName, was)))
	}
}
