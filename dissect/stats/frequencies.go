package stats

import (
	"cmp"
	"maps"
	"slices"

	"ppcdump/dissect"
)

// maxFrequencies is far above what a network has. It bounds the memory for a capture of noise.
const maxFrequencies = 1000

// AddIdle counts the idle blocks, for which the stream made no records.
func (c *Counts) AddIdle(seen *dissect.Seen) {
	for name, n := range seen.Idle() {
		c.AddPDUs(name, n)
	}
	mains, unlisted := seen.IdleFrequencies()
	c.unlisted += unlisted
	for _, f := range slices.SortedFunc(maps.Keys(mains), byCarrier) {
		c.addFrequency(f, mains[f])
	}
}

func (c *Counts) addFrequency(f dissect.Frequency, n int) {
	if c.frequencies == nil {
		c.frequencies = map[dissect.Frequency]int{}
	}
	if _, listed := c.frequencies[f]; listed || len(c.frequencies) < maxFrequencies {
		c.frequencies[f] += n
	} else {
		c.unlisted += n
	}
}

func byCarrier(a, b dissect.Frequency) int {
	return cmp.Or(cmp.Compare(a.Carrier, b.Carrier), a.Down-b.Down, a.Up-b.Up)
}

// A FrequencyRow is a carrier, and how often it was named.
type FrequencyRow struct {
	dissect.Frequency
	Count int
}

// Frequencies returns the carriers sorted by use and number. unlisted counts the mentions of carriers beyond the limit.
func (c *Counts) Frequencies() (rows []FrequencyRow, unlisted int) {
	for f, n := range c.frequencies {
		rows = append(rows, FrequencyRow{f, n})
	}
	uses := []string{dissect.UseMain, dissect.UseAllocated, dissect.UseNeighbour, dissect.UseIrregular}
	slices.SortFunc(rows, func(a, b FrequencyRow) int {
		return cmp.Or(slices.Index(uses, a.Use)-slices.Index(uses, b.Use), byCarrier(a.Frequency, b.Frequency))
	})
	return rows, c.unlisted
}
