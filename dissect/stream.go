package dissect

import (
	"io"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/cell"
	"ppcdump/dissect/internal/clock"
	"ppcdump/dissect/internal/duplicate"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/workqueue"
	ie "ppcdump/ieformat"
)

// Options control how a Stream decodes.
type Options struct {
	// Layer, Dir and Channel apply to typed PDUs. Those left at zero are inferred.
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
	// Formatter, if set, lets those goroutines also format the records that depend on no other block.
	Formatter *Formatter
}

func (o *Options) variant() ie.Variant {
	if o.ISI {
		return ie.ISI
	}
	return 0
}

// A Formatter replaces a Stream's callback for blocks whose records depend on no other block and have no error. The goroutine
// that decodes them then formats them too, while they are still in its cache.
type Formatter struct {
	// New returns a formatting function, which only one goroutine calls at a time. It appends nothing for a record that is not shown.
	New func() func(dst []byte, r *Record) []byte
	// Count is called in order for each record that has text, and the text goes to Out.
	Count func(frame int)
	Out   io.Writer
}

// A Stream turns blocks into records, in order. It holds all the state that lasts from one block to the next.
type Stream struct {
	Seen Seen

	catalog *Catalog
	options Options
	emit    func(*Record) error

	input            int
	duplicates       duplicate.Finder
	lastFrame        int
	lastFrameCounted bool // lastFrame has been counted in Seen.Duplicates

	clock     clock.Clock
	times     clock.FrameTimes
	tick      capture.Block
	bands     bandTable
	joiner    mac.Joiner
	dissector *dissector
	batches   workqueue.Queue[*batch]
	density   int // by how many the recent blocks with records outnumber the idle ones
}

// An entry is a block being processed, with the context that it gets from earlier blocks.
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
	// readingNotes are the diagnostics about the choice of reading.
	readingNotes []ie.Diagnostic
}

func (e *entry) hasRecords() bool { return e.idle == mac.NotIdle && !e.tick }

// NewStream returns a stream that hands each record to emit.
func (c *Catalog) NewStream(o Options, emit func(*Record) error) *Stream {
	s := &Stream{catalog: c, options: o, emit: emit, dissector: c.newDissector(o)}
	s.batches.New = s.newBatch
	return s
}

// Add dissects a block. With Parallel, its records may be emitted in a later call, or in Drain.
func (s *Stream) Add(b *capture.Block) error {
	e := entry{Block: b, input: s.input}
	if s.options.SkipIdle && b.Layer == capture.LayerMAC {
		e.idle = mac.Idle(b)
	}
	e.band = s.bands.of(b.Carrier)
	if _, band, named := mac.MainCarrier(b); named && band != e.band {
		e.band = band
		s.bands.set(band)
	}
	e.clock, e.hasClock = s.clock.Tick(&b.Origin)
	if e.hasClock {
		s.times.Add(b.Frame, e.clock, b.HasTime)
	}
	e.first, e.previous = s.times.First, s.times.Previous
	if s.needsDuplicateCheck(&e) && s.isDuplicate(&e) {
		return nil
	}
	if b.Sided {
		s.tryBothDirections(b)
	}
	if s.options.Parallel && s.worthBatching(&e) {
		return s.addToBatch(&e)
	}
	if err := s.batches.Drain(); err != nil {
		return err
	}
	if e.idle != mac.NotIdle {
		return s.beginBlock(&e)
	}
	return s.dissect(&e)
}

// Skip records the time of a packet that holds no block, because the relative times of later records may count from it.
func (s *Stream) Skip(at int64) { s.times.Add(0, time.Duration(at), true) }

// Tick records the time of a log line that holds no PDU, which advances the clock as an idle block does.
func (s *Stream) Tick(o *capture.Origin) error {
	s.tick = capture.Block{Origin: *o, Layer: capture.LayerLLC}
	e := entry{Block: &s.tick, tick: true, first: s.times.First, previous: s.times.Previous}
	e.clock, e.hasClock = s.clock.Tick(o)
	if s.options.Parallel && s.density > minDensity {
		return s.addToBatch(&e)
	}
	if err := s.Drain(); err != nil {
		return err
	}
	return s.dissect(&e)
}

func (s *Stream) dissect(e *entry) error {
	s.dissector.chooseReading(e)
	if err := s.beginBlock(e); err != nil || !e.hasRecords() {
		return err
	}
	skippedNull, err := s.dissector.eachRecord(e, &s.joiner, func(r *Record) error {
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

// beginBlock updates Seen and the joiner for a block, and emits the chains that have expired by then. It runs before the
// block's records are emitted.
func (s *Stream) beginBlock(e *entry) error {
	seen := &s.Seen
	seen.Clock, seen.HasClock = e.clock, e.hasClock
	// A tick does not set Down or Up, because those mean that there were blocks to read.
	if !e.tick {
		in := seen.Input()
		if e.Dir == ie.Up {
			seen.Up, in.Up = true, true
		} else {
			seen.Down, in.Down = true, true
		}
		in.addTime(e)
		seen.first, seen.previous, seen.serving = e.first, e.previous, carrierBand{uint32(e.Carrier), e.band}
		seen.idle[e.idle]++
	}
	if !s.options.RecordsOnly {
		seen.addCellState(e)
	}
	if e.Channel == capture.AACH || e.Layer != capture.LayerMAC {
		return nil
	}
	s.joiner.Begin(&e.Origin)
	if !s.joiner.HasFinished() {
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
		if err := s.send(s.dissector.chainRecord(c, &s.Seen)); err != nil {
			return err
		}
	}
	return nil
}

// Drain emits the records of every block that has been added.
func (s *Stream) Drain() error { return s.batches.Drain() }

// Close drains the stream, and reports the fragment chains that are still open.
func (s *Stream) Close() error {
	if err := s.Drain(); err != nil {
		return err
	}
	s.joiner.Close()
	return s.sendChains()
}

// needsDuplicateCheck saves time by checking only a sample of the idle blocks, until the capture is seen to have duplicates.
func (s *Stream) needsDuplicateCheck(e *entry) bool {
	const firstFrames, sampleEvery = 4096, 16
	return e.idle == mac.NotIdle || s.Seen.Duplicates > 0 || e.Frame <= firstFrames || e.TDMA%sampleEvery == 0
}

// isDuplicate reports whether b is a copy of an earlier block. A packet counts in Seen.Duplicates only if all its blocks are.
func (s *Stream) isDuplicate(b *entry) bool {
	duplicate := b.Layer == capture.LayerMAC && s.duplicates.IsDuplicate(b.Block, b.clock)
	switch {
	case b.Frame != s.lastFrame && duplicate:
		s.Seen.Duplicates++
		s.lastFrameCounted = true
	case b.Frame != s.lastFrame:
		s.lastFrameCounted = false
	case s.lastFrameCounted && !duplicate:
		s.Seen.Duplicates--
		s.lastFrameCounted = false
	}
	s.lastFrame = b.Frame
	return duplicate
}
