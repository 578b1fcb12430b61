package paste

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"testing"
)

// read gives each PDU of a list as "[DIRECTION ]HEX[/BITS]", and the text of each fault. With lookAhead, the
// list is read as from a file, where the rows after the first can be seen.
func read(text string, n Notation, lookAhead bool) string {
	var (
		out       []string
		parser    Parser
		multiline Multiline
		columns   Columns
	)
	report := func(pdu *PDU, number int, err error) {
		switch {
		case err == nil && pdu.Bits.Len > 0:
			text := fmt.Sprintf("%s %s", pdu.Dir, pdu.Bits.AppendHex(nil))
			if pdu.Bits.Len%8 != 0 {
				text += fmt.Sprint("/", pdu.Bits.Len)
			}
			out = append(out, strings.TrimPrefix(text, "either "))
		case err != ErrBlank && err != ErrOtherHeader:
			out = append(out, fmt.Sprintf("line %d: %v", number, err))
		}
	}
	if lookAhead {
		columns.LookAhead([]byte(text))
	}
	for i, line := range bytes.Split([]byte(strings.ReplaceAll(text, "\r", "")), []byte("\n")) {
		taken := multiline.Add(line, i+1, nil)
		if !taken && multiline.IsOpen() {
			report(multiline.Finish(&parser))
		}
		var err error
		if !taken && n != Base64Notation && !columns.IsPlain(line) {
			line, err = columns.ExtractPDU(line)
		}
		if err != nil {
			report(nil, i+1, err)
		} else if !taken {
			if started, isComment := multiline.Start(line, i+1, Options{n, func([]byte) bool { return false }}); !started && !isComment {
				pdu, err := parser.Parse(line, n)
				report(pdu, i+1, err)
			}
		}
		if multiline.IsComplete() {
			report(multiline.Finish(&parser))
		}
	}
	if multiline.IsOpen() {
		report(multiline.Finish(&parser))
	}
	return strings.Join(out, " | ")
}

func pasted(text string) string { return read(text, AnyNotation, false) }

// The dumps are as those tools print them.
var dumps = map[string]string{
	"0000   41 fa 80": "41FA80",
	"0000  41 FA 80                                          A..\r\n":                                          "41FA80",
	"0000\u00a0\u00a0 41 fa 80 \u00a0 A\u00b7\u00b7":                                                           "41FA80",
	"down 0000   41 fa 80  # a note":                                                                           "down 41FA80",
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
	"up {65, 10, 80}/20":                                        "up 410A50/20",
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

func TestDumpsAndLiterals(t *testing.T) {
	for _, cases := range []map[string]string{dumps, literals} {
		for text, want := range cases {
			if got := pasted(text); got != want {
				t.Errorf("%q: got %s, want %s", text, got, want)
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
	"0100^0201":                                    "line 1: character '2' in column 7",
}

func TestPastesThatAreRefused(t *testing.T) {
	for text, want := range refusals {
		got := pasted(text + "\n")
		if first, _, _ := strings.Cut(got, " | "); !strings.Contains(first, want) || first != got && !strings.Contains(text, "ffffff") {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestBase64(t *testing.T) {
	long := bytes.Repeat([]byte{0xFF}, 60)
	broken := base64.StdEncoding.EncodeToString(long)
	for text, want := range map[string]string{
		"QfqA\n# note\n\nup QeA=\nQeA":   "41FA80 | up 41E0 | 41E0",
		broken[:76] + "\n" + broken[76:]: fmt.Sprintf("%X", long),
		"Qf.A":                           "line 1: character '.' in column 3 is not base64",
		"QfqAQ":                          "line 1: the base64 is cut short, or has a misplaced =",
	} {
		if got := read(text, Base64Notation, false); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

// fuzz holds that each PDU has bits, and each fault an error.
func fuzz(f *testing.F, n Notation, seeds ...iter.Seq[string]) {
	for _, texts := range seeds {
		for text := range texts {
			f.Add(text, true)
		}
	}
	f.Fuzz(func(t *testing.T, text string, lookAhead bool) {
		if got := read(text, n, lookAhead); strings.Contains(got, ": <nil>") && !strings.Contains(text, "<nil>") {
			t.Errorf("got %s", got)
		}
	})
}

func FuzzDump(f *testing.F)    { fuzz(f, AnyNotation, maps.Keys(dumps), maps.Keys(refusals)) }
func FuzzLiteral(f *testing.F) { fuzz(f, AnyNotation, maps.Keys(literals), maps.Keys(refusals)) }
func FuzzColumns(f *testing.F) {
	fuzz(f, AnyNotation, slices.Values(listsWithColumns), maps.Keys(doubtfulRows))
}
func FuzzBase64(f *testing.F) { fuzz(f, Base64Notation, slices.Values([]string{"QfqA\nup QeA="})) }

func TestPickKeepsThePDUInItsColumn(t *testing.T) {
	var c Columns
	for _, row := range [][2]string{{"frame,hex,ssi", ""}, {"7,4160,1001", "  4160"}, {"12,4180,1002", "   4180"}} {
		if got, err := c.ExtractPDU([]byte(row[0])); string(got) != row[1] || err != nil {
			t.Errorf("%q: got %q, %v", row[0], got, err)
		}
	}
}

func TestJoinArguments(t *testing.T) {
	got := JoinArguments(strings.Fields("up 41 FA 80 down 4160 4180"), AnyNotation)
	if want := []string{"up 41 FA 80", "down 4160", "4180"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
