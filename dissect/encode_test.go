package dissect_test

import (
	"fmt"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

const (
	impending = `{"service":"ppc","pdu":"impending_pre_emption","time_to_preemption":5}`
	ceased    = `"cmce":{"pdu":"D-TX CEASED","call_identifier":6,"transmission_request_permission":0}`
	removeAck = `"ss":[{"service":"PPC","pdu":"REMOVE ACK","result":0}]`
)

func TestEncodeDerives(t *testing.T) {
	const ceasedRows = " pdu_type:4=2 discriminator:3=2 pdu_type:5=9 call_identifier:14=6 permission:1=0 O0"
	const removeAckRows = " ss_type:6=16 pdu_type:5=12 result:3=0 O0 "
	for _, c := range []struct{ record, rows string }{
		{`{"hex":"FF","summary":7,"cmce":{"pdu":"D-INFO","call_identifier":6,"reset_timer":0,"poll_request":0},"ss":[` + impending + `]}`,
			"pdu_type:5=5 id:14=6 flags:2=0 O1 absent:10=0 M1 element_id:4=3 length:11=18 ss_type:6=16 pdu_type:5=15 O1 P1 time:4=5 M0 M0"},
		{`{"ss":[{"service":"PPC","pdu":"INTERROGATE","identities":[{"ssi":1,"mcc":2,"mnc":3},{"ssi":4}]}]}`,
			"ss_type:6=16 pdu_type:5=13 range_type:4=2 ssi:24=1 present:1=1 mcc:10=2 mnc:14=3 ssi:24=4 present:1=0 O0"},
		{`{"cmce":{"pdu":"U-FACILITY"},` + removeAck + `}`, "pdu_type:5=16 routeing:2=0 n:4=1 length:11=15" + removeAckRows + "O0"},
		{`{"cmce":{"pdu":"U-TX CEASED","call_identifier":1},` + removeAck + `}`,
			"pdu_type:5=9 id:14=1 O1 M1 element_id:4=3 length:11=17 routeing:2=0" + removeAckRows + "M0"},
		{`{"cmce":{"pdu":"D-STATUS","calling_party_ssi":1,"calling_party_mcc":2,"calling_party_mnc":3,"pre_coded_status":0}}`,
			"pdu_type:5=8 kind:2=2 ssi:24=1 mcc:10=2 mnc:14=3 status:16=0 O0"},
		{`{"mac":{"ssi":5},` + ceased + `}`, "pdu_type:5=9 call_identifier:14=6 permission:1=0 O0"},
		{`{"mac":{"pdu":"MAC-RESOURCE","ssi":5},` + ceased + `}`, "type:2=0 fill:1=1 flags:4=0 length:6=9 address_type:3=1 ssi:24=5 flags:3=0" + ceasedRows + " fill=1"},
	} {
		if got, err := testkit.New("", ie.Either).Encode(c.record); err != nil || got != testkit.Bits(c.rows) {
			t.Errorf("%s:\ngot  %s (%v)\nwant %s", c.record, got, err, testkit.Bits(c.rows))
		}
	}
}

func TestEncodeErrorsNameTheirPlace(t *testing.T) {
	ppc := func(members string) string { return `{"ss":[{"service":"PPC",` + members + `}]}` }
	for record, want := range map[string]string{
		ppc(`"pdu":"INTERROGATE","identities":[{"ssi":1},{"ssi":16777216}]`): "ss[0].identities[1].ssi: 16777216 does not fit in 24 bits",
		ppc(`"pdu":"INTERROGATE"`):                                             `ss[0]: missing element "identities"`,
		ppc(`"pdu":"INTERROGATE","identities":[{"ssi":1,"mcc":1}]`):            `ss[0].identities[0]: missing element "mnc"`,
		ppc(`"pdu":"INTERROGATE","range_type":15,"identities":[{"ssi":1}]`):    "ss[0].identities: has 1 entries, where 2",
		ppc(`"pdu":"REMOVE","acknowledgment":0`):                               `unknown key "acknowledgment"; did you mean "acknowledgement"?`,
		ppc(`"pdu":"REMOVE","acknowledgement":true`):                           "must be a number",
		ppc(`"pdu":"REMOVE","acknowledgement":-1`):                             "-1 does not fit",
		ppc(`"pdu":"REMOVE","acknowledgement":0,"acknowledgement":1`):          "occurs twice",
		ppc(`"pdu":"REMOV"`):                                                   `unknown PDU "REMOV"; did you mean "REMOVE"?`,
		ppc(`"pdu":"INTERROGATE ACK","identities":[],"result":2,"delivery":0`): "ss[0].delivery: the PDU has no place",
		`{"ss":[` + impending + `,` + impending + `]}`:                         "ss[1]: nothing in the record can carry",
		`{"ss":[{"service":"CRT","pdu_type":5,"body":"012"}]}`:                 `ss[0].body: must be a string of 0 and 1, but character 3`,
		`{"direction":"up",` + ceased + `}`:                                    "D-TX CEASED is not sent on the uplink",
		`{"cmse":{}}`:                                                          `unknown key "cmse"; did you mean "cmce"?`,
		`{"frame":1}`:                                                          "the record has no PDU",
		`{"cmce":` + strings.Repeat("[", 100):                                  "nested more than 64 deep",
	} {
		if _, err := testkit.New("", ie.Either).Encode(record); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.90s: got %v, want %q", record, err, want)
		}
	}
}

