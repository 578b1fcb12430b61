// Package ieformat declares TETRA PDU layouts as data, and holds the one decoder and
// the one encoder that walk them. It knows the framing of TS 100 392-2 annex E, and no PDU.
package ieformat

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// A Space is the prefix that a protocol's fields share, and the document they come from.
type Space struct {
	Name string
	// Source, if set, says where the layouts come from, for a protocol whose standard was not available.
	Source string
	doc    string

	framing string // the clause of the O-, P- and M-bits

	oBit, mBit, elementID, elementLength, contents, other, rest *Field
}

// NewSpace makes a space. A clause given as a bare number, such as "14.8.3", is taken to be in doc.
func NewSpace(name, doc string) *Space {
	s := &Space{Name: name, doc: doc, framing: annexE}
	s.oBit = s.Number("o_bit", 1, "O-bit", annexE).Named(Names("No optional elements", "Optional elements follow")...).Framing()
	s.mBit = s.Number("m_bit", 1, "M-bit", annexE).Named(Names("No more elements", "A type 3 element follows")...).Framing()
	s.elementID = s.Number(keyElementID, 4, "Element identifier", annexE).Framing()
	s.elementLength = s.Length("element_length", annexE)
	s.contents = s.Raw(keyContents, "Contents", annexE)
	s.other = s.Group(keyOthers, "Type 3 element", annexE)
	s.rest = s.Raw(keyRest, "Undecoded rest", annexE)
	return s
}

const annexE = "392-2 E.1.1"

// FramedBy names the clause of a protocol whose O- and P-bits are not those of E.1.1.
func (s *Space) FramedBy(clause string) *Space {
	s.framing = s.clause(clause)
	s.oBit.Clause, s.rest.Clause = s.framing, s.framing
	return s
}

// Kind tells what a field, or a node of the tree, holds.
type Kind uint8

const (
	Number      Kind = iota // a leaf of at most 32 bits
	Raw                     // a leaf that is a string of bits
	Composite               // an element made of others; JSON shows only its parts
	List                    // a repeated element
	Entry                   // one repetition in a List
	ElementNode             // a type 3 element
	PDUNode                 // a PDU
	Inner                   // the inner form of the leaf before it, in a tree that has been unfolded
)

// role tells where the encoder gets a number from.
type role uint8

const (
	roleGiven    role = iota // from the record, or the field's default
	roleSelector             // from the record, or else chosen to match the conditional elements that the record holds
	roleFraming              // derived, and left out of JSON
	roleCount                // from the list that it counts; in JSON only if the list does not determine it
	rolePatched              // from the record, else set afterwards by a Hook
)

// A Field is the declaration of an information element.
type Field struct {
	Name     string // with its space: "cmce.call_priority"
	Key      string // in JSON: "call_priority"
	Title    string
	Clause   string
	Kind     Kind
	Bits     int
	Meanings []Meaning // in rising order
	// Brief puts the field in summaries. In it, "{n}" stands for the value, "{m}" for its meaning, and "{x}" for the meaning
	// if the value is Notable and otherwise omits the field. On a List, Brief is the prefix of its digits, and on raw bits
	// the prefix of their hex. On a text, any Brief shows the text in quotes. A Brief that starts with a space continues the
	// previous phrase, with no comma.
	Brief string
	// Explain, if set, appends a meaning that depends on more than the value: on the nodes that follow its own, which is
	// nodes[0], or on a context that the caller supplies. It may append nothing.
	Explain func(dst []byte, nodes Nodes, context uint32) []byte
	// PDU is set on the field that heads a PDU's nodes.
	PDU *PDU

	// Tag is for the declaring package, so that it can switch on fields instead of comparing pointers.
	Tag uint8
	// Privacy must be stated for a number of 24 bits or more, and for a narrower one that is not Public.
	Privacy Privacy

	role           role
	briefIn        []string // the PDUs that Brief is for, or nil for all
	hash           uint8    // of the key; see scope
	checkMask      uint64   // bit v%64 is set if the value v needs checkValue
	hasDefault     bool
	defaultValue   uint32
	counting       Counting
	meaningByValue []*Meaning // only for narrow fields
	scalar         bool       // a List of bare numbers
	ownObject      bool       // a type 3 element with its own JSON object for each occurrence
	single         bool       // with ownObject: it may occur only once, so it needs no array
	omitFromJSON   bool       // a List or element with no keys of its own
	isPart         bool
	inner          *innerForm
	coding         *Coding
	scale          *scale
}

