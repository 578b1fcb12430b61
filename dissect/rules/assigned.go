package rules

import (
	"fmt"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/cmce"
	"ppcdump/dissect/internal/presence"
	"ppcdump/dissect/internal/provision"
	ie "ppcdump/ieformat"
)

var notAssigned = newCode("priority-not-assigned", ie.Note, "12-16 annex A; 12-10 annex A",
	"In an individual call a user requests more than ASSIGN or DEFINE-USER gave them, or 12 to 14 after REMOVE.")

// maxUsers bounds the users whose priorities are kept. At the limit all are forgotten, which can lose a finding but never add one.
const maxUsers = 16384

// assignedPriorities is the rule that compares each user's U-SETUPs with the priorities assigned to them.
type assignedPriorities struct {
	checker *Checker
	users   map[uint32]*assignments
}

// assignments holds the PDUs that limit a user's pre-emptive and ordinary priority, indexed like circuitServices. A nil entry
// is no known limit.
type assignments struct{ preemptive, ordinary [2]*provision.Message }

var circuitServices = [2]uint8{provision.Speech, provision.CircuitData}

func (a *assignedPriorities) forUser(ssi uint32) *assignments {
	if a.users[ssi] == nil {
		if a.users == nil || len(a.users) == maxUsers {
			a.users = map[uint32]*assignments{}
		}
		a.users[ssi] = new(assignments)
	}
	return a.users[ssi]
}

func (a *assignedPriorities) add(r *dissect.Record) {
	user := calls.Address(r)
	if !user.Known || !r.Signalling() {
		return
	}
	if main := r.Main(); a.checker.selected && r.Dir == ie.Up && a.users[user.Value] != nil && r.Name() == "U-SETUP" && r.Sound(main) {
		a.users[user.Value].judge(a.checker, r, r.Tree.Inside(main))
	}
	provision.Each(r, func(n *provision.Message) {
		if n.Assigned {
			n.At = presence.MarkOf(r, 0)
			a.updateLimits(user.Value, n)
		}
	})
}

func (a *assignedPriorities) close() {}

func (a *assignedPriorities) updateLimits(user uint32, n *provision.Message) {
	isAck := n.Step == provision.DefineAck || n.Step == provision.WithdrawAck
	if isAck && n.AcceptsUnchanged() || !isAck && n.IsPC && !n.Covers(user) {
		return
	}
	limits := &a.forUser(user).preemptive
	if n.IsPC {
		limits = &a.forUser(user).ordinary
	}
	for i, service := range circuitServices {
		priority, named := n.Priority(service)
		switch old := limits[i]; {
		// After a refusal or a deactivation some default applies, which the capture does not show.
		case isAck || named && n.Deactivates:
			limits[i] = nil
		case n.Step == provision.Withdraw:
			limits[i] = n
		// An ASSIGN names no identity, so a second one may be for one of the user's groups. It may raise the limit but not lower it.
		case named && (n.IsPC || old == nil || priority >= maxPriority(old, service)):
			limits[i] = n
		}
	}
}

// maxPriority returns the highest priority that a PDU allows for a basic service. For a REMOVE it is 0.
func maxPriority(n *provision.Message, service uint8) uint8 {
	priority, _ := n.Priority(service)
	return priority
}

// judge reports a U-SETUP that exceeds the user's limit. An emergency call is always allowed (12-16 annex A).
func (u *assignments) judge(c *Checker, r *dissect.Record, nodes ie.Nodes) {
	priority, _ := nodes.Value(cmce.CallPriority)
	mode, _ := nodes.Value(cmce.CircuitModeType)
	if group, _ := nodes.Value(cmce.CommunicationType); group != 0 || priority == calls.Emergency {
		return
	}
	given, by := u.ordinary, "DEFINE-USER"
	if priority >= calls.FirstPreemptive {
		given, by = u.preemptive, "ASSIGN"
	}
	n, service := given[min(mode, 1)], circuitServices[min(mode, 1)]
	if n == nil || priority <= uint32(maxPriority(n, service)) {
		return
	}
	why := fmt.Sprintf("%s gave them at most %d for this basic service", by, maxPriority(n, service))
	if n.Step == provision.Withdraw {
		why = "REMOVE took SS-PPC from them"
	}
	c.emit(newFinding(notAssigned, r.Frame, []int{n.At.Frame},
		fmt.Sprintf("User %d requested priority %d, though %s. The radio should lower the request, or bar it.", r.SSI, priority, why)))
}
