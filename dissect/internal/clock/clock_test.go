package clock_test

import (
	"testing"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/clock"
)

func TestTheHyperframeNumberWraps(t *testing.T) {
	var c clock.Clock
	tick := func(hyperframe uint16, tdma uint32) time.Duration {
		now, _ := c.Tick(&capture.Origin{Hyperframe: hyperframe, TDMA: tdma, HasHyperframe: true, HasTDMA: true})
		return now
	}
	const first, last = 1*18 + 1, 60*18 + 18
	before := tick(65535, last)
	after, late, next := tick(0, first), tick(65535, last), tick(0, first+1)
	if after-before != capture.FrameDuration || late != before || next-after != capture.FrameDuration {
		t.Errorf("got %v, %v, %v and %v", before, after, late, next)
	}
}
