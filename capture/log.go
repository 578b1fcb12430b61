package capture

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"ppcdump/capture/internal/scan"
	"ppcdump/ieformat"
)

// A logFormat is one program's log.
type logFormat struct {
	name string
	// marks are what its lines are known by, whether they hold a PDU or not. Each needs a dash, or a letter that hex lacks.
	marks []string
	// advice says how to get a log with PDUs in it.
	advice string
	// newParser is called for each input, so that a parser can remember its earlier lines.
	newParser func(*logReader) logParser
}

// A logParser fills b from a line, with its bits in bits, and gives delivered. Else it says why there is
// no block. b starts out as a downlink block, and bits empty.
type logParser func(line []byte, b *Block, bits *ieformat.Bits) (Reason, error)

// logOf returns the index of the format that has a mark in text, or -1.
func logOf(text []byte) int {
	for i := range logFormats {
		for _, mark := range logFormats[i].marks {
			if scan.Contains(text, mark) {
				return i
			}
		}
	}
	return -1
}

// isLog tells whether text has a mark of some log. Every mark has a character that hex lacks, so that is
// looked for first, to keep lists fast.
func isLog(text []byte) bool {
	notHex := func(c byte) bool { return c|0x20 > 'f' && c|0x20 != 'x' || c == '-' }
	return slices.ContainsFunc(text, notHex) && logOf(text) >= 0
}

// A logReader hands each line of one input to the parser of its format.
type logReader struct {
	*Reader
	before Tally // as it stood before this input

	parsers []logParser // by format
	format  int         // of the latest line that had a mark
	spaced  []byte
	clock   logClock
	copies  copies
	unread  unreadLines
	ticks   ticks
	// controlCarrier is that of the latest PDU that was sent on a control channel, or 0.
	controlCarrier uint16
	// reversed is the number of lines of a log that is read from its end, and else 0.
	reversed  int
	zoneNamed bool
}

// lineOf returns the number in its file of a frame's line.
func (l *logReader) lineOf(frame int) int {
	if l.reversed > 0 {
		return l.reversed + 1 - (frame - l.before.Frames())
	}
	return frame - l.before.Frames()
}

func (r *Reader) remark(text string) {
	if r.OnRemark != nil {
		r.OnRemark(text)
	}
}

func (r *Reader) newLogReader() logReader {
	r.calendar.NextInput()
	return logReader{Reader: r, before: r.Tally, clock: logClock{calendar: &r.calendar}}
}

func (l *logReader) parse(line []byte, b *Block, bits *ieformat.Bits) (Reason, error) {
	const noBreakSpace = "\u00a0"
	if bytes.IndexByte(line, noBreakSpace[0]) >= 0 {
		l.spaced = append(l.spaced[:0], bytes.ReplaceAll(line, []byte(noBreakSpace), []byte(" "))...)
		line = l.spaced
	}
	why, err := l.parseAny(line, b, bits)
	if why == otherLine && l.copies.lastFrame != 0 && l.copies.lastFrame != b.Frame {
		l.tick(line, b.Frame)
	}
	return why, err
}

// parseAny tries the format of the lines before, and then any other that the line has a mark of.
func (l *logReader) parseAny(line []byte, b *Block, bits *ieformat.Bits) (Reason, error) {
	bits.Reset()
	b.Dir = ieformat.Down
	if l.parsers != nil {
		why, err := l.parsers[l.format](line, b, bits)
		if why != foreignLine {
			return why, err
		}
	}
	run := longBitRun(line)
	if l.parsers != nil && run == nil {
		return l.withoutBits(line)
	}
	if format := logOf(line); format >= 0 && (l.parsers == nil || format != l.format) {
		l.use(format)
		return l.parseAny(line, b, bits)
	}
	switch {
	case run == nil:
		return l.withoutBits(line)
	case l.parsers != nil && logFormats[l.format].name != blueStationName:
		// A receiver's log prints the parts of each block again.
		l.unread.countUncovered(ieformat.Either, b.Frame)
	default:
		l.addSuspect(run, b.Frame)
	}
	return otherLine, nil
}

func (l *logReader) use(format int) {
	if l.parsers == nil {
		l.openLog = l
		for _, f := range logFormats {
			l.parsers = append(l.parsers, f.newParser(l))
		}
	}
	if l.format = format; logFormats[format].name != blueStationName {
		l.unread.clearBitSuspects()
	}
}

// release delivers the PDUs that wait for no further line, or all of them.
func (l *logReader) release(all bool) error {
	if l.clock.order.backwards() {
		return errReversedLate
	}
	if len(l.unread.suspects) > 0 {
		l.reportSuspects(l.Tally.Frames() - maxWaitLines)
	}
	if err := l.deliverSettled(all); err != nil || len(l.copies.waiting) > 0 {
		return err
	}
	return l.deliverTick(math.MaxInt)
}

// Quiet tells the reader that its input has paused, so that a log's PDUs wait for no further line.
// It is for the input's Read to call.
func (r *Reader) Quiet() error {
	if r.openLog == nil {
		return nil
	}
	return r.openLog.release(true)
}

// close ends the input, and says so if it was a log with no PDU.
func (l *logReader) close() error {
	if err := l.release(true); err != nil {
		return err
	}
	l.reportSuspects(l.Tally.Frames())
	empty := l.Tally.Delivered() == l.before.Delivered()
	if l.parsers == nil {
		return nil
	}
	f := &logFormats[l.format]
	if l.reportUncovered(empty, f.advice); !empty {
		return nil
	}
	return &FormatError{fmt.Sprintf("the input is a log of %s, but no PDU could be read from it; %s", f.name, f.advice)}
}

// logBlock makes b a block of channel c, from the 0 and 1 in text.
func logBlock(b *Block, c Channel, bits *ieformat.Bits, text []byte) (Reason, error) {
	if n := bits.PutText(bytes.TrimSpace(text)); n < c.Bits() {
		return badLine, fmt.Errorf("a block of %s has %d bits, but the line has %d", c, c.Bits(), n)
	}
	b.setMAC(c, *bits)
	return delivered, nil
}

// setSlot takes multiframe, frame and slot.
func (o *Origin) setSlot(t []int) {
	o.setTDMA(t[0], t[1])
	o.Timeslot, o.HasTimeslot = uint8(t[2]), true
}
