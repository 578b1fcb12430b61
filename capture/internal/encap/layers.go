package encap

import (
	"encoding/binary"
	"slices"

	"github.com/google/gopacket"

	"ppcdump/capture/internal/skip"
)

// This file has the link, IP and UDP layers for gopacket's parser and serializer. The ones in gopacket/layers would work,
// but merely importing that package fills megabytes of tables, which more than doubles the time that ppcdump takes to start.

// The link types that are read.
const (
	linkNull     = 0
	linkEthernet = 1
	linkRawOld   = 12
	linkRawBSD   = 14
	linkRaw      = 101
	linkLoop     = 108
	linkSLL      = 113
	linkPKTAPOld = 149 // as macOS itself numbers it
	linkIPv4     = 228
	linkIPv6     = 229
	linkUpperPDU = 252
	linkPKTAP    = 258
	linkSLL2     = 276
)

// These tunnels are not opened. They are recognized so that a hint can mention them. Encrypted tunnels are not listed.
var (
	tunnelEtherTypes = []uint16{0x8847, 0x8848, 0x8864}              // MPLS and PPPoE
	tunnelProtocols  = []byte{4, 41, 47}                             // IP in IP, and GRE
	tunnelPorts      = []uint16{1701, 2152, 4789, 6081, 8472, 37008} // L2TP, GTP, VXLAN, Geneve and TZSP
)

func otherProtocol(protocol byte) skip.Reason {
	if slices.Contains(tunnelProtocols, protocol) {
		return skip.Tunnel
	}
	return skip.NotUDP
}

const (
	etherIPv4        = 0x0800
	etherIPv6        = 0x86DD
	etherVLAN        = 0x8100
	etherServiceVLAN = 0x88A8
	protocolUDP      = 17
	fragmentBits     = 0x3FFF // of IPv4: more fragments, and the offset

	ethernetHeader = 14
	ipv4Header     = 20
	ipv6Header     = 40
	udpHeader      = 8
)

var (
	layerTypeLink = gopacket.RegisterLayerType(1726, gopacket.LayerTypeMetadata{Name: "Link"})
	layerTypeIP   = gopacket.RegisterLayerType(1727, gopacket.LayerTypeMetadata{Name: "IP"})
	layerTypeUDP  = gopacket.RegisterLayerType(1728, gopacket.LayerTypeMetadata{Name: "Datagram"})
)

// A layerParser finds the UDP payload of a frame. It reuses its layers from one frame to the next.
type layerParser struct {
	*gopacket.DecodingLayerParser
	link    linkLayer
	ip      ipLayer
	udp     udpLayer
	decoded []gopacket.LayerType
}

func newLayerParser() *layerParser {
	l := &layerParser{DecodingLayerParser: gopacket.NewDecodingLayerParser(layerTypeLink)}
	l.IgnorePanic = true // this turns off gopacket's blanket recover
	l.SetDecodingLayerContainer(gopacket.DecodingLayerSparse(nil).Put(&l.link).Put(&l.ip).Put(&l.udp))
	return l
}

func (l *layerParser) parse(p *Packet) skip.Reason {
	link, data := p.Link, p.Data
	switch link {
	case linkPKTAP, linkPKTAPOld:
		link, data = unwrapPKTAP(data)
	case linkUpperPDU:
		return l.parseExported(p)
	}
	return l.parseLink(p, link, data)
}

func (l *layerParser) parseLink(p *Packet, link uint16, data []byte) skip.Reason {
	l.link.link = link
	if why, skipped := l.DecodeLayers(data, &l.decoded).(skip.Reason); skipped {
		return why
	}
	// If a frame ends early, the later layers still hold the previous frame's values.
	if l.decoded[len(l.decoded)-1] != layerTypeUDP {
		return skip.Malformed
	}
	p.network = l.link.payload
	return l.setDatagram(p)
}

