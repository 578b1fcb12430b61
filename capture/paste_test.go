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

// The dumps are as those tools print them.
var dumps = map[string]string{
	"0000   41 fa 80": "41FA80",
	"0000  41 FA 80                                          A..\r\n":                                          "41FA80",
	"0000\u00a0\u00a0 41 fa 80 \u00a0 A\u00b7\u00b7":                                                           "41FA80",
	"down 0000   41 fa 80  # a note":                                                                           "41FA80",
	"00000000: 41fa 80                                  A..":                                                   "41FA80",
	"00000000: 3431 3938                                4198":                                                  "34313938",
	"00000000: 3431 3938 4198":                                                                                 "34313938",
	"00000000: 41fa8001 02                          A....":                                                     "41FA800102",
	"00000000: 01000001 11111010 10000000                             A..":                                     "41FA80",
	"0000003a: 41fa 80                                  A..":                                                   "41FA80",
	"00000000  23 2f 7c 20                                       |#/| |\n00000004":                             "232F7C20",
	"000000 41 fa 80\n000003":                                                                                  "41FA80",
	"000000 41 fa 80                                         >A..<\n000003":                                    "41FA80",
	"0000000 fa41 0080\n0000003":                                                                               "41FA80",
	"0000000 01 00 01\n0000003":                                                                                "010001",
	"0000000 41 42 43 44 45 46 47 48\n0000010 49\n0000011":                                                     "414243444546474849",
	"\t0x0000:  41fa 80                                  A..":                                                  "41FA80",
	"0x7ffe3c40 <pdu>:\t0x41\t0xfa\n0x7ffe3c42 <pdu+2>:\t0x80":                                                 "41FA80",
	"000000 41 42 43 44\n*\n00000c 45\n00000d":                                                                 "41424344414243444142434445",
	"0000  41 e0  A.\n0000  41 98  A.\n\n0000  41 60  A`":                                                      "41E0 | 4198 | 4160",
	"0000  41 e0\n41FA80\n":                                                                                    "41E0 | 41FA80",
	"Frame (3 bytes):\n0000  41 fa 80   A..\nBitstring tvb (1 byte):\n0000  80   .\n\n0000  41 e0   A.":        "41FA80 | 41E0",
	"0000  31 32 33 34 35 36 37 38  39 30 61 62 63 64 65 66   12345678 90abcdef\n0010  31 32 20 33 34   12 34": "313233343536373839306162636465663132203334",

	"    1   0.000000    127.0.0.1 → 127.0.0.1    GSMTAP 92 D-SETUP\n\n0000  41 fa 80   A..": "41FA80",

	// These are no dumps.
	"  0x41, 0xfa,\n  0x80\n":          "41FA80",
	"0000 1234 5678":                   "000012345678",
	"2800 C4 00 98":                    "2800C40098",
	"00000 00000000000100 000 1 0 0 0": "00008200/26",
	"0010 80 00 00":                    "0010800000",
}

