package dissect

import (
	"slices"
	"sync"
	"sync/atomic"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// Decoding a MAC block needs nothing of the blocks before it, so where signalling is dense a second
// goroutine decodes batches ahead. All that has state, the callbacks included, stays on the caller's
// goroutine and in order.

const (
	batchSize = 256
	// maxBatches is how many may wait. More would only push the trees out of the cache.
	maxBatches = 4
	// denseFrom is the surplus of busy blocks over idle ones from which batching pays.
	denseFrom = 256
)

type pipeline struct {
	density int
	filling *batch
	queue   []*batch // oldest first
	spare   []*batch
	work    chan *batch
	helping atomic.Bool
	err     error
}

type batch struct {
	blocks []queuedBlock
	trees  []ie.Tree
	// The trees' storage lies in one run each, which the other core can read ahead.
	nodes ie.Nodes
	heads []int
	bits  []byte
	// The options that decoding needs.
	variant  ie.Variant
	skipNull bool

	formatting
	decoder ie.Decoder
	done    atomic.Bool
	decoded sync.WaitGroup
}

type queuedBlock struct {
	capture.Block
	data     [40]byte
	idle     string
	protocol *ie.Protocol
	trees    int // the index after its last tree
	formatted
}

func (p *pipeline) wants(b *capture.Block, idle string) bool {
	if idle == "" {
		p.density = min(p.density+1, 2*denseFrom)
	} else {
		p.density = max(p.density-1, 0)
	}
	return p.density > denseFrom && b.Layer == capture.LayerMAC
}

func (s *Stream) enqueue(b *capture.Block, idle string) error {
	p := &s.ahead
	if p.filling == nil {
		if n := len(p.spare); n > 0 {
			p.filling, p.spare = p.spare[n-1], p.spare[:n-1]
		} else {
			p.filling = &batch{blocks: make([]queuedBlock, 0, batchSize), variant: s.options.variant(), skipNull: s.options.SkipIdle}
			if f := s.options.Formatter; f != nil {
				p.filling.format = f.New()
			}
		}
	}
	n := len(p.filling.blocks)
	p.filling.blocks = p.filling.blocks[:n+1]
	q := &p.filling.blocks[n]
	q.Block, q.idle, q.protocol = *b, idle, s.catalog.protocol(b.Layer, &b.Origin)
	copy(q.data[:], b.Bits.Data)
	q.Bits.Data, q.Packet = q.data[:], nil
	if n+1 < batchSize {
		return p.err
	}
	p.dispatch()
	for len(p.queue) >= maxBatches || len(p.queue) > 0 && p.queue[0].done.Load() {
		s.sendBatch()
	}
	return p.err
}

func (p *pipeline) dispatch() {
	if p.work == nil {
		p.work = make(chan *batch, maxBatches+1)
	}
	b := p.filling
	b.decoded.Add(1)
	p.filling, p.queue = nil, append(p.queue, b)
	p.work <- b
	if p.helping.CompareAndSwap(false, true) {
		go p.help()
	}
}

// help ends when it runs out of work, so that no goroutine outlives its use. A batch that arrives
// just then is not lost: sendBatch decodes whatever waits.
func (p *pipeline) help() {
	for p.decodeNext() {
	}
	p.helping.Store(false)
}

func (p *pipeline) decodeNext() bool {
	select {
	case b := <-p.work:
		if b.format != nil {
			b.formatAll()
		} else {
			b.decode()
		}
		b.done.Store(true)
		b.decoded.Done()
		return true
	default:
		return false
	}
}

// decode works in one tree, which stays in this core's cache, and copies each result out.
func (b *batch) decode() {
	b.trees, b.nodes, b.heads, b.bits = b.trees[:0], b.nodes[:0], b.heads[:0], b.bits[:0]
	t := &b.record.Tree
	for i := range b.blocks {
		q := &b.blocks[i]
		b.decoder.Dir, b.decoder.Variant = q.Dir, b.variant
		for at := 0; q.idle == "" && at < q.Bits.Len && !(at > 0 && b.skipNull && mac.NullAt(&q.Block, at)); at += t.Bits.Len {
			t.Reset(q.Bits, at, q.Bits.Len)
			b.decoder.Decode(t, q.protocol)
			b.trees = append(b.trees, ie.Tree{
				Bits:  ie.Bits{Data: keep(&b.bits, t.Bits.Data), Len: t.Bits.Len},
				Nodes: keep(&b.nodes, t.Nodes), Heads: keep(&b.heads, t.Heads), Diagnostics: append([]ie.Diagnostic(nil), t.Diagnostics...),
			})
		}
		q.trees = len(b.trees)
	}
}

// keep appends to a batch's storage, and returns the copy.
func keep[S ~[]E, E any](storage *S, from S) S {
	if cap(*storage) == 0 {
		*storage = make(S, 0, len(from)*batchSize*5/4)
	}
	*storage = append(*storage, from...)
	return slices.Clip((*storage)[len(*storage)-len(from):])
}

// sendBatch sends the records of the oldest batch, and lends a hand rather than wait for it.
func (s *Stream) sendBatch() {
	p := &s.ahead
	b := p.queue[0]
	for !b.done.Load() && p.decodeNext() {
	}
	b.decoded.Wait()
	if b.format != nil && p.err == nil {
		p.err = s.sendText(b)
	}
	for i, first := 0, 0; b.format == nil && i < len(b.blocks) && p.err == nil; i++ {
		q := &b.blocks[i]
		p.err, first = s.add(&q.Block, q.idle, b.trees[first:q.trees], nil), q.trees
	}
	b.blocks = b.blocks[:0]
	b.done.Store(false)
	p.queue, p.spare = append(p.queue[:0], p.queue[1:]...), append(p.spare, b)
}

// Drain sends the records of every block that has been added.
func (s *Stream) Drain() error {
	if p := &s.ahead; p.filling != nil || len(p.queue) > 0 {
		s.drain()
	}
	return s.ahead.err
}

func (s *Stream) drain() {
	if s.ahead.filling != nil {
		s.ahead.dispatch()
	}
	for len(s.ahead.queue) > 0 {
		s.sendBatch()
	}
}
