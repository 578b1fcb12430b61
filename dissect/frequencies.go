package dissect

import (
	"slices"

	"ppcdump/dissect/internal/cell"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/mle"
)

// bandTable holds, for each carrier of a capture, the band that its latest SYSINFO gave. That band applies to a neighbour or
// a channel allocation that names none.
type bandTable struct {
	latest   carrierBand
	carriers map[uint16]cell.Band // bounded, because a carrier number has 16 bits
}

type carrierBand struct {
	carrier uint32
	band    cell.Band
}

// of returns the band of a carrier, and makes that carrier the latest.
func (t *bandTable) of(carrier uint16) cell.Band {
	if uint32(carrier) != t.latest.carrier {
		t.latest = carrierBand{uint32(carrier), t.carriers[carrier]}
	}
	return t.latest.band
}

// set changes the band of the latest carrier.
func (t *bandTable) set(band cell.Band) {
	if t.carriers == nil {
		t.carriers = map[uint16]cell.Band{}
	}
	t.carriers[uint16(t.latest.carrier)], t.latest.band = band, band
}

// maxIdleFrequencies bounds the main carriers that Seen counts from idle SYSINFO blocks.
const maxIdleFrequencies = 1000

// mainCarriers counts the main carriers that SYSINFO names. A cell repeats the same one, so the latest is checked first.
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

// IdleFrequencies returns how often each main carrier was named in the skipped blocks. unlisted counts the mentions of
// carriers beyond the limit.
func (s *Seen) IdleFrequencies() (counts map[Frequency]int, unlisted int) {
	counts, unlisted = map[Frequency]int{}, s.idle[mac.IdleSysinfo]
	for _, main := range s.mains.all {
		down, up := main.band.Hertz(main.carrier)
		counts[Frequency{UseMain, main.carrier, down, up}] += main.count
		unlisted -= main.count
	}
	return counts, unlisted
}

// A Frequency is a carrier that a record names. Down and Up are in hertz, and 0 where they are not known.
type Frequency struct {
	// Use is one of the constants below.
	Use      string
	Carrier  uint32
	Down, Up int
}

// The uses of a Frequency.
const (
	UseMain      = "main carrier"
	UseNeighbour = "neighbour"
	UseAllocated = "allocated"
	UseIrregular = "irregular channel"
)

// Frequencies appends the carriers that the record names.
func (r *Record) Frequencies(dst []Frequency) []Frequency {
	nodes := r.Unfolded().Nodes
	if heads := r.Tree.Heads; !r.Tree.Folded() && len(heads) > 1 {
		nodes = nodes[:heads[1]] // without inner forms, only the MAC header can name a carrier
	}
	for i := range nodes {
		if nodes[i].Field.Explain == nil {
			continue
		}
		if use := carrierUses[nodes[i].Field.Name]; use != "" {
			down, up := cell.HertzAt(nodes[i:], r.band)
			dst = append(dst, Frequency{use, nodes[i].Value, down, up})
		}
	}
	return dst
}

var carrierUses = map[string]string{
	"mac.main_carrier": UseMain, "mac.carrier": UseAllocated, "mle." + mle.KeyMainCarrier: UseNeighbour, "mle." + mle.KeyCarrier: UseIrregular,
}
