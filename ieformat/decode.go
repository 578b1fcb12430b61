package ieformat

import (
	"encoding/binary"
	"slices"
)

// A Decoder turns bits into a Tree. Its zero value is ready for use, and it allocates nothing once its buffers have grown.
// The exported methods other than Decode and Keep are for Hooks and Protocols.
type Decoder struct {
	Dir     Direction
	Variant Variant

	scope
	region
	tree  *Tree
	pos   int
	depth uint8
	// unfolding is set while an inner form is read. Inner forms nested in it are then read at once.
	unfolding bool

	scratch textScratch
}

// A region is the PDU, or the length-delimited part of it, that is being read.
type region struct {
	pdu       *PDU
	head      int // the PDU's node
	end       int
	state     decodeState
	inElement bool // it is a type 3 element whose length fits the PDU
}

type decodeState uint8

const (
	running decodeState = iota
	ended               // nothing more is expected
	failed
)

// Decode reads one PDU of p from the bits loaded into t. A MAC PDU may shorten t.Bits.
func (d *Decoder) Decode(t *Tree, p *Protocol) {
	d.begin(t)
	d.Embed(p, t.Bits.Len)
	t.Bits.Len = d.pos
}

// Keep stores the bits loaded into t as the undecoded rest of p, with no diagnostic.
func (d *Decoder) Keep(t *Tree, p *PDU) {
	d.begin(t)
	d.end, d.state = t.Bits.Len, failed
	d.openPDU(p)
	d.closePDU()
}

func (d *Decoder) begin(t *Tree) {
	d.tree, d.pos, d.depth, d.region = t, 0, 0, region{}
	d.bindings, d.pduScope = d.bindings[:0], pduScope{}
	t.unfoldKey = cacheKey{}
}

// Embed reads a PDU of p that ends at bit end. An error in it does not stop the enclosing PDU.
func (d *Decoder) Embed(p *Protocol, end int) {
	if d.state != running {
		return
	}
	outer, outerFrame := d.region, d.enter()
	d.region = region{end: end}
	d.openPDU(p.Pick(d))
	d.checkDirection()
	d.Run(d.pdu.body)
	d.closePDU()
	d.leave(outerFrame)
	d.region = outer
}

func (d *Decoder) checkDirection() {
	if d.pdu.Dir != Either && d.pdu.Dir != d.Dir {
		d.Report(Diagnostic{Code: WrongDirection, Text: "{f} is sent on the {s}link only", S: d.pdu.Dir.String()})
	}
}

func (d *Decoder) openPDU(p *PDU) {
	d.pdu, d.head = p, d.openNode(p.Head, PDUNode)
	d.tree.Heads = append(d.tree.Heads, d.head)
}

func (d *Decoder) closePDU() {
	if d.state == failed {
		d.flagPDU(flagTruncated | flagOddFraming)
	}
	if left := d.Left(); left > 0 {
		d.addLeaf(d.pdu.Space.rest, Raw, left, 0)
		if d.state != failed {
			d.flagPDU(flagTrailing)
			d.Report(Diagnostic{Code: TrailingBits, Text: trailingText,
				A: int64(left), S: d.pdu.Head.Title, Source: d.pdu.Head.Clause})
		}
	}
	d.closeNode(d.head)
}

// Run reads a layout.
func (d *Decoder) Run(items Layout) {
	for i := range items {
		if d.state != running {
			return
		}
		switch it := &items[i]; it.kind {
		case numberItem:
			d.number(it.field)
		case typeItem:
			if v, ok := d.number(it.field); ok && v == it.codes[0] && !it.shown {
				d.last().flags |= flagHidden
			}
		case ifItem:
			if d.Holds(&it.cond) {
				d.Run(it.body)
			}
		case groupItem:
			group := d.openNode(it.field, Composite)
			d.Run(it.body)
			d.closeNode(group)
		case optionsItem:
			d.options(it.options)
		case repeatItem:
			d.repeat(it)
		case rawItem:
			d.Raw(it.field, d.rawWidth(it))
		case embedItem:
			d.embed(it)
		case hookItem:
			if it.hook.Decode != nil {
				it.hook.Decode(d)
			}
		case opaqueItem:
			d.opaque(it)
		case failItem:
			v, _ := d.Value(it.field)
			d.Fail(it.field, Diagnostic{Code: UnknownPDU, Text: "no PDU is defined for {f} {a} on the {s}link", A: int64(v), S: d.Dir.String()})
		}
	}
}

