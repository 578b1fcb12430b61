package mle_test

import (
	"fmt"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const (
	reselect  = " slow_threshold:4=1 fast_threshold:4=2 slow_hysteresis:4=3 fast_hysteresis:4=15 "
	broadcast = "pdu_type:3=2" + reselect + "cell_load:2=1 "
	clock     = " utc_time:24=21600 local_offset_sign:1=1 local_offset:6=22 year:6=26 time_reserved:11=0x7FF "
	neighbour = " cell_identifier:5=1 reselection_types:2=2 synchronized:1=1 cell_load:2=3 main_carrier:12=3600 "
	band      = " band:4=3 offset:2=3 duplex_spacing:3=0 reverse:1=0 "
	place     = " P1" + band + "P1 cell_mcc:10=262 P1 cell_mnc:14=1 P1 cell_location_area:14=7 "
	access    = " P1 max_tx_power:3=7 P1 min_rx_level:4=3 P1 subscriber_class:16=0xFFFF "
	services  = " service_migration:1=0 service_system_wide:1=1 service_voice:1=1 service_circuit_data:1=0 service_reserved:1=0 "
	traits    = " modulation:3=2 bandwidth:3=1 max_tx_power:3=4 min_rx_level:4=5 reserved:5=0 "
	class     = " channel_class_identifier:4=2" + traits + "bs_power:5=16 "
	channel   = " channel_identifier:5=3" + traits + "carrier:12=9 extended:1=1" + band
	removed   = " number_of_channel_class_identifiers:4=1 channel_class_identifier:4=2 number_of_channel_identifiers:5=2 channel_identifier:5=1 channel_identifier:5=31 "
	accept    = " pdu_type:4=5 location_update_accept_type:3=0 O0"
	demand    = " pdu_type:4=2 location_update_type:3=0 append_la:1=0 cipher_control:1=0 O0"
)

type table struct{ name, codes, rows string }

func check(t *testing.T, dir ie.Direction, tables []table) {
	t.Helper()
	for _, c := range tables {
		if r := testkit.New("mle", dir).Table(t, c.name, c.codes, "discriminator:3=5 "+c.rows); r.PDU != "MLE" || r.MLE["body"] == nil {
			t.Errorf("%s", r.JSON)
		}
	}
}

// Tables 18.2 to 18.10, and examples E.16 to E.19.
func TestDownlink(t *testing.T) {
	check(t, ie.Down, []table{
		{"D-NWRK-BROADCAST", "", broadcast + "O0"},
		{"D-NWRK-BROADCAST", "", broadcast + "O1 P0 P1 number_of_neighbours:3=0"},
		{"D-NWRK-BROADCAST", "", broadcast + "O1 P1" + clock + "P0"},
		{"D-NWRK-BROADCAST", "", broadcast + "O1 P0 P1 number_of_neighbours:3=2" + neighbour + "O0" + neighbour +
			"O1 P0 P0 P0 P1 cell_location_area:14=2 P0 P0 P0 P0 P0 P0"},
		{"D-NWRK-BROADCAST", "", broadcast + "O1 P0 P1 number_of_neighbours:3=1" + neighbour + "O1" + place + access +
			"P1 service_registration:1=1 service_deregistration:1=1 service_priority_cell:1=0 service_no_minimum_mode:1=1" + services +
			"service_sndcp:1=1 service_encryption:1=0 service_advanced_link:1=1 P1 discontinuous_mode:2=2 reserved_frames:3=7 P1 frame_offset:6=35"},
		{"D-NWRK-BROADCAST-DA", "", "pdu_type:3=7 pdu_type_extension:4=0 reserved:3=0 O1 P1 reserved_1:14=1 P1 cell_identifier_da:8=127 P1" + reselect +
			"P1 tch_load:1=1 pdch_load:1=0 control_load:1=1 P1" + clock + "P1" + neighbour + "O0 P1 number_of_neighbours:3=1 " +
			"cell_identifier_da:8=2 forward_registration:1=1 expedited_reselection:1=0 reserved:6=0 synchronized:1=0 wide_area:1=1 path_measurements:2=1 " +
			"cell_load_known:1=1 tch_load:1=0 pdch_load:1=1 control_load:1=0 main_carrier:12=5 mcch_modulation:3=2 bandwidth:3=3 O1" + place +
			"P1 local_cell_identifier:8=9" + access + "P1 service_priority_cell:1=1" + services + "service_encryption:1=1 " +
			"P1 security_parameters:3=5 P1 frame_offset:6=0 P1 reserved_1:3=1 P1 reserved_2:4=2 P1 reserved_3:8=3 " +
			"P1 number_of_channel_classes:4=1" + class + "P1 number_of_neighbour_channel_classes:5=1 cell_identifier_da:8=2" + class +
			"P1 number_of_irregular_channels:5=1" + channel + "P1 number_of_neighbour_irregular_channels:6=1 cell_identifier_da:8=2" + channel +
			"P1 reserved_2:32=4 P1 reserved_3:32=5"},
		{"D-NWRK-BROADCAST EXTENSION", "", "pdu_type:3=3 O1 P1 number_of_channel_classes:4=2" + class + class +
			"P1 number_of_neighbour_channel_classes:5=1 cell_identifier:5=2" + class +
			"P1 number_of_irregular_channels:5=1 channel_identifier:5=3" + traits + "carrier:12=9 extended:1=0 " +
			"P1 number_of_neighbour_irregular_channels:6=1 cell_identifier:5=2" + channel + "P1 reserved_1:32=4 P1 reserved_2:32=5"},
		{"D-NWRK-BROADCAST REMOVE", "", "pdu_type:3=7 pdu_type_extension:4=1 O1 P1 number_of_removed_ca_cells:5=2 cell_identifier:5=1 remove_cell:1=1 " +
			"cell_identifier:5=2 remove_cell:1=0" + removed + "P1 number_of_removed_da_cells:8=1 cell_identifier_da:8=1 remove_cell:1=0" + removed +
			"P1" + removed + "P1 reserved_1:8=1 P1 reserved_2:8=2 P1 reserved_3:16=3 P1 reserved_4:32=4"},
		{"D-NEW-CELL", "", "pdu_type:3=0 channel_command:2=1 O0"},
		{"D-NEW-CELL: follow MAC channel change; D-LOCATION UPDATE ACCEPT", "", "pdu_type:3=0 channel_command:2=0 O0" + accept},
		{"D-PREPARE-FAIL", "", "pdu_type:3=1 fail_cause:2=2 O0 pdu_type:4=7 location_update_type:3=0 reject_cause:5=7 cipher_control:1=0 O0"},
		{"D-RESTORE-FAIL", "", "pdu_type:3=5 fail_cause:2=3 O0"},
		{"D-CHANNEL RESPONSE", "", "pdu_type:3=6 channel_response:1=1 channel_request_reason:3=3 retry_delay:4=15 O1 P1 reserved_1:8=1 P1 reserved_2:8=2"},
		{"D-RESTORE-FAIL", "missing-o-bit", "pdu_type:3=5 fail_cause:2=3"},
		{"D-NWRK-BROADCAST", "trailing-bits", broadcast + "O1 P1" + clock + "P0 rest=0"}, // there is never an M-bit
		{"MLE", "reserved-value unknown-pdu", "pdu_type:3=7 pdu_type_extension:4=2 rest=1"},
	})
}

// Tables 18.11 to 18.16.
func TestUplink(t *testing.T) {
	check(t, ie.Up, []table{
		{"U-PREPARE", "", "pdu_type:3=0 O0"},
		{"U-PREPARE: cell 3; U-LOCATION UPDATE DEMAND", "", "pdu_type:3=0 O1 P1 cell_identifier:5=3" + demand},
		{"U-PREPARE-DA", "", "pdu_type:3=1 O1 P1 cell_identifier_da:8=255" + demand},
		{"U-IRREGULAR CHANNEL ADVICE", "", "pdu_type:3=2 number_of_channel_identifiers:2=1 channel_identifier:5=1 channel_identifier:5=2 " +
			"sdu_protocol_present:1=1 sdu_protocol:3=1 O0" + demand},
		{"U-CHANNEL CLASS ADVICE: channel class 1; SN-DATA TRANSMIT REQUEST", "undecoded", "pdu_type:3=3 number_of_channel_class_identifiers:2=0 channel_class_identifier:4=1 " +
			"sdu_protocol_present:1=0 O1 P1 data_priority:3=7 pdu_type:4=6 body=01"},
		{"U-CHANNEL REQUEST", "", "pdu_type:3=6 channel_request_reason:3=1 O1 P1 number_of_channel_class_identifiers:3=0 channel_class_identifier:4=2 " +
			"P1 number_of_channel_identifiers:3=1 channel_identifier:5=1 channel_identifier:5=2 P1 reserved_1:6=0"},
		{"MLE", "unknown-pdu", "pdu_type:3=5 rest=01"},
	})
}

// Table 28.121.
func TestSNDCPByName(t *testing.T) {
	both := []string{1: "SN-DEACTIVATE PDP CONTEXT ACCEPT", "SN-DEACTIVATE PDP CONTEXT DEMAND", "SN-ACTIVATE PDP CONTEXT REJECT", "SN-UNITDATA", "SN-DATA",
		"SN-DATA TRANSMIT REQUEST", "SN-DATA TRANSMIT RESPONSE", "SN-END OF DATA", "SN-RECONNECT", 11: "SN-NOT SUPPORTED", "SN-DATA PRIORITY", "SN-MODIFY"}
	for dir, own := range map[ie.Direction][2]string{
		ie.Down: {"SN-ACTIVATE PDP CONTEXT ACCEPT", "SN-PAGE REQUEST"}, ie.Up: {"SN-ACTIVATE PDP CONTEXT DEMAND", "SN-PAGE RESPONSE"},
	} {
		both[0], both[10] = own[0], own[1]
		for code, name := range both {
			testkit.New("mle", dir).Table(t, name, "undecoded", fmt.Sprintf("discriminator:3=4 pdu_type:4=%d body=011", code))
		}
	}
}

// Table 18.100: steps of 2 s from 1 January, and an offset in quarter hours with a sign.
func TestNetworkTime(t *testing.T) {
	const day = 43200
	for _, c := range []struct {
		steps, year int
		want        string
	}{
		{0, 0, "2000-01-01 00:00:00 UTC"},
		{59*day + day/2 + 1, 26, "2026-03-01 12:00:02 UTC"},
		{59 * day, 24, "2024-02-29 00:00:00 UTC"},
		{365 * day, 26, "15768000 x 2 s into the year"},
		{5, 63, "5 x 2 s into the year"},
		{0xFFFFFF, 26, "Invalid time"},
	} {
		r := testkit.New("mle", ie.Down).One(t, "0b101"+testkit.Bits(fmt.Sprintf("%s O1 P1 utc:24=%d sign:1=1 offset:6=22 year:6=%d ones:11=0x7FF P0", broadcast, c.steps, c.year)))
		if r.Leaf("mle.utc_time").Meaning != c.want || r.Codes() != "" ||
			r.Leaf("mle.local_offset").Meaning != "5:30" || r.Leaf("mle.local_offset_sign").Meaning != "Behind UTC" {
			t.Errorf("want %s, got %s", c.want, r.JSON)
		}
	}
}

// Table A.1 of TS 100 392-15. A neighbour that gives no band has none until a SYSINFO has been heard.
func TestFrequencyOfANeighbour(t *testing.T) {
	const start = broadcast + "O1 P0 P1 n:3=2" + neighbour
	for rows, want := range map[string]string{
		start + "O1 P1" + band + "absent:9=0" + neighbour + "O0": "390.0125 MHz, uplink 380.0125 MHz",
		start + "O0" + neighbour + "O1 P1" + band + "absent:9=0": "Main carrier",
	} {
		if r := testkit.New("mle", ie.Down).One(t, "0b101"+testkit.Bits(rows)); r.Leaf("mle.main_carrier").Meaning != want {
			t.Errorf("want %s, got %s", want, r.JSON)
		}
	}
}
