package charset_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"ppcdump/dissect/internal/charset"
	ie "ppcdump/ieformat"
)

// The schemes are those of TS 100 392-2 table 29.29, and the septets are packed as in 29.5.4.2.
func TestTextsAndTheirOctets(t *testing.T) {
	for _, c := range []struct {
		scheme       uint32
		text, octets string
	}{
		{0, "AB", "4121"},                // 0x41 | 0x42<<7, lowest octet first
		{0, "€", "9b32"},                 // the escape 0x1B, then 0x65
		{0, "AAAAAAA", "c16030180c061b"}, // the seven spare bits hold a carriage return
		{1, "Aé", "41e9"},
		{13, "€", "a4"}, // ISO 8859-15
		{14, "Ç", "80"}, // code page 437
		{26, "A𝄞", "0041d834dd1e"},
	} {
		var bits ie.Bits
		if err := (charset.Schemes{}).PutText(&bits, c.scheme, []byte(c.text)); err != nil || hex.EncodeToString(bits.Bytes()) != c.octets {
			t.Errorf("scheme %d: %q encodes as %x (%v), want %s", c.scheme, c.text, bits.Bytes(), err, c.octets)
		}
		data, _ := hex.DecodeString(c.octets)
		bits = ie.Bits{Data: data, Len: 8 * len(data)}
		if got := (charset.Schemes{}).AppendText(nil, c.scheme, bits, 0, bits.Len); string(got) != c.text {
			t.Errorf("scheme %d: %s decodes as %q, want %q", c.scheme, c.octets, got, c.text)
		}
	}
}

func TestATextThatCannotBeEncodedIsRefused(t *testing.T) {
	for _, c := range []struct {
		scheme     uint32
		text, want string
	}{{1, "€", "has no '€'"}, {0, "Ж", "has no 'Ж'"}, {27, "A", "no alphabet"}, {26, "\xff", "U+FFFD"}} {
		if err := (charset.Schemes{}).PutText(new(ie.Bits), c.scheme, []byte(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("scheme %d, %q: got %v, want an error with %q", c.scheme, c.text, err, c.want)
		}
	}
}
