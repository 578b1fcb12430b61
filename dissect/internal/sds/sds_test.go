package sds_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const (
	hi       = " text=0100100001101001"
	transfer = " message_type:4=0 report_request:2=3 service_selection:1=1 "
	plain    = " timestamp_used:1=0 text_coding_scheme:7=1" + hi
	forward  = "protocol_identifier:8=0x82" + transfer + "storage:1=1 message_reference:8=9 validity_period:5=31 forward_address_type:3="
)

// carried puts the rows of user defined data 4 in a D-SDS-DATA.
func carried(rows string) string {
	return fmt.Sprintf("pdu_type:5=15 calling_party_type_identifier:2=1 calling_party_ssi:24=4 short_data_type_identifier:2=3 length:11=%d %s O0",
		len(testkit.Bits(rows)), rows)
}

// Tables 29.11, 29.12, 29.14, 29.26 to 29.28 and 29.40.
func TestTables(t *testing.T) {
	for _, c := range []struct{ summary, codes, rows string }{
		{`SDS-TRANSFER: reference 9, "Hi"`, "", "protocol_identifier:8=0x82" + transfer + "storage:1=0 message_reference:8=9" + plain},
		{`SDS-TRANSFER: immediate text messaging, reference 9, "Hi"`, "", "protocol_identifier:8=0x89" + transfer + "storage:1=0 message_reference:8=9 " +
			"timestamp_used:1=1 text_coding_scheme:7=1 timeframe:2=1 timestamp_reserved:2=0 month:4=12 day:5=31 hour:5=23 minute:6=59" + hi},
		{`SDS-TRANSFER: reference 9, via short number 7, "Hi"`, "", forward + "0 forward_short_number_address:8=7" + plain},
		{`SDS-TRANSFER: reference 9, via 7, "Hi"`, "", forward + "1 forward_ssi:24=7" + plain},
		{`SDS-TRANSFER: reference 9, via 7, "Hi"`, "", forward + "2 forward_ssi:24=7 forward_mcc:10=262 forward_mnc:14=1" + plain},
		{`SDS-TRANSFER: reference 9, via number 112, "Hi"`, "", forward + "3 number_of_digits:8=3 digit:4=1 digit:4=1 digit:4=2 dummy_digit:4=0" + plain},
		{`SDS-TRANSFER: reference 9, via number +1, "Hi"`, "", forward + "3 number_of_digits:8=2 digit:4=12 digit:4=1" + plain},
		{`SDS-TRANSFER: reference 9, "Hi"`, "", forward + "7" + plain},
		{"SDS-TRANSFER: location system, reference 9", "", "protocol_identifier:8=0x83" + transfer + "storage:1=0 message_reference:8=9 user_data=0101"},
		{"SDS-TRANSFER: extension, protocol 7, reference 9", "", "protocol_identifier:8=0xFF protocol_extension:8=7" + transfer + "storage:1=0 message_reference:8=9"},
		{"SDS-REPORT: destination not registered on system, reference 9", "", "protocol_identifier:8=0x82 message_type:4=1 acknowledgement_required:1=1 " +
			"reserved:2=0 storage:1=1 delivery_status:8=0x4B message_reference:8=9 validity_period:5=0 forward_address_type:3=7 user_data=11"},
		{"SDS-ACK: consumed report acknowledged, reference 9", "", "protocol_identifier:8=0x82 message_type:4=2 reserved:4=0 delivery_status:8=3 message_reference:8=9"},
		{"SDS-APPLICATION MESSAGE: application protocol 222, type 10", "", "protocol_identifier:8=0xDE message_type:4=10 user_data=1101"},
		{`SDS-SIMPLE TEXT: "Hi"`, "", "protocol_identifier:8=2 reserved:1=0 text_coding_scheme:7=1" + hi},
		{`SDS-SIMPLE TEXT: simple immediate text messaging, "Hi"`, "", "protocol_identifier:8=9 reserved:1=0 text_coding_scheme:7=1" + hi},
		{"SDS-SIMPLE TEXT", "", "protocol_identifier:8=2 reserved:1=0 text_coding_scheme:7=27 user_data=01001000"},
		{"SDS-SIMPLE PROTOCOL: simple location system", "", "protocol_identifier:8=3 user_data=0101"},

		// The data may be anything, so its faults are notes.
		{"SDS-ACK", "nonconforming-data", "protocol_identifier:8=0x82 message_type:4=2 rest=00"},
		{`SDS-SIMPLE TEXT: "Hi"`, "nonconforming-data", "protocol_identifier:8=2 reserved:1=0 text_coding_scheme:7=1" + hi + "101"},
	} {
		r := testkit.New("cmce", ie.Down).Table(t, "D-SDS-DATA", c.codes, carried(c.rows))
		if r.Summary != "D-SDS-DATA: from 4; "+c.summary || r.Has("warning") || r.Has("error") || string(r.CMCE["user_defined_data_4"]) != `"`+testkit.Bits(c.rows)+`"` {
			t.Errorf("want %s, got %s", c.summary, r.JSON)
		}
	}
}

