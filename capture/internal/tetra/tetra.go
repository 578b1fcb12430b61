// Package tetra has the facts of the air interface that the readers of all formats need: the logical channels
// and the TDMA structure.
package tetra

import (
	"time"

	"ppcdump/ieformat"
)

// A Channel is a logical channel that carries signalling. Package capture exports the same numbers.
type Channel uint8

const (
	NoChannel Channel = iota
	SCHF
	SCHHD
	SCHHU
	STCH
	BNCH
	BSCH
	AACH
)

var channels = [...]struct {
	name string
	bits int
	dir  ieformat.Direction
}{
	SCHF: {"SCH/F", 268, ieformat.Either}, SCHHD: {"SCH/HD", 124, ieformat.Down}, SCHHU: {"SCH/HU", 92, ieformat.Up},
	STCH: {"STCH", 124, ieformat.Either}, BNCH: {"BNCH", 124, ieformat.Down}, BSCH: {"BSCH", 60, ieformat.Down}, AACH: {"AACH", 14, ieformat.Down},
}

func (c Channel) String() string { return channels[c].name }

// Bits returns the size of the channel's blocks, and Bytes that size in whole bytes.
func (c Channel) Bits() int  { return channels[c].bits }
func (c Channel) Bytes() int { return (c.Bits() + 7) / 8 }

// Direction returns the only direction that the channel has, or Either.
func (c Channel) Direction() ieformat.Direction { return channels[c].dir }

// Reconcile corrects a channel and a direction that contradict each other. The channel decides the direction, except that an
// uplink block with the size of a downlink half slot can only be STCH.
func (c Channel) Reconcile(dir ieformat.Direction) (Channel, ieformat.Direction) {
	switch only := c.Direction(); {
	case only == dir || only == ieformat.Either:
		return c, dir
	case dir == ieformat.Up && c.Bits() == STCH.Bits():
		return STCH, dir
	default:
		return c, only
	}
}

// The TDMA structure (392-2 clause 9.3).
const (
	FramesPerMultiframe = 18
	FramesPerHyperframe = 60 * FramesPerMultiframe
	FrameDuration       = 170 * time.Millisecond / 3
)

// FrameNumber counts frames as GSMTAP does.
func FrameNumber(multiframe, frame int) uint32 { return uint32(multiframe*FramesPerMultiframe + frame) }

// Elapsed returns the time from the start of hyperframe 0 to a frame.
func Elapsed(hyperframe uint16, frameNumber uint32) time.Duration {
	return (time.Duration(hyperframe)*FramesPerHyperframe + time.Duration(frameNumber)) * FrameDuration
}
