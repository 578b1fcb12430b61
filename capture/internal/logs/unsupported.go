package logs

import (
	"bytes"
	"regexp"
	"sync"

	"ppcdump/capture/internal/input"
	"ppcdump/capture/internal/scan"
)

// atLine matches a command or a report of a radio's peripheral interface (EN 300 392-5), perhaps after a terminal's time stamp.
var atLine = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)^[^#\n]*((?i:\bAT\+C[A-Z]{2,6}\b)|\+C[A-Z]{2,6}:)`)
})

// tetmonLine matches a message from sq5bpf's tetra-rx to telive, either as it is sent or as telive logs it.
var tetmonLine = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)^[^#\n]*(TETMON_begin|\bFUNC:[A-Z][-A-Z0-9]+ .*\b(RX|SSI):[0-9])`)
})

// Unsupported returns an error if head starts a text that is about TETRA but has no PDUs. It returns nil for any other text.
func Unsupported(head []byte) error {
	first, _, _ := bytes.Cut(bytes.TrimLeft(head, "[ \t\r\n"), []byte("}"))
	isJSON := scan.Starts(first, "{")
	switch {
	case isJSON && scan.Contains(first, `"service"`) && scan.Contains(first, `"tn"`) && scan.Contains(first, `"pdu"`):
		return &input.FormatError{Cause: "the input is tetra-kit's JSON report, which has the values that it decoded but not the bits; " + tetraKitLog.advice}
	case isJSON && scan.Contains(first, `"__CURSOR"`) && !HasMark(head):
		return &input.FormatError{Cause: "the input is journald's JSON; export the log with journalctl --all -o short-iso-precise"}
	case !isJSON:
		return UnsupportedLine(head)
	}
	return nil
}

// mayBeUnsupported is a quick test that saves running the regular expressions on most lines.
func mayBeUnsupported(text []byte) bool {
	return scan.Contains(text, "+C") || scan.Contains(text, "+c") || scan.Contains(text, "FUNC:")
}

// UnsupportedLine returns an error if text has a TETMON line or a radio's AT command, neither of which holds a PDU.
func UnsupportedLine(text []byte) error {
	switch {
	case !mayBeUnsupported(text) || HasMark(text):
	case tetmonLine().Match(text):
		return &input.FormatError{Cause: "the input has TETMON lines, in which tetra-rx gives telive the values that it decoded but not the bits; " + osmoLog.advice}
	case atLine().Match(text):
		return &input.FormatError{Cause: "the input is a log of a radio's AT commands, whose hex is user data and not PDUs; " +
			"give the hex of its messages to decode --layer sds, or record the air interface, as a GSMTAP capture or a base station's log"}
	}
	return nil
}
