package provision

import (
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

const (
	allServices = 0
	maxLevels   = 9
)

// A step is what a PDU does to a ledger.
type step uint8

const (
	give step = iota
	giveAck
	withdraw
	withdrawAck
	report
)

// A role is a step, in the ledger of what the SwMI holds or in that of what the radio was told.
type role struct {
	step     step
	assigned bool
}

var roles = map[string]role{
	"DEFINE": {step: give}, "DEFINE ACK": {step: giveAck}, "DEFINE-ACK": {step: giveAck},
	"WITHDRAW": {step: withdraw}, "WITHDRAW ACK": {step: withdrawAck},
	"INTERROGATE ACK": {step: report}, "INTERROGATE-ACK": {step: report},
	"ASSIGN": {give, true}, "ASSIGN ACK": {giveAck, true}, "DEFINE-USER": {give, true}, "DEFINE-USER-ACK": {giveAck, true},
	"REMOVE": {withdraw, true}, "REMOVE ACK": {withdrawAck, true},
}

// A Notice is what one PDU of SS-PPC or SS-PC says of priorities.
type Notice struct {
	// Whom lists the identities, or the bounds of a range. With none, the PDU is about its sender or addressee.
	Whom    []presence.Identity
	IsRange bool
	// Party is who the PDU is from or to.
	Party presence.Identity
	At    presence.Mark

	role
	ofPC        bool
	levels      []Level
	deactivates bool
	result      uint32
}

// Read returns the notice that a PDU is, or nil. Its identities have their networks as the PDU names them.
func Read(pdu *ie.PDU, nodes ie.Nodes) *Notice {
	role, known := roles[pdu.Name]
	if !known || pdu.Service != "PPC" && pdu.Service != "PC" {
		return nil
	}
	n := &Notice{role: role, ofPC: pdu.Service == "PC", IsRange: SubjectsOf(nodes).IsRange}
	n.readLevels(nodes)
	for _, node := range nodes {
		last := len(n.Whom) - 1
		switch {
		case node.Field == ppc.Identity.SSI || node.Field == pc.SSI:
			n.Whom = append(n.Whom, presence.Identity{SSI: node.Value})
		case node.Field.Key == "mcc":
			n.Whom[last].Network = presence.Network{MCC: uint16(node.Value), Named: true}
		case node.Field.Key == "mnc":
			n.Whom[last].MNC = uint16(node.Value)
		case node.Field.Key == "activation":
			n.deactivates = node.Value == 1
		case node.Field.Key == "result":
			n.result = node.Value
		}
	}
	if len(n.Whom) == 0 && (n.ofPC || !n.assigned) {
		return nil // it names no one, though it should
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

// Distributes tells whether the notice is between the SwMI and the radio that it is about.
func (n *Notice) Distributes() bool { return n.assigned }

// InRange tells whether the notice is for a range that holds an identity.
func (n *Notice) InRange(id presence.Identity) bool {
	return n.IsRange && id.Network == n.Whom[0].Network && n.Whom[0].SSI <= id.SSI && id.SSI <= n.Whom[1].SSI
}

// concerns tells whether an acknowledgement may be about a level. One that names no service is about all,
// and an ASSIGN ACK repeats the priority too (12-16 table 15).
func (n *Notice) concerns(l Level) bool {
	for _, named := range n.levels {
		overlap := named.Service == l.Service || named.Service == allServices || l.Service == allServices
		if overlap && (n.ofPC || named.Priority == l.Priority) {
			return true
		}
	}
	return len(n.levels) == 0
}
