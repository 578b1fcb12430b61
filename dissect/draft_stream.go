package dissect

import (
	"bytes"
	"encoding/json"
	"errors"
	"time"

	"ppcdump/dissect/internal/clock"
	"ppcdump/dissect/internal/workqueue"
)

// A Drafted is a DraftStream's result for one JSON record.
type Drafted struct {
	// Line is where the record starts, or where its syntax error is.
	Line  int
	Draft *Draft
	// Record is the draft encoded and decoded again, if the stream was made with realize set.
	Record Record
	// Fault is an error that affects only this record.
	Fault error
}

// A DraftStream applies ParseRecord and Realize to many records, and emits the results in order.
type DraftStream struct {
	catalog *Catalog
	options Options
	realize bool
	emit    func(*Drafted) error
	added   int
	times   clock.FrameTimes
	queue   workqueue.Queue[*draftBatch]
}

// NewDraftStream returns a stream that passes each record to emit. Of the options it uses Dir, ISI and Parallel.
func (c *Catalog) NewDraftStream(o Options, realize bool, emit func(*Drafted) error) *DraftStream {
	s := &DraftStream{catalog: c, options: o, realize: realize, emit: emit}
	s.queue.New = func() *draftBatch {
		c.buildLazyTables()
		return &draftBatch{stream: s}
	}
	return s
}

// Add processes a record's text. With Parallel, the result may be emitted in a later call, or in Drain.
func (s *DraftStream) Add(line int, text []byte) error {
	const batchBytes, batchRecords = 16 << 10, 64
	if s.added++; !s.options.Parallel || s.added <= batchRecords || len(text) > batchBytes {
		if err := s.Drain(); err != nil {
			return err
		}
		d := Drafted{Line: line}
		s.parse(&d, text)
		return s.send(&d)
	}
	b := s.queue.Current()
	b.text = append(b.text, text...)
	b.drafts, b.ends = append(b.drafts, Drafted{Line: line}), append(b.ends, len(b.text))
	if len(b.text) < batchBytes && len(b.drafts) < batchRecords {
		return s.queue.Err()
	}
	return s.queue.Send()
}

// Drain emits every record that has been added.
func (s *DraftStream) Drain() error { return s.queue.Drain() }

func (s *DraftStream) send(d *Drafted) error {
	if r := &d.Record; r.HasTime {
		r.Clock, r.HasClock = time.Duration(r.Time), true
		s.times.Add(r.Frame, r.Clock, true)
		r.SinceFirst, r.SincePrevious = r.Clock-s.times.First, r.Clock-s.times.Previous
	}
	return s.emit(d)
}

func (s *DraftStream) parse(d *Drafted, text []byte) {
	d.Draft, d.Fault = s.catalog.ParseRecord(text, s.options)
	if d.Fault == nil && s.realize {
		d.Fault = s.catalog.Realize(d.Draft, &d.Record)
	}
	// A streaming decoder's offset is not always that of the syntax error, so scan the text again to find its line.
	if syntax := (*json.SyntaxError)(nil); d.Fault != nil && errors.As(d.Fault, &syntax) && errors.As(json.Unmarshal(text, new(json.RawMessage)), &syntax) {
		d.Line += bytes.Count(text[:max(min(int(syntax.Offset), len(text))-1, 0)], []byte("\n"))
	}
}

type draftBatch struct {
	stream *DraftStream
	drafts []Drafted
	text   []byte
	ends   []int // of each record in text
}

func (b *draftBatch) Work() {
	start := 0
	for i, end := range b.ends {
		b.stream.parse(&b.drafts[i], b.text[start:end])
		start = end
	}
}

func (b *draftBatch) Deliver() (err error) {
	for i := 0; i < len(b.drafts) && err == nil; i++ {
		err = b.stream.send(&b.drafts[i])
	}
	clear(b.drafts)
	b.drafts, b.text, b.ends = b.drafts[:0], b.text[:0], b.ends[:0]
	return err
}
