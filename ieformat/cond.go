package ieformat

// A Cond tests an earlier field of the PDU. It never holds if that field is absent.
type Cond struct {
	field  *Field
	spans  []Meaning
	negate bool
}

// Is holds if f has one of the values.
func Is(f *Field, values ...uint32) Cond {
	spans := make([]Meaning, len(values))
	for i, v := range values {
		spans[i] = Value(v, "")
	}
	return Within(f, spans...)
}

// Within holds if f lies in one of the spans.
func Within(f *Field, spans ...Meaning) Cond { return Cond{field: f, spans: spans} }

// Not holds if the field is present and c does not hold.
func Not(c Cond) Cond { c.negate = !c.negate; return c }

func (c *Cond) holds(v uint32) bool {
	for i := range c.spans {
		if c.spans[i].Lo <= v && v <= c.spans[i].Hi {
			return !c.negate
		}
	}
	return c.negate
}

// Excludes reports whether c and other can never both hold.
func (c Cond) Excludes(other Cond) bool {
	if c.field != other.field {
		return false
	}
	// Each condition can change only at the end of a span, so testing those values is enough.
	both := func(v uint32) bool { return v <= c.field.maxValue() && c.holds(v) && other.holds(v) }
	for _, spans := range [][]Meaning{c.spans, other.spans} {
		for _, s := range spans {
			if both(s.Lo) || both(s.Hi+1) {
				return false
			}
		}
	}
	return !both(0)
}
