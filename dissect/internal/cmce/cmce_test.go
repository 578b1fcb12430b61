package cmce_test

import (
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const (
	cid     = " call_identifier:14=9999 "
	speech  = " circuit_mode_type:3=0 encryption_flag:1=1 communication_type:2=1 speech_service:2=3 "
	data    = " circuit_mode_type:3=5 encryption_flag:1=0 communication_type:2=0 slots_per_frame:2=2 "
	notice  = " P1 notification_indicator:6=26 "
	may     = " transmission_request_permission:1=1 "
	grant   = " transmission_grant:2=3" + may
	remove  = " ss_type:6=16 pdu_type:5=11 acknowledgement:1=0 O0 "
	removed = " ss_type:6=16 pdu_type:5=12 result:3=0 O0 "
	release = "pdu_type:5=6" + cid + "disconnect_cause:5=9 "
	talker  = grant + "encryption_control:1=1 reserved:1=0 O1 P0 P1 transmitting_party_type_identifier:2=1 transmitting_party_ssi:24=5 M0"
)

type table struct{ name, codes, rows string }

// The rows are those of TS 100 392-2 tables 14.4 to 14.20, with every type 2 element present.
func TestDownlink(t *testing.T) {
	for _, c := range []table{
		{"D-ALERT", "", "pdu_type:5=0" + cid + "setup_time_out:3=7 reserved:1=1 duplex:1=1 call_queued:1=0 O1 P1" + data + notice + "M0"},
		{"D-CALL PROCEEDING", "", "pdu_type:5=1" + cid + "setup_time_out:3=2 hook:1=1 duplex:1=0 O1 P1" + speech + "P1 call_status:3=1" + notice + "M0"},
		{"D-CONNECT", "", "pdu_type:5=2" + cid + "call_time_out:4=14 hook:1=0 duplex:1=1" + grant + "call_ownership:1=0 O1 P1 call_priority:4=15 P1" +
			speech + "P1 temporary_address:24=77" + notice + "M0"},
		{"D-CONNECT ACKNOWLEDGE", "", "pdu_type:5=3" + cid + "call_time_out:4=1" + grant + "O1" + notice + "M0"},
		{"D-DISCONNECT", "", "pdu_type:5=4" + cid + "disconnect_cause:5=23 O1" + notice + "M0"},
		{"D-INFO", "", "pdu_type:5=5" + cid + "reset_timer:1=1 poll_request:1=0 O1 P1 new_call_identifier:14=3 P1 call_time_out:4=2 P1 setup_time_out:3=4 " +
			"P1 call_ownership:1=1 P1 duplex:1=1" + data + "P1 call_status:3=4 P1 temporary_address:24=8" + notice +
			"P1 poll_response_percentage:6=50 P1 poll_response_number:6=63 " +
			"M1 element_id:4=1 element_length:11=11 dtmf_type:3=0 dtmf_digit:4=10 dtmf_digit:4=15 " +
			"M1 element_id:4=3 element_length:11=13" + remove + "M1 element_id:4=3 element_length:11=13" + remove +
			"M1 element_id:4=4 element_length:11=48 mcc:10=1 mnc:14=2 ssi:24=3 " +
			"M1 element_id:4=15 element_length:11=10 owner:8=1 proprietary_information=10 M0"},
		{"D-RELEASE", "", release + "O0"},
		{"D-SETUP", "", "pdu_type:5=7" + cid + "call_time_out:4=0 hook:1=1 duplex:1=1" + speech + grant + "call_priority:4=12 O1" + notice +
			"P1 temporary_address:24=9 P1 calling_party_type_identifier:2=2 calling_party_ssi:24=1 calling_party_mcc:10=2 calling_party_mnc:14=3 " +
			"M1 element_id:4=2 element_length:11=8 digit:4=12 digit:4=1 M1 element_id:4=6 element_length:11=5 dm_ms_address=10101 M0"},
		{"D-STATUS", "", "pdu_type:5=8 calling_party_type_identifier:2=1 calling_party_ssi:24=4 pre_coded_status:16=0 O0"},
		{"D-TX CEASED", "", "pdu_type:5=9" + cid + may + "O1" + notice + "M0"},
		{"D-TX CONTINUE", "", "pdu_type:5=10" + cid + "continue:1=0" + may + "O1" + notice + "M0"},
		{"D-TX GRANTED", "", "pdu_type:5=11" + cid + talker},
		{"D-TX WAIT", "", "pdu_type:5=12" + cid + may + "O1" + notice + "M0"},
		{"D-TX INTERRUPT", "", "pdu_type:5=13" + cid + talker},
		{"D-CALL RESTORE", "", "pdu_type:5=14" + cid + grant + "reset_timer:1=0 O1 P1 new_call_identifier:14=1 P1 call_time_out:4=3 P1 call_status:3=3 " +
			"P1 duplex:1=0" + speech + notice + "M1 element_id:4=5 element_length:11=24 temporary_address:24=6 M0"},
		{"D-SDS-DATA", "", "pdu_type:5=15 calling_party_type_identifier:2=1 calling_party_ssi:24=4 short_data_type_identifier:2=3 length:11=9 user_defined_data_4=010101011 O0"},
		{"D-FACILITY", "", "pdu_type:5=16 number_of_ss_pdus:4=2 length:11=13" + remove + "length:11=12 ss_type:6=22 pdu_type:5=0 O0 O0"},
		{"D-FACILITY", "", "pdu_type:5=16 number_of_ss_pdus:4=0 O1 M1 element_id:4=15 element_length:11=9 owner:8=3 proprietary_information=1 M0"},
		{"CMCE FUNCTION NOT SUPPORTED", "", "pdu_type:5=31 not_supported_pdu_type:5=7 call_identifier_present:1=1" + cid + "pointer:8=2 length:8=4 extract=1001 O0"},
	} {
		testkit.New("cmce", ie.Down).Table(t, c.name, c.codes, c.rows)
	}
}

// Tables 14.21 to 14.33.
func TestUplink(t *testing.T) {
	for _, c := range []table{
		{"U-ALERT", "", "pdu_type:5=0" + cid + "reserved:1=1 duplex:1=0 O1 P1" + data + "M0"},
		{"U-CONNECT", "", "pdu_type:5=2" + cid + "hook:1=1 duplex:1=0 O1 P1" + speech + "M0"},
		{"U-DISCONNECT", "", "pdu_type:5=4" + cid + "disconnect_cause:5=1 O1 M1 element_id:4=3 element_length:11=41 routeing:2=3 mcc:10=1 mnc:14=2" + removed + "M0"},
		{"U-INFO", "", "pdu_type:5=5" + cid + "poll_response:1=1 O1 P1 duplex:1=1" + data + "M1 element_id:4=1 element_length:11=8 dtmf_digit:4=1 dtmf_digit:4=2 M0"},
		{"U-INFO", "", "pdu_type:5=5" + cid + "poll_response:1=0 O1 P0 M1 element_id:4=1 element_length:11=3 dtmf_type:3=1 M0"},
		{"U-RELEASE", "", release + "O0"},
		{"U-SETUP", "", "pdu_type:5=7 area_selection:4=3 hook:1=1 duplex:1=0" + speech + "request_to_transmit:1=1 call_priority:4=15 clir_control:2=3 " +
			"called_party_type_identifier:2=0 called_party_short_number_address:8=112 O1 M1 element_id:4=3 element_length:11=17 routeing:2=1" + removed + "M0"},
		{"U-STATUS", "", "pdu_type:5=8 area_selection:4=0 called_party_type_identifier:2=1 called_party_ssi:24=4 pre_coded_status:16=32768 O0"},
		{"U-TX CEASED", "", "pdu_type:5=9" + cid + "O0"},
		{"U-TX DEMAND", "", "pdu_type:5=10" + cid + "tx_demand_priority:2=3 encryption_control:1=0 reserved:1=0 O0"},
		{"U-CALL RESTORE", "", "pdu_type:5=14" + cid + "request_to_transmit:1=0 other_party_type_identifier:2=1 other_party_ssi:24=6 O1 P1" + speech + "M0"},
		{"U-SDS-DATA", "", "pdu_type:5=15 area_selection:4=0 called_party_type_identifier:2=1 called_party_ssi:24=4 short_data_type_identifier:2=1 user_defined_data_2:32=0xDEADBEEF O0"},
		{"U-FACILITY", "", "pdu_type:5=16 routeing:2=3 mcc:10=262 mnc:14=1 number_of_ss_pdus:4=1 length:11=15" + removed + "O0"},
		{"CMCE FUNCTION NOT SUPPORTED", "", "pdu_type:5=31 not_supported_pdu_type:5=16 call_identifier_present:1=0 pointer:8=0 O0"},
		{"CMCE", "reserved-value unknown-pdu", "pdu_type:5=1 rest=0101"},
	} {
		testkit.New("cmce", ie.Up).Table(t, c.name, c.codes, c.rows)
	}
}

func TestFaults(t *testing.T) {
	const owner = " M1 element_id:4=15 element_length:11=9 owner:8=1 proprietary_information=1 "
	for _, c := range []table{
		{"D-RELEASE", "missing-o-bit", release},
		{"D-RELEASE", "trailing-bits", release + "O0 rest=0"},
		{"D-RELEASE", "empty-options", release + "O1 P0 M0"},
		{"D-RELEASE", "element-order", release + "O1 P0" + owner + "M1 element_id:4=3 element_length:11=13" + remove + "M0"},
		{"D-RELEASE", "reserved-value", release + "O1 P0 M1 element_id:4=3 element_length:11=0 M0"},
		{"D-RELEASE", "undecoded", release + "O1 P0 M1 element_id:4=9 element_length:11=2 contents=11" + owner + "M0"},
		{"D-RELEASE", "unexpected-element", release + "O1 P0 M1 element_id:4=2 element_length:11=4 digit:4=1 M0"},
		{"D-RELEASE", "bad-length truncated", release + "O1 P0 M1 element_id:4=3 element_length:11=13 ss_type:6=16 rest=010"},
		// A fault inside a length does not stop what encloses it.
		{"D-RELEASE", "bad-length", release + "O1 P0 M1 element_id:4=15 element_length:11=3 rest=111" + owner + "M0"},
		{"D-RELEASE", "truncated", release + "O1 P0 M1 element_id:4=3 element_length:11=8 ss_type:6=16 rest=01" + owner + "M0"},
		{"D-FACILITY", "not-allowed", "pdu_type:5=16 number_of_ss_pdus:4=0 O0"},
		// Real radios have met this one: an SS PDU without its O-bit.
		{"D-FACILITY", "missing-o-bit", "pdu_type:5=16 number_of_ss_pdus:4=1 length:11=12 ss_type:6=16 pdu_type:5=11 acknowledgement:1=0 O0"},
	} {
		testkit.New("cmce", ie.Down).Table(t, c.name, c.codes, c.rows)
	}
}

// The notes to tables 14.22, 14.33, 18.8 and 18.13.
func TestConditionsInTheNotes(t *testing.T) {
	const restore = "pdu_type:5=14" + cid + "request_to_transmit:1=0 other_party_type_identifier:2=1 other_party_ssi:24=6 "
	const refusal = "pdu_type:5=31 not_supported_pdu_type:5=7 call_identifier_present:1=0 "
	up := testkit.New("cmce", ie.Up)
	up.Table(t, "U-CALL RESTORE", "unmet-condition", restore+"O0")
	up.Table(t, "CMCE FUNCTION NOT SUPPORTED", "unmet-condition", refusal+"pointer:8=5 length:8=4 extract=1001 O0")
	up.Table(t, "CMCE FUNCTION NOT SUPPORTED", "", refusal+"pointer:8=4 length:8=4 extract=1001 O0")
	testkit.New("mle", ie.Up).Table(t, "U-RELEASE", "unmet-condition", "discriminator:3=5 pdu_type:3=4 O0 "+release+"O0")
	r := testkit.New("mle", ie.Down).Table(t, "D-RELEASE", "unmet-condition", "discriminator:3=5 pdu_type:3=4 O0 "+release+"O0")
	if d := r.Diagnostics[0]; d.Severity != "note" || d.Clause != "392-2 18.4.1.4.4" || r.Leaf("mle.o_bit").Clause != "392-2 E.2.1" {
		t.Errorf("%s", r.JSON)
	}
}

func TestDownlinkFacilityWithRouteing(t *testing.T) {
	r := testkit.New("cmce", ie.Down).One(t, "0b"+testkit.Bits("pdu_type:5=16 routeing:2=0 number_of_ss_pdus:4=1 length:11=13"+remove+"O0"))
	last := r.Diagnostics[len(r.Diagnostics)-1]
	if !r.Has("error") || last.Offset != 5 || !strings.Contains(last.Message, "routeing") || !strings.Contains(last.Message, "PPC REMOVE") {
		t.Errorf("the routeing field is not reported: %s", r.JSON)
	}
}

func TestTruncationNamesFieldBitAndShortfall(t *testing.T) {
	r := testkit.New("cmce", ie.Down).Table(t, "D-RELEASE", "truncated", "pdu_type:5=6"+cid+"rest=01")
	if d := r.Diagnostics[0]; d.Field != "cmce.disconnect_cause" || d.Offset != 19 || !strings.Contains(d.Message, "3 bits missing") {
		t.Errorf("got %+v", d)
	}
}
