package ieformat

import (
	"encoding/binary"
	"slices"
)

// A Decoder turns bits into a Tree. Its zero value is ready, and it allocates nothing once warm.
// The exported methods other than Decode and Keep are for Hooks and Protocols.
type Decoder struct {
	Dir     Direction
	Variant Variant

	scope
	region
	tree  *Tree
	pos   int
	depth uint8
	// unfolding tells that an inner form is being read, so that those within it are read at once.
	unfolding bool

	scratch textScratch
}

// region is the PDU, or the length-delimited part of it, that is being read.
type region struct {
	pdu   *PDU
	head  int // the PDU's node
	end   int
	state state
	sized bool // a type 3 element whose length was plausible
}

type state uint8

const (
	running state = iota
	ended         // nothing more is expected
	failed
)

// Decode reads one PDU of p from the bits loaded into t. A MAC PDU may shorten t.Bits.
func (d *Decoder) Decode(t *Tree, p *Protocol) {
	d.begin(t)
	d.Embed(p, t.Bits.Len)
	t.Bits.Len = d.pos
}

// Keep makes the bits loaded into t the undecoded rest of p, with no diagnostic.
func (d *Decoder) Keep(t *Tree, p *PDU) {
	d.begin(t)
	d.end, d.state = t.Bits.Len, failed
	d.openPDU(p)
	d.finish()
}

func (d *Decoder) begin(t *Tree) {
	d.tree, d.pos, d.depth, d.region = t, 0, 0, region{}
	d.known, d.frame = d.known[:0], frame{}
	t.unfolded = receipt{}
}

// Embed reads a PDU of p that ends at end. Its faults do not stop the enclosing PDU.
func (d *Decoder) Embed(p *Protocol, end int) {
	if d.state != running {
		return
	}
	outer, outerFrame := d.region, d.enter()
	d.region = region{end: end}
	d.openPDU(p.Pick(d))
	d.checkDirection()
	d.Run(d.pdu.body)
	d.finish()
	d.leave(outerFrame)
	d.region = outer
}

func (d *Decoder) checkDirection() {
	if d.pdu.Dir != Either && d.pdu.Dir != d.Dir {
		d.Report(Diagnostic{Code: WrongDirection, Text: "{f} is sent on the {s}link only", S: d.pdu.Dir.String()})
	}
}

func (d *Decoder) openPDU(p *PDU) {
	d.pdu, d.head = p, d.open(p.Head, PDUNode)
	d.tree.Heads = append(d.tree.Heads, d.head)
}

func (d *Decoder) finish() {
	if d.state == failed {
		d.mark(cut | odd)
	}
	if left := d.Left(); left > 0 {
		d.leaf(d.pdu.Space.rest, Raw, left, 0)
		if d.state != failed {
			d.mark(trailing)
			d.Report(Diagnostic{Code: TrailingBits, Text: trailingText,
				A: int64(left), S: d.pdu.Head.Title, Source: d.pdu.Head.Clause})
		}
	}
	d.close(d.head)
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
				d.last().flags |= hidden
			}
		case ifItem:
			if d.Holds(&it.cond) {
				d.Run(it.body)
			}
		case groupItem:
			group := d.open(it.field, Composite)
			d.Run(it.body)
			d.close(group)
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
	// What a count or O-bit announced may lie in the raw bits, where the encoder cannot see it.
	if slices.ContainsFunc(d.tree.Nodes[d.head:before], func(n Node) bool { return n.flags&replayed != 0 }) {
		d.mark(odd)
	}
}

func (d *Decoder) rawWidth(it *Item) int {
	switch {
	case it.ref != nil:
		return d.entries(it.ref) * it.size
	case it.size > 0:
		return it.size
	}
	return d.Left()
}

// number is where decoding spends its time, so it spells out need, Uint, bind and leaf, and grows no slice.
func (d *Decoder) number(f *Field) (uint32, bool) {
	pos, t := d.pos, d.tree
	nodes, known := len(t.Nodes), len(d.known)
	if d.state != running || f.Bits > d.end-pos || nodes == cap(t.Nodes) || known == cap(d.known) {
		return d.growForNumber(f)
	}
	at := uint(pos) / 8
	v := uint32(binary.BigEndian.Uint64(t.Bits.Data[at:at+8]) << (pos & 7) >> ((64 - f.Bits) & 63))
	d.pos = pos + f.Bits
	d.known = d.known[:known+1]
	d.known[known] = binding{f, v, int32(pos)}
	d.index(f, known)
	t.Nodes = t.Nodes[:nodes+1]
	n := &t.Nodes[nodes]
	n.Field, n.Offset, n.Width, n.Value, n.Kind, n.Depth, n.flags = f, int32(pos), int32(f.Bits), v, Number, d.depth, 0
	if f.role >= framing && (f.role == framing || f.role == count && f.counting.usual(v)) {
		n.flags = hidden | replayed
	}
	if f.warns>>(v&63)&1 != 0 {
		d.judge(f, v)
	}
	return v, true
}

// growForNumber is number where the bits may be short, or a slice is full.
func (d *Decoder) growForNumber(f *Field) (uint32, bool) {
	if !d.need(f, f.Bits) {
		return 0, false
	}
	d.tree.Nodes, d.known = slices.Grow(d.tree.Nodes, 1), slices.Grow(d.known, 1)
	return d.number(f)
}

