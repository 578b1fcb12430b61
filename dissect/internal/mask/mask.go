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

// mustBeMarked is the width from which a number is private unless its declaration says otherwise.
const mustBeMarked = 24

// A Masker copies PDUs. It is not safe for concurrent use.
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

// Mask writes the copy of an unfolded tree into out, which must be all zeros from bit at on. The nodes in suspects are
// blanked even though they are public.
func (m *Masker) Mask(out ie.Bits, at int, t *ie.Tree, suspects []int) {
	m.tree, m.suspects, m.out, m.at = t, suspects, out, at
	m.copyNodes(0, len(t.Nodes), nil)
}

// copyNodes copies the nodes [from, to), which belong to pdu or to the PDUs that it carries.
func (m *Masker) copyNodes(from, to int, pdu *ie.PDU) {
	t := m.tree
	for i := from; i < to; i++ {
		switch n := &t.Nodes[i]; {
		case n.Kind == ie.PDUNode:
			m.copyNodes(i+1, int(n.Value), n.Field.PDU)
			i = int(n.Value) - 1
		case n.Kind > ie.Raw:
		case t.Parts(i) == nil:
			m.copyLeaf(i, pdu)
		case n.Field.Privacy != ie.Unmarked:
			m.copyLeaf(i, pdu)
			i += 1 + len(t.Parts(i))
		case m.isNonconforming(i):
			m.keepProtocolOnly(i)
			i += 1 + len(t.Parts(i))
		}
	}
}

// isNonconforming reports whether short data breaks the protocol that it names. Its fields may then hold any of the user's data.
func (m *Masker) isNonconforming(leaf int) bool {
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

// keepProtocolOnly blanks short data except for its protocol identifier.
func (m *Masker) keepProtocolOnly(leaf int) {
	m.Blanked++
	if fields := m.tree.Inside(leaf + 2); len(fields) > 0 && fields[0].Kind == ie.Number && fields[0].Field.Privacy == ie.Unmarked {
		m.put(&fields[0], fields[0].Value)
	}
}

func (m *Masker) copyLeaf(i int, pdu *ie.PDU) {
	n := &m.tree.Nodes[i]
	switch f := n.Field; {
	case n.Kind == ie.Raw:
		m.copyRaw(n, pdu)
	case f == llc.FCS:
		m.put(n, llc.RecomputeFCS(m.tree, i, m.out, m.at))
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
			m.reportRange(i + 1)
		}
	default:
		m.Blanked++
		m.put(n, f.Blank())
	}
}

func isPublic(f *ie.Field) bool {
	return f.Privacy == ie.Public || f.Privacy == ie.Unmarked && f.Bits < mustBeMarked
}

func (m *Masker) copyRaw(n *ie.Node, pdu *ie.PDU) {
	unknownSS := n.Field == ss.Body || pdu.Layer == capture.LayerSS && pdu.Name == ""
	switch {
	case n.Width == 0:
	case n.Field.Privacy == ie.Public:
		m.copyBits(n, n.Width)
	case n.Field.Privacy == ie.Identity && 32 < n.Width && n.Width < 64:
		at, high := int(n.Offset), int(n.Width)-32
		v := m.Renumber(alias.Kind{Bits: int(n.Width)}, uint64(m.tree.Bits.Uint(at, high))<<32|uint64(m.tree.Bits.Uint(at+high, 32)))
		orBits(m.out, m.at+at, high, uint32(v>>32))
		orBits(m.out, m.at+at+high, 32, uint32(v))
	case n.Field.Privacy != ie.Unmarked:
		m.Blanked++
	case mac.IsFill(n.Field):
		m.copyBits(n, 1) // the first fill bit marks where the SDU ends
	case unknownSS && m.KeepSSBodies:
		m.KeptBodies++
		m.copyBits(n, n.Width)
	default:
		m.Zeroed += int(n.Width)
	}
}

// reportRange passes the bounds of a range to OnRange. list is the node after the range type.
func (m *Masker) reportRange(list int) {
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

func (m *Masker) put(n *ie.Node, v uint32) { orBits(m.out, m.at+int(n.Offset), int(n.Width), v) }

func (m *Masker) copyBits(n *ie.Node, bits int32) {
	Copy(m.out, m.at+int(n.Offset), m.tree.Bits, int(n.Offset), int(bits))
}
