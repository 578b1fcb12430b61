package mm_test

import (
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const (
	mni         = " mcc:10=262 mnc:14=1011 "
	energy      = " energy_saving_mode:3=2 frame_number:5=18 multiframe_number:6=60 "
	scch        = " scch_information:4=11 frame18_distribution:2=3 "
	class2      = " cipher_control:1=1 ksg_number:4=1 security_class:1=0 sck_number:5=31 "
	class3      = " cipher_control:1=1 ksg_number:4=8 security_class:1=1 tm_sck_otar:1=1 dm_sck_otar:1=0 gck_encryption:1=1 security_information:1=0 ciphering_reserved:1=0 "
	proprietary = " M1 element_id:4=15 element_length:11=10 owner:8=1 proprietary_information=10 "
	complete    = " M1 element_id:4=4 element_length:11=1 group_report_response:1=0 "
	attached    = " detach:1=0 attachment_lifetime:2=3 class_of_usage:3=4 group_address_type:2=0 gssi:24=9001 "
	detached    = " detach:1=1 detachment_reason:2=2 group_address_type:2=0 gssi:24=9002 "
	attaching   = " detach:1=0 class_of_usage:3=4 group_address_type:2=0 gssi:24=9001 "
	groupsDown  = " M1 element_id:4=7 element_length:11=67 number_of_elements:6=2" + attached + detached
	groupsUp    = " M1 element_id:4=8 element_length:11=66 number_of_elements:6=2" + attaching + attaching
	lifetime    = " M1 element_id:4=1 element_length:11=2 default_attachment_lifetime:2=1 "
	accepted    = " M1 element_id:4=5 element_length:11=55 groups_rejected:1=0 reserved:1=0 O1 M1 element_id:4=7 element_length:11=35 number_of_elements:6=1" + detached + "M0 "
	accept      = "pdu_type:4=5 location_update_accept_type:3=3 "
	attach      = "pdu_type:4=10 group_report_request:1=0 acknowledgement_request:1=1 detach_all:1=1 "
	demand      = "pdu_type:4=2 location_update_type:3=3 append_la:1=1 "
	direct      = " P1 direct_mode_cause:3=2 P1 mode_change_information:6=5 "
	classOfMS   = " ms_duplex:1=1 ms_multislot:1=0 ms_multicarrier:1=1 ms_voice:1=1 ms_no_e2e_encryption:1=0 ms_circuit_data:1=0 ms_packet_data:1=1 " +
		"ms_fast_switching:1=0 ms_dck_encryption:1=1 ms_clch_needed:1=1 ms_concurrent_circuits:1=0 ms_advanced_link:1=1 ms_minimum_mode:1=0 " +
		"ms_carrier_signalling:1=0 ms_authentication:1=1 ms_sck_encryption:1=1 ms_version:3=3 ms_common_scch:1=1 ms_reserved:1=0 " +
		"ms_mac_d_blck:1=1 ms_extended_advanced_link:1=0 ms_d8psk:1=1 "
)

type table struct{ name, codes, rows string }

func check(t *testing.T, dir ie.Direction, tables []table) {
	t.Helper()
	for _, c := range tables {
		if r := testkit.New("mle", dir).Table(t, c.name, c.codes, "discriminator:3=1 "+c.rows); r.PDU != "MM" || r.MLE["body"] == nil {
			t.Errorf("%s", r.JSON)
		}
	}
}

// Tables 16.1 to 16.14, and examples E.9 to E.11.
func TestDownlink(t *testing.T) {
	const status = "pdu_type:4=12 status:6="
	check(t, ie.Down, []table{
		{"D-ATTACH/DETACH GROUP IDENTITY", "", attach + "O1" + groupsDown + "M0"},
		{"D-ATTACH/DETACH GROUP IDENTITY", "", attach + "O1" + complete + "M1 element_id:4=7 element_length:11=165 number_of_elements:6=3 " +
			"detach:1=1 detachment_reason:2=3 group_address_type:2=1 gssi:24=1" + mni + "detach:1=1 detachment_reason:2=0 group_address_type:2=2 vgssi:24=2 " +
			"detach:1=1 detachment_reason:2=1 group_address_type:2=3 gssi:24=3" + mni + "vgssi:24=4 " +
			"M1 element_id:4=12 element_length:11=9 number_of_group_security_elements:6=1 group_security=101" + proprietary + "M0"},
		{"D-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT", "", "pdu_type:4=11 groups_rejected:1=1 reserved:1=0 O1" + groupsDown + proprietary + "M0"},
		{"D-CHANGE OF ENERGY SAVING MODE REQUEST", "", status + "1" + energy + "O1" + proprietary + "M0"},
		{"D-CHANGE OF ENERGY SAVING MODE RESPONSE", "", status + "2 energy_saving_mode:3=0 frame_number:5=0 multiframe_number:6=0 O0"},
		{"D-DUAL WATCH MODE RESPONSE", "", status + "3" + energy + "dual_watch_result:3=2 reserved:8=0 O1 P1" + scch + "M0"},
		{"D-TERMINATING DUAL WATCH MODE RESPONSE", "", status + "4 reserved:8=0 O1 P1" + energy + "P1" + scch + "M0"},
		{"D-CHANGE OF DUAL WATCH MODE REQUEST", "", status + "5" + energy + "dual_watch_change_reason:3=1 reserved:8=0 O1 P1" + scch + "M0"},
		{"D-MS FREQUENCY BANDS REQUEST", "", status + "7 O0"},
		{"D-DISTANCE REPORTING REQUEST", "", status + "8 distance_reporting_timer:7=127 distance_reporting_validity:1=1 O0"},
		{"D-MM STATUS", "undecoded", status + "16 body=0101"},
		{"D-LOCATION UPDATE ACCEPT", "", accept + "O0"},
		{"D-LOCATION UPDATE ACCEPT", "", accept + "O1 P0 P0 P1 subscriber_class:16=7 P0 P0 M1 element_id:4=2 element_length:11=42 number_of_elements:6=2 " +
			"la_timer:3=1 location_area:14=2 O0 la_timer:3=7 location_area:14=3 O0" + accepted + "M0"},
		{"D-LOCATION UPDATE ACCEPT", "", accept + "O1 P1 ssi:24=5 P1" + mni + "P0 P1" + energy + "P1" + scch + lifetime +
			"M1 element_id:4=2 element_length:11=50 number_of_elements:6=1 la_timer:3=1 location_area:14=2 O1 P1 lacc:10=3 P1 lanc:14=4 " +
			"M1 element_id:4=3 element_length:11=3 security_downlink=101 M1 element_id:4=10 element_length:11=2 authentication_downlink=11 " +
			"M1 element_id:4=13 element_length:11=19 revert_to_user_setting:1=0 required_list_control:4=10 required_cell_type:3=0 required_cell_type:3=1 " +
			"preferred_list_control:4=1 preferred_cell_type:3=1 O0" + proprietary + "M0"},
		{"D-LOCATION UPDATE COMMAND", "", "pdu_type:4=6 group_report_request:1=1" + class2 + "O1 P1" + mni +
			"M1 element_id:4=13 element_length:11=7 revert_to_user_setting:1=1 O1 P1 reserved:4=0 M0"},
		{"D-LOCATION UPDATE REJECT", "", "pdu_type:4=7 location_update_type:3=3 reject_cause:5=19" + class3 + "O1 P1" + mni + "M0"},
		{"D-LOCATION UPDATE PROCEEDING", "", "pdu_type:4=9 ssi:24=5" + mni + "O1" + proprietary + "M0"},
	})
}

// Tables 16.15 to 16.26, and examples E.12 to E.14.
func TestUplink(t *testing.T) {
	const status = "pdu_type:4=3 status:6="
	const band = " lower_carrier:12=3200 lower_band:4=3 upper_carrier:12=1200 upper_band:4=4 duplex_spacing:3=0 reverse_types:2=3 "
	check(t, ie.Up, []table{
		{"U-ATTACH/DETACH GROUP IDENTITY", "", "pdu_type:4=7 group_report_request:1=0 detach_all:1=1 O1" + complete + groupsUp + proprietary + "M0"},
		{"U-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT", "", "pdu_type:4=8 groups_rejected:1=1 O1 M1 element_id:4=8 element_length:11=35 number_of_elements:6=1" + detached + "M0"},
		{"U-ITSI DETACH", "", "pdu_type:4=1 O1 P1" + mni + proprietary + "M0"},
		{"U-LOCATION UPDATE DEMAND", "", demand + class2 + "O0"},
		{"U-LOCATION UPDATE DEMAND", "", demand + "cipher_control:1=0 O1 P1" + classOfMS + "P1 energy_saving_mode:3=7 P1 location_area:14=9 zero_bit:1=0 P1 ssi:24=5 P1" + mni + "M0"},
		{"U-LOCATION UPDATE DEMAND", "", demand + "cipher_control:1=0 O1 P0 P0 P0 P0 P0 M1 element_id:4=3 element_length:11=86 reserved:1=0 detach_all:1=1 O1" + groupsUp + "M0 M0"},
		{"U-LOCATION UPDATE DEMAND", "", demand + "cipher_control:1=0 O1 P0 P0 P0 P0 P0" + complete + "M1 element_id:4=9 element_length:11=2 authentication_uplink=10 " +
			"M1 element_id:4=11 element_length:11=43 air_to_ground:1=1 cell_type_request:3=1 dqpsk_packet_data:1=1 part_time_reception:1=0 " +
			"conventional_access:1=1 direct_access:1=1 reserved:10=0 O1 P1 qam_level:3=2 qam_fast_switching:1=0 qam_25_khz:1=1 qam_50_khz:1=1 qam_100_khz:1=0 " +
			"qam_150_khz:1=0 qam_reserved:6=0 qam_single_slot:1=0 qam_clch_needed:1=1 P0 P0 P0 P0 P0 P0 P0 M0"},
		{"U-CHANGE OF ENERGY SAVING MODE REQUEST", "", status + "1 energy_saving_mode:3=1 O0"},
		{"U-CHANGE OF ENERGY SAVING MODE RESPONSE", "", status + "2 energy_saving_mode:3=0 O1" + proprietary + "M0"},
		{"U-DUAL WATCH MODE REQUEST", "", status + "3 energy_saving_mode:3=2 type_2_repeater:1=0 dual_watch_mode:1=1 O1 P1 carrier:12=7 extended_carrier:1=1 " +
			"band:4=4 offset:2=3 duplex_spacing:3=2 dmo_reverse:1=0 carrier_reserved:2=0" + direct + "M0"},
		{"U-TERMINATING DUAL WATCH MODE REQUEST", "", status + "4 reserved:8=0 O1 P1 energy_saving_mode:3=3 M0"},
		{"U-CHANGE OF DUAL WATCH MODE RESPONSE", "", status + "5 energy_saving_mode:3=4 reserved:8=0 O0"},
		{"U-START OF DIRECT MODE OPERATION", "", status + "6 reserved:5=0 O1 P1 carrier:12=7 extended_carrier:1=0" + direct + "M0"},
		{"U-MS FREQUENCY BANDS INFORMATION", "", status + "7 number_of_bands:3=2" + band + band + "O0"},
		{"U-MM STATUS", "undecoded", status + "47 body=1"},
	})
}

// Table 16.75, and tables A.40 and A.85 of EN 300 392-7.
func TestSecurityPDUsByName(t *testing.T) {
	check(t, ie.Down, []table{
		{"D-OTAR: SCK provide", "undecoded", "pdu_type:4=0 otar_subtype:4=2 body=1"},
		{"D-AUTHENTICATION: result", "undecoded", "pdu_type:4=1 authentication_subtype:2=2 body=100"},
		{"D-CK CHANGE DEMAND", "undecoded", "pdu_type:4=2 body=1"},
		{"D-DISABLE", "undecoded", "pdu_type:4=3 body=1"},
		{"D-ENABLE", "undecoded", "pdu_type:4=4 body=1"},
	})
	check(t, ie.Up, []table{
		{"U-AUTHENTICATION: response", "undecoded", "pdu_type:4=0 authentication_subtype:2=1 body=1"},
		{"U-CK CHANGE RESULT", "undecoded", "pdu_type:4=4 body=1"},
		{"U-OTAR: SCK demand", "undecoded", "pdu_type:4=5 otar_subtype:4=2 body=1"},
		{"U-INFORMATION PROVIDE", "undecoded", "pdu_type:4=6 information_subtype:4=0 body=1"},
		{"U-TEI PROVIDE", "undecoded", "pdu_type:4=9 body=1"},
		{"U-DISABLE STATUS", "undecoded", "pdu_type:4=11 body=1"},
	})
}

// Table 16.27. Type 3 has a sub type where it came from a radio, and none where it came from the SwMI.
func TestNotSupported(t *testing.T) {
	const name, refuses = "MM PDU/FUNCTION NOT SUPPORTED", "pdu_type:4=15 not_supported_pdu_type:4="
	check(t, ie.Down, []table{
		{name, "", refuses + "10 O0"},
		{name, "", refuses + "3 O1 P1 not_supported_subtype:6=63 P1 length:8=4 copied_pdu=1001 M0"},
		{name, "", refuses + "5 O1 P1 not_supported_subtype:4=15 P0 M0"},
		{name, "", refuses + "0 O1 P1 not_supported_subtype:2=1 P0 M0"},
		{name, "", refuses + "2 O1 P0 P1 length:8=1 copied_pdu=1 M0"},
		{name, "truncated", refuses + "3 O1 P1 not_supported_subtype:6=1 P0"},
	})
	check(t, ie.Up, []table{
		{name, "", refuses + "12 O1 P1 not_supported_subtype:6=8 P0 M0"},
		{name, "", refuses + "0 O1 P1 not_supported_subtype:4=2 P0 M0"},
		{name, "", refuses + "1 O1 P1 not_supported_subtype:2=0 P0 M0"},
		{name, "undecoded", refuses + "3 O1 P1 body=000100"},
	})
}

// The notes to tables 16.1, 16.2 and 16.11 allow the table's order as well as the rising one.
func TestOrderOfElements(t *testing.T) {
	const none = "O1 P0 P0 P0 P0 P0"
	check(t, ie.Down, []table{
		{"D-ATTACH/DETACH GROUP IDENTITY", "", attach + "O1" + proprietary + complete + groupsDown + "M0"},
		{"D-ATTACH/DETACH GROUP IDENTITY", "element-order", attach + "O1" + groupsDown + complete + "M0"},
		{"D-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT", "", "pdu_type:4=11 groups_rejected:1=0 reserved:1=0 O1" + proprietary + groupsDown + "M0"},
		{"D-LOCATION UPDATE ACCEPT", "", accept + none + accepted + lifetime + proprietary + "M0"},
		{"D-LOCATION UPDATE ACCEPT", "", accept + none + lifetime + accepted + "M0"},
		{"D-LOCATION UPDATE ACCEPT", "element-order", accept + none + proprietary + lifetime + "M0"},
	})
}

func TestFaults(t *testing.T) {
	check(t, ie.Down, []table{
		{"MM", "reserved-value unknown-pdu", "pdu_type:4=8 rest=01"},
		{"D-MS FREQUENCY BANDS REQUEST", "missing-o-bit", "pdu_type:4=12 status:6=7"},
		{"D-CHANGE OF ENERGY SAVING MODE REQUEST", "reserved-value", "pdu_type:4=12 status:6=1 energy_saving_mode:3=1 frame_number:5=0 multiframe_number:6=1 O0"},
		{"D-LOCATION UPDATE ACCEPT", "trailing-bits", accept + "O0 rest=11"},
		{"D-LOCATION UPDATE ACCEPT", "undecoded", accept + "O0 rest=1000"}, // the MAC's fill, as some decoders leave it
		{"D-ATTACH/DETACH GROUP IDENTITY", "reserved-value", attach + "O1 M1 element_id:4=7 element_length:11=6 number_of_elements:6=0 M0"},
		{"D-ATTACH/DETACH GROUP IDENTITY", "bad-length", attach + "O1 M1 element_id:4=7 element_length:11=35 number_of_elements:6=2" + detached + "M0"},
		// Identifier 3 is no facility here.
		{"D-ATTACH/DETACH GROUP IDENTITY", "unexpected-element", attach + "O1 M1 element_id:4=3 element_length:11=2 security_downlink=10 M0"},
	})
	check(t, ie.Up, []table{
		{"U-ATTACH/DETACH GROUP IDENTITY", "reserved-value", "pdu_type:4=7 group_report_request:1=0 detach_all:1=0 O1 " +
			"M1 element_id:4=8 element_length:11=12 number_of_elements:6=1 detach:1=0 class_of_usage:3=0 group_address_type:2=3 M0"},
	})
}

// Tables 16.67 and 16.68 name 1 and 5 differently, and end-to-end encryption is supported where its flag is 0.
func TestMeanings(t *testing.T) {
	for _, c := range []struct {
		dir              ie.Direction
		rows, name, want string
	}{
		{ie.Down, "type:4=5 kind:3=1 O0", "mm.location_update_accept_type", "Temporary"},
		{ie.Up, "type:4=2 kind:3=1 flags:2=0 O0", "mm.location_update_type", "Migrating"},
		{ie.Up, "type:4=2 kind:3=1 flags:2=0 O1 P1 class:24=0 absent:5=0", "mm.ms_no_e2e_encryption", "Supported"},
		{ie.Up, "type:4=2 kind:3=1 flags:2=0 O1 P1 class:24=0 absent:5=0", "mm.ms_voice", "Not supported"},
		{ie.Down, "type:4=7 kind:3=3 cause:5=18 cipher:1=0 O0", "mm.reject_cause", "Ciphering required"},
		{ie.Down, "type:4=7 kind:3=3 cause:5=21 cipher:1=0 O0", "mm.reject_cause", "Use of DA cell"},
		{ie.Down, "type:4=12 status:6=8 timer:7=127 validity:1=0 O0", "mm.distance_reporting_timer", "1905 s"},
	} {
		r := testkit.New("mle", c.dir).One(t, "0b001"+testkit.Bits(c.rows))
		if l := r.Leaf(c.name); l == nil || !strings.HasPrefix(l.Meaning, c.want) {
			t.Errorf("%s: got %+v, want %s", c.name, l, c.want)
		}
	}
}
