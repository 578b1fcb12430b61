// Package alias gives identities new numbers, one to one and in their old order.
//
// The order is known only when all have been seen. So an identity first gets a provisional number, by
// its first appearance, and Settle then gives the final ones. Those are consecutive, and say nothing of
// the old ones but their order.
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

// The kinds that the standard has.
var (
	SSI         = Kind{Bits: 24}
	MCC         = Kind{Network: true, Bits: 10}
	MNC         = Kind{Network: true, Bits: 14}
	eventLabel  = Kind{Bits: 10}
	shortNumber = Kind{Bits: 8}
	equipment   = Kind{Bits: 60}
)

// The first new numbers are ones that few networks use, and that a reader will not take for real.
var standard = map[Kind]struct {
	name  string
	first uint64
}{
	SSI: {"ssi", 12340001}, MCC: {"mcc", 801}, MNC: {"mnc", 8001},
	eventLabel: {"event_label", 801}, shortNumber: {"short_number", 201}, equipment: {"tei", 1001},
}

func (k Kind) String() string {
	return cmp.Or(standard[k].name, fmt.Sprintf("identity_%d", k.Bits))
}

func (k Kind) allOnes() uint64 { return 1<<k.Bits - 1 }

// stays tells a value with a meaning of its own: 0 is nobody, and all ones is everybody.
func (k Kind) stays(v uint64) bool { return v == 0 || v == k.allOnes() }

type entry struct {
	provisional, final uint64
	// inNarrow tells that the next old number is in the same narrow range, and opensWide that a wide range starts here.
	inNarrow, opensWide bool
}

type table struct {
	entries map[uint64]entry // by old number
	seen    []uint64         // the old numbers, by provisional number less 1
}

// Tables holds the identities of every kind. Its zero value is ready.
type Tables struct{ byKind map[Kind]*table }

func (t *Tables) of(k Kind) *table {
	if t.byKind[k] == nil {
		if t.byKind == nil {
			t.byKind = map[Kind]*table{}
		}
		t.byKind[k] = &table{entries: map[uint64]entry{}}
	}
	return t.byKind[k]
}

// Provisional returns the number that stands for an identity until Settle.
func (t *Tables) Provisional(k Kind, old uint64) uint64 {
	if k.stays(old) {
		return old
	}
	in := t.of(k)
	e := in.entries[old]
	if e.provisional == 0 {
		in.seen = append(in.seen, old)
		e.provisional = uint64(len(in.seen))
		in.entries[old] = e
	}
	return e.provisional
}

// Range notes a range of SSIs. A narrow one keeps its size, since each of its identities counts as a user.
// A wide one stays wide, and holds the same of the identities that are seen.
func (t *Tables) Range(lo, hi uint64) {
	in := t.of(SSI)
	if lo = max(lo, 1); lo >= hi {
		return
	}
	if hi-lo >= ss.NarrowRange {
		e := in.entries[lo]
		e.opensWide = true
		in.entries[lo] = e
		return
	}
	for old := lo; old <= min(hi, SSI.allOnes()-1); old++ {
		e := in.entries[old]
		e.inNarrow = e.inNarrow || old < hi
		in.entries[old] = e
	}
}

// Settle gives every identity its final number.
func (t *Tables) Settle() {
	for k, in := range t.byKind {
		olds := slices.Sorted(maps.Keys(in.entries))
		if len(olds) == 0 {
			continue
		}
		gap := uint64(ss.NarrowRange)
		span := in.number(olds, 0, gap)
		if span >= k.allOnes() {
			span, gap = uint64(len(olds)), 0
		}
		in.number(olds, k.start(olds, span), gap)
	}
}

// number counts from first, with a gap in each wide range, and returns how many numbers that takes.
func (in *table) number(olds []uint64, first, gap uint64) uint64 {
	next, owed := first, false
	for _, old := range olds {
		e := in.entries[old]
		e.final, owed = next, owed || e.opensWide
		in.entries[old] = e
		if next++; owed && !e.inNarrow {
			next, owed = next+gap, false
		}
	}
	return next - first
}

// start returns the first of a run of numbers that has no old one in it, if such a run can be found.
// The second choice is random, because any rule for it would tell where the old numbers lie.
func (k Kind) start(olds []uint64, span uint64) uint64 {
	const tries = 64
	last := k.allOnes() - span
	usual := min(cmp.Or(standard[k].first, k.allOnes()/4*3+1), last)
	for first, try := usual, 0; try < tries; first, try = 1+rand.Uint64N(last), try+1 {
		if i, _ := slices.BinarySearch(olds, first); i == len(olds) || olds[i] >= first+span {
			return first
		}
	}
	return usual
}

// Final returns what Settle gave the identity with a provisional number, or 0 if there is none.
func (t *Tables) Final(k Kind, provisional uint64) uint64 {
	in := t.of(k)
	switch {
	case k.stays(provisional):
		return provisional
	case provisional > uint64(len(in.seen)):
		return 0
	}
	return in.entries[in.seen[provisional-1]].final
}

// Kinds lists the kinds that have identities, the users' first.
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
		in := t.of(k)
		for _, old := range slices.Sorted(maps.Keys(in.entries)) {
			if !yield(old, in.entries[old].final) {
				return
			}
		}
	}
}
