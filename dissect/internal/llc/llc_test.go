package llc_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const ceased = " discriminator:3=2 pdu_type:5=9 call_identifier:14=6 transmission_request_permission:1=0 O0 "

// fcs follows the words of annex C, by long division.
func fcs(bits string) uint64 {
	n := len(bits)
	v, _ := new(big.Int).SetString(bits, 2)
	ones, _ := new(big.Int).SetString(strings.Repeat("1", min(n, 32))+strings.Repeat("0", max(n-32, 0)), 2)
	v.Xor(v, ones).Lsh(v, 32)
	for v.BitLen() > 32 {
		v.Xor(v, new(big.Int).Lsh(big.NewInt(0x104C11DB7), uint(v.BitLen()-33)))
	}
	return v.Uint64() ^ 0xFFFFFFFF
}

// Tables 21.4 to 21.11, and 18.5.21.
func TestTables(t *testing.T) {
	long := " discriminator:3=6 body=" + strings.Repeat("110", 30) + " "
	sum := func(sdu string, flip uint64) string {
		return fmt.Sprintf("%sfcs:32=%d", sdu, fcs(testkit.Bits(sdu))^flip)
	}
	for _, c := range []struct{ name, codes, rows string }{
		{"D-TX CEASED", "", "pdu_type:4=0 nr:1=1 ns:1=0" + ceased},
		{"D-TX CEASED", "", "pdu_type:4=1 ns:1=1" + ceased},
		{"D-TX CEASED", "", "pdu_type:4=2" + ceased},
		{"D-TX CEASED", "", "pdu_type:4=3 nr:1=1" + ceased},
		{"BL-ACK", "", "pdu_type:4=3 nr:1=1"},
		{"D-TX CEASED", "", "pdu_type:4=6" + sum(ceased, 0)},
		{"MANAGEMENT", "undecoded", "pdu_type:4=5 ns:1=0" + sum(long, 0)},
		{"D-TX CEASED", "bad-fcs", "pdu_type:4=4 nr:1=0 ns:1=0" + sum(ceased, 1)},
		{"BL-UDATA", "truncated", "pdu_type:4=6 rest=0101"},
		{"D-CALL RESTORE", "", "pdu_type:4=2 discriminator:3=5 pdu_type:3=4 O0 pdu_type:5=14 call_identifier:14=6 transmission_grant:2=0 " +
			"transmission_request_permission:1=0 reset_timer:1=0 O0"},
	} {
		testkit.New("llc", ie.Down).Table(t, c.name, c.codes, c.rows)
	}
	testkit.New("mle", ie.Up).Table(t, "U-CALL RESTORE", "unmet-condition", "discriminator:3=5 pdu_type:3=4 O1 P1 mcc:10=262 P0 P1 location_area:14=7 "+
		"pdu_type:5=14 call_identifier:14=6 request_to_transmit:1=0 other_party_type_identifier:2=1 other_party_ssi:24=6 O0")
}

