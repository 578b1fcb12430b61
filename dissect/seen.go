package dissect

import (
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/heard"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/usage"
	ie "ppcdump/ieformat"
)

// Seen is what a Stream knows of its input as a whole, skipped blocks included.
type Seen struct {
	Down, Up bool
	// Clock is that of the latest block, as in Record, or of a log's later line.
	Clock    time.Duration
	HasClock bool
	// Incomplete counts the fragment chains given up, and the fragments that belong to none.
	Incomplete int
	// Duplicates counts the packets that were skipped as copies of others.
	Duplicates int
	// Inputs has an entry for each file so far.
	Inputs []Input
	// Networks lists the first few identities that SYNC gave.
	Networks []Network

	first, previous             time.Duration // as the latest entry has them
	assign, sync, sysinfo, null int
	downlinks                   heard.Log
	slots                       usage.Log
	serving                     carrierBand // of the latest block
	mains                       mainCarriers
}

// A Network is a mobile network identity.
type Network struct{ MCC, MNC uint32 }

// Idle returns the number of blocks skipped, by the Kind of their PDU.
func (s *Seen) Idle() map[string]int {
	return map[string]int{mac.Assign: s.assign, mac.Sync: s.sync, mac.Sysinfo: s.sysinfo, nullName: s.null}
}

// DownlinkAfter returns for how long after a frame, which came at that clock, the downlink of some carriers has been heard.
func (s *Seen) DownlinkAfter(frame int, clock time.Duration, counts func(carrier uint16) bool) time.Duration {
	return s.downlinks.After(frame, clock, counts)
}

// LatestDownlink returns the clock at which the downlink of some carriers was last heard, or 0 if it never was.
func (s *Seen) LatestDownlink(counts func(carrier uint16) bool) time.Duration {
	return s.downlinks.Latest(counts)
}

// SlotUsage returns what ACCESS-ASSIGN has said of each timeslot.
func (s *Seen) SlotUsage() *usage.Log { return &s.slots }

func (s *Seen) add(e *entry) {
	if e.idle == tickName {
		s.tick(e)
		return
	}
	if e.Dir == ie.Up {
		s.Up = true
	} else {
		s.Down = true
	}
	s.Input().add(e)
	s.Clock, s.HasClock, s.first, s.previous = e.clock, e.hasClock, e.first, e.previous
	if s.downlinks.Begin(e.Frame); e.Dir != ie.Up && e.hasClock {
		s.downlinks.Add(&e.Origin, e.clock)
	}
	s.serving = carrierBand{uint32(e.Carrier), e.band}
	if e.Channel == capture.BSCH && e.Bits.Len == capture.BSCH.Bits() {
		mcc, mnc := mac.Network(e.Bits)
		s.addNetwork(Network{mcc, mnc})
	}
	if e.Channel == capture.AACH && e.Bits.Len == capture.AACH.Bits() && e.hasClock {
		s.slots.Add(e.Block, e.clock)
	} else if main, _, named := mac.MainCarrier(e.Block); named {
		s.slots.NameMain(e.Carrier, uint16(main))
	}
	switch e.idle {
	case mac.Assign:
		s.assign++
	case mac.Sync:
		s.sync++
	case mac.Sysinfo:
		s.sysinfo++
		s.mains.add(e.Block)
	case mac.Resource:
		s.null++
	}
}

// tick lets the clock run. It leaves Down alone, which tells that there were blocks to read.
func (s *Seen) tick(e *entry) {
	s.Clock, s.HasClock = e.clock, e.hasClock
	if e.Dir == ie.Down && e.hasClock {
		s.downlinks.Begin(e.Frame)
		s.downlinks.Add(&e.Origin, e.clock)
	}
}

func (s *Seen) addNetwork(n Network) {
	const most = 16
	if len(s.Networks) < most && !slices.Contains(s.Networks, n) {
		s.Networks = append(s.Networks, n)
	}
}
