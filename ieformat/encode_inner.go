package ieformat

import (
	"errors"
	"slices"
)

// Warning reports, after Encode, the fields whose raw and decoded forms in the record disagree. It is nil if none do.
func (e *Encoder) Warning() error { return e.warning }

// holdsInner reports whether any field among items, at any depth, has an inner form.
func holdsInner(items []Item) bool {
	return !visit(items, func(it *Item) bool {
		if it.field != nil && it.field.inner != nil || it.kind == repeatItem && holdsInner(it.body) {
			return false
		}
		return it.kind != optionsItem || !slices.ContainsFunc(it.options.type3[:], func(el *Type3) bool {
			return el != nil && el.heading.ownObject && holdsInner(el.body)
		})
	})
}

// foldAll makes the raw value of each field that the current object has only as an inner form. It runs first, so that lengths
// and selectors are derived as if the record had had the raw values.
func (e *Encoder) foldAll() {
	visit(e.layout, func(it *Item) bool {
		if f := it.field; f != nil && f.inner != nil && e.hasInnerForm(f.inner) {
			e.fold(f)
		}
		return true
	})
}

// hasInnerForm reports whether the record gives this inner form.
func (e *Encoder) hasInnerForm(form *innerForm) bool {
	switch {
	case form.protocol != nil:
		return e.record.Get(form.protocol.Layer) != nil
	case form.sequels != nil:
		return e.object.Get(e.pdu.sequelKey()) != nil
	}
	return e.Has(form.body)
}

// fold encodes the inner form of f and stores the result as f's raw value. If the record has a raw value too, that is kept.
func (e *Encoder) fold(f *Field) {
	bits, err := e.encodeInner(f)
	leaf := e.object.Get(f.Key)
	switch {
	case leaf == nil && err != nil:
		e.Fail(err)
	case leaf == nil && f.Kind == Number:
		e.object.SetNumber(f.Key, bits.Uint(0, f.Bits))
	case leaf == nil:
		e.object.SetText(f.Key, bits.String())
	case err != nil:
		e.warn(leaf.Errorf("is used, and not its decoded form, which has a fault: %w", err))
	case !rawEquals(f, leaf, bits):
		e.warnMismatch(leaf)
	}
}

func rawEquals(f *Field, leaf *Datum, bits Bits) bool {
	if f.Kind == Number {
		v, _ := leaf.Uint(f.Bits)
		return v == bits.Uint(0, f.Bits)
	}
	return leaf.Text == bits.String()
}

func (e *Encoder) warn(err error) { e.warning = errors.Join(e.warning, err) }

func (e *Encoder) warnMismatch(leaf *Datum) {
	e.warn(leaf.Errorf("is used, though its decoded form says otherwise; remove %q to encode that", leaf.Key))
}

// encodeInner returns the bits of f's inner form. All its members count as used, even after an error.
func (e *Encoder) encodeInner(f *Field) (Bits, error) {
	form := f.inner
	sub := &Encoder{Dir: e.Dir, Variant: e.Variant, record: e.record, pduState: pduState{restAt: -1}}
	switch {
	case form.protocol != nil:
		sub.Embed(form.protocol)
	case form.sequels != nil:
		e.encodeSequel(sub, f)
	default:
		sub.pdu, sub.object, sub.layout = e.pdu, e.object, form.body
		e.bindScheme(sub, form.body)
		sub.Run(form.body)
		for _, key := range form.keys {
			e.object.consume(key)
		}
	}
	if sub.warning != nil {
		e.warn(sub.warning)
	}
	return sub.out, sub.err
}

// bindScheme gives sub the coding scheme of a text, which may not have been written yet.
func (e *Encoder) bindScheme(sub *Encoder, body Layout) {
	if f := body[0].field; f == nil || f.coding == nil || f.coding.Scheme == nil {
		return
	}
	c := body[0].field.coding
	if v, known := e.Value(c.Scheme); known {
		sub.bind(c.Scheme, v, 0)
	} else if stated := e.object.Get(c.Scheme.Key); stated != nil {
		sub.bind(c.Scheme, sub.uint(stated, c.Scheme.Bits), 0)
	} else if c.Scheme.hasDefault {
		sub.bind(c.Scheme, c.Scheme.defaultValue, 0)
	}
}

// encodeSequel has sub write the sequel of the current PDU, from the members that the current PDU itself does not have.
func (e *Encoder) encodeSequel(sub *Encoder, f *Field) {
	kind, own := f.inner.typeField, append(keysOf(e.layout), keyPDU, NameKey)
	object := &Datum{Key: e.object.Key, parent: e.object.parent}
	for _, m := range e.object.Members {
		if m.Key == kind.Key || !slices.Contains(own, m.Key) {
			object.Members = append(object.Members, m)
		}
	}
	e.hasSequel = true
	name := e.object.consume(e.pdu.sequelKey())
	pdu, err := f.inner.sequels().findNamed(name, e.Dir)
	if err == nil {
		err = e.setOuterType(kind, pdu, name)
	}
	sub.Fail(err)
	if err == nil {
		sub.pduState = pduState{pdu: pdu, start: kind.Bits, restAt: -1}
		sub.withObject(object, pdu.body, commonKeys, sub.pduBody)
	}
	if sub.err != nil {
		e.skipSequel(object)
		return
	}
	whole := sub.out
	sub.out = Bits{}
	sub.out.PutBits(whole, kind.Bits, whole.Len)
}

// setOuterType gives the outer PDU the type of its sequel, unless the record or its layout states one.
func (e *Encoder) setOuterType(kind *Field, sequel *PDU, name *Datum) error {
	switch first := &e.pdu.body[0]; {
	case first.field == kind && first.codes[0] != sequel.Code():
		return name.Errorf("%s does not continue %s", sequel.Name, e.pdu.Name)
	case e.object.Get(kind.Key) == nil:
		e.object.SetNumber(kind.Key, sequel.Code())
	}
	return nil
}

// skipSequel marks the members of a faulty sequel as used, with the layers that it may carry, so that they cause no further errors.
func (e *Encoder) skipSequel(sequel *Datum) {
	for _, m := range sequel.Members {
		m.used = true
	}
	for _, pdu := range e.pdu.Sequels().PDUs {
		visit(pdu.body, func(it *Item) bool {
			if it.kind == embedItem {
				e.record.consume(it.protocol.Layer)
			}
			return true
		})
	}
}

// text writes a text from its characters, or from its bits if the object has those.
func (e *Encoder) text(f *Field) {
	c := f.coding
	stated, exact := e.object.consume(f.Key), e.object.consume(c.BitsKey)
	scheme, known := c.scheme(&e.scope)
	switch {
	case stated == nil && exact == nil:
		e.failMissing(f.Key)
	case stated != nil && e.expect(stated, TextShape) == nil:
	case !known:
		e.failMissing(c.Scheme.Key)
	case exact != nil:
		from := e.out.Len
		e.putRaw(exact)
		if stated != nil && (!c.Alphabets.Knows(scheme) || stated.Text != string(c.Alphabets.AppendText(nil, scheme, e.out, from, e.out.Len))) {
			e.warnMismatch(exact)
		}
	default:
		if err := c.Alphabets.PutText(&e.out, scheme, []byte(stated.Text)); err != nil {
			e.Fail(stated.Errorf("%w", err))
		}
	}
}
