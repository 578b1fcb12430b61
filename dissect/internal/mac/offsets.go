package mac

import (
	"slices"

	ie "ppcdump/ieformat"
)

// These functions locate fields in a block for the anonymizer, which changes its bits in place.

// IsFill reports whether a field holds fill bits.
func IsFill(f *ie.Field) bool { return f == fillBits || f == blockFill }

// RawSDU returns the range of bits that a decoded fragment adds to its chain.
func RawSDU(t *ie.Tree) (from, to int) {
	var h headerInfo
	h.read(t)
	return h.sduFrom, h.sduTo
}

// Chains lists the chains that are open, and those that Finished has yet to return.
func (j *Joiner) Chains() []*Chain { return slices.Concat(j.open, j.done) }

// UnsetFillFlag returns the offset of a decoded MAC PDU's fill bit indication, if that is 0 and no fill follows the PDU.
func UnsetFillFlag(t *ie.Tree) (at int, unset bool) {
	n := headerNodes(t).Find(fill)
	if n == nil || n.Value != 0 || t.Cut(0) || headerNodes(t).Find(blockFill) != nil {
		return 0, false
	}
	return int(n.Offset), true
}

// HasAddress reports whether a decoded MAC PDU has an address, or is a later fragment of one that has.
func HasAddress(t *ie.Tree) bool { return headerNodes(t).Find(fill) != nil }
