package clock

import "time"

// A Pace remembers the times of the first frame, and of the one before the latest.
type Pace struct {
	First, Previous time.Duration

	latest         time.Duration
	frame          int
	started, dated bool
}

// Tick takes the time of a frame, which may come several times in a row. Frame 0 is one whose number is not known.
// Times with a date and without cannot be compared, so a change from one to the other starts afresh.
func (p *Pace) Tick(frame int, now time.Duration, dated bool) {
	switch {
	case !p.started || dated != p.dated:
		*p = Pace{First: now, Previous: now, started: true, dated: dated}
	case frame != p.frame || frame == 0:
		p.Previous = p.latest
	}
	p.latest, p.frame = now, frame
}
