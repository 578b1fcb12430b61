package ieformat

import "strings"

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

func (s *Space) newField(kind Kind, key, title, clause string) *Field {
	// The hash speeds up the search for a field's value in a scope. 61 is the largest prime below hashCount.
	hash := uint(0)
	for i := range len(key) {
		hash = hash*31 + uint(key[i])
	}
	return &Field{Name: s.Name + "." + key, Key: key, Title: title, Clause: s.clause(clause), Kind: kind, hashBit: 1 << (hash % 61)}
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
