package input

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"testing"
)

func TestLinesOfEveryEndAndEncoding(t *testing.T) {
	for text, want := range map[string]string{
		"a\nb\r\nc\rd":                           "a|b|c|d|EOF",
		"\xef\xbb\xbf\x1b[31ma\x1b[0m\n":         "a|EOF",
		"\xff\xfea\x00\n\x00b\x00":               "a|b|EOF",
		strings.Repeat("x", 3*MaxLine) + "\nb\n": ErrLongLine.Error() + "|b|EOF",
	} {
		var got []string
		for lines, err := NewLines(strings.NewReader(text)), error(nil); err == nil || err == ErrLongLine; {
			var line []byte
			if line, err = lines.Next(); err != nil {
				line = []byte(err.Error())
			}
			got = append(got, string(line))
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%.20q: got %.80q, want %s", text, got, want)
		}
	}
}

func TestStartsWithLosesNeitherBytesNorError(t *testing.T) {
	broken := errors.New("broken")
	in := bufio.NewReader(io.MultiReader(strings.NewReader("ab"), failingReader{broken}))
	if StartsWith(in, "abc") {
		t.Error("ab starts with abc")
	}
	if rest, err := io.ReadAll(in); string(rest) != "ab" || err != broken {
		t.Errorf("then got %q, %v", rest, err)
	}
}
