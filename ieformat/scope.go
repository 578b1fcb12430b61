package ieformat

// scope holds the numbers that conditions and counts can refer to: those of the current
// PDU, less those of list entries that have ended. Decoder and encoder share it, so they agree.
type scope struct {
	known []binding
	base  int
}

type binding struct {
	field *Field
	value uint32
	at    int32 // the node when decoding, the bit offset when encoding
}

func (s *scope) bind(f *Field, v uint32, at int) {
	s.known = append(s.known, binding{f, v, int32(at)})
}

func (s *scope) lookup(f *Field) *binding {
	for i := len(s.known) - 1; i >= s.base; i-- {
		if s.known[i].field == f {
			return &s.known[i]
		}
	}
	return nil
}

// Value returns the latest value of f in the current PDU.
func (s *scope) Value(f *Field) (uint32, bool) {
	if b := s.lookup(f); b != nil {
		return b.value, true
	}
	return 0, false
}

// Holds evaluates a condition.
func (s *scope) Holds(c *Cond) bool {
	b := s.lookup(c.field)
	return b != nil && c.holds(b.value)
}

// entries returns how many entries a count announces; none if it is absent.
func (s *scope) entries(count *Field) int {
	if v, ok := s.Value(count); ok {
		return count.counting.entries(v)
	}
	return 0
}
