package jsonsplit

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ppcdump/capture/internal/input"
)

func TestSplit(t *testing.T) {
	for text, want := range map[string]string{
		"{\"a\":1}\n{\"b\":\"}\\\"\"}":              `1 {"a":1}|2 {"b":"}\""}|`,
		"[\n{\"a\":[\n{}]},\r\n {\"b\":2}\n]\n":     `2 {"a":[` + "\n" + `{}]}|4 {"b":2}|`,
		"[{},\n{},\n":                               `1 {}|2 {}|1 !|`,
		"{\"a\":1,\n{\"b\":\"x\n# note\nhello\n{}{": `1 !|2 !|4 !|5 {}|5 !|`,
	} {
		got := ""
		err := Split(strings.NewReader(text), func(line int, record []byte, err error) error {
			if err != nil {
				record = []byte("!")
			}
			got += fmt.Sprintf("%d %s|", line, record)
			return nil
		})
		if err != nil || got != want {
			t.Errorf("%q: got %s (%v), want %s", text, got, err, want)
		}
	}
}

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
