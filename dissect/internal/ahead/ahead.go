// Package ahead has batches of work done on other cores, and takes them back in order.
package ahead

import "runtime"

// maxBatches bounds memory on a large machine. One goroutine cannot feed more than so many.
const maxBatches = 32

// A Batch is a run of items that is filled, worked on, used, and then filled again.
type Batch interface {
	// Work runs on any goroutine, so it may change nothing outside its batch.
	Work()
	// Use runs on the queue's caller, in order, and leaves the batch empty.
	Use() error
}

// A Queue is for one goroutine. After an error from Use, it uses no more batches and keeps giving that error.
type Queue[B Batch] struct {
	// New makes an empty batch.
	New func() B

	filling *slot[B]
	working []*slot[B] // oldest first
	spare   []*slot[B]
	waiting chan *slot[B] // for a goroutine to work on them
	err     error
}

type slot[B Batch] struct {
	batch B
	done  chan struct{} // holds a token from the end of the work until the use
}

// Filling returns the batch to add the next item to.
func (q *Queue[B]) Filling() B {
	if q.filling == nil {
		if n := len(q.spare); n > 0 {
			q.filling, q.spare = q.spare[n-1], q.spare[:n-1]
		} else {
			q.filling = &slot[B]{q.New(), make(chan struct{}, 1)}
		}
	}
	return q.filling.batch
}

// Err returns the error that has stopped the queue, if any.
func (q *Queue[B]) Err() error { return q.err }

// Send starts work on the batch that has been filled, and uses those that are done. It waits for the
// oldest once two are under way for each core.
func (q *Queue[B]) Send() error {
	q.submit()
	go q.workWhile(func() bool { return true })
	most := min(2*runtime.GOMAXPROCS(0), maxBatches)
	for len(q.working) >= most || len(q.working) > 0 && len(q.working[0].done) > 0 {
		q.useOldest()
	}
	return q.err
}

// Drain uses every batch, also one that is not full.
func (q *Queue[B]) Drain() error {
	if q.filling != nil || len(q.working) > 0 {
		q.drain()
	}
	return q.err
}

func (q *Queue[B]) drain() {
	if q.filling != nil {
		q.submit()
	}
	for len(q.working) > 0 {
		q.useOldest()
	}
}

func (q *Queue[B]) submit() {
	if q.waiting == nil {
		q.waiting = make(chan *slot[B], maxBatches)
	}
	q.waiting <- q.filling
	q.filling, q.working = nil, append(q.working, q.filling)
}

// workWhile ends when no batch waits, so that no goroutine outlives its use.
func (q *Queue[B]) workWhile(wanted func() bool) {
	for wanted() {
		select {
		case s := <-q.waiting:
			s.batch.Work()
			s.done <- struct{}{}
		default:
			return
		}
	}
}

func (q *Queue[B]) useOldest() {
	s := q.working[0]
	q.working = append(q.working[:0], q.working[1:]...)
	q.workWhile(func() bool { return len(s.done) == 0 }) // rather than wait
	<-s.done
	if q.err == nil {
		q.err = s.batch.Use()
		q.spare = append(q.spare, s)
	}
}