func (f *Field) mayRepeat() bool { return f.ownObject && !f.single }

func (s *Space) newField(kind Kind, key, title, clause string) *Field {
	hash := uint(0)
	for i := range len(key) {
		hash = hash*31 + uint(key[i])
	}
	return &Field{Name: s.Name + "." + key, Key: key, Title: title, Clause: s.clause(clause), Kind: kind, hash: uint8(hash % 61)}
}

func (s *Space) clause(c string) string {
	if s.doc == "" || strings.Contains(c, " ") {
		return c
	}
	return strings.TrimSpace(s.doc + " " + c)
}

// Number declares an unsigned field of 1 to 32 bits.
func (s *Space) Number(key string, bits int, title, clause string) *Field {
	f := s.newField(Number, key, title, clause)
	f.Bits = bits
	return f
}

// Raw declares a string of bits.
func (s *Space) Raw(key, title, clause string) *Field { return s.newField(Raw, key, title, clause) }

// Group declares the heading of a composite, repeated or type 3 element.
func (s *Space) Group(key, title, clause string) *Field {
	return s.newField(Composite, key, title, clause)
}

// Length declares an 11-bit length indicator.
func (s *Space) Length(key, clause string) *Field {
	return s.Number(key, 11, "Length", clause).Named(Value(1, "1 bit").Sizing(), Value(0, "0 bits").Sizing(), Span(2, 2047, "{n} bits").Sizing()).Framing()
}

// Class tells whether a value may be sent.
type Class uint8

const (
	Allowed Class = iota
	Reserved
	NotAllowed
	DownlinkOnly
)

// A Meaning names the values Lo to Hi. In Text, "{n}" stands for the value.
type Meaning struct {
	Lo, Hi uint32
	Text   string
	// Short, if set, replaces Text in summaries.
	Short string
	Class Class
	Alert bool // an emergency or a pre-emption
	// Emergency is set if an Alert is an emergency rather than a pre-emption.
	Emergency bool
	// Notable values are the ones that a Brief of "{x}" puts in summaries.
	Notable bool
	// Unassigned values have no use in the standard, whether or not they draw a warning.
	Unassigned bool
	// Size is set if the values are the length of another part of the PDU.
	Size bool

	numberAt int // the index of "{n}" in Text, or -1
}

// Value names one value.
func Value(v uint32, text string) Meaning { return Span(v, v, text) }

// Span names a range of values.
func Span(lo, hi uint32, text string) Meaning { return Meaning{Lo: lo, Hi: hi, Text: text} }

// Names names the values from 0 upwards. An empty name leaves a gap.
func Names(texts ...string) []Meaning {
	all := make([]Meaning, 0, len(texts))
	for v, text := range texts {
		if text != "" {
			all = append(all, Value(uint32(v), text))
		}
	}
	return all
}

// As gives the values a class.
func (m Meaning) As(c Class) Meaning { m.Class = c; return m }

// Alerting highlights the values in the output.
func (m Meaning) Alerting() Meaning { m.Alert = true; return m }

// ForEmergency highlights the values in the colour of an emergency.
func (m Meaning) ForEmergency() Meaning { m.Alert, m.Emergency = true, true; return m }

// Briefly sets Short.
func (m Meaning) Briefly(short string) Meaning { m.Short = short; return m }

// Noted makes the values notable.
func (m Meaning) Noted() Meaning { m.Notable = true; return m }

// Sizing sets Size.
func (m Meaning) Sizing() Meaning { m.Size = true; return m }

// Spare marks a value of f as Unassigned, without making it draw a warning.
func (f *Field) Spare(v uint32) *Field {
	f.Meaning(v).Unassigned = true
	return f
}

// Named adds meanings, which must not overlap.
func (f *Field) Named(meanings ...Meaning) *Field {
	f.Meanings = append(f.Meanings, meanings...)
	slices.SortFunc(f.Meanings, func(a, b Meaning) int { return cmp.Compare(a.Lo, b.Lo) })
	if f.Bits <= 6 {
		f.meaningByValue = make([]*Meaning, 1<<f.Bits)
	}
	for i := range f.Meanings {
		m := &f.Meanings[i]
		if m.numberAt = strings.Index(m.Text, "{n}"); m.Class != Allowed && f.meaningByValue == nil {
			f.checkMask = ^uint64(0)
		}
		for v := m.Lo; v <= m.Hi && int(v) < len(f.meaningByValue); v++ {
			if f.meaningByValue[v] = m; m.Class != Allowed {
				f.checkMask |= 1 << v
			}
		}
	}
	return f
}

