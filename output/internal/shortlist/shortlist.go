// Package shortlist keeps the highest-ranked items of a stream, in bounded memory.
package shortlist

import (
	"cmp"
	"slices"
)

// A List keeps up to Limit items of the highest rank. Among items of equal rank, it keeps the earliest.
type List[Item any] struct {
	Limit int
	// Unranked is how many of the latest items Add never drops, because their rank may still rise.
	Unranked int
	// Rank returns an item's rank, or 0 if it is not wanted at all.
	Rank func(Item) int
	// Dropped counts the wanted items that did not fit.
	Dropped int

	items []Item
}

// Add adds an item, and prunes the list when it has grown well past Limit.
func (l *List[Item]) Add(item Item) {
	l.items = append(l.items, item)
	if len(l.items) >= l.Limit+l.Limit/4+l.Unranked {
		l.prune(len(l.items) - l.Unranked)
	}
}

// Kept prunes the list to Limit, and returns the items in the order in which they were added.
func (l *List[Item]) Kept() []Item {
	l.prune(len(l.items))
	return l.items
}

// prune reduces the first n items to at most Limit.
func (l *List[Item]) prune(n int) {
	type ranked struct{ index, rank int }
	var wanted []ranked
	for i, item := range l.items[:n] {
		if rank := l.Rank(item); rank > 0 {
			wanted = append(wanted, ranked{i, rank})
		}
	}
	if len(wanted) > l.Limit {
		slices.SortStableFunc(wanted, func(a, b ranked) int { return cmp.Compare(b.rank, a.rank) })
		l.Dropped += len(wanted) - l.Limit
		wanted = wanted[:l.Limit]
		slices.SortFunc(wanted, func(a, b ranked) int { return cmp.Compare(a.index, b.index) })
	}
	for i, w := range wanted {
		l.items[i] = l.items[w.index]
	}
	l.items = slices.Delete(l.items, len(wanted), n)
}
