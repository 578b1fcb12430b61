package ieformat

import (
	"cmp"
	"slices"
)

// An Encoder turns a JSON record into bits. The exported methods other than Encode are for Hooks.
type Encoder struct {
	Dir     Direction
	Variant Variant
	// Room is the number of bits left in the block. A PDU that runs to the end of its block is filled to this size.
	Room int

	scope
	pduState
	out        Bits
	record     *Datum
	nextOfMany int // the index of the next PDU to write from the record's Many layer
	err        error
	warning    error
}

// pduState is the encoder's state for the PDU that is being written.
type pduState struct {
	pdu    *PDU
	object *Datum // where fields are looked up: the PDU's object, or an entry in it
	layout []Item // the parts that share object
	start  int
	// restAt is the offset at which a faulty PDU leaves its layout, or -1.
	restAt int
	// framing, if not nil, is the record's "framing" array. It supplies, in wire order, every value that would otherwise be derived.
	framing     *Datum
	nextFraming int
	stopped     bool
	// hasSequel is set if the object's other keys belong to the PDU's sequel, so they are not checked here.
	hasSequel bool
}

// Encode writes the PDU of p that record holds, and those that it carries. Of the record's top-level keys, it checks only
// that every layer in layers was written.
func (e *Encoder) Encode(record *Datum, p *Protocol, layers ...string) (Bits, error) {
	bindings := slices.Grow(e.bindings[:0], 48)
	*e = Encoder{Dir: e.Dir, Variant: e.Variant, Room: e.Room, record: record, pduState: pduState{restAt: -1}}
	e.bindings, e.out.Data = bindings, make([]byte, 0, 48)
	record.clearUsed()
	e.Embed(p)
	for _, key := range layers {
		switch layer := record.Get(key); {
		case layer == nil:
		case layer.Shape == ArrayShape && e.nextOfMany < len(layer.Members):
			e.Fail(layer.Members[e.nextOfMany].Errorf("nothing in the record can carry this PDU"))
		case layer.Shape != ArrayShape && !layer.used:
			e.Fail(layer.Errorf("nothing in the record can carry this layer"))
		}
	}
	return e.out, e.err
}

// Fail records the first error and ends the encoding.
func (e *Encoder) Fail(err error) {
	if e.err == nil {
		e.err = err
	}
}

func (e *Encoder) halted() bool { return e.stopped || e.err != nil }

// Cut reports whether the PDU ends here, because it is a faulty one whose raw rest starts at this bit, or because encoding has failed.
func (e *Encoder) Cut() bool {
	if e.restAt >= 0 && e.out.Len >= e.restAt {
		e.stopped = true
	}
	return e.halted()
}

func (e *Encoder) failMissing(key string) {
	if !e.Cut() {
		e.Fail(e.object.Errorf("missing element %q", key))
	}
}

// Embed writes the record's next PDU of p.
func (e *Encoder) Embed(p *Protocol) {
	if e.halted() {
		return
	}
	object := e.layerObject(p)
	if object == nil {
		return
	}
	pdu, err := p.Find(e, object)
	if err != nil {
		e.Fail(err)
		return
	}
	outer, outerFrame := e.pduState, e.enter()
	e.pduState = pduState{pdu: pdu, start: e.out.Len, restAt: -1}
	e.withObject(object, pdu.body, commonKeys, e.pduBody)
	e.leave(outerFrame)
	e.pduState = outer
}

// layerObject returns the JSON object for the next PDU of p, or nil if there is none to write.
func (e *Encoder) layerObject(p *Protocol) *Datum {
	layer := e.record.consume(p.Layer)
	if p.Many && e.remaining(p) > 0 {
		e.nextOfMany++
		return e.expect(layer.Members[e.nextOfMany-1], ObjectShape)
	}
	switch {
	case p.Many && layer != nil && layer.Shape != ArrayShape:
		e.Fail(layer.Expect(ArrayShape))
	case p.Many && !e.Cut():
		e.Fail(e.record.Errorf("missing a PDU in %q", p.Layer))
	case p.Many, layer == nil && e.Cut():
	case layer == nil:
		return &Datum{Key: p.Layer, parent: e.record}
	default:
		return e.expect(layer, ObjectShape)
	}
	return nil
}

