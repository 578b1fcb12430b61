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
