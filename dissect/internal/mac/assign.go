package mac

import (
	"strconv"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// The usage markers that are never a call's (21.4.7.2).
const (
	Unallocated              = 0
	AssignedControl          = 1
	CommonControl            = 2
	CommonAndAssignedControl = 3
	FirstTrafficMarker       = 4
)

// The two headers of ACCESS-ASSIGN whose fields hold something other than one usage marker and one access field.
const (
	commonOnly  = 0
	bothMarkers = 3
)

// SlotUsage returns the usage marker that a whole AACH block gives its slot, without decoding it. That is the downlink's
// marker, unless only the uplink has traffic. In frame 18 most blocks give none. sure is false if the same bits would mean
// something else in frame 18, because a capture's frame numbers may be wrong.
func SlotUsage(b *capture.Block) (marker uint8, given, sure bool) {
	header, field := b.Bits.Data[0]>>6, b.Bits.Data[0]&63
	switch {
	case header == bothMarkers:
		if uplink := b.Bits.Data[1] >> 2; field < FirstTrafficMarker && uplink >= FirstTrafficMarker && !inFrame18(&b.Origin) {
			return uplink, true, true
		}
		return field, true, true
	case inFrame18(&b.Origin):
		return 0, false, false
	case header == commonOnly:
		return CommonControl, true, false
	}
	return field, true, false
}

// The context for explaining an ACCESS-ASSIGN's fields is its header, combined with these flags.
const (
	frame18 = 4 << iota
	frameUnknown
)

// AssignContext returns what the meanings of a decoded ACCESS-ASSIGN depend on.
func AssignContext(o *capture.Origin, t *ie.Tree) uint32 {
	header := t.Bits.Uint(0, 2)
	switch {
	case !o.HasTDMA:
		return header | frameUnknown
	case inFrame18(o):
		return header | frame18
	}
	return header
}

// accessAssign is tables 21.81 and 21.82.
func accessAssign() *ie.PDU {
	field := func(key string, bits int, title string, explain func(dst []byte, value, context uint32) []byte) *ie.Field {
		f := space.Number(key, bits, title, "21.4.7.2").InSummary("{m}")
		f.Explain = func(dst []byte, nodes ie.Nodes, context uint32) []byte { return explain(dst, nodes[0].Value, context) }
		return f
	}
	return space.PDU(Assign, ie.Down, "21.4.7.2",
		field("header", 2, "Header", explainHeader), field("field_1", 6, "Field 1", explainField1), field("field_2", 6, "Field 2", explainField2))
}

func explainHeader(dst []byte, header, context uint32) []byte {
	if context&frame18 != 0 {
		return append(append(dst, "Frame 18 with "...), [...]string{"common", "common and assigned", "assigned", "common and assigned"}[header]+" access"...)
	}
	dst = append(dst, [...]string{"Common control", "Common and assigned access", "Assigned access", "Usage markers"}[header]...)
	if context&frameUnknown != 0 {
		dst = append(dst, " (unless in frame 18)"...)
	}
	return dst
}

func hasTwoAccessFields(context uint32) bool {
	header := context & 3
	return header == commonOnly || context&frame18 != 0 && header != bothMarkers
}

func explainField1(dst []byte, value, context uint32) []byte {
	if hasTwoAccessFields(context) {
		return appendAccessField(append(dst, "Subslot 1 "...), value)
	}
	return appendUsage(append(dst, "Downlink "...), value, context&frame18 == 0, context&frame18 == 0)
}

func explainField2(dst []byte, value, context uint32) []byte {
	switch {
	case hasTwoAccessFields(context):
		return appendAccessField(append(dst, "Subslot 2 "...), value)
	case context&3 == bothMarkers && context&frame18 == 0:
		return appendUsage(append(dst, "Uplink "...), value, true, false)
	}
	return appendAccessField(append(dst, "Both subslots "...), value)
}

// appendUsage describes a usage marker. The flags tell which of the pre-set markers the field may hold.
func appendUsage(dst []byte, marker uint32, mayBeUnallocated, mayBeControl bool) []byte {
	switch {
	case marker >= FirstTrafficMarker:
		return strconv.AppendUint(append(dst, "traffic with marker "...), uint64(marker), 10)
	case marker == Unallocated && mayBeUnallocated:
		return append(dst, "unallocated"...)
	case marker != Unallocated && mayBeControl:
		return append(dst, [...]string{AssignedControl: "assigned control", CommonControl: "common control", CommonAndAssignedControl: "common and assigned control"}[marker]...)
	}
	return append(dst, "with a marker that is not allowed here"...)
}

// appendAccessField describes an access field (table 21.85).
func appendAccessField(dst []byte, field uint32) []byte {
	code, length := field>>4, field&15
	if length < 2 {
		return append(dst, [...]string{"reserved", "for CLCH"}[length]...)
	}
	dst = append(append(dst, "for access code "...), 'A'+byte(code))
	if length == 2 {
		return append(dst, " (ongoing frame)"...)
	}
	subslots := [...]int64{1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32}[length-3]
	return append(strconv.AppendInt(append(dst, " (frame length "...), subslots, 10), ')')
}
