package clock

import "time"

// FrameTimes remembers the times of the first frame and of the previous one, from which relative times are computed.
type FrameTimes struct {
	First, Previous time.Duration

	latest         time.Duration
	frame          int
	started, dated bool
}

// Add records the time of a frame, which may be given several times in a row. Frame 0 is one whose number is not known. Times
// with and without a date cannot be compared, so a change from one to the other starts afresh.
func (p *FrameTimes) Add(frame int, now time.Duration, dated bool) {
	switch {
	case !p.started || dated != p.dated:
		*p = FrameTimes{First: now, Previous: now, started: true, dated: dated}
	case frame != p.frame || frame == 0:
		p.Previous = p.latest
	}
	p.latest, p.frame = now, frame
}
