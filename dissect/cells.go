package dissect

import (
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect/internal/cell"
	"ppcdump/dissect/internal/mac"
)

// bands holds, for each carrier of a capture, the band that its latest SYSINFO gave.
// A neighbour or a channel allocation that names no band is in that one.
type bands struct {
	latest   carrierBand
	carriers map[uint16]cell.Band // which is bounded, as a capture's carrier has 16 bits
}

type carrierBand struct {
	carrier uint32
	band    cell.Band
}

// add learns from a block, and makes its cell the latest.
func (t *bands) add(b *capture.Block) {
	if uint32(b.Carrier) != t.latest.carrier {
		t.latest = carrierBand{uint32(b.Carrier), t.carriers[b.Carrier]}
	}
	if _, band, ok := mac.MainCarrier(b); ok && band != t.latest.band {
		if t.carriers == nil {
			t.carriers = map[uint16]cell.Band{}
		}
		t.carriers[b.Carrier], t.latest.band = band, band
	}
}

// maxIdleFrequencies bounds what Seen keeps of the SYSINFO that it only counts.
const maxIdleFrequencies = 1000

// mainCarriers counts what SYSINFO names. A cell repeats itself, so the latest is tried first.
type mainCarriers struct {
	all    []mainCarrier
	latest int
}

type mainCarrier struct {
	carrierBand
	count int
}

func (m *mainCarriers) add(named carrierBand) {
	if len(m.all) == 0 || m.all[m.latest].carrierBand != named {
		i := slices.IndexFunc(m.all, func(c mainCarrier) bool { return c.carrierBand == named })
		if i < 0 && len(m.all) == maxIdleFrequencies {
			return
		}
		if i < 0 {
			i, m.all = len(m.all), append(m.all, mainCarrier{carrierBand: named})
		}
		m.latest = i
	}
	m.all[m.latest].count++
}

// IdleFrequencies returns how often each main carrier was named in the blocks skipped, and
// how many mentions of further ones there was no room for.
func (s *Seen) IdleFrequencies() (counts map[Frequency]int, unlisted int) {
	counts, unlisted = map[Frequency]int{}, s.idle[mac.IdleSysinfo]
	for _, main := range s.mains.all {
		down, up := main.band.Hertz(main.carrier)
		counts[Frequency{UseMain, main.carrier, down, up}] += main.count
		unlisted -= main.count
	}
	return counts, unlisted
}