// Tables 21.2 and 21.12 to 21.27.
func TestAdvancedLink(t *testing.T) {
	const (
		setup   = "pdu_type:4=8 link_service:1=%d link_number:2=2 max_sdu_length:3=6 %s throughput:3=7 window_size:2=%d sdu_retransmissions:3=3 segment_retransmissions:4=9 setup_report:3=1 "
		narrow  = "connection_width:1=0 asymmetric:1=0"
		segment = " al_ss:8=200 segment=10110"
		data    = "pdu_type:4=13 supplementary_subtype:2=0 "
		udata   = "pdu_type:4=13 supplementary_subtype:2=1 "
		ack     = "pdu_type:4=13 supplementary_subtype:2=2 "
	)
	for _, c := range []struct{ name, codes, rows string }{
		{"AL-SETUP", "", fmt.Sprintf(setup, 1, narrow, 3)},
		{"AL-SETUP", "", fmt.Sprintf(setup, 0, "connection_width:1=1 asymmetric:1=1 uplink_slots:2=1 downlink_slots:2=3", 0) +
			"al_ns:8=77 link_type:1=1 augmented_window_size:4=15 reserved:3=0"},
		{"AL-SETUP", "", fmt.Sprintf(setup, 1, "connection_width:1=1 asymmetric:1=0 uplink_slots:2=1", 0) + "link_type:1=0 augmented_window_size:2=2 reserved:3=0"},
		{"AL-DATA", "", "pdu_type:4=9 final:1=0 ar:1=0 al_ns:3=5" + segment},
		{"AL-DATA-AR", "", "pdu_type:4=9 final:1=0 ar:1=1 al_ns:3=5" + segment},
		{"AL-FINAL", "", "pdu_type:4=9 final:1=1 ar:1=0 al_ns:3=5" + segment},
		{"AL-FINAL-AR", "", "pdu_type:4=9 final:1=1 ar:1=1 al_ns:3=5" + segment},
		{"AL-UDATA", "", "pdu_type:4=10 final:1=0 al_ns:8=130" + segment},
		{"AL-UFINAL", "", "pdu_type:4=10 final:1=1 al_ns:8=130" + segment},
		{"AL-ACK", "", "pdu_type:4=11 flow_control:1=1 al_nr:3=1 acknowledgement_length:6=0 al_nr:3=2 acknowledgement_length:6=4 al_sr:8=7 bit_map=101"},
		{"AL-RNR", "", "pdu_type:4=11 flow_control:1=0 al_nr:3=1 acknowledgement_length:6=63 al_nr:3=2 acknowledgement_length:6=1 al_sr:8=7"},
		{"AL-RECONNECT", "", "pdu_type:4=12 link_service:1=1 link_number:2=0 reconnect_report:2=2"},
		{"AL-X-DATA", "", data + "final:1=0 ar:1=0 link_number:2=3 al_ns:5=30" + segment},
		{"AL-X-DATA-AR", "", data + "final:1=0 ar:1=1 link_number:2=3 al_ns:5=30" + segment},
		{"AL-X-FINAL", "", data + "final:1=1 ar:1=0 link_number:2=3 al_ns:5=30 al_ss:8=1 fcs_flag:1=0"},
		{"AL-X-FINAL-AR", "", data + "final:1=1 ar:1=1 link_number:2=3 al_ns:5=30 al_ss:8=1 fcs_flag:1=1 segment=1"},
		{"AL-X-UDATA", "", udata + "final:1=0 link_number:2=1 al_ns:8=130" + segment},
		{"AL-X-UFINAL", "", udata + "final:1=1 link_number:2=1 al_ns:8=130 al_ss:8=1 fcs_flag:1=1 segment=1"},
		{"AL-X-ACK", "", ack + "flow_control:1=1 link_number:2=1 feedback_flag:1=1 channel_metric:3=1 feedback:10=600 al_nr:5=31 acknowledgement_length:6=0"},
		{"AL-X-RNR", "", ack + "flow_control:1=0 link_number:2=1 feedback_flag:1=0 al_nr:5=31 acknowledgement_length:6=2 al_sr:8=0 bit_map=1"},
		{"AL-DISC", "", "pdu_type:4=15 link_service:1=1 link_number:2=0 disconnect_report:3=1"},
		{"L2-DATA-PRIORITY", "undecoded", "pdu_type:4=14 signalling_subtype:4=0 signalling=000111"},
		{"L2-SCHEDULE-SYNC", "undecoded", "pdu_type:4=14 signalling_subtype:4=1 signalling=1"},
		{"L2-LINK-FEEDBACK-CONTROL", "undecoded", "pdu_type:4=14 signalling_subtype:4=2 signalling=1"},
		{"L2-LINK-FEEDBACK-INFO", "undecoded", "pdu_type:4=14 signalling_subtype:4=3 signalling=1"},
		{"L2-LINK-FEEDBACK-INFO-AND-RESIDUAL-DATA-PRIORITY", "undecoded", "pdu_type:4=14 signalling_subtype:4=4 signalling=1"},
		{"SUPPLEMENTARY", "reserved-value unknown-pdu", "pdu_type:4=13 supplementary_subtype:2=3 rest=01"},
		{"AL-DATA", "truncated", "pdu_type:4=9 rest=1"},
	} {
		testkit.New("llc", ie.Down).Table(t, c.name, c.codes, c.rows)
	}
}

func TestFCSIsDerivedAndFoundUnderPadding(t *testing.T) {
	kit := testkit.New("llc", ie.Down)
	want := testkit.Bits(fmt.Sprintf("pdu_type:4=6%sfcs:32=%d", ceased, fcs(testkit.Bits(ceased))))
	got, err := kit.Encode(`{"llc":{"pdu":"BL-UDATA","fcs":0},"cmce":{"pdu":"D-TX CEASED","call_identifier":6,"transmission_request_permission":0}}`)
	if err != nil || got != want {
		t.Fatalf("got %s (%v), want %s", got, err, want)
	}
	if r := kit.One(t, kit.One(t, "0b"+want).Hex); r.Bits != want || r.Codes() != "" {
		t.Errorf("from hex: %s", r.JSON)
	}
}

// Tables 21.13 and 21.15.
func TestSegmentNumbersWithMeanings(t *testing.T) {
	const (
		original = "pdu_type:4=11 flow_control:1=1 al_nr:3=1 acknowledgement_length:6=1 al_sr:8="
		extended = "pdu_type:4=13 supplementary_subtype:2=2 flow_control:1=1 link_number:2=1 feedback_flag:1=0 al_nr:5=1 acknowledgement_length:6=1 al_sr:8="
	)
	for _, c := range []struct{ name, codes, rows, meaning string }{
		{"AL-ACK", "", original + "249", "Segment 249 is missing"},
		{"AL-ACK", "", original + "250", "Rest of SDU correctly received"},
		{"AL-ACK", "reserved-value", original + "251", "Reserved"},
		{"AL-X-ACK", "", extended + "251", "Rest of SDU not received"},
		{"AL-X-ACK", "", extended + "252", "All earlier SDUs correctly received"},
		{"AL-X-ACK", "reserved-value", extended + "253", "Reserved"},
	} {
		if got := testkit.New("llc", ie.Down).Table(t, c.name, c.codes, c.rows).Leaf("llc.al_sr").Meaning; got != c.meaning {
			t.Errorf("%s: got %q, want %q", c.rows, got, c.meaning)
		}
	}
}
