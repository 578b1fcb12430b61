package defs_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/filter"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

func load(text string) (*testkit.Kit, error) {
	kit := &testkit.Kit{Catalog: dissect.NewCatalog(), Options: dissect.Options{Layer: "ss"}}
	return kit, kit.Catalog.Load("defs.yaml", strings.NewReader(text))
}

func file(t testing.TB, path ...string) string {
	text, err := os.ReadFile(filepath.Join(path...))
	testkit.Must(t, err)
	return string(text)
}

func TestPPCAsYAMLDecodesLikeTheBuiltInOne(t *testing.T) {
	kit, err := load(file(t, "testdata", "ppc.yaml"))
	testkit.Must(t, err)
	const tsi = " ssi:24=7 x:1=1 mcc:10=262 mnc:14=1011 "
	for _, rows := range []string{
		"type:5=5 range_type:4=2" + tsi + "ssi:24=8 x:1=0 activation:1=0 n:2=2 service:2=1 priority:4=14 O1 P1 other:4=12 service:2=3 priority:4=13 O0 flags:2=2 O0",
		"type:5=5 range_type:4=15" + tsi + "ssi:24=6 x:1=0 activation:1=1 n:2=0 flags:2=1 O0",
		"type:5=5 range_type:4=0 activation:1=1 n:2=1 service:2=0 priority:4=15 O1 P0 flags:2=1 O1 M1 id:4=2 length:11=1 raw=1 M0",
		"type:5=16 n:5=3 O1 P1" + tsi + "P0 O0 O1 P0 P1 n:5=2 digit:4=12 digit:4=13 O0",
	} {
		// Every cut of the PDU must agree too.
		for bits := testkit.Bits(rows); len(bits) >= 5; bits = bits[:len(bits)-1] {
			want, got := kit.One(t, "0b010000"+bits), kit.One(t, "0b101000"+bits)
			for _, r := range []*testkit.Record{&want, &got} {
				delete(r.SS[0], "service")
				delete(r.SS[0], "ss_type")
				for i := range r.Fields {
					_, r.Fields[i].Name, _ = strings.Cut(r.Fields[i].Name, ".")
					r.Fields[i].Clause = ""
				}
			}
			if !reflect.DeepEqual(want.Fields[1:], got.Fields[1:]) || want.Codes() != got.Codes() || want.Direction != got.Direction ||
				fmt.Sprintf("%s", want.SS) != fmt.Sprintf("%s", got.SS) {
				t.Fatalf("built in: %s\nloaded:   %s", want.JSON, got.JSON)
			}
		}
	}
}

func TestDGNASampleGivesThePeersValues(t *testing.T) {
	kit, err := load(file(t, testkit.Root(t), "samples", "dgna.yaml"))
	testkit.Must(t, err)
	type assign struct {
		Groups []struct {
			SSI       int    `json:"group_ssi"`
			Extension *int   `json:"group_extension"`
			Mode      int    `json:"attachment_mode"`
			Class     *int   `json:"class_of_usage"`
			Mnemonic  string `json:"mnemonic"`
		}
		Ack int `json:"ack_requested"`
	}
	type vector struct {
		ID, Layer, PDU, Bits string
		Expect               struct {
			assign
			Facility struct {
				PDU struct{ Assign assign } `json:"ss_pdu"`
			}
		}
	}
	checked := 0
	for _, v := range testkit.Lines[vector](t, testkit.Outside(t, "peer-vectors.jsonl")) {
		want := v.Expect.Facility.PDU.Assign
		if v.PDU == "SS-DGNA ASSIGN" {
			want = v.Expect.assign
		}
		if want.Groups == nil {
			continue
		}
		for i, g := range want.Groups {
			want.Groups[i].Mnemonic = ie.Bits{Data: []byte(g.Mnemonic), Len: 8 * len(g.Mnemonic)}.String()
		}
		kit.Layer = v.Layer
		r := kit.One(t, "down 0b"+v.Bits)
		var got struct{ SS []assign }
		testkit.Must(t, json.Unmarshal(r.JSON, &got))
		a, _ := json.Marshal(got.SS[0])
		if b, _ := json.Marshal(want); string(a) != string(b) || r.Codes() != "" {
			t.Errorf("%s: got %s, want %s", v.ID, r.JSON, b)
		}
		checked++
	}
	if checked != 10 {
		t.Errorf("%d vectors, want 10", checked)
	}
}