// setDatagram copies the results of the IP and UDP layers to p.
func (l *layerParser) setDatagram(p *Packet) skip.Reason {
	p.sender, p.Port, p.payload, p.truncated = l.ip.host|senderID(l.udp.from), l.udp.to, l.udp.payload, l.Truncated
	return skip.None
}

// parseCommonFrame is the fast path for the frame that nearly every capture is made of: Ethernet, IPv4 with no
// options, and a whole datagram.
func (p *Packet) parseCommonFrame() bool {
	const headers = ethernetHeader + ipv4Header + udpHeader
	if p.Link != linkEthernet || len(p.Data) < headers {
		return false
	}
	h, be := p.Data[:headers], binary.BigEndian
	length := int(be.Uint16(h[38:]))
	if be.Uint32(h[12:])>>8 != etherIPv4<<8|0x45 || be.Uint32(h[20:])&(fragmentBits<<16|0xFF) != protocolUDP ||
		length < udpHeader || int(be.Uint16(h[16:])) != ipv4Header+length || headers-udpHeader+length > len(p.Data) {
		return false
	}
	p.sender, p.Port, p.truncated = senderID(be.Uint32(h[26:]))<<16|senderID(be.Uint16(h[34:])), be.Uint16(h[36:]), false
	p.payload = p.Data[headers : headers-udpHeader+length]
	return true
}

type baseLayer struct{ payload []byte }

func (l *baseLayer) LayerPayload() []byte { return l.payload }

// linkLayer decodes any link header with its VLAN tags, and serializes as Ethernet.
type linkLayer struct {
	baseLayer
	link      uint16
	etherType uint16
}

func (*linkLayer) LayerType() gopacket.LayerType     { return layerTypeLink }
func (*linkLayer) CanDecode() gopacket.LayerClass    { return layerTypeLink }
func (*linkLayer) NextLayerType() gopacket.LayerType { return layerTypeIP }

func (l *linkLayer) DecodeFromBytes(data []byte, _ gopacket.DecodeFeedback) error {
	size, typeAt := 0, -1
	switch l.link {
	case linkEthernet:
		size, typeAt = ethernetHeader, 12
	case linkSLL:
		size, typeAt = 16, 14
	case linkSLL2:
		size, typeAt = 20, 0
	case linkNull, linkLoop:
		size = 4
	case linkRaw, linkRawOld, linkRawBSD, linkIPv4, linkIPv6:
	default:
		return skip.UnknownLink
	}
	if len(data) < size || l.link == linkSLL && 6+int(binary.BigEndian.Uint16(data[4:])) > len(data) {
		return skip.Malformed
	}
	l.payload = data[size:]
	if typeAt < 0 {
		return nil
	}
	for kind := binary.BigEndian.Uint16(data[typeAt:]); kind != etherIPv4 && kind != etherIPv6; {
		if slices.Contains(tunnelEtherTypes, kind) {
			return skip.Tunnel
		}
		if isVLAN := kind == etherVLAN || kind == etherServiceVLAN || kind == 0x9100; !isVLAN {
			return skip.NotIP
		}
		if len(l.payload) < 4 {
			return skip.Malformed
		}
		kind, l.payload = binary.BigEndian.Uint16(l.payload[2:]), l.payload[4:]
	}
	return nil
}

func (l *linkLayer) SerializeTo(b gopacket.SerializeBuffer, _ gopacket.SerializeOptions) error {
	header, err := b.PrependBytes(ethernetHeader)
	if err == nil {
		clear(header)
		binary.BigEndian.PutUint16(header[12:], l.etherType)
	}
	return err
}

// ipLayer decodes IPv4 and IPv6 as far as UDP, and serializes as IPv4 from and to 127.0.0.1.
type ipLayer struct {
	baseLayer
	host senderID
}

func (*ipLayer) LayerType() gopacket.LayerType     { return layerTypeIP }
func (*ipLayer) CanDecode() gopacket.LayerClass    { return layerTypeIP }
func (*ipLayer) NextLayerType() gopacket.LayerType { return layerTypeUDP }

