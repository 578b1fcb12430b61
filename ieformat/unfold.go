package ieformat

import "slices"

// An Unfolder reads the inner forms of a tree's fields. Its zero value is ready, and it allocates nothing once warm.
type Unfolder struct {
	// MayEndInFill tells that the bits may still have the MAC's fill, as some tools log them. It then draws a note, not an error.
	MayEndInFill bool

	decoder Decoder
	tree    Tree
	moved   []int // where each node of the source is in tree
	turns   uint64
}

// A receipt tells an Unfolder that the tree which it holds is still that of this source.
type receipt struct {
	from        *Unfolder
	turn        uint64
	diagnostics int
}

// Folded tells whether any of t's fields has an inner form that t does not show.
func (t *Tree) Folded() bool { return len(t.Nodes) > 0 && t.Nodes[0].flags&folded != 0 }

// Unfold returns t with an Inner node after each leaf that has an inner form, and with the diagnostics of
// both. The result holds until the next call for another tree.
func (u *Unfolder) Unfold(t *Tree, dir Direction) *Tree {
	if !t.Folded() {
		return t
	}
	if t.unfolded == (receipt{u, u.turns, len(t.Diagnostics)}) {
		return &u.tree
	}
	u.turns++
	t.unfolded = receipt{u, u.turns, len(t.Diagnostics)}
	u.tree = Tree{Bits: t.Bits, Nodes: u.tree.Nodes[:0], Heads: u.tree.Heads[:0], Diagnostics: u.tree.Diagnostics[:0]}
	u.moved, u.decoder.Dir, u.decoder.unfolding = u.moved[:0], dir, true
	u.decoder.begin(&u.tree)
	u.copy(t, 0, len(t.Nodes))
	u.tree.Nodes[0].flags &^= folded
	if u.MayEndInFill {
		u.tree.excuseFill()
	}
	for _, diag := range t.Diagnostics {
		if diag.S != foldedNote {
			diag.Node = u.moved[diag.Node]
			u.tree.Diagnostics = append(u.tree.Diagnostics, diag)
		}
	}
	return &u.tree
}

// excuseFill finds trailing bits that are a 1 and then zeros to the very end (392-2 23.4.2.2).
func (t *Tree) excuseFill() {
	for i := range t.Diagnostics {
		diag := &t.Diagnostics[i]
		if diag.Code != TrailingBits || diag.Offset+int(diag.A) != t.Bits.Len || t.Bits.LastOne(diag.Offset, t.Bits.Len) != diag.Offset {
			continue
		}
		diag.Code, diag.Text = Undecoded, "{s} ends at bit {o}; what is left looks like fill bits of the MAC"
		head := diag.Node
		for t.Nodes[head].Kind != PDUNode || t.next(head) <= diag.Node {
			head--
		}
		t.Nodes[head].flags &^= trailing
	}
}

// copy takes over the nodes [from, to) of t, and keeps the scope as it was when they were decoded.
func (u *Unfolder) copy(t *Tree, from, to int) {
	d := &u.decoder
	for i := from; i < to; i = t.next(i) {
		n, at := &t.Nodes[i], len(u.tree.Nodes)
		u.tree.Nodes, u.moved = append(u.tree.Nodes, *n), append(u.moved, at)
		if n.Kind == Number {
			d.bind(n.Field, n.Value, int(n.Offset))
		}
		if n.Kind <= Raw {
			if form := n.Field.inner; form != nil {
				d.unfold(at, form)
			}
			continue
		}
		known, outer := len(d.known), d.pdu
		if n.Kind == PDUNode {
			u.tree.Heads, d.pdu = append(u.tree.Heads, at), n.Field.PDU
		}
		u.copy(t, i+1, t.next(i))
		u.tree.Nodes[at].Value, d.pdu = uint32(len(u.tree.Nodes)), outer
		if n.Kind != Composite {
			d.known = d.known[:known]
		}
	}
}