func (d *Decoder) opaque(it *Item) {
	before := len(d.tree.Nodes)
	d.Raw(it.field, d.Left())
	if !d.unfolding || it.field.inner == nil {
		d.Report(Diagnostic{Code: Undecoded, Text: "{s}", S: it.text})
	}
	d.state = ended
	// The elements that a count or an O-bit announced may lie in the raw bits, where the encoder cannot see them. So JSON
	// must list the framing.
	if slices.ContainsFunc(d.tree.Nodes[d.head:before], func(n Node) bool { return n.flags&flagFraming != 0 }) {
		d.flagPDU(flagOddFraming)
	}
}

func (d *Decoder) rawWidth(it *Item) int {
	switch {
	case it.counter != nil:
		return d.entries(it.counter) * it.size
	case it.size > 0:
		return it.size
	}
	return d.Left()
}

// number reads a number field. It is the hottest function of decoding, so it inlines need, Uint, bind and leaf by hand, and
// leaves growing a slice to numberSlow.
func (d *Decoder) number(f *Field) (uint32, bool) {
	pos, t := d.pos, d.tree
	nodes, known := len(t.Nodes), len(d.bindings)
	if d.state != running || f.Bits > d.end-pos || nodes == cap(t.Nodes) || known == cap(d.bindings) {
		return d.numberSlow(f)
	}
	at := uint(pos) / 8
	v := uint32(binary.BigEndian.Uint64(t.Bits.Data[at:at+8]) << (pos & 7) >> ((64 - f.Bits) & 63))
	d.pos = pos + f.Bits
	d.bindings = d.bindings[:known+1]
	d.bindings[known] = binding{f, v, int32(pos)}
	d.seen |= f.hashBit
	t.Nodes = t.Nodes[:nodes+1]
	n := &t.Nodes[nodes]
	n.Field, n.Offset, n.Width, n.Value, n.Kind, n.Depth, n.flags = f, int32(pos), int32(f.Bits), v, Number, d.depth, 0
	if f.role >= roleFraming && (f.role == roleFraming || f.role == roleCount && f.counting.isDerivable(v)) {
		n.flags = flagHidden | flagFraming
	}
	if f.checkMask>>(v&63)&1 != 0 {
		d.checkValue(f, v)
	}
	return v, true
}

// numberSlow is the slow path of number, for when too few bits are left or a slice is full.
func (d *Decoder) numberSlow(f *Field) (uint32, bool) {
	if !d.need(f, f.Bits) {
		return 0, false
	}
	d.tree.Nodes, d.bindings = slices.Grow(d.tree.Nodes, 1), slices.Grow(d.bindings, 1)
	return d.number(f)
}

// checkValue reports a value that is reserved or not allowed, and notes a field that has an inner form.
func (d *Decoder) checkValue(f *Field, v uint32) {
	if f.inner != nil {
		d.markFolded()
	}
	switch m := f.Meaning(v); {
	case m == nil || m.Class == Allowed:
	case m.Class == Reserved:
		d.Report(Diagnostic{Code: ReservedValue, Text: "{f} has the reserved value {a}", A: int64(v)})
	case m.Class == NotAllowed:
		d.Report(Diagnostic{Code: NotAllowedHere, Text: "{f} {a} ({m}) is not allowed here", A: int64(v)})
	case d.Dir == Up:
		d.Report(Diagnostic{Code: NotAllowedHere, Text: "only the SwMI may send {f} {a} ({m})", A: int64(v)})
	}
}

// Raw reads a raw field of that width.
func (d *Decoder) Raw(f *Field, width int) {
	if !d.need(f, width) {
		return
	}
	d.addLeaf(f, Raw, width, 0)
	switch {
	case f.inner != nil && d.unfolding:
		d.unfold(len(d.tree.Nodes)-1, f.inner)
	case f.inner != nil:
		d.markFolded()
	case f.coding != nil:
		d.finishText(f.coding)
	}
}

// need fails the PDU if fewer than width bits are left for f, and reports whether decoding can continue.
func (d *Decoder) need(f *Field, width int) bool {
	if d.state == running && width > d.end-d.pos {
		d.Short(f, width)
	}
	return d.state == running
}

// Short fails the PDU because f needs more bits than are left.
func (d *Decoder) Short(f *Field, width int) {
	fault := Diagnostic{Code: Truncated, Text: "{f} needs {A} at bit {o}: {B} missing",
		Field: f, Offset: d.pos, Node: len(d.tree.Nodes) - 1, A: int64(width), B: int64(width - d.Left())}
	if d.inElement {
		fault.Code, fault.Text = BadLength, "the element is too short: {f} needs {A} at bit {o}, {B} missing"
	}
	d.tree.Diagnostics = append(d.tree.Diagnostics, fault)
	d.state = failed
}

