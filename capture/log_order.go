package capture

import (
	"bytes"
	"cmp"
	"fmt"
	"time"

	"ppcdump/capture/internal/input"
	"ppcdump/capture/internal/logtime"
	"ppcdump/capture/internal/scan"
)

// A log that runs newest first is read whole, and then from its end.

const (
	// maxReversed is the size of the largest such log.
	maxReversed = 128 << 20
	// The order is settled by this many steps of the clock, or else by the steps within this many bytes.
	decisiveSteps, maxProbe = 8, 1 << 20
)

const reverseAdvice = "leave out journalctl's -r, or turn the log round with tac"

var (
	errReversedLate    = &FormatError{"the log runs newest first from here on, though its start did not show that; " + reverseAdvice}
	errReversedTooLong = &FormatError{fmt.Sprintf("the log runs newest first, and is over the limit of %d MiB for such a log; %s", maxReversed>>20, reverseAdvice)}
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

// backwards asks for many more steps back than forward, since a restart or a joined log also steps back.
func (o *order) backwards() bool { return o.back > 2+4*o.forward }

// An orderProbe tells from the first lines of a log which way it runs.
type orderProbe struct {
	calendar       logtime.Calendar
	stamps, counts order
	// frames follows the TDMA frames of a receiver's log, which have no hyperframe.
	frames order
}

// receiverFrame reads the TDMA frame of a line of osmo-tetra or tetra-kit.
func receiverFrame(line []byte) (frame int, found bool) {
	var t [3]int
	if head, _, isBlock := bytes.Cut(line, []byte(osmoMark)); isBlock {
		_, word := scan.LastWord(head)
		found = scan.Numbers(word, t[:])
		return t[0]*FramesPerMultiframe + t[1], found
	}
	text := scan.After(line, "TN/FN/MN = ")
	found = scan.Numbers(scan.TrimEnd(text[:min(len(text), len(" 4/18/60"))]), t[:])
	return t[2]*FramesPerMultiframe + t[1], found
}

func (p *orderProbe) add(line []byte) {
	ofStack := scan.Contains(line, ".rs:") || bytes.IndexByte(line, '^') >= 0
	if !ofStack && !isLog(line) {
		return
	}
	if s, stamped := logtime.Parse(line); stamped {
		p.stamps.add(p.calendar.TimeOf(s), FrameDuration)
	}
	if frame, found := receiverFrame(line); found {
		p.frames.add(time.Duration(frame)*FrameDuration, FrameDuration)
	}
	var o Origin
	if readTDMA(line, &o); ofStack && o.HasHyperframe {
		p.counts.add(o.Counted(), 2*FrameDuration) // the uplink's count may be a frame behind
	}
}

func (p *orderProbe) settled() bool {
	return p.stamps.steps() >= decisiveSteps || !p.stamps.started && max(p.counts.steps(), p.frames.steps()) >= decisiveSteps
}

func (p *orderProbe) backwards() bool {
	if p.stamps.steps() > 0 {
		return p.stamps.back > 4*p.stamps.forward
	}
	// A receiver's frames start again each minute, so only many steps back tell.
	if p.frames.backwards() && p.frames.back >= decisiveSteps-1 {
		return true
	}
	// One step back of the TDMA count alone is a restart.
	return p.counts.back > 4*p.counts.forward && (p.counts.back > 1 || p.stamps.started)
}

// storedLines keeps lines in chunks, so that no more than a chunk is ever copied or spare.
type storedLines struct {
	chunks      [][]byte
	count, size int
}

// overlongLine is stored for a line that was too long to read. No line that was read has a CR.
const overlongLine = "\r"

func (s *storedLines) add(line []byte) {
	const chunkSize = 256 << 10
	if last := len(s.chunks) - 1; last < 0 || len(s.chunks[last])+len(line) >= chunkSize {
		s.chunks = append(s.chunks, make([]byte, 0, chunkSize))
	}
	chunk := &s.chunks[len(s.chunks)-1]
	*chunk = append(append(*chunk, line...), '\n')
	s.count, s.size = s.count+1, s.size+len(line)+1
}

// store adds the next line, and returns it.
func (s *storedLines) store(lines *input.Lines) ([]byte, error) {
	line, err := lines.Next()
	if err == input.ErrLongLine {
		line, err = []byte(overlongLine), nil
	}
	if err == nil {
		s.add(line)
	}
	return line, err
}

// readStart reads a log up to where its order is known, or all of it if it runs newest first. It returns the number
// of lines, and whether it has ended the input. It looks no further than what has arrived, so that a live pipe stays live.
func (t *textReader) readStart(lines *input.Lines) (count int, ended bool, err error) {
	if t.kind != log {
		return 0, false, nil
	}
	var (
		stored storedLines
		probe  orderProbe
		line   []byte
	)
	for err == nil && lines.HasBuffered() && !probe.settled() && stored.size < maxProbe {
		if line, err = stored.store(lines); err == nil {
			probe.add(unwrapped(line))
		}
	}
	read := t.readForward
	if probe.backwards() {
		for err == nil {
			if _, err = stored.store(lines); stored.size > maxReversed {
				return 0, true, errReversedTooLong
			}
		}
		read, t.logs.reversed = t.readBackward, stored.count
		t.remark(fmt.Sprintf("the log runs newest first, so it is read from its end, and its last line is frame %d", t.Tally.Frames()+1))
	}
	if stopped := read(&stored); stopped != nil || err == nil {
		return stored.count, stopped != nil, stopped
	}
	return stored.count, true, cmp.Or(t.endPaste(), t.end(err))
}

func (t *textReader) readForward(stored *storedLines) error {
	number := 0
	for _, chunk := range stored.chunks {
		for line := range bytes.Lines(chunk) {
			number++
			if err := t.readStored(line, number); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *textReader) readBackward(stored *storedLines) error {
	number := stored.count
	for i := len(stored.chunks) - 1; i >= 0; i-- {
		for chunk := stored.chunks[i]; len(chunk) > 0; number-- {
			start := bytes.LastIndexByte(chunk[:len(chunk)-1], '\n') + 1
			if err := t.readStored(chunk[start:], number); err != nil {
				return err
			}
			chunk = chunk[:start]
		}
		stored.chunks[i] = nil
	}
	return nil
}

func (t *textReader) readStored(line []byte, number int) error {
	if line = line[:len(line)-1]; string(line) == overlongLine {
		return t.readLine(nil, number, input.ErrLongLine)
	}
	return t.readLine(line, number, nil)
}
