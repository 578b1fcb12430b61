// Package heard keeps the stretches of time in which each carrier's downlink was captured.
// Silence proves that a request had no answer only within such a stretch.
package heard

import (
	"slices"
	"time"

	"ppcdump/capture"
)

const (
	// MaxGap is the longest silence that still counts as one stretch. A log of a quiet cell has long ones.
	MaxGap = 15 * time.Minute
	// MaxDisorder is how far a clock may step back within one stretch.
	MaxDisorder = 5 * time.Second

	// A capture with ACCESS-ASSIGN has it in every slot. Once that many have come, a longer gap is a hole in the capture.
	steadyBlocks = 4
	maxSteadyGap = 1100 * time.Millisecond

	maxStretches = 256
)

type stretch struct {
	carrier   uint16
	from, to  time.Duration
	lastFrame int
	// inputFrom is the first frame that it speaks for: that of its file, or the end of a hole.  lastInput is the file that it has reached.
	inputFrom, lastInput int
	// steady counts its latest ACCESS-ASSIGN blocks that came close together. tdma is the frame of the last.
	steady int
	tdma   uint32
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
func (l *Log) Add(o *capture.Origin, clock time.Duration) {
	s, from := l.latest(o.Carrier), l.inputFrom
	switch {
	case s == nil || clock < s.to-MaxDisorder || clock > s.to+MaxGap || s.lastInput < l.input-1:
	case clock <= s.to+maxSteadyGap:
		s.extend(o, clock, l.input)
		return
	case s.steady < steadyBlocks || o.HasTDMA && capture.FramesBetween(s.tdma, o.TDMA) <= 1:
		// A sparse capture, or one whose packets were only held up.
		s.steady = 0
		s.extend(o, clock, l.input)
		return
	default:
		from = o.Frame // the answer to an earlier request may be in the hole
	}
	if len(l.stretches) == maxStretches {
		l.stretches = slices.Delete(l.stretches, 0, 1)
	}
	l.stretches = append(l.stretches, stretch{carrier: o.Carrier, from: clock, inputFrom: from, to: clock})
	l.stretches[len(l.stretches)-1].extend(o, clock, l.input)
}

func (l *Log) latest(carrier uint16) *stretch {
	for i := len(l.stretches) - 1; i >= 0; i-- {
		if l.stretches[i].carrier == carrier {
			return &l.stretches[i]
		}
	}
	return nil
}

func (s *stretch) extend(o *capture.Origin, clock time.Duration, input int) {
	s.to, s.lastFrame, s.lastInput, s.tdma = max(s.to, clock), o.Frame, input, o.TDMA
	if o.Channel == capture.AACH {
		s.steady++
	}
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

// Latest returns the clock at which one of some carriers was last heard, or 0 if none was.
func (l *Log) Latest(counts func(carrier uint16) bool) time.Duration {
	var latest time.Duration
	for _, s := range l.stretches {
		if counts(s.carrier) {
			latest = max(latest, s.to)
		}
	}
	return latest
}
