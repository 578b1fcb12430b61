package capture

import (
	"bytes"
	"regexp"
	"sync"
)

// atLine is a command or a report of a radio's peripheral interface (EN 300 392-5), perhaps after a terminal's time.
var atLine = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)^[^#\n]*((?i:\bAT\+C[A-Z]{2,6}\b)|\+C[A-Z]{2,6}:)`)
})

// foreignText knows, by its start, a text that is about TETRA but has none of its PDUs. It returns nil for any other.
func foreignText(head []byte) error {
	first, _, _ := bytes.Cut(bytes.TrimLeft(head, "[ \t\r\n"), []byte("}"))
	isJSON := starts(first, "{")
	switch {
	case isJSON && contains(first, `"service"`) && contains(first, `"tn"`) && contains(first, `"pdu"`):
		return &FormatError{"the input is tetra-kit's JSON report, which has the values that it decoded but not the bits; " + tetraKitLog.advice}
	case isLog(head):
	case isJSON && contains(first, `"__CURSOR"`):
		return &FormatError{"the input is journald's JSON; export the log with journalctl --all -o short-iso-precise"}
	case !isJSON && bytes.IndexByte(head, '+') >= 0 && atLine().Match(head):
		return &FormatError{"the input is a log of a radio's AT commands, whose hex is user data and not PDUs; " +
			"give the hex of its messages to decode --layer sds, or record the air interface, as a GSMTAP capture or a base station's log"}
	}
	return nil
}
