package capture

import (
	"bytes"
	"errors"

	"ppcdump/ieformat"
)

// How a line of a stack's log shows that it has been cut short, or run together with the next.

var (
	errCutLine     = errors.New("the line is cut short before its PDU ends")
	errJoinedLines = errors.New("two records share the line; put a line break between them")
)

const bufferMark = "BitBuffer {"

// isCutBeforeBits knows a line that a pager or a narrow terminal has cut before the bits that it would have had.
func isCutBeforeBits(line []byte) bool {
	line = trimEnd(line)
	open := bytes.Count(line, []byte("{")) > bytes.Count(line, []byte("}"))
	if at := index(line, "-> ", 1); at >= 0 && longBitRun(line) == nil {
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
	if contains(line, "TmaUnitdata") || contains(line, "TlaTl") || contains(line, "MleUnitdata") {
		return true
	}
	// Unless it has got as far as naming another service access point, it may have held a PDU.
	sap, _, named := bytes.Cut(after(line, "sap: "), []byte(","))
	return contains(line, "SapMsg {") && !named || startsWithAny(sap, []string{"TmaSap", "TlaSap", "LcmcSap", "LmmSap"})
}

// isJoined knows a record of a PDU that another record follows. Neither can be trusted: the first may be cut
// anywhere, and would take bits or an address from the second.
func isJoined(line []byte) bool {
	const source = ".rs:"
	at := index(line, source, 0)
	if at < 0 {
		return bytes.Count(line, []byte("SapMsg {")) > 1 || bytes.Count(line, []byte(" sdu ^")) > 1
	}
	rest := line[at+len(source):]
	next := index(rest, source, 0)
	if next < 0 {
		return false
	}
	first := rest[:next]
	return contains(first, "SapMsg {") || contains(first, "Unitdata") || contains(first, "-> Bl") || contains(first, "^")
}