func (l *ipLayer) DecodeFromBytes(data []byte, _ gopacket.DecodeFeedback) error {
	switch version := data[0] >> 4; {
	case version == 6:
		return l.decodeIPv6(data)
	case version != 4:
		return skip.NotIP
	case len(data) < ipv4Header:
		return skip.Malformed
	case data[9] != protocolUDP:
		return otherProtocol(data[9])
	case binary.BigEndian.Uint16(data[6:])&fragmentBits != 0:
		return skip.IPFragment
	}
	// A total length of 0 comes from segmentation offload.
	size, total := 4*int(data[0]&15), int(binary.BigEndian.Uint16(data[2:]))
	if total == 0 || total > len(data) {
		total = len(data)
	}
	if size < ipv4Header || size > total {
		return skip.Malformed
	}
	l.host, l.payload = hostOf(data[12:16]), data[size:total]
	return nil
}

func (l *ipLayer) decodeIPv6(data []byte) error {
	const hopByHop, routing, fragment, destination = 0, 43, 44, 60
	if len(data) < ipv6Header {
		return skip.Malformed
	}
	l.host = hostOf(data[8:24])
	next, data := data[6], data[ipv6Header:]
	for next != protocolUDP {
		if next != hopByHop && next != routing && next != fragment && next != destination {
			return otherProtocol(next)
		}
		if len(data) < 8 {
			return skip.Malformed
		}
		size := 8 + 8*int(data[1])
		if next == fragment {
			size = 8
			if binary.BigEndian.Uint16(data[2:])&^6 != 0 {
				return skip.IPFragment
			}
		}
		if len(data) < size {
			return skip.Malformed
		}
		next, data = data[0], data[size:]
	}
	l.payload = data
	return nil
}

func (*ipLayer) SerializeTo(b gopacket.SerializeBuffer, _ gopacket.SerializeOptions) error {
	header, err := b.PrependBytes(ipv4Header)
	if err != nil {
		return err
	}
	copy(header, []byte{0x45, 0, 0, 0, 0, 0, 0, 0, 64, protocolUDP, 0, 0, 127, 0, 0, 1, 127, 0, 0, 1})
	binary.BigEndian.PutUint16(header[2:], uint16(min(len(b.Bytes()), 0xFFFF)))
	sum := 0
	for i := 0; i < ipv4Header; i += 2 {
		sum += int(binary.BigEndian.Uint16(header[i:]))
	}
	binary.BigEndian.PutUint16(header[10:], ^uint16(sum%0xFFFF))
	return nil
}

// udpLayer serializes with no checksum, which IPv4 allows.
type udpLayer struct {
	baseLayer
	from, to uint16
}

func (*udpLayer) LayerType() gopacket.LayerType     { return layerTypeUDP }
func (*udpLayer) CanDecode() gopacket.LayerClass    { return layerTypeUDP }
func (*udpLayer) NextLayerType() gopacket.LayerType { return gopacket.LayerTypeZero }

func (l *udpLayer) DecodeFromBytes(data []byte, feedback gopacket.DecodeFeedback) error {
	if len(data) < udpHeader {
		return skip.Malformed
	}
	l.from, l.to = binary.BigEndian.Uint16(data), binary.BigEndian.Uint16(data[2:])
	switch length := int(binary.BigEndian.Uint16(data[4:])); {
	case length > len(data):
		feedback.SetTruncated()
	case length >= udpHeader:
		data = data[:length]
	case length != 0:
		return skip.Malformed
	}
	l.payload = data[udpHeader:]
	return nil
}

func (l *udpLayer) SerializeTo(b gopacket.SerializeBuffer, _ gopacket.SerializeOptions) error {
	header, err := b.PrependBytes(udpHeader)
	if err == nil {
		for i, v := range [...]uint16{l.from, l.to, uint16(len(b.Bytes())), 0} {
			binary.BigEndian.PutUint16(header[2*i:], v)
		}
	}
	return err
}
