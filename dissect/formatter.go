package dissect

import (
	"io"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// A Formatter takes the place of a Stream's callback for the blocks whose records depend on no other
// block. They are then formatted by the goroutine that decodes them, while they are in its cache.
type Formatter struct {
	// New returns a function for one goroutine at a time. It appends nothing for a record that is not shown.
	New func() func(dst []byte, r *Record) []byte
	// Count is called in order for each record that has text, and the text goes to Out.
	Count func(frame int)
	Out   io.Writer
}

// formatting is a batch's text.
type formatting struct {
	format func([]byte, *Record) []byte
	record Record
	text   []byte
}

// formatted is a block's share of it.
type formatted struct {
	alone   bool // if not, the block has no text and must go through the stream
	null    bool // it ends in a null PDU that was skipped
	shown   int
	textEnd int
}

func (b *batch) formatAll() {
	b.text = b.text[:0]
	for i := range b.blocks {
		q, start := &b.blocks[i], len(b.text)
		if q.formatted = (formatted{}); !b.formatBlock(q) {
			b.text = b.text[:start]
		}
		q.textEnd = len(b.text)
	}
}

func (b *batch) formatBlock(q *queuedBlock) bool {
	if q.idle != "" || q.Bits.Len != q.Channel.Bits() {
		return false
	}
	r := &b.record
	b.decoder.Dir, b.decoder.Variant, r.Variant = q.Dir, b.variant, b.variant
	for at := 0; at < q.Bits.Len; at += r.Tree.Bits.Len {
		if q.null = at > 0 && b.skipNull && mac.NullAt(&q.Block, at); q.null {
			break
		}
		r.Tree.Reset(q.Bits, at, q.Bits.Len)
		b.decoder.Decode(&r.Tree, q.protocol)
		// The stream has more to say of some errors.
		if r.Origin = q.Origin; !mac.Alone(&r.Origin, &r.Tree) || r.Tree.Worst() == ie.Error {
			return false
		}
		start := len(b.text)
		if b.text = b.format(b.text, r); len(b.text) > start {
			q.shown++
		}
	}
	q.alone = true
	return true
}

// sendText writes a batch's text in long runs, which only a record from the stream itself breaks.
func (s *Stream) sendText(b *batch) error {
	f, written, end := s.options.Formatter, 0, 0
	write := func() (err error) {
		if end > written {
			_, err = f.Out.Write(b.text[written:end])
		}
		written = end
		return err
	}
	for i := range b.blocks {
		q := &b.blocks[i]
		if !q.alone || s.joiner.OldestFrame() != 0 {
			if err := write(); err != nil {
				return err
			}
		}
		if err := s.sendBlock(&q.Block, q.idle, &q.formatted); err != nil {
			return err
		}
		end = q.textEnd
	}
	return write()
}

func (s *Stream) sendBlock(b *capture.Block, idle string, f *formatted) error {
	if !f.alone {
		return s.add(b, idle, nil, nil)
	}
	s.observe(b)
	s.joiner.Begin(&b.Origin)
	err := s.sendChains()
	if f.null {
		s.Seen.null++
	}
	for range f.shown {
		s.options.Formatter.Count(b.Frame)
	}
	return err
}
