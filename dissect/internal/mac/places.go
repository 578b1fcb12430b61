package mac

import (
	"slices"

	ie "ppcdump/ieformat"
)

// Where things lie in a block, for those who change its bits in place.

// IsFill tells the fields that hold fill bits.
func IsFill(f *ie.Field) bool { return f == fillBits || f == blockFill }

// RawSDU returns the bits of a decoded MAC PDU that a chain takes from it.
func RawSDU(t *ie.Tree) (from, to int) {
	var h facts
	h.read(t)
	return h.sduFrom, h.sduTo
}

// Chains lists the chains that are open, and those that Finished has yet to return.
func (j *Joiner) Chains() []*Chain { return slices.Concat(j.open, j.done) }

// UnsetFillFlag returns where a decoded MAC PDU says that it has no fill bits, if it does.
func UnsetFillFlag(t *ie.Tree) (at int, unset bool) {
	n := headerNodes(t).Find(fill)
	if n == nil || n.Value != 0 || t.Cut(0) || headerNodes(t).Find(blockFill) != nil {
		return 0, false
	}
	return int(n.Offset), true
}

// HasAddress tells whether a decoded MAC PDU is for or from somebody, or continues one that is.
func HasAddress(t *ie.Tree) bool { return headerNodes(t).Find(fill) != nil }
