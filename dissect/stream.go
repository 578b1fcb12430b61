package dissect

import (
	"io"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/ahead"
	"ppcdump/dissect/internal/cell"
	"ppcdump/dissect/internal/clock"
	"ppcdump/dissect/internal/duplicate"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// Options say what the input does not.
type Options struct {
	// Layer, Dir and Channel apply to typed PDUs. Left at zero, they are worked out.
	Layer   string
	Dir     ie.Direction
	Channel capture.Channel
	ISI     bool
	// SkipIdle counts the blocks that can hold no SDU, and makes no record of them.
	SkipIdle bool
	// RecordsOnly saves time for a caller that follows no calls and wants no statistics. Seen then has no
	// networks or frequencies, and does not know when a downlink was heard or what its timeslots carried.
	RecordsOnly bool
	// Parallel lets other goroutines decode ahead where signalling is dense. The records stay the same.
	Parallel bool
	// Formatter, if set, lets them also make the text of the records that depend on no other.
	Formatter *Formatter
}

func (o *Options) variant() ie.Variant {
	if o.ISI {
		return ie.ISI
	}
	return 0
}

// A Formatter takes the place of a Stream's callback for blocks whose records depend on no other block
// and have no error. They are then formatted by the goroutine that decodes them, while they are in its cache.
type Formatter struct {
	// New returns a function for one goroutine at a time. It appends nothing for a record that is not shown.
	New func() func(dst []byte, r *Record) []byte
	// Count is called in order for each record that has text, and the text goes to Out.
	Count func(frame int)
	Out   io.Writer
}

// A Stream turns blocks into records, in order. It holds all that lasts from one block to the next.
type Stream struct {
	Seen Seen

	catalog *Catalog
	options Options
	emit    func(*Record) error

	input      int
	duplicates duplicate.Finder
	frame      int  // of the latest block
	counted    bool // as a duplicate

	clock     clock.Clock
	pace      clock.Pace
	tick      capture.Block
	bands     bands
	joiner    mac.Joiner
	dissector *dissector
	ahead     ahead.Queue[*batch]
	density   int // the surplus of busy blocks over idle ones
}

// An entry is a block on its way through a stream, with what the blocks before it say of it.
type entry struct {
	*capture.Block
	clock    time.Duration
	hasClock bool
	// first and previous are the times of the first frame, and of the one before.
	first, previous time.Duration
	band            cell.Band
	input           int
	// idle is the kind of a block that is only counted, and tick marks a log's line that has only a time.
	idle mac.IdleKind
	tick bool
	// remarks are on the choice of reading.
	remarks []ie.Diagnostic
}

func (e *entry) hasRecords() bool { return e.idle == mac.NotIdle && !e.tick }

// NewStream returns a stream that hands each record to emit.
func (c *Catalog) NewStream(o Options, emit func(*Record) error) *Stream {
	s := &Stream{catalog: c, options: o, emit: emit, dissector: c.newDissector(o)}
	s.ahead.New = s.newBatch
	return s
}

// Add dissects a block. With Parallel, its records may come only in a later call, or in Drain.
func (s *Stream) Add(b *capture.Block) error {
	s.bands.add(b)
	e := entry{Block: b, band: s.bands.latest.band, input: s.input}
	e.clock, e.hasClock = s.clock.Tick(&b.Origin)
	if e.hasClock {
		s.pace.Tick(b.Frame, e.clock, b.HasTime)
	}
	e.first, e.previous = s.pace.First, s.pace.Previous
	if s.options.SkipIdle && b.Layer == capture.LayerMAC {
		e.idle = mac.Idle(b)
	}
	if s.mayRepeat(&e) && s.repeats(&e) {
		return nil
	}
	if b.Sided {
		s.trySides(b)
	}
	if s.options.Parallel && s.worthBatching(&e) {
		return s.addToBatch(&e)
	}
	if err := s.ahead.Drain(); err != nil {
		return err
	}
	if e.idle != mac.NotIdle {
		return s.arrive(&e)
	}
	return s.dissect(&e)
}

// Skip takes the time of a packet that holds no block, from which those of later records may count.
func (s *Stream) Skip(at int64) { s.pace.Tick(0, time.Duration(at), true) }

// Tick takes the time of a log's line that holds no PDU. Seen counts it as it does an idle block.
func (s *Stream) Tick(o *capture.Origin) error {
	s.tick = capture.Block{Origin: *o, Layer: capture.LayerLLC}
	e := entry{Block: &s.tick, tick: true, first: s.pace.First, previous: s.pace.Previous}
	e.clock, e.hasClock = s.clock.Tick(o)
	if s.options.Parallel && s.density > denseFrom {
		return s.addToBatch(&e)
	}
	if err := s.Drain(); err != nil {
		return err
	}
	return s.dissect(&e)
}

func (s *Stream) dissect(e *entry) error {
	s.dissector.choose(e)
	if err := s.arrive(e); err != nil || !e.hasRecords() {
		return err
	}
	skippedNull, err := s.dissector.records(e, &s.joiner, func(r *Record) error {
		if err := s.send(r); err != nil {
			return err
		}
		return s.sendChains()
	})
	if skippedNull {
		s.Seen.idle[mac.IdleNull]++
	}
	return err
}

// arrive takes note of a block before its records are sent, and sends the chains that it comes too late for.
func (s *Stream) arrive(e *entry) error {
	if s.Seen.add(e); !s.options.RecordsOnly {
		s.Seen.addCellState(e)
	}
	if e.Channel == capture.AACH || e.Layer != capture.LayerMAC {
		return nil
	}
	if s.joiner.Begin(&e.Origin); !s.joiner.HasFinished() {
		return nil
	}
	return s.sendChains()
}

func (s *Stream) send(r *Record) error {
	if r.Tree.Find(ie.IncompleteFragments) != nil {
		s.Seen.Incomplete++
	}
	return s.emit(r)
}

func (s *Stream) sendChains() error {
	for c := s.joiner.Finished(); c != nil; c = s.joiner.Finished() {
		if err := s.send(s.dissector.joined(c, &s.Seen)); err != nil {
			return err
		}
	}
	return nil
}

// Drain sends the records of every block that has been added.
func (s *Stream) Drain() error { return s.ahead.Drain() }

// Close drains the stream, and reports the fragment chains that are still open.
func (s *Stream) Close() error {
	if err := s.Drain(); err != nil {
		return err
	}
	s.joiner.Close()
	return s.sendChains()
}
