package encap

import (
	"encoding/binary"
	"slices"

	"github.com/google/gopacket"

	"ppcdump/capture/internal/tetra"
	"ppcdump/ieformat"
)

// Ethernet returns a copy of the packet as an Ethernet frame. A packet of another link type keeps its IP packet. A bare
// datagram is given the usual UDP port of its format.
func (p *Packet) Ethernet() ([]byte, error) {
	bare := p.Data == nil || p.Link == linkUpperPDU && p.network == nil
	switch {
	case bare:
		// The source port is kept to distinguish senders. But Wireshark picks a dissector by the lower port, so
		// a lower source port is replaced.
		port := p.format.port()
		return udpFrame(max(p.sender.port(), port), port, p.payload)
	case p.Link == linkEthernet:
		return slices.Clone(p.Data), nil
	case p.network == nil:
		const experimental = 0x88B5 // for a packet in which no datagram was found
		return serialize(&linkLayer{etherType: experimental}, gopacket.Payload(p.Data))
	case p.network[0]>>4 == 6:
		return serialize(&linkLayer{etherType: etherIPv6}, gopacket.Payload(p.network))
	}
	return serialize(&linkLayer{etherType: etherIPv4}, gopacket.Payload(p.network))
}

// GSMTAPFrame wraps a MAC block in GSMTAP. A block with no Channel is written as traffic.
func GSMTAPFrame(b Block) ([]byte, error) {
	g := GSMTAP{Type: gsmtapTETRA, Timeslot: b.Timeslot, ARFCN: b.Carrier, Uplink: b.Dir == ieformat.Up, FrameNumber: b.TDMA,
		SubType: uint8(1 + slices.Index(gsmtapChannels[1:], b.Channel))}
	if b.Channel == tetra.NoChannel {
		g.SubType = gsmtapTraffic
	}
	if b.SecondSubslot {
		g.SubSlot = 1
	}
	return udpFrame(GSMTAPPort, GSMTAPPort, append(g.Header(), b.Bits.Bytes()...))
}

// WiresharkFrame wraps the two or three MAC blocks of one slot in Wireshark's TETRA header, as GSMTAP has room for only one.
func WiresharkFrame(blocks []Block) ([]byte, error) {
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
	multiframe := min((max(first.TDMA, 1)-1)/tetra.FramesPerMultiframe, 63)
	timer := multiframe | (first.TDMA-multiframe*tetra.FramesPerMultiframe)<<6 | 1<<first.Timeslot>>1<<11
	header, count := binary.LittleEndian.AppendUint32([]byte{downlink, uint8(first.Carrier)}, timer), uint32(len(blocks))
	register := count - 1 | codes<<2
	if first.Dir == ieformat.Up {
		header[0], register = uplink, count|codes<<4
		header = append(header, 0, 0, 0, 0)
	} else if count == 2 {
		register = count - 1 | codes<<6
	}
	return udpFrame(WiresharkPort, WiresharkPort, append(binary.LittleEndian.AppendUint32(header, register), body...))
}

func udpFrame(from, to uint16, payload []byte) ([]byte, error) {
	return serialize(&linkLayer{etherType: etherIPv4}, &ipLayer{}, &udpLayer{from: from, to: to}, gopacket.Payload(payload))
}

func serialize(all ...gopacket.SerializableLayer) ([]byte, error) {
	buffer := gopacket.NewSerializeBufferExpectedSize(128, 0)
	err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{}, all...)
	return buffer.Bytes(), err
}
