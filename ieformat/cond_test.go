package ieformat

import "testing"

func TestConditionHoldsWithinItsSpans(t *testing.T) {
	within := Within(NewSpace("test", "").Number("n", 8, "N", ""), Value(0, ""), Span(62, 65, ""), Value(130, ""))
	outside := Not(within)
	for v := range uint32(256) {
		if want := v == 0 || 62 <= v && v <= 65 || v == 130; within.holds(v) != want || outside.holds(v) == want {
			t.Errorf("%d: within is %v, and outside is %v", v, within.holds(v), outside.holds(v))
		}
	}
}
