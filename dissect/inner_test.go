package dissect_test

import (
	"slices"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const (
	detachRows = "mm:3=1 type:4=1 O1 P1 mcc:10=262 mnc:14=1 M0"
	toSeven    = `"cmce":{"pdu":"D-SDS-DATA","calling_party_ssi":7`
	toSevenRow = "type:5=15 kind:2=1 ssi:24=7 data:2=3 "
	textRows   = toSevenRow + "length:11=48 protocol:8=0x82 header:8=0 reference:8=9 scheme:8=1 text:16=0x4869 O0"
)

func TestEncodeFromDecodedValues(t *testing.T) {
	for record, rows := range map[string]string{
		`{"mm":{"pdu":"U-ITSI DETACH","mcc":262,"mnc":1}}`:                                  detachRows,
		`{"llc":{"pdu":"BL-DATA"},"mm":{"pdu":"u_itsi_detach"}}`:                            "llc:4=1 ns:1=0 mm:3=1 type:4=1 O0",
		`{"mle":{"pdu":"D-RESTORE-FAIL","fail_cause":2}}`:                                   "mle:3=5 type:3=5 cause:2=2 O0",
		`{"mle":{"pdu":"MLE","name":"U-PREPARE"}}`:                                          "mle:3=5 type:3=0 O0",
		`{"mle":{"pdu":"U-PREPARE"},"mm":{"pdu":"U-ITSI DETACH"}}`:                          "mle:3=5 type:3=0 O0 type:4=1 O0",
		`{"sndcp":{"pdu":"SN-PAGE RESPONSE","body":"1"}}`:                                   "sndcp:3=4 type:4=10 body=1",
		`{"llc":{"pdu":"AL-FINAL","al_ns":1,"al_ss":2}}`:                                    "type:4=9 flags:2=2 ns:3=1 ss:8=2",
		`{"llc":{"pdu":"AL-DATA","al_ns":1,"al_ss":2}}`:                                     "type:4=9 flags:2=0 ns:3=1 ss:8=2",
		`{"llc":{"pdu":"AL-DATA","body":"1"}}`:                                              "type:4=9 body=1",
		`{` + toSeven + `},"sds":{"pdu":"SDS-TRANSFER","message_reference":9,"text":"Hi"}}`: textRows,
		`{"cmce":{"pdu":"D-STATUS","calling_party_ssi":7},"sds":{"pdu":"SDS-SHORT REPORT","short_report_type":3,"message_reference":9}}`: "type:5=8 kind:2=1 ssi:24=7 status:16=0x7F09 O0",
	} {
		if got, err := testkit.New("", ie.Either).Encode(record); err != nil || got != testkit.Bits(rows) {
			t.Errorf("%s:\ngot  %s (%v)\nwant %s", record, got, err, testkit.Bits(rows))
		}
	}
}

func TestTheRawFormWinsWithAWarning(t *testing.T) {
	const signal = `{"channel":"STCH","mac":{"pdu":"MAC-U-SIGNAL","body":"01",`
	for _, c := range []struct{ record, rows, warning string }{
		{`{"mle":{"pdu":"MM","body":"00010"},"mm":{"pdu":"U-ITSI DETACH","mcc":1,"mnc":2}}`, "mm:3=1 body=00010", "mle.body: is used, though"},
		{`{"mle":{"pdu":"MM","body":"00010"},"mm":{"pdu":"U-ITSI DETACH","mc":1}}`, "mm:3=1 body=00010", `unknown key "mc"`},
		{`{"mle":{"pdu":"MLE","pdu_type":5,"body":"100","name":"D-RESTORE-FAIL","fail_cause":1}}`, "mle:3=5 type:3=5 body=100", "mle.body: is used, though"},
		{`{"mle":{"pdu":"MLE","pdu_type":0,"body":"100","name":"D-NEW-CELL"},"mm":{"pdu":"D-ENABLE"}}`, "mle:3=5 type:3=0 body=100", `missing element "channel_command"`},
		{`{"llc":{"pdu":"AL-SETUP","body":"000000","name":"AL-DISC","link_service":0,"link_number":0,"disconnect_report":0}}`, "type:4=8 body=000000", "llc.body: is used"},
		{`{"mle":{"pdu":"D-RESTORE-FAIL","body":"100","fail_cause":1}}`, "mle:3=5 type:3=5 body=100", "mle.body: is used, though"},
		{`{` + toSeven + `,"user_defined_data_4":"1"},"sds":{"pdu":"SDS-SIMPLE TEXT","text":"x"}}`, toSevenRow + "length:11=1 data=1 O0", "cmce.user_defined_data_4: is used"},
		{`{"cmce":{"pdu":"D-STATUS","calling_party_ssi":7,"pre_coded_status":0},"sds":{"pdu":"SDS-SHORT REPORT","short_report_type":3,"message_reference":9}}`,
			"type:5=8 kind:2=1 ssi:24=7 status:16=0 O0", "cmce.pre_coded_status: is used"},
		{signal + `"second_half_stolen":1,"u_plane_sdu":"1"}}`, "type:2=3 body=01", "mac.body: is used, though"},
	} {
		got, err := testkit.New("", ie.Either).Encode(c.record)
		if got != testkit.Bits(c.rows) || err == nil || !strings.Contains(err.Error(), c.warning) {
			t.Errorf("%s: got %s (%v), want %q", c.record, got, err, c.warning)
		}
	}
}

func TestErrorsInDecodedValues(t *testing.T) {
	for record, want := range map[string]string{
		`{"mm":{"pdu":"U-ITSI DETACH","mcc":1024,"mnc":1}}`:                                                         "mm.mcc: 1024 does not fit in 10 bits",
		`{"mm":{"pdu":"U-ITSI DETAC"},"direction":"up"}`:                                                            `did you mean "U-ITSI DETACH"?`,
		`{"mm":{"pdu":"U-ITSI DETACH"},"direction":"down"}`:                                                         "U-ITSI DETACH is not sent on the downlink",
		`{"mle":{"pdu":"U-PREPARE"},"direction":"down"}`:                                                            "U-PREPARE",
		`{"mle":{"pdu":"D-RESTORE-FAIL","fail":1}}`:                                                                 `mle: unknown key "fail"`,
		`{"mle":{"pdu":"D-RESTORE-FAIL","fail_cause":1},"mm":{"pdu":"D-ENABLE"}}`:                                   "mm: nothing in the record can carry this layer",
		`{` + toSeven + `},"sds":{"pdu":"SDS-SIMPLE TEXT","text_coding_scheme":26,"text":"` + "Gr\xfc\xdfe" + `"}}`: "is the input in UTF-8?",
		`{"sds":{"pdu":"SDS-ACK"}}`:                                                                                 "sds: needs an SDS-DATA or STATUS PDU",
		`{` + ceased + `,"sds":{"pdu":"SDS-ACK"}}`:                                                                  "sds: nothing in the record can carry this layer",
		`{` + toSeven + `},"sds":{"pdu":"SDS-SIMPLE TEXT","text":"€"}}`:                                             `sds.text: coding scheme 1 has no '€'`,
		`{` + toSeven + `},"sds":{"pdu":"SDS-ACK","protocol_identifier":2}}`:                                        "protocol_identifier 2 belongs to another PDU",
		`{` + toSeven + `},"sds":{"pdu":"SDS-SIMPLE TEXT","text":"` + strings.Repeat("x", 254) + `"}}`:              "2048 units cannot be announced",
	} {
		if _, err := testkit.New("", ie.Either).Encode(record); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.90s: got %v, want %q", record, err, want)
		}
	}
}

