// Package encap takes the MAC blocks out of a packet, and wraps blocks in one. It knows the link headers, IP, UDP,
// and three UDP payloads: GSMTAP, Wireshark's TETRA header and BlueStation's export. It knows nothing of files,
// sockets or frame numbers.
//
// A [Decoder] reads packets. [GSMTAPFrame] and [WiresharkFrame] write them.
package encap

import (
	"net/netip"
	"slices"

	"ppcdump/capture/internal/pcapfile"
	"ppcdump/capture/internal/skip"
	"ppcdump/capture/internal/tetra"
	"ppcdump/ieformat"
)

// The usual UDP ports of GSMTAP and of Wireshark's own TETRA header.
const (
	GSMTAPPort    = 4729
	WiresharkPort = 7074
)

// A Packet is a captured frame, or a datagram with no Data. The Decoder fills in what it finds.
type Packet struct {
	pcapfile.Packet
	// Port is the packet's destination UDP port.
	Port uint16

	network   []byte // from the IP header on, unless the link is Ethernet; nil if there is no datagram
	payload   []byte // after the UDP header; nil if there is no datagram
	truncated bool   // the payload is shorter than UDP says
	sender    senderID
	format    datagramFormat // the payload's format, once the payload has been read
}

// LooksLikeTETRA reports whether the UDP payload has one of the two usual headers.
func (p *Packet) LooksLikeTETRA() bool { return isGSMTAP(p.payload) || isWireshark(p.payload) }

// A Block is a MAC block with the details from its header. It is valid until the Decoder is used again.
type Block struct {
	Bits ieformat.Bits
	Slot
	Channel tetra.Channel
	// More is set if further blocks of the packet may follow.
	More bool
}

// A Slot says when, on which carrier and in which direction a block was sent.
type Slot struct {
	TDMA                       uint32
	Carrier                    uint16
	Timeslot                   uint8
	Dir                        ieformat.Direction
	HasTimeslot, SecondSubslot bool
	// Untimed is set if neither TDMA nor the packet's time is real: see NoTDMA.
	Untimed bool
}

// setChannel completes a block whose Slot and Bits.Data are set. bits is the number of bits that the packet has for it.
func (b *Block) setChannel(c tetra.Channel, bits int) {
	b.Channel, b.Dir = c.Reconcile(b.Dir)
	b.Bits.Len, b.More = min(bits, c.Bits()), false
}

// A Decoder reads a series of packets. It remembers each sender's format, and the previous GSMTAP block.
// Each method returns a packet's blocks, or why it has none.
type Decoder struct {
	// Ports lists UDP ports to read besides the usual ones.
	Ports []uint16

	layers   *layerParser // made on first use
	senders  senders
	previous previousBlock
	bits     ieformat.Bits // storage for a block that the packet has as ASCII 0 and 1
	blocks   [3]Block
}

// Frame reads a captured frame.
func (d *Decoder) Frame(p *Packet) (blocks []Block, why skip.Reason) {
	if !p.parseCommonFrame() {
		if d.layers == nil {
			d.layers = newLayerParser()
		}
		why = d.layers.parse(p)
	}
	switch {
	case why != skip.None:
		p.network, p.payload = nil, nil
	case p.Port == GSMTAPPort && !p.truncated && d.senders.find(p.sender).continuesGSMTAP(p.payload):
		p.format = gsmtapFormat
		blocks, why = d.readGSMTAP(p)
	default:
		blocks, why = d.readUDP(p)
	}
	if why == skip.None {
		return blocks, why
	}
	if why == skip.Malformed && p.Snapped {
		why = skip.Snapped
	}
	return nil, why
}

// Datagram reads what a socket has received.
func (d *Decoder) Datagram(p *Packet, from netip.AddrPort, payload []byte) ([]Block, skip.Reason) {
	host := from.Addr().As16()
	p.payload, p.sender = payload, hostOf(host[:])|senderID(from.Port())
	return d.readPayload(p, unknownFormat)
}

// readUDP reads the payload of a frame, if one of its ports is to be read.
func (d *Decoder) readUDP(p *Packet) ([]Block, skip.Reason) {
	format := unknownFormat
	switch from, to := p.sender.port(), p.Port; {
	case to == GSMTAPPort:
		format = gsmtapFormat
	case to == WiresharkPort:
		// Earlier releases saved one sender's GSMTAP partly under Wireshark's port and partly under GSMTAP's, as both source
		// and destination. Treat the two source ports as one sender.
		format = wiresharkFormat
		if from == WiresharkPort {
			p.sender += GSMTAPPort - senderID(from)
		}
	case slices.Contains(d.Ports, to), slices.Contains(d.Ports, from), from == GSMTAPPort, from == WiresharkPort, isBlueStation(p.payload):
	case slices.Contains(tunnelPorts, to):
		return nil, skip.Tunnel
	default:
		return nil, skip.OtherPort
	}
	if p.truncated {
		return nil, skip.Malformed
	}
	return d.readPayload(p, format)
}

// readPayload reads a UDP payload, given the format that its port suggests.
func (d *Decoder) readPayload(p *Packet, portFormat datagramFormat) (blocks []Block, why skip.Reason) {
	from := d.senders.find(p.sender)
	switch p.format = from.formatOf(p.payload, portFormat); p.format {
	case unknownFormat:
		return nil, skip.NotTETRA
	case blueStationFormat:
		return d.readBlueStation(p.payload)
	case gsmtapFormat:
		blocks, why = d.readGSMTAP(p)
	case wiresharkFormat:
		blocks, why = d.readWireshark(p.payload, from)
	}
	// A fault counts as a loss only if the port, the sender or the header shows that the datagram was meant to be TETRA.
	if why.Loss() && portFormat == unknownFormat && from.format == unknownFormat && !isGSMTAP(p.payload) {
		why, p.format = skip.NotTETRA, unknownFormat
	}
	return blocks, why
}

// Placeholder returns a block to stand in for the latest frame, which was skipped for the given reason. It returns
// nil unless the frame was a TETRA datagram, such as speech. The block has no Channel. Its bits are zeros, or empty
// if signalling may have been lost.
func (d *Decoder) Placeholder(p *Packet, why skip.Reason) *Block {
	if p.payload == nil || why == skip.OtherPort || why == skip.Tunnel || why == skip.NotTETRA {
		return nil
	}
	slot, size := Slot{Dir: ieformat.Down}, 1
	if why.Loss() {
		size = 0
	} else if p.format == gsmtapFormat {
		slot, size = d.blocks[0].Slot, len(d.blocks[0].Bits.Data)
	}
	return &Block{Slot: slot, Bits: ieformat.Bits{Data: make([]byte, size), Len: 8 * size}}
}
