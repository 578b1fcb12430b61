package capture

import (
	"fmt"
	"time"

	"ppcdump/capture/internal/encap"
	"ppcdump/capture/internal/tetra"
	"ppcdump/ieformat"
)

// The layers at which a block can start, by their keys in a JSON record.
const (
	LayerSS   = "ss"
	LayerCMCE = "cmce"
	LayerMLE  = "mle"
	LayerLLC  = "llc"
	LayerMAC  = "mac"
)

// A Channel is a logical channel that carries signalling.
type Channel uint8

const (
	NoChannel = Channel(tetra.NoChannel)
	SCHF      = Channel(tetra.SCHF)
	SCHHD     = Channel(tetra.SCHHD)
	SCHHU     = Channel(tetra.SCHHU)
	STCH      = Channel(tetra.STCH)
	BNCH      = Channel(tetra.BNCH)
	BSCH      = Channel(tetra.BSCH)
	AACH      = Channel(tetra.AACH)
)

func (c Channel) String() string { return tetra.Channel(c).String() }

// Bits returns the size of the channel's blocks.
func (c Channel) Bits() int { return tetra.Channel(c).Bits() }

// Direction returns the only direction that the channel has, or Either.
func (c Channel) Direction() ieformat.Direction { return tetra.Channel(c).Direction() }

// ParseChannel reads a channel's name.
func ParseChannel(name string) (Channel, error) {
	for c := SCHF; c <= AACH; c++ {
		if ieformat.SameName(name, c.String()) {
			return c, nil
		}
	}
	return NoChannel, fmt.Errorf("%.40q is not a channel: use SCH/F, SCH/HD, SCH/HU, STCH, BNCH, BSCH or AACH", name)
}

// The TDMA structure (392-2 clause 9.3).
const (
	FramesPerMultiframe = tetra.FramesPerMultiframe
	FramesPerHyperframe = tetra.FramesPerHyperframe
	FrameDuration       = tetra.FrameDuration
)

// NoTDMA is the frame number of a block that is written with no time. In a packet whose time is 0, it is
// read as neither a time nor a frame number.
const NoTDMA = encap.NoTDMA

// FramesBetween counts the frames from one TDMA number to a later one. The numbers wrap each hyperframe.
func FramesBetween(from, to uint32) int {
	frames := int(to%FramesPerHyperframe) - int(from%FramesPerHyperframe)
	if frames < 0 {
		return frames + FramesPerHyperframe
	}
	return frames
}

// Origin holds what the input says about a block, apart from its bits.
type Origin struct {
	// Frame counts packets, lines or arguments from 1.
	Frame int
	// Time is in nanoseconds since 1970 if HasTime. If HasTimeOfDay, it counts from a midnight of unknown date and zone.
	Time int64
	// TDMA is the frame number as GSMTAP counts it: multiframe × 18 + frame.
	TDMA    uint32
	SSI     uint32
	Carrier uint16
	// Hyperframe is the number of the hyperframe that TDMA counts within.
	Hyperframe uint16
	// Date is the days since 1970 if a log gives a date but no known zone, and otherwise 0. It is used with HasTimeOfDay.
	Date uint16
	// Source is the index of the block's input in a merge.
	Source uint16
	// SecondSubslot is set if the input says that an uplink half slot was sent in the second subslot. Few inputs say so.
	SecondSubslot bool
	// OneCell is set if all carriers in the input belong to one cell, as in a base station's log.
	OneCell bool
	// GroupAddress is set if the input says that SSI is a group address.
	GroupAddress bool
	// Timeslot can be used to distinguish channels even if HasTimeslot is false, in which case it is only inferred.
	Timeslot uint8
	Channel  Channel
	Dir      ieformat.Direction
	// Allocation came with the PDU but is not among its bits: a log printed it, or a fragment's header held it.
	Allocation Allocation

	HasTime, HasTDMA, HasSSI, HasTimeslot bool
	HasTimeOfDay, HasHyperframe           bool
}

// Counted returns the time since hyperframe 0. It is valid only if HasHyperframe is set.
func (o *Origin) Counted() time.Duration { return tetra.Elapsed(o.Hyperframe, o.TDMA) }

const day = 24 * time.Hour

// TimeOfDay returns the nanoseconds since midnight: in UTC if HasTime is set, and otherwise as the log gives them.
func (o *Origin) TimeOfDay() (nanos int64, known bool) {
	return (o.Time%int64(day) + int64(day)) % int64(day), o.HasTime || o.HasTimeOfDay
}

// AsWritten returns the date and the time of day of an origin that has a Date, as if they were in UTC.
func (o *Origin) AsWritten() time.Time {
	ofDay, _ := o.TimeOfDay()
	return time.Unix(0, int64(o.Date)*int64(day)+ofDay).UTC()
}

// An Allocation sends a radio or a group to a channel (392-2 21.5.2).
type Allocation struct {
	// Carrier is 0 where a log leaves it out, which means the carrier that the PDU is sent on.
	Carrier uint16
	// Timeslots is a bit mask, from 8 for timeslot 1 down to 1 for timeslot 4. If it is 0, the radio returns to the control channel.
	Timeslots uint8
	// UsageMarker is the traffic usage marker, from 4 to 63 (392-2 23.5.5), or 0 if none is given.
	UsageMarker uint8
	// CellChange is set if the channel is in another cell.
	CellChange bool
	// Present is false if the PDU has no allocation.
	Present bool
}

// A Block is a MAC block or a PDU. The Block and its bits are valid only until the next block is read.
type Block struct {
	Origin
	// Layer is the protocol layer at which the bits start, or "" for a typed PDU.
	Layer string
	Bits  ieformat.Bits
	// Padded is set if up to 7 zero bits at the end may not be part of the PDU.
	Padded bool
	// Packet is the packet that carried the block, or nil.
	Packet *Packet
	// More is set if further blocks of the packet may follow.
	More bool
	// Sided is set if Dir depends on whether the log is a radio's or a base station's: see Reader.RadioSide.
	Sided bool
}
