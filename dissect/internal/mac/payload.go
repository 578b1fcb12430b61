package mac

import (
	"ppcdump/capture"
	"ppcdump/dissect/internal/llc"
	ie "ppcdump/ieformat"
)

// A blockFormat describes a kind of MAC block, and finds where each PDU in it ends.
type blockFormat struct {
	llc        *ie.Protocol
	size       int
	minPDUBits int
}

// header gives the field values of a PDU. A Decoder, an Encoder and Nodes all implement it.
type header interface {
	Value(*ie.Field) (uint32, bool)
}

func fieldIs(h header, f *ie.Field, want uint32) bool {
	v, ok := h.Value(f)
	return ok && v == want
}

func isEncrypted(h header, variant ie.Variant) bool {
	mode, _ := h.Value(encryptionMode)
	return mode != 0 || fieldIs(h, encrypted, 1) || variant&ie.EncryptedChain != 0
}

func isNull(h header) bool {
	return fieldIs(h, downAddressType, 0) || fieldIs(h, accessLength.field, 0) || fieldIs(h, dataLength.field, 0)
}

func startsChain(h header) bool {
	return fieldIs(h, resourceLength.field, fragmentStart) || fieldIs(h, dataLength.field, fragmentStart) || fieldIs(h, fragmentation, 1)
}

// octets returns the length if the header gives one. l may be nil.
func (l *lengthField) octets(h header) (n int, given bool) {
	if l == nil {
		return 0, false
	}
	v, ok := h.Value(l.field)
	return int(v), ok && l.least <= v && v <= l.most
}

// reserved returns the length if its value is reserved.
func (l *lengthField) reserved(h header) (uint32, bool) {
	if l == nil {
		return 0, false
	}
	v, ok := h.Value(l.field)
	return v, ok && l.field.Meaning(v) == nil
}

const nullOctets = 2

// payload is what follows a header: the TM-SDU, its fill bits, and the block's fill after the last PDU. A MAC PDU starts at
// bit 0 of its tree, so offsets are also sizes.
func (b blockFormat) payload(l *lengthField, fragment bool) *ie.Hook {
	return &ie.Hook{
		Parts:  ie.Seq(sdu, fillBits, blockFill),
		Keys:   []string{SSI.Key},
		Decode: func(d *ie.Decoder) { b.decodePayload(d, l, fragment) },
		Encode: func(e *ie.Encoder) { b.encodePayload(e, l, fragment) },
	}
}

func (b blockFormat) decodePayload(d *ie.Decoder, l *lengthField, fragment bool) {
	// An ordinary length rules out a first fragment and the uplink's null PDU, which saves looking at their fields.
	octets, sized := l.octets(d)
	if sized && fieldIs(d, downAddressType, 0) || !sized && isNull(d) {
		if fieldIs(d, resourceLength.field, nullOctets) {
			d.Hide(l.field)
		}
		if d.Left() > 0 {
			d.Raw(blockFill, d.Left())
		}
		return
	}
	end := d.Pos() + d.Left()
	if sized {
		if 8*octets < d.Pos() {
			d.Fail(l.field, ie.Diagnostic{Code: ie.BadLength, Text: "the length at bit {o} gives {A}, but the header alone has {B}", A: int64(8 * octets), B: int64(d.Pos())})
			return
		}
		if 8*octets >= end+8 {
			d.ReportOn(l.field, ie.Diagnostic{Code: ie.PartialBlock, Text: "the length gives {A}, but the block ends after {B}", A: int64(8 * octets), B: int64(end)})
		}
		end = min(end, 8*octets)
	} else if v, ok := l.reserved(d); ok {
		d.ReportOn(l.field, ie.Diagnostic{Code: ie.ReservedValue, Text: "{f} has the reserved value {a}", A: int64(v)})
		d.Fail(l.field, ie.Diagnostic{Code: ie.BadLength, Text: "the length at bit {o} does not say where the PDU ends"})
		return
	}
	filled, sduEnd := fieldIs(d, fill, 1), end
	if filled {
		if sduEnd = d.Bits().LastOne(d.Pos(), end); sduEnd < 0 {
			sduEnd = end
			d.ReportOn(fill, ie.Diagnostic{Code: ie.BadFill, Text: "fill bits are announced, but no 1 follows the header"})
		}
	}
	fillMissing := false
	if d.Variant&WrongFill != 0 && sduEnd < end {
		var whole int
		if whole, fillMissing = b.endWithoutFill(d, sduEnd, end, sized); fillMissing {
			d.ReportOn(fill, ie.Diagnostic{Code: ie.BadFill, A: int64(whole - sduEnd),
				Text: "fill bits are announced, but absent: the PDU is whole only with the {A} that a receiver strips as fill"})
			sduEnd = whole
		}
	}
	if d.Variant&WrongFill != 0 && sized && !fillMissing {
		b.noteShortLength(d, l, end)
	}
	derivable := !fillMissing && sized && end == 8*octets && end <= b.size && end-sduEnd < 8 && filled == (sduEnd < end)
	if derivable {
		d.Hide(l.field)
		d.Hide(fill)
	}

	switch {
	case isEncrypted(d, d.Variant):
		d.Raw(sdu, sduEnd-d.Pos())
		d.Report(ie.Diagnostic{Code: ie.Encrypted, Text: "the SDU and any channel allocation are encrypted, and an SSI may be an alias"})
	case fragment || !sized && startsChain(d):
		d.Raw(sdu, sduEnd-d.Pos())
	case fieldIs(d, furtherAugmentation, 1):
		d.Raw(sdu, sduEnd-d.Pos())
		d.Report(ie.Diagnostic{Code: ie.Undecoded, Text: "the channel allocation has a further augmentation of unknown length"})
	case sduEnd > d.Pos():
		d.Embed(b.llc, sduEnd)
	}
	if filled {
		d.Raw(fillBits, end-sduEnd)
		if derivable {
			d.Hide(fillBits)
		}
	}
	b.decodeEndOfPDU(d)
}

