package dissect

import (
	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
)

// Most blocks need nothing of those before them. Where they come thick and fast, a stream collects them in
// batches, and other cores make their records with a dissector of their own. A block that turns out to need
// the joiner is left for the stream. All that has state, the callbacks included, stays on the caller's goroutine.

const (
	batchSize = 256
	// denseFrom is the surplus of busy blocks over idle ones from which batching pays.
	denseFrom = 256
	// pause is how many blocks go unbatched after a batch that was mostly left for the stream, and so decoded twice.
	pause = 32 * batchSize
	// batchedBytes is the size of the longest block that is batched, which bounds a batch's memory.
	batchedBytes = 48
)

func (s *Stream) worthBatching(e *entry) bool {
	if e.idle == mac.NotIdle {
		s.density = min(s.density+1, 2*denseFrom)
	} else if s.density > 0 {
		s.density--
	}
	return s.density > denseFrom && e.Bits.Len <= 8*batchedBytes
}

func (s *Stream) addToBatch(e *entry) error {
	b := s.ahead.Filling()
	b.blocks = b.blocks[:len(b.blocks)+1]
	q := &b.blocks[len(b.blocks)-1]
	q.entry, q.block = *e, *e.Block
	copy(q.data[:], e.Bits.Data)
	q.Block, q.block.Bits.Data, q.block.Packet = &q.block, q.data[:], nil
	if len(b.blocks) < batchSize {
		return s.ahead.Err()
	}
	return s.ahead.Send()
}

type batch struct {
	stream    *Stream
	dissector *dissector
	blocks    []batchedBlock
	results   results
}

type batchedBlock struct {
	entry
	block capture.Block
	data  [batchedBytes]byte

	done        bool
	skippedNull bool
	from, end   int // its share of the batch's results
}

// left tells that the stream must decode the block itself.
func (q *batchedBlock) left() bool { return !q.done && q.hasRecords() }

func (s *Stream) newBatch() *batch {
	s.catalog.share()
	b := &batch{stream: s, dissector: s.catalog.newDissector(s.options), blocks: make([]batchedBlock, 0, batchSize)}
	if f := s.options.Formatter; f != nil {
		b.results = &texts{Formatter: f, format: f.New()}
	} else {
		b.results = &trees{stream: s}
	}
	return b
}

func (b *batch) Work() {
	b.results.cut(0)
	add := b.results.add
	for i := range b.blocks {
		q := &b.blocks[i]
		if q.done = false; !q.hasRecords() {
			continue
		}
		var err error
		q.from = b.results.count()
		b.dissector.choose(&q.entry)
		q.skippedNull, err = b.dissector.records(&q.entry, nil, add)
		if q.done = err == nil; !q.done {
			b.results.cut(q.from)
		}
		q.end = b.results.count()
	}
}

func (b *batch) Use() error {
	left := 0
	for i := range b.blocks {
		q := &b.blocks[i]
		if err := b.send(q); err != nil {
			return err
		}
		if q.left() {
			left++
		}
	}
	if left > batchSize/2 {
		b.stream.density = -pause
	}
	b.blocks = b.blocks[:0]
	return b.results.flush()
}

func (b *batch) send(q *batchedBlock) error {
	s := b.stream
	// Whatever the stream may send itself comes after the results so far.
	if q.left() || s.joiner.OldestFrame() != 0 {
		if err := b.results.flush(); err != nil {
			return err
		}
	}
	if !q.done {
		return s.dissect(&q.entry)
	}
	if err := s.arrive(&q.entry); err != nil {
		return err
	}
	if err := b.results.send(q); err != nil {
		return err
	}
	if q.skippedNull {
		s.Seen.idle[mac.IdleNull]++
	}
	return nil
}