func (d *Decoder) repeat(it *Item) {
	n := it.size
	if it.counter != nil {
		n = d.entries(it.counter)
	}
	toEnd := it.counter == nil && it.size == 0
	// A list has no row of its own in the tree view, so its entries get the list's depth.
	list := d.openNode(it.field, List)
	d.depth--
	scopeLen := len(d.bindings)
	for i := 0; d.state == running && (i < n || toEnd && d.pos < d.end); i++ {
		if it.field.scalar {
			d.Run(it.body)
		} else {
			entry := d.openNode(it.field, Entry)
			d.Run(it.body)
			d.closeNode(entry)
		}
		d.bindings = d.bindings[:scopeLen]
	}
	d.depth++
	d.closeNode(list)
}

func (d *Decoder) embed(it *Item) {
	if it.counter == nil {
		d.Embed(it.protocol, d.end)
		return
	}
	if end, fits := d.length(it.counter); d.state == running {
		d.Embed(it.protocol, end)
		if !fits {
			d.state = failed
		}
	}
}

// length reads a length field, and returns where the enclosed bits end. If the length runs past the end, fits is false and
// the bits that are there can still be decoded.
func (d *Decoder) length(f *Field) (end int, fits bool) {
	v, _ := d.number(f)
	if missing := int(v) - d.Left(); missing > 0 {
		d.Report(Diagnostic{Code: BadLength, Text: "the length of {A} at bit {o} runs past the end: {B} missing", A: int64(v), B: int64(missing)})
		return d.end, false
	}
	return d.pos + int(v), true
}

func (d *Decoder) addLeaf(f *Field, kind Kind, width int, v uint32) {
	d.tree.Nodes = append(d.tree.Nodes, Node{})
	n := d.last()
	n.Field, n.Kind, n.Offset, n.Width, n.Value, n.Depth = f, kind, int32(d.pos), int32(width), v, d.depth
	d.pos += width
}

func (d *Decoder) openNode(f *Field, kind Kind) int {
	d.addLeaf(f, kind, 0, 0)
	d.depth++
	return len(d.tree.Nodes) - 1
}

func (d *Decoder) closeNode(i int) {
	d.depth--
	n := &d.tree.Nodes[i]
	n.Width, n.Value = int32(d.pos)-n.Offset, uint32(len(d.tree.Nodes))
}

func (d *Decoder) last() *Node { return &d.tree.Nodes[len(d.tree.Nodes)-1] }

func (d *Decoder) flagPDU(flags nodeFlags) { d.tree.Nodes[d.head].flags |= flags }

// Report adds a diagnostic about the latest node.
func (d *Decoder) Report(diag Diagnostic) { d.reportAt(len(d.tree.Nodes)-1, diag) }

// ReportOn adds a diagnostic about the latest occurrence of f.
func (d *Decoder) ReportOn(f *Field, diag Diagnostic) { d.reportAt(d.lastNodeOf(f), diag) }

func (d *Decoder) reportAt(node int, diag Diagnostic) {
	n := &d.tree.Nodes[node]
	diag.Node, diag.Field, diag.Offset = node, n.Field, int(n.Offset)
	d.tree.Diagnostics = append(d.tree.Diagnostics, diag)
}

// Fail is like ReportOn for an error, and also ends the PDU.
func (d *Decoder) Fail(f *Field, diag Diagnostic) {
	d.ReportOn(f, diag)
	d.state = failed
}

// lastNodeOf returns the index of the latest node of f in the current PDU, or else that of the PDU itself.
func (d *Decoder) lastNodeOf(f *Field) int {
	i := len(d.tree.Nodes) - 1
	for i > d.head && d.tree.Nodes[i].Field != f {
		i--
	}
	return i
}

// Hide leaves the latest occurrence of f out of JSON, because the Hook's Encode derives it.
func (d *Decoder) Hide(f *Field) { d.tree.Nodes[d.lastNodeOf(f)].flags |= flagHidden }

// Verbatim marks the latest occurrence of f in JSON, so that the encoder keeps its value instead of deriving it.
func (d *Decoder) Verbatim(f *Field) { d.tree.Nodes[d.lastNodeOf(f)].flags |= flagVerbatim }

// Since returns the nodes from the latest occurrence of f on.
func (d *Decoder) Since(f *Field) Nodes { return d.tree.Nodes[d.lastNodeOf(f):] }

// Bits returns all the bits being decoded.
func (d *Decoder) Bits() Bits { return d.tree.Bits }

// Peek reads n bits that start skip bits ahead. It may read past the end of the PDU.
func (d *Decoder) Peek(skip, n int) uint32 { return d.tree.Bits.Uint(d.pos+skip, n) }

// Pos returns the current offset.
func (d *Decoder) Pos() int { return d.pos }

// Left returns how many bits the PDU or element has left.
func (d *Decoder) Left() int { return d.end - d.pos }

// Release ends the PDU here, and leaves the bits after it to the caller of Decode.
func (d *Decoder) Release() { d.end = d.pos }
