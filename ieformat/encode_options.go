package ieformat

import "slices"

// A pendingElement is a type 3 element that the record holds.
type pendingElement struct {
	id    uint32
	write func()
	// position is the element's index among the type 3 elements, if the record states it, and otherwise -1.
	position int
}

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

func (e *Encoder) options(o *options) {
	if o.endsPDU {
		if absent := e.object.consume(keyNoOBit); absent != nil && e.uint(absent, 1) == 1 {
			return
		}
	}
	elements := e.pendingElements(o)
	applies := func(t Type2) bool { return t.variant&^e.Variant == 0 }
	some := len(elements) > 0 || slices.ContainsFunc(o.type2, func(t Type2) bool { return applies(t) && e.Has(t.body) })
	if e.putDerived(o.space.oBit, bit(some)) == 1 {
		for _, t := range o.type2 {
			if applies(t) && e.putDerived(t.pBit, bit(e.Has(t.body))) == 1 {
				e.Run(t.body)
			}
		}
		if o.mBit {
			elements = e.type3Elements(o, elements)
		}
	}
	if len(elements) > 0 {
		e.Fail(e.object.Errorf("%q leaves no place for type 3 element %d; remove it to have it derived", keyFraming, elements[0].id))
	}
}

// type3Elements writes the pending elements, and returns those for which the record's "framing" array had no place.
func (e *Encoder) type3Elements(o *options, pending []pendingElement) []pendingElement {
	for n := 0; e.putDerived(o.space.mBit, bit(len(pending) > 0)) == 1; n++ {
		var id uint32
		if len(pending) > 0 {
			id = pending[0].id
		}
		id = e.putDerived(o.id, id)
		e.withLength(o.space.elementLength, func() {
			i := slices.IndexFunc(pending, func(p pendingElement) bool { return p.id == id && p.position == n })
			if i < 0 {
				i = slices.IndexFunc(pending, func(p pendingElement) bool { return p.id == id })
			}
			if i < 0 {
				e.Fail(e.framing.Errorf("calls for type 3 element %d, which the PDU does not have", id))
				return
			}
			write, scopeLen := pending[i].write, len(e.bindings)
			pending = slices.Delete(pending, i, i+1)
			write()
			e.bindings = e.bindings[:scopeLen]
		})
	}
	return pending
}

// pendingElements lists the record's type 3 elements by rising identifier, or in the order of the PDU's table if the record
// asks for that.
func (e *Encoder) pendingElements(o *options) []pendingElement {
	if !o.mBit {
		return nil
	}
	var all []pendingElement
	for _, el := range o.type3 {
		switch {
		case el == nil:
		case el.heading.ownObject:
			for _, entry := range e.occurrences(el) {
				all = append(all, pendingElement{el.id, func() { e.withObject(entry, el.body, nil, func() { e.Run(el.body) }) }, -1})
			}
		case e.Has(el.body):
			all = append(all, pendingElement{el.id, func() { e.Run(el.body) }, -1})
		}
	}
	for _, entry := range e.array(keyOthers) {
		raw := Seq(o.space.elementID, o.space.contents)
		id := entry.consume(keyElementID)
		if id == nil {
			e.Fail(entry.Errorf("missing element %q", keyElementID))
			break
		}
		position := -1
		if stated := entry.consume(keyPosition); stated != nil {
			position = int(e.uint(stated, 24))
		}
		write := func() { e.withObject(entry, raw, []string{keyPosition}, func() { e.Run(raw[1:]) }) }
		all = append(all, pendingElement{e.uint(id, o.id.Bits), write, position})
	}
	slices.SortStableFunc(all, func(a, b pendingElement) int { return int(a.id) - int(b.id) })
	if e.wantsTableOrder(o) {
		slices.SortStableFunc(all, func(a, b pendingElement) int { return o.order.rank(a.id) - o.order.rank(b.id) })
	}
	return all
}

func (e *Encoder) wantsTableOrder(o *options) bool {
	if o.order == nil || !o.endsPDU {
		return false
	}
	stated := e.object.consume(keyTableOrder)
	return stated != nil && e.uint(stated, 1) == 1
}

// occurrences returns an object for each occurrence of a repeatable element. An element that carries a PDU occurs once for
// each such PDU in the record, even if the record has no object for it.
func (e *Encoder) occurrences(el *Type3) []*Datum {
	if el.heading.single {
		if object := e.object.consume(el.heading.Key); object != nil {
			return []*Datum{object}
		}
		return nil
	}
	var entries []*Datum
	if !el.heading.omitFromJSON {
		entries = slices.Clone(e.array(el.heading.Key))
	}
	if p := embeddedProtocol(el.body); p != nil {
		for len(entries) < e.remaining(p) {
			entries = append(entries, &Datum{Key: el.heading.Key, parent: e.object})
		}
	}
	return entries
}

func (e *Encoder) array(key string) []*Datum {
	if list := e.object.consume(key); list != nil && e.expect(list, ArrayShape) != nil {
		return list.Members
	}
	return nil
}