// endOfPDU ends a PDU of fixed size.
func (b blockFormat) endOfPDU() *ie.Hook {
	return &ie.Hook{Parts: ie.Seq(blockFill), Decode: b.decodeEndOfPDU, Encode: func(e *ie.Encoder) { putIfGiven(e, blockFill) }}
}

// decodeEndOfPDU takes the rest of the block as fill, unless another PDU can start there.
func (b blockFormat) decodeEndOfPDU(d *ie.Decoder) {
	if left := d.Left(); left >= b.minPDUBits && (d.Peek(1, 15) != 0 || d.Bits().LastOne(d.Pos(), d.Pos()+left) > d.Pos()) {
		d.Release()
	} else if left > 0 {
		d.Raw(blockFill, left)
	}
}

func putIfGiven(e *ie.Encoder, f *ie.Field) bool {
	given := e.Object().Get(f.Key) != nil
	if given {
		e.Run(ie.Seq(f))
	}
	return given
}

func (b blockFormat) encodePayload(e *ie.Encoder, l *lengthField, fragment bool) {
	// A record shows the SSI that an event label or a fragment stands for, though the PDU has none.
	if _, labelled := e.Value(eventLabel); labelled || fragment {
		e.Take(SSI.Key)
	}
	if e.Cut() {
		return
	}
	derive := false
	if l != nil {
		_, present := e.Value(l.field)
		derive = present && e.Object().Get(l.field.Key) == nil
	}
	if derive {
		e.Patch(l.field, nullOctets)
	}
	if !isNull(e) {
		if !putIfGiven(e, sdu) && (e.Record().Get(capture.LayerLLC) != nil || llc.Carries(e.Record())) {
			e.Embed(b.llc)
		}
		encodeFill(e, l, derive)
	}
	putIfGiven(e, blockFill)
}

// encodeFill fills the PDU to its length, or to the room left in the block, and derives the length.
func encodeFill(e *ie.Encoder, l *lengthField, derive bool) {
	out := e.Out()
	sduEnd, limit := out.Len, e.Room
	octets, sized := l.octets(e)
	if derive {
		limit = min(limit, (sduEnd+7)&^7)
	} else if sized {
		limit = min(limit, 8*octets)
	}
	stated := e.Object().Get(fill.Key) != nil
	if !putIfGiven(e, fillBits) && (!stated || fieldIs(e, fill, 1)) {
		out.PutFill(max(limit-sduEnd, 0))
		if sduEnd > e.Room {
			e.Fail(e.Object().Errorf("the PDU has %d bits and the block only %d; without a MAC PDU in the record, encode -w makes fragments", sduEnd, e.Room))
		}
		stated = false
	}
	if !stated {
		e.Patch(fill, uint32(min(out.Len-sduEnd, 1)))
	}
	switch n := uint32(out.Len+7) / 8; {
	case derive && n > l.most:
		e.Fail(e.Object().Errorf("%d octets do not fit the length, which goes up to %d", n, l.most))
	case derive && out.Len%8 != 0 && out.Len != e.Room:
		e.Fail(e.Object().Errorf("the PDU does not end on an octet; remove %q and %q to have them derived", fill.Key, fillBits.Key))
	case derive:
		e.Patch(l.field, n)
	case sized && int(n) != octets && (int(n) > octets || e.Object().Get(blockFill.Key) != nil):
		e.Fail(e.Object().Errorf("the PDU has %d octets, not %d; remove %q, %q and %q to have them derived", n, octets, l.field.Key, fill.Key, fillBits.Key))
	}
}

// ClearSize removes the length and fill from a MAC PDU's object, so that the encoder derives them again.
func ClearSize(object *ie.Datum) {
	object.Delete(fill.Key, fillBits.Key, blockFill.Key)
	if stated := object.Get(resourceLength.field.Key); stated != nil {
		if v, err := stated.Uint(6); err == nil && 0 < v && v < 48 {
			object.Delete(stated.Key)
		}
	}
}
