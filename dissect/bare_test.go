package dissect_test

import (
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

var barePDUs = []struct{ layer, dir, name, rows string }{
	{"mm", "up", "U-ATTACH/DETACH GROUP IDENTITY", "type:4=7 report:1=0 all:1=1 O1 M1 id:4=8 length:11=36 n:6=1 detach:1=0 class:3=4 kind:2=0 gssi:24=9112 M0"},
	{"mm", "down", "D-LOCATION UPDATE ACCEPT", "type:4=5 accept:3=3 O1 P1 ssi:24=1001 P0 P0 P0 P0 M0"},
	{"mm", "up", "U-ITSI DETACH", "type:4=1 O1 P1 mcc:10=244 mnc:14=1 M0"},
	{"mm", "down", "D-LOCATION UPDATE PROCEEDING", "type:4=9 ssi:24=7000 mcc:10=262 mnc:14=7 O0"},
	{"sds", "down", "SDS-TRANSFER", "protocol:8=0x82 flags:8=4 reference:8=9 scheme:8=1 text:32=0x47617465"},
	{"sds", "down", "SDS-SIMPLE TEXT", "protocol:8=2 scheme:8=1 text:32=0x47617465"},
	{"sds", "down", "SDS-REPORT", "protocol:8=0x82 flags:8=0x10 status:8=0 reference:8=9"},
	{"sds", "down", "SHORT LOCATION REPORT", "protocol:8=10 type:4=0 longitude:25=932068 latitude:24=4660338 rest:15=0x1000 reason:8=2"},
}

func TestBareLayersAreReadOnlyIfAskedFor(t *testing.T) {
	for _, c := range barePDUs {
		bits := testkit.Bits(c.rows)
		hex := "0x" + testkit.New(c.layer, ie.Either).One(t, "0b"+bits).Hex
		r := testkit.New(c.layer, ie.Either).One(t, hex)
		if r.Layer != c.layer || r.Direction != c.dir || !strings.HasPrefix(r.Summary+":", c.name+":") || r.Bits != bits || r.Codes() != "" {
			t.Errorf("want %s, got %s", c.name, r.JSON)
		}
		unasked := testkit.New("", ie.Either).One(t, hex)
		if unasked.Layer == c.layer || !strings.Contains(string(unasked.JSON), c.name+" (--layer "+c.layer+" --dir "+c.dir+")") {
			t.Errorf("want a note of %s, got %s", c.name, unasked.JSON)
		}
		kit := testkit.New("", ie.Either)
		packed := kit.Read(t, kit.Pack(t, string(r.JSON)))[0]
		if !strings.Contains(packed.Summary, r.Summary) || packed.Direction != c.dir {
			t.Errorf("packed %s as %s", r.JSON, packed.JSON)
		}
	}
}

func TestEveryCutOfABarePDU(t *testing.T) {
	for _, c := range barePDUs {
		bits := testkit.Bits(c.rows)
		for n := 1; n < len(bits); n++ {
			holds(t, testkit.New(c.layer, ie.Either), bits[:n])
			holds(t, testkit.New(c.layer, ie.Up), bits[n:])
		}
	}
}
