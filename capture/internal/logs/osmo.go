package logs

import (
	"bytes"

	"ppcdump/capture/internal/scan"
	"ppcdump/capture/internal/skip"
	"ppcdump/capture/internal/tetra"
)

const osmoMark = " type1: "

// osmoLog is the format of the logs of osmo-tetra and sq5bpf.
var osmoLog = format{
	name:      "osmo-tetra",
	marks:     []string{osmoMark, "TMV-UNITDATA.ind", "TL-SDU(", "TM-SDU(", "found SYNC training"},
	advice:    "keep all that tetra-rx prints, as the lines with type1: have the blocks, or capture its GSMTAP on UDP port 4729",
	newParser: func() parser { return parseOsmo },
}

// parseOsmo reads "SCH/F 07/02/1/000 type1: <bits>".
func parseOsmo(line []byte, pdu *PDU) (skip.Reason, error) {
	head, text, found := bytes.Cut(line, []byte(osmoMark))
	if !found {
		return tryOtherFormat, nil
	}
	head, stamp := scan.LastWord(head)
	var t [3]int
	if scan.Numbers(stamp, t[:]) {
		pdu.setSlot(t[0], t[1], t[2])
	}
	switch _, name := scan.LastWord(head); string(name) {
	case "SCH/F":
		return pdu.readBlock(tetra.SCHF, text)
	case "NDB", "SB2":
		return pdu.readBlock(tetra.SCHHD, text)
	case "SB1":
		return pdu.readBlock(tetra.BSCH, text)
	case "SCH/HU":
		return pdu.readBlock(tetra.SCHHU, text)
	}
	if bitRun(text) >= tetra.BSCH.Bits() {
		return skip.UnknownChannel, nil
	}
	return skip.OtherLine, nil
}
