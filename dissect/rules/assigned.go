package rules

import (
	"fmt"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/cmce"
	"ppcdump/dissect/internal/pc"
	"ppcdump/dissect/internal/ppc"
	"ppcdump/dissect/internal/provision"
	ie "ppcdump/ieformat"
)

var notAssigned = code("priority-not-assigned", ie.Note, "12-16 annex A; 12-10 annex A",
	"In an individual call a user requests more than ASSIGN or DEFINE-USER gave them, or 12 to 14 after REMOVE.")

// maxUsers bounds the users whose priorities are kept. Beyond it they are all forgotten, which can only silence the rule.
const maxUsers = 16384

// The basic services of both SS-PPC and SS-PC.
const (
	allServices = iota
	speech
	data
)

// A limit is the most that a user was given for a basic service, and where.
type limit struct {
	priority uint32
	frame    int // 0 if nothing was given
	removed  bool
}

type limits [data + 1]limit

func (l *limits) set(service uint32, to limit) {
	if service == allServices {
		l[speech], l[data] = to, to
	} else if service <= data {
		l[service] = to
	}
}

type userLimits struct{ preemptive, ordinary limits }

// assignedPriorities remembers what each user was given, to judge their requests by.
type assignedPriorities map[uint32]*userLimits

func (a *assignedPriorities) of(ssi uint32) *userLimits {
	if (*a)[ssi] == nil {
		if *a == nil || len(*a) == maxUsers {
			*a = assignedPriorities{}
		}
		(*a)[ssi] = new(userLimits)
	}
	return (*a)[ssi]
}

func (a *assignedPriorities) add(c *Checker, r *dissect.Record) {
	user := calls.Address(r)
	if !user.Known {
		return
	}
	if main := r.Main(); c.chosen && r.Dir == ie.Up && (*a)[user.Value] != nil && r.Name() == "U-SETUP" && r.Sound(main) {
		(*a)[user.Value].judge(c, r, r.Tree.Inside(main))
	}
	provision.EachSS(r, func(pdu *ie.PDU, nodes ie.Nodes) {
		if pdu.Dir == r.Dir {
			a.learn(user.Value, r.Frame, pdu, nodes)
		}
	})
}

func (a *assignedPriorities) learn(user uint32, frame int, pdu *ie.PDU, nodes ie.Nodes) {
	refused := func(result *ie.Field) bool { v, _ := nodes.Value(result); return v != 0 }
	switch name := pdu.Head.Title; {
	case name == "PPC ASSIGN":
		// After a deactivation some default applies, which the capture does not show.
		if deactivated, _ := nodes.Value(ppc.Flags.Activation); deactivated == 1 {
			frame = 0
		}
		given := &a.of(user).preemptive
		before := *given
		given.read(nodes, ppc.BasicService, ppc.Priority, frame)
		// An ASSIGN names no identity. A second may be for one of the user's groups, so it does not lower the first.
		for service, l := range before {
			if frame != 0 && l.frame != 0 && l.priority > given[service].priority {
				given[service] = l
			}
		}
	case name == "PPC REMOVE":
		a.of(user).preemptive.set(allServices, limit{frame: frame, removed: true})
	case name == "PC DEFINE-USER":
		if provision.SubjectsOf(nodes).Covers(user) {
			a.of(user).ordinary.read(nodes, pc.BasicService, pc.HighPriority, frame)
		}
	case name == "PPC ASSIGN ACK" && refused(ppc.DefinitionResult), name == "PPC REMOVE ACK" && refused(ppc.WithdrawalResult):
		a.of(user).preemptive = limits{}
	case name == "PC DEFINE-USER-ACK" && refused(pc.DefinitionResult):
		a.of(user).ordinary = limits{}
	}
}

// read takes each priority for the basic services before it. One for a single service outranks one for all.
func (l *limits) read(nodes ie.Nodes, service, priority *ie.Field, frame int) {
	for _, general := range [...]bool{true, false} {
		var services []uint32
		for _, n := range nodes {
			if n.Field == service && (n.Value == allServices) == general {
				services = append(services, n.Value)
			}
			if n.Field == priority {
				for _, s := range services {
					l.set(s, limit{priority: n.Value, frame: frame})
				}
				services = nil
			}
		}
	}
}

// judge always allows an emergency call (12-16 annex A).
func (u *userLimits) judge(c *Checker, r *dissect.Record, nodes ie.Nodes) {
	priority, _ := nodes.Value(cmce.CallPriority)
	mode, _ := nodes.Value(cmce.CircuitModeType)
	if group, _ := nodes.Value(cmce.CommunicationType); group != 0 || priority == calls.Emergency {
		return
	}
	given, by := u.ordinary, "DEFINE-USER"
	if priority >= calls.FirstPreemptive {
		given, by = u.preemptive, "ASSIGN"
	}
	l := given[speech+min(mode, 1)]
	if l.frame == 0 || priority <= l.priority {
		return
	}
	why := fmt.Sprintf("%s gave them at most %d for this basic service", by, l.priority)
	if l.removed {
		why = "REMOVE took SS-PPC from them"
	}
	c.emit(finding(notAssigned, r.Frame, []int{l.frame},
		fmt.Sprintf("User %d requested priority %d, though %s. The radio should lower the request, or bar it.", r.SSI, priority, why)))
}
