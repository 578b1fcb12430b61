package ss_test

import (
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

func TestHeaderAndGenericPDUs(t *testing.T) {
	for _, c := range []struct{ name, codes, rows string }{
		{"DGNA NOT SUPPORTED", "", "ss_type:6=22 pdu_type:5=0 O0"}, // 392-2 table E.3
		{"PPC ACTION NOT SUPPORTED", "", "ss_type:6=16 pdu_type:5=1 requested_pdu_type:5=9 O0"},
		{"CRT ISI PROBLEM", "", "ss_type:6=24 pdu_type:5=2 O0"},
		{"PC NOT SUPPORTED", "", "ss_type:6=10 pdu_type:5=0 O0"},
		{"CRT", "undecoded", "ss_type:6=24 pdu_type:5=5 body=1011001"},
		{"PC", "undecoded", "ss_type:6=10 pdu_type:5=31 body=0"},
		{"AL", "reserved-value unknown-pdu", "ss_type:6=21 pdu_type:5=3 rest=0"},
		{"RESERVED", "reserved-value undecoded", "ss_type:6=15 pdu_type:5=6 body=01"},
		{"PROPRIETARY", "undecoded", "ss_type:6=48 manufacturer:8=200 body=111"},
		{"SS", "truncated", "rest=010"},
	} {
		r := testkit.New("ss", ie.Down).Table(t, c.name, c.codes, c.rows)
		if c.codes == "undecoded" && !strings.Contains(r.Diagnostics[0].Message, "--defs") {
			t.Errorf("%s: the note does not point to --defs: %s", c.name, r.Diagnostics[0].Message)
		}
	}
}
