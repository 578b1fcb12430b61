package mask

import (
	"slices"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// Suspects lists the numbers of an unfolded tree that are to be blanked because their PDU has an error.
// A fault shows later than it happens, so any field before it may hold bits of an identity or a text.
// A field that steers the decoding is not listed, so the copy has the same fault at the same bit.
// decode reads other bits as t's were read, and its tree need last only until its next call.
func Suspects(t *ie.Tree, decode func(ie.Bits) *ie.Tree) (nodes []int) {
	if t.Worst() < ie.Error {
		return nil
	}
	candidates := unsound(t, 0, len(t.Nodes), false)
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

// unsound lists the public numbers of the PDUs from which no conclusion is drawn. The FCS does not cover the MAC's.
func unsound(t *ie.Tree, from, to int, inUnsound bool) (nodes []int) {
	for i := from; i < to; i++ {
		switch n := &t.Nodes[i]; {
		case n.Kind == ie.PDUNode:
			is := !t.Whole(i) || n.Field.PDU.Layer != capture.LayerMAC && t.Find(ie.BadFCS) != nil
			nodes = append(nodes, unsound(t, i+1, int(n.Value), is)...)
			i = int(n.Value) - 1
		case inUnsound && n.Kind == ie.Number && isPublic(n.Field):
			nodes = append(nodes, i)
		}
	}
	return nodes
}

// A place is a node without its value, or a diagnostic without its words.
type place struct {
	field         *ie.Field
	code          *ie.Code
	offset, width int32
}

// shapeOf leaves out a wrong FCS, which any change causes and which Mask keeps right or wrong by itself.
func shapeOf(t *ie.Tree) (shape []place) {
	for _, n := range t.Nodes {
		shape = append(shape, place{field: n.Field, offset: n.Offset, width: n.Width})
	}
	for _, d := range t.Diagnostics {
		if d.Code != ie.BadFCS {
			shape = append(shape, place{field: d.Field, code: d.Code})
		}
	}
	return shape
}

func overwrite(b ie.Bits, n *ie.Node, v uint32) {
	for at := int(n.Offset); at < n.End(); at++ {
		b.Data[at>>3] &^= 0x80 >> (at & 7)
	}
	set(b, int(n.Offset), int(n.Width), v)
}
