package capture

import (
	"bytes"
	"fmt"
	"strconv"

	"ppcdump/ieformat"
)

const blueMark = "TmaUnitdata"

// blueStationLog is that of BlueStation and FlowStation.
var blueStationLog = logFormat{[]string{blueMark}, func() logParser { return parseBlueStation }}

// parseBlueStation reads "TmaUnitdataInd { pdu: BitBuffer { <6 ^6 >54 ^<bits> }, main_address: … ssi: 10001 }".
func parseBlueStation(line []byte, b *Block, bits *ieformat.Bits) (Reason, error) {
	message := after(line, blueMark)
	buffer := after(after(message, "pdu: "), "BitBuffer {")
	if bytes.HasPrefix(message, []byte("Ind")) {
		b.Dir = ieformat.Up
	} else if !bytes.HasPrefix(message, []byte("Req")) {
		buffer = nil
	}
	if buffer == nil {
		return otherLine, nil
	}
	buffer, rest, closed := bytes.Cut(buffer, []byte("}"))
	if !closed {
		return badLine, fmt.Errorf("the BitBuffer is not closed")
	}
	_, text := lastWord(buffer)
	for part := range bytes.SplitSeq(text, []byte("^")) {
		if bits.PutText(part) < len(part) {
			return badLine, fmt.Errorf("the BitBuffer holds more than 0 and 1")
		}
	}
	if bits.Len == 0 {
		return otherLine, nil
	}
	b.Layer, b.Bits = LayerLLC, *bits

	address, _, _ := bytes.Cut(after(rest, "main_address:"), []byte("}"))
	digits, _, _ := bytes.Cut(after(address, "ssi: "), []byte(","))
	ssi, err := strconv.ParseUint(string(bytes.TrimSpace(digits)), 10, 24)
	if err == nil && !contains(address, "EventLabel") && !contains(address, "Ussi") && !contains(address, "Smi") {
		b.SSI, b.HasSSI = uint32(ssi), true
	}
	var t [4]int
	if stamp, _, _ := bytes.Cut(after(line, "dltime:"), []byte(",")); numbers(stamp, t[:]) {
		b.setSlot(t[1:])
	}
	return delivered, nil
}
