package capture

import (
	"bufio"
	"cmp"

	"ppcdump/capture/internal/encap"
	"ppcdump/capture/internal/pcapfile"
	"ppcdump/capture/internal/skip"
)

// The usual UDP ports of GSMTAP and of Wireshark's own TETRA header.
const (
	GSMTAPPort    = encap.GSMTAPPort
	WiresharkPort = encap.WiresharkPort
)

// A Packet is a captured frame or a received datagram.
type Packet struct {
	// Time is in nanoseconds since 1970.
	Time    int64
	HasTime bool

	raw      encap.Packet
	comments *pcapfile.Comments // nil unless the packet was read from a file
}

// Frame returns a copy of the packet as an Ethernet frame, with its comments. A packet of another link type keeps its IP
// packet. A datagram from a socket is given the usual UDP port of its format.
func (p *Packet) Frame() (f Frame, err error) {
	f.Time = p.Time
	f.Data, err = p.raw.Ethernet()
	if p.comments != nil {
		f.Comments, f.fileComments = p.comments.OfPacket(), p.comments.OfFile()
	}
	return f, err
}

// readPackets reads a pcap or a pcapng.
func (r *Reader) readPackets(in *bufio.Reader) error {
	file := pcapfile.Reader{Ahead: r.Ahead, Packet: &r.packet.raw.Packet, OnPacket: r.readFrame}
	file.OnOtherFrame = func() {
		r.Tally.Packets++
		r.Tally.add(skip.NoPacket, 1)
	}
	r.packet, r.decoder.Ports = Packet{comments: &file.Comments}, r.Ports
	return file.Read(in)
}

// readFrame counts a captured packet and delivers its blocks.
func (r *Reader) readFrame() (err error) {
	p := &r.packet
	p.Time, p.HasTime = p.raw.Time, p.raw.HasTime
	if r.waitForTurn != nil && p.HasTime {
		if err := r.waitForTurn(p.Time); err != nil {
			return err
		}
	}
	r.Tally.Packets++
	blocks, why := r.decoder.Frame(&p.raw)
	if why == skip.None {
		err = r.deliverBlocks(blocks)
	} else {
		err = r.skipFrame(why)
	}
	r.Tally.add(why, 1)
	if r.OnPacket != nil {
		return cmp.Or(r.OnPacket(p), err)
	}
	return err
}

// deliverBlocks delivers the blocks of the current packet.
func (r *Reader) deliverBlocks(blocks []encap.Block) error {
	p, b := &r.packet, &r.block
	for i := range blocks {
		// Setting each field is faster than assigning a whole Block, which has pointers.
		from := &blocks[i]
		b.Origin = Origin{}
		b.Frame, b.Time, b.HasTime, b.HasTDMA = r.Tally.Frames(), p.Time, p.HasTime && !from.Untimed, !from.Untimed
		b.TDMA, b.Carrier, b.Timeslot, b.HasTimeslot, b.SecondSubslot = from.TDMA, from.Carrier, from.Timeslot, from.HasTimeslot, from.SecondSubslot
		b.Channel, b.Dir, b.More, b.Padded, b.Sided = Channel(from.Channel), from.Dir, from.More, false, false
		b.Layer, b.Bits.Data, b.Bits.Len, b.Packet = LayerMAC, from.Bits.Data, from.Bits.Len, p
		if err := r.OnBlock(b); err != nil {
			return err
		}
	}
	return nil
}

// skipFrame reports a captured packet that has no block to the tally and the callbacks.
func (r *Reader) skipFrame(why skip.Reason) (err error) {
	p := &r.packet
	r.Tally.noteForHint(&p.raw, why)
	if r.OnUnread != nil {
		if b := r.decoder.Placeholder(&p.raw, why); b != nil {
			err = r.OnUnread(&Block{Origin: Origin{Time: p.Time, HasTime: p.HasTime, TDMA: b.TDMA, Carrier: b.Carrier, Timeslot: b.Timeslot, Dir: b.Dir}, Bits: b.Bits})
		}
	}
	if p.HasTime && r.OnSkip != nil {
		r.OnSkip(p.Time)
	}
	return err
}
