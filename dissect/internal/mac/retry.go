package mac

import (
	gosync "sync"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// Unfilled is the variant in which a PDU is tried without the fill bits that it announces.
const Unfilled ie.Variant = 1 << 7

// Retry returns a variant that may explain the faults of a decoded MAC PDU, or 0. j may be nil.
func (j *Joiner) Retry(o *capture.Origin, t *ie.Tree) ie.Variant {
	switch {
	case t.Worst() < ie.Warning:
	case len(t.Heads) > 1 && is(headerNodes(t), fill, 1) && (t.Worst() == ie.Error || t.Find(ie.MissingOBit) != nil):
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
	t := trials.Get().(*trial)
	defer trials.Put(t)
	t.decoder.Dir, t.decoder.Variant = d.Dir, d.Variant&^Unfilled
	for sduEnd = first; sduEnd <= min(end, lastOne+mostZeros); sduEnd++ {
		t.tree.Reset(d.Bits(), d.Pos(), sduEnd)
		t.decoder.Decode(&t.tree, b.llc)
		if t.tree.Worst() < ie.Warning && t.tree.Find(ie.Undecoded) == nil {
			return sduEnd, true
		}
	}
	return 0, false
}
