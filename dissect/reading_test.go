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
		{"2800C400981241FA800000", "cmce", "down", "D-INFO", "spare-zeros", 67},
		{"41FA8000", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "spare-zeros ambiguous", 18},
		{"41FA800000/40", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "trailing-bits", 40},
		{"41FA81", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "trailing-bits", 24},
		{"41FA", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "truncated", 16},
		{"4198", "ss", "up", "PPC REMOVE ACK", "", 15},
		{"2800C400981241FA80", "cmce", "down", "D-INFO", "", 67},
		{release, "cmce", "down", "D-RELEASE", "ambiguous", 25},
		{"up " + release, "cmce", "up", "U-RELEASE", "", 25},
		{"down 010" + release, "mle", "down", "D-RELEASE", "", 28},
		{"down 0010010" + release, "llc", "down", "D-RELEASE", "", 32},
		// An inner PDU decides among readings that leave bits raw, and its padding comes off.
		{"2ECC00", "cmce", "down", "D-INFO", "ambiguous", 22}, // though it is a D-LOCATION UPDATE REJECT too
		{"2399829C80", "mle", "up", "MM", "", 34},
		{"down 0b101101100", "mle", "down", "MLE", "", 9},
		{"down 2A8", "mle", "down", "MM", "", 11},
		{"down 0x0010800000000000000000000000000", "mac", "down", "MAC-RESOURCE", "", 124},
	} {
		if r := testkit.New("", ie.Either).One(t, c.typed); r.Layer != c.layer || r.Direction != c.dir || r.PDU != c.pdu || r.Codes() != c.codes || r.BitLength != c.bits {
			t.Errorf("%s: want %+v, got %s", c.typed, c, r.JSON)
		}
	}
}

func TestPaddingComesOffInnerPDUs(t *testing.T) {
	for _, c := range []struct{ layer, rows string }{
		{"llc", "disc:4=15 service:1=1 link:2=0 report:3=1"},
		{"llc", "udata:4=2 mm:3=1 type:4=1 O0"},
		{"mle", "mle:3=5 advice:3=3 n:2=0 class:4=1 protocol:1=0 O1 P1 priority:3=1"},
		{"mle", "mm:3=1 type:4=2 kind:3=3 flags:2=0 O0"},
	} {
		kit, want := testkit.New(c.layer, ie.Up), testkit.Bits(c.rows)
		if r := kit.One(t, "0x"+kit.One(t, "0b"+want).Hex); r.Bits != want || r.Codes() != "" {
			t.Errorf("want %s, got %s", want, r.JSON)
		}
	}
}

func TestARawReadingDoesNotHideADamagedMMPDU(t *testing.T) {
	r := testkit.New("mle", ie.Either).One(t, "0b"+testkit.Bits("mm:3=1 type:4=5 accept:3=3 O1 P1 ssi:23=5"))
	if last := r.Diagnostics[len(r.Diagnostics)-1]; r.Has("error") || !strings.Contains(last.Message, "damaged D-LOCATION UPDATE ACCEPT") {
		t.Errorf("%s", r.JSON)
	}
}

func TestARawReadingDoesNotHideADamagedPDU(t *testing.T) {
	r := testkit.New("", ie.Either).One(t, "2800C4")
	if last := r.Diagnostics[len(r.Diagnostics)-1]; !strings.Contains(last.Message, "damaged D-INFO") {
		t.Errorf("%s", r.JSON)
	}
}
