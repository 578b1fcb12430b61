// Package heard keeps the stretches of time in which each carrier's downlink was captured.
// Silence proves that a request had no answer only within such a stretch.
package heard

import (
	"slices"
	"time"
)

const (
	// MaxGap is the longest silence that still counts as one stretch. A log of a quiet cell has long ones.
	MaxGap = 15 * time.Minute
	// MaxDisorder is how far a clock may step back within one stretch.
	MaxDisorder = 5 * time.Second

	maxStretches = 256
)

type stretch struct {
	carrier   uint16
	from, to  time.Duration
	lastFrame int
	// inputFrom is the first frame of the file in which it began, and lastInput the file that it has reached.
	inputFrom, lastInput int
}

// A Log is ready for use as it is.
type Log struct {
	stretches        []stretch
	input, inputFrom int
	begun            bool
}

// NextInput notes that another file follows. A stretch may run on into it, but one that begins there
// says nothing of the files before: those may be of another receiver, which heard the uplink alone.
func (l *Log) NextInput() { l.input, l.begun = l.input+1, false }

// Begin notes a block of either direction.
func (l *Log) Begin(frame int) {
	if !l.begun {
		l.inputFrom, l.begun = frame, true
	}
}

// Add notes a downlink block.
func (l *Log) Add(carrier uint16, frame int, clock time.Duration) {
	for i := len(l.stretches) - 1; i >= 0; i-- {
		s := &l.stretches[i]
		if s.carrier != carrier {
			continue
		}
		if clock >= s.to-MaxDisorder && clock <= s.to+MaxGap && s.lastInput >= l.input-1 {
			s.to, s.lastFrame, s.lastInput = max(s.to, clock), frame, l.input
			return
		}
		break
	}
	if len(l.stretches) == maxStretches {
		l.stretches = slices.Delete(l.stretches, 0, 1)
	}
	l.stretches = append(l.stretches, stretch{carrier, clock, clock, frame, l.inputFrom, l.input})
}

// After returns for how long after a frame, which came at that clock, one of some carriers was still heard.
func (l *Log) After(frame int, clock time.Duration, counts func(carrier uint16) bool) time.Duration {
	var longest time.Duration
	for _, s := range l.stretches {
		if s.inputFrom <= frame && s.lastFrame > frame && s.from <= clock+MaxGap && counts(s.carrier) {
			longest = max(longest, s.to-clock)
		}
	}
	return longest
}
