package ppc_test

import (
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const (
	one = " range_type:4=1 ssi:24=1001 extension_present:1=0 "
	tsi = " ssi:24=7 extension_present:1=1 mcc:10=262 mnc:14=1011 "
)

// The rows are those of EN 300 392-12-16 tables 14 to 25, with the types of table 29.
func TestTables(t *testing.T) {
	for _, c := range []struct{ name, dir, codes, rows string }{
		{"DEFINE", "up", "", "pdu_type:5=5 range_type:4=2" + tsi + "ssi:24=8 extension_present:1=0 activation:1=0 number_of_definitions:2=2 " +
			"basic_service:2=1 priority:4=14 O1 P1 non_group_priority:4=12 basic_service:2=2 priority:4=13 O0 delivery:1=1 acknowledgement:1=0 O0"},
		{"DEFINE ACK", "down", "", "pdu_type:5=6" + one + "activation:1=1 result:3=7 O0"},
		{"ASSIGN", "down", "", "pdu_type:5=7 activation:1=0 number_of_definitions:2=1 basic_service:2=0 priority:4=15 acknowledgement:1=1 O0"},
		{"ASSIGN ACK", "up", "", "pdu_type:5=8 activation:1=0 number_of_definitions:2=1 basic_service:2=1 priority:4=12 result:3=2 O0"},
		{"WITHDRAW", "up", "", "pdu_type:5=9 range_type:4=15" + tsi + "ssi:24=7 extension_present:1=0 delivery:1=0 acknowledgement:1=1 O0"},
		{"WITHDRAW ACK", "down", "", "pdu_type:5=10" + one + "result:3=4 O0"},
		{"REMOVE", "down", "", "pdu_type:5=11 acknowledgement:1=0 O0"},
		{"REMOVE ACK", "up", "", "pdu_type:5=12 result:3=0 O0"},
		{"INTERROGATE", "up", "", "pdu_type:5=13" + one + "O0"},
		{"INTERROGATE ACK", "down", "", "pdu_type:5=14" + one + "result:3=1 activation:1=0 number_of_definitions:2=1 " +
			"basic_service:2=0 priority:4=12 O0 delivery:1=0 acknowledgement:1=0 O0"},
		{"INTERROGATE ACK", "down", "", "pdu_type:5=14" + one + "result:3=2 O0"},
		{"IMPENDING-PRE-EMPTION", "down", "", "pdu_type:5=15 O0"},
		{"IMPENDING-PRE-EMPTION", "down", "", "pdu_type:5=15 O1 P1 time_to_preemption:4=10 M0"},
		{"USER-PRE-EMPTED", "down", "", "pdu_type:5=16 number_of_parties:5=3 O1 P1" + tsi + "P0 O0 O1 P0 P1 number_of_digits:5=2 digit:4=12 digit:4=4 O0"},
		{"USER-PRE-EMPTED", "down", "", "pdu_type:5=16 number_of_parties:5=0 O0"},

		{"IMPENDING-PRE-EMPTION", "down", "reserved-value", "pdu_type:5=15 O1 P1 time_to_preemption:4=11 M0"},
		{"IMPENDING-PRE-EMPTION", "down", "empty-options", "pdu_type:5=15 O1 P0 M0"},
		{"IMPENDING-PRE-EMPTION", "down", "undecoded", "pdu_type:5=15 O1 P0 M1 element_id:4=9 element_length:11=3 contents=101 M0"},
		{"REMOVE", "down", "missing-o-bit", "pdu_type:5=11 acknowledgement:1=0"},
		{"ASSIGN", "down", "reserved-value", "pdu_type:5=7 activation:1=0 number_of_definitions:2=0 acknowledgement:1=1 O0"},
		{"INTERROGATE", "up", "not-allowed", "pdu_type:5=13 range_type:4=0 O0"},
		{"INTERROGATE", "up", "bad-range", "pdu_type:5=13 range_type:4=15 ssi:24=9 extension_present:1=0 ssi:24=8 extension_present:1=0 O0"},
		{"ASSIGN ACK", "up", "not-allowed", "pdu_type:5=8 activation:1=0 number_of_definitions:2=1 basic_service:2=1 priority:4=12 result:3=1 O0"},
		{"ASSIGN ACK", "up", "not-allowed", "pdu_type:5=8 activation:1=0 number_of_definitions:2=1 basic_service:2=1 priority:4=12 result:3=4 O0"},
		{"REMOVE ACK", "up", "not-allowed", "pdu_type:5=12 result:3=2 O0"},
		{"REMOVE ACK", "up", "reserved-value", "pdu_type:5=12 result:3=1 O0"},
	} {
		if r := testkit.New("ss", ie.Either).Table(t, "PPC "+c.name, c.codes, "ss_type:6=16 "+c.rows); r.Direction != c.dir {
			t.Errorf("%s: direction %s, want %s", c.name, r.Direction, c.dir)
		}
	}
}

func TestWrongDirection(t *testing.T) {
	testkit.New("ss", ie.Up).Table(t, "PPC REMOVE", "wrong-direction", "ss_type:6=16 pdu_type:5=11 acknowledgement:1=0 O0")
}

func TestReservedType(t *testing.T) {
	testkit.New("ss", ie.Down).Table(t, "PPC", "reserved-value unknown-pdu", "ss_type:6=16 pdu_type:5=17 rest=0110")
}

// Table 30A.
func TestPartyOverISI(t *testing.T) {
	kit := testkit.New("ss", ie.Down)
	kit.ISI = true
	const head = "ss_type:6=16 pdu_type:5=16 number_of_parties:5=1 O1 "
	r := kit.Table(t, "PPC USER-PRE-EMPTED", "", head+"P0 P1 number_of_digits:5=1 digit:4=5 P1 numbering_plan:4=9 type_of_number:3=2 screening:2=3 O0")
	if got := r.Leaf("ppc.type_of_number").Meaning; got != "Level 1 regional" {
		t.Errorf("type of number 2 in the private plan means %q", got)
	}
	kit.Table(t, "PPC USER-PRE-EMPTED", "", head+"P1"+tsi+"P0 P0 O0")
	kit.Table(t, "PPC USER-PRE-EMPTED", "not-allowed", head+"P0 P0 P1 numbering_plan:4=1 type_of_number:3=1 screening:2=0 O0")
}
