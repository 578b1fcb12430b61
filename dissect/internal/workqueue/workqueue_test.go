package workqueue

import (
	"errors"
	"runtime"
	"slices"
	"sync"
	"testing"
)

type numbers struct {
	items []int
	work  func()
	use   func(int) error
}

func (b *numbers) Work() { b.work() }

func (b *numbers) Deliver() error {
	for _, n := range b.items {
		if err := b.use(n); err != nil {
			return err
		}
	}
	b.items = b.items[:0]
	return nil
}

func add(q *Queue[*numbers], n int) error {
	b := q.Current()
	if b.items = append(b.items, n); len(b.items) < 3 {
		return q.Err()
	}
	return q.Send()
}

func TestOrderAndBound(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(64))
	var got, want []int
	made := 0
	q := Queue[*numbers]{New: func() *numbers {
		made++
		return &numbers{work: runtime.Gosched, use: func(n int) error { got = append(got, n); return nil }}
	}}
	for n := range 3001 {
		want = append(want, n)
		if err := add(&q, n); err != nil {
			t.Fatal(err)
		}
	}
	if err := q.Drain(); err != nil || !slices.Equal(got, want) || made > maxBatches {
		t.Errorf("%d items in %d batches, %v", len(got), made, err)
	}
}

// The test hangs unless all eight batches are worked on at once.
func TestEveryCoreGetsWork(t *testing.T) {
	const cores = 8
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	var started sync.WaitGroup
	started.Add(cores)
	used := 0
	q := Queue[*numbers]{New: func() *numbers {
		return &numbers{work: func() { started.Done(); started.Wait() }, use: func(int) error { used++; return nil }}
	}}
	for n := range 3 * cores {
		_ = add(&q, n)
	}
	if err := q.Drain(); err != nil || used != 3*cores {
		t.Errorf("%d items were used, %v", used, err)
	}
}

func TestAnErrorStays(t *testing.T) {
	full, last := errors.New("full"), 0
	q := Queue[*numbers]{New: func() *numbers {
		return &numbers{work: func() {}, use: func(n int) error {
			if last = n; n == 10 {
				return full
			}
			return nil
		}}
	}}
	for n := range 500 {
		_ = add(&q, n)
	}
	if q.Drain() != full || add(&q, 0) != full || last != 10 {
		t.Errorf("%v after item %d", q.Err(), last)
	}
}
