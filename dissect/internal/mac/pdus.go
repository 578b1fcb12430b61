// Package mac declares the MAC PDUs of π/4-DQPSK channels (TS 100 392-2 clause 21.4), and joins their fragments.
package mac

import (
	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// The names of the PDUs that other code refers to.
const (
	Resource = "MAC-RESOURCE"
	Access   = "MAC-ACCESS"
	Data     = "MAC-DATA"
	Frag     = "MAC-FRAG"
	End      = "MAC-END"
	EndHU    = "MAC-END-HU"
	Sysinfo  = "SYSINFO"
	Sync     = "SYNC"
	Assign   = "ACCESS-ASSIGN"
)

// Tables holds the PDUs of each kind of block. They are built when first needed.
type Tables struct {
	llc       *ie.Protocol
	tables    [2][capture.AACH + 1]*ie.Table
	protocols [2][capture.AACH + 1]*ie.Protocol
}

// NewTables returns the MAC, which carries the PDUs of llc.
func NewTables(llc *ie.Protocol) *Tables { return &Tables{llc: llc} }

// Table returns the PDUs that a channel carries in a direction that it has.
func (t *Tables) Table(dir ie.Direction, c capture.Channel) *ie.Table {
	slot := &t.tables[dir-ie.Down][c]
	if *slot != nil {
		return *slot
	}
	switch b := (blockFormat{llc: t.llc, size: c.Bits(), minPDUBits: nullPDUBits(dir, c)}); {
	case c == capture.BSCH:
		*slot = singlePDUTable(syncPDU())
	case c == capture.AACH:
		*slot = singlePDUTable(accessAssign())
	case c == capture.SCHHU:
		*slot = b.subslot()
	case dir == ie.Up:
		*slot = b.uplink()
	default:
		*slot = b.downlink()
	}
	return *slot
}

// nullPDUBits is the size of a null PDU. Fewer bits at the end of a block are fill (23.4.3.3).
func nullPDUBits(dir ie.Direction, c capture.Channel) int {
	switch {
	case dir == ie.Down:
		return 16
	case c == capture.SCHHU:
		return 36
	}
	return 37
}

// Protocol returns the same PDUs as Table, as a protocol.
func (t *Tables) Protocol(dir ie.Direction, c capture.Channel) *ie.Protocol {
	slot := &t.protocols[dir-ie.Down][c]
	if *slot == nil {
		*slot = t.Table(dir, c).Protocol("")
	}
	return *slot
}

func singlePDUTable(p *ie.PDU) *ie.Table {
	return ie.NewTable(capture.LayerMAC, space.PDU("", ie.Either, "21.4.1"), p)
}

func newTable(pduType *ie.Field, pdus ...*ie.PDU) *ie.Table {
	return ie.NewTable(capture.LayerMAC, space.PDU("", ie.Either, "21.4.1", pduType, ie.Unknown(pduType)), pdus...)
}

func subtype(names ...string) *ie.Field {
	return named("subtype", 1, "MAC PDU subtype", "21.4.1", names...)
}

// A lengthField is a length indication. Its values from least to most count octets.
type lengthField struct {
	field       *ie.Field
	least, most uint32
}

func newLength(bits int, clause string, least, most uint32, others ...ie.Meaning) *lengthField {
	f := space.Number("length", bits, "Length indication", clause).Named(append(others, ie.Span(least, most, "{n} octets").Sizing())...)
	return &lengthField{f.Patched().Tagged(tagLength).InSummary("{x}"), least, most}
}

var (
	nullLength   = ie.Value(0, "Null PDU").Noted()
	stolenLength = ie.Value(secondHalfStolen, "Second half slot stolen").Noted()
	startLength  = ie.Value(fragmentStart, "Start of fragmentation").Noted()

	resourceLength = newLength(6, clauseResource, 1, 58, stolenLength, startLength)
	dataLength     = newLength(6, "21.4.2.3", 2, 56, nullLength, stolenLength, startLength)
	accessLength   = newLength(5, clauseAccess, 1, 28, nullLength)
)

func (b blockFormat) downlink() *ie.Table {
	pduType := named("type", 2, "MAC PDU type", "21.4.1", Resource, "MAC-FRAG or MAC-END", "Broadcast", b.typeThreeName())
	fragOrEnd := subtype(Frag, End)
	broadcast := named("broadcast_type", 2, "Broadcast type", "21.4.4", Sysinfo, "ACCESS-DEFINE", "SYSINFO-DA")
	endLength := newLength(6, "21.4.3.3", 1, 58)
	address := func(values ...uint32) ie.Cond { return ie.Is(downAddressType, values...) }

	last := b.uSignal(pduType)
	if b.size == capture.SCHF.Bits() {
		last = space.PDU("MAC-D-BLCK", ie.Down, "21.4.3.4", ie.Type(pduType, 3), ie.Type(subtype("MAC-D-BLCK"), 0),
			fill, encryptionMode, eventLabel, named("immediate_napping", 1, "Immediate napping", "21.4.3.4", "Not permitted", "Permitted").Default(0),
			slotGranting(), b.payload(nil, false))
	}
	return newTable(pduType,
		space.PDU(Resource, ie.Down, clauseResource, ie.Type(pduType, 0), fill, positionOfGrant, encryptionMode,
			named("random_access", 1, "Random access flag", clauseResource, "Undefined", "Access acknowledged").Default(0),
			resourceLength.field, downAddressType,
			ie.If(address(1, 5, 6), SSI), ie.If(address(3), ussi), ie.If(address(4, 7), smi), ie.If(address(2, 5, 7), eventLabel),
			ie.If(address(6), space.Number("usage_marker", 6, "Usage marker", clauseResource).Tagged(tagMarker)),
			ie.If(ie.Not(address(0)), powerControl(), slotGranting(), channelAllocation()),
			b.payload(resourceLength, false)),
		space.PDU(Frag, ie.Down, "21.4.3.2", ie.Type(pduType, 1), ie.Type(fragOrEnd, 0), fill, b.payload(nil, true)),
		space.PDU(End, ie.Down, "21.4.3.3", ie.Type(pduType, 1), ie.Type(fragOrEnd, 1), fill, positionOfGrant, endLength.field,
			slotGranting(), channelAllocation(), b.payload(endLength, true)),
		space.PDU(Sysinfo, ie.Down, "21.4.4.1", ie.Type(pduType, 2), ie.Type(broadcast, 0), sysinfo(), b.endOfPDU()),
		space.PDU("ACCESS-DEFINE", ie.Down, "21.4.4.3", ie.Type(pduType, 2), ie.Type(broadcast, 1), accessDefine(), b.endOfPDU()),
		space.PDU("SYSINFO-DA", ie.Down, "21.4.4.1b", ie.Type(pduType, 2), ie.Type(broadcast, 2), ie.Fixed(body, 181), b.endOfPDU()),
		last)
}

func upAddress() ie.Layout {
	is := func(v uint32) ie.Cond { return ie.Is(upAddressType, v) }
	return ie.Seq(fill, encrypted, upAddressType, ie.If(is(0), SSI), ie.If(is(1), eventLabel), ie.If(is(2), ussi), ie.If(is(3), smi))
}

// lengthOrRequest is the choice between a length and a request for capacity.
func lengthOrRequest(l *lengthField, request ...ie.Part) ie.Layout {
	kind := named("kind", 1, "Length or request", l.field.Clause, "Length indication", "Capacity request").Selector()
	return ie.Seq(kind, ie.If(ie.Is(kind, 0), l.field), ie.If(ie.Is(kind, 1), request...))
}

func (b blockFormat) subslot() *ie.Table {
	pduType := named("type", 1, "MAC PDU type", "21.4.1", Access, EndHU)
	endLength := newLength(4, "21.4.2.2", 1, 15)
	return newTable(pduType,
		space.PDU(Access, ie.Up, clauseAccess, ie.Type(pduType, 0), upAddress(),
			conditional(flag("optional", "Optional field flag", clauseAccess).Selector(), lengthOrRequest(accessLength, fragmentation, reservation)),
			b.payload(accessLength, false)),
		space.PDU(EndHU, ie.Up, "21.4.2.2", ie.Type(pduType, 1), fill, lengthOrRequest(endLength, reservation), b.payload(endLength, true)))
}

func (b blockFormat) uplink() *ie.Table {
	pduType := named("type", 2, "MAC PDU type", "21.4.1", Data, "MAC-FRAG or MAC-END", "Reserved", b.typeThreeName()).Spare(2)
	fragOrEnd := subtype(Frag, End)
	endLength := newLength(6, "21.4.2.5", 1, 46, ie.Span(48, 63, "Reservation requirement"))

	last := b.uSignal(pduType)
	if b.size == capture.SCHF.Bits() {
		last = space.PDU("MAC-U-BLCK", ie.Up, "21.4.2.6", ie.Type(pduType, 3), ie.Type(subtype("MAC-U-BLCK"), 0), fill, encrypted, eventLabel,
			named("reservation", 4, "Reservation requirement", "21.5.4", concatNames("1 subslot", slots[:len(slots)-1], "68 or more slots", "No reservation")...), b.payload(nil, false))
	}
	return newTable(pduType,
		space.PDU(Data, ie.Up, "21.4.2.3", ie.Type(pduType, 0), upAddress(),
			lengthOrRequest(dataLength, fragmentation, reservation, reserved("reserved", 1, "21.4.2.3")), b.payload(dataLength, false)),
		space.PDU(Frag, ie.Up, "21.4.2.4", ie.Type(pduType, 1), ie.Type(fragOrEnd, 0), fill, b.payload(nil, true)),
		space.PDU(End, ie.Up, "21.4.2.5", ie.Type(pduType, 1), ie.Type(fragOrEnd, 1), fill, endLength.field, b.payload(endLength, true)),
		last)
}

// typeThreeName names MAC PDU type 3. A half slot never carries the supplementary PDUs (table 21.38), so there it means MAC-U-SIGNAL.
func (b blockFormat) typeThreeName() string {
	if b.size == capture.SCHF.Bits() {
		return "Supplementary"
	}
	return "MAC-U-SIGNAL"
}

func (b blockFormat) uSignal(pduType *ie.Field) *ie.PDU {
	const clause = "21.4.5"
	rest := space.Raw(body.Key, body.Title, body.Clause).MadeOf(
		named("second_half_stolen", 1, "Second half slot stolen", clause, "Not stolen", "Stolen"),
		space.Raw("u_plane_sdu", "TM-SDU", clause))
	return space.PDU("MAC-U-SIGNAL", ie.Either, clause, ie.Type(pduType, 3), ie.Opaque(rest, "U-plane signalling is not decoded"))
}
