package duplicate_test

import (
	"slices"
	"testing"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/duplicate"
	ie "ppcdump/ieformat"
)

// block returns a downlink block that starts as a MAC-RESOURCE does, and is no fragment.
func block(channel capture.Channel, tdma uint32, content byte) *capture.Block {
	data := make([]byte, (channel.Bits()+7)/8)
	data[4] = content
	return &capture.Block{
		Origin: capture.Origin{TDMA: tdma, HasTDMA: true, HasTime: true, Dir: ie.Down, Channel: channel},
		Bits:   ie.Bits{Data: data, Len: channel.Bits()},
	}
}

func TestOnlyTheSameBitsInTheSameSlotAreADuplicate(t *testing.T) {
	otherCarrier := block(capture.SCHF, 20, 1)
	otherCarrier.Carrier = 7
	for _, c := range []struct {
		name   string
		second *capture.Block
		after  time.Duration
		want   bool
	}{
		{"a copy", block(capture.SCHF, 20, 1), time.Millisecond, true},
		{"other bits", block(capture.SCHF, 20, 2), time.Millisecond, false},
		{"a retransmission in the next frame", block(capture.SCHF, 21, 1), capture.FrameDuration, false},
		{"another carrier", otherCarrier, time.Millisecond, false},
		{"the same slot a hyperframe later", block(capture.SCHF, 20, 1), capture.FramesPerHyperframe * capture.FrameDuration, false},
	} {
		var f duplicate.Finder
		if f.IsDuplicate(block(capture.SCHF, 20, 1), 0) {
			t.Fatal("the first block is a duplicate")
		}
		if got := f.IsDuplicate(c.second, c.after); got != c.want {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func TestADownlinkSlotHasTwoHalvesButNotThree(t *testing.T) {
	var f duplicate.Finder
	var got []bool
	for range 3 {
		got = append(got, f.IsDuplicate(block(capture.SCHHD, 20, 1), 0))
	}
	if !slices.Equal(got, []bool{false, false, true}) {
		t.Errorf("got %v", got)
	}
}

func TestResetForgetsEarlierBlocks(t *testing.T) {
	var f duplicate.Finder
	f.IsDuplicate(block(capture.SCHF, 20, 1), 0)
	if f.Reset(); f.IsDuplicate(block(capture.SCHF, 20, 1), 0) {
		t.Error("a block of the earlier capture was remembered")
	}
}
