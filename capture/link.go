package capture

import (
	"encoding/binary"
	"slices"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
)

// The link types that are read. gopacket's own type has 8 bits, too few for SLL2.
const (
	linkNull     = 0
	linkEthernet = 1
	linkRawOld   = 12
	linkRawBSD   = 14
	linkRaw      = 101
	linkLoop     = 108
	linkSLL      = 113
	linkIPv4     = 228
	linkIPv6     = 229
	linkSLL2     = 276
)

// A Packet is a captured frame or a received datagram.
type Packet struct {
	// Time is in nanoseconds since 1970.
	Time    int64
	HasTime bool

	link    uint16
	snapped bool
	data    []byte // from the link header on; nil for a datagram
	network []byte // from the IP header on
	payload []byte // after the UDP header
}

// linkDecoder calls gopacket's layers one by one, so none can keep an earlier frame's payload.
type linkDecoder struct {
	ethernet layers.Ethernet
	vlan     layers.Dot1Q
	sll      layers.LinuxSLL
	ipv4     layers.IPv4
	udp      layers.UDP
}

// frame counts a captured packet and delivers its blocks.
func (r *Reader) frame(p *Packet) (err error) {
	r.Tally.Packets++
	why := r.link.network(p)
	if why == delivered {
		why = r.link.transport(p)
	}
	switch {
	case why == delivered:
		why, err = r.udp(p)
	case why == unknownLink:
		r.Tally.noteLinkType(p.link)
	}
	if why == malformed && p.snapped {
		why = snapped
	}
	r.Tally.Skipped[why]++
	return err
}

func (r *Reader) udp(p *Packet) (Reason, error) {
	udp := &r.link.udp
	from, to := uint16(udp.SrcPort), uint16(udp.DstPort)
	format := anyFormat
	switch {
	case to == GSMTAPPort:
		format = gsmtapFormat
	case to == WiresharkPort:
		format = wiresharkFormat
	case slices.Contains(r.Ports, to), slices.Contains(r.Ports, from), from == GSMTAPPort, from == WiresharkPort, isBlueStation(p.payload):
	default:
		r.Tally.notePort(to, p.payload)
		return otherPort, nil
	}
	if int(udp.Length) > 8+len(p.payload) {
		return malformed, nil
	}
	return r.datagram(p, format)
}

// network finds the IP packet in a frame.
func (l *linkDecoder) network(p *Packet) Reason {
	const nullHeader, sllHeader, sll2Header = 4, 16, 20
	kind, data := layers.EthernetTypeIPv4, p.data
	switch p.link {
	case linkEthernet:
		if l.ethernet.DecodeFromBytes(data, gopacket.NilDecodeFeedback) != nil {
			return malformed
		}
		kind, data = l.ethernet.EthernetType, l.ethernet.Payload
	case linkSLL:
		// gopacket trusts the address length, and panics on one that passes the frame's end.
		if len(data) < sllHeader || 6+int(binary.BigEndian.Uint16(data[4:])) > min(len(data), 0xFFFF) ||
			l.sll.DecodeFromBytes(data, gopacket.NilDecodeFeedback) != nil {
			return malformed
		}
		kind, data = l.sll.EthernetType, l.sll.Payload
	case linkSLL2:
		if len(data) < sll2Header {
			return malformed
		}
		kind, data = layers.EthernetType(binary.BigEndian.Uint16(data)), data[sll2Header:]
	case linkNull, linkLoop:
		if len(data) < nullHeader {
			return malformed
		}
		data = data[nullHeader:]
	case linkRaw, linkRawOld, linkRawBSD, linkIPv4, linkIPv6:
	default:
		return unknownLink
	}
	for kind == layers.EthernetTypeDot1Q || kind == layers.EthernetTypeQinQ || kind == 0x9100 {
		if len(data) < 4 || l.vlan.DecodeFromBytes(data, gopacket.NilDecodeFeedback) != nil {
			return malformed
		}
		kind, data = l.vlan.Type, l.vlan.Payload
	}
	if kind != layers.EthernetTypeIPv4 && kind != layers.EthernetTypeIPv6 {
		return notIP
	}
	p.network = data
	return delivered
}

// transport finds the UDP payload in an IP packet.
func (l *linkDecoder) transport(p *Packet) Reason {
	data, why := p.network, delivered
	switch {
	case len(data) == 0:
		return malformed
	case data[0]>>4 == 4:
		if len(data) > 9 && layers.IPProtocol(data[9]) != layers.IPProtocolUDP {
			return notUDP
		}
		if l.ipv4.DecodeFromBytes(data, gopacket.NilDecodeFeedback) != nil {
			return malformed
		}
		if data = l.ipv4.Payload; l.ipv4.Flags&layers.IPv4MoreFragments != 0 || l.ipv4.FragOffset != 0 {
			return ipFragment
		}
	case data[0]>>4 == 6:
		if data, why = ipv6Payload(data); why != delivered {
			return why
		}
	default:
		return notIP
	}
	if l.udp.DecodeFromBytes(data, gopacket.NilDecodeFeedback) != nil {
		return malformed
	}
	p.payload = l.udp.Payload
	return delivered
}

// ipv6Payload walks to the UDP header itself: gopacket's IPv6 layer panics on a short hop-by-hop option.
func ipv6Payload(data []byte) ([]byte, Reason) {
	const header = 40
	if len(data) < header {
		return nil, malformed
	}
	next, data := layers.IPProtocol(data[6]), data[header:]
	for next != layers.IPProtocolUDP {
		switch next {
		case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination, layers.IPProtocolIPv6Fragment:
		default:
			return nil, notUDP
		}
		if len(data) < 8 {
			return nil, malformed
		}
		size := 8 + 8*int(data[1])
		if next == layers.IPProtocolIPv6Fragment {
			if size = 8; binary.BigEndian.Uint16(data[2:])&^6 != 0 {
				return nil, ipFragment
			}
		}
		if len(data) < size {
			return nil, malformed
		}
		next, data = layers.IPProtocol(data[0]), data[size:]
	}
	return data, delivered
}

type datagramFormat uint8

const (
	anyFormat datagramFormat = iota
	gsmtapFormat
	wiresharkFormat
)

// datagram delivers the blocks of a UDP payload. What it holds outranks the port that it came to.
func (r *Reader) datagram(p *Packet, format datagramFormat) (Reason, error) {
	r.block = Block{Origin: Origin{Frame: r.Tally.Frames(), Time: p.Time, HasTime: p.HasTime}, Packet: p}
	switch {
	case format == gsmtapFormat && isGSMTAP(p.payload):
		return r.readGSMTAP(p.payload)
	case isBlueStation(p.payload):
		return r.readBlueStation(p.payload)
	case isWireshark(p.payload):
		return r.readWireshark(p.payload)
	case format == gsmtapFormat, isGSMTAP(p.payload):
		return r.readGSMTAP(p.payload)
	}
	why, err := r.readWireshark(p.payload)
	if why.Loss() && format == anyFormat {
		why = notTETRA
	}
	return why, err
}
