package capture

import (
	"bytes"

	"ppcdump/capture/internal/scan"
	"ppcdump/ieformat"
)

const osmoMark = " type1: "

// osmoLog is that of osmo-tetra and sq5bpf.
var osmoLog = logFormat{
	name:      "osmo-tetra",
	marks:     []string{osmoMark, "TMV-UNITDATA.ind", "TL-SDU(", "TM-SDU(", "found SYNC training"},
	advice:    "keep all that tetra-rx prints, as the lines with type1: have the blocks, or capture its GSMTAP on UDP port 4729",
	newParser: func(*logReader) logParser { return parseOsmo },
}

// parseOsmo reads "SCH/F 07/02/1/000 type1: <bits>".
func parseOsmo(line []byte, b *Block, bits *ieformat.Bits) (Reason, error) {
	head, text, found := bytes.Cut(line, []byte(osmoMark))
	if !found {
		return foreignLine, nil
	}
	head, stamp := scan.LastWord(head)
	var t [3]int
	if scan.Numbers(stamp, t[:]) {
		b.setSlot(t[:])
	}
	switch _, name := scan.LastWord(head); string(name) {
	case "SCH/F":
		return logBlock(b, SCHF, bits, text)
	case "NDB", "SB2":
		return logBlock(b, SCHHD, bits, text)
	case "SB1":
		return logBlock(b, BSCH, bits, text)
	case "SCH/HU":
		return logBlock(b, SCHHU, bits, text)
	}
	if bitRun(text) >= BSCH.Bits() {
		return unknownChannel, nil
	}
	return otherLine, nil
}
