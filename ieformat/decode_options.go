package ieformat

import "slices"

func (d *Decoder) options(o *options) {
	if o.ofPDU && d.Left() == 0 {
		d.mark(noOBit)
		if !o.tolerant {
			d.tree.Diagnostics = append(d.tree.Diagnostics, Diagnostic{Code: MissingOBit, Field: o.space.oBit, Offset: d.pos,
				Node: len(d.tree.Nodes) - 1, Text: "{s} ends at bit {o} without its O-bit", S: d.pdu.Head.Title})
		}
		return
	}
	oBit := len(d.tree.Nodes)
	if present, _ := d.number(o.space.oBit); present == 0 {
		return
	}
	elements := 0
	for i := range o.type2 {
		t := &o.type2[i]
		if t.variant&^d.Variant != 0 {
			continue
		}
		if present, _ := d.number(t.pBit); present == 1 {
			elements++
			first := len(d.tree.Nodes)
			d.Run(t.body)
			if !d.visibleSince(first) {
				d.mark(odd)
			}
		}
	}
	if o.mBit {
		elements += d.elements(o)
	}
	if elements == 0 && d.state == running {
		d.mark(odd)
		d.reportAt(oBit, Diagnostic{Code: EmptyOptions, Text: "the O-bit at bit {o} is 1, but no optional element follows"})
	}
}

// visibleSince tells whether JSON will show anything of the nodes from first on.
func (d *Decoder) visibleSince(first int) bool {
	for _, n := range d.tree.Nodes[first:] {
		if n.Kind != Composite && n.flags&hidden == 0 {
			return true
		}
	}
	return false
}

// elements reads the type 3 elements and returns their number.
func (d *Decoder) elements(o *options) int {
	// By identifier: whether an element has had its keys in JSON, and whether one has fallen back to raw bits.
	var keyed, raw [16]bool
	highest, listed := uint32(0), o.order
	rising, allListed := true, o.ofPDU
	for n := 0; ; n++ {
		if more, _ := d.number(o.space.mBit); more == 0 {
			return n
		}
		node := d.open(o.space.other, Composite)
		if id, ok := d.number(o.id); ok {
			el := o.type3[id]
			listed = o.orderFrom(listed, id)
			rising, allListed = rising && id >= highest, allListed && slices.Contains(listed, id)
			if !rising && allListed {
				d.mark(tabular)
			} else if !rising {
				d.mark(odd)
			}
			switch {
			case id < highest && listed == nil:
				d.Report(Diagnostic{Code: ElementOrder, Text: "element {a} follows element {b}; identifiers must rise", A: int64(id), B: int64(highest)})
			case el != nil && (keyed[id] || raw[id]) && !el.heading.mayRepeat():
				d.Report(Diagnostic{Code: ElementOrder, Text: "{s} occurs again; it may occur once", S: el.heading.Title})
			case el != nil && el.foreign:
				d.Report(Diagnostic{Code: UnexpectedElement, Text: "the table of {s} does not list element {a} ({m})",
					A: int64(id), S: d.pdu.Head.Title, Source: d.pdu.Head.Clause})
			}
			highest = max(highest, id)
			if el != nil {
				d.tree.Nodes[node].Field = el.heading
			}
			if keyed[id] && !el.heading.mayRepeat() {
				el = nil
			}
			if !d.element(o, el, node) {
				raw[id] = true
			} else if keyed[id] = true; raw[id] {
				d.mark(odd) // the encoder would put the raw one last
			}
		}
		d.close(node)
	}
}

// element reads a length and contents, and tells whether JSON can show them by their fields.
func (d *Decoder) element(o *options, el *Type3, node int) (regular bool) {
	end, whole := d.length(o.space.elementLength)
	if d.state != running {
		return false
	}
	outer, known, first := d.region, len(d.known), len(d.tree.Nodes)
	d.end, d.sized = end, whole
	switch {
	case d.Left() == 0 && whole:
		d.Report(Diagnostic{Code: ReservedValue, Text: "a type 3 element has the reserved length 0"})
	case el == nil:
		d.Raw(o.space.contents, d.Left())
		d.Report(Diagnostic{Code: Undecoded, Text: "no layout is known for this type 3 element here"})
	default:
		d.Run(el.body)
		regular = d.state != failed && d.Left() == 0 && (el.heading.repeats || d.visibleSince(first))
		if left := d.Left(); left > 0 {
			d.leaf(o.space.rest, Raw, left, 0)
			if d.state != failed && whole {
				d.Report(Diagnostic{Code: BadLength, Text: "{s} ends at bit {o}, but its length leaves {A} more", A: int64(left), S: el.heading.Title})
			}
		}
	}
	d.region, d.known = outer, d.known[:known]
	if !whole {
		d.state = failed
	}
	d.tree.Nodes[node].Kind = ElementNode
	if !regular {
		d.tree.Nodes[node].flags |= irregular
	}
	return regular
}
