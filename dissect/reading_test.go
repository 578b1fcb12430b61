package dissect_test

import (
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

func TestChoiceOfReading(t *testing.T) {
	release := testkit.Bits("pdu_type:5=6 call_identifier:14=4 disconnect_cause:5=9 O0")
	for _, c := range []struct {
		typed, layer, dir, pdu, codes string
		bits                          int
	}{
		{"41FA80", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "", 18},
		{"41FA8", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "", 18},
		{"41FA80/19", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "trailing-bits", 19},
		{"41FA800000", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "trailing-bits", 40},
		{"41FA81", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "trailing-bits", 24},
		{"41FA", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "truncated", 16},
		{"4198", "ss", "up", "PPC REMOVE ACK", "", 15},
		{"2800C400981241FA80", "cmce", "down", "D-INFO", "", 67},
		{release, "cmce", "down", "D-RELEASE", "ambiguous", 25},
		{"up " + release, "cmce", "up", "U-RELEASE", "", 25},
		{"down 010" + release, "mle", "down", "D-RELEASE", "", 28},
		{"down 0010010" + release, "llc", "down", "D-RELEASE", "", 32},
		{"down 0x0010800000000000000000000000000", "mac", "down", "MAC-RESOURCE", "", 124},
	} {
		if r := testkit.New("", ie.Either).One(t, c.typed); r.Layer != c.layer || r.Direction != c.dir || r.PDU != c.pdu || r.Codes() != c.codes || r.BitLength != c.bits {
			t.Errorf("%s: want %+v, got %s", c.typed, c, r.JSON)
		}
	}
}

func TestARawReadingDoesNotHideADamagedPDU(t *testing.T) {
	r := testkit.New("", ie.Either).One(t, "2800C4")
	if last := r.Diagnostics[len(r.Diagnostics)-1]; !strings.Contains(last.Message, "damaged D-INFO") {
		t.Errorf("%s", r.JSON)
	}
}
