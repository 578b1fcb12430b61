package ieformat

import "slices"

// An Unfolder decodes the inner forms of a tree's fields. Its zero value is ready for use, and it allocates nothing once its
// buffers have grown.
type Unfolder struct {
	// MayEndInFill allows the bits to end in the MAC's fill, as some tools log them. The fill then draws a note, not an error.
	MayEndInFill bool

	decoder    Decoder
	tree       Tree
	newIndex   []int // the index in tree of each node of the source
	generation uint64
}

// A cacheKey, stored in a source tree, tells an Unfolder that its own tree is still the unfolded copy of that source.
type cacheKey struct {
	unfolder    *Unfolder
	generation  uint64
	diagnostics int
}

// Folded reports whether any of t's fields has an inner form that t does not show.
func (t *Tree) Folded() bool { return len(t.Nodes) > 0 && t.Nodes[0].flags&flagFolded != 0 }

// Unfold returns a copy of t with an Inner node after each leaf that has an inner form, and with the diagnostics of both. The
// result is valid until the next call with another tree.
func (u *Unfolder) Unfold(t *Tree, dir Direction) *Tree {
	if !t.Folded() {
		return t
	}
	if t.unfoldKey == (cacheKey{u, u.generation, len(t.Diagnostics)}) {
		return &u.tree
	}
	u.generation++
	t.unfoldKey = cacheKey{u, u.generation, len(t.Diagnostics)}
	u.tree = Tree{Bits: t.Bits, Nodes: u.tree.Nodes[:0], Heads: u.tree.Heads[:0], Diagnostics: u.tree.Diagnostics[:0]}
	u.newIndex, u.decoder.Dir, u.decoder.unfolding = u.newIndex[:0], dir, true
	u.decoder.begin(&u.tree)
	u.copyNodes(t, 0, len(t.Nodes))
	u.tree.Nodes[0].flags &^= flagFolded
	if u.MayEndInFill {
		u.tree.allowFill()
	}
	for _, diag := range t.Diagnostics {
		if diag.S != foldedNote {
			diag.Node = u.newIndex[diag.Node]
			u.tree.Diagnostics = append(u.tree.Diagnostics, diag)
		}
	}
	return &u.tree
}

// allowFill turns an error about trailing bits into a note if they are a 1 and then zeros to the very end (392-2 23.4.2.2).
func (t *Tree) allowFill() {
	for i := range t.Diagnostics {
		diag := &t.Diagnostics[i]
		if diag.Code != TrailingBits || diag.Offset+int(diag.A) != t.Bits.Len || t.Bits.LastOne(diag.Offset, t.Bits.Len) != diag.Offset {
			continue
		}
		diag.Code, diag.Text = Undecoded, "{s} ends at bit {o}; what is left looks like fill bits of the MAC"
		head := diag.Node
		for t.Nodes[head].Kind != PDUNode || t.after(head) <= diag.Node {
			head--
		}
		t.Nodes[head].flags &^= flagTrailing
	}
}

// copyNodes copies the nodes [from, to) of t and unfolds their leaves. It rebuilds the scope as it was when they were decoded.
func (u *Unfolder) copyNodes(t *Tree, from, to int) {
	d := &u.decoder
	for i := from; i < to; i = t.after(i) {
		n, at := &t.Nodes[i], len(u.tree.Nodes)
		u.tree.Nodes, u.newIndex = append(u.tree.Nodes, *n), append(u.newIndex, at)
		if n.Kind == Number {
			d.bind(n.Field, n.Value, int(n.Offset))
		}
		if n.Kind <= Raw {
			if form := n.Field.inner; form != nil {
				d.unfold(at, form)
			}
			continue
		}
		scopeLen, outer := len(d.bindings), d.pdu
		if n.Kind == PDUNode {
			u.tree.Heads, d.pdu = append(u.tree.Heads, at), n.Field.PDU
		}
		u.copyNodes(t, i+1, t.after(i))
		u.tree.Nodes[at].Value, d.pdu = uint32(len(u.tree.Nodes)), outer
		if n.Kind != Composite {
			d.bindings = d.bindings[:scopeLen]
		}
	}
}