func (d *Decoder) judge(f *Field, v uint32) {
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
	d.leaf(f, Raw, width, 0)
	switch {
	case f.inner != nil && d.unfolding:
		d.unfold(len(d.tree.Nodes)-1, f.inner)
	case f.inner != nil:
		d.markFolded()
	case f.coding != nil:
		d.text(f.coding)
	}
}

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
	if d.sized {
		fault.Code, fault.Text = BadLength, "the element is too short: {f} needs {A} at bit {o}, {B} missing"
	}
	d.tree.Diagnostics = append(d.tree.Diagnostics, fault)
	d.state = failed
}

func (d *Decoder) repeat(it *Item) {
	n := it.size
	if it.ref != nil {
		n = d.entries(it.ref)
	}
	toEnd := it.ref == nil && it.size == 0
	// A list has no row of its own, so its entries stand at its depth.
	list := d.open(it.field, List)
	d.depth--
	known := len(d.known)
	for i := 0; d.state == running && (i < n || toEnd && d.pos < d.end); i++ {
		if it.field.scalar {
			d.Run(it.body)
		} else {
			entry := d.open(it.field, Entry)
			d.Run(it.body)
			d.close(entry)
		}
		d.known = d.known[:known]
	}
	d.depth++
	d.close(list)
}

func (d *Decoder) embed(it *Item) {
	if it.ref == nil {
		d.Embed(it.protocol, d.end)
		return
	}
	if end, whole := d.length(it.ref); d.state == running {
		d.Embed(it.protocol, end)
		if !whole {
			d.state = failed
		}
	}
}

// length reads a length and returns where what it encloses ends. If that is past the end,
// what there is can still be shown.
func (d *Decoder) length(f *Field) (end int, whole bool) {
	v, _ := d.number(f)
	if missing := int(v) - d.Left(); missing > 0 {
		d.Report(Diagnostic{Code: BadLength, Text: "the length of {A} at bit {o} runs past the end: {B} missing", A: int64(v), B: int64(missing)})
		return d.end, false
	}
	return d.pos + int(v), true
}

func (d *Decoder) leaf(f *Field, kind Kind, width int, v uint32) {
	d.tree.Nodes = append(d.tree.Nodes, Node{})
	n := d.last()
	n.Field, n.Kind, n.Offset, n.Width, n.Value, n.Depth = f, kind, int32(d.pos), int32(width), v, d.depth
	d.pos += width
}

func (d *Decoder) open(f *Field, kind Kind) int {
	d.leaf(f, kind, 0, 0)
	d.depth++
	return len(d.tree.Nodes) - 1
}

func (d *Decoder) close(i int) {
	d.depth--
	n := &d.tree.Nodes[i]
	n.Width, n.Value = int32(d.pos)-n.Offset, uint32(len(d.tree.Nodes))
}

func (d *Decoder) last() *Node { return &d.tree.Nodes[len(d.tree.Nodes)-1] }

func (d *Decoder) mark(flags nodeFlags) { d.tree.Nodes[d.head].flags |= flags }

// Report adds a diagnostic about the latest node.
func (d *Decoder) Report(diag Diagnostic) { d.reportAt(len(d.tree.Nodes)-1, diag) }

// ReportOn adds a diagnostic about the latest occurrence of f.
func (d *Decoder) ReportOn(f *Field, diag Diagnostic) { d.reportAt(d.latest(f), diag) }

func (d *Decoder) reportAt(node int, diag Diagnostic) {
	n := &d.tree.Nodes[node]
	diag.Node, diag.Field, diag.Offset = node, n.Field, int(n.Offset)
	d.tree.Diagnostics = append(d.tree.Diagnostics, diag)
}

// Fail is ReportOn for an error, which ends the PDU.
func (d *Decoder) Fail(f *Field, diag Diagnostic) {
	d.ReportOn(f, diag)
	d.state = failed
}

func (d *Decoder) latest(f *Field) int {
	i := len(d.tree.Nodes) - 1
	for i > d.head && d.tree.Nodes[i].Field != f {
		i--
	}
	return i
}

// Hide leaves the latest occurrence of f out of JSON, because the Hook's Encode derives it.
func (d *Decoder) Hide(f *Field) { d.tree.Nodes[d.latest(f)].flags |= hidden }

// Verbatim makes JSON say that the latest occurrence of f is to be kept, not derived.
func (d *Decoder) Verbatim(f *Field) { d.tree.Nodes[d.latest(f)].flags |= verbatim }

// Since returns the nodes from the latest occurrence of f on.
func (d *Decoder) Since(f *Field) Nodes { return d.tree.Nodes[d.latest(f):] }

// Bits returns all the bits being decoded.
func (d *Decoder) Bits() Bits { return d.tree.Bits }

// Peek reads n bits at skip bits ahead. It may see past the end of the PDU.
func (d *Decoder) Peek(skip, n int) uint32 { return d.tree.Bits.Uint(d.pos+skip, n) }

// Pos returns the current offset.
func (d *Decoder) Pos() int { return d.pos }

// Left returns how many bits the PDU or element has left.
func (d *Decoder) Left() int { return d.end - d.pos }

// Release ends the PDU here, and leaves the bits after it to the caller of Decode.
func (d *Decoder) Release() { d.end = d.pos }
