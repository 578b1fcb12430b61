package stats

import (
	"cmp"
	"slices"

	"ppcdump/dissect"
)

// MaxFrequencies is far above what a network has. It bounds the memory for a capture of noise.
const MaxFrequencies = 1000

// AddFrequency counts n mentions of a carrier.
func (c *Counts) AddFrequency(f dissect.Frequency, n int) {
	if c.frequencies == nil {
		c.frequencies = map[dissect.Frequency]int{}
	}
	if _, listed := c.frequencies[f]; listed || len(c.frequencies) < MaxFrequencies {
		c.frequencies[f] += n
	} else {
		c.unlisted += n
	}
}

// A FrequencyRow is a carrier, and how often it was named.
type FrequencyRow struct {
	dissect.Frequency
	Count int
}

// Frequencies returns the carriers by use and number, and how many mentions of others there was no room for.
func (c *Counts) Frequencies() (rows []FrequencyRow, unlisted int) {
	for f, n := range c.frequencies {
		rows = append(rows, FrequencyRow{f, n})
	}
	uses := []string{dissect.UseMain, dissect.UseAllocated, dissect.UseNeighbour, dissect.UseIrregular}
	slices.SortFunc(rows, func(a, b FrequencyRow) int {
		return cmp.Or(slices.Index(uses, a.Use)-slices.Index(uses, b.Use), cmp.Compare(a.Carrier, b.Carrier), a.Down-b.Down, a.Up-b.Up)
	})
	return rows, c.unlisted
}
