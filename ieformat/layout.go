package ieformat

// A Part is a row of a PDU's table: a number or raw *Field, or an Item.
type Part interface{ items() []Item }

type itemKind uint8

const (
	numberItem itemKind = iota
	typeItem
	rawItem
	opaqueItem
	failItem
	groupItem
	ifItem
	repeatItem
	optionsItem
	embedItem
	hookItem
)

// An Item is a Part made by one of the functions below.
type Item struct {
	kind    itemKind
	shown   bool   // typeItem: kept in JSON
	field   *Field // what is read, or the heading
	counter *Field // the count or length
	size    int    // rawItem: bits per unit of ref, or the total if ref is nil; repeatItem: a fixed count
	body    []Item

	cond     Cond
	codes    []uint32
	text     string
	options  *options
	protocol *Protocol
	hook     *Hook
}

func (it Item) items() []Item { return []Item{it} }

// A raw field that is used directly as a Part runs to the end of what encloses it.
func (f *Field) items() []Item {
	if f.Kind == Raw {
		return []Item{{kind: rawItem, field: f}}
	}
	return []Item{{kind: numberItem, field: f}}
}

// A Layout is a sequence of parts.
type Layout []Item

func (l Layout) items() []Item { return l }

// Keys lists the keys that the layout can have in its JSON object, some perhaps more than once.
func (l Layout) Keys() []string { return keysOf(l) }

// Seq joins parts, so that several PDUs can share them.
func Seq(parts ...Part) Layout {
	// Allocating layouts is most of the start-up time, so avoid copying or growing them.
	size := len(parts)
	for _, p := range parts {
		if l, is := p.(Layout); is && len(parts) == 1 {
			return l[:len(l):len(l)]
		} else if is {
			size += len(l) - 1
		}
	}
	all := make(Layout, 0, size)
	for _, p := range parts {
		if f, is := p.(*Field); is {
			all = append(all, f.items()...) // inlined, so it allocates nothing
		} else {
			all = append(all, p.items()...)
		}
	}
	return all
}

// Type is a field whose value distinguishes this PDU from others. The first code is the default.
func Type(f *Field, codes ...uint32) Item { return Item{kind: typeItem, field: f, codes: codes} }

// Shown keeps a Type in JSON, where the PDU's name does not determine it.
func (it Item) Shown() Item { it.shown = true; return it }

// Fixed is a raw field of the given number of bits.
func Fixed(f *Field, bits int) Item { return Item{kind: rawItem, field: f, size: bits} }

// Sized is a raw field of length × unit bits.
func Sized(f, length *Field, unit int) Item {
	return Item{kind: rawItem, field: f, counter: length, size: unit}
}

// Remainder is a raw field that is there only if bits are left.
func Remainder(f *Field) *Hook {
	field := Seq(f)
	return &Hook{
		Parts: field,
		When:  "if bits are left",
		Decode: func(d *Decoder) {
			if d.Left() > 0 {
				d.Run(field)
			}
		},
		Encode: func(e *Encoder) {
			if e.Has(field) {
				e.Run(field)
			}
		},
	}
}

// Opaque ends the PDU with a raw field and an "undecoded" note that says why.
func Opaque(f *Field, why string) Item { return Item{kind: opaqueItem, field: f, text: why} }

// Unknown ends the PDU with an "unknown-pdu" error about the type in f.
func Unknown(f *Field) Item { return Item{kind: failItem, field: f} }

// Group is a composite element.
func Group(heading *Field, parts ...Part) Item {
	return Item{kind: groupItem, field: heading, body: Seq(parts...)}
}

// A Cond tests an earlier field of the PDU. It never holds if that field is absent.
type Cond struct {
	field  *Field
	spans  []Meaning
	negate bool
}

// Is holds if f has one of the values.
func Is(f *Field, values ...uint32) Cond {
	c := Cond{field: f}
	for _, v := range values {
		c.spans = append(c.spans, Value(v, ""))
	}
	return c
}

// Within holds if f lies in one of the spans.
func Within(f *Field, spans ...Meaning) Cond { return Cond{field: f, spans: spans} }

// Not holds if the field is present and c does not hold.
func Not(c Cond) Cond { c.negate = !c.negate; return c }

func (c *Cond) holds(v uint32) bool {
	for i := range c.spans {
		if c.spans[i].Lo <= v && v <= c.spans[i].Hi {
			return !c.negate
		}
	}
	return c.negate
}

// Excludes tells whether c and other can never both hold.
func (c Cond) Excludes(other Cond) bool {
	if c.field != other.field {
		return false
	}
	// Each condition can change only at the end of a span, so testing those values is enough.
	both := func(v uint32) bool { return v <= c.field.maxValue() && c.holds(v) && other.holds(v) }
	for _, spans := range [][]Meaning{c.spans, other.spans} {
		for _, s := range spans {
			if both(s.Lo) || both(s.Hi+1) {
				return false
			}
		}
	}
	return !both(0)
}