// Every size is tried, for the edges between one block and the next.
func TestPackedPDUsAreReadBack(t *testing.T) {
	kit := testkit.New("", ie.Either)
	for _, form := range []string{`"pdu":"D-SDS-DATA","calling_party_ssi":1`, `"pdu":"U-SDS-DATA","area_selection":0,"called_party_ssi":1`} {
		var records, data []string
		for n := range 760 {
			data = append(data, strings.Repeat("100", n)[:n])
			records = append(records, fmt.Sprintf(`{"mac":{"ssi":%d},"cmce":{%s,"user_defined_data_4":%q}}`, n+1, form, data[n]))
		}
		n := 0
		for _, r := range kit.Read(t, kit.Pack(t, records...)) {
			if strings.TrimSpace(strings.ReplaceAll(r.Codes(), "nonconforming-data", "")) != "" {
				t.Fatalf("%s", r.JSON)
			}
			if r.CMCE != nil {
				if string(r.CMCE["user_defined_data_4"]) != `"`+data[n]+`"` || string(r.MAC["ssi"]) != fmt.Sprint(n+1) {
					t.Fatalf("PDU %d: %s", n, r.JSON)
				}
				n++
			}
		}
		if n != len(records) {
			t.Errorf("%d PDUs, want %d", n, len(records))
		}
	}
}

func TestRecordsOfACapturePackToTheSamePDUs(t *testing.T) {
	kit := testkit.New("", ie.Either)
	first := kit.Read(t, kit.Pack(t, `{"mac":{"ssi":5},`+ceased+`}`,
		fmt.Sprintf(`{"mac":{"ssi":7},"cmce":{"pdu":"D-SDS-DATA","calling_party_ssi":1,"user_defined_data_4":"%0600b"}}`, 5)))
	var lines []string
	for _, r := range first {
		lines = append(lines, string(r.JSON))
	}
	second := kit.Read(t, kit.Pack(t, lines...))
	if len(first) != len(second) {
		t.Fatalf("%d records became %d", len(first), len(second))
	}
	for i := range first {
		if first[i].Bits != second[i].Bits {
			t.Errorf("%s became %s", first[i].JSON, second[i].JSON)
		}
	}
}

func TestEdits(t *testing.T) {
	for _, c := range []struct{ layer, rows, set, want string }{
		{"ss", "ss_type:6=16 pdu_type:5=15 O0", "ppc.time_to_preemption=0xA", "ss_type:6=16 pdu_type:5=15 O1 P1 time:4=10 M0"},
		{"ss", "ss_type:6=16 pdu_type:5=13 n:4=2 ssi:24=1 x:1=0 ssi:24=2 x:1=0 O0", "ppc.ssi=9", "ss_type:6=16 pdu_type:5=13 n:4=2 ssi:24=9 x:1=0 ssi:24=9 x:1=0 O0"},
		{"cmce", "pdu_type:5=16 n:4=1 length:11=12 ss_type:6=16 pdu_type:5=15 O0 O0", "ppc.time_to_preemption=1",
			"pdu_type:5=16 n:4=1 length:11=18 ss_type:6=16 pdu_type:5=15 O1 P1 time:4=1 M0 O0"},
		{"cmce", "pdu_type:5=6 id:14=4 cause:5=1 O0", "cmce.call_priority=15", "pdu_type:5=6 id:14=4 cause:5=1 O0"},
	} {
		kit := testkit.New(c.layer, ie.Either)
		edit, err := kit.Catalog.ParseEdit(c.set)
		testkit.Must(t, err)
		kit.Each(t, strings.NewReader("0b"+testkit.Bits(c.rows)), func(r *dissect.Record) {
			testkit.Must(t, kit.Catalog.Apply([]*dissect.Edit{edit}, r))
			if got := r.Tree.Bits.String(); got != testkit.Bits(c.want) || edit.Applied == (c.rows == c.want) {
				t.Errorf("%s: got %s, want %s", c.set, got, testkit.Bits(c.want))
			}
		})
	}
}
