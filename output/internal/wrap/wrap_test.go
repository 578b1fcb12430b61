package wrap

import (
	"strings"
	"testing"
)

func TestWrapping(t *testing.T) {
	for _, c := range []struct {
		got  []string
		want string
	}{
		{Lines("one two three", 7), "one two|three"},
		{Lines("  one two three", 9), "  one two|  three"},
		{Lines("0123456789", 4), "0123|4567|89"},
		{Lines("漢字漢字漢", 4), "漢字|漢字|漢"},
		{LinesAtPunctuation("call 12, priority 15", 17), "call 12, priority|15"},
		{LinesAtPunctuation("call 12345, priority 15", 20), "call 12345,|priority 15"},
	} {
		if got := strings.Join(c.got, "|"); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestWideCharacterTakesTwoColumnsAtAnyOffset(t *testing.T) {
	for before := range 20 {
		for after := range 20 {
			if text := strings.Repeat("a", before) + "漢" + strings.Repeat("a", after); Width(text) != before+2+after {
				t.Errorf("%q has width %d", text, Width(text))
			}
		}
	}
}
