package ieformat

import "slices"

// options is the optional tail of a PDU or element (392-2 annex E).
type options struct {
	space        *Space
	type2        []Type2
	type3        [16]*Type3
	id           *Field
	order        TableOrder
	mBit         bool
	endsPDU      bool
	oBitOptional bool
}

// An Option is a Type2, a Type3 or a TableOrder.
type Option interface{ addTo(*options) }

// A Type2 is an optional element with a P-bit.
type Type2 struct {
	title   string
	pBit    *Field
	body    []Item
	variant Variant
}

// Optional declares a type 2 element, named after the first of its parts.
func Optional(parts ...Part) Type2 {
	t := Type2{body: Seq(parts...)}
	visit(t.body, func(it *Item) bool {
		if it.field != nil {
			t.title = it.field.Title
		}
		return it.field == nil
	})
	return t
}

// Only limits the element, and its P-bit, to one variant of the PDU.
func (t Type2) Only(v Variant) Type2 { t.variant = v; return t }

func (t Type2) addTo(o *options) {
	t.pBit = o.space.Number("p_bit", 1, "P-bit", o.space.framing).Named(Names(t.title+": no", t.title+": yes")...).Framing()
	o.type2 = append(o.type2, t)
}

// A Type3 is an optional element with an identifier and a length.
type Type3 struct {
	id      uint32
	heading *Field
	body    []Item
	foreign bool
	type4   bool
}

// Element declares a type 3 element.
func Element(id uint32, heading *Field, parts ...Part) Type3 {
	return Type3{id: id, heading: heading, body: Seq(parts...)}
}

// Repeatable lets the element occur several times. JSON then has an array under its heading.
func (t Type3) Repeatable() Type3 {
	heading := *t.heading
	heading.ownObject, heading.omitFromJSON = true, len(keysOf(t.body)) == 0
	t.heading = &heading
	return t
}

// Nested gives the element its own JSON object, under its heading. An element with its own M-bits needs that.
func (t Type3) Nested() Type3 {
	t = t.Repeatable()
	t.heading.single = true
	return t
}

// Type4 declares a type 4 element: a count, and as many entries.
func (s *Space) Type4(id uint32, heading *Field, parts ...Part) Type3 {
	count := s.Number("number_of_elements", 6, "Number of elements", annexE).
		Named(Value(1, "1 element"), Span(2, 63, "{n} elements")).Closed().Counts(Counting{})
	return Type3{id: id, heading: heading, body: Seq(count, Repeat(heading, count, parts...)), type4: true}
}

// A TableOrder lists identifiers in an order that a PDU allows besides the rising one.
type TableOrder []uint32

func (t TableOrder) addTo(o *options) { o.order = t }

// rank returns the position of an identifier in the order. One that is not listed comes last.
func (t TableOrder) rank(id uint32) int {
	if i := slices.Index(t, id); i >= 0 {
		return i
	}
	return len(t)
}

// orderAfter returns the identifiers of left that may still follow id, or nil if id breaks the table's order.
func (o *options) orderAfter(left TableOrder, id uint32) TableOrder {
	if i := slices.Index(left, id); i >= 0 {
		return left[i:]
	}
	if slices.Contains(o.order, id) {
		return nil
	}
	return left
}

// Foreign marks an element that the protocol defines, but not for this PDU. It is decoded, with a note.
func (t Type3) Foreign() Type3 { t.foreign = true; return t }

func (t Type3) addTo(o *options) { o.type3[t.id], o.mBit = &t, true }

func (s *Space) optionsItem(o *options, all []Option) Item {
	o.space, o.id = s, s.elementID
	for _, option := range all {
		option.addTo(o)
	}
	var names []Meaning
	for _, el := range o.type3 {
		if el != nil {
			names = append(names, Value(el.id, el.heading.Title))
		}
	}
	if names != nil {
		id := *s.elementID
		o.id = id.Named(names...)
	}
	return Item{kind: optionsItem, options: o}
}

// Tail ends a PDU: its O-bit, type 2 elements, and type 3 elements with their M-bits.
func (s *Space) Tail(all ...Option) Item {
	return s.optionsItem(&options{mBit: true, endsPDU: true}, all)
}

// TolerantTail is a Tail whose O-bit may be missing with no warning.
func (s *Space) TolerantTail(all ...Option) Item {
	return s.optionsItem(&options{mBit: true, endsPDU: true, oBitOptional: true}, all)
}

// TailWithoutMBit ends a PDU of the MLE, which has an O-bit and type 2 elements alone.
func (s *Space) TailWithoutMBit(all ...Option) Item {
	return s.optionsItem(&options{endsPDU: true}, all)
}

// SubOptions ends an element that has optional sub-elements. It has M-bits only if some are of type 3.
func (s *Space) SubOptions(all ...Option) Item { return s.optionsItem(&options{}, all) }
