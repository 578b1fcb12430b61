package logs

import (
	"bytes"
	"fmt"
	"slices"
	"time"

	"ppcdump/capture/internal/input"
	"ppcdump/capture/internal/logtime"
	"ppcdump/capture/internal/scan"
	"ppcdump/capture/internal/tetra"
)

// A log that runs newest first is kept in memory whole, and then read from its end.

const (
	// maxReversed is the size of the largest such log.
	maxReversed = 128 << 20
	// The order is decided by this many steps of the clock, or else by the steps within this many bytes.
	decisiveSteps, maxProbe = 8, 1 << 20
)

const reverseAdvice = "leave out journalctl's -r, or turn the log round with tac"

var (
	errReversedLate    = &input.FormatError{Cause: "the log runs newest first from here on, though its start did not show that; " + reverseAdvice}
	errReversedTooLong = &input.FormatError{Cause: fmt.Sprintf("the log runs newest first, and is over the limit of %d MiB for such a log; %s", maxReversed>>20, reverseAdvice)}
)

// order counts which way a log's clock steps.
type order struct {
	latest        time.Duration
	started       bool
	forward, back int
}

func (o *order) add(now, leastStep time.Duration) {
	switch step := now - o.latest; {
	case !o.started:
	case step >= leastStep:
		o.forward++
	case step <= -leastStep:
		o.back++
	default:
		return
	}
	o.latest, o.started = now, true
}

func (o *order) steps() int { return o.forward + o.back }

// backwards needs many more steps back than forward, since a restart or a joined log also steps back.
func (o *order) backwards() bool { return o.back > 2+4*o.forward }

// An orderProbe tells from the first lines of a log which way it runs.
type orderProbe struct {
	calendar       logtime.Calendar
	stamps, counts order
	// frames follows the TDMA frames of a receiver's log, which have no hyperframe.
	frames order
}

// receiverFrame reads the TDMA frame of a line of osmo-tetra or tetra-kit.
func receiverFrame(line []byte) (frame uint32, found bool) {
	var t [3]int
	if head, _, isBlock := bytes.Cut(line, []byte(osmoMark)); isBlock {
		_, word := scan.LastWord(head)
		found = scan.Numbers(word, t[:])
		return tetra.FrameNumber(t[0], t[1]), found
	}
	text := scan.After(line, "TN/FN/MN = ", 0)
	found = scan.Numbers(scan.TrimEnd(text[:min(len(text), len(" 4/18/60"))]), t[:])
	return tetra.FrameNumber(t[2], t[1]), found
}

func (p *orderProbe) add(line []byte) {
	ofStack := scan.Contains(line, sourceMark) || bytes.IndexByte(line, '^') >= 0
	if !ofStack && !HasMark(line) {
		return
	}
	if s, stamped := logtime.Parse(line); stamped {
		p.stamps.add(p.calendar.TimeOf(&s), tetra.FrameDuration)
	}
	if frame, found := receiverFrame(line); found {
		p.frames.add(time.Duration(frame)*tetra.FrameDuration, tetra.FrameDuration)
	}
	var o Origin
	if readTDMA(line, &o); ofStack && o.HasHyperframe {
		p.counts.add(tetra.Elapsed(o.Hyperframe, o.TDMA), 2*tetra.FrameDuration) // the uplink's count may be a frame behind
	}
}

func (p *orderProbe) decided() bool {
	return p.stamps.steps() >= decisiveSteps || !p.stamps.started && max(p.counts.steps(), p.frames.steps()) >= decisiveSteps
}

func (p *orderProbe) backwards() bool {
	if p.stamps.steps() > 0 {
		return p.stamps.back > 4*p.stamps.forward
	}
	// A receiver's frames start again each minute, so it takes many steps back to show a reversed log.
	if p.frames.backwards() && p.frames.back >= decisiveSteps-1 {
		return true
	}
	// One step back of the TDMA count alone is a restart.
	return p.counts.back > 4*p.counts.forward && (p.counts.back > 1 || p.stamps.started)
}

// Ordered yields the lines of a log, oldest first.
type Ordered struct {
	// Reversed is the number of lines of a log that is read from its end, and else 0.
	Reversed int

	lines *input.Lines
	// chunks hold the lines that have been read ahead, so that no more than a chunk is ever copied or spare.
	chunks      [][]byte
	count, size int
	err         error // that ended the reading ahead
}

// InOrder reads a log up to where its order is known, or all of it if it runs newest first.
// It looks no further than what has arrived, so that a live pipe stays live.
func InOrder(lines *input.Lines) (*Ordered, error) {
	o, probe := &Ordered{lines: lines}, orderProbe{}
	for o.err == nil && lines.HasBuffered() && !probe.decided() && o.size < maxProbe {
		probe.add(Unwrap(o.readAhead()))
	}
	if !probe.backwards() {
		return o, nil
	}
	for o.err == nil {
		if o.readAhead(); o.size > maxReversed {
			return nil, errReversedTooLong
		}
	}
	o.Reversed = o.count
	return o, nil
}

// overlongLine is stored for a line that was too long to read. No line that was read has a CR.
const overlongLine = "\r"

// readAhead stores the next line, and returns it.
func (o *Ordered) readAhead() []byte {
	const chunkSize = 256 << 10
	line, err := o.lines.Next()
	if err == input.ErrLongLine {
		line = []byte(overlongLine)
	} else if o.err = err; err != nil {
		return nil
	}
	if last := len(o.chunks) - 1; last < 0 || len(o.chunks[last])+len(line) >= chunkSize {
		o.chunks = append(o.chunks, make([]byte, 0, chunkSize))
	}
	chunk := &o.chunks[len(o.chunks)-1]
	*chunk = append(append(*chunk, line...), '\n')
	o.count, o.size = o.count+1, o.size+len(line)+1
	return line
}

// Next is like that of input.Lines.
func (o *Ordered) Next() (line []byte, err error) {
	switch last := len(o.chunks) - 1; {
	case last < 0 && o.err == nil:
		return o.lines.Next()
	case last < 0:
		return nil, o.err
	case o.Reversed > 0:
		chunk := o.chunks[last]
		start := bytes.LastIndexByte(chunk[:len(chunk)-1], '\n') + 1
		if line, o.chunks[last] = chunk[start:len(chunk)-1], chunk[:start]; start == 0 {
			o.chunks = slices.Delete(o.chunks, last, last+1)
		}
	default:
		if line, o.chunks[0], _ = bytes.Cut(o.chunks[0], []byte("\n")); len(o.chunks[0]) == 0 {
			o.chunks = slices.Delete(o.chunks, 0, 1)
		}
	}
	if string(line) == overlongLine {
		return nil, input.ErrLongLine
	}
	return line, nil
}
