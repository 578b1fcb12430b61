package dgna_test

import (
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const (
	dgna   = "ss_type:6=22 pdu_type:5="
	group  = " number_of_groups:5=1 group_ssi:24=9500 group_extension_present:1=0 "
	assign = dgna + "7" + group + "attachment_mode:3=0 O0 ack_requested:1=1 O0"
	ack    = dgna + "8" + group + "result_of_assignment:2=3 result_of_attachment:1=0 O0"
)

var tables = []struct {
	dir           ie.Direction
	summary, rows string
}{
	{ie.Down, "DGNA ASSIGN: group 9500", assign},
	// The first group is that of example E.4 in 392-2.
	{ie.Down, `DGNA ASSIGN: group 9500, "EPT", group 7, not attached, may be requested visitor group 8`, dgna + "7 number_of_groups:5=2 " +
		"group_ssi:24=9500 group_extension_present:1=0 attachment_mode:3=1 O1 P1 class_of_usage:3=5 " +
		"P1 text_coding_scheme:7=1 mnemonic_length:8=24 mnemonic=010001010101000001010100 P0 P0 P0 " +
		"group_ssi:24=7 group_extension_present:1=1 group_extension:24=0x418007 attachment_mode:3=4 O1 P0 P0 P0 P0 P1 vgssi:24=8 ack_requested:1=0 O0"},
	{ie.Up, "DGNA ASSIGN ACK: group 9500 rejected for lack of capacity and not attached", ack},
	{ie.Down, "DGNA DEASSIGN: group 9500", dgna + "9" + group + "ack_requested:1=1 O0"},
	{ie.Down, "DGNA DEASSIGN: all groups", dgna + "9 number_of_groups:5=0 ack_requested:1=1 O0"},
	{ie.Up, "DGNA DEASSIGN ACK: group 9500 removed", dgna + "10" + group + "result_of_deassignment:2=1 ack_complete:1=1 O0"},
}

func TestTables(t *testing.T) {
	for _, c := range tables {
		r := testkit.New("ss", c.dir).Table(t, "DGNA", "", c.rows)
		if r.Summary != c.summary || string(r.SS[0]["body"]) != `"`+r.Bits[11:]+`"` || r.SS[0]["pdu_type"] == nil {
			t.Errorf("want %s, got %s", c.summary, r.JSON)
		}
		// Typed as hex, it needs no flag.
		if typed := testkit.New("", ie.Either).One(t, "0x"+r.Hex); typed.Bits != r.Bits || typed.Direction != r.Direction || typed.Summary != c.summary {
			t.Errorf("want %s, got %s", c.summary, typed.JSON)
		}
	}
}

func TestWhatDoesNotFitStaysRaw(t *testing.T) {
	for rows, why := range map[string]string{
		assign + " more=1":                       "DGNA ASSIGN ends at bit 47, with 1 bit left over",
		strings.TrimSuffix(assign, "O0"):         "without its O-bit",
		dgna + "7 number_of_groups:5=2":          "Group SSI needs 24 bits",
		strings.Replace(assign, "3=0", "3=6", 1): "reserved value 6",
		ack:                                      "on the uplink only",
		dgna + "5 body=1":                        "no layout is known",
	} {
		r := testkit.New("ss", ie.Down).One(t, "0b"+testkit.Bits(rows))
		if r.Codes() != "undecoded" || !strings.Contains(r.Diagnostics[0].Message, why) || r.SS[0]["pdu"] != nil || r.SS[0]["groups"] != nil {
			t.Errorf("want %q, got %s", why, r.JSON)
		}
	}
}

func TestARecordNeedsOnlyTheValues(t *testing.T) {
	kit := testkit.New("", ie.Either)
	record := `{"ss":[{"service":"DGNA","pdu":"ASSIGN ACK","groups":[{"group_ssi":9500,"result_of_assignment":3,"result_of_attachment":0}]}]}`
	if r := kit.Read(t, kit.Pack(t, record))[0]; r.Direction != "up" || !strings.Contains(r.Bits, testkit.Bits(ack)) {
		t.Errorf("%s", r.JSON)
	}
	if _, err := kit.Encode(strings.Replace(record, "ACK", "AK", 1)); err == nil || !strings.Contains(err.Error(), `did you mean "ASSIGN ACK"`) {
		t.Errorf("got %v", err)
	}
}

func TestAUsersDefinitionWins(t *testing.T) {
	kit := &testkit.Kit{Catalog: dissect.NewCatalog(), Options: dissect.Options{Layer: "ss"}}
	testkit.Must(t, kit.Catalog.Load("own.yaml", strings.NewReader(
		"{version: 1, services: [{ss_type: 22, pdus: [{name: REGROUP, type: 7, direction: down, fields: [{name: groups, bits: 35, raw: true}]}]}]}")))
	kit.Table(t, "DGNA REGROUP", "", dgna+"7 groups="+testkit.Bits(assign)[11:46]+" O0")
	kit.Table(t, "DGNA ASSIGN ACK", "", ack)
	if name, err := kit.Catalog.Name("dgna.groups"); err != nil || name.Type != dissect.BitsType || len(kit.Catalog.FindPDUs("DGNA ASSIGN")) > 0 {
		t.Errorf("got %+v, %v", name, err)
	}
}
