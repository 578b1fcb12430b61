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

// Origin is what the input says about a block, besides its bits.
type Origin struct {
	// Frame counts packets, lines or arguments from 1.
	Frame int
	// Time is in nanoseconds since 1970 if HasTime. If HasTimeOfDay, it counts from a midnight of unknown date and zone.
	Time int64
	// TDMA is the frame number as GSMTAP counts it: multiframe × 18 + frame.
	TDMA    uint32
	SSI     uint32
	Carrier uint16
	// Hyperframe is that of TDMA.
	Hyperframe uint16
	// Date counts the days since 1970 where a log gives a date but no known zone, and is else 0. It goes with HasTimeOfDay.
	Date uint16
	// Source tells merged inputs apart.
	Source uint16
	// SecondSubslot tells that the input places an uplink half slot there. Few inputs do.
	SecondSubslot bool
	// OneCell tells that all the carriers of the input are one cell's, as in a base station's log.
	OneCell bool
	// GroupAddress tells that the input says that SSI is a group's.
	GroupAddress bool
	// Timeslot tells channels apart even where it is only inferred and HasTimeslot is false.
	Timeslot uint8
	Channel  Channel
	Dir      ieformat.Direction
	// Allocation came with the PDU but is not among its bits: a log printed it, or a fragment's header held it.
	Allocation Allocation

	HasTime, HasTDMA, HasSSI, HasTimeslot bool
	HasTimeOfDay, HasHyperframe           bool
}

// Counted returns the time since hyperframe 0, for an origin that HasHyperframe.
func (o *Origin) Counted() time.Duration { return tetra.Elapsed(o.Hyperframe, o.TDMA) }

const day = 24 * time.Hour

// TimeOfDay returns the nanoseconds since midnight: in UTC if the origin HasTime, or else as its log gives them.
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
	// Timeslots has 8 for timeslot 1, down to 1 for timeslot 4. With none set, the radio returns to the control channel.
	Timeslots uint8
	// UsageMarker is the traffic usage marker, from 4 to 63 (392-2 23.5.5), or 0 if none is given.
	UsageMarker uint8
	// CellChange tells that the channel is in another cell.
	CellChange bool
	// Present is false if the PDU has no allocation.
	Present bool
}

// A Block is a MAC block or a PDU. It and its storage are valid only until the next one is read.
type Block struct {
	Origin
	// Layer is where the bits start, or "" for a typed PDU.
	Layer string
	Bits  ieformat.Bits
	// Padded tells that up to 7 zero bits at the end may not be part of the PDU.
	Padded bool
	// Packet is what the block came in, if it came in one.
	Packet *Packet
	// More tells that further blocks of the packet may follow.
	More bool
	// Sided tells that the direction rests on whose log it is: see Reader.RadioSide.
	Sided bool
}
