package capture

import (
	"encoding/binary"
	"slices"

	"github.com/google/gopacket"

	"ppcdump/ieformat"
)

// Frame returns a copy of the packet, with the comments that it has. One of another link type keeps its
// IP packet, and a datagram from the socket gets the port at which its format is read.
func (p *Packet) Frame() (Frame, error) {
	f, err := p.ethernet()
	if p.comments != nil {
		f.Comments, f.fileComments = p.comments.OfPacket(), p.comments.OfFile()
	}
	return f, err
}

func (p *Packet) ethernet() (Frame, error) {
	bare := p.data == nil || p.link == linkUpperPDU && p.network == nil
	switch {
	case bare:
		// The sender's port keeps senders apart. Wireshark goes by the lower of the two, so a low one is not kept.
		port := p.format.port()
		return udpFrame(p.Time, max(uint16(p.sender), port), port, gopacket.Payload(p.payload))
	case p.link == linkEthernet:
		return Frame{Time: p.Time, Data: slices.Clone(p.data)}, nil
	case p.network == nil:
		const experimental = 0x88B5 // for a packet in which no datagram was found
		return serialize(p.Time, &linkLayer{etherType: experimental}, gopacket.Payload(p.data))
	case p.network[0]>>4 == 6:
		return serialize(p.Time, &linkLayer{etherType: etherIPv6}, gopacket.Payload(p.network))
	}
	return serialize(p.Time, &linkLayer{etherType: etherIPv4}, gopacket.Payload(p.network))
}

// GSMTAPFrame wraps a MAC block. One with no Channel is written as traffic.
func GSMTAPFrame(b *Block) (Frame, error) {
	header := &GSMTAP{Type: gsmtapTETRA, Timeslot: b.Timeslot, ARFCN: b.Carrier, Uplink: b.Dir == ieformat.Up, FrameNumber: b.TDMA,
		SubType: uint8(1 + slices.Index(gsmtapChannels[1:], b.Channel))}
	if b.Channel == NoChannel {
		header.SubType = gsmtapTraffic
	}
	if b.SecondSubslot {
		header.SubSlot = 1
	}
	return udpFrame(b.Time, GSMTAPPort, GSMTAPPort, header, gopacket.Payload(b.Bits.Bytes()))
}

// WiresharkFrame wraps the two or three MAC blocks of one slot in Wireshark's TETRA header, as GSMTAP has room for only one.
func WiresharkFrame(blocks []*Block) (Frame, error) {
	const downlink, uplink = 1, 2
	first, codes, body := blocks[0], uint32(0), []byte(nil)
	for i, b := range blocks {
		for code, kind := range wiresharkChannels {
			if kind.channel == b.Channel {
				codes |= uint32(code) << (4 * i)
			}
		}
		body = append(body, b.Bits.Bytes()...)
	}
	multiframe := min((max(first.TDMA, 1)-1)/FramesPerMultiframe, 63)
	timer := multiframe | (first.TDMA-multiframe*FramesPerMultiframe)<<6 | 1<<first.Timeslot>>1<<11
	header, count := binary.LittleEndian.AppendUint32([]byte{downlink, uint8(first.Carrier)}, timer), uint32(len(blocks))
	register := count - 1 | codes<<2
	if first.Dir == ieformat.Up {
		header[0], register = uplink, count|codes<<4
		header = append(header, 0, 0, 0, 0)
	} else if count == 2 {
		register = count - 1 | codes<<6
	}
	return udpFrame(first.Time, WiresharkPort, WiresharkPort, gopacket.Payload(append(binary.LittleEndian.AppendUint32(header, register), body...)))
}

func udpFrame(at int64, from, to uint16, payload ...gopacket.SerializableLayer) (Frame, error) {
	below := []gopacket.SerializableLayer{&linkLayer{etherType: etherIPv4}, &ipLayer{}, &udpLayer{from: from, to: to}}
	return serialize(at, append(below, payload...)...)
}

func serialize(at int64, all ...gopacket.SerializableLayer) (Frame, error) {
	buffer := gopacket.NewSerializeBufferExpectedSize(128, 0)
	err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{}, all...)
	return Frame{Time: at, Data: buffer.Bytes()}, err
}
