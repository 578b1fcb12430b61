// Package mask makes the anonymous copy of a decoded PDU. The copy starts as zeros, and gets only
// what the declarations say is safe, so whatever is overlooked is lost rather than leaked.
package mask

import (
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect/internal/alias"
	"ppcdump/dissect/internal/llc"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// mustBeMarked is the width from which a number is not taken to be public.
const mustBeMarked = 24

// A Masker is for one goroutine at a time.
type Masker struct {
	Renumber func(k alias.Kind, v uint64) uint64
	// OnRange, if set, gets the bounds of each range of SSIs.
	OnRange      func(lo, hi uint64)
	KeepSSBodies bool

	// Blanked counts private fields, Zeroed the bits that could not be read, and KeptBodies the SS PDUs kept unread.
	Blanked, Zeroed, KeptBodies int

	tree     *ie.Tree
	suspects []int
	out      ie.Bits
	at       int
}

// Mask writes the copy of an unfolded tree into out, which must be all zeros from bit at on.
// The suspects are nodes to blank though they are public.
func (m *Masker) Mask(out ie.Bits, at int, t *ie.Tree, suspects []int) {
	m.tree, m.suspects, m.out, m.at = t, suspects, out, at
	m.nodes(0, len(t.Nodes), nil)
}

// nodes takes the nodes [from, to), which are in pdu or in the PDUs that it carries.
func (m *Masker) nodes(from, to int, pdu *ie.PDU) {
	t := m.tree
	for i := from; i < to; i++ {
		switch n := &t.Nodes[i]; {
		case n.Kind == ie.PDUNode:
			m.nodes(i+1, int(n.Value), n.Field.PDU)
			i = int(n.Value) - 1
		case n.Kind > ie.Raw:
		case t.Parts(i) == nil:
			m.leaf(i, pdu)
		case n.Field.Privacy != ie.Unmarked:
			m.leaf(i, pdu)
			i += 1 + len(t.Parts(i))
		case m.misread(i):
			m.keepProtocol(i)
			i += 1 + len(t.Parts(i))
		}
	}
}

// misread tells short data that does not follow the protocol it names, so that its fields may be any of the user's bits.
func (m *Masker) misread(leaf int) bool {
	t, head := m.tree, leaf+2
	if t.Nodes[head].Kind != ie.PDUNode || t.Whole(head) {
		return false
	}
	for _, d := range t.Diagnostics {
		if d.Code == ie.Nonconforming && head <= d.Node && d.Node < int(t.Nodes[head].Value) {
			return true
		}
	}
	return false
}

func (m *Masker) keepProtocol(leaf int) {
	m.Blanked++
	if fields := m.tree.Inside(leaf + 2); len(fields) > 0 && fields[0].Kind == ie.Number && fields[0].Field.Privacy == ie.Unmarked {
		m.put(&fields[0], fields[0].Value)
	}
}

func (m *Masker) leaf(i int, pdu *ie.PDU) {
	n := &m.tree.Nodes[i]
	switch f := n.Field; {
	case n.Kind == ie.Raw:
		m.raw(n, pdu)
	case f == llc.FCS:
		m.put(n, llc.Reseal(m.tree, i, m.out, m.at))
	case f.Privacy == ie.Identity:
		m.put(n, m.Number(alias.Kind{Bits: f.Bits}, n.Value))
	case f.Privacy == ie.Network && f.Bits == alias.MCC.Bits+alias.MNC.Bits:
		mcc, mnc := n.Value>>alias.MNC.Bits, n.Value&(1<<alias.MNC.Bits-1)
		m.put(n, m.Number(alias.MCC, mcc)<<alias.MNC.Bits|m.Number(alias.MNC, mnc))
	case f.Privacy == ie.Network:
		m.put(n, m.Number(alias.Kind{Network: true, Bits: f.Bits}, n.Value))
	case isPublic(f) && !slices.Contains(m.suspects, i):
		m.put(n, n.Value)
		if f.AnnouncesRange(n.Value) && m.OnRange != nil {
			m.noteRange(i + 1)
		}
	default:
		m.Blanked++
		m.put(n, f.Blank())
	}
}

func isPublic(f *ie.Field) bool {
	return f.Privacy == ie.Public || f.Privacy == ie.Unmarked && f.Bits < mustBeMarked
}

func (m *Masker) raw(n *ie.Node, pdu *ie.PDU) {
	unknownSS := n.Field == ss.Body || pdu.Layer == capture.LayerSS && pdu.Name == ""
	switch {
	case n.Width == 0:
	case n.Field.Privacy == ie.Public:
		m.keep(n, n.Width)
	case n.Field.Privacy == ie.Identity && 32 < n.Width && n.Width < 64:
		at, high := int(n.Offset), int(n.Width)-32
		v := m.Renumber(alias.Kind{Bits: int(n.Width)}, uint64(m.tree.Bits.Uint(at, high))<<32|uint64(m.tree.Bits.Uint(at+high, 32)))
		set(m.out, m.at+at, high, uint32(v>>32))
		set(m.out, m.at+at+high, 32, uint32(v))
	case n.Field.Privacy != ie.Unmarked:
		m.Blanked++
	case mac.IsFill(n.Field):
		m.keep(n, 1) // which marks where the SDU ends
	case unknownSS && m.KeepSSBodies:
		m.KeptBodies++
		m.keep(n, n.Width)
	default:
		m.Zeroed += int(n.Width)
	}
}

// noteRange takes the node after a range type, which is the list of the two bounds.
func (m *Masker) noteRange(list int) {
	if list == len(m.tree.Nodes) || m.tree.Nodes[list].Kind != ie.List {
		return
	}
	var bounds []uint64
	for _, n := range m.tree.Inside(list) {
		if n.Kind == ie.Number && n.Field.Privacy == ie.Identity && n.Field.Bits == alias.SSI.Bits {
			bounds = append(bounds, uint64(n.Value))
		}
	}
	if len(bounds) == 2 {
		m.OnRange(bounds[0], bounds[1])
	}
}

// Number is Renumber for an identity of up to 32 bits.
func (m *Masker) Number(k alias.Kind, v uint32) uint32 { return uint32(m.Renumber(k, uint64(v))) }

func (m *Masker) put(n *ie.Node, v uint32) { set(m.out, m.at+int(n.Offset), int(n.Width), v) }

func (m *Masker) keep(n *ie.Node, bits int32) {
	Copy(m.out, m.at+int(n.Offset), m.tree.Bits, int(n.Offset), int(bits))
}

// Zeros returns n of them.
func Zeros(n int) ie.Bits { return ie.Bits{Data: make([]byte, (n+7)/8), Len: n} }

// Copy puts n bits of src over zeros in dst.
func Copy(dst ie.Bits, at int, src ie.Bits, from, n int) {
	for done := 0; done < n; done += 32 {
		width := min(32, n-done)
		set(dst, at+done, width, src.Uint(from+done, width))
	}
}

// set puts the low bits of v over zeros.
func set(b ie.Bits, at, width int, v uint32) {
	word := uint64(v) << (64 - width) >> (at & 7)
	for i := at >> 3; word != 0; i, word = i+1, word<<8 {
		b.Data[i] |= byte(word >> 56)
	}
}
