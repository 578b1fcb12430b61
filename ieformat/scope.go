package ieformat

// scope holds the numbers that conditions and counts can refer to: those of the current PDU, except those of list entries
// that have ended. The decoder and the encoder both use it, so they agree.
type scope struct {
	bindings []binding
	pduScope
}

// pduScope is the current PDU's part of a scope.
type pduScope struct {
	base int
	// seen has the hashBit of every field bound since base, which avoids most searches that would fail.
	seen uint64
}

// enter starts a PDU. Pass its result to leave when the PDU ends.
func (s *scope) enter() (outer pduScope) {
	outer, s.pduScope = s.pduScope, pduScope{base: len(s.bindings)}
	return outer
}

func (s *scope) leave(outer pduScope) { s.bindings, s.pduScope = s.bindings[:s.base], outer }

type binding struct {
	field *Field
	value uint32
	at    int32 // the bit offset
}

func (s *scope) bind(f *Field, v uint32, at int) {
	s.seen |= f.hashBit
	s.bindings = append(s.bindings, binding{f, v, int32(at)})
}

func (s *scope) lookup(f *Field) *binding {
	if s.seen&f.hashBit == 0 {
		return nil
	}
	for i := len(s.bindings) - 1; i >= s.base; i-- {
		if s.bindings[i].field == f {
			return &s.bindings[i]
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

// entries returns how many entries a count announces, or 0 if it is absent.
func (s *scope) entries(count *Field) int {
	if v, ok := s.Value(count); ok {
		return count.counting.entries(v)
	}
	return 0
}
