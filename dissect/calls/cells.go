package calls

import (
	"maps"
	"slices"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/coverage"
	"ppcdump/dissect/internal/mark"
	ie "ppcdump/ieformat"
)

// cells knows which carriers belong together, and which directions were heard on them.
type cells struct {
	// main leads from a carrier that a channel allocation named to the one that it was named on.
	main    map[uint16]uint16
	uplinks map[uplink]bool
	input   int32
	lost    []lostPDU // oldest first
	// logs has the first carrier of each base station's log, by its source.
	logs map[uint16]uint16
	// latest is the carrier of the latest downlink record. unnamed tells that one has had carrier 0,
	// and several that they have not all had the same.
	latest                  uint16
	heard, unnamed, several bool
	// downlinks holds what the records show. seen, if set, knows the idle blocks too.
	downlinks coverage.Log
	seen      *dissect.Seen
}

// An uplink was heard on a carrier in one file, which says nothing of another file.
type uplink struct {
	carrier uint16
	input   int32
}

func (s *cells) of(carrier uint16) uint16 {
	for {
		next, named := s.main[carrier]
		if !named {
			return carrier
		}
		carrier = next
	}
}

func (s *cells) same(a, b uint16) bool { return a == b || s.of(a) == s.of(b) }

// addRecord returns a record's carrier. An uplink that names none, where every downlink does, is the latest one's.
func (s *cells) addRecord(r *dissect.Record) uint16 {
	if s.input != int32(r.Input) {
		maps.DeleteFunc(s.uplinks, func(u uplink, _ bool) bool { return u.input != s.input })
		s.input = int32(r.Input)
		clear(s.logs)
	}
	carrier := r.Carrier
	if r.OneCell {
		carrier = s.joinLog(r)
	}
	if r.Dir == ie.Up {
		if carrier == 0 && !s.unnamed {
			carrier = s.latest
		}
		s.uplinks[uplink{carrier, s.input}] = true
		return carrier
	}
	s.several, s.unnamed = s.several || s.heard && carrier != s.latest, s.unnamed || carrier == 0
	s.latest, s.heard = carrier, true
	if r.HasClock && s.seen == nil {
		origin := r.Origin
		origin.Carrier = carrier
		s.downlinks.Add(&origin, r.Clock)
	}
	return carrier
}

// joinLog makes one cell of the carriers of a base station's log. A line that names none is on the first.
func (s *cells) joinLog(r *dissect.Record) uint16 {
	first, known := s.logs[r.Source]
	if !known || first == 0 {
		if s.logs == nil {
			s.logs = map[uint16]uint16{}
		}
		s.logs[r.Source] = r.Carrier
		// Carrier 0 joins only one of several logs, which are several cells.
		if r.Carrier != 0 && s.of(0) == 0 && s.of(r.Carrier) != 0 {
			s.main[0] = s.of(r.Carrier)
		}
		return r.Carrier
	}
	if r.Carrier == 0 {
		return first
	}
	if !s.same(r.Carrier, first) {
		s.main[s.of(r.Carrier)] = s.of(first)
	}
	return r.Carrier
}

// addAllocation takes the channel allocation of a call's PDU as naming a carrier of the same cell.
func (s *cells) addAllocation(m *message) {
	if a := m.allocation; a.Carrier != 0 && !a.CellChange && !s.same(m.carrier, a.Carrier) {
		s.main[s.of(a.Carrier)] = s.of(m.carrier)
	}
}

const (
	// doubtTime is how long before and after a PDU is seen to be missing that others of its cell may be missing too.
	doubtTime   = 30 * time.Second
	maxLostPDUs = 256
)

// A lostPDU is where a PDU showed that the capture lacks an earlier one.
type lostPDU struct {
	carrier uint16
	at      Mark
}

func (s *cells) noteLostPDU(m *message) {
	if slices.ContainsFunc(s.lost, func(l lostPDU) bool { return l.carrier == m.carrier && !m.at.Beyond(l.at, settleTime) }) {
		return
	}
	if len(s.lost) == maxLostPDUs {
		s.lost = slices.Delete(s.lost, 0, 1)
	}
	s.lost = append(s.lost, lostPDU{m.carrier, m.at})
}

// lacksPDUs tells whether the capture is seen to lack PDUs of a cell near a mark, so that a call's silence proves nothing.
func (s *cells) lacksPDUs(carrier uint16, at Mark) bool {
	return slices.ContainsFunc(s.lost, func(l lostPDU) bool {
		return !at.Beyond(l.at, doubtTime) && !l.at.Beyond(at, doubtTime) && s.same(carrier, l.carrier)
	})
}

func (s *cells) uplinkHeard(carrier uint16, at Mark) bool {
	if s.uplinks[uplink{carrier, mark.Input(at.plain())}] {
		return true
	}
	for other := range s.uplinks {
		if other.input == mark.Input(at.plain()) && s.same(carrier, other.carrier) {
			return true
		}
	}
	return false
}

// downlinkAfter returns for how long after a mark the downlink of a carrier's cell has been heard.
func (s *cells) downlinkAfter(carrier uint16, at Mark) time.Duration {
	if !at.HasClock {
		return 0
	}
	onCell := func(other uint16) bool { return s.serves(carrier, other) }
	if s.seen != nil {
		return s.seen.DownlinkAfter(at.Frame, at.Clock, onCell)
	}
	return s.downlinks.After(at.Frame, at.Clock, onCell)
}

// latestDownlink returns the clock at which the downlink of a carrier's cell was last heard, whatever holes came before.
func (s *cells) latestDownlink(carrier uint16) time.Duration {
	onCell := func(other uint16) bool { return s.serves(carrier, other) }
	if s.seen != nil {
		return s.seen.LatestDownlink(onCell)
	}
	return s.downlinks.Latest(onCell)
}

// serves tells whether the downlink of the other carrier speaks for the cell of the first.
func (s *cells) serves(carrier, other uint16) bool {
	return s.same(carrier, other) || carrier == 0 && !s.unnamed
}
