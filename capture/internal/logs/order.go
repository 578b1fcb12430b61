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

// clockSteps counts how often a log's clock steps forward and back.
type clockSteps struct {
	latest        time.Duration
	started       bool
	forward, back int
}

func (o *clockSteps) add(now, leastStep time.Duration) {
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

func (o *clockSteps) steps() int { return o.forward + o.back }

// backwards reports whether the log runs newest first. That takes many more steps back than forward, since the clock also
// steps back at a restart or where two logs were joined.
func (o *clockSteps) backwards() bool { return o.back > 2+4*o.forward }

// An orderProbe decides from the first lines of a log whether the log runs newest first.
type orderProbe struct {
	calendar       logtime.Calendar
	stamps, counts clockSteps
	// frames follows the TDMA frames of a receiver's log, which have no hyperframe.
	frames clockSteps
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
	fromStack := scan.Contains(line, sourceMark) || bytes.IndexByte(line, '^') >= 0
	if !fromStack && !HasMark(line) {
		return
	}
	if s, stamped := logtime.Parse(line); stamped {
		p.stamps.add(p.calendar.TimeOf(&s), tetra.FrameDuration)
	}
	if frame, found := receiverFrame(line); found {
		p.frames.add(time.Duration(frame)*tetra.FrameDuration, tetra.FrameDuration)
	}
	var o Origin
	readTDMA(line, &o)
	if fromStack && o.HasHyperframe {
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
	// A single step back of the TDMA count, in a log with no stamps, is taken for a restart.
	return p.counts.back > 4*p.counts.forward && (p.counts.back > 1 || p.stamps.started)
}

// Ordered yields the lines of a log, oldest first.
type Ordered struct {
	// Reversed is the number of lines in the log if it is read from its end, and otherwise 0.
	Reversed int

	lines *input.Lines
	// chunks hold the lines that have been read ahead. Unlike one growing buffer, they need no copying and waste little memory.
	chunks      [][]byte
	count, size int
	err         error // the error that ended the reading ahead
}

// InOrder reads ahead until the order of a log is known, and then to the end if the log runs newest first. It decides from
// the lines that have already arrived, so that it does not block on a live pipe.
func InOrder(lines *input.Lines) (*Ordered, error) {
	o, probe := &Ordered{lines: lines}, orderProbe{}
	for o.err == nil && lines.HasBuffered() && !probe.decided() && o.size < maxProbe {
		probe.add(Unwrap(o.readAhead()))
	}
	if !probe.backwards() {
		return o, nil
	}
	for o.err == nil {
		o.readAhead()
		if o.size > maxReversed {
			return nil, errReversedTooLong
		}
	}
	o.Reversed = o.count
	return o, nil
}

// overlongLine is stored in place of a line that was too long to read. No real line contains a CR.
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

// Next returns the next line, oldest first, with the same errors as [input.Lines.Next].
func (o *Ordered) Next() (line []byte, err error) {
	switch last := len(o.chunks) - 1; {
	case last < 0 && o.err == nil:
		return o.lines.Next()
	case last < 0:
		return nil, o.err
	case o.Reversed > 0:
		chunk := o.chunks[last]
		start := bytes.LastIndexByte(chunk[:len(chunk)-1], '\n') + 1
		line, o.chunks[last] = chunk[start:len(chunk)-1], chunk[:start]
		if start == 0 {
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
