package ieformat

import "bytes"

// Alphabets turn the bits of a text into UTF-8 and back, by the number of a coding scheme.
type Alphabets interface {
	Knows(scheme uint32) bool
	// AppendText appends the text in bits [from, to), with U+FFFD for an invalid character.
	AppendText(dst []byte, scheme uint32, b Bits, from, to int) []byte
	PutText(out *Bits, scheme uint32, text []byte) error
}

// A Coding says how a text field is read.
type Coding struct {
	Alphabets Alphabets
	// Scheme is the earlier field that gives the coding scheme. If it is nil, the scheme is Fixed.
	Scheme *Field
	Fixed  uint32
	// BitsKey is the JSON key for the bits of a text that would not encode back to the same bits.
	BitsKey string

	isInnerForm bool // the text is the inner form of a raw field, which JSON always has
}

// Text declares a text that runs to the end of what encloses it. Its nodes are Raw, with the scheme as their Value.
func (s *Space) Text(key, title, clause string, c Coding) *Field {
	f := s.Raw(key, title, clause).Marked(Private)
	f.coding = &c
	return f
}

// IsText reports whether f was declared by Text.
func (f *Field) IsText() bool { return f.coding != nil }

// BitsKey returns the key under which JSON may have the bits of a text, which the encoder prefers.
func (f *Field) BitsKey() string { return f.coding.BitsKey }

// Scheme returns the field that gives a text's coding scheme, or nil.
func (f *Field) Scheme() *Field { return f.coding.Scheme }

// AppendText appends the characters of a text unescaped. They may include control characters.
func (t *Tree) AppendText(dst []byte, n *Node) []byte {
	return n.Field.coding.Alphabets.AppendText(dst, n.Value, t.Bits, int(n.Offset), n.End())
}

func (c *Coding) scheme(s *scope) (uint32, bool) {
	if c.Scheme == nil {
		return c.Fixed, true
	}
	return s.Value(c.Scheme)
}

// textScratch holds a Decoder's buffers for checking that a text encodes back to the same bits.
type textScratch struct {
	text                []byte
	reencoded, original Bits
}

// finishText sets the coding scheme of the latest leaf, and marks it verbatim if its characters would not encode back to its bits.
func (d *Decoder) finishText(c *Coding) {
	n := d.last()
	scheme, given := c.scheme(&d.scope)
	if !given || !c.Alphabets.Knows(scheme) {
		d.state = failed
		return
	}
	n.Value = scheme
	if c.isInnerForm {
		return
	}
	s := &d.scratch
	s.text = d.tree.AppendText(s.text[:0], n)
	s.reencoded.Reset()
	s.original.Reset()
	s.original.PutBits(d.tree.Bits, int(n.Offset), n.End())
	if c.Alphabets.PutText(&s.reencoded, scheme, s.text) != nil || !s.reencoded.equal(s.original) {
		n.flags |= flagVerbatim
	}
}

// equal compares two Bits whose unused bits are zero.
func (b Bits) equal(other Bits) bool { return b.Len == other.Len && bytes.Equal(b.Data, other.Data) }

// A TextSink is a Sink that also takes texts. Other Sinks get only their bits.
type TextSink interface {
	Sink
	Characters(key string, t *Tree, n *Node)
}

func (t *Tree) writeText(n *Node, s Sink) {
	texts, ok := s.(TextSink)
	if ok {
		texts.Characters(n.Field.Key, t, n)
	}
	if c := n.Field.coding; !c.isInnerForm && (!ok || n.flags&flagVerbatim != 0) {
		s.Bits(c.BitsKey, t.Bits, int(n.Offset), n.End())
	}
}
