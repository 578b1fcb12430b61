package mac_test

import (
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const (
	// ceased is an SDU of 28 bits.
	ceased  = " pdu_type:4=2 discriminator:3=2 pdu_type:5=9 call_identifier:14=6 transmission_request_permission:1=0 O0 "
	noFlags = " power_flag:1=0 grant_flag:1=0 allocation_flag:1=0 "
	null    = " type:2=0 fill:1=0 position_of_grant:1=0 encryption_mode:2=0 random_access:1=0 length:6=2 address_type:3=0 "
)

func resource(fill, mode, length string) string {
	return " type:2=0 fill:1=" + fill + " position_of_grant:1=0 encryption_mode:2=" + mode + " random_access:1=0 length:6=" + length + " "
}

// filled ends a table with a field of fill bits, up to a size.
func filled(rows, field string, size int) string {
	return rows + " " + field + "=1" + strings.Repeat("0", size-len(testkit.Bits(rows))-1)
}

// The rows are those of TS 100 392-2 tables 21.41 to 21.61 and 21.86.
func TestTables(t *testing.T) {
	const ssi = "address_type:3=1 ssi:24=101"
	upCeased := strings.Replace(ceased, "transmission_request_permission:1=0", "", 1)
	for _, c := range []struct {
		dir               ie.Direction
		name, codes, rows string
	}{
		{ie.Down, "MAC-RESOURCE", "", filled(null, "block_fill", 124)},
		{ie.Down, "D-TX CEASED", "", filled(resource("1", "0", "9")+ssi+noFlags+ceased+"fill_bits=1", "block_fill", 124)},
		{ie.Down, "D-TX CEASED", "", filled(resource("1", "0", "62")+"address_type:3=2 event_label:10=5"+noFlags+ceased, "fill_bits", 124)},
		{ie.Down, "D-TX CEASED", "", filled(resource("1", "0", "34")+"address_type:3=6 ssi:24=101 usage_marker:6=9 power_flag:1=1 power:4=3 "+
			"grant_flag:1=1 capacity:4=1 delay:4=2 allocation_flag:1=1 allocation_type:2=0 timeslots:4=4 up_down:2=0 clch:1=1 cell_change:1=0 "+
			"carrier:12=880 extended:1=1 band:4=4 offset:2=3 duplex_spacing:3=0 reverse:1=0 monitoring:2=0 frame18_monitoring:2=1 "+
			"augmented_up_down:2=3 bandwidth:3=1 modulation:3=2 max_qam_level:3=1 conforming:3=0 imbalance:4=5 bs_power:5=16 napping:2=1 "+
			"napping_information:11=7 reserved:4=0 flag_a:1=1 element_a:16=1 flag_b:1=0 further:1=0"+ceased, "fill_bits", 268)},
		{ie.Down, "MAC-RESOURCE", "encrypted", filled(resource("0", "1", "7")+ssi+" power_flag:1=0 grant_flag:1=0 allocation_flag:1=1 sdu=1100110011001", "block_fill", 124)},
		{ie.Down, "MAC-RESOURCE", "bad-length", filled(resource("0", "0", "3")+ssi+noFlags, "rest", 124)},
		{ie.Down, "MAC-RESOURCE", "reserved-value bad-length", filled(resource("0", "0", "60")+ssi+noFlags, "rest", 124)},
		{ie.Down, "D-TX CEASED", "", filled("type:2=3 subtype:1=0 fill:1=1 encryption_mode:2=0 event_label:10=5 immediate_napping:1=0 grant_flag:1=0"+ceased, "fill_bits", 268)},
		{ie.Down, "MAC-U-SIGNAL", "undecoded", filled("type:2=3", "body", 124)},
		{ie.Down, "ACCESS-DEFINE", "", filled("type:2=2 broadcast_type:2=1 assigned:1=0 access_code:2=1 imm:4=2 wt:4=3 nu:4=4 frame_length_factor:1=0 "+
			"timeslot_pointer:4=0 min_priority:3=7 optional:2=2 gssi:24=9 filler:3=4", "block_fill", 124)},
		{ie.Up, "U-TX CEASED", "", filled("type:1=0 fill:1=1 encrypted:1=0 address_type:2=0 ssi:24=101 optional:1=0"+upCeased, "fill_bits", 92)},
		{ie.Up, "U-TX CEASED", "", filled("type:2=0 fill:1=0 encrypted:1=0 address_type:2=2 ussi:24=101 kind:1=0 length:6=8"+upCeased, "block_fill", 268)},
		{ie.Up, "U-TX CEASED", "", filled("type:2=3 subtype:1=0 fill:1=1 encrypted:1=0 event_label:10=5 reservation:4=15"+upCeased, "fill_bits", 268)},
		{ie.Up, "MAC-END", "incomplete-fragments", filled("type:2=1 subtype:1=1 fill:1=1 length:6=49 sdu=0110", "fill_bits", 268)},
		{ie.Up, "MAC-END-HU", "incomplete-fragments", filled("type:1=1 fill:1=0 kind:1=0 length:4=2 sdu=011011011", "block_fill", 92)},
	} {
		testkit.New("mac", c.dir).Table(t, c.name, c.codes, c.rows)
	}
}

func TestSeveralPDUsInABlock(t *testing.T) {
	pdu := resource("1", "0", "9") + "address_type:3=1 ssi:24=101" + noFlags + ceased + "fill_bits=1"
	block := testkit.Bits(filled(pdu+pdu+null, "block_fill", 268))
	records := testkit.New("mac", ie.Down).Decode(t, "0b"+block)
	if len(records) != 3 || records[1].PDU != "D-TX CEASED" || records[0].Bits+records[1].Bits+records[2].Bits != block {
		t.Errorf("got %d records: %+v", len(records), records)
	}
}

func TestEventLabelStandsForItsSSI(t *testing.T) {
	block := func(mode, address string) string {
		return "0b" + testkit.Bits(filled(resource("1", mode, "62")+address+noFlags+ceased, "fill_bits", 124))
	}
	use := block("0", "address_type:3=2 event_label:10=5")
	records := testkit.New("mac", ie.Down).Decode(t, use,
		block("0", "address_type:3=5 ssi:24=101 event_label:10=5"), use,
		block("0", "address_type:3=7 smi:24=102 event_label:10=5"), use,
		block("1", "address_type:3=5 ssi:24=103 event_label:10=5"), use)
	for i, want := range map[int]string{0: "", 2: "101", 4: "", 6: ""} {
		if got := string(records[i].MAC["ssi"]); got != want {
			t.Errorf("record %d: SSI %q, want %q", i, got, want)
		}
	}
}
