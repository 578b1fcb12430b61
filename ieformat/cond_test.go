package ieformat

import "testing"

// Values under 64 are looked up in a bit mask and the others in the spans, so these spans lie on both sides of 64.
func TestConditionHoldsWithinItsSpans(t *testing.T) {
	within := Within(NewSpace("test", "").Number("n", 8, "N", ""), Value(0, ""), Span(62, 65, ""), Value(130, ""))
	outside := Not(within)
	for v := range uint32(256) {
		if want := v == 0 || 62 <= v && v <= 65 || v == 130; within.holds(v) != want || outside.holds(v) == want {
			t.Errorf("%d: within is %v, and outside is %v", v, within.holds(v), outside.holds(v))
		}
	}
}
