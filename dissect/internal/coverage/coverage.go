// Package coverage records the intervals in which each carrier's downlink was captured. Only within such an interval does
// silence prove that a request had no answer.
package coverage

import (
	"slices"
	"time"

	"ppcdump/capture"
)

const (
	// MaxGap is the longest silence within one interval. The log of a quiet cell has long silences.
	MaxGap = 15 * time.Minute
	// MaxDisorder is how far the clock may step back within one interval.
	MaxDisorder = 5 * time.Second

	// A capture that includes ACCESS-ASSIGN has one in every slot. After steadyBlocks of them, a gap over maxSteadyGap means
	// lost packets.
	steadyBlocks = 4
	maxSteadyGap = 1100 * time.Millisecond

	maxIntervals = 256
)

type interval struct {
	carrier   uint16
	from, to  time.Duration
	lastFrame int
	// firstFrame is the earliest frame that the interval applies to: the first of its file, or the first after lost packets.
	// lastInput is the index of the last file that it reaches into.
	firstFrame, lastInput int
	// steady counts the latest ACCESS-ASSIGN blocks that came without a gap. tdma is the TDMA frame of the last block.
	steady int
	tdma   uint32
}

// A Log holds the intervals of all carriers. Its zero value is ready for use.
type Log struct {
	intervals              []interval
	input, inputFirstFrame int
	begun                  bool
}

// NextInput notes that another file follows. An interval may continue into it. One that begins there does not apply to
// earlier files, which may be from another receiver that captured only the uplink.
func (l *Log) NextInput() { l.input, l.begun = l.input+1, false }

// NoteFrame must be called for each block of either direction, so that the log knows where each file starts.
func (l *Log) NoteFrame(frame int) {
	if !l.begun {
		l.inputFirstFrame, l.begun = frame, true
	}
}

// Add notes a downlink block.
func (l *Log) Add(o *capture.Origin, clock time.Duration) {
	s, from := l.latest(o.Carrier), l.inputFirstFrame
	switch {
	case s == nil || clock < s.to-MaxDisorder || clock > s.to+MaxGap || s.lastInput < l.input-1:
	case clock <= s.to+maxSteadyGap:
		s.extend(o, clock, l.input)
		return
	case s.steady < steadyBlocks || o.HasTDMA && capture.FramesBetween(s.tdma, o.TDMA) <= 1:
		// The capture is sparse, or its packets were delayed rather than lost.
		s.steady = 0
		s.extend(o, clock, l.input)
		return
	default:
		from = o.Frame // the answer to an earlier request may be among the lost packets
	}
	if len(l.intervals) == maxIntervals {
		l.intervals = slices.Delete(l.intervals, 0, 1)
	}
	l.intervals = append(l.intervals, interval{carrier: o.Carrier, from: clock, firstFrame: from, to: clock})
	l.intervals[len(l.intervals)-1].extend(o, clock, l.input)
}

func (l *Log) latest(carrier uint16) *interval {
	for i := len(l.intervals) - 1; i >= 0; i-- {
		if l.intervals[i].carrier == carrier {
			return &l.intervals[i]
		}
	}
	return nil
}

func (s *interval) extend(o *capture.Origin, clock time.Duration, input int) {
	s.to, s.lastFrame, s.lastInput, s.tdma = max(s.to, clock), o.Frame, input, o.TDMA
	if o.Channel == capture.AACH {
		s.steady++
	}
}

// After returns for how long the downlink was still captured after the given frame and clock, on any carrier that include accepts.
func (l *Log) After(frame int, clock time.Duration, include func(carrier uint16) bool) time.Duration {
	var longest time.Duration
	for _, s := range l.intervals {
		if s.firstFrame <= frame && s.lastFrame > frame && s.from <= clock+MaxGap && include(s.carrier) {
			longest = max(longest, s.to-clock)
		}
	}
	return longest
}

// Latest returns the clock at which the downlink was last captured on any carrier that include accepts, or 0.
func (l *Log) Latest(include func(carrier uint16) bool) time.Duration {
	var latest time.Duration
	for _, s := range l.intervals {
		if include(s.carrier) {
			latest = max(latest, s.to)
		}
	}
	return latest
}
