package ieformat

// An innerForm is the further decoding of one leaf, such as the MM PDU in an MLE body. Decode leaves the leaf whole, so that
// an error inside it cannot affect the enclosing PDU, and an Unfolder adds the form to a copy of the tree. JSON has both the
// leaf and the form. If a record gives both, the encoder uses the leaf.
type innerForm struct {
	// Exactly one of these three is set, by MadeOf, Holding or Continuing.
	body     Layout
	protocol *Protocol
	sequels  func() *Table

	keys       []string // the JSON keys of body
	typeField  *Field   // the type field that a sequel shares with its outer PDU
	valueRange *Meaning // set by Between
	tentative  bool     // set by Tentatively
	exact      bool     // set by Exactly
}

// MadeOf gives f an inner form of fields, which appear beside it in JSON.
func (f *Field) MadeOf(parts ...Part) *Field {
	body := Seq(parts...)
	visit(body, func(it *Item) bool {
		if it.field != nil {
			it.field.isPart = true
		}
		if it.field != nil && it.field.coding != nil {
			it.field.coding.BitsKey, it.field.coding.isInnerForm = f.Key, true
		}
		return true
	})
	return f.setInner(&innerForm{body: body, keys: keysOf(body)})
}

// Holding gives f an inner form that is a PDU of another layer.
func (f *Field) Holding(p *Protocol) *Field { return f.setInner(&innerForm{protocol: p}) }

// Continuing gives f an inner form that is a sequel: the full layout of a PDU of which the outer layout has only the type
// field, kind, followed by f as its raw rest. The table of sequels is built on first use, and each starts with kind.
//
// A sequel shares the outer PDU's JSON object, and has its name under NameKey. A supplementary service's sequel has it under
// "pdu", because its outer PDU has no name.
func (f *Field) Continuing(kind *Field, sequels func() *Table) *Field {
	return f.setInner(&innerForm{typeField: kind, sequels: sequels})
}

func (f *Field) setInner(form *innerForm) *Field {
	f.inner, f.checkMask = form, ^uint64(0) // so that checkValue sees every value
	return f
}

// Folded ends a PDU with f, whose inner form is a PDU. Until the tree is unfolded, a note says that it is undecoded.
func Folded(f *Field) Item { return Opaque(f, foldedNote) }

const foldedNote = "these bits are decoded when the tree is unfolded"

// Between limits a number's inner form to the values lo to hi.
func (f *Field) Between(lo, hi uint32) *Field {
	f.inner.valueRange = &Meaning{Lo: lo, Hi: hi}
	return f
}

// Tentatively declares that f may hold anything, so that a fault in its inner form is only a note.
func (f *Field) Tentatively() *Field {
	f.inner.tentative = true
	return f
}

// Exactly keeps f raw, with a note, if its inner form would draw a warning or leave bits over.
func (f *Field) Exactly() *Field {
	f.inner.exact = true
	return f
}

// IsPart reports whether f belongs to an inner form declared with MadeOf.
func (f *Field) IsPart() bool { return f.isPart }

// applies reports whether the form is to be decoded for the leaf n.
func (form *innerForm) applies(n *Node) bool {
	if form.valueRange != nil {
		return form.valueRange.Lo <= n.Value && n.Value <= form.valueRange.Hi
	}
	return n.Width > 0 || !form.tentative
}

// Sequels returns the table of p's sequels (see Field.Continuing), or nil.
func (p *PDU) Sequels() (t *Table) {
	if !p.holdsInner {
		return nil
	}
	visit(p.body, func(it *Item) bool {
		if f := it.field; f != nil && f.inner != nil && f.inner.sequels != nil {
			t = f.inner.sequels()
		}
		return t == nil
	})
	return t
}

// sequelKey returns the JSON key of a sequel's name. p is the sequel or its outer PDU.
func (p *PDU) sequelKey() string {
	if p.Service != "" {
		return keyPDU
	}
	return NameKey
}

// Code returns the value of p's first Type.
func (p *PDU) Code() uint32 { return p.body[0].codes[0] }
