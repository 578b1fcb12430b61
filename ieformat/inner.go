package ieformat

// An inner form is what the bits of one leaf mean when read further. Decode leaves the field whole, so
// that nothing inside it can disturb the PDU around it, and an Unfolder adds the form to a copy of the tree.
// JSON has both, and the encoder takes the leaf where it is given.
type inner struct {
	// The form is one of these three.
	body     Layout
	protocol *Protocol
	sequels  func() *Table

	keys      []string // of body
	kind      *Field   // the type field that a sequel shares with its carrier
	only      *Meaning
	tentative bool
	exact     bool
}

// MadeOf gives f an inner form of fields, which stand beside it in JSON.
func (f *Field) MadeOf(parts ...Part) *Field {
	body := Seq(parts...)
	visit(body, func(it *Item) bool {
		if it.field != nil {
			it.field.isPart = true
		}
		if it.field != nil && it.field.coding != nil {
			it.field.coding.BitsKey, it.field.coding.besideBits = f.Key, true
		}
		return true
	})
	return f.unfolding(&inner{body: body, keys: keysOf(body)})
}

// Holding gives f an inner form that is a PDU of another layer.
func (f *Field) Holding(p *Protocol) *Field { return f.unfolding(&inner{protocol: p}) }

// Continuing makes f, which follows the type field kind, the rest of a PDU in a table that is built when
// first needed. Such a sequel starts with kind, and shares its carrier's JSON object, with its name under NameKey.
// That of a supplementary service has its name under "pdu", as its carrier has none.
func (f *Field) Continuing(kind *Field, sequels func() *Table) *Field {
	return f.unfolding(&inner{kind: kind, sequels: sequels})
}

func (f *Field) unfolding(form *inner) *Field {
	f.inner, f.warns = form, ^uint64(0) // which sends every value through judge
	return f
}

// Folded ends a PDU with f, whose inner form is a PDU. Until the tree is unfolded, a note says that it is undecoded.
func Folded(f *Field) Item { return Opaque(f, foldedNote) }

const foldedNote = "these bits are decoded when the tree is unfolded"

// Between keeps a number's inner form to the values lo to hi.
func (f *Field) Between(lo, hi uint32) *Field {
	f.inner.only = &Meaning{Lo: lo, Hi: hi}
	return f
}

// Tentatively says that f may hold anything, so that a fault in its inner form is only a note.
func (f *Field) Tentatively() *Field {
	f.inner.tentative = true
	return f
}

// Exactly keeps f raw, with a note, where its inner form would draw a warning or leave bits over.
func (f *Field) Exactly() *Field {
	f.inner.exact = true
	return f
}

// IsPart tells whether f belongs to the fields that another is MadeOf.
func (f *Field) IsPart() bool { return f.isPart }

// applies tells whether the leaf n has the form.
func (form *inner) applies(n *Node) bool {
	if form.only != nil {
		return form.only.Lo <= n.Value && n.Value <= form.only.Hi
	}
	return n.Width > 0 || !form.tentative
}

// Sequels returns the table of PDUs that continue p, or nil.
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

// sequelKey returns the key of a sequel's name. p is the sequel or its carrier.
func (p *PDU) sequelKey() string {
	if p.Service != "" {
		return keyPDU
	}
	return NameKey
}

// Code returns the value of p's first Type.
func (p *PDU) Code() uint32 { return p.body[0].codes[0] }

// Lazily returns the protocol of a table that is built when first needed.
func Lazily(layer string, table func(Direction) *Table) *Protocol {
	return &Protocol{
		Layer: layer,
		Pick:  func(d *Decoder) *PDU { return table(d.Dir).Pick(d, false) },
		Find: func(e *Encoder, object *Datum) (*PDU, error) {
			return findEitherWay(table, object, e.Dir)
		},
	}
}

// findEitherWay is Table.Find, with an error of its own for a PDU of the other direction.
func findEitherWay(table func(Direction) *Table, object *Datum, dir Direction) (*PDU, error) {
	pdu, err := table(dir).Find(object, dir)
	if err != nil {
		pdu, _ = table(Down+Up-dir).Find(object, dir)
	}
	switch {
	case pdu == nil:
		return nil, err
	case err != nil || pdu.Dir != Either && pdu.Dir != dir:
		return nil, object.Errorf("%s is not sent on the %slink", pdu.Name, dir)
	}
	return pdu, nil
}
