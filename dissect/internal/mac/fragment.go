package mac

import (
	"cmp"
	"slices"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// A Piece is a MAC PDU, as the JSON object that encodes it, and the channel of its block.
type Piece struct {
	Channel capture.Channel
	Object  *ie.Datum
}

// The room for an SDU after each header, with an SSI and no optional elements (tables 21.43 to 21.60).
const (
	roomResource = 225
	roomAccess   = 62
	roomData     = 231
	roomFrag     = 264
	roomDownEnd  = 255
	roomUpEnd    = 258
)

// The sizes of a usage marker, and of the channel allocation that addAllocation makes.
const (
	markerBits     = 6
	allocationBits = 25
)

// Fragment puts an SDU into MAC PDUs, one for each block, and fragments it if it needs several. They get the origin's SSI and
// allocation.
func Fragment(o *capture.Origin, bits ie.Bits) []Piece {
	var pieces []Piece
	dir, ssi, at := o.Dir, o.SSI, 0
	add := func(c capture.Channel, name string, room int) *ie.Datum {
		to := min(at+room, bits.Len)
		object := ie.NewObject().SetText("pdu", name).SetText(sdu.Key, string(bits.AppendBinary(nil, at, to)))
		pieces, at = append(pieces, Piece{c, object}), to
		return object.SetNumber(SSI.Key, ssi)
	}
	var first *ie.Datum
	roomEnd := roomDownEnd
	switch {
	case dir == ie.Down && o.Allocation.Present:
		room := roomResource
		if o.Allocation.UsageMarker != 0 {
			room -= markerBits
		}
		// Of several fragments, the last has the allocation (23.4.2.1.1).
		roomEnd -= allocationBits
		if bits.Len > room-allocationBits {
			room = min(room, bits.Len-1)
		}
		first = add(capture.SCHF, Resource, room)
		defer func() { addAllocation(first, pieces[len(pieces)-1].Object, o) }()
	case dir == ie.Down:
		first = add(capture.SCHF, Resource, roomResource)
	case bits.Len <= roomAccess:
		first = add(capture.SCHHU, Access, roomAccess)
	default:
		first, roomEnd = add(capture.SCHF, Data, roomData), roomUpEnd
	}
	if at == bits.Len {
		return pieces
	}
	for bits.Len-at > roomEnd {
		add(capture.SCHF, Frag, roomFrag)
	}
	add(capture.SCHF, End, roomEnd)
	if dir == ie.Down {
		first.SetNumber(resourceLength.field.Key, fragmentStart)
		return pieces
	}
	need := 1 + slices.IndexFunc(grantedSlots[1:], func(n int) bool { return n >= len(pieces)-1 })
	first.SetNumber(fragmentation.Key, 1).SetNumber(reservation.Key, uint32(need))
	return pieces
}

// addAllocation adds the allocation that a log gave, with typical values for the fields that logs omit.
func addAllocation(first, last *ie.Datum, o *capture.Origin) {
	const ssiAndMarker, bothLinks, threePatterns = 6, 3, 3
	a, cellChange := &o.Allocation, uint32(0)
	if a.CellChange {
		cellChange = 1
	}
	if a.UsageMarker != 0 {
		first.SetNumber(downAddressType.Key, ssiAndMarker).SetNumber("usage_marker", uint32(a.UsageMarker))
	}
	last.SetNumber("allocation_type", 0).SetNumber("timeslots", uint32(a.Timeslots)).SetNumber("up_down", bothLinks).SetNumber("clch", 1).
		SetNumber("cell_change", cellChange).SetNumber(carrier.Key, uint32(cmp.Or(a.Carrier, o.Carrier))%(1<<carrier.Bits)).SetNumber("monitoring", threePatterns)
}

// Null returns the null PDU that ends a block, or nil if it does not fit in room.
func Null(dir ie.Direction, c capture.Channel, ssi uint32, room int) *ie.Datum {
	if room < nullPDUBits(dir, c) {
		return nil
	}
	object := ie.NewObject()
	switch {
	case dir == ie.Down:
		return object.SetText("pdu", Resource).SetNumber(downAddressType.Key, 0)
	case c == capture.SCHHU:
		object.SetText("pdu", Access)
	default:
		object.SetText("pdu", Data)
	}
	return object.SetNumber(SSI.Key, ssi).SetNumber(dataLength.field.Key, 0)
}
