// Package alias gives identities new numbers, one to one and in their old order.
//
// The order is known only when all have been seen. So an identity first gets a provisional number, in order of appearance,
// and Finalize then assigns the final ones. Those are consecutive, and reveal only the order of the old ones.
package alias

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"

	"ppcdump/dissect/internal/ss"
)

// A Kind is a set of identities that are numbered together.
type Kind struct {
	Network bool
	Bits    int
}

// The kinds of identity that the standard defines.
var (
	SSI         = Kind{Bits: 24}
	MCC         = Kind{Network: true, Bits: 10}
	MNC         = Kind{Network: true, Bits: 14}
	eventLabel  = Kind{Bits: 10}
	shortNumber = Kind{Bits: 8}
	equipment   = Kind{Bits: 60}
)

// standardKinds gives each kind's name and first new number. Few networks use these numbers, so a reader will not take them
// for real ones.
var standardKinds = map[Kind]struct {
	name  string
	first uint64
}{
	SSI: {"ssi", 12340001}, MCC: {"mcc", 801}, MNC: {"mnc", 8001},
	eventLabel: {"event_label", 801}, shortNumber: {"short_number", 201}, equipment: {"tei", 1001},
}

func (k Kind) String() string {
	return cmp.Or(standardKinds[k].name, fmt.Sprintf("identity_%d", k.Bits))
}

func (k Kind) allOnes() uint64 { return 1<<k.Bits - 1 }

// isSpecial reports whether v keeps its value because it has a fixed meaning: 0 is no identity, and all ones is the broadcast address.
func (k Kind) isSpecial(v uint64) bool { return v == 0 || v == k.allOnes() }

type entry struct {
	provisional, final uint64
	// continuesNarrow is set if the next old number is in the same narrow range, and startsWide if a wide range starts here.
	continuesNarrow, startsWide bool
}

type table struct {
	entries map[uint64]entry // by old number
	seen    []uint64         // the old numbers; index i has provisional number i+1
}

// Tables holds the identities of every kind. Its zero value is ready for use.
type Tables struct{ byKind map[Kind]*table }

func (t *Tables) tableFor(k Kind) *table {
	if t.byKind[k] == nil {
		if t.byKind == nil {
			t.byKind = map[Kind]*table{}
		}
		t.byKind[k] = &table{entries: map[uint64]entry{}}
	}
	return t.byKind[k]
}

// Provisional returns the number that stands for an identity until Finalize.
func (t *Tables) Provisional(k Kind, old uint64) uint64 {
	if k.isSpecial(old) {
		return old
	}
	tab := t.tableFor(k)
	e := tab.entries[old]
	if e.provisional == 0 {
		tab.seen = append(tab.seen, old)
		e.provisional = uint64(len(tab.seen))
		tab.entries[old] = e
	}
	return e.provisional
}

// AddRange records a range of SSIs. A narrow range keeps its size, because each of its identities counts as a user. A wide
// range stays wide, and still contains the same ones of the identities seen.
func (t *Tables) AddRange(lo, hi uint64) {
	tab := t.tableFor(SSI)
	if lo = max(lo, 1); lo >= hi {
		return
	}
	if hi-lo >= ss.NarrowRange {
		e := tab.entries[lo]
		e.startsWide = true
		tab.entries[lo] = e
		return
	}
	for old := lo; old <= min(hi, SSI.allOnes()-1); old++ {
		e := tab.entries[old]
		e.continuesNarrow = e.continuesNarrow || old < hi
		tab.entries[old] = e
	}
}

// Finalize gives every identity its final number.
func (t *Tables) Finalize() {
	for k, tab := range t.byKind {
		olds := slices.Sorted(maps.Keys(tab.entries))
		if len(olds) == 0 {
			continue
		}
		gap := uint64(ss.NarrowRange)
		span := tab.assignFinal(olds, 0, gap)
		if span >= k.allOnes() {
			span, gap = uint64(len(olds)), 0
		}
		tab.assignFinal(olds, k.chooseStart(olds, span), gap)
	}
}

// assignFinal numbers the identities from first, leaves a gap in each wide range, and returns how many numbers that used.
func (tab *table) assignFinal(olds []uint64, first, gap uint64) uint64 {
	next, gapDue := first, false
	for _, old := range olds {
		e := tab.entries[old]
		e.final, gapDue = next, gapDue || e.startsWide
		tab.entries[old] = e
		next++
		if gapDue && !e.continuesNarrow {
			next, gapDue = next+gap, false
		}
	}
	return next - first
}

// chooseStart returns the start of span consecutive numbers that include no old one, if it finds any. If the usual start does
// not fit, it tries random ones, because a fixed rule would reveal where the old numbers lie.
func (k Kind) chooseStart(olds []uint64, span uint64) uint64 {
	const tries = 64
	last := k.allOnes() - span
	usual := min(cmp.Or(standardKinds[k].first, k.allOnes()/4*3+1), last)
	for first, try := usual, 0; try < tries; first, try = 1+rand.Uint64N(last), try+1 {
		if i, _ := slices.BinarySearch(olds, first); i == len(olds) || olds[i] >= first+span {
			return first
		}
	}
	return usual
}

// Final returns the final number for a provisional one, or 0 if there is none.
func (t *Tables) Final(k Kind, provisional uint64) uint64 {
	tab := t.tableFor(k)
	switch {
	case k.isSpecial(provisional):
		return provisional
	case provisional > uint64(len(tab.seen)):
		return 0
	}
	return tab.entries[tab.seen[provisional-1]].final
}

// Kinds lists the kinds that have identities, those of users before those of networks.
func (t *Tables) Kinds() []Kind {
	rank := func(k Kind) int {
		if k.Network {
			return k.Bits
		}
		return -k.Bits
	}
	kinds := slices.SortedFunc(maps.Keys(t.byKind), func(a, b Kind) int { return rank(a) - rank(b) })
	return slices.DeleteFunc(kinds, func(k Kind) bool { return len(t.byKind[k].entries) == 0 })
}

// Pairs yields the old and final numbers of a kind, in order.
func (t *Tables) Pairs(k Kind) iter.Seq2[uint64, uint64] {
	return func(yield func(uint64, uint64) bool) {
		tab := t.tableFor(k)
		for _, old := range slices.Sorted(maps.Keys(tab.entries)) {
			if !yield(old, tab.entries[old].final) {
				return
			}
		}
	}
}
