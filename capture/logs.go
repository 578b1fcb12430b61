package capture

import (
	"bytes"
	"fmt"
	"strconv"

	"ppcdump/ieformat"
)

// What the lines that are read contain. Each log prints the same bits at several layers, and one is taken.
const (
	osmoMark     = " type1: "
	tetraKitMark = "::service_upper_mac"
	blueMark     = "TmaUnitdata"
)

func contains(line []byte, mark string) bool { return bytes.Contains(line, []byte(mark)) }

// after returns what follows mark, or nil.
func after(line []byte, mark string) []byte {
	_, rest, _ := bytes.Cut(line, []byte(mark))
	return rest
}

func isLog(text []byte) bool {
	return contains(text, osmoMark) || contains(text, tetraKitMark) || contains(text, blueMark)
}

// logParser reads the lines of osmo-tetra, tetra-kit and BlueStation.
type logParser struct {
	// tetra-kit prints no time with a block, so its bursts are counted from the latest SYNC.
	slot   uint32 // since the start of the hyperframe
	synced bool
	inSync bool // the next AACH is in the burst of that SYNC
	spaced []byte
}

func (p *logParser) parse(line []byte, b *Block, bits *ieformat.Bits) (Reason, error) {
	const noBreakSpace = "\u00a0"
	if bytes.IndexByte(line, noBreakSpace[0]) >= 0 {
		p.spaced = append(p.spaced[:0], bytes.ReplaceAll(line, []byte(noBreakSpace), []byte(" "))...)
		line = p.spaced
	}
	bits.Reset()
	b.Dir = ieformat.Down
	switch {
	case contains(line, osmoMark):
		return parseOsmo(line, b, bits)
	case contains(line, tetraKitMark):
		return p.parseTetraKit(line, b, bits)
	case contains(line, blueMark):
		return parseBlueStation(line, b, bits)
	}
	return otherLine, nil
}

func logBlock(b *Block, c Channel, bits *ieformat.Bits, text []byte) (Reason, error) {
	if n := bits.PutText(bytes.TrimSpace(text)); n < c.Bits() {
		return badLine, fmt.Errorf("a block of %s has %d bits, but the line has %d", c, c.Bits(), n)
	}
	b.setMAC(c, *bits)
	return delivered, nil
}

// numbers reads as many numbers, joined by slashes, as fit in out.
func numbers(text []byte, out []int) bool {
	for i := range out {
		var part []byte
		part, text, _ = bytes.Cut(text, []byte("/"))
		v, err := strconv.ParseUint(string(bytes.TrimSpace(part)), 10, 16)
		if err != nil {
			return false
		}
		out[i] = int(v)
	}
	return true
}

// setSlot takes multiframe, frame and slot.
func (o *Origin) setSlot(t []int) {
	o.setTDMA(t[0], t[1])
	o.Timeslot, o.HasTimeslot = uint8(t[2]), true
}

func lastWord(text []byte) (before, word []byte) {
	text = bytes.TrimRight(text, " \t")
	i := bytes.LastIndexAny(text, " \t")
	return text[:i+1], text[i+1:]
}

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

var tetraKitChannels = map[string]Channel{"SCH_F": SCHF, "SCH_HD": SCHHD, "STCH": STCH, "BNCH": BNCH, "BSCH": BSCH, "AACH": AACH}

// parseTetraKit reads "DEBUG ::service_upper_mac - mac_channel = SCH_F data = <bits>".
func (p *logParser) parseTetraKit(line []byte, b *Block, bits *ieformat.Bits) (Reason, error) {
	name, text, found := bytes.Cut(after(line, "mac_channel = "), []byte(" data = "))
	channel := tetraKitChannels[string(bytes.TrimSpace(name))]
	switch {
	case !found:
		return otherLine, nil
	case bytes.HasPrefix(name, []byte("TCH")):
		return traffic, nil
	case channel == NoChannel:
		return unknownChannel, nil
	}
	why, err := logBlock(b, channel, bits, text)
	switch {
	case channel == BSCH && err == nil:
		timeslot, frame, multiframe := bits.Uint(10, 2), bits.Uint(12, 5), bits.Uint(17, 6)
		p.slot, p.synced, p.inSync = (multiframe*FramesPerMultiframe+frame)*4+timeslot, true, true
	case channel == AACH && p.inSync:
		p.inSync = false
	case channel == AACH:
		p.slot++
	}
	b.Timeslot, b.TDMA, b.HasTDMA = uint8(p.slot%4+1), p.slot/4, p.synced
	return why, err
}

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