// Table E.4 of TS 100 392-2, which has 147 bits.
func TestDGNASampleDecodesTheWorkedExample(t *testing.T) {
	kit, err := load(file(t, testkit.Root(t), "samples", "dgna.yaml"))
	testkit.Must(t, err)
	const head = "ss_type:6=22 pdu_type:5=7 number_of_groups:5=2 group_ssi:24=1 group_extension_present:1=1 group_extension:24=2 attachment_mode:3=4 "
	kit.Table(t, "DGNA ASSIGN", "", head+"O1 P1 class_of_usage:3=5 P1 text_coding_scheme:7=1 mnemonic_length:8=24 mnemonic=010001010101000001010100 P0 P0 P0 "+
		"group_ssi:24=3 group_extension_present:1=0 attachment_mode:3=0 O0 ack_requested:1=1 O0")
	kit.Table(t, "DGNA ASSIGN", "undecoded", head+"O1 P0 P0 P1 security_related_information=1011")
}

func TestEveryConstruct(t *testing.T) {
	kit, err := load(file(t, "testdata", "vendor.yaml"))
	testkit.Must(t, err)
	const rows = "ss_type:6=50 manufacturer:8=7 pdu_type:3=2 kind:2=1 level:4=9 from_ssi:24=1 from_extension_present:1=0 " +
		"range_type:4=1 ssi:24=2 extension_present:1=0 octets:2=1 text=1111000011110000 pair:2=1 pair:2=2 O1 P1 x:2=3 O1 P1 y:1=1 " +
		"M1 element_id:4=2 element_length:11=6 tone:3=1 tone:3=2 M1 element_id:4=5 element_length:11=5 tag:4=1 value=1 " +
		"M1 element_id:4=5 element_length:11=4 tag:4=2 M0"
	r := kit.Table(t, "ACME REPORT", "", rows)
	for n := 1; n < len(r.Bits); n++ {
		kit.One(t, "0b"+r.Bits[:n])
	}
	kit.Table(t, "PROPRIETARY", "undecoded", "ss_type:6=50 manufacturer:8=8 body=010")
	kit.Table(t, "ACME", "undecoded", "ss_type:6=50 manufacturer:8=7 pdu_type:3=7 body=111")

	match, err := filter.Parse(`acme.level == "loud" && acme.pdu == report && acme.tone == 2`, kit.Catalog)
	testkit.Must(t, err)
	kit.Each(t, strings.NewReader("0b"+r.Bits), func(r *dissect.Record) {
		if !match.Match(r) {
			t.Error("the filter does not match")
		}
	})
	template, _ := kit.Catalog.Template(kit.Catalog.FindPDUs("acme report")[0], ie.Either).MarshalJSON()
	if bits, err := kit.Encode(string(template)); err != nil || kit.One(t, "0b"+bits).Codes() != "" {
		t.Errorf("template %s: %v", template, err)
	}
}

func TestRecordsStoredWithoutTheFileStillEncode(t *testing.T) {
	kit, err := load(file(t, "testdata", "ppc.yaml") + "  - {ss_type: 24, pdus: [{name: A, type: 5, fields: [{name: a, bits: 1}]}]}\n")
	testkit.Must(t, err)
	for _, rows := range []string{"ss_type:6=40 type:5=5 body=0110", "ss_type:6=24 type:5=5 body=10"} {
		stored := testkit.New("ss", ie.Down).One(t, "0b"+testkit.Bits(rows))
		kit.Verify(t, &stored)
	}
}

func withFields(fields string) string {
	return "version: 1\nservices:\n- ss_type: 24\n  pdus:\n  - name: A\n    type: 5\n    fields:\n    - {name: n, bits: 4}\n    - " + fields + "\n"
}

