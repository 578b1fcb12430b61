package capture

import (
	"bufio"
	"bytes"
	"regexp"
	"slices"
	"sync"

	"ppcdump/capture/internal/scan"
)

// atLine is a command or a report of a radio's peripheral interface (EN 300 392-5), perhaps after a terminal's time.
var atLine = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)^[^#\n]*((?i:\bAT\+C[A-Z]{2,6}\b)|\+C[A-Z]{2,6}:)`)
})

// tetmonLine is what sq5bpf's tetra-rx sends to telive, whole or as telive logs it.
var tetmonLine = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)^[^#\n]*(TETMON_begin|\bFUNC:[A-Z][-A-Z0-9]+ .*\b(RX|SSI):[0-9])`)
})

var errDemodulated = &FormatError{"the input is demodulated bits, one to a byte, which are still scrambled and coded; " +
	"run osmo-tetra's tetra-rx on it, and read what that prints"}

// areDemodulatedBits looks at what has arrived. It comes before any decoding, as 00 01 00 01 also starts a text in UTF-16.
func areDemodulatedBits(in *bufio.Reader) bool {
	const fewest = 16
	head, _ := in.Peek(in.Buffered())
	return len(head) >= fewest && !slices.ContainsFunc(head, func(c byte) bool { return c > 1 }) && slices.Contains(head, 1)
}

// foreignText recognizes, by its start, a text that is about TETRA but has none of its PDUs. It returns nil for any other.
func foreignText(head []byte) error {
	first, _, _ := bytes.Cut(bytes.TrimLeft(head, "[ \t\r\n"), []byte("}"))
	isJSON := scan.Starts(first, "{")
	switch {
	case isJSON && scan.Contains(first, `"service"`) && scan.Contains(first, `"tn"`) && scan.Contains(first, `"pdu"`):
		return &FormatError{"the input is tetra-kit's JSON report, which has the values that it decoded but not the bits; " + tetraKitLog.advice}
	case isLog(head):
	case isJSON && scan.Contains(first, `"__CURSOR"`):
		return &FormatError{"the input is journald's JSON; export the log with journalctl --all -o short-iso-precise"}
	case !isJSON:
		return foreignLines(head)
	}
	return nil
}

// mayBeForeign is a quick test that keeps most lines from the regular expressions.
func mayBeForeign(text []byte) bool {
	return scan.Contains(text, "+C") || scan.Contains(text, "+c") || scan.Contains(text, "FUNC:")
}

// foreignLines recognizes such a text by any one of its lines.
func foreignLines(text []byte) error {
	switch {
	case !mayBeForeign(text) || isLog(text):
	case tetmonLine().Match(text):
		return &FormatError{"the input has TETMON lines, in which tetra-rx gives telive the values that it decoded but not the bits; " + osmoLog.advice}
	case atLine().Match(text):
		return &FormatError{"the input is a log of a radio's AT commands, whose hex is user data and not PDUs; " +
			"give the hex of its messages to decode --layer sds, or record the air interface, as a GSMTAP capture or a base station's log"}
	}
	return nil
}
