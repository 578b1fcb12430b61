package dissect

import (
	"time"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// An Input is what a Stream knows of one of its files. Merged files are one input.
type Input struct {
	Down, Up bool
	// First and Last span the times of its blocks, if it HasTime or HasTimeOfDay.
	First, Last           time.Duration
	HasTime, HasTimeOfDay bool

	// The first PDUs of a stack's log are decoded in both directions. asGiven and swapped count those that are valid in only one.
	tried, asGiven, swapped int
}

// Overlaps reports whether two inputs were recorded at the same time.
func (in *Input) Overlaps(other *Input) bool {
	alike := in.HasTime && other.HasTime || in.HasTimeOfDay && other.HasTimeOfDay
	// The two directions of a short exchange may follow each other.
	var slack time.Duration
	if in.Up != in.Down && in.Up == other.Down && in.Down == other.Up {
		slack = time.Minute
	}
	return alike && in.First < other.Last+slack && other.First < in.Last+slack
}

// WrongSide reports that the input is a log that decodes clearly better with its directions swapped.
func (in *Input) WrongSide() bool { return in.swapped > 3*in.asGiven }

func (in *Input) addTime(e *entry) {
	switch {
	case !e.HasTime && !e.HasTimeOfDay:
	case !in.HasTime && !in.HasTimeOfDay:
		in.First, in.Last, in.HasTime, in.HasTimeOfDay = e.clock, e.clock, e.HasTime, e.HasTimeOfDay
	case e.clock > in.Last:
		in.Last = e.clock
	case e.clock < in.First:
		in.First = e.clock
	}
}

// Input returns the input that is being read.
func (s *Seen) Input() *Input {
	if s.Inputs == nil {
		s.Inputs = make([]Input, 1)
	}
	return &s.Inputs[len(s.Inputs)-1]
}

// NextInput drains the stream, and tells it that the next block is from another file. The directions and downlink coverage of
// one file are then not assumed for another.
func (s *Stream) NextInput() error {
	err := s.Drain()
	s.Seen.Input()
	s.Seen.Inputs = append(s.Seen.Inputs, Input{})
	s.Seen.downlinks.NextInput()
	s.duplicates.Reset()
	s.input++
	return err
}

// tryBothDirections decodes one of a log's first PDUs in both directions, for WrongSide.
func (s *Stream) tryBothDirections(b *capture.Block) {
	const maxTried = 64
	in := s.Seen.Input()
	if in.tried == maxTried || b.Layer == capture.LayerMAC {
		return
	}
	in.tried++
	switch asGiven, swapped := s.dissector.decodesCleanly(b, b.Dir), s.dissector.decodesCleanly(b, ie.Down+ie.Up-b.Dir); {
	case asGiven && !swapped:
		in.asGiven++
	case swapped && !asGiven:
		in.swapped++
	}
}

func (d *dissector) decodesCleanly(b *capture.Block, dir ie.Direction) bool {
	d.scratch.Reset(b.Bits, 0, b.Bits.Len)
	d.decoder.Dir, d.decoder.Variant = dir, d.splitter.Variant
	d.decoder.Decode(&d.scratch, d.catalog.protocol(b.Layer, &b.Origin))
	return d.scratch.Worst() < ie.Warning
}