func TestMistakes(t *testing.T) {
	bomb := "version: 1\nelements:\n  e0: [{name: a, bits: 1}]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("  e%d: [", i)
		for _, prefix := range "abcdefgh" {
			bomb += fmt.Sprintf("{use: e%d, prefix: %c}, ", i-1, prefix)
		}
		bomb += "]\n"
	}
	for text, want := range map[string]string{
		"":                              "line 1: the file is empty",
		"services: []":                  `line 1: missing key "version"`,
		"version: 2\nservices: []":      "line 1: this ppcdump reads version 1",
		"version: 1\nservices: [\n}":    "bad YAML",
		"version: 1\nservices: &a [*a]": "refers to itself",
		"version: 1\nservices: [{ss_type: 40, pdus: []}]":                                       `line 2: missing key "name"`,
		"version: 1\nservices: [{ss_type: 40, name: cmce, pdus: []}]":                           `line 2: the name "CMCE" is taken`,
		"version: 1\nservices: [{ss_type: 50, name: X, pdus: []}]":                              `line 2: missing key "manufacturer"`,
		"version: 1\nservices: [{ss_type: 16, pdus: [{name: X, type: 15}]}]":                    "of PPC IMPENDING-PRE-EMPTION",
		"version: 1\nservices: [{ss_type: 24, pdus: [{name: X, type: 1}]}]":                     "generic PDU type 1",
		withFields("{name: a, bit: 3}"):                                                         `line 9: unknown key "bit"; did you mean "bits"?`,
		withFields("{name: a, bits: 8, text: 1}"):                                               "line 9: text is only for raw fields",
		withFields("{name: a, length: n, text: 15}"):                                            "line 9: ppcdump has no alphabet for coding scheme 15",
		withFields("{name: a, length: n, text: m}"):                                             `line 9: "m" is not an earlier number field`,
		withFields("{name: a_text, bits: 1}\n    - {name: a, length: n, text: 1}"):              `line 10: the name "a_text" is reserved, or in use`,
		withFields("{name: a, bits: 33}"):                                                       "line 9: bits must be a whole number from 1 to 32",
		withFields("{name: n, bits: 1}"):                                                        `line 9: the name "n" is reserved, or in use`,
		withFields("{name: pdu, bits: 1}"):                                                      `line 9: the name "pdu" is reserved`,
		withFields("{name: a, bits: 1, if: {m: 1}}"):                                            `line 9: "m" is not an earlier number field`,
		withFields("{name: a, bits: 1, if: {n: 16}}"):                                           "line 9: n must be a whole number from 0 to 15",
		withFields("{name: a, bits: 2, values: {1-2: x, 2: y}}"):                                "line 9: 2 overlaps",
		withFields(`{name: a, bits: 2, title: "\e[31m"}`):                                       "line 9: title holds a character that cannot be printed",
		withFields("{use: identitty}"):                                                          `line 9: unknown element "identitty"; did you mean "identity"?`,
		withFields("{name: a, length: rest}"):                                                   "line 9: \"rest\" is only for the last field of a type 3",
		withFields("{name: a, bits: 1, type: 2}\n    - {name: b, bits: 1}"):                     "line 10: a type 1 element cannot follow",
		withFields("{name: a, repeat: n, fields: [{name: b, bits: 1, if: {n: 0}}]}"):            "line 9: an entry of a can be empty, so it could repeat for ever",
		withFields("{name: a, repeat: 2000, fields: [{name: b, bits: 1, repeat: 2000}]}"):       "cannot fit in the 2047 bits",
		withFields("{use: a}") + "elements: {a: [{use: b}], b: [{name: x, bits: 1}, {use: a}]}": "line 10: element \"a\" contains itself",
		strings.Replace(withFields("{use: e11}"), "version: 1\n", bomb, 1):                      "expands to more than",
		"#" + strings.Repeat(" ", 1<<20):                                                        "larger than the limit of 1 MiB",
	} {
		if _, err := load(text); err == nil || !strings.HasPrefix(err.Error(), "defs.yaml: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.300s\ngot %v, want %q", text, err, want)
		}
	}
}

// FuzzDefinitions checks that whatever loads keeps the promise of the built-in PDUs: any bits come back unchanged.
func FuzzDefinitions(f *testing.F) {
	for _, path := range []string{"testdata/ppc.yaml", "testdata/vendor.yaml", testkit.Root(f) + "/samples/dgna.yaml"} {
		f.Add(file(f, path), []byte("\x12\xff\x00\x71\xc4\x90\x3b\xee\x01"))
	}
	f.Add(withFields("{name: a, repeat: n, fields: [{name: b, bits: 2}, {name: c, length: b, type: 2}]}"), []byte("\x2f\xff\x10"))
	f.Add(withFields("{name: a, repeat: 2, fields: [{name: b, bits: 2}, {name: c, length: b, unit: 8, text: n}]}"), []byte("\x0f\xff\x10\x1b\x80\x01\x02"))
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		kit, err := load(text)
		if err != nil || len(data) > 200 {
			return
		}
		for _, p := range kit.Catalog.PDUs() {
			if p.Service == "" || dissect.Generic(p) || p.Service == "PPC" || p.Service == "PC" {
				continue
			}
			template, _ := kit.Catalog.Template(p, ie.Either).MarshalJSON()
			bits, _ := kit.Encode(string(template))
			for _, kept := range []int{11, 17, len(bits) - 1} {
				kit.One(t, "0b"+bits[:max(min(kept, len(bits)), 0)]+ie.Bits{Data: data, Len: 8 * len(data)}.String()+"0")
			}
		}
	})
}
