package capture

import (
	"bytes"
	"fmt"
	"strconv"

	"ppcdump/ieformat"
)

// A logFormat is one program's log.
type logFormat struct {
	// marks are what the lines that are read contain. A log prints the same bits at several layers, and one is taken.
	marks []string
	// newParser is called for each input, so that a parser can remember its earlier lines.
	newParser func() logParser
}

// A logParser fills b from a line, with its bits in bits, and gives delivered. Else it says why there is
// no block. b starts out as a downlink block, and bits empty.
type logParser func(line []byte, b *Block, bits *ieformat.Bits) (Reason, error)

// logOf returns the index of the format that has a mark in text, or -1.
func logOf(text []byte) int {
	for i := range logFormats {
		for _, mark := range logFormats[i].marks {
			if contains(text, mark) {
				return i
			}
		}
	}
	return -1
}

func isLog(text []byte) bool { return logOf(text) >= 0 }

// A logReader hands each line of one input to the parser of its format.
type logReader struct {
	parsers []logParser // by format
	spaced  []byte
}

func (l *logReader) parse(line []byte, b *Block, bits *ieformat.Bits) (Reason, error) {
	const noBreakSpace = "\u00a0"
	if bytes.IndexByte(line, noBreakSpace[0]) >= 0 {
		l.spaced = append(l.spaced[:0], bytes.ReplaceAll(line, []byte(noBreakSpace), []byte(" "))...)
		line = l.spaced
	}
	format := logOf(line)
	if format < 0 {
		return otherLine, nil
	}
	if l.parsers == nil {
		for _, f := range logFormats {
			l.parsers = append(l.parsers, f.newParser())
		}
	}
	bits.Reset()
	b.Dir = ieformat.Down
	return l.parsers[format](line, b, bits)
}

// What the parsers share.

func contains(line []byte, mark string) bool { return bytes.Contains(line, []byte(mark)) }

// after returns what follows mark, or nil.
func after(line []byte, mark string) []byte {
	_, rest, _ := bytes.Cut(line, []byte(mark))
	return rest
}

// logBlock makes b a block of channel c, from the 0 and 1 in text.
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
