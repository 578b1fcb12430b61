package scan

import (
	"strings"
	"testing"
)

func TestNumbers(t *testing.T) {
	var got [3]int
	if !Numbers([]byte("57/ 6/2"), got[:]) || got != [3]int{57, 6, 2} {
		t.Errorf("got %v", got)
	}
	for _, text := range []string{"57/6", "57/6/x", "57-6-2", "65536/6/2", ""} {
		if Numbers([]byte(text), got[:]) {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}

func TestIndexFindsWhatBytesIndexDoes(t *testing.T) {
	const mark = ".rs:"
	for _, text := range []string{"", ".rs", ".rs:", "a: r.r.rs:7 b.rs:", "::::", "rs:.rs"} {
		for rare := range len(mark) {
			if got, want := Index([]byte(text), mark, rare), strings.Index(text, mark); got != want {
				t.Errorf("%q by byte %d: got %d, want %d", text, rare, got, want)
			}
		}
	}
}

func TestLastWord(t *testing.T) {
	if before, word := LastWord([]byte("CRC OK\tSCH/F  ")); string(before) != "CRC OK\t" || string(word) != "SCH/F" {
		t.Errorf("got %q and %q", before, word)
	}
}
