package dissect

import (
	"slices"

	ie "ppcdump/ieformat"
)

// results are what a batch keeps of its records until their turn comes: their text, or their trees.
type results interface {
	// add fails for a record that must be left for the stream.
	add(*Record) error
	count() int
	// cut drops all but the first n.
	cut(n int)
	// send hands on those of a block, perhaps not before flush.
	send(*batchedBlock) error
	flush() error
}

// texts are the results for a Formatter. They are written in long runs.
type texts struct {
	*Formatter
	format        func([]byte, *Record) []byte
	text          []byte
	ends          []int // of each record that has text
	written, sent int   // offsets in text
}

func (t *texts) add(r *Record) error {
	if r.Unfolded().Worst() == ie.Error {
		return errNotAlone
	}
	start := len(t.text)
	if t.text = t.format(t.text, r); len(t.text) > start {
		t.ends = append(t.ends, len(t.text))
	}
	return nil
}

func (t *texts) count() int { return len(t.ends) }

func (t *texts) cut(n int) {
	end := 0
	if n > 0 {
		end = t.ends[n-1]
	}
	t.text, t.ends, t.written, t.sent = t.text[:end], t.ends[:n], 0, 0
}

func (t *texts) send(q *batchedBlock) error {
	for _, end := range t.ends[q.from:q.end] {
		t.sent = end
		t.Count(q.Frame)
	}
	return nil
}

func (t *texts) flush() (err error) {
	if t.sent > t.written {
		_, err = t.Out.Write(t.text[t.written:t.sent])
	}
	t.written = t.sent
	return err
}

// trees are the results for the stream's callback. Their storage lies in runs that a core can read ahead.
type trees struct {
	stream *Stream
	kept   []keptRecord
	nodes  ie.Nodes
	heads  []int
	bits   []byte
	record Record
}

type keptRecord struct {
	tree   ie.Tree
	ssi    uint32
	hasSSI bool
}

func (t *trees) add(r *Record) error {
	t.kept = append(t.kept, keptRecord{r.Tree, r.SSI, r.HasSSI})
	tree := &t.kept[len(t.kept)-1].tree
	tree.Bits.Data, tree.Nodes, tree.Heads = keep(&t.bits, tree.Bits.Data), keep(&t.nodes, tree.Nodes), keep(&t.heads, tree.Heads)
	tree.Diagnostics = append([]ie.Diagnostic(nil), tree.Diagnostics...)
	return nil
}

// keep appends to storage, and returns the copy.
func keep[S ~[]E, E any](storage *S, from S) S {
	if cap(*storage) == 0 {
		*storage = make(S, 0, len(from)*batchSize*5/4)
	}
	*storage = append(*storage, from...)
	return slices.Clip((*storage)[len(*storage)-len(from):])
}

func (t *trees) count() int { return len(t.kept) }

func (t *trees) cut(n int) {
	if t.kept = t.kept[:n]; n == 0 {
		t.nodes, t.heads, t.bits = t.nodes[:0], t.heads[:0], t.bits[:0]
	}
}

func (t *trees) send(q *batchedBlock) error {
	r := &t.record
	for i := q.from; i < q.end; i++ {
		r.stamp(&q.entry, t.stream.options.variant())
		r.Tree, r.SSI, r.HasSSI = t.kept[i].tree, t.kept[i].ssi, t.kept[i].hasSSI
		if err := t.stream.send(r); err != nil {
			return err
		}
	}
	return nil
}

func (t *trees) flush() error { return nil }
