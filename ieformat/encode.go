package ieformat

import (
	"cmp"
	"slices"
)

// An Encoder turns a JSON record into bits. The exported methods other than Encode are for Hooks.
type Encoder struct {
	Dir     Direction
	Variant Variant
	// Room is the size that a PDU which runs to the end of its block is filled to.
	Room int

	scope
	job
	out     Bits
	record  *Datum
	next    int // the first PDU of the record's Many layer that has not been written
	err     error
	warning error
}

// job is the PDU being written.
type job struct {
	pdu    *PDU
	object *Datum // where fields are looked up: the PDU's object, or an entry in it
	layout []Item // the parts that share object
	start  int
	// restAt is the offset at which a faulty PDU leaves its layout, or -1.
	restAt int
	// framing, if not nil, supplies in wire order all that would be derived.
	framing *Datum
	replay  int
	stopped bool
	// continued tells that the keys of a faulty PDU are those of its sequel.
	continued bool
}

// Encode writes the PDU of p that record holds, and those it carries.
// Of the record's own keys it checks only that every layer in layers was written.
func (e *Encoder) Encode(record *Datum, p *Protocol, layers ...string) (Bits, error) {
	known := slices.Grow(e.known[:0], 48)
	*e = Encoder{Dir: e.Dir, Variant: e.Variant, Room: e.Room, record: record, job: job{restAt: -1}}
	e.known, e.out.Data = known, make([]byte, 0, 48)
	record.unuse()
	e.Embed(p)
	for _, key := range layers {
		switch layer := record.Get(key); {
		case layer == nil:
		case layer.Shape == ArrayShape && e.next < len(layer.Members):
			e.Fail(layer.Members[e.next].Errorf("nothing in the record can carry this PDU"))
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

// Cut tells whether the PDU goes no further: it is faulty and its rest starts here, or encoding failed.
func (e *Encoder) Cut() bool {
	if e.restAt >= 0 && e.out.Len >= e.restAt {
		e.stopped = true
	}
	return e.halted()
}

func (e *Encoder) missing(key string) {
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
	outer, outerFrame := e.job, e.enter()
	e.job = job{pdu: pdu, start: e.out.Len, restAt: -1}
	e.within(object, pdu.body, commonKeys, e.body)
	e.leave(outerFrame)
	e.job = outer
}

func (e *Encoder) layerObject(p *Protocol) *Datum {
	layer := e.record.take(p.Layer)
	if p.Many && e.waiting(p) > 0 {
		e.next++
		return e.expect(layer.Members[e.next-1], ObjectShape)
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

// waiting returns how many PDUs of a Many layer are still to be written.
func (e *Encoder) waiting(p *Protocol) int {
	if layer := e.record.Get(p.Layer); layer != nil && layer.Shape == ArrayShape {
		return len(layer.Members) - e.next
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

// within runs write with object as the source of fields, and sees that all of it is used.
func (e *Encoder) within(object *Datum, layout []Item, moreKeys []string, write func()) {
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
	if earlier == nil && e.err != nil && !e.continued {
		// An unknown key is never used, so it always ends up here. It is the likely cause of any other fault.
		e.err = cmp.Or(object.OnlyKeys(append(keysOf(layout), moreKeys...)), e.err)
	}
}

func (e *Encoder) body() {
	e.object.take(keyPDU)
	e.object.take(keyService)
	if e.continued {
		e.Run(e.pdu.body)
		return
	}
	restAt := e.object.take(keyRestAt)
	if restAt != nil {
		e.restAt = e.start + int(e.uint(restAt, 24))
	}
	if framing := e.object.take(keyFraming); framing != nil {
		e.framing = e.expect(framing, ArrayShape)
	}
	e.Run(e.pdu.body)
	if restAt != nil && e.out.Len != e.restAt {
		e.Fail(restAt.Errorf("the fields before the rest take %d bits", e.out.Len-e.start))
	}
	if e.framing != nil && e.replay < len(e.framing.Members) {
		e.Fail(e.framing.Errorf("has more values than the PDU takes; remove it to have them derived"))
	}
	if rest := e.object.take(keyRest); rest != nil {
		e.putBits(rest)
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
			if it.ref == nil {
				e.Embed(it.protocol)
			} else {
				e.sized(it.ref, func() { e.Embed(it.protocol) })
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
	e.out.patch(int(b.at), f.Bits, v)
}

func (e *Encoder) putBits(d *Datum) int {
	b, err := d.bits()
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
	switch stated := e.object.take(f.Key); {
	case stated != nil:
		e.Put(f, e.uint(stated, f.Bits))
	case f.role == framing:
		e.derived(f, e.choose(f, nil))
	case f.role == count && e.framing != nil:
		e.derived(f, 0)
	case f.role == count:
		e.Put(f, e.countOf(f))
	case f.role == selector:
		e.Put(f, e.choose(f, nil))
	case f.hasDefault, f.role == patched:
		e.Put(f, f.byDefault)
	default:
		e.missing(f.Key)
	}
}

// derived writes v, or in its place the next value of an odd PDU's framing, and returns what it wrote.
func (e *Encoder) derived(f *Field, v uint32) uint32 {
	if e.Cut() {
		return 0
	}
	if e.framing != nil {
		if e.replay == len(e.framing.Members) {
			e.Fail(e.framing.Errorf("has no value for the %s; remove it to have all derived", f.Title))
			return 0
		}
		v = e.uint(e.framing.Members[e.replay], f.Bits)
		e.replay++
	}
	e.Put(f, v)
	return v
}

func (e *Encoder) typeCode(it *Item) {
	stated := e.object.take(it.field.Key)
	if stated == nil {
		e.Put(it.field, e.choose(it.field, it.codes))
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
	stated := e.object.take(it.field.Key)
	if stated == nil {
		e.missing(it.field.Key)
		return
	}
	want := it.size
	if it.ref != nil {
		want *= e.entries(it.ref)
	}
	if got := e.putBits(stated); it.size > 0 && got != want {
		e.Fail(stated.Errorf("has %d bits, where %d are called for%s", got, want, e.byFraming(it.ref)))
	}
}

// sized writes a length, and then what it encloses.
func (e *Encoder) sized(length *Field, write func()) {
	at := e.out.Len
	stated := e.derived(length, 0)
	if e.halted() {
		return
	}
	write()
	switch n := e.out.Len - at - length.Bits; {
	case e.err != nil:
	case n > int(length.max()):
		e.Fail(e.object.Errorf("an element of %d bits does not fit its length field, which goes up to %d", n, length.max()))
	case int(stated) <= n || !e.Cut(): // only a PDU that is cut here may claim more than it has
		e.out.patch(at, length.Bits, uint32(n))
	}
}

func (e *Encoder) repeat(it *Item) {
	if it.field.silent {
		for n := e.entries(it.ref); n > 0 && !e.halted(); n-- {
			e.Run(it.body)
		}
		return
	}
	list := e.object.take(it.field.Key)
	if list == nil {
		e.missing(it.field.Key)
		return
	}
	if e.expect(list, ArrayShape) == nil {
		return
	}
	known := len(e.known)
	for _, entry := range list.Members {
		if it.field.scalar {
			e.Put(it.body[0].field, e.uint(entry, it.body[0].field.Bits))
		} else {
			e.within(entry, it.body, nil, func() { e.Run(it.body) })
		}
		e.known = e.known[:known]
	}
	want := it.size
	if it.ref != nil {
		want = e.entries(it.ref)
	} else if want == 0 {
		return
	}
	if got := len(list.Members); got > want || got < want && !e.Cut() {
		e.Fail(list.Errorf("has %d entries, where %d are called for%s", got, want, e.byFraming(it.ref)))
	}
}

// byFraming ends an error about a count that an odd PDU's framing has supplied.
func (e *Encoder) byFraming(f *Field) string {
	if f == nil || e.framing == nil || f.role != count || e.object.Get(f.Key) != nil {
		return ""
	}
	return ` by "` + keyFraming + `"; remove that key to have it derived`
}

// Object returns the JSON object being written.
func (e *Encoder) Object() *Datum { return e.object }

// Record returns the whole record.
func (e *Encoder) Record() *Datum { return e.record }

// Take returns a member of the current object, or nil, and counts it as used.
func (e *Encoder) Take(key string) *Datum { return e.object.take(key) }

// Out returns the bits written so far.
func (e *Encoder) Out() *Bits { return &e.out }