// Closed marks every value that has no meaning yet as reserved.
func (f *Field) Closed() *Field {
	var gaps []Meaning
	next := uint64(0)
	gap := func(end uint64) {
		if next < end {
			gaps = append(gaps, Meaning{Lo: uint32(next), Hi: uint32(end - 1), Text: "Reserved", Class: Reserved, Unassigned: true})
		}
	}
	for _, m := range f.Meanings {
		gap(uint64(m.Lo))
		next = uint64(m.Hi) + 1
	}
	gap(1 << f.Bits)
	return f.Named(gaps...)
}

// Lenient allows every value, as for a field that only repeats what another PDU had.
func (f *Field) Lenient() *Field {
	for i := range f.Meanings {
		f.Meanings[i].Class = Allowed
	}
	return f
}

// Default lets a record leave the field out.
func (f *Field) Default(v uint32) *Field { f.hasDefault, f.defaultValue = true, v; return f }

// Selector lets the encoder choose the value from the conditional elements that a record holds.
func (f *Field) Selector() *Field { f.role = roleSelector; return f }

// Framing is like Selector, for a field that JSON never shows.
func (f *Field) Framing() *Field { f.role = roleFraming; return f }

// Tagged sets Tag.
func (f *Field) Tagged(tag uint8) *Field { f.Tag = tag; return f }

// Given requires a record to state the value, even that of a count.
func (f *Field) Given() *Field { f.role = roleGiven; return f }

// Patched leaves the value to a Hook when the record has none.
func (f *Field) Patched() *Field { f.role = rolePatched; return f }

// Counting maps the value of a count field to a number of entries.
type Counting struct {
	Plus, Least int
	// Range, unless 0, is the value that announces two entries: a lower and an upper bound.
	Range uint32

	wrap uint32
}

// Wrapping makes the values above n count from 1 again. The encoder derives only those up to n.
func (c Counting) Wrapping(n uint32) Counting { c.wrap = n; return c }

// Counts makes f the count of a list or the length of a raw field.
func (f *Field) Counts(c Counting) *Field { f.role, f.counting = roleCount, c; return f }

func (c Counting) entries(v uint32) int {
	if c.Range != 0 && v == c.Range {
		return 2
	}
	if c.wrap != 0 && v > c.wrap {
		v -= c.wrap
	}
	return max(int(min(v, 1<<24))+c.Plus, c.Least)
}

// valueFor is the inverse of entries. It never returns Range.
func (c Counting) valueFor(entries int) (uint32, bool) {
	if entries == c.entries(0) {
		return 0, true
	}
	v := uint32(entries - c.Plus)
	return v, entries > c.entries(0) && v != c.Range && (c.wrap == 0 || v <= c.wrap)
}

// isDerivable reports whether v is the value that the encoder would derive from the entries that v announces.
func (c Counting) isDerivable(v uint32) bool {
	derived, ok := c.valueFor(c.entries(v))
	return ok && derived == v
}

func (f *Field) maxValue() uint32 { return uint32(uint64(1)<<f.Bits - 1) }

// Derived reports whether the encoder always computes the field itself.
func (f *Field) Derived() bool { return f.role == roleFraming }

// Meaning returns what v means, or nil for a plain number.
func (f *Field) Meaning(v uint32) *Meaning {
	if int(v) < len(f.meaningByValue) {
		return f.meaningByValue[v]
	}
	for i := range f.Meanings {
		if m := &f.Meanings[i]; m.Lo <= v && v <= m.Hi {
			return m
		}
	}
	return nil
}

func (f *Field) allows(v uint32) bool {
	m := f.Meaning(v)
	return m == nil || m.Class == Allowed
}

// AppendMeaning appends what v means, if anything.
func (f *Field) AppendMeaning(dst []byte, v uint32) []byte {
	m := f.Meaning(v)
	if m == nil {
		return dst
	}
	if m.numberAt < 0 {
		return append(dst, m.Text...)
	}
	dst = strconv.AppendUint(append(dst, m.Text[:m.numberAt]...), uint64(v), 10)
	return append(dst, m.Text[m.numberAt+len("{n}"):]...)
}
