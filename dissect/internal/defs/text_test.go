package defs_test

import (
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/filter"
	"ppcdump/dissect/internal/testkit"
)

func TestDGNASampleGivesTheGroupsName(t *testing.T) {
	kit, err := load(file(t, testkit.Root(t), "samples", "dgna.yaml"))
	testkit.Must(t, err)
	kit.Layer = "cmce"
	r := kit.One(t, "down 8086658E1001B590E409021B932BB880")
	if r.Leaf("dgna.mnemonic_text").Text != "Crew" || !strings.HasSuffix(r.Summary, `"Crew"`) {
		t.Fatalf("%s", r.JSON)
	}
	raw := `"mnemonic":"` + r.Leaf("dgna.mnemonic").Bits + `",`
	for _, record := range []string{strings.Replace(string(r.JSON), raw, "", 1), strings.Replace(string(r.JSON), `,"mnemonic_text":"Crew"`, "", 1)} {
		if bits, err := kit.Encode(record); err != nil || bits != r.Bits || record == string(r.JSON) {
			t.Errorf("got %s (%v) from %s", bits, err, record)
		}
	}
	bits, err := kit.Encode(strings.Replace(string(r.JSON), `"mnemonic_text":"Crew"`, `"mnemonic_text":"Fire"`, 1))
	if bits != r.Bits || err == nil || !strings.Contains(err.Error(), "ss[0].groups[0].mnemonic: is used") {
		t.Errorf("got %s (%v)", bits, err)
	}
}

func TestTextWithAFixedScheme(t *testing.T) {
	kit, err := load(withFields("{name: a, length: n, unit: 8, text: 26}"))
	testkit.Must(t, err)
	want := testkit.Bits("ss_type:6=24 pdu_type:5=5 n:4=2 a:16=0x20AC O0")
	if bits, err := kit.Encode(`{"ss":[{"service":"CRT","pdu":"A","a_text":"€"}]}`); err != nil || bits != want {
		t.Errorf("got %s (%v), want %s", bits, err, want)
	}
}

// Files that were written before there were such layers keep their names.
func TestAServiceMayBeNamedLikeAnInnerLayer(t *testing.T) {
	kit, err := load("version: 1\nservices: [{ss_type: 40, name: MM, pdus: [{name: A, type: 5, fields: [{name: gssi, bits: 4}]}]}," +
		"{ss_type: 41, name: SDS, pdus: [{name: ACK, type: 5, fields: [{name: text, bits: 4}]}]}]")
	testkit.Must(t, err)
	if found := kit.Catalog.FindPDUs("SDS ACK"); len(found) != 1 || found[0].Service != "SDS" {
		t.Errorf("found %v", found)
	}
	own := testkit.Bits("ss_type:6=40 type:5=5 gssi:4=9 O0")
	builtIn := testkit.Bits("mm:3=1 type:4=7 flags:2=0 O1 M1 id:4=8 length:11=36 n:6=1 attach:4=0 kind:2=0 gssi:24=9 M0")
	for text, want := range map[string]string{"mm": own, `mm.pdu == "A"`: own, "mm.gssi == 9": own, "mm.detach_all == 0": builtIn, "sds.text == 9": ""} {
		match, err := filter.Parse(text, kit.Catalog)
		testkit.Must(t, err)
		got := ""
		for layer, bits := range map[string]string{"ss": own, "mle": builtIn} {
			kit.Layer = layer
			kit.Each(t, strings.NewReader("up 0b"+bits), func(r *dissect.Record) {
				if match.Match(r) {
					got += bits
				}
			})
		}
		if got != want {
			t.Errorf("%s matches %q, want %q", text, got, want)
		}
	}
}
