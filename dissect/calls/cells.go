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
	// main maps each secondary carrier to another carrier of its cell, and so in the end to the main one.
	main    map[uint16]uint16
	uplinks map[uplink]bool
	input   int32     // the index of the file that is being read
	lost    []lostPDU // oldest first
	// logs has the first carrier of each base station's log, by its source.
	logs map[uint16]uint16
	// latest is the carrier of the latest downlink record, if heard tells that there has been one.
	latest uint16
	heard  bool
	// unnamed tells that a downlink record has named no carrier, and several that more than one carrier has been heard.
	unnamed, several bool
	// downlinks has the times at which each downlink was heard. It is used only without seen, which knows the idle blocks too.
	downlinks coverage.Log
	seen      *dissect.Seen
}

// An uplink is a carrier whose uplink one file has. Another file may come from a receiver that lacks it.
type uplink struct {
	carrier uint16
	input   int32
}

// mainCarrier returns the carrier that stands for a carrier's cell.
func (s *cells) mainCarrier(carrier uint16) uint16 {
	for {
		next, named := s.main[carrier]
		if !named {
			return carrier
		}
		carrier = next
	}
}

// same tells whether two carriers belong to one cell.
func (s *cells) same(a, b uint16) bool { return s.mainCarrier(a) == s.mainCarrier(b) }

// join puts a carrier, and the rest of its cell, into the cell of another.
func (s *cells) join(carrier, other uint16) {
	if !s.same(carrier, other) {
		s.main[s.mainCarrier(carrier)] = s.mainCarrier(other)
	}
}

// addRecord notes that a record's carrier was heard, and returns it. If every downlink record names its carrier,
// an uplink record that names none is taken to be on the carrier of the latest one.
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
	if s.seen == nil {
		origin := r.Origin
		origin.Carrier = carrier
		s.downlinks.Add(&origin, r.Clock)
	}
	return carrier
}

// joinLog makes one cell of the carriers of a base station's log. A line that names none is on the first.
func (s *cells) joinLog(r *dissect.Record) uint16 {
	first := s.logs[r.Source]
	if first == 0 {
		if s.logs == nil {
			s.logs = map[uint16]uint16{}
		}
		s.logs[r.Source] = r.Carrier
		// Earlier lines had carrier 0. Only one log may claim that, or it would make one cell of several logs.
		if s.mainCarrier(0) == 0 {
			s.join(0, r.Carrier)
		}
		return r.Carrier
	}
	if r.Carrier == 0 {
		return first
	}
	s.join(r.Carrier, first)
	return r.Carrier
}

// addAllocation puts the carrier that a PDU allocates into the PDU's cell, unless the allocation is a change of cell.
func (s *cells) addAllocation(m *message) {
	if a := m.allocation; a.Carrier != 0 && !a.CellChange {
		s.join(a.Carrier, m.carrier)
	}
}

const (
	// doubtTime is how long before and after a lost PDU the capture may lack other PDUs of that cell too.
	doubtTime   = 30 * time.Second
	maxLostPDUs = 256
)

// A lostPDU is where a PDU showed that the capture lacks an earlier one.
type lostPDU struct {
	carrier uint16
	at      Mark
}

// noteLostPDU notes that a PDU shows an earlier one to be missing. One note covers the next few seconds.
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

// uplinkHeard tells whether the file that a mark is in has any of the uplink of a carrier's cell.
func (s *cells) uplinkHeard(carrier uint16, at Mark) bool {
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
	if s.seen != nil {
		return s.seen.DownlinkAfter(at.Frame, at.Clock, s.downlinksOf(carrier))
	}
	return s.downlinks.After(at.Frame, at.Clock, s.downlinksOf(carrier))
}

// latestDownlink returns the clock at which the downlink of a carrier's cell was last heard, whatever holes came before.
func (s *cells) latestDownlink(carrier uint16) time.Duration {
	if s.seen != nil {
		return s.seen.LatestDownlink(s.downlinksOf(carrier))
	}
	return s.downlinks.Latest(s.downlinksOf(carrier))
}

// downlinksOf returns a test for the carriers on which a PDU of a carrier's cell could be answered.
// If the PDU names no carrier and every downlink does, that is any of them.
func (s *cells) downlinksOf(carrier uint16) func(uint16) bool {
	return func(other uint16) bool { return s.same(carrier, other) || carrier == 0 && !s.unnamed }
}