// unfold reads the inner form of the leaf at node at, which is the last so far.
func (d *Decoder) unfold(at int, form *inner) {
	if !form.applies(&d.tree.Nodes[at]) {
		return
	}
	pos, depth, outer, first := d.pos, d.depth, d.region, len(d.tree.Diagnostics)
	d.readForm(at, form)
	d.pos, d.depth, d.region = pos, depth, outer
	for i := first; i < len(d.tree.Diagnostics); i++ {
		diag := &d.tree.Diagnostics[i]
		diag.Inner = true
		if form.tentative && diag.Code.Severity > Note {
			diag.Code = Nonconforming
		}
	}
}

func (d *Decoder) readForm(at int, form *inner) {
	t := d.tree
	leaf, first := t.Nodes[at], len(t.Diagnostics)
	d.pos, d.depth = int(leaf.Offset), leaf.Depth
	node := d.open(leaf.Field, Inner)
	d.region = region{pdu: d.pdu, head: node, end: leaf.End()}
	// A PDU's heading stands beside the leaf, and fields stand under it.
	replaceable := true
	switch {
	case form.protocol != nil:
		d.depth--
		d.Embed(form.protocol, d.end)
	case form.sequels != nil:
		d.depth--
		replaceable = d.sequel(form).Name != ""
	case form.exact:
		d.Run(form.body)
		d.finish()
	default:
		d.Run(form.body)
		if d.state == failed || d.Left() > 0 {
			t.Nodes, t.Diagnostics = t.Nodes[:node], t.Diagnostics[:first]
			return
		}
		replaceable = d.last().Field.coding == nil
	}
	if form.exact && d.dropMisfit(at, first) {
		return
	}
	d.close(node)
	if replaceable {
		t.Nodes[at].flags |= spare
	}
}

// dropMisfit puts a note in place of the inner form of the leaf at node at, if that has drawn a warning or an error.
func (d *Decoder) dropMisfit(at, firstDiagnostic int) bool {
	t := d.tree
	i := slices.IndexFunc(t.Diagnostics[firstDiagnostic:], func(diag Diagnostic) bool { return diag.Code.Severity > Note })
	if i < 0 {
		return false
	}
	note := t.Diagnostics[firstDiagnostic+i]
	note.Code, note.Node, note.misfit = Undecoded, at, true
	t.Nodes, t.Diagnostics = t.Nodes[:at+1], append(t.Diagnostics[:firstDiagnostic], note)
	return true
}

// sequel reads the rest of the PDU whose type field lies just before the position.
func (d *Decoder) sequel(form *inner) *PDU {
	d.pos -= form.kind.Bits
	d.pdu = form.sequels().Pick(d, form.exact)
	d.pos += form.kind.Bits
	d.head = d.open(d.pdu.Head, PDUNode)
	d.mark(merged)
	d.checkDirection()
	known := len(d.known)
	d.Run(d.pdu.body[1:])
	d.finish()
	d.known = d.known[:known]
	return d.pdu
}

// Sequel returns the node of the PDU that continues the one at node i of an unfolded tree, or else i.
func (t *Tree) Sequel(i int) int {
	for j := i + 1; j+1 < t.next(i); j = t.next(j) {
		if t.Nodes[j].Kind == Inner && t.Nodes[j+1].flags&merged != 0 {
			return j + 1
		}
	}
	return i
}

// markFolded notes that the latest leaf may have an inner form.
func (d *Decoder) markFolded() {
	if n := d.last(); n.Field.inner.applies(n) {
		d.tree.Nodes[0].flags |= folded
	}
}

// Parts returns the nodes of the inner form of the leaf at node i, or nil.
func (t *Tree) Parts(i int) Nodes {
	if i+1 < len(t.Nodes) && t.Nodes[i+1].Kind == Inner {
		return t.Inside(i + 1)
	}
	return nil
}
