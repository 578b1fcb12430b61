package dissect_test

import (
	"bytes"
	"io"
	"os"
	"strings"
	"testing"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

func TestChoiceOfReading(t *testing.T) {
	release := testkit.Bits("pdu_type:5=6 call_identifier:14=4 disconnect_cause:5=9 O0")
	for _, c := range []struct {
		typed, layer, dir, pdu, codes string
		bits                          int
	}{
		{"41FA80", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "", 18},
		{"41FA8", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "", 18},
		{"41FA80/19", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "trailing-bits", 19},
		{"2800C400981241FA800000", "cmce", "down", "D-INFO", "spare-zeros", 67},
		{"41FA8000", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "spare-zeros ambiguous", 18},
		{"41FA800000/40", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "trailing-bits", 40},
		{"41FA81", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "trailing-bits", 24},
		{"41FA", "ss", "down", "PPC IMPENDING-PRE-EMPTION", "truncated", 16},
		{"4198", "ss", "up", "PPC REMOVE ACK", "", 15},
		{"2800C400981241FA80", "cmce", "down", "D-INFO", "", 67},
		{release, "cmce", "down", "D-RELEASE", "ambiguous", 25},
		{"up " + release, "cmce", "up", "U-RELEASE", "", 25},
		{"down 010" + release, "mle", "down", "D-RELEASE", "", 28},
		{"down 0010010" + release, "llc", "down", "D-RELEASE", "", 32},
		// An inner PDU decides among readings that leave bits raw, and its padding comes off.
		{"2ECC00", "cmce", "down", "D-INFO", "ambiguous", 22}, // though it is a D-LOCATION UPDATE REJECT too
		{"2399829C80", "mle", "up", "MM", "", 34},
		{"down 0b101101100", "mle", "down", "MLE", "", 9},
		{"down 2A8", "mle", "down", "MM", "", 11},
		{"down 0x0010800000000000000000000000000", "mac", "down", "MAC-RESOURCE", "", 124},
	} {
		if r := testkit.New("", ie.Either).One(t, c.typed); r.Layer != c.layer || r.Direction != c.dir || r.PDU != c.pdu || r.Codes() != c.codes || r.BitLength != c.bits {
			t.Errorf("%s: want %+v, got %s", c.typed, c, r.JSON)
		}
	}
}

func TestPaddingComesOffInnerPDUs(t *testing.T) {
	for _, c := range []struct{ layer, rows string }{
		{"llc", "disc:4=15 service:1=1 link:2=0 report:3=1"},
		{"llc", "udata:4=2 mm:3=1 type:4=1 O0"},
		{"mle", "mle:3=5 advice:3=3 n:2=0 class:4=1 protocol:1=0 O1 P1 priority:3=1"},
		{"mle", "mm:3=1 type:4=2 kind:3=3 flags:2=0 O0"},
	} {
		kit, want := testkit.New(c.layer, ie.Up), testkit.Bits(c.rows)
		if r := kit.One(t, "0x"+kit.One(t, "0b"+want).Hex); r.Bits != want || r.Codes() != "" {
			t.Errorf("want %s, got %s", want, r.JSON)
		}
	}
}

func TestARawReadingDoesNotHideADamagedMMPDU(t *testing.T) {
	r := testkit.New("mle", ie.Either).One(t, "0b"+testkit.Bits("mm:3=1 type:4=5 accept:3=3 O1 P1 ssi:23=5"))
	if last := r.Diagnostics[len(r.Diagnostics)-1]; r.Has("error") || !strings.Contains(last.Message, "damaged D-LOCATION UPDATE ACCEPT") {
		t.Errorf("%s", r.JSON)
	}
}

func TestARawReadingDoesNotHideADamagedPDU(t *testing.T) {
	r := testkit.New("", ie.Either).One(t, "2800C4")
	if last := r.Diagnostics[len(r.Diagnostics)-1]; !strings.Contains(last.Message, "damaged D-INFO") {
		t.Errorf("%s", r.JSON)
	}
}

func TestEvidenceDecides(t *testing.T) {
	const facility = "00010010100000000010000001111100010010011010110100000000000000"
	const attach = "001011100111000000001001000000010100000000000000011011010110010"
	want := []string{"llc down D-NWRK-BROADCAST", "llc up U-FACILITY", "mac up U-FACILITY", "llc up U-ATTACH/DETACH", "mle up U-ATTACH/DETACH", "llc down BL-ACK"}
	records := testkit.New("", ie.Either).Decode(t,
		"0010101010000000000000000000110001001011010110100001110000100011010111111111111000",
		facility, "000000001011011100011011000010"+facility, "00010"+attach, attach, "00111")
	for i, r := range records {
		if got := r.Layer + " " + r.Direction + " " + r.Summary; !strings.HasPrefix(got, want[i]) || strings.Contains(r.Codes(), "ambiguous") {
			t.Errorf("want %s with no rival, got %s %v", want[i], got, r.Diagnostics)
		}
	}
	if len(records) != len(want) {
		t.Errorf("%d records", len(records))
	}
}

func TestTheNoteGivesTheFlagsOfTheRival(t *testing.T) {
	r := testkit.New("", ie.Either).One(t, "30008900")
	if len(r.Diagnostics) != 1 || r.Diagnostics[0].Message != "it may also be U-RELEASE (--layer cmce --dir up)" {
		t.Errorf("%s", r.JSON)
	}
}

// Each record of a capture is typed again as hex, with nothing to say what it is.
func typedAgain(t *testing.T, in io.Reader) {
	kit, seen := testkit.New("", ie.Either), map[string]bool{}
	var wanted []testkit.Record
	kit.Each(t, in, func(r *dissect.Record) {
		if hex := string(r.Tree.Bits.AppendHex(nil)); r.Signalling() && !seen[hex] {
			seen[hex], wanted = true, append(wanted, testkit.Record{Hex: hex, Layer: r.Layer(), Direction: r.Dir.String(), PDU: r.Name()})
		}
	})
	for _, want := range wanted {
		if got := kit.One(t, "0x"+want.Hex); got.Layer != want.Layer || got.Direction != want.Direction || got.PDU != want.PDU || got.Has("error") {
			t.Errorf("%s is a %s, but got %s", want.Hex, want.PDU, got.JSON)
		}
	}
	if len(wanted) < 10 {
		t.Errorf("only %d PDUs", len(wanted))
	}
}

func TestRecordsOfASampleReadRightWithNoFlags(t *testing.T) {
	data, err := os.ReadFile("../samples/preemption.pcap")
	testkit.Must(t, err)
	typedAgain(t, bytes.NewReader(data))
}

func TestRecordsOfARealCellReadRightWithNoFlags(t *testing.T) {
	typedAgain(t, testkit.Outside(t, "testnet/osmo-tetra.pcap.gz"))
}

// FuzzChoice holds that any hex gets a reading which keeps all of its bits but zeros at the end.
func FuzzChoice(f *testing.F) {
	for _, seed := range []string{"\x41\xfa\x80\x00", "\x20\x51\x00\x03\xe9\x04\x82\x00\x26\x10", "\x38", "\x65\x00\x00\x00\x00\x00"} {
		f.Add([]byte(seed), uint8(0))
	}
	f.Fuzz(func(t *testing.T, data []byte, flags uint8) {
		if len(data) == 0 || len(data) > 80 {
			t.Skip()
		}
		options := dissect.Options{Layer: append(dissect.Layers(), "")[(flags+5)%6], Dir: ie.Direction(flags / 6 % 3)}
		if options.Layer == capture.LayerMAC {
			options.Channel = capture.Channel(flags / 18 % 8)
		}
		typed, kept := ie.Bits{Data: data, Len: 8 * len(data)}, ""
		stream := testkit.New("", ie.Either).Catalog.NewStream(options, func(r *dissect.Record) error {
			if r.Frames == nil {
				kept += r.Tree.Bits.String()
			}
			return nil
		})
		testkit.Must(t, stream.Add(&capture.Block{Bits: typed, Padded: true}))
		if rest, ok := strings.CutPrefix(typed.String(), kept); !ok || kept == "" || strings.Contains(rest, "1") {
			t.Errorf("%s gives %s", typed, kept)
		}
	})
}
