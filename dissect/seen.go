package dissect

import (
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/coverage"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/usage"
	ie "ppcdump/ieformat"
)

// Seen is what a Stream knows of its input as a whole, skipped blocks included.
type Seen struct {
	Down, Up bool
	// Clock is that of the latest block, as in Record, or of a later line of a log.
	Clock    time.Duration
	HasClock bool
	// Incomplete counts the fragment chains given up, and the fragments that belong to none.
	Incomplete int
	// Duplicates counts the packets that were skipped as copies of others.
	Duplicates int
	// Inputs has an entry for each file so far.
	Inputs []Input
	// Networks lists the first few network identities that SYNC gave.
	Networks []Network

	first, previous time.Duration // from the latest entry
	idle            [mac.IdleKinds]int
	downlinks       coverage.Log
	slots           usage.Log
	serving         carrierBand // of the latest block
	mains           mainCarriers
}

// A Network is a mobile network identity.
type Network struct{ MCC, MNC uint32 }

// Idle returns the number of blocks skipped, by the Kind of their PDU.
func (s *Seen) Idle() map[string]int {
	return map[string]int{mac.Assign: s.idle[mac.IdleAssign], mac.Sync: s.idle[mac.IdleSync], mac.Sysinfo: s.idle[mac.IdleSysinfo], nullName: s.idle[mac.IdleNull]}
}

// DownlinkAfter returns for how long the downlink was still captured after the given frame and clock, on any carrier for
// which counts is true.
func (s *Seen) DownlinkAfter(frame int, clock time.Duration, counts func(carrier uint16) bool) time.Duration {
	return s.downlinks.After(frame, clock, counts)
}

// LatestDownlink returns the clock at which the downlink was last captured on any carrier for which counts is true, or 0.
func (s *Seen) LatestDownlink(counts func(carrier uint16) bool) time.Duration {
	return s.downlinks.Latest(counts)
}

// SlotUsage returns what ACCESS-ASSIGN has said of each timeslot.
func (s *Seen) SlotUsage() *usage.Log { return &s.slots }

// addCellState records that a cell's downlink was captured, and what its broadcast blocks say.
func (s *Seen) addCellState(e *entry) {
	if e.tick && (e.Dir != ie.Down || !e.hasClock) {
		return
	}
	s.downlinks.NoteFrame(e.Frame)
	if e.Dir != ie.Up && e.hasClock {
		s.downlinks.Add(&e.Origin, e.clock)
	}
	switch {
	case e.Channel == capture.BSCH && e.Bits.Len == capture.BSCH.Bits():
		mcc, mnc := mac.Network(e.Bits)
		s.addNetwork(Network{mcc, mnc})
	case e.Channel == capture.AACH && e.Bits.Len == capture.AACH.Bits() && e.hasClock:
		s.slots.Add(e.Block, e.clock)
	default:
		if main, band, named := mac.MainCarrier(e.Block); named {
			s.slots.NameMain(e.Carrier, uint16(main))
			if e.idle == mac.IdleSysinfo {
				s.mains.add(carrierBand{main, band})
			}
		}
	}
}

func (s *Seen) addNetwork(n Network) {
	const maxNetworks = 16
	if len(s.Networks) < maxNetworks && !slices.Contains(s.Networks, n) {
		s.Networks = append(s.Networks, n)
	}
}