func TestEditsOfEitherForm(t *testing.T) {
	const sysinfo = "type:4=8 carrier:12=1000 band:10=0x110 a:32=0 b:22=0 c:32=0 services:12="
	for _, c := range []struct {
		layer, rows, sets, want string
		dir                     ie.Direction
	}{
		{"mle", detachRows, "mm.mnc=2", "mm:3=1 type:4=1 O1 P1 mcc:10=262 mnc:14=2 M0", ie.Up},
		{"mle", detachRows, "mle.body=00010", "mm:3=1 type:4=1 O0", ie.Up},
		{"mle", detachRows, "mm.mcc=1;mm.mnc=2;mle.body=00010", "mm:3=1 type:4=1 O1 P1 mcc:10=1 mnc:14=2 M0", ie.Up},
		{"mle", "mle:3=5 type:3=0 O0 type:4=1 O0", "mle.cell_identifier=3", "mle:3=5 type:3=0 O1 P1 cell:5=3 type:4=1 O0", ie.Up},
		{"llc", "type:4=9 flags:2=2 ns:3=1 ss:8=2", "llc.al_ss=3", "type:4=9 flags:2=2 ns:3=1 ss:8=3", ie.Down},
		{"cmce", textRows, "sds.text= A=", toSevenRow + "length:11=56 protocol:8=0x82 header:8=0 reference:8=9 scheme:8=1 text:24=0x20413D O0", ie.Down},
		{"cmce", textRows, "sds.text_coding_scheme=26", toSevenRow + "length:11=64 protocol:8=0x82 header:8=0 reference:8=9 scheme:8=26 text:32=0x00480069 O0", ie.Down},
		{"cmce", toSevenRow + "length:11=25 protocol:8=2 scheme:8=1 odd:9=1 O0", "sds.text=A", toSevenRow + "length:11=24 protocol:8=2 scheme:8=1 text:8=65 O0", ie.Down},
		{"cmce", textRows, "cmce.user_defined_data_4=1", toSevenRow + "length:11=1 data=1 O0", ie.Down},
		{"mac", sysinfo + "0xD25", "mac.service_voice=0", sysinfo + "0xD05", ie.Down},
		{"mac", sysinfo + "0xD25", "mac.service_details=1", sysinfo + "1", ie.Down},
	} {
		kit := testkit.New(c.layer, c.dir)
		var edits []*dissect.Edit
		for set := range strings.SplitSeq(c.sets, ";") {
			edit, err := kit.Catalog.ParseEdit(set)
			testkit.Must(t, err)
			edits = append(edits, edit)
		}
		kit.Each(t, strings.NewReader("0b"+testkit.Bits(c.rows)), func(r *dissect.Record) {
			testkit.Must(t, kit.Catalog.Apply(edits, r))
			if got := r.Tree.Bits.String(); got != testkit.Bits(c.want) || !edits[0].Applied {
				t.Errorf("%s: got %s, want %s", c.sets, got, testkit.Bits(c.want))
			}
		})
	}
}

