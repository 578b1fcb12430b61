package logs

import (
	"bytes"
	"fmt"

	"ppcdump/capture/internal/skip"
	"ppcdump/capture/internal/tetra"
	"ppcdump/ieformat"
)

// A Layer is the protocol layer at which the bits of a PDU start.
type Layer uint8

const (
	noLayer Layer = iota
	MAC
	LLC
	MLE
	CMCE
)

// A PDU is a MAC block or a higher layer's PDU, as read from one or more lines.
type PDU struct {
	Origin
	Layer Layer
	Bits  ieformat.Bits
}

// Origin has the fields of capture.Origin that a log can give, with the same meanings.
type Origin struct {
	Frame                     int
	Time                      int64
	TDMA, SSI                 uint32
	Carrier, Hyperframe, Date uint16
	Allocation                Allocation
	Timeslot                  uint8
	Channel                   tetra.Channel
	Dir                       ieformat.Direction
	// FromStack is set if the line is from a stack's log and not a receiver's. All PDUs of that log then belong to one cell,
	// and Dir depends on Log.RadioSide.
	FromStack bool

	GroupAddress, HasSSI, HasTime, HasTimeOfDay, HasTDMA, HasHyperframe, HasTimeslot bool
}

// Allocation has the fields of capture.Allocation.
type Allocation struct {
	Carrier                uint16
	Timeslots, UsageMarker uint8
	CellChange, Present    bool
}

// reset empties p, and keeps the storage of its bits.
func (p *PDU) reset(o Origin) {
	p.Origin = o
	p.Bits.Reset()
}

// cutToChannel makes p a MAC block of its channel's size.
func (p *PDU) cutToChannel() {
	p.Layer, p.Bits.Len = MAC, min(p.Bits.Len, p.Channel.Bits())
	p.Channel, p.Dir = p.Channel.Reconcile(p.Dir)
}

// readBlock makes p a block of channel c, from the 0 and 1 in text.
func (p *PDU) readBlock(c tetra.Channel, text []byte) (skip.Reason, error) {
	if n := p.Bits.PutText(bytes.TrimSpace(text)); n < c.Bits() {
		return skip.BadLine, fmt.Errorf("a block of %s has %d bits, but the line has %d", c, c.Bits(), n)
	}
	p.Channel = c
	p.cutToChannel()
	return skip.None, nil
}

func (o *Origin) setSlot(multiframe, frame, timeslot int) {
	o.TDMA, o.HasTDMA, o.Timeslot, o.HasTimeslot = tetra.FrameNumber(multiframe, frame), true, uint8(timeslot), true
}

// fillFrom copies the details that o lacks from other, which comes from another line about the same PDU.
func (o *Origin) fillFrom(other *Origin) {
	if !o.HasSSI {
		o.SSI, o.HasSSI = other.SSI, other.HasSSI
	}
	o.GroupAddress = o.GroupAddress || other.GroupAddress
	if !o.Allocation.Present {
		o.Allocation = other.Allocation
	}
	if o.Carrier == 0 {
		o.Carrier = other.Carrier
	}
	if !o.HasTDMA {
		o.TDMA, o.Hyperframe, o.Timeslot = other.TDMA, other.Hyperframe, other.Timeslot
		o.HasTDMA, o.HasHyperframe, o.HasTimeslot = other.HasTDMA, other.HasHyperframe, other.HasTimeslot
	}
}
