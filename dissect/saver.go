package dissect

import (
	"cmp"
	"math"
	"slices"

	"ppcdump/capture"
)

// maxHeld bounds the packets that wait behind an open fragment chain.
const maxHeld = 4096

// A Saver writes the packets of selected records, once each and in order. It holds back the packets of an open fragment
// chain, because whether a fragment is wanted is known only when its SDU is complete. For a record from a text input it
// builds a packet.
type Saver struct {
	stream  *Stream
	packer  *Packer
	write   func(capture.Frame) error
	current *capture.Block
	held    []heldPacket
}

type heldPacket struct {
	capture.Frame
	number int
	wanted bool
	// originalComments is how many comments the packet already had. They may be from an earlier run, and are not repeated.
	originalComments int
}

func (p *heldPacket) addComment(comment string, last bool) {
	if !last {
		comment = fragmentComment(comment)
	}
	if comment != "" && !slices.Contains(p.Comments[:p.originalComments], comment) {
		p.Comments = append(p.Comments, comment)
	}
}

// NewSaver returns a Saver. Call its Add instead of the stream's.
func (s *Stream) NewSaver(write func(capture.Frame) error) *Saver {
	s.options.Parallel = false // each record must come while its packet is still the latest
	return &Saver{stream: s, packer: s.catalog.NewPacker(write), write: write}
}

// Comment gives each packet the comments that fn returns for its selected records.
func (s *Saver) Comment(fn func(*Record) string) { s.packer.Comment = fn }

// Add passes a block to the stream, and writes the packets that are now decided.
func (s *Saver) Add(b *capture.Block) error {
	s.current = b
	err := s.stream.Add(b)
	if b.Packet != nil && s.stream.joiner.Holds(b.Frame) {
		err = cmp.Or(err, s.hold())
	}
	s.current = nil
	next := b.Frame + 1
	if b.More {
		next = b.Frame
	}
	return cmp.Or(err, s.flush(cmp.Or(s.stream.joiner.OldestFrame(), next)))
}

func (s *Saver) hold() error {
	if n := len(s.held); n > 0 && s.held[n-1].number == s.current.Frame {
		return nil
	}
	frame, err := s.current.Packet.Frame()
	s.held = append(s.held, heldPacket{Frame: frame, number: s.current.Frame, originalComments: len(frame.Comments)})
	return err
}

// Keep selects the record that the stream has just emitted.
func (s *Saver) Keep(r *Record) error {
	if b := s.current; b != nil && b.Packet != nil && b.Frame == r.Frame {
		if err := s.hold(); err != nil {
			return err
		}
	}
	found, comment := false, s.packer.comment(nil, r)
	for _, number := range slices.Compact(append(slices.Clone(r.Frames), r.Frame)) {
		if i, ok := slices.BinarySearchFunc(s.held, number, func(p heldPacket, n int) int { return p.number - n }); ok {
			s.held[i].wanted, found = true, true
			s.held[i].addComment(comment, number == r.Frame)
		}
	}
	if found {
		return s.packer.Flush()
	}
	return s.packer.AddRecord(r)
}

// flush writes the wanted packets before a frame, and drops the others.
func (s *Saver) flush(before int) error {
	for len(s.held) > 0 && (s.held[0].number < before || len(s.held) > maxHeld) {
		p := s.held[0]
		s.held = s.held[1:]
		if p.wanted {
			if err := s.write(p.Frame); err != nil {
				return err
			}
		}
	}
	return nil
}

// Close writes the wanted packets that are still held. Call it after the stream's Close.
func (s *Saver) Close() error { return cmp.Or(s.flush(math.MaxInt), s.packer.Flush()) }
