package capture

import (
	"slices"

	"github.com/google/gopacket"

	"ppcdump/ieformat"
)

// Frame returns a copy of the packet, with the comments that it has. One of another link type keeps its
// IP packet, and a datagram from the socket gets the port at which its format is read.
func (p *Packet) Frame() (Frame, error) {
	f, err := p.ethernet()
	f.Comments, f.fileComments = p.options.comments(), p.fileComments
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
	case p.network[0]>>4 == 6:
		return serialize(p.Time, &linkLayer{etherType: etherIPv6}, gopacket.Payload(p.network))
	}
	return serialize(p.Time, &linkLayer{etherType: etherIPv4}, gopacket.Payload(p.network))
}

// GSMTAPFrame wraps a MAC block.
func GSMTAPFrame(b *Block) (Frame, error) {
	header := &GSMTAP{Type: gsmtapTETRA, Timeslot: b.Timeslot, ARFCN: b.Carrier, Uplink: b.Dir == ieformat.Up, FrameNumber: b.TDMA,
		SubType: uint8(1 + slices.Index(gsmtapChannels[1:], b.Channel))}
	return udpFrame(b.Time, GSMTAPPort, GSMTAPPort, header, gopacket.Payload(b.Bits.Bytes()))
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
