package capture_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"ppcdump/capture"
)

func typed(notation capture.Notation, args ...string) (out []string) {
	r := capture.Reader{
		Notation: notation,
		OnBlock: func(b *capture.Block) error {
			out = append(out, fmt.Sprintf("%s %s %v", b.Dir, b.Bits, b.Padded))
			return nil
		},
		OnBadLine: func(_ int, err error) { out = append(out, err.Error()) },
	}
	if err := r.ReadArguments(args); err != nil {
		panic(err)
	}
	return out
}

func TestWaysToTypeAPDU(t *testing.T) {
	const hex, exact = "either 010000011111101010000000 true", "either 010000011111101010 false"
	for text, want := range map[string]string{
		"41FA80": hex, "41fa80": hex, "0x41FA80": hex, "41 FA 80": hex, "41:fa:80": hex, "41-FA-80": hex, "0x41, 0xFA, 0x80": hex,
		"41\u00a0FA\u201380 # why": hex, "\x1b[1m41FA80\x1b[0m": hex,
		"41FA8": "either 01000001111110101000 true", "0x41,0x8": "either 0100000100001000 true",
		"41FA80/18": exact, "0b010000011111101010": exact, "010000011111101010": exact, "010000 01111 1 1 0101 0": exact,
		"UP 0b01": "up 01 false", "down: 41": "down 01000001 true",
		"00000001":          "either 00000000000000000000000000000001 true",
		"00 01 00 01 00 01": "either " + strings.Repeat("0000000000000001", 3) + " true",
		"0bad":              "either 0000101110101101 true",
		"41FZ80":            "argument 1: character 'Z' in column 4 is not a hex digit",
		"41\xff":            "argument 1: byte 0xFF in column 3 is not a hex digit, nor UTF-8",
		"0b0100201":         "argument 1: character '2' in column 7 is not 0 or 1 (if this is hex, start it with 0x)",
		"41FA/18":           "argument 1: /18 asks for more bits than the 16 given",
		"41FA/x":            `argument 1: "x" after the slash is not a number of bits`,
		"up":                "argument 1: there are no digits",
	} {
		if got := typed(capture.AnyNotation, text); !slices.Equal(got, []string{want}) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
	if got := typed(capture.AnyNotation, "41", "0xFA", "80"); !slices.Equal(got, []string{hex}) {
		t.Errorf("single bytes: %q", got)
	}
	if got := typed(capture.AnyNotation, "uplink", "4198"); len(got) != 2 {
		t.Errorf("a word that is no direction takes the next PDU with it: %q", got)
	}
	if got := typed(capture.AnyNotation, "41FA80", "41"); len(got) != 2 {
		t.Errorf("two PDUs: %q", got)
	}
	if got := append(typed(capture.BitNotation, "011"), typed(capture.HexNotation, "000000000001")...); got[0] != "either 011 false" || len(got[1]) != 60 {
		t.Errorf("--input: %q", got)
	}
}

const list = "# two PDUs\n\n41E0\nup 0b0101\n"

func TestAsEditorsSaveIt(t *testing.T) {
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(list)
		return text
	}
	for _, text := range []string{
		list, "\ufeff" + list, strings.ReplaceAll(list, "\n", "\r\n"), strings.ReplaceAll(list, "\n", "\r"), strings.TrimSpace(list), string(zipped([]byte(list))),
		utf16(unicode.LittleEndian, unicode.UseBOM), utf16(unicode.BigEndian, unicode.UseBOM), utf16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		got := read(strings.NewReader(text))
		if got.String() != "2; 2 blank or comment" || got.bits[0] != "0100000111100000" || got.blocks[1].Frame != 4 {
			t.Errorf("%q: %s %q", text, got, got.badLines)
		}
	}
}

func TestALogsLineDoesNotHideAList(t *testing.T) {
	for text, want := range map[string]string{
		"# from the TmaUnitdataInd lines\n41E0 # type1: bits\n":                  "1; 1 blank or comment",
		"41E0\n41E0\nTmaUnitdataInd { pdu: BitBuffer { <0 ^0 >2 ^01 } }\n41E0\n": "4",
	} {
		if got := read(strings.NewReader(text)); got.String() != want {
			t.Errorf("%q: %s", text, got)
		}
	}
}

func TestBadLines(t *testing.T) {
	got := read(strings.NewReader("My PDUs\n41E0\n" + strings.Repeat("4", capture.MaxLine+1) + "\n" + strings.Repeat("4", capture.MaxLine) + "\n41G0\n41E0"))
	want := []string{"line 1: character 'M' in column 1 is not a hex digit", "line 3: the line is longer than the limit of 64 KiB (65536 bytes)",
		"line 5: character 'G' in column 3 is not a hex digit"}
	if got.String() != "3; 3 bad line" || !slices.Equal(got.badLines, want) {
		t.Errorf("%s: %q", got, got.badLines)
	}
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	return copy(p, bytes.Repeat([]byte{byte(e)}, len(p))), nil
}

func TestUnusableInput(t *testing.T) {
	for want, in := range map[string]io.Reader{
		"has no end within":            endless('4'),
		"binary":                       endless(0),
		"(line 1: character 'h'":       strings.NewReader("hello\nworld\n"),
		"looks like JSON":              strings.NewReader(`{"frame":1}`),
		"compressed with xz":           strings.NewReader("\xfd7zXZ\x00"),
		"cut short in the gzip header": strings.NewReader("\x1f\x8b\x08"),
	} {
		if got := read(in); got.err == nil || !strings.Contains(got.err.Error(), want) {
			t.Errorf("got %v, want %q", got.err, want)
		}
	}
}

func TestTheLimitsOfJSON(t *testing.T) {
	err := capture.SplitRecords(io.MultiReader(strings.NewReader(`{"a":"`), endless('x')), nil)
	if err == nil || !strings.Contains(err.Error(), "limit of 16 MiB") {
		t.Errorf("an endless record: %v", err)
	}
	if err := capture.SplitRecords(endless('['), nil); !errors.As(err, new(*capture.FormatError)) || !strings.Contains(err.Error(), "nested") {
		t.Errorf("endless arrays: %v", err)
	}
}
