package reading_test

import (
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// hex returns the rows as hex, padded with zeros to whole bytes.
func hex(rows string) string {
	var bits ie.Bits
	bits.PutText([]byte(testkit.Bits(rows)))
	return string(bits.AppendHex(nil))
}

// The rows are those of a D-RELEASE with cause 9 (392-2 14.7.1.9), and of an IMPENDING-PRE-EMPTION (12-16 table 24).
const (
	release   = "pdu_type:5=6 call_identifier:14=100 disconnect_cause:5=9 O0"
	impending = "ss_type:6=16 pdu_type:5=15 O1 P1 time_to_preemption:4=5 M0"
	inMLE     = "discriminator:3=2 " + release
)

func TestTheLayerDirectionAndLengthAreFound(t *testing.T) {
	for _, c := range []struct{ rows, pdu, layer, dir string }{
		{impending, "PPC IMPENDING-PRE-EMPTION", "ss", "down"},
		{"ss_type:6=16 pdu_type:5=13 range_type:4=1 ssi:24=1001 extension_present:1=0 O0", "PPC INTERROGATE", "ss", "up"},
		{release, "D-RELEASE", "cmce", "down"},
		{inMLE, "D-RELEASE", "mle", "down"},
		{"pdu_type:4=2 " + inMLE, "D-RELEASE", "llc", "down"},
	} {
		r := testkit.New("", ie.Either).One(t, hex(c.rows))
		if r.PDU != c.pdu || r.Layer != c.layer || r.Direction != c.dir || r.Bits != testkit.Bits(c.rows) {
			t.Errorf("%s: got %s at %s, %s, with %d bits", c.rows, r.PDU, r.Layer, r.Direction, r.BitLength)
		}
	}
}

// D-RELEASE and U-RELEASE have the same type and layout, so only the user can tell them apart.
func TestTheOtherDirectionIsNamedUnlessTheUserChose(t *testing.T) {
	r := testkit.New("", ie.Either).One(t, hex(release))
	if len(r.Diagnostics) != 1 || !strings.Contains(r.Diagnostics[0].Message, "U-RELEASE (--layer cmce --dir up)") {
		t.Errorf("got %+v", r.Diagnostics)
	}
	if r := testkit.New("cmce", ie.Up).One(t, hex(release)); r.PDU != "U-RELEASE" || r.Codes() != "" {
		t.Errorf("got %s with %q", r.PDU, r.Codes())
	}
}
