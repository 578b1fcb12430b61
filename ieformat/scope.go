package ieformat

// scope holds the numbers that conditions and counts can refer to: those of the current
// PDU, less those of list entries that have ended. Decoder and encoder share it, so they agree.
type scope struct {
	known []binding
	// newest has, for each hash, the index in known at which a field with that hash was last bound.
	newest [hashes]int32
	frame
}

// hashes is the number of values of Field.hash.
const hashes = 64

// frame is the current PDU's part of a scope.
type frame struct {
	base int
	// seen has a bit for the hash of every field bound since base, which spares most failing searches.
	seen uint64
}

// enter starts a PDU, and returns what leave takes to end it.
func (s *scope) enter() (outer frame) {
	outer, s.frame = s.frame, frame{base: len(s.known)}
	return outer
}

func (s *scope) leave(outer frame) { s.known, s.frame = s.known[:s.base], outer }

type binding struct {
	field *Field
	value uint32
	at    int32 // the bit offset
}

func (s *scope) bind(f *Field, v uint32, at int) {
	s.index(f, len(s.known))
	s.known = append(s.known, binding{f, v, int32(at)})
}

func (s *scope) index(f *Field, i int) {
	s.seen |= 1 << (f.hash % hashes)
	s.newest[f.hash%hashes] = int32(i)
}

func (s *scope) lookup(f *Field) *binding {
	if s.seen>>(f.hash%hashes)&1 == 0 {
		return nil
	}
	for i := min(int(s.newest[f.hash%hashes]), len(s.known)-1); i >= s.base; i-- {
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
