package calls

import (
	"time"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/ppc"
	ie "ppcdump/ieformat"
)

// A step is what a PDU does to a call.
type step uint8

const (
	noCall step = iota // short data, status, FACILITY
	request
	proceeding
	alert
	connect
	offer
	ring
	accept
	acknowledge
	info
	hangUp
	release
	restore
	restored
	demand
	cease
	grant
	interrupt
	pause
	resume
	unsupported
)

// The steps by PDU type (392-2 table 14.66).
var (
	downSteps = [32]step{0: alert, 1: proceeding, 2: connect, 3: acknowledge, 4: release, 5: info, 6: release, 7: offer,
		9: cease, 10: resume, 11: grant, 12: pause, 13: interrupt, 14: restored, 31: unsupported}
	upSteps = [32]step{0: ring, 2: accept, 4: hangUp, 5: info, 6: release, 7: request, 9: cease, 10: demand, 14: restore}
)

// Values of the notification indicator (392-9 7.2.2), the call status and the transmission grant (392-2 14.8).
const (
	lastLateEntry     = 2
	notifyForwarded   = 6
	notifyCallWaiting = 10
	notifyCFU         = 21
	notifyCFB         = 22
	notifyCFNRc       = 24

	statusQueued = 1

	granted        = 0
	notGranted     = 1
	grantQueued    = 2
	grantedToOther = 3
)

// A message is the part of a CMCE PDU, and of the SS PDUs in it, that the tracker needs.
type message struct {
	step       step
	up         bool
	at         Mark
	carrier    uint16
	allocation capture.Allocation
	// toGroup tells that the input says that the address is a group's.
	toGroup bool

	address, id, newID         Fact
	calling, called, temporary Fact
	callingMCC, callingMNC     Fact
	talker, other              Fact
	priority, cause, group     Fact
	notification, status       Fact
	grant, demand, ownership   Fact
	hook, duplex, slots        Fact
	timeOut                    Fact
	toTalk                     bool

	warns     bool
	seconds   Fact
	taken     []Fact // by USER-PRE-EMPTED
	retention bool
}

// read fills m from a record. It returns false if the record has no CMCE PDU, or one that is cut, too long or fails its
// checksum.
func (m *message) read(r *dissect.Record) bool {
	t := &r.Tree
	head := t.Layer(capture.LayerCMCE)
	if head < 0 || !r.Sound(head) {
		return false
	}
	*m = message{up: r.Dir == ie.Up, address: Address(r), taken: m.taken[:0]}
	nodes := t.Inside(head) // the PDU type, and then the elements
	m.step = downSteps[nodes[0].Value%32]
	if m.up {
		m.step = upSteps[nodes[0].Value%32]
	}
	if m.step != noCall {
		m.readElements(nodes[1:])
		m.allocation, m.toGroup = r.ChannelAllocation(), r.GroupAddress
	}
	for _, i := range t.Heads {
		if r.Sound(i) {
			m.readService(t.PDU(i), t.Inside(i))
		}
	}
	return true
}

// readElements reads a CMCE PDU's own elements, which come before any PDU inside it.
func (m *message) readElements(nodes ie.Nodes) {
	for i := range nodes {
		n := &nodes[i]
		if n.Kind == ie.PDUNode {
			return
		}
		if n.Kind == ie.Number {
			m.set(n.Field.Key, known(n.Value))
		}
	}
}

func (m *message) set(key string, v Fact) {
	ssi := Fact{v.Value, v.Value != 0}
	switch key {
	case "call_identifier":
		m.id = v
	case "new_call_identifier":
		m.newID = ssi // 0 is the dummy
	case "calling_party_ssi":
		m.calling = ssi
	case "calling_party_mcc":
		m.callingMCC = v
	case "calling_party_mnc":
		m.callingMNC = v
	case "called_party_ssi":
		m.called = ssi
	case "transmitting_party_ssi":
		m.talker = ssi
	case "other_party_ssi":
		m.other = ssi
	case "temporary_address":
		m.temporary = ssi
	case "call_priority":
		m.priority = v
	case "disconnect_cause":
		m.cause = v
	case "communication_type":
		m.group = known(min(v.Value, 1))
	case "notification_indicator":
		m.notification = v
	case "call_status":
		m.status = v
	case "call_queued":
		m.status = Fact{statusQueued, v.Value == 1}
	case "transmission_grant":
		m.grant = v
	case "tx_demand_priority":
		m.demand = v
	case "call_ownership":
		m.ownership = v
	case "hook":
		m.hook = v
	case "duplex":
		m.duplex = v
	case "slots_per_frame":
		m.slots = known(v.Value + 1)
	case "call_time_out":
		m.timeOut = v
	case "not_supported_pdu_type":
		if upSteps[v.Value%32] != request {
			m.step = noCall
		}
	case "request_to_transmit":
		m.toTalk = v.Value == 0
	}
}

func (m *message) readService(pdu *ie.PDU, nodes ie.Nodes) {
	switch {
	case pdu.Service == "CRT":
		m.retention = true
	case pdu.Service != "PPC":
	case pdu.Name == "IMPENDING-PRE-EMPTION":
		m.warns = true
		if seconds, given := nodes.Value(ppc.TimeToPreemption); given && ppc.TimeToPreemption.Meaning(seconds).Class == ie.Allowed {
			m.seconds = known(seconds)
		}
	case pdu.Name == "USER-PRE-EMPTED":
		for _, n := range nodes {
			if n.Field == ppc.Identity.SSI {
				m.taken = append(m.taken, known(n.Value))
			}
		}
	}
}

// lateEntry tells whether a D-SETUP says that it is of a group call which is already running.
func (m *message) lateEntry() bool {
	return m.notification.Known && m.notification.Value <= lastLateEntry
}

// forwards tells whether the notification says that the call is forwarded.
func (m *message) forwards() bool {
	return m.notification.Is(notifyForwarded) || m.notification.AtLeast(notifyCFU) && m.notification.Value <= notifyCFNRc
}

// event returns an event at the PDU's place, about its addressee or sender.
func (m *message) event(kind Kind, value Fact) Event {
	return Event{Kind: kind, Carrier: m.carrier, SSI: m.address, Value: value, At: m.at}
}

// callTimeOuts is table 14.50 in seconds. 0 is no limit.
var callTimeOuts = [16]time.Duration{0, 30, 45, 60, 120, 180, 240, 300, 360, 480, 600, 720, 900, 1200, 1800}

func (s *service) learn(m *message) {
	s.hook, s.duplex = s.hook || m.hook.Is(1), s.duplex || m.duplex.Is(1)
	if m.slots.Known {
		s.slots = uint8(m.slots.Value)
	}
	if m.timeOut.Known {
		s.timeOut = callTimeOuts[m.timeOut.Value] * time.Second
	}
}
