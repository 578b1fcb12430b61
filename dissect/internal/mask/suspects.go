package mask

import (
	"slices"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// Suspects returns the number fields of an unfolded tree that must be blanked because their PDU has an error. An error is
// detected after the place where decoding went wrong, so any earlier field may hold bits of an identity or a text. A field
// that controls the layout is not listed, so that the copy has the same error at the same bit.
//
// decode must decode other bits in the way that t's were. It may reuse its tree at each call.
func Suspects(t *ie.Tree, decode func(ie.Bits) *ie.Tree) (nodes []int) {
	if t.Worst() < ie.Error {
		return nil
	}
	candidates := publicInFaultyPDUs(t, 0, len(t.Nodes), false)
	if len(candidates) == 0 {
		return nil
	}
	bits := Zeros(t.Bits.Len)
	Copy(bits, 0, t.Bits, 0, bits.Len)
	want := shapeOf(decode(bits))
	for _, i := range candidates {
		n := &t.Nodes[i]
		overwrite(bits, n, n.Field.Blank())
		if slices.Equal(want, shapeOf(decode(bits))) {
			nodes = append(nodes, i)
		} else {
			overwrite(bits, n, n.Value)
		}
	}
	return nodes
}

// publicInFaultyPDUs lists the public number fields of the PDUs that have an error. A bad FCS does not count against the MAC
// PDU, which it does not cover.
func publicInFaultyPDUs(t *ie.Tree, from, to int, inFaulty bool) (nodes []int) {
	for i := from; i < to; i++ {
		switch n := &t.Nodes[i]; {
		case n.Kind == ie.PDUNode:
			faulty := !t.Whole(i) || n.Field.PDU.Layer != capture.LayerMAC && t.Find(ie.BadFCS) != nil
			nodes = append(nodes, publicInFaultyPDUs(t, i+1, int(n.Value), faulty)...)
			i = int(n.Value) - 1
		case inFaulty && n.Kind == ie.Number && isPublic(n.Field):
			nodes = append(nodes, i)
		}
	}
	return nodes
}

// A shapeItem is a node without its value, or a diagnostic without its text.
type shapeItem struct {
	field         *ie.Field
	code          *ie.Code
	offset, width int32
}

// shapeOf returns the layout and diagnostics of a tree. It omits a bad FCS, because any change causes one and Mask recomputes the FCS.
func shapeOf(t *ie.Tree) (shape []shapeItem) {
	for _, n := range t.Nodes {
		shape = append(shape, shapeItem{field: n.Field, offset: n.Offset, width: n.Width})
	}
	for _, d := range t.Diagnostics {
		if d.Code != ie.BadFCS {
			shape = append(shape, shapeItem{field: d.Field, code: d.Code})
		}
	}
	return shape
}
