package capture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"ppcdump/capture/internal/paste"
)

// A pastedPacket is what pasted bytes are, if they start as a packet does. Each test asks for
// 24 fixed bits or more, so that a PDU does not pass it by chance.
type pastedPacket struct {
	link uint16
	// bare tells that it is a UDP payload, and has no link.
	bare bool
	// size is what its headers call for, or at least what they need themselves.
	size int
}

func findPacket(data []byte) (pastedPacket, bool) {
	if len(data) < paste.ShortestPacket {
		return pastedPacket{}, false
	}
	word := func(at int) uint16 { return binary.BigEndian.Uint16(data[at:]) }
	switch {
	case data[0] == gsmtapVersion && data[1] == gsmtapHeader/4 && data[2] < 32 && data[3] < 8 && (data[2] == gsmtapTETRA || data[15] == 0):
		p := pastedPacket{bare: true}
		if sub := int(data[12]); data[2] == gsmtapTETRA && sub < len(gsmtapChannels) {
			p.size = gsmtapHeader + (gsmtapChannels[sub].Bits()+7)/8
		}
		return p, true
	case isBlueStation(data), isWiresharkPaste(data):
		return pastedPacket{bare: true}, true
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
	if size, ok := wholeIP(data); ok {
		return pastedPacket{link: linkRaw, size: size}, true
	}
	if size, ok := wholeIP(data[4:]); ok && word(1) == 0 {
		return pastedPacket{link: linkNull, size: 4 + size}, true
	}
	return pastedPacket{}, false
}

const etherVLAN = 0x8100

// ipAfterLink looks for IP after a link header of that size and EtherType.
func ipAfterLink(link uint16, data []byte, at int, etherType uint16) (pastedPacket, bool) {
	const serviceVLAN, arp = 0x88A8, 0x0806
	for (etherType == etherVLAN || etherType == serviceVLAN) && len(data) >= at+4 {
		etherType, at = binary.BigEndian.Uint16(data[at+2:]), at+4
	}
	rest := data[min(at, len(data)):]
	if size, ok := wholeIP(rest); ok && (etherType == etherIPv4 || etherType == etherIPv6) {
		return pastedPacket{link: link, size: at + size}, true
	}
	p := pastedPacket{link: link, size: at + ipv4Header}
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

// wholeIP tells whether data starts with an IP header, and gives the size of that packet.
func wholeIP(data []byte) (size int, ok bool) {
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
	for _, hasCarrier := range [...]bool{true, false} {
		h := parseWireshark(data, hasCarrier)
		unknown := func(code uint8) bool { return wiresharkChannels[code].bits == 0 }
		if h.fit == fitsAtAll+fitsTimer+fitsExactly && h.blocks > 0 && !slices.ContainsFunc(h.codes[:h.blocks], unknown) {
			return true
		}
	}
	return false
}

// pastedPacket delivers the blocks of a packet as a capture would. Since the user has picked it, any UDP port will do.
func (r *Reader) pastedPacket(found pastedPacket, data []byte) (Reason, error) {
	r.packet = Packet{payload: data}
	if found.bare && data[0] == gsmtapVersion && !isWiresharkPaste(data) {
		return r.datagram(&r.packet, gsmtapFormat)
	}
	if found.bare {
		return r.datagram(&r.packet, anyFormat)
	}
	if r.parser == nil {
		r.parser = newPacketParser()
	}
	r.packet = Packet{link: found.link, data: data}
	if why := r.parser.parse(&r.packet); why != delivered {
		return why, nil
	}
	why, err := r.udp(&r.packet)
	if payload := r.packet.payload; why == otherPort && !r.parser.Truncated && (isGSMTAP(payload) || isWiresharkPaste(payload)) {
		return r.datagram(&r.packet, anyFormat)
	}
	return why, err
}

// refusal says why the bytes cannot be read, or is nil.
func (p pastedPacket) refusal(data []byte) error {
	if !p.bare && len(data) < p.size {
		return fmt.Errorf("this is a packet that is cut short: it has %d bytes of at least %d", len(data), p.size)
	}
	return nil
}

var errPastedFile = errors.New("these are the bytes of a capture file; give the file to ppcdump read")

// openWrapped returns nil unless data is the first line of a packet.
func openWrapped(found pastedPacket, data []byte) paste.Multiline {
	if width := len(data); width >= found.size || found.bare && width != 16 && width != 30 {
		return nil
	}
	return paste.OpenWrapped(data, func(start []byte) int {
		found, _ := findPacket(start)
		return found.size
	})
}
