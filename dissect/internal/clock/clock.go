// Package clock gives each block a time: the capture's or, where it has none, a count of TDMA frames.
package clock

import (
	"time"

	"ppcdump/capture"
)

// A Clock must see every block, in order.
type Clock struct {
	tdma     uint32
	frames   int64 // since the first block with a TDMA number
	counting bool
}

// Tick returns the time of the next block, if it can be known.
func (c *Clock) Tick(o *capture.Origin) (now time.Duration, known bool) {
	switch {
	case o.HasTime || o.HasTimeOfDay:
		return time.Duration(o.Time), true
	case o.HasHyperframe:
		return o.Counted(), true
	case !o.HasTDMA:
		return 0, false
	}
	// Blocks may come a little out of order, which is no jump of nearly a hyperframe.
	const disorder = 2 * capture.FramesPerMultiframe
	step := capture.FramesBetween(c.tdma, o.TDMA)
	if !c.counting || step < capture.FramesPerHyperframe-disorder {
		c.tdma, c.frames, c.counting = o.TDMA, c.frames+int64(step), true
	}
	return time.Duration(c.frames) * capture.FrameDuration, true
}
