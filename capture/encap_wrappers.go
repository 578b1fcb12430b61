package capture

import (
	"bytes"
	"cmp"
	"encoding/binary"
)

// unwrapPKTAP takes off the header that macOS puts before a frame of any link type. A damaged one leaves an empty frame.
func unwrapPKTAP(data []byte) (link uint16, frame []byte) {
	const linkAt, shortest = 8, 12
	if len(data) < shortest {
		return linkEthernet, nil
	}
	size := binary.LittleEndian.Uint32(data)
	if size < shortest || size >= uint32(len(data)) {
		return linkEthernet, nil
	}
	return uint16(binary.LittleEndian.Uint32(data[linkAt:])), data[size:]
}

// The tags of Wireshark's exported PDUs that say what the PDU is, and whose.
const (
	tagEnd        = 0
	tagDissector  = 12
	tagTable      = 14
	tagSourceIPv4 = 20
	tagSourceIPv6 = 22
	tagSourcePort = 25
	tagTargetPort = 26
	tagTableValue = 32
)

// parseExported reads what tshark -U writes: tags, and then a PDU of the protocol that they name.
func (p *packetParser) parseExported(packet *Packet) Reason {
	var protocol []byte
	var from, to, inTable uint16
	data := packet.data
	p.ip.host, p.Truncated, packet.network = 0, packet.snapped, nil
	for tag := -1; tag != tagEnd; {
		if len(data) < 4 || len(data) < 4+int(binary.BigEndian.Uint16(data[2:])) {
			return malformed
		}
		tag = int(binary.BigEndian.Uint16(data))
		value := data[4 : 4+int(binary.BigEndian.Uint16(data[2:]))]
		data = data[4+len(value):]
		switch {
		case tag == tagDissector || tag == tagTable:
			protocol = bytes.TrimRight(value, "\x00")
		case tag == tagSourceIPv4 || tag == tagSourceIPv6:
			p.ip.host = hostOf(value)
		case len(value) != 4:
		case tag == tagSourcePort:
			from = binary.BigEndian.Uint16(value[2:])
		case tag == tagTargetPort:
			to = binary.BigEndian.Uint16(value[2:])
		case tag == tagTableValue:
			inTable = binary.BigEndian.Uint16(value[2:])
		}
	}
	switch name := string(protocol); {
	case name == "ip", name == "ipv6", name == "raw_ip", name == "ethertype" && (inTable == etherIPv4 || inTable == etherIPv6):
		return p.parseLayers(packet, linkRaw, data)
	case name == "eth", name == "eth_withoutfcs", name == "eth_withfcs", name == "eth_maybefcs":
		return p.parseLayers(packet, linkEthernet, data)
	case name == "udp", name == "ip.proto" && inTable == protocolUDP:
		if p.udp.DecodeFromBytes(data, p) != nil {
			return malformed
		}
		packet.payload = p.udp.payload
		return delivered
	case name == "gsmtap":
		to = GSMTAPPort
	case name == "tetra":
		to = WiresharkPort
	case name == "udp.port":
		to = cmp.Or(to, inTable)
	default:
		return notUDP
	}
	p.udp.from, p.udp.to, packet.payload = from, to, data
	return delivered
}
