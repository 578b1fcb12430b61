package encap

import (
	"cmp"
	"encoding/binary"
)

// A datagramFormat is what a UDP payload is written in.
type datagramFormat uint8

const (
	anyFormat datagramFormat = iota
	gsmtapFormat
	wiresharkFormat
	blueStationFormat
)

// port is the UDP port under which a datagram of the format is saved. One of no known format gets GSMTAP's, where
// it is not counted as a loss when it is read again.
func (f datagramFormat) port() uint16 {
	if f == wiresharkFormat || f == blueStationFormat {
		return WiresharkPort
	}
	return GSMTAPPort
}

// A penalty scores how badly a format fits a datagram. Scores are needed because neither header has a
// signature: GSMTAP starts with 02 04 05, and so does Wireshark's uplink on carrier 4 in multiframe 5.
const (
	minorPenalty = 1 // for a deviation that some program is known to write
	majorPenalty = 2
	impossible   = 16
)

// A senderID is a host, in the upper 48 bits, and a port.
type senderID uint64

func (id senderID) port() uint16 { return uint16(id) }

// hostOf keeps an IPv4 address whole, and hashes a longer one.
func hostOf(address []byte) (host senderID) {
	for ; len(address) >= 4; address = address[4:] {
		host = host*0x9E3779B1 + senderID(binary.BigEndian.Uint32(address))
	}
	return host << 16
}

// A sender does not change its format, so a clear datagram settles the format of its ambiguous ones.
type sender struct {
	format    datagramFormat
	noCarrier bool // its Wireshark headers have no carrier byte
}

type senders struct {
	all      map[senderID]*sender
	latest   *sender
	latestID senderID
}

func (s *senders) find(id senderID) *sender {
	if s.latest != nil && id == s.latestID {
		return s.latest
	}
	return s.lookUp(id)
}

func (s *senders) lookUp(id senderID) *sender {
	const most = 1024
	if s.latestID, s.latest = id, s.all[id]; s.latest == nil {
		if s.all == nil || len(s.all) == most {
			s.all = map[senderID]*sender{}
		}
		s.latest = new(sender)
		s.all[id] = s.latest
	}
	return s.latest
}

// continuesGSMTAP is the fast path of formatOf, for a sender of GSMTAP. With a timeslot
// of 0 to 7, these bytes are no timer of Wireshark's, so nothing could outweigh the sender's format.
func (s *sender) continuesGSMTAP(data []byte) bool {
	const start = gsmtapVersion<<24 | gsmtapHeader/4<<16 | gsmtapTETRA<<8
	return s.format == gsmtapFormat && len(data) >= 4 && binary.BigEndian.Uint32(data)&^7 == start
}

// formatOf decides by the datagram's own bytes where those are clear, else by the sender's earlier datagrams, and else by the port.
func (s *sender) formatOf(data []byte, ofPort datagramFormat) datagramFormat {
	asGSMTAP := gsmtapPenalty(data)
	if asGSMTAP == 0 {
		s.format = gsmtapFormat
		return s.format
	}
	if isBlueStation(data) {
		return blueStationFormat
	}
	header, _ := s.bestWireshark(data)
	asWireshark := header.penalty()
	best, lowest, highest := gsmtapFormat, min(asGSMTAP, asWireshark), max(asGSMTAP, asWireshark)
	if asWireshark < asGSMTAP {
		best = wiresharkFormat
	}
	switch expected := cmp.Or(s.format, ofPort); {
	case lowest == 0, lowest == minorPenalty && highest-lowest >= majorPenalty:
		s.format = best
	case lowest == majorPenalty && highest == impossible:
	case expected != anyFormat, lowest == impossible:
		return expected
	}
	return best
}
