package ieformat

import (
	"errors"
	"slices"
)

// Warning returns, after Encode, what the record said in two forms that disagree, or nil.
func (e *Encoder) Warning() error { return e.warning }

// holdsInner tells whether any field among items, at any depth, has an inner form.
func holdsInner(items []Item) bool {
	return !visit(items, func(it *Item) bool {
		if it.field != nil && it.field.inner != nil || it.kind == repeatItem && holdsInner(it.body) {
			return false
		}
		return it.kind != optionsItem || !slices.ContainsFunc(it.options.type3[:], func(el *Type3) bool {
			return el != nil && el.heading.repeats && holdsInner(el.body)
		})
	})
}

// foldAll gives the current object each leaf that it has only in its inner form. That comes first,
// so that lengths and selectors are derived as if the record had always had the leaf.
func (e *Encoder) foldAll() {
	visit(e.layout, func(it *Item) bool {
		if f := it.field; f != nil && f.inner != nil && e.states(f.inner) {
			e.fold(f)
		}
		return true
	})
}

// states tells whether the record has an inner form.
func (e *Encoder) states(form *inner) bool {
	switch {
	case form.protocol != nil:
		return e.record.Get(form.protocol.Layer) != nil
	case form.sequels != nil:
		return e.object.Get(e.pdu.sequelKey()) != nil
	}
	return e.Has(form.body)
}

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
	case !agrees(f, leaf, bits):
		e.disagree(leaf)
	}
}

func agrees(f *Field, leaf *Datum, bits Bits) bool {
	if f.Kind == Number {
		v, _ := leaf.Uint(f.Bits)
		return v == bits.Uint(0, f.Bits)
	}
	return leaf.Text == bits.String()
}

func (e *Encoder) warn(err error) { e.warning = errors.Join(e.warning, err) }

func (e *Encoder) disagree(leaf *Datum) {
	e.warn(leaf.Errorf("is used, though its decoded form says otherwise; remove %q to encode that", leaf.Key))
}

// encodeInner returns the bits of f's inner form. All of the form counts as used, even after a fault.
func (e *Encoder) encodeInner(f *Field) (Bits, error) {
	form := f.inner
	sub := &Encoder{Dir: e.Dir, Variant: e.Variant, record: e.record, job: job{restAt: -1}}
	switch {
	case form.protocol != nil:
		sub.Embed(form.protocol)
	case form.sequels != nil:
		e.sequel(sub, f)
	default:
		sub.pdu, sub.object, sub.layout = e.pdu, e.object, form.body
		e.lendScheme(sub, form.body)
		sub.Run(form.body)
		for _, key := range form.keys {
			e.object.take(key)
		}
	}
	if sub.warning != nil {
		e.warn(sub.warning)
	}
	return sub.out, sub.err
}

// lendScheme lets sub know the coding scheme of a text, which may not have been written yet.
func (e *Encoder) lendScheme(sub *Encoder, body Layout) {
	if f := body[0].field; f == nil || f.coding == nil || f.coding.Scheme == nil {
		return
	}
	c := body[0].field.coding
	if v, known := e.Value(c.Scheme); known {
		sub.bind(c.Scheme, v, 0)
	} else if stated := e.object.Get(c.Scheme.Key); stated != nil {
		sub.bind(c.Scheme, sub.uint(stated, c.Scheme.Bits), 0)
	} else if c.Scheme.hasDefault {
		sub.bind(c.Scheme, c.Scheme.byDefault, 0)
	}
}

// sequel has sub write the PDU that continues the current one, from the members that are not the carrier's own.
func (e *Encoder) sequel(sub *Encoder, f *Field) {
	kind, own := f.inner.kind, append(keysOf(e.layout), keyPDU, NameKey)
	object := &Datum{Key: e.object.Key, parent: e.object.parent}
	for _, m := range e.object.Members {
		if m.Key == kind.Key || !slices.Contains(own, m.Key) {
			object.Members = append(object.Members, m)
		}
	}
	e.continued = true
	name := e.object.take(e.pdu.sequelKey())
	pdu, err := f.inner.sequels().findNamed(name, e.Dir)
	if err == nil {
		err = e.settleType(kind, pdu, name)
	}
	if sub.Fail(err); err == nil {
		sub.job = job{pdu: pdu, start: kind.Bits, restAt: -1}
		sub.within(object, pdu.body, commonKeys, sub.body)
	}
	if sub.err != nil {
		e.passOver(object)
		return
	}
	whole := sub.out
	sub.out = Bits{}
	sub.out.PutBits(whole, kind.Bits, whole.Len)
}

// settleType gives the carrier the type of its sequel, unless it has a type of its own.
func (e *Encoder) settleType(kind *Field, sequel *PDU, name *Datum) error {
	switch first := &e.pdu.body[0]; {
	case first.field == kind && first.codes[0] != sequel.Code():
		return name.Errorf("%s does not continue %s", sequel.Name, e.pdu.Name)
	case e.object.Get(kind.Key) == nil:
		e.object.SetNumber(kind.Key, sequel.Code())
	}
	return nil
}

// passOver counts a faulty sequel as used, with the layers that it may have been meant to carry.
func (e *Encoder) passOver(sequel *Datum) {
	for _, m := range sequel.Members {
		m.used = true
	}
	for _, pdu := range e.pdu.Sequels().PDUs {
		visit(pdu.body, func(it *Item) bool {
			if it.kind == embedItem {
				e.record.take(it.protocol.Layer)
			}
			return true
		})
	}
}

// text writes the characters of a text, unless the object has its bits too.
func (e *Encoder) text(f *Field) {
	c := f.coding
	stated, exact := e.object.take(f.Key), e.object.take(c.BitsKey)
	scheme, known := c.scheme(&e.scope)
	switch {
	case stated == nil && exact == nil:
		e.missing(f.Key)
	case stated != nil && e.expect(stated, TextShape) == nil:
	case !known:
		e.missing(c.Scheme.Key)
	case exact != nil:
		from := e.out.Len
		e.putBits(exact)
		if stated != nil && (!c.Alphabets.Knows(scheme) || stated.Text != string(c.Alphabets.AppendText(nil, scheme, e.out, from, e.out.Len))) {
			e.disagree(exact)
		}
	default:
		if err := c.Alphabets.PutText(&e.out, scheme, []byte(stated.Text)); err != nil {
			e.Fail(stated.Errorf("%w", err))
		}
	}
}
