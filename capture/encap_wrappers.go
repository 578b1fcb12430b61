package capture

import (
	"bytes"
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

// The tags of Wireshark's exported PDUs that say what the PDU is.
const (
	tagEnd        = 0
	tagDissector  = 12
	tagTable      = 14
	tagSourcePort = 25
	tagTargetPort = 26
	tagTableValue = 32
)

// parseExported reads what tshark -U writes: tags, and then a PDU of the protocol that they name.
func (p *packetParser) parseExported(packet *Packet) Reason {
	var protocol []byte
	var from, to uint16
	data := packet.data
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
		case len(value) != 4:
		case tag == tagSourcePort:
			from = binary.BigEndian.Uint16(value[2:])
		case tag == tagTargetPort, tag == tagTableValue && to == 0:
			to = binary.BigEndian.Uint16(value[2:])
		}
	}
	switch string(protocol) {
	case "ip", "ipv6":
		return p.parseLayers(packet, linkRaw, data)
	case "eth", "eth_withoutfcs", "eth_maybefcs":
		return p.parseLayers(packet, linkEthernet, data)
	case "gsmtap":
		to = GSMTAPPort
	case "tetra":
		to = WiresharkPort
	case "udp.port":
	default:
		return notUDP
	}
	p.ip.host, p.udp.from, p.udp.to, p.Truncated = 0, from, to, packet.snapped
	packet.network, packet.payload = nil, data
	return delivered
}
