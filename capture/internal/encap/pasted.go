package encap

import (
	"bytes"
	"encoding/binary"
	"slices"

	"ppcdump/capture/internal/skip"
)

// A Guess describes a packet that came with no link type, such as bytes that a user has pasted.
type Guess struct {
	link uint16
	// Bare is set if the bytes are a UDP payload with no headers before it.
	Bare bool
	// Size is the packet's length according to its headers. If the headers are incomplete, it is a lower bound.
	Size int
}

// GuessPacket reports whether data starts like a packet. Each test checks at least 24 fixed bits, so that a
// PDU is unlikely to pass by chance.
func GuessPacket(data []byte) (Guess, bool) {
	if len(data) < gsmtapHeader {
		return Guess{}, false
	}
	word := func(at int) uint16 { return binary.BigEndian.Uint16(data[at:]) }
	switch {
	case data[0] == gsmtapVersion && data[1] == gsmtapHeader/4 && data[2] < 32 && data[3] < 8 && (data[2] == gsmtapTETRA || data[15] == 0):
		p := Guess{Bare: true}
		if sub := int(data[12]); data[2] == gsmtapTETRA && sub < len(gsmtapChannels) {
			p.Size = gsmtapHeader + gsmtapChannels[sub].Bytes()
		}
		return p, true
	case isBlueStation(data), isWiresharkPaste(data):
		return Guess{Bare: true}, true
	case word(0) == etherIPv4 && word(2) == 0 && word(4) == 0, word(0) == etherIPv6 && word(2) == 0:
		return ipAfterLink(linkSLL2, data, 20, word(0))
	case word(0) <= 4 && word(2) != 0 && word(4) <= 8 && (word(14) == etherIPv4 || word(14) == etherIPv6 || word(14) == etherVLAN):
		if p, ok := ipAfterLink(linkSLL, data, 16, word(14)); ok {
			return p, true
		}
	}
	if p, ok := ipAfterLink(linkEthernet, data, ethernetHeader, word(12)); ok {
		return p, true
	}
	if size, ok := ipPacketSize(data); ok {
		return Guess{link: linkRaw, Size: size}, true
	}
	if size, ok := ipPacketSize(data[4:]); ok && word(1) == 0 {
		return Guess{link: linkNull, Size: 4 + size}, true
	}
	return Guess{}, false
}

// ipAfterLink looks for an IP packet after a link header that ends at data[at] and has the given EtherType.
func ipAfterLink(link uint16, data []byte, at int, etherType uint16) (Guess, bool) {
	const arp = 0x0806
	for (etherType == etherVLAN || etherType == etherServiceVLAN) && len(data) >= at+4 {
		etherType, at = binary.BigEndian.Uint16(data[at+2:]), at+4
	}
	rest := data[min(at, len(data)):]
	if size, ok := ipPacketSize(rest); ok && (etherType == etherIPv4 || etherType == etherIPv6) {
		return Guess{link: link, Size: at + size}, true
	}
	p := Guess{link: link, Size: at + ipv4Header}
	switch etherType {
	case etherVLAN:
		return p, len(rest) == 2 && rest[0] < 0x10 && rest[1] != 0 // the first row of a dump ends here
	case arp:
		return p, bytes.HasPrefix(rest, []byte{0, 1, 8, 0})
	case etherIPv4:
		return p, len(rest) == 0 || bytes.HasPrefix(rest, []byte{0x45, 0}) || len(rest) >= ipv4Header && rest[0] == 0x45
	case etherIPv6:
		return p, len(rest) == 0 || bytes.HasPrefix(rest, []byte{0x60})
	}
	return p, false
}

// ipPacketSize reports whether data starts with an IP header, and gives the size of that packet.
func ipPacketSize(data []byte) (size int, ok bool) {
	const largest = 9000 // a jumbo frame
	if len(data) < 10 {
		return 0, false
	}
	word := func(at int) int { return int(binary.BigEndian.Uint16(data[at:])) }
	if data[0]>>4 == 6 {
		size = ipv6Header + word(4)
		udp := data[6] == protocolUDP && word(4) >= udpHeader
		return size, udp && data[0] == 0x60 && word(4) < 256 || len(data) == size && (udp || word(0) == 0x6000 && word(4) > 0)
	}
	header, size := 4*int(data[0]&15), word(2)
	if data[0]>>4 != 4 || header < ipv4Header || size < header || size > largest {
		return 0, false
	}
	if data[9] == protocolUDP && word(6)&^0x4000 == 0 {
		return size, true
	}
	sum := 0
	for at := 0; at < header && len(data) >= header; at += 2 {
		sum += word(at)
	}
	return size, sum != 0 && sum%0xFFFF == 0
}

// isWiresharkPaste is stricter than isWireshark, because a paste has no port to suggest its format.
func isWiresharkPaste(data []byte) bool {
	unknown := func(code uint8) bool { return wiresharkChannels[code].bits == 0 }
	return readsAsWireshark(data, func(h *wiresharkHeader) bool {
		return h.fit == fitsFully && !slices.ContainsFunc(h.codes[:h.blocks], unknown)
	})
}

// Pasted reads bytes that GuessPacket has accepted. Any UDP port is accepted, since the user has chosen this packet.
func (d *Decoder) Pasted(p *Packet, g Guess, data []byte) ([]Block, skip.Reason) {
	if g.Bare {
		p.payload = data
		if data[0] == gsmtapVersion && !isWiresharkPaste(data) {
			return d.readPayload(p, gsmtapFormat)
		}
		return d.readPayload(p, unknownFormat)
	}
	p.Link, p.Data = g.link, data
	blocks, why := d.Frame(p)
	if why == skip.OtherPort && !p.truncated && (isGSMTAP(p.payload) || isWiresharkPaste(p.payload)) {
		return d.readPayload(p, unknownFormat)
	}
	return blocks, why
}
