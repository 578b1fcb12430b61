package dissect

import (
	"slices"
	"time"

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
}

func (o *Options) variant() ie.Variant {
	if o.ISI {
		return ie.ISI
	}
	return 0
}

// Seen is what a Stream knows of its input as a whole, skipped blocks included.
type Seen struct {
	Down, Up bool
	// Clock is that of the latest block, as in Record.
	Clock    time.Duration
	HasClock bool
	// Incomplete counts the fragment chains given up, and the fragments that belong to none.
	Incomplete int
	// Networks lists the first few identities that SYNC gave.
	Networks []Network

	assign, sync, sysinfo, null int
}

// A Network is a mobile network identity.
type Network struct{ MCC, MNC uint32 }

// Idle returns the number of blocks skipped, by the Kind of their PDU.
func (s *Seen) Idle() map[string]int {
	return map[string]int{mac.Assign: s.assign, mac.Sync: s.sync, mac.Sysinfo: s.sysinfo, nullName: s.null}
}

// A Stream turns blocks into records, in order.
type Stream struct {
	Seen Seen

	catalog  *Catalog
	options  Options
	emit     func(*Record) error
	decoder  ie.Decoder
	record   Record
	scratch  ie.Tree
	readings []reading
	joiner   mac.Joiner

	tdma     uint32
	frames   int64 // since the first block with a TDMA number
	counting bool
	network  Network
}

// NewStream returns a stream that hands each record to emit.
func (c *Catalog) NewStream(o Options, emit func(*Record) error) *Stream {
	return &Stream{catalog: c, options: o, emit: emit}
}

// Add dissects a block.
func (s *Stream) Add(b *capture.Block) error {
	var remark ie.Diagnostic
	if b.Layer == "" {
		remark = s.choose(b)
	}
	s.observe(b)
	if b.Layer == capture.LayerMAC {
		return s.addMAC(b, remark)
	}
	s.decode(b, 0, 0)
	return s.send(remark)
}

// Close reports the fragment chains that are still open.
func (s *Stream) Close() error {
	s.joiner.Close()
	return s.sendChains()
}

func (s *Stream) observe(b *capture.Block) {
	seen := &s.Seen
	if b.Dir == ie.Up {
		seen.Up = true
	} else {
		seen.Down = true
	}
	seen.Clock, seen.HasClock = time.Duration(b.Time), b.HasTime
	if b.HasTDMA && !b.HasTime {
		// Blocks may come a little out of order, which is no jump of nearly a hyperframe.
		const disorder = 2 * capture.FramesPerMultiframe
		if step := capture.FramesBetween(s.tdma, b.TDMA); !s.counting || step < capture.FramesPerHyperframe-disorder {
			s.tdma, s.frames, s.counting = b.TDMA, s.frames+int64(step), true
		}
		seen.Clock, seen.HasClock = time.Duration(s.frames)*capture.FrameDuration, true
	}
	if b.Channel == capture.BSCH && b.Bits.Len == capture.BSCH.Bits() {
		mcc, mnc := mac.Network(b.Bits)
		if network := (Network{mcc, mnc}); network != s.network || seen.Networks == nil {
			s.network = network
			seen.addNetwork(network)
		}
	}
}

func (s *Seen) addNetwork(n Network) {
	const most = 16
	if len(s.Networks) < most && !slices.Contains(s.Networks, n) {
		s.Networks = append(s.Networks, n)
	}
}

func (s *Stream) addMAC(b *capture.Block, remark ie.Diagnostic) error {
	s.joiner.Begin(&b.Origin)
	if err := s.sendChains(); err != nil || s.options.SkipIdle && s.Seen.skip(b) {
		return err
	}
	r := &s.record
	for at := 0; at < b.Bits.Len; remark = (ie.Diagnostic{}) {
		s.decode(b, at, s.joiner.Variant(&b.Origin, b.Bits, at))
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

func (s *Seen) skip(b *capture.Block) bool {
	switch mac.Idle(b) {
	case "":
		return false
	case mac.Assign:
		s.assign++
	case mac.Sync:
		s.sync++
	case mac.Sysinfo:
		s.sysinfo++
	default:
		s.null++
	}
	return true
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
	r := &s.record
	r.Origin, r.Frames, r.hasAllocated = b.Origin, nil, false
	r.Variant, r.Clock, r.HasClock = s.options.variant()|variant, s.Seen.Clock, s.Seen.HasClock
	r.Tree.Reset(b.Bits, at, b.Bits.Len)
	s.decoder.Dir, s.decoder.Variant = b.Dir, r.Variant
	s.decoder.Decode(&r.Tree, s.catalog.protocol(b.Layer, &b.Origin))
	if len(r.Tree.Diagnostics) > 0 && b.Dir == ie.Down {
		s.findRouteing()
	}
}

func (s *Stream) send(remark ie.Diagnostic) error {
	t := &s.record.Tree
	if remark.Code != nil {
		t.Note(remark)
	}
	if t.Find(ie.IncompleteFragments) != nil {
		s.Seen.Incomplete++
	}
	return s.emit(&s.record)
}

func (s *Stream) sendChains() error {
	for _, c := range s.joiner.Finished() {
		r := &s.record
		s.decode(&capture.Block{Origin: c.Origin, Layer: capture.LayerLLC, Bits: c.Bits}, 0, 0)
		if c.Lost == "" && c.Gapped && !c.Encrypted && r.Tree.Worst() == ie.Error {
			c.Lost = "slots between its fragments are not in the capture, and those that are make no PDU"
		}
		var remark ie.Diagnostic
		switch {
		case c.Lost != "":
			remark = ie.Diagnostic{Code: ie.IncompleteFragments, Text: "a fragmented SDU is incomplete after {A}: {s}",
				A: int64(c.Bits.Len), S: c.Lost, Source: ie.IncompleteFragments.Clause}
		case c.Encrypted:
			remark = ie.Diagnostic{Code: ie.Encrypted, Text: "the reassembled SDU is encrypted, and its SSI may be an alias", Source: ie.Encrypted.Clause}
		}
		if remark.Code != nil {
			r.Tree.Reset(c.Bits, 0, c.Bits.Len)
			s.decoder.Keep(&r.Tree, s.catalog.llc.Fallback())
		}
		r.Frames, r.allocated, r.hasAllocated = c.Frames, c.Allocated, c.HasAllocated
		if err := s.send(remark); err != nil {
			return err
		}
	}
	return nil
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
