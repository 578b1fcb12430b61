package dissect

import (
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// Seen is what a Stream knows of its input as a whole, skipped blocks included.
type Seen struct {
	Down, Up bool
	// Clock is that of the latest block, as in Record.
	Clock    time.Duration
	HasClock bool
	// Incomplete counts the fragment chains given up, and the fragments that belong to none.
	Incomplete int
	// Networks lists the first few identities that SYNC gave.
	Networks []Network

	assign, sync, sysinfo, null int
}

// A Network is a mobile network identity.
type Network struct{ MCC, MNC uint32 }

// Idle returns the number of blocks skipped, by the Kind of their PDU.
func (s *Seen) Idle() map[string]int {
	return map[string]int{mac.Assign: s.assign, mac.Sync: s.sync, mac.Sysinfo: s.sysinfo, nullName: s.null}
}

func (s *Stream) observe(b *capture.Block) {
	seen := &s.Seen
	if b.Dir == ie.Up {
		seen.Up = true
	} else {
		seen.Down = true
	}
	seen.Clock, seen.HasClock = time.Duration(b.Time), b.HasTime
	if b.HasTDMA && !b.HasTime {
		// Blocks may come a little out of order, which is no jump of nearly a hyperframe.
		const disorder = 2 * capture.FramesPerMultiframe
		if step := capture.FramesBetween(s.tdma, b.TDMA); !s.counting || step < capture.FramesPerHyperframe-disorder {
			s.tdma, s.frames, s.counting = b.TDMA, s.frames+int64(step), true
		}
		seen.Clock, seen.HasClock = time.Duration(s.frames)*capture.FrameDuration, true
	}
	if b.Channel == capture.BSCH && b.Bits.Len == capture.BSCH.Bits() {
		mcc, mnc := mac.Network(b.Bits)
		if network := (Network{mcc, mnc}); network != s.network || seen.Networks == nil {
			s.network = network
			seen.addNetwork(network)
		}
	}
}

func (s *Seen) addNetwork(n Network) {
	const most = 16
	if len(s.Networks) < most && !slices.Contains(s.Networks, n) {
		s.Networks = append(s.Networks, n)
	}
}

func (s *Seen) skip(idle string) {
	switch idle {
	case mac.Assign:
		s.assign++
	case mac.Sync:
		s.sync++
	case mac.Sysinfo:
		s.sysinfo++
	case mac.Resource:
		s.null++
	}
}
