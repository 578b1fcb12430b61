package mac

import (
	gosync "sync"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// Unfilled is the variant in which a PDU is tried without the fill bits that it announces, and then with the bits after its length.
const Unfilled ie.Variant = 1 << 7

// Retry returns a variant that may explain the faults of a decoded MAC PDU, or 0. j may be nil.
func (j *Joiner) Retry(o *capture.Origin, t *ie.Tree) ie.Variant {
	switch {
	case t.Worst() < ie.Warning:
	case len(t.Heads) > 1 && (t.Worst() == ie.Error || t.Find(ie.MissingOBit) != nil):
		return Unfilled
	case j != nil && o.Dir == ie.Down && t.PDU(0).Name == End && announcesAllocation(t.Bits):
		// Only the first fragment says whether the allocation is encrypted.
		if chains := j.candidates(o); len(chains) != 1 || !chains[0].adjoins(o) {
			return ie.EncryptedChain
		}
	}
	return 0
}

// announcesAllocation takes a downlink MAC-END (table 21.60).
func announcesAllocation(pdu ie.Bits) bool {
	const grantFlagAt, grantBits = 11, 8
	at := grantFlagAt + 1
	if pdu.Len > at && pdu.Uint(grantFlagAt, 1) == 1 {
		at += grantBits
	}
	return pdu.Len > at && pdu.Uint(at, 1) == 1
}

// A trial is the storage for decoding an SDU on the side.
type trial struct {
	tree    ie.Tree
	decoder ie.Decoder
}

var trials = gosync.Pool{New: func() any { return new(trial) }}

// unfilledEnd returns where an SDU would end without a fault, if the last 1 of its MAC PDU were its own and no fill bit.
func (b block) unfilledEnd(d *ie.Decoder, lastOne, end int, sized bool) (sduEnd int, found bool) {
	const mostZeros = 48
	first := lastOne + 1
	switch {
	case sized:
		first = max(first, end-7)
	case d.Dir == ie.Up:
		// With no length, so many ends are open that a PDU which is truly cut short would find one.
		return 0, false
	}
	return b.soundEnd(d, first, min(end, lastOne+mostZeros))
}

// noteShortLength reports a length that was rounded down, so that the SDU ends in the octet after it.
// Any further on, the next PDU's bits would complete an SDU by chance.
func (b block) noteShortLength(d *ie.Decoder, l *length, end int) {
	if whole, found := b.soundEnd(d, end+1, min(end+7, d.Pos()+d.Left())); found {
		d.ReportOn(l.field, ie.Diagnostic{Code: ie.BadLength, A: int64(end), B: int64(whole - end), Source: l.field.Clause,
			Text: "the length is too short: it gives {A}, and the PDU is whole with the {B} after them"})
	}
}

// soundEnd returns the first bit offset in a range at which the SDU ends without a fault.
func (b block) soundEnd(d *ie.Decoder, first, last int) (sduEnd int, found bool) {
	t := trials.Get().(*trial)
	defer trials.Put(t)
	t.decoder.Dir, t.decoder.Variant = d.Dir, d.Variant&^Unfilled
	for sduEnd = first; sduEnd <= last; sduEnd++ {
		t.tree.Reset(d.Bits(), d.Pos(), sduEnd)
		t.decoder.Decode(&t.tree, b.llc)
		if t.tree.Worst() < ie.Warning && t.tree.Find(ie.Undecoded) == nil {
			return sduEnd, true
		}
	}
	return 0, false
}