// remaining returns how many PDUs of a Many layer are still to be written.
func (e *Encoder) remaining(p *Protocol) int {
	if layer := e.record.Get(p.Layer); layer != nil && layer.Shape == ArrayShape {
		return len(layer.Members) - e.nextOfMany
	}
	return 0
}

func (e *Encoder) expect(d *Datum, shape Shape) *Datum {
	if err := d.Expect(shape); err != nil {
		e.Fail(err)
		return nil
	}
	return d
}

// withObject runs write with object as the source of fields, and fails if any of its members is left unused.
func (e *Encoder) withObject(object *Datum, layout []Item, moreKeys []string, write func()) {
	if e.expect(object, ObjectShape) == nil {
		return
	}
	outerObject, outerLayout, earlier := e.object, e.layout, e.err
	e.object, e.layout = object, layout
	if e.pdu.holdsInner {
		e.foldAll()
	}
	write()
	for _, m := range object.Members {
		if !m.used {
			e.Fail(m.Errorf("the PDU has no place for this element, given its other values"))
		}
	}
	e.object, e.layout = outerObject, outerLayout
	if earlier == nil && e.err != nil && !e.hasSequel {
		// A misspelt key is the likely cause of any other error in this object, so report that instead.
		e.err = cmp.Or(object.OnlyKeys(append(keysOf(layout), moreKeys...)), e.err)
	}
}

func (e *Encoder) pduBody() {
	e.object.consume(keyPDU)
	e.object.consume(keyService)
	if e.hasSequel {
		e.Run(e.pdu.body)
		return
	}
	restAt := e.object.consume(keyRestAt)
	if restAt != nil {
		e.restAt = e.start + int(e.uint(restAt, 24))
	}
	if framing := e.object.consume(keyFraming); framing != nil {
		e.framing = e.expect(framing, ArrayShape)
	}
	e.Run(e.pdu.body)
	if restAt != nil && e.out.Len != e.restAt {
		e.Fail(restAt.Errorf("the fields before the rest take %d bits", e.out.Len-e.start))
	}
	if e.framing != nil && e.nextFraming < len(e.framing.Members) {
		e.Fail(e.framing.Errorf("has more values than the PDU takes; remove it to have them derived"))
	}
	if rest := e.object.consume(keyRest); rest != nil {
		e.putRaw(rest)
	}
}

// Run writes a layout.
func (e *Encoder) Run(items Layout) {
	for i := range items {
		if e.halted() {
			return
		}
		switch it := &items[i]; it.kind {
		case numberItem:
			e.number(it.field)
		case typeItem:
			e.typeCode(it)
		case ifItem:
			if e.Holds(&it.cond) {
				e.Run(it.body)
			}
		case groupItem:
			e.Run(it.body)
		case optionsItem:
			e.options(it.options)
		case repeatItem:
			e.repeat(it)
		case rawItem:
			e.raw(it)
		case embedItem:
			if it.counter == nil {
				e.Embed(it.protocol)
			} else {
				e.withLength(it.counter, func() { e.Embed(it.protocol) })
			}
		case hookItem:
			if it.hook.Encode != nil {
				it.hook.Encode(e)
			}
		case opaqueItem:
			e.raw(it)
			e.stopped = true
		case failItem:
			e.stopped = true
		}
	}
}

func (e *Encoder) uint(d *Datum, bits int) uint32 {
	v, err := d.Uint(bits)
	e.Fail(err)
	return v
}

// Put writes v as field f.
func (e *Encoder) Put(f *Field, v uint32) {
	e.bind(f, v, e.out.Len)
	e.out.Put(v, f.Bits)
}

// Patch replaces the value of the latest f.
func (e *Encoder) Patch(f *Field, v uint32) {
	b := e.lookup(f)
	b.value = v
	e.out.overwrite(int(b.at), f.Bits, v)
}

func (e *Encoder) putRaw(d *Datum) int {
	b, err := d.parseBits()
	e.Fail(err)
	e.out.PutBits(b, 0, b.Len)
	return b.Len
}

func (e *Encoder) number(f *Field) {
	if e.Cut() {
		return
	}
	if f.scale != nil {
		e.foldScaled(f)
	}
	switch stated := e.object.consume(f.Key); {
	case stated != nil:
		e.Put(f, e.uint(stated, f.Bits))
	case f.role == roleFraming:
		e.putDerived(f, e.chooseSelector(f, nil))
	case f.role == roleCount && e.framing != nil:
		e.putDerived(f, 0)
	case f.role == roleCount:
		e.Put(f, e.deriveCount(f))
	case f.role == roleSelector:
		e.Put(f, e.chooseSelector(f, nil))
	case f.hasDefault, f.role == rolePatched:
		e.Put(f, f.defaultValue)
	default:
		e.failMissing(f.Key)
	}
}

