package dissect

import (
	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
)

// Most blocks can be decoded without the blocks before them. Where signalling is dense, a stream collects blocks in batches,
// and other goroutines decode them, each batch with its own dissector. A block that turns out to need the joiner is left for
// the stream to decode. All state, and every callback, stays on the caller's goroutine.

const (
	// batchSize is small enough that the blocks and the text of the batches in flight stay in the cache.
	batchSize = 128
	// minDensity is by how many the blocks with records must outnumber the idle ones before batching is worthwhile.
	minDensity = 256
	// backOff is how many blocks go unbatched after a batch that was mostly left for the stream, and so was decoded twice.
	backOff = 32 * batchSize
	// maxBlockBytes is the size of the longest block that is batched, which bounds a batch's memory.
	maxBlockBytes = 48
)

func (s *Stream) worthBatching(e *entry) bool {
	if e.idle == mac.NotIdle {
		s.density = min(s.density+1, 2*minDensity)
	} else if s.density > 0 {
		s.density--
	}
	return s.density > minDensity && e.Bits.Len <= 8*maxBlockBytes
}

func (s *Stream) addToBatch(e *entry) error {
	b := s.batches.Current()
	b.blocks = b.blocks[:len(b.blocks)+1]
	q := &b.blocks[len(b.blocks)-1]
	q.entry, q.block = *e, *e.Block
	copy(q.data[:], e.Bits.Data)
	q.Block, q.block.Bits.Data, q.block.Packet = &q.block, q.data[:], nil
	if len(b.blocks) < batchSize {
		return s.batches.Err()
	}
	return s.batches.Send()
}

type batch struct {
	stream    *Stream
	dissector *dissector
	blocks    []batchedBlock
	results   batchResults
}

type batchedBlock struct {
	entry
	block capture.Block
	data  [maxBlockBytes]byte

	done        bool
	skippedNull bool
	from, end   int // the range of its records in the batch's results
}

// needsStream reports whether the stream must decode the block itself.
func (q *batchedBlock) needsStream() bool { return !q.done && q.hasRecords() }

func (s *Stream) newBatch() *batch {
	s.catalog.buildLazyTables()
	b := &batch{stream: s, dissector: s.catalog.newDissector(s.options), blocks: make([]batchedBlock, 0, batchSize)}
	if f := s.options.Formatter; f != nil {
		b.results = &textResults{Formatter: f, format: f.New()}
	} else {
		b.results = &treeResults{stream: s}
	}
	return b
}

func (b *batch) Work() {
	b.results.truncate(0)
	add, count := b.results.add, 0
	for i := range b.blocks {
		q := &b.blocks[i]
		q.done = false
		if !q.hasRecords() {
			continue
		}
		var err error
		b.dissector.chooseReading(&q.entry)
		q.skippedNull, err = b.dissector.eachRecord(&q.entry, nil, add)
		if q.done = err == nil; !q.done {
			b.results.truncate(count)
		}
		q.from, q.end = count, b.results.count()
		count = q.end
	}
}

func (b *batch) Deliver() error {
	leftForStream := 0
	for i := range b.blocks {
		q := &b.blocks[i]
		if err := b.send(q); err != nil {
			return err
		}
		if q.needsStream() {
			leftForStream++
		}
	}
	if leftForStream > batchSize/2 {
		b.stream.density = -backOff
	}
	b.blocks = b.blocks[:0]
	return b.results.flush()
}

func (b *batch) send(q *batchedBlock) error {
	s := b.stream
	// The stream may now emit records of its own, which must come after the results so far.
	if q.needsStream() || s.joiner.OldestFrame() != 0 {
		if err := b.results.flush(); err != nil {
			return err
		}
	}
	if !q.done {
		return s.dissect(&q.entry)
	}
	if err := s.beginBlock(&q.entry); err != nil {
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
