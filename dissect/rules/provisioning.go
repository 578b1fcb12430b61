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

var provisioningMismatch = newCode("provisioning-mismatch", ie.Note, "12-16 5.3.2.2, 5.4.2 and table 31",
	"ASSIGN, ASSIGN ACK or INTERROGATE ACK gives another priority than the one that was just accepted unchanged, or INTERROGATE ACK says that none is defined.")

// maxRecent is how many DEFINEs and ASSIGNs are remembered. Each is kept for at most a minute.
const maxRecent = 64

// A provisionPDU is a DEFINE, an ASSIGN, or the answer to one of them or to an INTERROGATE.
type provisionPDU struct {
	*provision.Message
	// party is the sender of a DEFINE, or the addressee of an ASSIGN.
	party    calls.Fact
	selected bool

	// For a DEFINE, accepted has the identities for which it was accepted unchanged, and earlyAssigns the ASSIGNs sent before
	// that answer.
	accepted     []provision.Subjects
	earlyAssigns []*provisionPDU
}

// provisioning is the rule that compares the priority in a DEFINE with those in the PDUs that follow it.
type provisioning struct {
	checker          *Checker
	order            int
	defines, assigns []*provisionPDU
}

func appendRecent(list []*provisionPDU, p *provisionPDU) []*provisionPDU {
	list = slices.DeleteFunc(list, func(old *provisionPDU) bool { return !old.isRecent(p.At) })
	return append(list[max(len(list)-maxRecent+1, 0):], p)
}

func (p *provisionPDU) isRecent(now presence.Mark) bool {
	return (now.Clock - p.At.Clock).Abs() <= calls.SetupTimeOut
}

// difference returns p's and q's priorities for the first basic service in which they differ.
func (p *provisionPDU) difference(q *provisionPDU) (was, is uint8, differs bool) {
	for _, service := range circuitServices {
		was, given := p.activePriority(service)
		if is, givenToo := q.activePriority(service); given && givenToo && was != is {
			return was, is, true
		}
	}
	return 0, 0, false
}

func (p *provisionPDU) activePriority(service uint8) (priority uint8, given bool) {
	priority, given = p.Priority(service)
	return priority, given && !p.Deactivates
}

func (p *provisionPDU) hasActivePriority() bool {
	return slices.ContainsFunc(circuitServices[:], func(service uint8) bool { _, given := p.activePriority(service); return given })
}

func (p *provisionPDU) agreesWith(q *provisionPDU) bool {
	_, _, differs := p.difference(q)
	return !differs
}

func (s *provisioning) add(r *dissect.Record) {
	provision.Each(r, func(n *provision.Message) {
		if n.IsPC {
			return
		}
		s.order++
		n.At = presence.MarkOf(r, s.order)
		p := &provisionPDU{Message: n, party: calls.Address(r), selected: s.checker.selected}
		switch {
		case n.Step == provision.InterrogateAck:
			s.onInterrogateAck(p)
		case n.Assigned && n.Step == provision.Define:
			s.onAssign(p)
			s.assigns = appendRecent(s.assigns, p)
		case n.Assigned && n.Step == provision.DefineAck && n.AcceptsUnchanged():
			s.onAssignAck(p)
		case n.Assigned:
		case n.Step == provision.Define || n.Step == provision.Withdraw:
			s.defines = slices.DeleteFunc(s.defines, func(old *provisionPDU) bool { return old.Overlaps(p.Subjects) })
			s.defines = appendRecent(s.defines, p)
		case n.Step == provision.DefineAck:
			s.onDefineAck(p)
		}
	})
}

func (s *provisioning) close() {}

func (p *provisionPDU) acceptedFor(whom provision.Subjects) bool {
	return slices.ContainsFunc(p.accepted, func(s provision.Subjects) bool { return s.Overlaps(whom) && p.Overlaps(whom) })
}

func (s *provisioning) onDefineAck(ack *provisionPDU) {
	for _, define := range s.defines {
		if !ack.AcceptsUnchanged() || define.party != ack.party || !define.Overlaps(ack.Subjects) || len(define.accepted) == maxRecent {
			continue
		}
		define.accepted = append(define.accepted, ack.Subjects)
		define.earlyAssigns = slices.DeleteFunc(define.earlyAssigns, func(assign *provisionPDU) bool {
			answered := ack.Covers(assign.party.Value)
			if answered {
				s.reportIfDifferent("ASSIGN", "DEFINE", assign, define)
			}
			return answered
		})
	}
}

// onAssign compares the first ASSIGN to a user with the DEFINE before it. An ASSIGN names no identity, so it passes if it
// agrees with any recent DEFINE: that may have been for one of the user's groups.
func (s *provisioning) onAssign(assign *provisionPDU) {
	user := provision.Subjects{SSIs: []uint32{assign.party.Value}}
	if !assign.party.Known || slices.ContainsFunc(s.defines, func(d *provisionPDU) bool {
		return d.isRecent(assign.At) && d.hasActivePriority() && d.agreesWith(assign)
	}) {
		return
	}
	for _, define := range s.defines {
		assignedSince := slices.ContainsFunc(s.assigns, func(a *provisionPDU) bool { return a.party == assign.party && a.At.Order > define.At.Order })
		switch {
		case assignedSince || !define.isRecent(assign.At) || !define.Overlaps(user):
		case define.acceptedFor(user):
			s.reportIfDifferent("ASSIGN", "DEFINE", assign, define)
		case len(define.earlyAssigns) < maxRecent:
			define.earlyAssigns = append(define.earlyAssigns, assign)
		}
	}
}

// onAssignAck compares an ASSIGN ACK with the user's own ASSIGN. It passes if it agrees with any recent ASSIGN, which may
// have gone to the user's group.
func (s *provisioning) onAssignAck(ack *provisionPDU) {
	if slices.ContainsFunc(s.assigns, func(a *provisionPDU) bool { return a.isRecent(ack.At) && a.agreesWith(ack) }) {
		return
	}
	for _, assign := range slices.Backward(s.assigns) {
		if assign.party == ack.party && assign.isRecent(ack.At) {
			s.reportIfDifferent("ASSIGN ACK", "ASSIGN", ack, assign)
			return
		}
	}
}

func (s *provisioning) onInterrogateAck(answer *provisionPDU) {
	for _, define := range s.defines {
		switch {
		case !define.isRecent(answer.At) || !define.acceptedFor(answer.Subjects):
		case !answer.NotDefined():
			s.reportIfDifferent("INTERROGATE ACK", "DEFINE", answer, define)
		case define.hasActivePriority() && (answer.selected || define.selected):
			s.checker.emit(newFinding(provisioningMismatch, answer.At.Frame, []int{define.At.Frame},
				fmt.Sprintf("PPC INTERROGATE ACK%s says that no priority is defined, though the DEFINE before it was accepted.", userSuffix(answer.party))))
		}
	}
}

func (s *provisioning) reportIfDifferent(name, earlierName string, p, earlier *provisionPDU) {
	if was, is, differs := earlier.difference(p); differs && (p.selected || earlier.selected) {
		s.checker.emit(newFinding(provisioningMismatch, p.At.Frame, []int{earlier.At.Frame},
			fmt.Sprintf("PPC %s%s gives priority %d, though the %s before it gave %d, and no change was reported.", name, userSuffix(p.party), is, earlierName, was)))
	}
}
