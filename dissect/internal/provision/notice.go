package provision

import (
	"ppcdump/dissect"
	"ppcdump/dissect/internal/pc"
	"ppcdump/dissect/internal/ppc"
	"ppcdump/dissect/internal/presence"
	ie "ppcdump/ieformat"
)

// A Level is the priority for a basic service: 0 all, 1 speech, 2 circuit mode data, 3 packet data.
type Level struct {
	Service, Priority uint8
	// Second is SS-PPC's priority for calls to a group from outside it, or SS-PC's low priority.
	Second    uint8
	HasSecond bool
}

// The basic services that SS-PPC and SS-PC share.
const (
	allServices = iota
	Speech
	CircuitData
)

const maxLevels = 9

// A Step is what a PDU does to a ledger.
type Step uint8

const (
	Give Step = iota
	GiveAck
	Withdraw
	WithdrawAck
	Report
)

// A role is a step, in the ledger of what the SwMI holds or in that of what the radio was told.
type role struct {
	Step     Step
	Assigned bool
}

var roles = map[string]role{
	"DEFINE": {Step: Give}, "DEFINE ACK": {Step: GiveAck}, "DEFINE-ACK": {Step: GiveAck},
	"WITHDRAW": {Step: Withdraw}, "WITHDRAW ACK": {Step: WithdrawAck},
	"INTERROGATE ACK": {Step: Report}, "INTERROGATE-ACK": {Step: Report},
	"ASSIGN": {Give, true}, "ASSIGN ACK": {GiveAck, true}, "DEFINE-USER": {Give, true}, "DEFINE-USER-ACK": {GiveAck, true},
	"REMOVE": {Withdraw, true}, "REMOVE ACK": {WithdrawAck, true},
}

// A Notice is what one PDU of SS-PPC or SS-PC says of priorities.
type Notice struct {
	// Whom lists the identities, or the bounds of a range. With none, the PDU is about its sender or addressee.
	Whom []presence.Identity
	// Subjects are their SSIs.
	Subjects
	// Party is who the PDU is from or to.
	Party presence.Identity
	At    presence.Mark

	role
	OfPC        bool
	levels      []Level
	Deactivates bool
	result      uint32
}

// Each calls fn for each notice in a record. Their identities have their networks as the PDUs name them.
func Each(r *dissect.Record, fn func(*Notice)) {
	EachSS(r, func(pdu *ie.PDU, nodes ie.Nodes) {
		if n := read(pdu, nodes); n != nil && pdu.Dir == r.Dir {
			fn(n)
		}
	})
}

func read(pdu *ie.PDU, nodes ie.Nodes) *Notice {
	role, known := roles[pdu.Name]
	if !known || pdu.Service != "PPC" && pdu.Service != "PC" {
		return nil
	}
	n := &Notice{role: role, OfPC: pdu.Service == "PC", Subjects: SubjectsOf(nodes)}
	n.readLevels(nodes)
	for _, node := range nodes {
		last := len(n.Whom) - 1
		switch {
		case node.Field == ppc.Identity.SSI || node.Field == pc.SSI:
			n.Whom = append(n.Whom, presence.Identity{SSI: node.Value})
		case node.Field.Key == "mcc" && last >= 0:
			n.Whom[last].Network = presence.NetworkOf(node.Value, 0)
		case node.Field.Key == "mnc" && last >= 0:
			n.Whom[last].MNC = uint16(node.Value)
		case node.Field.Key == "activation":
			n.Deactivates = node.Value == 1
		case node.Field.Key == "result":
			n.result = node.Value
		}
	}
	if len(n.Whom) == 0 && (n.OfPC || !n.Assigned) {
		return nil // it names no one, or is from a definition file
	}
	return n
}

func (n *Notice) readLevels(nodes ie.Nodes) {
	from, closed := 0, true // the levels that the next priority is for
	for _, node := range nodes {
		if node.Kind != ie.Number {
			continue
		}
		v := uint8(node.Value)
		if node.Field.Key == "basic_service" {
			if closed {
				from, closed = len(n.levels), false
			}
			if len(n.levels) < maxLevels {
				n.levels = append(n.levels, Level{Service: v})
			}
		}
		for i := from; i < len(n.levels); i++ {
			switch l := &n.levels[i]; node.Field.Key {
			case "priority", "high_priority":
				l.Priority, closed = v, true
			case "non_group_priority", "low_priority":
				l.Second, l.HasSecond = v, true
			}
		}
	}
}

// Priority returns what the notice gives for one basic service. A level for that service outranks one for all.
func (n *Notice) Priority(service uint8) (priority uint8, given bool) {
	for _, wanted := range [...]uint8{allServices, service} {
		for _, l := range n.levels {
			if l.Service == wanted {
				priority, given = l.Priority, true
			}
		}
	}
	return priority, given
}

// AcceptsUnchanged tells whether an acknowledgement accepts just what was asked for.
func (n *Notice) AcceptsUnchanged() bool { return n.result == resultAccepted }

// NotDefined tells whether a Report says that the SwMI holds nothing.
func (n *Notice) NotDefined() bool { return n.result == resultNotDefined }

// InRange tells whether the notice is for a range that holds an identity.
func (n *Notice) InRange(id presence.Identity) bool {
	return n.IsRange && id.Network == n.Whom[0].Network && n.Whom[0].SSI <= id.SSI && id.SSI <= n.Whom[1].SSI
}

// concerns tells whether an acknowledgement may be about a level. One that names no service is about all,
// and an ASSIGN ACK repeats the priority too (12-16 table 15).
func (n *Notice) concerns(l Level) bool {
	for _, named := range n.levels {
		overlap := named.Service == l.Service || named.Service == allServices || l.Service == allServices
		if overlap && (n.OfPC || named.Priority == l.Priority) {
			return true
		}
	}
	return len(n.levels) == 0
}