// Table 29.13, and the ends of its range in table 14.72.
func TestShortReport(t *testing.T) {
	const start = "pdu_type:5=8 area_selection:4=0 called_party_type_identifier:2=1 called_party_ssi:24=4 "
	kit := testkit.New("cmce", ie.Up)
	r := kit.Table(t, "U-STATUS", "", start+"sds_tl_pdu:6=31 short_report_type:2=2 message_reference:8=9 O0")
	if r.Summary != "U-STATUS: to 4, status 32265; SDS-SHORT REPORT: message received, reference 9" {
		t.Errorf("%s", r.JSON)
	}
	for status, isReport := range map[int]bool{0: false, 31743: false, 31744: true, 32767: true, 32768: false} {
		if r := kit.Table(t, "U-STATUS", "", fmt.Sprintf("%spre_coded_status:16=%d O0", start, status)); (r.SDS != nil) != isReport {
			t.Errorf("%s", r.JSON)
		}
	}
}

func TestElementAfterTheData(t *testing.T) {
	rows := strings.TrimSuffix(carried("protocol_identifier:8=2 reserved:1=0 text_coding_scheme:7=1"+hi), "O0")
	testkit.New("cmce", ie.Down).Table(t, "D-SDS-DATA", "", rows+"O1 M1 element_id:4=2 element_length:11=4 digit:4=1 M0")
}

// Tables 29.22 and 29.25.
func TestMeanings(t *testing.T) {
	for period, want := range map[int]string{6: "60 s", 7: "2 min", 16: "60 min", 17: "2 hours", 24: "24 hours", 30: "12 days", 31: "Infinite"} {
		rows := strings.Replace(forward, "=31", fmt.Sprint("=", period), 1) + "7" + plain
		r := testkit.New("cmce", ie.Down).One(t, "0b"+testkit.Bits(carried(rows)))
		if r.Leaf("sds.validity_period").Meaning != want || r.Leaf("sds.service_selection").Meaning != "Only standard report allowed" {
			t.Errorf("want %s, got %s", want, r.JSON)
		}
	}
	up := "01111" + "0000" + testkit.Bits(carried(forward + "7" + plain))[5:]
	if r := testkit.New("cmce", ie.Up).One(t, "0b"+up); r.Leaf("sds.service_selection").Meaning != "Group or individual service" {
		t.Errorf("%s", r.JSON)
	}
}

// Tables 29.29 to 29.39. A text is exact if it encodes to the same octets again.
func TestAlphabets(t *testing.T) {
	for _, c := range []struct {
		scheme       byte
		octets, want string
		exact        bool
	}{
		{0, "\xE8\x32\x9B\xFD\x46\x97\xD9\xEC\x37", "hellohello", true},
		{0, "\x00\x41\xC4\x04", "@$_&", true},
		{0, "\x9B\x32", "€", true},
		{0, "\x31\xD9\x8C\x56\xB3\xDD\x70", "12345678", true},
		{0, "\x31\xD9\x8C\x56\xB3\xDD\x1A", "1234567", true},
		{0, "\x31\xD9\x8C\x56\xB3\xDD\x00", "1234567", false},
		{1, "", "", true},
		{1, "Gr\xFC\xDFe\n\x1B\x9B", "Grüße\n\x1B\u009B", true},
		{2, "\xA3\xF3d\xBC", "Łódź", true},
		{3, "\xA5", "\uFFFD", false},
		{5, "\xBC\xD8\xE0", "Мир", true},
		{7, "\xD9", "Ω", true},
		{9, "\xF0", "ğ", true},
		{11, "\xC0", "Ą", true},
		{12, "\xD0", "Ŵ", true},
		{13, "\xA4", "€", true},
		{24, "\x8C", "М", true},
		{26, "\x00A\x20\xAC\xD8\x3D\xDE\x92", "A€🚒", true},
		{26, "\xDC\x00\xD8\x3D\x00A", "\uFFFD\uFFFDA", false},
	} {
		data := ie.Bits{Data: append([]byte{2, c.scheme}, c.octets...), Len: 16 + 8*len(c.octets)}
		r := testkit.New("cmce", ie.Down).One(t, "0b"+testkit.Bits(carried("data="+data.String())))
		var got string
		testkit.Must(t, json.Unmarshal(r.SDS["text"], &got))
		if got != c.want || (r.SDS["text_bits"] == nil) != c.exact || r.Codes() != "" {
			t.Errorf("want %q, got %s", c.want, r.JSON)
		}
	}
}
