package paste

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"ppcdump/ieformat"
)

// bitsOf reads a text as one paste, and gives its direction and bits.
func bitsOf(text string, n Notation) string {
	var p Parser
	pdu, err := p.Parse([]byte(text), n)
	lines := bytes.Split([]byte(text), []byte("\n"))
	if m := Open(lines[0], Options{Notation: n, IsLogLine: func([]byte) bool { return false }}); m != nil {
		for _, line := range lines {
			if taken, err := m.Take(line); !taken || err != nil {
				return fmt.Sprintf("%q is not taken: %v", line, err)
			}
		}
		pdu, err = p.Finish(m, ieformat.Either)
	}
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%s %s/%d", pdu.Dir, pdu.Bits.AppendHex(nil), pdu.Bits.Len)
}

func TestEachForm(t *testing.T) {
	for text, want := range map[string]string{
		"41FA80":                         "either 41FA80/24",
		"up 41:fa:80/18 # a note":        "up 41FA80/18",
		"down 010000 011111101010":       "down 41FA80/18",
		"010000^011111101010":            "either 41FA80/18",
		"0000  41 fa   A.\n0002  80   .": "either 41FA80/24",
		"[]byte{\n0x41, 250,\n0x80}":     "either 41FA80/24",
		"0x41, 0xfa,\n0x80":              "either 41FA80/24",
		"# nothing":                      "there are no bits",
		"41FZ":                           "character 'Z' in column 4 is not a hex digit",
	} {
		if got := bitsOf(text, AnyNotation); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
	if got := bitsOf("QfqA", Base64Notation); got != "either 41FA80/24" {
		t.Errorf("base64: got %s", got)
	}
}

func TestPickKeepsThePDUInItsColumn(t *testing.T) {
	var c Columns
	for _, row := range [][2]string{{"frame,hex,ssi", ""}, {"7,4160,1001", "  4160"}, {"12,4180,1002", "   4180"}} {
		if got, err := c.Pick([]byte(row[0])); string(got) != row[1] || err != nil {
			t.Errorf("%q: got %q, %v", row[0], got, err)
		}
	}
}

func TestJoinArguments(t *testing.T) {
	got := JoinArguments(strings.Fields("up 41 FA 80 down 4160 4180"), AnyNotation)
	if want := []string{"up 41 FA 80", "down 4160", "4180"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
