// Package clock gives each block a time: the capture's or, where it has none, a count of TDMA frames.
package clock

import (
	"time"

	"ppcdump/capture"
)

// A Clock must see every block, in order.
type Clock struct {
	tdma    uint32
	frames  int64 // since the first block with a TDMA number
	started bool

	hyperframe    uint16 // the latest
	wraps         int    // how often the hyperframe number has wrapped
	hasHyperframe bool
}

// Tick returns the time of the next block, if it can be known.
func (c *Clock) Tick(o *capture.Origin) (now time.Duration, known bool) {
	switch {
	case o.HasTime || o.HasTimeOfDay:
		return time.Duration(o.Time), true
	case o.HasHyperframe:
		return c.fromHyperframe(o), true
	case !o.HasTDMA:
		return 0, false
	}
	// A block that is slightly out of order must not count as a jump of nearly a hyperframe.
	const maxDisorder = 2 * capture.FramesPerMultiframe
	step := capture.FramesBetween(c.tdma, o.TDMA)
	if !c.started || step < capture.FramesPerHyperframe-maxDisorder {
		c.tdma, c.frames, c.started = o.TDMA, c.frames+int64(step), true
	}
	return time.Duration(c.frames) * capture.FrameDuration, true
}

// fromHyperframe returns the time of a block that has a hyperframe number. It follows the wrap from 65535 to 0, and back for
// a late block.
func (c *Clock) fromHyperframe(o *capture.Origin) time.Duration {
	const hyperframes, near = 1 << 16, 60
	switch step := int(o.Hyperframe) - int(c.hyperframe); {
	case !c.hasHyperframe:
	case step < near-hyperframes:
		c.wraps++
	case step > hyperframes-near && c.wraps > 0:
		c.wraps--
	}
	c.hyperframe, c.hasHyperframe = o.Hyperframe, true
	return o.Counted() + time.Duration(c.wraps)*hyperframes*capture.FramesPerHyperframe*capture.FrameDuration
}
