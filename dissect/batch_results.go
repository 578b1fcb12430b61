package dissect

import (
	"slices"

	ie "ppcdump/ieformat"
)

// batchResults holds a batch's records until they can be emitted in order, either as text or as trees.
type batchResults interface {
	// add fails for a record that must be left for the stream.
	add(*Record) error
	count() int
	// truncate drops all but the first n records.
	truncate(n int)
	// send emits the records of a block. They may be buffered until flush.
	send(*batchedBlock) error
	flush() error
}

// textResults holds records that a Formatter has turned into text, and writes them in large pieces.
type textResults struct {
	*Formatter
	format        func([]byte, *Record) []byte
	text          []byte
	ends          []int // the end of each record's text
	written, sent int   // offsets in text
}

func (t *textResults) add(r *Record) error {
	if r.Unfolded().Worst() == ie.Error {
		return errNeedsStream
	}
	start := len(t.text)
	if t.text = t.format(t.text, r); len(t.text) > start {
		t.ends = append(t.ends, len(t.text))
	}
	return nil
}

func (t *textResults) count() int { return len(t.ends) }

func (t *textResults) truncate(n int) {
	end := 0
	if n > 0 {
		end = t.ends[n-1]
	}
	t.text, t.ends, t.written, t.sent = t.text[:end], t.ends[:n], 0, 0
}

func (t *textResults) send(q *batchedBlock) error {
	for _, end := range t.ends[q.from:q.end] {
		t.sent = end
		t.Count(q.Frame)
	}
	return nil
}

func (t *textResults) flush() (err error) {
	if t.sent > t.written {
		_, err = t.Out.Write(t.text[t.written:t.sent])
	}
	t.written = t.sent
	return err
}

// treeResults holds decoded trees for the stream's callback. Their storage is contiguous, for the sake of the CPU cache.
type treeResults struct {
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

func (t *treeResults) add(r *Record) error {
	t.kept = append(t.kept, keptRecord{r.Tree, r.SSI, r.HasSSI})
	tree := &t.kept[len(t.kept)-1].tree
	tree.Bits.Data, tree.Nodes, tree.Heads = appendCopy(&t.bits, tree.Bits.Data), appendCopy(&t.nodes, tree.Nodes), appendCopy(&t.heads, tree.Heads)
	tree.Diagnostics = append([]ie.Diagnostic(nil), tree.Diagnostics...)
	return nil
}

// appendCopy appends from to storage, and returns the appended copy.
func appendCopy[S ~[]E, E any](storage *S, from S) S {
	if cap(*storage) == 0 {
		*storage = make(S, 0, len(from)*batchSize*5/4)
	}
	*storage = append(*storage, from...)
	return slices.Clip((*storage)[len(*storage)-len(from):])
}

func (t *treeResults) count() int { return len(t.kept) }

func (t *treeResults) truncate(n int) {
	t.kept = t.kept[:n]
	if n == 0 {
		t.nodes, t.heads, t.bits = t.nodes[:0], t.heads[:0], t.bits[:0]
	}
}

func (t *treeResults) send(q *batchedBlock) error {
	r := &t.record
	for i := q.from; i < q.end; i++ {
		r.setContext(&q.entry, t.stream.options.variant())
		r.Tree, r.SSI, r.HasSSI = t.kept[i].tree, t.kept[i].ssi, t.kept[i].hasSSI
		if err := t.stream.send(r); err != nil {
			return err
		}
	}
	return nil
}

func (t *treeResults) flush() error { return nil }