// Seven neighbours take fragments. The second cell's SYSINFO has not been heard.
func TestAFragmentedBroadcastIsInItsCellsBand(t *testing.T) {
	sysinfo := testkit.New("mac", ie.Down).One(t, "0b"+testkit.Bits("type:4=8 carrier:12=1000 band:10=0x110 a:32=0 b:34=0 c:32=0"))
	neighbour := `{"cell_identifier":1,"reselection_types":0,"synchronized":0,"cell_load":0,"main_carrier":1004,"cell_location_area":1}`
	broadcast := `"mle":{"pdu":"D-NWRK-BROADCAST","slow_threshold":0,"fast_threshold":0,"slow_hysteresis":0,"fast_hysteresis":0,"cell_load":0,` +
		`"neighbours":[` + strings.Repeat(neighbour+",", 6) + neighbour + `]}}`
	kit := testkit.New("", ie.Either)
	var got []string
	for _, r := range kit.Read(t, kit.Pack(t, string(sysinfo.JSON), `{`+broadcast, `{"carrier":7,`+broadcast)) {
		if l := r.Leaf("mle.main_carrier"); l != nil && r.Frames != nil {
			got = append(got, l.Meaning)
		}
	}
	if want := []string{"425.10625 MHz, uplink 415.10625 MHz", "Main carrier"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnInnerFaultLeavesTheRecordAsItWas(t *testing.T) {
	for layer, rows := range map[string]string{"mle": "mm:3=1 type:4=5", "llc": "type:4=15 x:1=0", "cmce": toSevenRow + "length:11=1 data=1 O0"} {
		testkit.New(layer, ie.Down).Each(t, strings.NewReader("0b"+testkit.Bits(rows)), func(r *dissect.Record) {
			all := r.Unfolded().Diagnostics
			if len(all) != 1 || !all[0].Inner || r.Noteworthy() != (layer == "cmce") || !r.Sound(0) {
				t.Errorf("%s: %+v", layer, all)
			}
		})
	}
}