// putDerived writes v, or instead the next value of the record's "framing" array if it has one. It returns what it wrote.
func (e *Encoder) putDerived(f *Field, v uint32) uint32 {
	if e.Cut() {
		return 0
	}
	if e.framing != nil {
		if e.nextFraming == len(e.framing.Members) {
			e.Fail(e.framing.Errorf("has no value for the %s; remove it to have all derived", f.Title))
			return 0
		}
		v = e.uint(e.framing.Members[e.nextFraming], f.Bits)
		e.nextFraming++
	}
	e.Put(f, v)
	return v
}

func (e *Encoder) typeCode(it *Item) {
	stated := e.object.consume(it.field.Key)
	if stated == nil {
		e.Put(it.field, e.chooseSelector(it.field, it.codes))
		return
	}
	v := e.uint(stated, it.field.Bits)
	if !slices.Contains(it.codes, v) {
		e.Fail(stated.Errorf("%s has %d here, not %d", e.pdu.Head.Title, it.codes[0], v))
	}
	e.Put(it.field, v)
}

func (e *Encoder) raw(it *Item) {
	if it.field.coding != nil {
		e.text(it.field)
		return
	}
	stated := e.object.consume(it.field.Key)
	if stated == nil {
		e.failMissing(it.field.Key)
		return
	}
	want := it.size
	if it.counter != nil {
		want *= e.entries(it.counter)
	}
	if got := e.putRaw(stated); it.size > 0 && got != want {
		e.Fail(stated.Errorf("has %d bits, where %d are called for%s", got, want, e.framingHint(it.counter)))
	}
}

// withLength writes a length field, then the contents, and then sets the length.
func (e *Encoder) withLength(length *Field, write func()) {
	at := e.out.Len
	stated := e.putDerived(length, 0)
	if e.halted() {
		return
	}
	write()
	switch n := e.out.Len - at - length.Bits; {
	case e.err != nil:
	case n > int(length.maxValue()):
		e.Fail(e.object.Errorf("an element of %d bits does not fit its length field, which goes up to %d", n, length.maxValue()))
	case int(stated) <= n || !e.Cut(): // only a PDU that is truncated here may state a greater length than it has
		e.out.overwrite(at, length.Bits, uint32(n))
	}
}

func (e *Encoder) repeat(it *Item) {
	if it.field.omitFromJSON {
		for n := e.entries(it.counter); n > 0 && !e.halted(); n-- {
			e.Run(it.body)
		}
		return
	}
	list := e.object.consume(it.field.Key)
	if list == nil {
		e.failMissing(it.field.Key)
		return
	}
	if e.expect(list, ArrayShape) == nil {
		return
	}
	scopeLen := len(e.bindings)
	for _, entry := range list.Members {
		if it.field.scalar {
			e.Put(it.body[0].field, e.uint(entry, it.body[0].field.Bits))
		} else {
			e.withObject(entry, it.body, nil, func() { e.Run(it.body) })
		}
		e.bindings = e.bindings[:scopeLen]
	}
	want := it.size
	if it.counter != nil {
		want = e.entries(it.counter)
	} else if want == 0 {
		return
	}
	if got := len(list.Members); got > want || got < want && !e.Cut() {
		e.Fail(list.Errorf("has %d entries, where %d are called for%s", got, want, e.framingHint(it.counter)))
	}
}

// framingHint returns advice for the end of an error, if the count f came from the record's "framing" array.
func (e *Encoder) framingHint(f *Field) string {
	if f == nil || e.framing == nil || f.role != roleCount || e.object.Get(f.Key) != nil {
		return ""
	}
	return ` by "` + keyFraming + `"; remove that key to have it derived`
}

// Object returns the JSON object being written.
func (e *Encoder) Object() *Datum { return e.object }

// Record returns the whole record.
func (e *Encoder) Record() *Datum { return e.record }

// Take returns a member of the current object, or nil, and counts it as used.
func (e *Encoder) Take(key string) *Datum { return e.object.consume(key) }

// Out returns the bits written so far.
func (e *Encoder) Out() *Bits { return &e.out }
