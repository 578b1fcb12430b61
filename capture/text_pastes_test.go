package capture_test

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"ppcdump/capture"
)

// pasted gives the hex of each PDU and the text of each fault, from a list or from one argument.
func pasted(text string, asArgument bool, configure ...func(*capture.Reader)) string {
	var out []string
	r := capture.Reader{
		OnBlock: func(b *capture.Block) error {
			out = append(out, string(b.Bits.AppendHex(nil)))
			if b.Bits.Len%8 != 0 {
				out[len(out)-1] += fmt.Sprint("/", b.Bits.Len)
			}
			return nil
		},
		OnBadLine: func(_ int, err error) { out = append(out, err.Error()) },
	}
	for _, fn := range configure {
		fn(&r)
	}
	err := r.ReadList(iotest.OneByteReader(strings.NewReader(text)))
	if asArgument {
		out = nil
		err = r.ReadArguments([]string{text})
	}
	if err != nil {
		return err.Error()
	}
	return strings.Join(out, " | ")
}

var fromLogs = map[string]string{
	"^010000011111101010":        "41FA80/18",
	"010000^011111101010":        "41FA80/18",
	"00111":                      "38/5",
	"010000011110\n00100010\n^0": "41E0/12 | 22 | 00/1",
	"00111^":                     "38/5",
	"BitBuffer { <6 ^8 >24 01^0000011111101010 }":           "41FA80/18",
	"DEBUG mle.rs:7: -> sdu ^010000011111101010":            "41FA80/18",
	"TL-SDU(CMCE): 0100100000000010100 D-TX CEASED":         "480280/19",
	"TmaUnitdataReq { pdu: BitBuffer { <0 ^0 >5 ^00111 } }": "38/5",
}

// pastes has one of each kind of form, of which package paste tests many more.
var pastes = map[string]string{
	"down 0000   41 fa 80  # a note":                                                         "41FA80",
	"0000  41 e0  A.\n0000  41 98  A.\n\n0000  41 60  A`":                                    "41E0 | 4198 | 4160",
	"    1   0.000000    127.0.0.1 → 127.0.0.1    GSMTAP 92 D-SETUP\n\n0000  41 fa 80   A..": "41FA80",
	"/* Frame */\ndata := [...]byte{\n\t0x41, 0xfa, // A.\n\t0x80,\n}\n41E0":                 "41FA80 | 41E0",
	"  0x41, 0xfa,\n  0x80\n":                                                                "41FA80",
	"b'A`'\nb'A\\xe0'":                                                                       "4160 | 41E0",
	"     1\t41FA80\n     2\t4160":                                                           "41FA80 | 4160",
}

func TestPastes(t *testing.T) {
	for _, cases := range []map[string]string{pastes, fromLogs} {
		for text, want := range cases {
			for _, asArgument := range []bool{false, true} {
				if got := pasted(text, asArgument); got != want {
					t.Errorf("%q (as an argument: %v): got %s, want %s", text, asArgument, got, want)
				}
			}
		}
	}
}

var refusals = map[string]string{
	"{0x41,\n0x1fa,\n0x80,\n}":             `line 2: "0x1fa" in column 1 is not a byte`,
	"1,":                                   "line 1: the row has a number but no PDU",
	"10 41FA80":                            "line 1: 10 in column 1 may be the row's number",
	"BitBuffer { <0 ^0 >21 ^0100 }":        "line 1: the BitBuffer says that it has 21 bits, but 4",
	"in ^0101 out ^0110":                   "line 1: the line has several",
	"QfqA":                                 "--input base64",
	"d4c3b2a1" + strings.Repeat("00", 20):  "line 1: these are the bytes of a capture file",
	hex.EncodeToString(wholePacket()[:60]): "line 1: this is a packet that is cut short: it has 60 bytes of at least 70",
	"020401000000000000000000010000000000": "line 1: this is a packet with no TETRA signalling to read (not TETRA)",
}

