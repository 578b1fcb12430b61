package mac

import (
	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// An address is the sender or addressee of a MAC PDU: an SSI, USSI, SMI or event label.
type address struct {
	kind  *ie.Field
	value uint32
}

// headerInfo is what the joiner needs from a MAC header.
type headerInfo struct {
	address                  address
	label                    uint32
	capacity, delay          uint32
	carrier                  uint32
	timeslots, marker        uint8
	sduFrom, sduTo           int
	hasLabel, hasGrant       bool
	hasCarrier, cellChange   bool
	firstFragment, encrypted bool
	faulty                   bool // the header could not be read
	sduStartUnknown          bool
}

// The tags of the fields that headerInfo.read looks at.
const (
	tagAddress = 1 + iota
	tagLabel
	tagEncryption
	tagLength
	tagFragmentation
	tagAddressType
	tagPosition
	tagCapacity
	tagDelay
	tagCarrier
	tagTimeslots
	tagMarker
	tagCellChange
	tagFurther
	tagSDU
)

// headerNodes returns the nodes of a MAC PDU before those of what it carries.
func headerNodes(t *ie.Tree) ie.Nodes {
	if len(t.Heads) > 1 {
		return t.Nodes[:t.Heads[1]]
	}
	return t.Nodes
}

func (h *headerInfo) read(t *ie.Tree) {
	h.faulty = t.Cut(0)
	grantOnOtherChannel, nodes := false, headerNodes(t)
	for i := range nodes {
		switch n := &nodes[i]; n.Field.Tag {
		case tagAddress:
			h.address = address{n.Field, n.Value}
		case tagLabel:
			h.label, h.hasLabel = n.Value, true
		case tagEncryption:
			h.encrypted = n.Value != 0
		case tagLength:
			h.firstFragment = n.Value == fragmentStart
		case tagFragmentation:
			h.firstFragment = n.Value == 1
		case tagAddressType:
			h.firstFragment = h.firstFragment && n.Value != 0
		case tagPosition:
			grantOnOtherChannel = n.Value == 1
		case tagCapacity:
			h.capacity, h.hasGrant = n.Value, !grantOnOtherChannel
		case tagDelay:
			h.delay = n.Value
		case tagCarrier:
			h.carrier, h.hasCarrier = n.Value, true
		case tagTimeslots:
			h.timeslots = uint8(n.Value)
		case tagMarker:
			h.marker = uint8(n.Value)
		case tagCellChange:
			h.cellChange = n.Value == 1
		case tagFurther:
			h.sduStartUnknown = n.Value == 1
		case tagSDU:
			h.sduFrom, h.sduTo = int(n.Offset), n.End()
		}
	}
}

// IsIndependent reports whether a decoded MAC PDU can bypass the Joiner, because it has no fragment, event label, grant or
// allocation. It sets the SSI of the PDU's header in o.
func IsIndependent(o *capture.Origin, t *ie.Tree) bool {
	var h headerInfo
	h.read(t)
	if h.address.kind == SSI {
		o.SSI, o.HasSSI = h.address.value, true
	}
	return !(h.faulty || h.firstFragment || h.hasLabel || h.hasGrant || h.hasCarrier || isLaterFragment(t))
}

func isLaterFragment(t *ie.Tree) bool {
	name := t.PDU(0).Name
	return name == Frag || name == End || name == EndHU
}

// Allocation returns the channel allocation of a decoded MAC PDU.
func Allocation(t *ie.Tree) (a capture.Allocation) {
	var h headerInfo
	h.read(t)
	h.addTo(&a)
	return a
}

// addTo adds the header's part of an allocation. A first fragment may give the usage marker, and the last one the channel.
func (h *headerInfo) addTo(a *capture.Allocation) {
	if h.marker >= FirstTrafficMarker {
		a.UsageMarker = h.marker
	}
	if h.hasCarrier && !h.faulty {
		a.Carrier, a.Timeslots, a.CellChange, a.Present = uint16(h.carrier), h.timeslots, h.cellChange, true
	}
}

// Meaningless reports whether n is a field whose value in a null PDU is to be ignored (21.4.3.1).
func Meaningless(t *ie.Tree, n *ie.Node) bool {
	return (n.Field == encryptionMode || n.Field == resourceLength.field) && fieldIs(t.Nodes, downAddressType, 0)
}

// StartsChain reports whether a decoded MAC PDU is a first fragment.
func StartsChain(t *ie.Tree) bool { return startsChain(headerNodes(t)) }
