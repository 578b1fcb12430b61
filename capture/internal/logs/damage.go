package logs

import (
	"bytes"
	"errors"

	"ppcdump/capture/internal/scan"
	"ppcdump/ieformat"
)

// How a line of a stack's log shows that it has been cut short, or run together with the next.

var (
	errTruncated   = errors.New("the line is cut short before its PDU ends")
	errJoinedLines = errors.New("two records share the line; put a line break between them")
)

const bufferMark = "BitBuffer {"

// isTruncated recognizes a line that a pager or a narrow terminal has cut before the bits that it would have had.
func isTruncated(line []byte) bool {
	line = scan.TrimEnd(line)
	open := bytes.Count(line, []byte("{")) > bytes.Count(line, []byte("}"))
	if at := scan.Index(line, "-> ", 1); at >= 0 && longBitRun(line) == nil {
		name := line[at+len("-> "):]
		if startsWithAny(name, []string{"BlData", "BlAdata", "BlUdata"}) {
			return true
		}
		if namedDirection(name) != ieformat.Either && startsWithAny(name[1:], cmceNames) {
			return open || bytes.HasSuffix(line, []byte(" sdu"))
		}
	}
	if !open {
		return false
	}
	if scan.Contains(line, "TmaUnitdata") || scan.Contains(line, "TlaTl") || scan.Contains(line, "MleUnitdata") {
		return true
	}
	// Unless it has got as far as naming another service access point, it may have held a PDU.
	sap, _, named := bytes.Cut(scan.After(line, "sap: "), []byte(","))
	return scan.Contains(line, "SapMsg {") && !named || startsWithAny(sap, []string{"TmaSap", "TlaSap", "LcmcSap", "LmmSap"})
}

// isJoined recognizes a record of a PDU that another record follows. Neither can be trusted: the first may be cut
// anywhere, and would take bits or an address from the second.
func isJoined(line []byte) bool {
	const source = ".rs:"
	at := scan.Index(line, source, 0)
	if at < 0 {
		return bytes.Count(line, []byte("SapMsg {")) > 1 || bytes.Count(line, []byte(" sdu ^")) > 1
	}
	rest := line[at+len(source):]
	next := scan.Index(rest, source, 0)
	if next < 0 {
		return false
	}
	first := rest[:next]
	return scan.Contains(first, "SapMsg {") || scan.Contains(first, "Unitdata") || scan.Contains(first, "-> Bl") || scan.Contains(first, "^")
}
