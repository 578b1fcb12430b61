package logs

import (
	"bytes"
	"errors"

	"ppcdump/capture/internal/scan"
	"ppcdump/ieformat"
)

// This file recognizes the lines of a stack's log that have been truncated, or run together with the next.

var (
	errTruncated   = errors.New("the line is cut short before its PDU ends")
	errJoinedLines = errors.New("two records share the line; put a line break between them")
)

// isTruncated reports whether a pager or a narrow terminal has cut a line off before the bits of its PDU.
func isTruncated(line []byte) bool {
	line = scan.TrimEnd(line)
	braces := bytes.Count(line, []byte("{"))
	open := braces > 0 && braces > bytes.Count(line, []byte("}"))
	if name := scan.After(line, "-> ", 1); name != nil {
		isLLC := startsWithAny(name, []string{"BlData", "BlAdata", "BlUdata"})
		if isCMCE := namedDirection(name) != ieformat.Either && startsWithAny(name[1:], cmceNames); (isLLC || isCMCE) && longBitRun(line) == nil {
			return isLLC || open || bytes.HasSuffix(line, []byte(" sdu"))
		}
	}
	if !open {
		return false
	}
	if scan.Contains(line, "TmaUnitdata") || scan.Contains(line, "TlaTl") || scan.Contains(line, "MleUnitdata") {
		return true
	}
	// A cut SapMsg may have held a PDU, unless it names a service access point that carries none.
	sap, _, named := bytes.Cut(scan.After(line, "sap: ", len("sa")), []byte(","))
	return scan.Contains(line, "SapMsg {") && !named || startsWithAny(sap, []string{"TmaSap", "TlaSap", "LcmcSap", "LmmSap"})
}

// hasTwoMessages reports whether a log message with a PDU runs into the next message on the same line. Neither
// can be trusted: the first may be cut anywhere, and would take bits or an address from the second. source is
// the index of sourceMark in line, or -1.
func hasTwoMessages(line []byte, source int) bool {
	if source < 0 {
		return bytes.Count(line, []byte("SapMsg {")) > 1 || bytes.Count(line, []byte(" sdu ^")) > 1
	}
	rest := line[source+len(sourceMark):]
	next := scan.Index(rest, sourceMark, 0)
	if next < 0 {
		return false
	}
	first := rest[:next]
	return scan.Contains(first, "SapMsg {") || scan.Contains(first, "Unitdata") || scan.Contains(first, "-> Bl") || scan.Contains(first, "^")
}
