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

// A Step is the part that a PDU plays in provisioning.
type Step uint8

const (
	Define Step = iota // DEFINE, ASSIGN or DEFINE-USER
	DefineAck
	Withdraw // WITHDRAW or REMOVE
	WithdrawAck
	InterrogateAck
)

// A role is a PDU's Step. Assigned is set if the PDU passes a priority to the radio, and clear if it is about the SwMI's definitions.
type role struct {
	Step     Step
	Assigned bool
}

var roles = map[string]role{
	"DEFINE": {Step: Define}, "DEFINE ACK": {Step: DefineAck}, "DEFINE-ACK": {Step: DefineAck},
	"WITHDRAW": {Step: Withdraw}, "WITHDRAW ACK": {Step: WithdrawAck},
	"INTERROGATE ACK": {Step: InterrogateAck}, "INTERROGATE-ACK": {Step: InterrogateAck},
	"ASSIGN": {Define, true}, "ASSIGN ACK": {DefineAck, true}, "DEFINE-USER": {Define, true}, "DEFINE-USER-ACK": {DefineAck, true},
	"REMOVE": {Withdraw, true}, "REMOVE ACK": {WithdrawAck, true},
}

// A Message is what one SS-PPC or SS-PC PDU says about priorities.
type Message struct {
	// Identities lists the users, or the bounds of a range. If it is empty, the PDU is about its sender or addressee.
	Identities []presence.Identity
	// Subjects has the same identities as bare SSIs.
	Subjects
	// Party is the radio that sends or receives the PDU.
	Party presence.Identity
	At    presence.Mark

	role
	IsPC        bool // SS-PC rather than SS-PPC
	levels      []Level
	Deactivates bool
	result      uint32
}

// Each calls fn for each message in a record. The identities keep the networks that the PDUs name, even the capture's own.
func Each(r *dissect.Record, fn func(*Message)) {
	EachSS(r, func(pdu *ie.PDU, nodes ie.Nodes) {
		if n := readMessage(pdu, nodes); n != nil && pdu.Dir == r.Dir {
			fn(n)
		}
	})
}

func readMessage(pdu *ie.PDU, nodes ie.Nodes) *Message {
	role, known := roles[pdu.Name]
	if !known || pdu.Service != "PPC" && pdu.Service != "PC" {
		return nil
	}
	n := &Message{role: role, IsPC: pdu.Service == "PC", Subjects: SubjectsOf(nodes)}
	n.readLevels(nodes)
	for _, node := range nodes {
		last := len(n.Identities) - 1
		switch {
		case node.Field == ppc.Identity.SSI || node.Field == pc.SSI:
			n.Identities = append(n.Identities, presence.Identity{SSI: node.Value})
		case node.Field.Key == "mcc" && last >= 0:
			n.Identities[last].Network = presence.NetworkOf(node.Value, 0)
		case node.Field.Key == "mnc" && last >= 0:
			n.Identities[last].MNC = uint16(node.Value)
		case node.Field.Key == "activation":
			n.Deactivates = node.Value == 1
		case node.Field.Key == "result":
			n.result = node.Value
		}
	}
	if len(n.Identities) == 0 && (n.IsPC || !n.Assigned) {
		return nil // it names no one, or is from a definition file
	}
	return n
}

func (n *Message) readLevels(nodes ie.Nodes) {
	from, closed := 0, true // levels[from:] are the basic services that the next priority applies to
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

// Priority returns the message's priority for one basic service. A level for that service overrides one for all services.
func (n *Message) Priority(service uint8) (priority uint8, given bool) {
	for _, wanted := range [...]uint8{allServices, service} {
		for _, l := range n.levels {
			if l.Service == wanted {
				priority, given = l.Priority, true
			}
		}
	}
	return priority, given
}

// AcceptsUnchanged reports whether an acknowledgement accepts just what was asked for.
func (n *Message) AcceptsUnchanged() bool { return n.result == resultAccepted }

// NotDefined reports whether an INTERROGATE ACK says that the SwMI has no definition.
func (n *Message) NotDefined() bool { return n.result == resultNotDefined }

// InRange reports whether the message is for a range that contains an identity.
func (n *Message) InRange(id presence.Identity) bool {
	return n.IsRange && id.Network == n.Identities[0].Network && n.Identities[0].SSI <= id.SSI && id.SSI <= n.Identities[1].SSI
}

// mayAcknowledge reports whether an acknowledgement may be for a level. One that names no basic service is for all of them,
// and an ASSIGN ACK must repeat the priority too (12-16 table 15).
func (n *Message) mayAcknowledge(l Level) bool {
	for _, named := range n.levels {
		overlap := named.Service == l.Service || named.Service == allServices || l.Service == allServices
		if overlap && (n.IsPC || named.Priority == l.Priority) {
			return true
		}
	}
	return len(n.levels) == 0
}