// unfold decodes the inner form of the leaf at index at, which must be the last node so far.
func (d *Decoder) unfold(at int, form *innerForm) {
	if !form.applies(&d.tree.Nodes[at]) {
		return
	}
	pos, depth, outer, first := d.pos, d.depth, d.region, len(d.tree.Diagnostics)
	d.decodeInner(at, form)
	d.pos, d.depth, d.region = pos, depth, outer
	for i := first; i < len(d.tree.Diagnostics); i++ {
		diag := &d.tree.Diagnostics[i]
		diag.Inner = true
		if form.tentative && diag.Code.Severity > Note {
			diag.Code = Nonconforming
		}
	}
}

func (d *Decoder) decodeInner(at int, form *innerForm) {
	t := d.tree
	leaf, first := t.Nodes[at], len(t.Diagnostics)
	d.pos, d.depth = int(leaf.Offset), leaf.Depth
	node := d.openNode(leaf.Field, Inner)
	d.region = region{pdu: d.pdu, head: node, end: leaf.End()}
	// An inner PDU's heading gets the leaf's depth, and inner fields are nested under the leaf.
	replaceable := true
	switch {
	case form.protocol != nil:
		d.depth--
		d.Embed(form.protocol, d.end)
	case form.sequels != nil:
		d.depth--
		replaceable = d.decodeSequel(form).Name != ""
	case form.exact:
		d.Run(form.body)
		d.closePDU()
	default:
		d.Run(form.body)
		if d.state == failed || d.Left() > 0 {
			t.Nodes, t.Diagnostics = t.Nodes[:node], t.Diagnostics[:first]
			return
		}
		replaceable = d.last().Field.coding == nil
	}
	if form.exact && d.dropIfFaulty(at, first) {
		return
	}
	d.closeNode(node)
	if replaceable {
		t.Nodes[at].flags |= flagRedundant
	}
}

// dropIfFaulty replaces the inner form of the leaf at index at with a note, if decoding it drew a warning or an error.
func (d *Decoder) dropIfFaulty(at, firstDiagnostic int) bool {
	t := d.tree
	i := slices.IndexFunc(t.Diagnostics[firstDiagnostic:], func(diag Diagnostic) bool { return diag.Code.Severity > Note })
	if i < 0 {
		return false
	}
	note := t.Diagnostics[firstDiagnostic+i]
	note.Code, note.Node, note.formDropped = Undecoded, at, true
	t.Nodes, t.Diagnostics = t.Nodes[:at+1], append(t.Diagnostics[:firstDiagnostic], note)
	return true
}

// decodeSequel decodes the rest of the PDU whose type field ends at the current position.
func (d *Decoder) decodeSequel(form *innerForm) *PDU {
	d.pos -= form.typeField.Bits
	d.pdu = form.sequels().Pick(d, form.exact)
	d.pos += form.typeField.Bits
	d.head = d.openNode(d.pdu.Head, PDUNode)
	d.flagPDU(flagSequel)
	d.checkDirection()
	scopeLen := len(d.bindings)
	d.Run(d.pdu.body[1:])
	d.closePDU()
	d.bindings = d.bindings[:scopeLen]
	return d.pdu
}

// Sequel returns the index of the sequel (see Field.Continuing) of the PDU at node i of an unfolded tree, or i if it has none.
func (t *Tree) Sequel(i int) int {
	for j := i + 1; j+1 < t.after(i); j = t.after(j) {
		if t.Nodes[j].Kind == Inner && t.Nodes[j+1].flags&flagSequel != 0 {
			return j + 1
		}
	}
	return i
}

// markFolded flags the tree as Folded if the latest leaf has an inner form.
func (d *Decoder) markFolded() {
	if n := d.last(); n.Field.inner.applies(n) {
		d.tree.Nodes[0].flags |= flagFolded
	}
}

// Parts returns the nodes of the inner form of the leaf at node i, or nil.
func (t *Tree) Parts(i int) Nodes {
	if i+1 < len(t.Nodes) && t.Nodes[i+1].Kind == Inner {
		return t.Inside(i + 1)
	}
	return nil
}
