package ieformat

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
