package capture

import (
	"bytes"

	"ppcdump/ieformat"
)

const osmoMark = " type1: "

// osmoLog is that of osmo-tetra and sq5bpf.
var osmoLog = logFormat{[]string{osmoMark}, func() logParser { return parseOsmo }}

// parseOsmo reads "SCH/F 07/02/1/000 type1: <bits>".
func parseOsmo(line []byte, b *Block, bits *ieformat.Bits) (Reason, error) {
	head, text, _ := bytes.Cut(line, []byte(osmoMark))
	head, stamp := lastWord(head)
	var t [3]int
	if numbers(stamp, t[:]) {
		b.setSlot(t[:])
	}
	switch _, name := lastWord(head); string(name) {
	case "SCH/F":
		return logBlock(b, SCHF, bits, text)
	case "NDB", "SB2":
		return logBlock(b, SCHHD, bits, text)
	case "SB1":
		return logBlock(b, BSCH, bits, text)
	}
	return otherLine, nil
}