var literals = map[string]string{
	"{0x41, 0xfa, 0x80}":                                        "41FA80",
	"uint8_t pdu[] = {0x41, 250, 0x8,};":                        "41FA08",
	"up {65, 10, 80}/20":                                        "410A50/20",
	"[]byte{0x41, 0xfa, 0x80} // a comment":                     "41FA80",
	"data := [...]byte{\n\t0x41, 0xfa, // A.\n\t0x80,\n}\n41E0": "41FA80 | 41E0",
	"/* Frame (3 bytes) */\nstatic const unsigned char pkt1[3] = {\n0x41, 0xfa, /* A} */\n0x80 /* . */\n};\n": "41FA80",
	"unsigned char f_bin[] = {\n  0x41, 0xfa, 0x80\n};\nunsigned int f_bin_len = 3;\n":                        "41FA80",
	"char pdu[] =\n  \"\\101\\372\"\n  \"\\200\";":                                                            "41FA80",
	"[65, 250, 128]":                          "41FA80",
	"[65 250 128]":                            "41FA80",
	"[41, fa, 80]":                            "41FA80",
	"data: Some([41, 08, 10])":                "410810",
	"[\n    0x41,\n    0xfa,\n]":              "41FA",
	"let v: Vec<u8> = vec![65u8, 10, 80];":    "410A50",
	"new byte[] {65, -6, -128}":               "41FA80",
	"[0, 1, 0, 0, 0, 0, 0, 1, 1, 1, 1, 0, 0]": "41E0/13",
	`"\x41\xfa\x80"`:                          "41FA80",
	"\"\\x41\\xfa\" \\\n\"\\x80\"":            "41FA80",
	`\x41\xfa\x80`:                            "41FA80",
	`b'A\xfa\x80'`:                            "41FA80",
	"b\u2019A\\xfa\\x80\u2019":                "41FA80",
	`bytearray(b'#/\n\'\\ ')`:                 "232F0A275C20",
	"b'A`'\nb'A\\xe0'":                        "4160 | 41E0",
	`b'41fa80'`:                               "41FA80",
	`bytes.fromhex("41 fa 80")`:               "41FA80",
	`"41FA80",`:                               "41FA80",
	`"010000 01111 1 1 0101 0"`:               "41FA80/18",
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

func TestPastes(t *testing.T) {
	for _, cases := range []map[string]string{dumps, literals, fromLogs} {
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
	"0010  41 fa 80   A..\n0013  41   A":           "line 1: the dump starts at offset 0010",
	"0000  41 fa\n0004  80 00\n0006  00":           "line 2: offset 0004 does not follow from the 2 bytes",
	"000000 41 fa\n000005":                         "line 2: offset 000005 does not follow",
	"0000  41 fz 80   A..":                         `line 1: "fz" in column 10 does not fit`,
	"00000000:   80fa41                       A..": "line 1: the text in column 42 does not agree",
	"0000000 175101 000200\n0000003":               "line 1: the dump is not of bytes in hex",
	"0000000  65  10\n0000002":                     "line 1: the dump is not of bytes in hex",
	"000000 41 42\n*":                              "line 1: the dump ends in *",
	"000000 41 42\n*\nffffff 00":                   "line 1: the dump ends in *",
	"Frame (4 bytes):\n0000  41 fa 80":             "line 1: the dump has 3 bytes, but its heading says 4",
	"{0x41,\n0x1fa,\n0x80,\n}":                     `line 2: "0x1fa" in column 1 is not a byte`,
	"{0x41,\n0xfa":                                 "line 1: a bracket or comment is not closed",
	"[41, 10, 80]":                                 "line 1: the numbers may be decimal or hex",
	"[fa, 250]":                                    "line 1: the array mixes",
	"{0x41} {0xfa}":                                "line 1: character '{' in column 8",
	`"\x41\xf"`:                                    "line 1: the escape in column 6",
	`b'A\xfa`:                                      "line 1: the quote in column 2 is not closed",
	`"41FZ"`:                                       "line 1: inside the quotes, character 'Z'",
	"BitBuffer { <0 ^0 >21 ^0100 }":                "line 1: the BitBuffer says that it has 21 bits, but 4",
	"0100^0201":                                    "line 1: character '2' in column 7",
	"in ^0101 out ^0110":                           "line 1: the line has several",
	"QfqA":                                         "--input base64",
	"d4c3b2a1" + strings.Repeat("00", 20):          "line 1: these are the bytes of a capture file",
	hex.EncodeToString(wholePacket()[:60]):         "line 1: this is a packet that is cut short: it has 60 bytes of at least 70",
	"020401000000000000000000010000000000":         "line 1: this is a packet with no TETRA signalling to read (not TETRA)",
}

func TestPastesThatAreRefused(t *testing.T) {
	for text, want := range refusals {
		got := pasted(text+"\n", false)
		if first, _, _ := strings.Cut(got, " | "); !strings.Contains(first, want) || first != got && !strings.Contains(text, "ffffff") {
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
	long := bytes.Repeat([]byte{0xFF}, 60)
	broken := base64.StdEncoding.EncodeToString(long)
	for text, want := range map[string]string{
		"QfqA\n# note\n\nup QeA=\nQeA":   "41FA80 | 41E0 | 41E0",
		broken[:76] + "\n" + broken[76:]: fmt.Sprintf("%X", long),
		"Qf.A":                           "line 1: character '.' in column 3 is not base64",
		"QfqAQ":                          "line 1: the base64 is cut short, or has a misplaced =",
	} {
		if got := pasted(text, false, inBase64); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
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

func fuzzPastes(f *testing.F, notation capture.Notation, cases ...map[string]string) {
	for _, seeds := range cases {
		for text := range seeds {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		configure := func(r *capture.Reader) { r.Notation = notation }
		accounted(t, read(strings.NewReader(text), configure))
		pasted(text, true, configure)
		typed(notation, strings.Split(text, " ")...)
	})
}

func FuzzDump(f *testing.F)          { fuzzPastes(f, capture.AnyNotation, dumps, refusals) }
func FuzzLiteral(f *testing.F)       { fuzzPastes(f, capture.AnyNotation, literals, refusals) }
func FuzzPastedLogLine(f *testing.F) { fuzzPastes(f, capture.AnyNotation, fromLogs) }
func FuzzBase64(f *testing.F) {
	fuzzPastes(f, capture.Base64Notation, map[string]string{"QfqA\nup QeA=": "", base64.StdEncoding.EncodeToString(wholePacket()): ""})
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
