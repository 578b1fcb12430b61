package encap

import (
	"cmp"
	"encoding/binary"
)

// A datagramFormat is the format of a UDP payload.
type datagramFormat uint8

const (
	unknownFormat datagramFormat = iota
	gsmtapFormat
	wiresharkFormat
	blueStationFormat
)

// port returns the UDP port under which a datagram of this format is saved. An unknown format gets GSMTAP's port, where the
// datagram is not counted as a loss when it is read again.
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

// hostOf returns the host part of a senderID: an IPv4 address as it is, or a hash of a longer address.
func hostOf(address []byte) (host senderID) {
	for ; len(address) >= 4; address = address[4:] {
		host = host*0x9E3779B1 + senderID(binary.BigEndian.Uint32(address))
	}
	return host << 16
}

// A sender records the format that one source uses. A source does not change its format, so one clear datagram decides how
// its ambiguous datagrams are read.
type sender struct {
	format    datagramFormat
	noCarrier bool // the sender's Wireshark headers have no carrier byte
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

// continuesGSMTAP reports whether a known sender of GSMTAP has sent more of it. It is the fast path of formatOf: with a
// timeslot of 0 to 7, the bytes cannot be a valid timer in Wireshark's header, so formatOf would choose GSMTAP too.
func (s *sender) continuesGSMTAP(data []byte) bool {
	const start = gsmtapVersion<<24 | gsmtapHeader/4<<16 | gsmtapTETRA<<8
	return s.format == gsmtapFormat && len(data) >= 4 && binary.BigEndian.Uint32(data)&^7 == start
}

// formatOf returns the format of a datagram. It decides by the bytes if they are clear, otherwise by the sender's earlier
// datagrams, and failing that by the port.
func (s *sender) formatOf(data []byte, portFormat datagramFormat) datagramFormat {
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
	switch expected := cmp.Or(s.format, portFormat); {
	case lowest == 0, lowest == minorPenalty && highest-lowest >= majorPenalty:
		s.format = best
	case lowest == majorPenalty && highest == impossible:
	case expected != unknownFormat, lowest == impossible:
		return expected
	}
	return best
}
