package calls

import (
	"time"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/cmce"
	"ppcdump/dissect/internal/ppc"
	ie "ppcdump/ieformat"
)

// A message is what following calls needs from a CMCE PDU.
type message struct {
	name string
	up   bool
	at   Mark

	address, id, newID         Fact
	calling, called, temporary Fact
	priority, cause, group     Fact
	timeOut                    Fact
	carrier                    uint16
	allocated                  Fact
	warns                      bool
	seconds                    Fact
}

// Address returns whom a record is for or from. SSI 0 is no one's, and encode -w uses it for "not given".
func Address(r *dissect.Record) Fact { return Fact{r.SSI, r.HasSSI && r.SSI != 0} }

// readMessage fails for a record with no signalling, and for one that may not be trusted.
func readMessage(r *dissect.Record, m *message) bool {
	t := &r.Tree
	head := max(t.Layer(capture.LayerCMCE), 0)
	pdu := t.Nodes[head].Field.PDU
	if pdu.Layer != capture.LayerCMCE && pdu.Layer != capture.LayerSS || !r.Sound(head) {
		return false
	}
	*m = message{up: r.Dir == ie.Up, address: Address(r), carrier: r.Carrier}
	if pdu.Layer == capture.LayerCMCE {
		m.name = pdu.Name
	}
	m.allocated.Value, m.allocated.Known = r.Allocated()
	for i := head + 1; i < len(t.Nodes); i++ {
		switch n := &t.Nodes[i]; n.Field {
		case cmce.CallIdentifier:
			m.id = known(n.Value)
		case cmce.NewCallIdentifier:
			m.newID = known(n.Value)
		case cmce.CallingSSI:
			m.calling = Fact{n.Value, n.Value != 0}
		case cmce.CalledSSI:
			m.called = Fact{n.Value, n.Value != 0}
		case cmce.TemporaryAddress:
			m.temporary = known(n.Value)
		case cmce.CallPriority:
			m.priority = known(n.Value)
		case cmce.DisconnectCause:
			m.cause = known(n.Value)
		case cmce.CommunicationType:
			m.group = known(min(n.Value, 1))
		case cmce.CallTimeOut:
			m.timeOut = known(n.Value)
		}
	}
	for _, i := range t.Heads {
		if p := t.PDU(i); p.Name == "IMPENDING-PRE-EMPTION" && p.Service == "PPC" && !m.up && r.Sound(i) {
			seconds, given := t.Inside(i).Value(ppc.TimeToPreemption)
			m.warns, m.seconds = true, Fact{seconds, given && ppc.TimeToPreemption.Meaning(seconds).Class == ie.Allowed}
		}
	}
	return true
}

// callTimeOuts is table 14.50 in seconds. 0 is no limit.
var callTimeOuts = [16]time.Duration{0, 30, 45, 60, 120, 180, 240, 300, 360, 480, 600, 720, 900, 1200, 1800}

// CauseName returns the meaning of the call's disconnect cause.
func (c *Call) CauseName() string {
	return string(cmce.DisconnectCause.AppendMeaning(nil, c.Cause.Value))
}
