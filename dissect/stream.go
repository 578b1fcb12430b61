package dissect

import (
	"ppcdump/capture"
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

// A Stream turns blocks into records, in order.
type Stream struct {
	Seen Seen

	catalog  *Catalog
	options  Options
	emit     func(*Record) error
	decoder  ie.Decoder
	record   Record
	own      ie.Tree // the record's tree may lie in a batch, which must not be written to
	scratch  ie.Tree
	readings []reading
	ahead    pipeline
	joiner   mac.Joiner

	tdma     uint32
	frames   int64 // since the first block with a TDMA number
	counting bool
	network  Network
}

// NewStream returns a stream that hands each record to emit.
func (c *Catalog) NewStream(o Options, emit func(*Record) error) *Stream {
	s := &Stream{catalog: c, options: o, emit: emit}
	s.own.Diagnostics = make([]ie.Diagnostic, 0, 16) // with room for what is added to the record's copy
	return s
}

// Add dissects a block. With Parallel, its records may come only in a later call, or in Drain.
func (s *Stream) Add(b *capture.Block) error {
	idle := ""
	if s.options.SkipIdle && b.Layer == capture.LayerMAC {
		idle = mac.Idle(b)
	}
	if s.options.Parallel && s.ahead.wants(b, idle) {
		return s.enqueue(b, idle)
	}
	if err := s.Drain(); err != nil {
		return err
	}
	if b.Layer != "" {
		return s.add(b, idle, nil, nil)
	}
	if remark := s.choose(b); remark.Code != nil {
		return s.add(b, "", nil, &remark)
	}
	return s.add(b, "", nil, nil)
}

// add takes the name of an idle block's PDU, any trees decoded ahead, and any remark on the reading.
func (s *Stream) add(b *capture.Block, idle string, ready []ie.Tree, remark *ie.Diagnostic) error {
	if s.observe(b); b.Layer != capture.LayerMAC {
		s.decode(b, 0, 0)
		return s.send(remark)
	}
	s.joiner.Begin(&b.Origin)
	if err := s.sendChains(); err != nil || idle != "" {
		s.Seen.skip(idle)
		return err
	}
	r := &s.record
	for at := 0; at < b.Bits.Len; remark = nil {
		if at > 0 && s.options.SkipIdle && mac.NullAt(b, at) {
			s.Seen.null++
			break
		}
		if variant := s.joiner.Variant(&b.Origin, b.Bits, at); variant == 0 && len(ready) > 0 {
			r.Tree, ready = ready[0], ready[1:]
			s.complete(b, 0)
		} else {
			s.decode(b, at, variant)
			ready = nil
		}
		if at == 0 {
			noteSize(&r.Tree, b)
		}
		s.joiner.Add(&r.Origin, &r.Tree)
		at += r.Tree.Bits.Len
		if err := s.send(remark); err != nil {
			return err
		}
		if err := s.sendChains(); err != nil {
			return err
		}
	}
	return nil
}

// Close drains the stream, and reports the fragment chains that are still open.
func (s *Stream) Close() error {
	if err := s.Drain(); err != nil {
		return err
	}
	s.joiner.Close()
	return s.sendChains()
}

func noteSize(t *ie.Tree, b *capture.Block) {
	size := b.Channel.Bits()
	if b.Bits.Len == size {
		return
	}
	code := ie.PartialBlock
	if b.Bits.Len > size {
		code = ie.BadLength
	}
	t.Note(ie.Diagnostic{Code: code, Text: "there are {A}, and a block of {s} has {b}", A: int64(b.Bits.Len), B: int64(size),
		S: b.Channel.String(), Source: ie.PartialBlock.Clause})
}

// decode makes the stream's record of the PDU at a bit offset in b.
func (s *Stream) decode(b *capture.Block, at int, variant ie.Variant) {
	s.own.Reset(b.Bits, at, b.Bits.Len)
	s.decoder.Dir, s.decoder.Variant = b.Dir, s.options.variant()|variant
	s.decoder.Decode(&s.own, s.catalog.protocol(b.Layer, &b.Origin))
	s.record.Tree = s.own
	s.complete(b, variant)
}

// complete makes a record of the tree that has just been decoded.
func (s *Stream) complete(b *capture.Block, variant ie.Variant) {
	r := &s.record
	r.Origin, r.Frames, r.hasAllocated = b.Origin, nil, false
	r.Variant, r.Clock, r.HasClock = s.options.variant()|variant, s.Seen.Clock, s.Seen.HasClock
	if len(r.Tree.Diagnostics) > 0 && b.Dir == ie.Down {
		s.findRouteing()
	}
}

func (s *Stream) send(remark *ie.Diagnostic) error {
	t := &s.record.Tree
	if remark != nil {
		t.Note(*remark)
	}
	if t.Find(ie.IncompleteFragments) != nil {
		s.Seen.Incomplete++
	}
	return s.emit(&s.record)
}

func (s *Stream) sendChains() error {
	for c := s.joiner.Finished(); c != nil; c = s.joiner.Finished() {
		if err := s.sendChain(c); err != nil {
			return err
		}
	}
	return nil
}

func (s *Stream) sendChain(c *mac.Chain) error {
	r, b := &s.record, capture.Block{Origin: c.Origin, Layer: capture.LayerLLC, Bits: c.Bits}
	if c.Lost == "" && !c.Encrypted {
		if s.decode(&b, 0, 0); c.Gapped && r.Tree.Worst() == ie.Error {
			c.Lost = "slots between its fragments are not in the capture, and those that are make no PDU"
		}
	}
	if c.Lost != "" || c.Encrypted {
		s.own.Reset(c.Bits, 0, c.Bits.Len)
		s.decoder.Keep(&s.own, s.catalog.llc.Fallback())
		r.Tree = s.own
		s.complete(&b, 0)
	}
	if c.Lost != "" {
		r.Tree.Note(ie.Diagnostic{Code: ie.IncompleteFragments, Text: "a fragmented SDU is incomplete after {A}: {s}",
			A: int64(c.Bits.Len), S: c.Lost, Source: ie.IncompleteFragments.Clause})
	} else if c.Encrypted {
		r.Tree.Note(ie.Diagnostic{Code: ie.Encrypted, Text: "the reassembled SDU is encrypted, and its SSI may be an alias", Source: ie.Encrypted.Clause})
	}
	r.Frames, r.allocated, r.hasAllocated = c.Frames, c.Allocated, c.HasAllocated
	return s.send(nil)
}

// findRouteing explains a broken D-FACILITY that would be whole in the uplink's form.
// Stacks have shipped with that fault, and radios drop such a PDU without a word.
func (s *Stream) findRouteing() {
	t := &s.record.Tree
	i := t.Layer(capture.LayerCMCE)
	if i < 0 || t.Nodes[i].Field.PDU.Name != "D-FACILITY" || t.Worst() < ie.Error {
		return
	}
	head := &t.Nodes[i]
	s.scratch.Reset(t.Bits, int(head.Offset), head.End())
	s.decoder.Dir = ie.Up
	s.decoder.Decode(&s.scratch, s.catalog.protocols[capture.LayerCMCE])
	carried := s.scratch.Layer(capture.LayerSS)
	for j := range s.scratch.Diagnostics {
		if d := &s.scratch.Diagnostics[j]; d.Code.Severity == ie.Error && !isPadding(&s.scratch, d) {
			return
		}
	}
	if carried >= 0 {
		t.Diagnostics = append(t.Diagnostics, ie.Diagnostic{Code: ie.WrongDirection, Field: head.Field, Offset: t.Nodes[i+1].End(), Node: i + 1,
			Text: "D-FACILITY has a routeing field at bit {o}, which U-FACILITY alone may have; without it, it would carry {s}",
			S:    s.scratch.Nodes[carried].Field.Title, Source: "392-2 E.1.2"})
	}
}
