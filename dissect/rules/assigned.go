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

var notAssigned = code("priority-not-assigned", ie.Note, "12-16 annex A; 12-10 annex A",
	"In an individual call a user requests more than ASSIGN or DEFINE-USER gave them, or 12 to 14 after REMOVE.")

// maxUsers bounds the users whose priorities are kept. Beyond it they are all forgotten, which can only silence the rule.
const maxUsers = 16384

// assignedPriorities judges each user's requests by what they were given.
type assignedPriorities struct {
	checker *Checker
	users   map[uint32]*assignments
}

// assignments has the notice that limits a user's pre-emptive and ordinary priority, for speech and for data, or nil.
type assignments struct{ preemptive, ordinary [2]*provision.Notice }

var circuitServices = [2]uint8{provision.Speech, provision.CircuitData}

func (a *assignedPriorities) of(ssi uint32) *assignments {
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
	if main := r.Main(); a.checker.chosen && r.Dir == ie.Up && a.users[user.Value] != nil && r.Name() == "U-SETUP" && r.Sound(main) {
		a.users[user.Value].judge(a.checker, r, r.Tree.Inside(main))
	}
	provision.Each(r, func(n *provision.Notice) {
		if n.Assigned {
			n.At = presence.MarkOf(r, 0)
			a.learn(user.Value, n)
		}
	})
}

func (a *assignedPriorities) close() {}

func (a *assignedPriorities) learn(user uint32, n *provision.Notice) {
	answers := n.Step == provision.GiveAck || n.Step == provision.WithdrawAck
	if answers && n.AcceptsUnchanged() || !answers && n.OfPC && !n.Covers(user) {
		return
	}
	limits := &a.of(user).preemptive
	if n.OfPC {
		limits = &a.of(user).ordinary
	}
	for i, service := range circuitServices {
		priority, named := n.Priority(service)
		switch old := limits[i]; {
		// After a refusal or a deactivation some default applies, which the capture does not show.
		case answers || named && n.Deactivates:
			limits[i] = nil
		case n.Step == provision.Withdraw:
			limits[i] = n
		// An ASSIGN names no identity. A second may be for one of the user's groups, so it does not lower the first.
		case named && (n.OfPC || old == nil || priority >= limit(old, service)):
			limits[i] = n
		}
	}
}

// limit is the most that a notice allows, which after a REMOVE is 0.
func limit(n *provision.Notice, service uint8) uint8 {
	priority, _ := n.Priority(service)
	return priority
}

// judge always allows an emergency call (12-16 annex A).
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
	if n == nil || priority <= uint32(limit(n, service)) {
		return
	}
	why := fmt.Sprintf("%s gave them at most %d for this basic service", by, limit(n, service))
	if n.Step == provision.Withdraw {
		why = "REMOVE took SS-PPC from them"
	}
	c.emit(finding(notAssigned, r.Frame, []int{n.At.Frame},
		fmt.Sprintf("User %d requested priority %d, though %s. The radio should lower the request, or bar it.", r.SSI, priority, why)))
}
