package words

import (
	"testing"
	"time"

	"ppcdump/dissect/calls"
)

func TestPhrases(t *testing.T) {
	known := func(v uint32) calls.Fact { return calls.Fact{Value: v, Known: true} }
	for _, c := range [][2]string{
		{Plural(1, "call"), "1 call"},
		{Plural(0, "call"), "0 calls"},
		{Printable("ä\x1b\n"), `ä\x1b\n`},
		{Fact(calls.Fact{}), "-"},
		{Span(calls.Span{Length: 250 * time.Millisecond, Known: true}), "0.25 s"},
		{AfterSuffix(calls.Span{Length: 999 * time.Millisecond, Known: true}), " after 1.0 s"},
		{TimeOrFrame(calls.Mark{Frame: 7}), "frame 7"},
		{TimeOrFrame(calls.Mark{Clock: time.Hour + 1999*time.Microsecond, HasTimeOfDay: true}), "01:00:00.001"},
		{Priority(&calls.Call{Requested: known(15), Priority: known(11)}), "15>11"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
