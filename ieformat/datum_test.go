package ieformat

import (
	"reflect"
	"strings"
	"testing"
)

var soundRecords = []string{
	`{}`,
	`{"frame":1,"summary":"a \"b\"","fields":[{"a":null,"a":[null]}],"cmce":{"pdu":"D-SETUP","hook":0},"ss":[{},[]]}`,
	"{ \"a\" :\t-1.5e+3 ,\r\n\"b\":null, \"b\":true, \"\\u0063\":\"Gr\\u00fc\\ud83dße\xff\\\\\" } trailing",
}

func TestSoundRecordsTakeTheQuickParser(t *testing.T) {
	for _, text := range soundRecords {
		if _, ok := parseFast([]byte(text), []string{"summary", "fields"}); !ok {
			t.Errorf("gave up on %s", text)
		}
	}
}

// Whatever the quick parser accepts, encoding/json accepts too, and reads the same.
func FuzzQuickJSON(f *testing.F) {
	for _, text := range append(soundRecords, `{"a":1,}`, `{"a":01}`, `{"a":1 "b":2}`, `{"a":1,"\u0061":null}`, `{"a":[null]}`, `{"a":[1,]}`,
		`{"a":"\x"}`, "{\"a\":\"\t\"}", `{"a":nul}`, `{"a":truex}`, `{"a":-}`, `{"a":}`, `{"a":[1}}`, `{"fields":[1,,2]}`, `{"summary":"\q"}`, `{"a`,
		strings.Repeat(`{"a":`, maxJSONDepth+1)+"1"+strings.Repeat("}", maxJSONDepth+1)) {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		skip := []string{"summary", "fields"}
		got, ok := parseFast(text, skip)
		if !ok {
			return
		}
		if want, err := parseTokens(text, skip); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%q is read otherwise by encoding/json, with error %v", text, err)
		}
	})
}
