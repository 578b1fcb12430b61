package output

import (
	"bytes"
	"encoding/json"
	"testing"
)

// Text is scanned eight bytes at a time, so each ASCII character is tried at each place in texts of several lengths.
func TestJSONTextIsEscapedAtEveryPlace(t *testing.T) {
	for length := 1; length <= 25; length++ {
		for at := range length {
			for c := range byte(0x80) {
				text := bytes.Repeat([]byte{'!'}, length)
				text[at] = c
				want := string(text) + "é"[:2*(length%2)]
				j := jsonWriter{Out: new(Out)}
				j.Text("", want)
				var got string
				if err := json.Unmarshal(j.buf, &got); err != nil || got != want {
					t.Fatalf("%q is written as %s: %v", want, j.buf, err)
				}
			}
		}
	}
}