func TestPastesThatAreRefused(t *testing.T) {
	for text, want := range refusals {
		if got := pasted(text+"\n", false); !strings.Contains(got, want) || strings.Contains(got, " | ") {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
	endless := "{0x41,\n" + strings.Repeat("0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00,\n", 50_000) + "}\n\n41E0"
	if got := read(strings.NewReader("4198\n" + endless)); len(got.blocks) != 2 || len(got.badLines) != 1 || !strings.Contains(got.badLines[0], "limit of 2 MiB") {
		t.Errorf("%s %q", got, got.badLines)
	}
}

func TestArgumentsWithoutQuotes(t *testing.T) {
	const hex, exact = "either 010000011111101010000000 true", "either 010000011111101010 false"
	for line, want := range map[string][]string{
		"0000 41 fa 80":                         {hex},
		"00000000: 41fa 80 A..":                 {hex},
		"{0x41, 0xfa, 0x80} 41FA80":             {hex, hex},
		"010000 01111 1 1 0101 0":               {exact},
		"0b010000 01111 1 1 0101 0":             {exact},
		"010000011111101 0 1 0":                 {exact},
		"010000011111101010 010000011111101010": {exact, exact},
		"up 010000 011000 down 010000 01111 0":  {"up 010000011000 false", "down 010000011110 false"},
		"0b01 0b10":                             {"either 01 false", "either 10 false"},
		"41FA80 # 41FA80":                       {hex, "argument 2: there are no bits", hex},
	} {
		if got := typed(capture.AnyNotation, strings.Fields(line)...); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

func TestBase64AndSkip(t *testing.T) {
	inBase64 := func(r *capture.Reader) { r.Notation = capture.Base64Notation }
	if got := pasted("QfqA\nup QeA=", false, inBase64); got != "41FA80 | 41E0" {
		t.Error(got)
	}
	skip := func(r *capture.Reader) { r.Skip = 4 }
	if got := pasted("F41FA8\n0000  f4 1e\nF41FA8/22\n0b1111", false, skip); got != "41FA80/20 | 41E0/12 | 41FA80/18 | line 4: --skip 4 leaves none of the 4 bits" {
		t.Error(got)
	}
}

// wholePacket is Ethernet, IPv4, UDP, GSMTAP and an SCH/HU block.
func wholePacket() []byte {
	data, _ := hex.DecodeString("0000000000000000000000000800" + "450000380000000040117cb37f0000017f000001" + "1279127900240000" +
		"02040501400000000000001303000000" + "40001f4891c00418801194a0")
	return data
}

func TestPastedPackets(t *testing.T) {
	whole := wholePacket()
	ip, udp := whole[14:], whole[34:]
	otherPort := bytes.ReplaceAll(whole, []byte{0x12, 0x79}, []byte{0x30, 0x39})
	for name, data := range map[string][]byte{
		"Ethernet": whole, "IP": ip, "GSMTAP": whole[42:], "another port": otherPort,
		"VLAN":     slices.Concat(whole[:12], []byte{0x81, 0, 0, 5}, whole[12:]),
		"cooked":   slices.Concat([]byte{0, 0, 3, 4, 0, 6, 0, 0, 0, 0, 0, 0, 0, 0, 8, 0}, ip),
		"cooked 2": slices.Concat([]byte{8, 0, 0, 0, 0, 0, 0, 1, 3, 4, 0, 6}, make([]byte, 8), ip),
		"loopback": slices.Concat([]byte{2, 0, 0, 0}, ip),
		"IPv6":     slices.Concat([]byte{0x60, 0, 0, 0, 0, byte(len(udp)), 17, 64}, make([]byte, 32), udp),
	} {
		var dump, wrapped strings.Builder
		for i, row := range slices.Collect(slices.Chunk(data, 16)) {
			fmt.Fprintf(&dump, "%04x  % x\n", 16*i, row)
			fmt.Fprintf(&wrapped, " % x\n", row)
		}
		for _, text := range []string{hex.EncodeToString(data) + "\n", dump.String() + "\n", wrapped.String(), fmt.Sprintf("%#v\n", data)} {
			got := read(strings.NewReader(text + text))
			const want = "up SCH/HU 92 t1 f19 c0 0100"
			if got.describe() != want+", "+want || got.blocks[1].Frame != 2 || got.String() != "2" {
				t.Errorf("%s: %s; %s %q from\n%s", name, got.describe(), got, got.badLines, text)
			}
		}
	}
}

func FuzzPastes(f *testing.F) {
	for _, seeds := range []map[string]string{pastes, fromLogs, refusals} {
		for text := range seeds {
			f.Add(text, uint8(capture.AnyNotation))
		}
	}
	f.Add(base64.StdEncoding.EncodeToString(wholePacket()), uint8(capture.Base64Notation))
	f.Fuzz(func(t *testing.T, text string, n uint8) {
		configure := func(r *capture.Reader) { r.Notation = capture.Notation(n % 4) }
		accounted(t, read(strings.NewReader(text), configure))
		pasted(text, true, configure)
		typed(capture.Notation(n%4), strings.Split(text, " ")...)
	})
}

func FuzzPastedPacket(f *testing.F) {
	for _, from := range []int{0, 14, 42} {
		f.Add(wholePacket()[from:], uint8(16))
	}
	f.Fuzz(func(t *testing.T, data []byte, width uint8) {
		var text strings.Builder
		for row := range slices.Chunk(data, int(width)+1) {
			fmt.Fprintf(&text, "0x%x\n", row)
		}
		accounted(t, read(strings.NewReader(text.String())))
	})
}

func TestAListThatIsAllPassedOverSaysSo(t *testing.T) {
	for list, want := range map[string]string{
		"#1 41FA80\n#2 4160\n":                         "line 1: # starts a comment",
		"# two\n#10: 41 FA 80\n#11: 41 60":             "line 2: # starts a comment",
		"hello, world\n":                               "line 1: this is taken for a header",
		"#41FA80\n#41 60\n# 1 4180\n#1 is the first\n": "",
	} {
		if got := pasted(list, false); !strings.HasPrefix(got, want) || want == "" && got != "" {
			t.Errorf("%q: got %q, want %q", list, got, want)
		}
		if got := read(strings.NewReader(list)); (got.err != nil) != (want != "") {
			t.Errorf("%q: read gives %s", list, got)
		}
	}
}

func TestATableWithNoPDUsGivesNone(t *testing.T) {
	for _, table := range []string{"frame,mac.ssi\n1,1001\n2,1002", "1\t1001\tU-SETUP\n2\t1001\tD-CONNECT", "1001,fire engine\n1002,ambulance"} {
		if got := read(strings.NewReader(table)); got.blocks != nil || got.err == nil {
			t.Errorf("%q gives %s", table, got)
		}
	}
}
