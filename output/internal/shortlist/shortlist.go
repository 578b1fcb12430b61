// Package shortlist keeps the items that matter most of a stream, in bounded memory.
package shortlist

import (
	"cmp"
	"slices"
)

// A List keeps the Most items of the highest rank, and of equal ones the earliest.
type List[Item any] struct {
	Most int
	// Fresh is how many of the latest items are not ranked yet, as their rank may still rise.
	Fresh int
	// Rank is 0 for an item that is not wanted at all.
	Rank func(Item) int
	// LeftOut counts the wanted items that found no room.
	LeftOut int

	items []Item
}

// Add takes the next item.
func (l *List[Item]) Add(item Item) {
	l.items = append(l.items, item)
	if len(l.items) >= l.Most+l.Most/4+l.Fresh {
		l.cut(len(l.items) - l.Fresh)
	}
}

// Close returns what is kept, in the order in which it came.
func (l *List[Item]) Close() []Item {
	l.cut(len(l.items))
	return l.items
}

// cut brings the first n items down to Most.
func (l *List[Item]) cut(n int) {
	type ranked struct{ index, rank int }
	var wanted []ranked
	for i, item := range l.items[:n] {
		if rank := l.Rank(item); rank > 0 {
			wanted = append(wanted, ranked{i, rank})
		}
	}
	if len(wanted) > l.Most {
		slices.SortStableFunc(wanted, func(a, b ranked) int { return cmp.Compare(b.rank, a.rank) })
		l.LeftOut += len(wanted) - l.Most
		wanted = wanted[:l.Most]
		slices.SortFunc(wanted, func(a, b ranked) int { return cmp.Compare(a.index, b.index) })
	}
	for i, w := range wanted {
		l.items[i] = l.items[w.index]
	}
	l.items = slices.Delete(l.items, len(wanted), n)
}
