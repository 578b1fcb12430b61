package shortlist_test

import (
	"slices"
	"testing"

	"ppcdump/output/internal/shortlist"
)

func TestKeepsTheHighestThenTheEarliest(t *testing.T) {
	// Odd numbers are not wanted, and thousands outrank the rest.
	l := shortlist.List[int]{Limit: 6, Rank: func(n int) int {
		if n%1000 == 0 {
			return 2
		}
		return 1 - n%2
	}}
	for n := 1; n <= 3000; n++ {
		l.Add(n)
	}
	if got, want := l.Kept(), []int{2, 4, 6, 1000, 2000, 3000}; !slices.Equal(got, want) || l.Dropped != 1500-6 {
		t.Errorf("kept %v and left out %d", got, l.Dropped)
	}
}

func TestRankOfARecentItemMayStillRise(t *testing.T) {
	risen := map[int]int{}
	l := shortlist.List[int]{Limit: 2, Unranked: 10, Rank: func(n int) int { return 1 + risen[n] }}
	for n := 1; n <= 100; n++ {
		l.Add(n)
		if n == 59 {
			risen[50] = 1
		}
	}
	if got := l.Kept(); !slices.Equal(got, []int{1, 50}) {
		t.Error(got)
	}
}
