package capture

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/google/gopacket"

	"ppcdump/capture/internal/pcapfile"
)

// A Packet is a captured frame or a received datagram.
type Packet struct {
	// Time is in nanoseconds since 1970.
	Time    int64
	HasTime bool

	link    uint16
	snapped bool
	data    []byte // from the link header on; nil for a datagram
	network []byte // from the IP header on, unless the link is Ethernet; nil if there is none
	payload []byte // after the UDP header
	sender  senderID
	format  datagramFormat // of the payload, once that has been read

	comments *pcapfile.Comments // nil unless it was read from a file
}

// A packetParser finds the UDP payload of a frame, in layers that it reuses.
type packetParser struct {
	*gopacket.DecodingLayerParser
	link    linkLayer
	ip      ipLayer
	udp     udpLayer
	decoded []gopacket.LayerType
}

func newPacketParser() *packetParser {
	p := &packetParser{DecodingLayerParser: gopacket.NewDecodingLayerParser(layerTypeLink)}
	p.IgnorePanic = true // which turns gopacket's blanket recover off
	p.SetDecodingLayerContainer(gopacket.DecodingLayerSparse(nil).Put(&p.link).Put(&p.ip).Put(&p.udp))
	return p
}

func (p *packetParser) parse(packet *Packet) Reason {
	if p.parseCommonFrame(packet) {
		return delivered
	}
	link, data := packet.link, packet.data
	switch link {
	case linkPKTAP, linkPKTAPOld:
		link, data = unwrapPKTAP(data)
	case linkUpperPDU:
		return p.parseExported(packet)
	}
	return p.parseLayers(packet, link, data)
}

func (p *packetParser) parseLayers(packet *Packet, link uint16, data []byte) Reason {
	p.link.link = link
	if why, skip := p.DecodeLayers(data, &p.decoded).(Reason); skip {
		return why
	}
	// A frame that ends early leaves the later layers as the previous frame had them.
	if p.decoded[len(p.decoded)-1] != layerTypeUDP {
		return malformed
	}
	packet.network, packet.payload = p.link.payload, p.udp.payload
	return delivered
}

// parseCommonFrame takes the frame that nearly every capture is made of in one step: Ethernet, IPv4 with no
// options, and a whole datagram.
func (p *packetParser) parseCommonFrame(packet *Packet) bool {
	const headers = ethernetHeader + ipv4Header + udpHeader
	if packet.link != linkEthernet || len(packet.data) < headers {
		return false
	}
	h := (*[headers]byte)(packet.data)
	word := func(at int) uint16 { return uint16(h[at])<<8 | uint16(h[at+1]) }
	length := int(word(38))
	if word(12) != etherIPv4 || h[14] != 0x45 || word(20)&fragmentBits != 0 || h[23] != protocolUDP ||
		length < udpHeader || int(word(16)) != ipv4Header+length || headers-udpHeader+length > len(packet.data) {
		return false
	}
	p.ip.host, p.udp.from, p.udp.to, p.Truncated = senderID(binary.BigEndian.Uint32(h[26:]))<<16, word(34), word(36), false
	packet.payload = packet.data[headers : headers-udpHeader+length]
	return true
}

// frame counts a captured packet and delivers its blocks.
func (r *Reader) frame(p *Packet) (err error) {
	if r.pause != nil && p.HasTime {
		if err := r.pause(p.Time); err != nil {
			return err
		}
	}
	r.Tally.Packets++
	why := r.parser.parse(p)
	switch why {
	case delivered:
		if why, err = r.udp(p); why != delivered && r.OnUnread != nil {
			err = r.unread(p, why)
		}
	case unknownLink:
		r.Tally.noteLinkType(p.link)
		fallthrough
	default:
		p.network, p.payload = nil, nil
	}
	if why == malformed && p.snapped {
		why = snapped
	}
	if why != delivered && p.HasTime && r.OnSkip != nil {
		r.OnSkip(p.Time)
	}
	r.Tally.count(why)
	if r.OnPacket != nil {
		return cmp.Or(r.OnPacket(p), err)
	}
	return err
}

func (r *Reader) udp(p *Packet) (Reason, error) {
	from, to := r.parser.udp.from, r.parser.udp.to
	format := anyFormat
	switch {
	case to == GSMTAPPort:
		format = gsmtapFormat
	case to == WiresharkPort:
		format = wiresharkFormat
	case slices.Contains(r.Ports, to), slices.Contains(r.Ports, from), from == GSMTAPPort, from == WiresharkPort, isBlueStation(p.payload):
	case slices.Contains(tunnelPorts, to):
		return tunnel, nil
	default:
		r.Tally.notePort(to, p.payload)
		return otherPort, nil
	}
	if r.parser.Truncated {
		return malformed, nil
	}
	// Earlier releases saved some of a sender's GSMTAP from and to Wireshark's port, and the rest from and to its own.
	if from == WiresharkPort && to == WiresharkPort {
		from = GSMTAPPort
	}
	p.sender = r.parser.ip.host | senderID(from)
	return r.datagram(p, format)
}

// datagram delivers the blocks of a UDP payload, given the format that its port suggests.
func (r *Reader) datagram(p *Packet, ofPort datagramFormat) (why Reason, err error) {
	r.block = Block{Origin: Origin{Frame: r.Tally.Frames(), Time: p.Time, HasTime: p.HasTime}, Packet: p}
	from := r.senders.find(p.sender)
	if from.continuesGSMTAP(p.payload) {
		p.format = gsmtapFormat
		return r.readGSMTAP(p.payload)
	}
	switch p.format = from.formatOf(p.payload, ofPort); p.format {
	case anyFormat:
		return notTETRA, nil
	case blueStationFormat:
		return r.readBlueStation(p.payload)
	case gsmtapFormat:
		why, err = r.readGSMTAP(p.payload)
	case wiresharkFormat:
		why, err = r.readWireshark(p.payload, from)
	}
	// Nothing says that this was meant to be TETRA, so nothing is lost.
	if why.Loss() && ofPort == anyFormat && from.format == anyFormat && !isGSMTAP(p.payload) {
		why, p.format = notTETRA, anyFormat
	}
	return why, err
}
