package coverage_test

import (
	"testing"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/coverage"
)

// record adds a downlink block of carrier 1 for each of the seconds, in frames from 1.
func record(channel capture.Channel, seconds ...time.Duration) *coverage.Log {
	var log coverage.Log
	for i, s := range seconds {
		log.NoteFrame(i + 1)
		log.Add(&capture.Origin{Frame: i + 1, Carrier: 1, Channel: channel}, s*time.Second)
	}
	return &log
}

func TestHowLongTheDownlinkWasCapturedAfterTheFirstFrame(t *testing.T) {
	for _, c := range []struct {
		name string
		log  *coverage.Log
		want time.Duration
	}{
		{"a sparse log", record(capture.SCHF, 0, 30, 90), 90 * time.Second},
		{"a silence longer than MaxGap", record(capture.SCHF, 0, 30, 3600, 3610), 30 * time.Second},
		{"ACCESS-ASSIGN with lost packets", record(capture.AACH, 0, 1, 2, 3, 4, 30, 31), 4 * time.Second},
		{"nothing after it", record(capture.SCHF, 0), 0},
	} {
		if got := c.log.After(1, 0, func(uint16) bool { return true }); got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestOnlyTheIncludedCarriersCount(t *testing.T) {
	log := record(capture.SCHF, 0, 30)
	only := func(want uint16) func(uint16) bool { return func(carrier uint16) bool { return carrier == want } }
	if own, other := log.Latest(only(1)), log.Latest(only(2)); own != 30*time.Second || other != 0 || log.After(1, 0, only(2)) != 0 {
		t.Errorf("carrier 1 was last captured at %v, and carrier 2 at %v", own, other)
	}
}
