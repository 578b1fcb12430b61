// Package workqueue runs batches of work on other goroutines, and returns them to the caller in order.
package workqueue

import "runtime"

// maxBatches bounds the memory on a machine with many cores. One goroutine cannot keep more batches busy anyway.
const maxBatches = 32

// A Batch is a group of items that is filled, worked on, delivered, and then reused.
type Batch interface {
	// Work runs on any goroutine, so it may change nothing outside its batch.
	Work()
	// Deliver runs on the queue's caller, in order, and must leave the batch empty.
	Deliver() error
}

// A Queue must be used by one goroutine. After an error from Deliver, it delivers no more batches and keeps returning that error.
type Queue[B Batch] struct {
	// New makes an empty batch.
	New func() B

	current  *job[B]
	inFlight []*job[B] // oldest first
	free     []*job[B]
	todo     chan *job[B] // the batches that no goroutine has started on
	err      error
}

type job[B Batch] struct {
	batch B
	done  chan struct{} // holds a token from the end of Work until the batch is delivered
}

// Current returns the batch to add the next item to.
func (q *Queue[B]) Current() B {
	if q.current == nil {
		if n := len(q.free); n > 0 {
			q.current, q.free = q.free[n-1], q.free[:n-1]
		} else {
			q.current = &job[B]{q.New(), make(chan struct{}, 1)}
		}
	}
	return q.current.batch
}

// Err returns the error that has stopped the queue, if any.
func (q *Queue[B]) Err() error { return q.err }

// Send starts work on the current batch, and delivers those that are done. Once two batches per core are in flight, it waits
// for the oldest.
func (q *Queue[B]) Send() error {
	q.submit()
	go q.workWhile(func() bool { return true })
	limit := min(2*runtime.GOMAXPROCS(0), maxBatches)
	for len(q.inFlight) >= limit || len(q.inFlight) > 0 && len(q.inFlight[0].done) > 0 {
		q.deliverOldest()
	}
	return q.err
}

// Drain delivers every batch, including one that is not full.
func (q *Queue[B]) Drain() error {
	if q.current != nil || len(q.inFlight) > 0 {
		q.drain()
	}
	return q.err
}

func (q *Queue[B]) drain() {
	if q.current != nil {
		q.submit()
	}
	for len(q.inFlight) > 0 {
		q.deliverOldest()
	}
}

func (q *Queue[B]) submit() {
	if q.todo == nil {
		q.todo = make(chan *job[B], maxBatches)
	}
	q.todo <- q.current
	q.current, q.inFlight = nil, append(q.inFlight, q.current)
}

// workWhile runs waiting batches while wanted is true. It returns when none is waiting, so that no goroutine is left idle.
func (q *Queue[B]) workWhile(wanted func() bool) {
	for wanted() {
		select {
		case s := <-q.todo:
			s.batch.Work()
			s.done <- struct{}{}
		default:
			return
		}
	}
}

func (q *Queue[B]) deliverOldest() {
	s := q.inFlight[0]
	q.inFlight = append(q.inFlight[:0], q.inFlight[1:]...)
	q.workWhile(func() bool { return len(s.done) == 0 }) // help with the work instead of waiting
	<-s.done
	if q.err == nil {
		q.err = s.batch.Deliver()
		q.free = append(q.free, s)
	}
}
