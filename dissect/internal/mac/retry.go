package mac

import (
	"sync"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// WrongFill is the variant for decoding a faulty PDU again, to see whether it is valid without the fill bits that it
// announces, or with the bits just after its length.
const WrongFill ie.Variant = 1 << 7

// Retry returns a variant that may explain the faults of a decoded MAC PDU, or 0. j may be nil.
func (j *Joiner) Retry(o *capture.Origin, t *ie.Tree) ie.Variant {
	switch {
	case t.Worst() < ie.Warning:
	case len(t.Heads) > 1 && (t.Worst() == ie.Error || t.Find(ie.MissingOBit) != nil):
		return WrongFill
	case j != nil && o.Dir == ie.Down && t.PDU(0).Name == End && announcesAllocation(t.Bits):
		// Only the first fragment says whether the allocation is encrypted.
		if chains := j.candidates(o); len(chains) != 1 || !chains[0].noGapBefore(o) {
			return ie.EncryptedChain
		}
	}
	return 0
}

// announcesAllocation reports whether a downlink MAC-END has its channel allocation flag set (table 21.60).
func announcesAllocation(pdu ie.Bits) bool {
	const grantFlagAt, grantBits = 11, 8
	at := grantFlagAt + 1
	if pdu.Len > at && pdu.Uint(grantFlagAt, 1) == 1 {
		at += grantBits
	}
	return pdu.Len > at && pdu.Uint(at, 1) == 1
}

// A trial holds the buffers for a trial decoding of an SDU.
type trial struct {
	tree    ie.Tree
	decoder ie.Decoder
}

var trials = sync.Pool{New: func() any { return new(trial) }}

// endWithoutFill returns where the SDU ends without a fault, if the last 1 of its MAC PDU belongs to the SDU and is not a fill bit.
func (b blockFormat) endWithoutFill(d *ie.Decoder, lastOne, end int, sized bool) (sduEnd int, found bool) {
	const maxZeros = 48
	first := lastOne + 1
	switch {
	case sized:
		first = max(first, end-7)
	case d.Dir == ie.Up:
		// With no length there are so many possible ends that a truly truncated PDU would fit one by chance.
		return 0, false
	}
	return b.firstValidEnd(d, first, min(end, lastOne+maxZeros))
}

// noteShortLength reports a length that was rounded down, so that the SDU ends in the next octet. It looks no further,
// because the next PDU's bits could then complete an SDU by chance.
func (b blockFormat) noteShortLength(d *ie.Decoder, l *lengthField, end int) {
	if whole, found := b.firstValidEnd(d, end+1, min(end+7, d.Pos()+d.Left())); found {
		d.ReportOn(l.field, ie.Diagnostic{Code: ie.BadLength, A: int64(end), B: int64(whole - end), Source: l.field.Clause,
			Text: "the length is too short: it gives {A}, and the PDU is whole with the {B} after them"})
	}
}

// firstValidEnd returns the first bit offset from first to last at which the SDU ends without a fault.
func (b blockFormat) firstValidEnd(d *ie.Decoder, first, last int) (sduEnd int, found bool) {
	t := trials.Get().(*trial)
	defer trials.Put(t)
	t.decoder.Dir, t.decoder.Variant = d.Dir, d.Variant&^WrongFill
	for sduEnd = first; sduEnd <= last; sduEnd++ {
		t.tree.Reset(d.Bits(), d.Pos(), sduEnd)
		t.decoder.Decode(&t.tree, b.llc)
		if t.tree.Worst() < ie.Warning && t.tree.Find(ie.Undecoded) == nil {
			return sduEnd, true
		}
	}
	return 0, false
}
