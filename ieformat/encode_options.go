package ieformat

import "slices"

// A pendingElement is a type 3 element that the record holds.
type pendingElement struct {
	id    uint32
	write func()
	// position, unless -1, is where an odd PDU has it among its like.
	position int
}

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

func (e *Encoder) options(o *options) {
	if o.ofPDU {
		if absent := e.object.take(keyNoOBit); absent != nil && e.uint(absent, 1) == 1 {
			return
		}
	}
	elements := e.pendingElements(o)
	applies := func(t Type2) bool { return t.variant&^e.Variant == 0 }
	some := len(elements) > 0 || slices.ContainsFunc(o.type2, func(t Type2) bool { return applies(t) && e.Has(t.body) })
	if e.derived(o.space.oBit, bit(some)) == 1 {
		for _, t := range o.type2 {
			if applies(t) && e.derived(t.pBit, bit(e.Has(t.body))) == 1 {
				e.Run(t.body)
			}
		}
		if o.mBit {
			elements = e.elements(o, elements)
		}
	}
	if len(elements) > 0 {
		e.Fail(e.object.Errorf("%q leaves no place for type 3 element %d; remove it to have it derived", keyFraming, elements[0].id))
	}
}

// elements writes type 3 elements, and returns those that an odd PDU's framing had no place for.
func (e *Encoder) elements(o *options, waiting []pendingElement) []pendingElement {
	for n := 0; e.derived(o.space.mBit, bit(len(waiting) > 0)) == 1; n++ {
		var id uint32
		if len(waiting) > 0 {
			id = waiting[0].id
		}
		id = e.derived(o.id, id)
		e.sized(o.space.elementLength, func() {
			i := slices.IndexFunc(waiting, func(p pendingElement) bool { return p.id == id && p.position == n })
			if i < 0 {
				i = slices.IndexFunc(waiting, func(p pendingElement) bool { return p.id == id })
			}
			if i < 0 {
				e.Fail(e.framing.Errorf("calls for type 3 element %d, which the PDU does not have", id))
				return
			}
			write, known := waiting[i].write, len(e.known)
			waiting = slices.Delete(waiting, i, i+1)
			write()
			e.known = e.known[:known]
		})
	}
	return waiting
}

// pendingElements lists the record's type 3 elements in rising order, or in its table's if it asks for that.
func (e *Encoder) pendingElements(o *options) []pendingElement {
	if !o.mBit {
		return nil
	}
	var all []pendingElement
	for _, el := range o.type3 {
		switch {
		case el == nil:
		case el.heading.repeats:
			for _, entry := range e.occurrences(el) {
				all = append(all, pendingElement{el.id, func() { e.within(entry, el.body, nil, func() { e.Run(el.body) }) }, -1})
			}
		case e.Has(el.body):
			all = append(all, pendingElement{el.id, func() { e.Run(el.body) }, -1})
		}
	}
	for _, entry := range e.array(keyOthers) {
		raw := Seq(o.space.elementID, o.space.contents)
		id := entry.take(keyElementID)
		if id == nil {
			e.Fail(entry.Errorf("missing element %q", keyElementID))
			break
		}
		position := -1
		if stated := entry.take(keyPosition); stated != nil {
			position = int(e.uint(stated, 24))
		}
		write := func() { e.within(entry, raw, []string{keyPosition}, func() { e.Run(raw[1:]) }) }
		all = append(all, pendingElement{e.uint(id, o.id.Bits), write, position})
	}
	slices.SortStableFunc(all, func(a, b pendingElement) int { return int(a.id) - int(b.id) })
	if e.wantsTableOrder(o) {
		slices.SortStableFunc(all, func(a, b pendingElement) int { return o.order.place(a.id) - o.order.place(b.id) })
	}
	return all
}

func (e *Encoder) wantsTableOrder(o *options) bool {
	if o.order == nil || !o.ofPDU {
		return false
	}
	stated := e.object.take(keyTabular)
	return stated != nil && e.uint(stated, 1) == 1
}

// occurrences returns an object for each occurrence of a repeatable element. One that carries a
// PDU occurs once for each such PDU in the record, even if the record says nothing else of it.
func (e *Encoder) occurrences(el *Type3) []*Datum {
	if el.heading.once {
		if object := e.object.take(el.heading.Key); object != nil {
			return []*Datum{object}
		}
		return nil
	}
	var entries []*Datum
	if !el.heading.silent {
		entries = slices.Clone(e.array(el.heading.Key))
	}
	if p := carried(el.body); p != nil {
		for len(entries) < e.waiting(p) {
			entries = append(entries, &Datum{Key: el.heading.Key, parent: e.object})
		}
	}
	return entries
}

func (e *Encoder) array(key string) []*Datum {
	if list := e.object.take(key); list != nil && e.expect(list, ArrayShape) != nil {
		return list.Members
	}
	return nil
}