// If makes parts conditional. They have no presence bit.
func If(c Cond, parts ...Part) Item { return Item{kind: ifItem, cond: c, body: Seq(parts...)} }

// Repeat repeats parts as often as count says or, with a nil count, to the end of what encloses them.
func Repeat(heading, count *Field, parts ...Part) Item {
	list := *heading
	list.Kind = List
	body := Seq(parts...)
	list.scalar = len(body) == 1 && body[0].kind == numberItem
	list.omitFromJSON = len(keysOf(body)) == 0 && embeddedProtocol(body) != nil
	return Item{kind: repeatItem, field: &list, counter: count, body: body}
}

// Times repeats parts a fixed number of times.
func Times(heading *Field, n int, parts ...Part) Item {
	it := Repeat(heading, nil, parts...)
	it.size = n
	return it
}

// Embed is a PDU of another protocol, after a length or, with a nil length, to the end of what encloses it.
func Embed(p *Protocol, length *Field) Item {
	return Item{kind: embedItem, protocol: p, counter: length}
}

// A Hook is code for a part of a layout that cannot be declared as data. Either function may be nil.
type Hook struct {
	// Parts lists what the functions may read and write.
	Parts  Layout
	Decode func(*Decoder)
	Encode func(*Encoder)
	// Keys lists further JSON keys that Encode reads.
	Keys []string
	// When, if set, says in words when the parts are there.
	When string

	down, up Layout
}

// ByDirection is a part that has one layout on the downlink and another on the uplink.
func ByDirection(down, up Layout) *Hook {
	layoutFor := func(dir Direction) Layout {
		if dir == Up {
			return up
		}
		return down
	}
	return &Hook{
		Parts:  Seq(down, up),
		Decode: func(d *Decoder) { d.Run(layoutFor(d.Dir)) },
		Encode: func(e *Encoder) { e.Run(layoutFor(e.Dir)) },
		down:   down,
		up:     up,
	}
}

func (h *Hook) items() []Item { return []Item{{kind: hookItem, hook: h, body: h.Parts}} }

// Check runs a test on what has been decoded so far.
func Check(test func(*Decoder)) *Hook { return &Hook{Decode: test} }

// A Variant is a circumstance that changes a layout and cannot be read from the PDU.
type Variant uint8

const (
	// ISI selects the forms used between networks.
	ISI Variant = 1 << iota
	// EncryptedChain marks a fragment whose first fragment was encrypted.
	EncryptedChain
)

// visit calls fn for every item that shares a JSON object with items, until fn returns false.
func visit(items []Item, fn func(*Item) bool) bool {
	for i := range items {
		it := &items[i]
		if !fn(it) {
			return false
		}
		if it.kind == repeatItem {
			continue
		}
		if !visit(it.body, fn) {
			return false
		}
		if it.kind != optionsItem {
			continue
		}
		for j := range it.options.type2 {
			if !visit(it.options.type2[j].body, fn) {
				return false
			}
		}
		for _, el := range it.options.type3 {
			if el != nil && !el.heading.ownObject && !visit(el.body, fn) {
				return false
			}
		}
	}
	return true
}

// keysOf lists the keys that items can have in their JSON object.
func keysOf(items []Item) []string {
	var keys []string
	visit(items, func(it *Item) bool {
		keys = it.appendKeys(keys)
		return true
	})
	return keys
}

func (it *Item) appendKeys(keys []string) []string {
	switch it.kind {
	case numberItem, typeItem, rawItem, opaqueItem, repeatItem:
		if !it.field.omitFromJSON {
			keys = append(keys, it.field.Key)
		}
		if c := it.field.coding; c != nil && !c.isInnerForm {
			keys = append(keys, c.BitsKey)
		}
		if it.field.scale != nil {
			keys = append(keys, it.field.scale.key)
		}
		if form := it.field.inner; form != nil {
			keys = append(keys, form.keys...)
		}
	case hookItem:
		keys = append(keys, it.hook.Keys...)
	case optionsItem:
		if it.options.mBit {
			keys = append(keys, keyOthers)
		}
		for _, el := range it.options.type3 {
			if el != nil && el.heading.ownObject && !el.heading.omitFromJSON {
				keys = append(keys, el.heading.Key)
			}
		}
	}
	return keys
}

// embeddedProtocol returns the protocol whose PDUs items hold directly, or nil.
func embeddedProtocol(items []Item) *Protocol {
	for i := range items {
		if items[i].kind == embedItem {
			return items[i].protocol
		}
	}
	return nil
}
