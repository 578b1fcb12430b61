package ieformat

import "slices"

func (d *Decoder) options(o *options) {
	if o.endsPDU && d.Left() == 0 {
		d.flagPDU(flagNoOBit)
		if !o.oBitOptional {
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
				d.flagPDU(flagOddFraming)
			}
		}
	}
	if o.mBit {
		elements += d.type3Elements(o)
	}
	if elements == 0 && d.state == running {
		d.flagPDU(flagOddFraming)
		d.reportAt(oBit, Diagnostic{Code: EmptyOptions, Text: "the O-bit at bit {o} is 1, but no optional element follows"})
	}
}

// visibleSince reports whether any node from index first on will appear in JSON.
func (d *Decoder) visibleSince(first int) bool {
	for _, n := range d.tree.Nodes[first:] {
		if n.Kind != Composite && n.flags&flagHidden == 0 {
			return true
		}
	}
	return false
}

// type3Elements reads the type 3 elements and returns their number.
func (d *Decoder) type3Elements(o *options) int {
	// For each identifier, whether JSON already has an element by its fields, and whether it has one as raw bits.
	var decoded, raw [16]bool
	highest, stillAllowed := uint32(0), o.order
	rising, allListed := true, o.endsPDU
	for n := 0; ; n++ {
		if more, _ := d.number(o.space.mBit); more == 0 {
			return n
		}
		node := d.openNode(o.space.other, Composite)
		if id, ok := d.number(o.id); ok {
			el := o.type3[id]
			stillAllowed = o.orderAfter(stillAllowed, id)
			rising, allListed = rising && id >= highest, allListed && slices.Contains(stillAllowed, id)
			if !rising && allListed {
				d.flagPDU(flagTableOrder)
			} else if !rising {
				d.flagPDU(flagOddFraming)
			}
			switch {
			case id < highest && stillAllowed == nil:
				d.Report(Diagnostic{Code: ElementOrder, Text: "element {a} follows element {b}; identifiers must rise", A: int64(id), B: int64(highest)})
			case el != nil && (decoded[id] || raw[id]) && !el.heading.mayRepeat():
				d.Report(Diagnostic{Code: ElementOrder, Text: "{s} occurs again; it may occur once", S: el.heading.Title})
			case el != nil && el.foreign:
				d.Report(Diagnostic{Code: UnexpectedElement, Text: "the table of {s} does not list element {a} ({m})",
					A: int64(id), S: d.pdu.Head.Title, Source: d.pdu.Head.Clause})
			}
			highest = max(highest, id)
			if el != nil {
				d.tree.Nodes[node].Field = el.heading
			}
			if decoded[id] && !el.heading.mayRepeat() {
				el = nil
			}
			if !d.type3Element(o, el, node) {
				raw[id] = true
			} else if decoded[id] = true; raw[id] {
				d.flagPDU(flagOddFraming) // the encoder would put the raw one last
			}
		}
		d.closeNode(node)
	}
}

// type3Element reads a length and contents, and reports whether JSON can show them as fields rather than raw bits.
func (d *Decoder) type3Element(o *options, el *Type3, node int) (asFields bool) {
	end, fits := d.length(o.space.elementLength)
	if d.state != running {
		return false
	}
	outer, scopeLen, first := d.region, len(d.bindings), len(d.tree.Nodes)
	d.end, d.inElement = end, fits
	switch {
	case d.Left() == 0 && fits:
		d.Report(Diagnostic{Code: ReservedValue, Text: "a type 3 element has the reserved length 0"})
	case el == nil:
		d.Raw(o.space.contents, d.Left())
		d.Report(Diagnostic{Code: Undecoded, Text: "no layout is known for this type 3 element here"})
	default:
		d.Run(el.body)
		asFields = d.state != failed && d.Left() == 0 && (el.heading.ownObject || d.visibleSince(first))
		if left := d.Left(); left > 0 {
			d.addLeaf(o.space.rest, Raw, left, 0)
			if d.state != failed && fits {
				d.Report(Diagnostic{Code: BadLength, Text: "{s} ends at bit {o}, but its length leaves {A} more", A: int64(left), S: el.heading.Title})
			}
		}
	}
	d.region, d.bindings = outer, d.bindings[:scopeLen]
	if !fits {
		d.state = failed
	}
	d.tree.Nodes[node].Kind = ElementNode
	if !asFields {
		d.tree.Nodes[node].flags |= flagRawElement
	}
	return asFields
}
