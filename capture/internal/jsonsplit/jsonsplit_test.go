package jsonsplit

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ppcdump/capture/internal/input"
)

// The fast path through a record changes nothing.
func FuzzSplit(f *testing.F) {
	f.Add("[{\"a\": \"x\\\"}\",\n\"b\":[\n{}, \n{\"é\":1}]},\n{\"c\":\"\n{\"d\":1 ,\n{\"e\":\n{}}\n# note\njunk")
	f.Fuzz(func(t *testing.T, text string) {
		var got, want []string
		into := func(all *[]string) func(int, []byte, error) error {
			return func(line int, record []byte, err error) error {
				*all = append(*all, fmt.Sprint(line, string(record), err))
				return nil
			}
		}
		err := Split(strings.NewReader(text), into(&got))
		plain, in := splitter{fn: into(&want), line: 1, lineStart: true}, input.Text(strings.NewReader(text))
		var wantErr error
		for wantErr == nil {
			c, _, end := in.ReadRune()
			if end != nil {
				wantErr = plain.end()
				break
			}
			wantErr = plain.add(c)
		}
		if !slices.Equal(got, want) || fmt.Sprint(err) != fmt.Sprint(wantErr) {
			t.Fatalf("got %q, %v; a character at a time gives %q, %v", got, err, want, wantErr)
		}
	})
}
