package encap

import (
	"bytes"
	"cmp"
	"encoding/binary"

	"ppcdump/capture/internal/skip"
)

// unwrapPKTAP removes the header that macOS puts before a frame of any link type. It returns an
// empty frame if the header is damaged.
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

// The tags of Wireshark's exported PDUs that give the PDU's protocol and its sender.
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
func (l *layerParser) parseExported(p *Packet) skip.Reason {
	var protocol []byte
	var from, to, inTable uint16
	data := p.Data
	l.ip.host, l.Truncated, p.network = 0, p.Snapped, nil
	for tag := -1; tag != tagEnd; {
		if len(data) < 4 || len(data) < 4+int(binary.BigEndian.Uint16(data[2:])) {
			return skip.Malformed
		}
		tag = int(binary.BigEndian.Uint16(data))
		value := data[4 : 4+int(binary.BigEndian.Uint16(data[2:]))]
		data = data[4+len(value):]
		switch {
		case tag == tagDissector || tag == tagTable:
			protocol = bytes.TrimRight(value, "\x00")
		case tag == tagSourceIPv4 || tag == tagSourceIPv6:
			l.ip.host = hostOf(value)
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
		return l.parseLink(p, linkRaw, data)
	case name == "eth", name == "eth_withoutfcs", name == "eth_withfcs", name == "eth_maybefcs":
		return l.parseLink(p, linkEthernet, data)
	case name == "udp", name == "ip.proto" && inTable == protocolUDP:
		if l.udp.DecodeFromBytes(data, l) != nil {
			return skip.Malformed
		}
		return l.setDatagram(p)
	case name == "gsmtap":
		to = GSMTAPPort
	case name == "tetra":
		to = WiresharkPort
	case name == "udp.port":
		to = cmp.Or(to, inTable)
	default:
		return skip.NotUDP
	}
	l.udp.from, l.udp.to, l.udp.payload = from, to, data
	return l.setDatagram(p)
}
