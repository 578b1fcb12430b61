package dissect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// maxPadding is the most zero bits that hex may have after a PDU.
const maxPadding = 7

// A reading is one way to take a typed PDU, and how it turned out.
type reading struct {
	layer   string
	dir     ie.Direction
	channel capture.Channel
	length  int

	pdu *ie.PDU // the outermost
	// name is that of the innermost PDU with one.
	name   string
	faults faults
	// reached counts the bits that were decoded as numbers before the first error.
	reached int
	cause   ie.Diagnostic // the first error
}

// faults orders readings: the lower, the better.
type faults uint8

const (
	wrongWay faults = 1 << iota
	warned
	undecoded
	failed
)

// ours tells whether the reading is of a service that has layouts here.
func (r *reading) ours() bool {
	return r.pdu.Service != "" && !Generic(r.pdu) || r.pdu.Service == "PPC"
}

// priorityService tells whether the SS type is one of those that ppcdump is for.
func (r *reading) priorityService() bool {
	return r.ours() || r.pdu.Service == "PC" || r.pdu.Service == "CRT"
}

func (r *reading) String() string { return fmt.Sprintf("%s (%s, %s)", r.name, r.layer, r.dir) }

// choose settles a typed PDU's layer, direction, channel and length, and returns any remark on the choice.
func (s *Stream) choose(b *capture.Block) ie.Diagnostic {
	s.readings = s.readings[:0]
	dir := cmp.Or(b.Dir, s.options.Dir)
	only := s.options.Layer
	if s.options.Channel != capture.NoChannel {
		only = capture.LayerMAC
	}
	for _, layer := range [...]string{capture.LayerSS, capture.LayerCMCE, capture.LayerMLE, capture.LayerLLC, capture.LayerMAC} {
		if only != "" && layer != only {
			continue
		}
		for _, way := range [...]ie.Direction{ie.Down, ie.Up} {
			if dir == ie.Either || dir == way {
				s.tryLayer(b, layer, way, only != "")
			}
		}
		if slices.ContainsFunc(s.readings, func(r reading) bool { return r.ours() && r.faults < failed }) {
			break
		}
	}
	if len(s.readings) == 0 {
		s.tryPartialBlock(b, dir)
	}
	best := slices.MinFunc(s.readings, func(a, b reading) int {
		if a.faults < failed || b.faults < failed {
			return int(a.faults) - int(b.faults)
		}
		return cmp.Or(before(a.priorityService(), b.priorityService()), before(a.faults&wrongWay == 0, b.faults&wrongWay == 0), b.reached-a.reached)
	})
	b.Layer, b.Dir, b.Channel, b.Bits.Len, b.Padded = best.layer, best.dir, best.channel, best.length, false
	return s.remarkOn(&best)
}

// before orders true ahead of false.
func before(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

func (s *Stream) remarkOn(best *reading) ie.Diagnostic {
	if best.faults >= failed {
		return ie.Diagnostic{}
	}
	var rivals []string
	var nearest *reading
	for i := range s.readings {
		switch r := &s.readings[i]; {
		case r.faults == best.faults && (r.layer != best.layer || r.name != best.name):
			if !slices.ContainsFunc(s.readings[:i], func(q reading) bool { return q.faults == r.faults && q.layer == r.layer && q.name == r.name }) {
				rivals = append(rivals, r.String())
			}
		case r.faults >= failed && r.pdu.Name != "" && r.layer == capture.LayerCMCE || r.faults >= failed && r.ours():
			if nearest == nil || r.reached > nearest.reached {
				nearest = r
			}
		}
	}
	const advice = "; --layer and --dir settle it"
	doubt := ""
	if best.faults&undecoded != 0 && nearest != nil && nearest.reached > best.reached {
		doubt = fmt.Sprintf("it may be a damaged %s, in which %s", nearest, nearest.cause.Message())
	}
	switch {
	case rivals != nil && doubt != "":
		rivals[len(rivals)-1] += ", and " + doubt
		fallthrough
	case rivals != nil:
		return ie.Diagnostic{Code: ie.Ambiguous, Text: "it reads equally well as {s}" + advice, S: strings.Join(rivals, " or ")}
	case doubt != "":
		return ie.Diagnostic{Code: ie.UncertainReading, Text: "{s}" + advice, S: doubt}
	}
	return ie.Diagnostic{}
}

func (s *Stream) tryLayer(b *capture.Block, layer string, dir ie.Direction, asked bool) {
	if layer != capture.LayerMAC {
		s.readings = append(s.readings, s.tryPadded(b, reading{layer: layer, dir: dir, length: b.Bits.Len}))
		return
	}
	for _, kind := range macKinds {
		c, size := kind.channel, kind.channel.Bits()
		if kind.dir != dir || s.options.Channel != capture.NoChannel && c != s.options.Channel ||
			b.Bits.Len != size && !(b.Padded && paddedTo(b.Bits, size)) {
			continue
		}
		// Any 14 bits are an AACH block, and most 60 a BSCH block.
		if asked || c != capture.AACH && (c != capture.BSCH || mac.PlausibleSync(b.Bits)) {
			s.readings = append(s.readings, s.try(b, reading{layer: layer, dir: dir, channel: c, length: size}))
		}
		return
	}
}

// tryPartialBlock reads bits of no block's size, such as one record of a block, as the start of a block.
func (s *Stream) tryPartialBlock(b *capture.Block, dir ie.Direction) {
	asked := s.options.Channel
	for _, kind := range macKinds {
		switch {
		case asked != capture.NoChannel && kind.channel != asked:
		case asked == capture.NoChannel && kind.channel != capture.SCHF && (kind.channel != capture.SCHHU || b.Bits.Len > kind.channel.Bits()):
		case dir != ie.Either && kind.dir != dir && asked.Direction() == ie.Either:
		default:
			s.readings = append(s.readings, s.try(b, reading{layer: capture.LayerMAC, dir: kind.dir, channel: kind.channel, length: b.Bits.Len}))
		}
	}
}

// paddedTo tells whether bits could be size bits and padding.
func paddedTo(bits ie.Bits, size int) bool {
	return size > 0 && size < bits.Len && bits.Len-size <= maxPadding && bits.LastOne(size, bits.Len) < 0
}

func isPadding(t *ie.Tree, d *ie.Diagnostic) bool {
	return d.Code == ie.TrailingBits && d.Offset+int(d.A) == t.Bits.Len && paddedTo(t.Bits, d.Offset)
}

// tryPadded is try, with the padding of hex taken off where it causes an error.
func (s *Stream) tryPadded(b *capture.Block, r reading) reading {
	whole := s.try(b, r)
	if !b.Padded || whole.faults < failed {
		return whole
	}
	for i := range s.scratch.Diagnostics {
		// What trails an SS PDU inside its length is no padding, even at the very end.
		if d := &s.scratch.Diagnostics[i]; isPadding(&s.scratch, d) && (r.layer == capture.LayerSS || s.scratch.Nodes[d.Node].Field.Name == "cmce.rest") {
			r.length = d.Offset
			return s.try(b, r)
		}
	}
	// An LLC PDU's FCS, or the empty SDU of a BL-ACK, is found from the end.
	for r.length--; r.layer == capture.LayerLLC && paddedTo(b.Bits, r.length); r.length-- {
		if shorter := s.try(b, r); shorter.faults < failed {
			return shorter
		}
	}
	return whole
}

func (s *Stream) try(b *capture.Block, r reading) reading {
	t := &s.scratch
	protocol := s.catalog.protocol(r.layer, &capture.Origin{Dir: r.dir, Channel: r.channel})
	s.decoder.Dir, s.decoder.Variant = r.dir, s.options.variant()
	for at := 0; at < r.length; at += t.Bits.Len {
		t.Reset(b.Bits, at, r.length)
		s.decoder.Decode(t, protocol)
		if at == 0 {
			r.pdu, r.name = t.Nodes[0].Field.PDU, t.Nodes[mainNode(t)].Field.Title
		}
		r.judge(t)
	}
	return r
}

func (r *reading) judge(t *ie.Tree) {
	end := t.Bits.Len
	if r.faults >= failed {
		end = 0
	}
	for i := range t.Diagnostics {
		switch d := &t.Diagnostics[i]; {
		case d.Code == ie.Undecoded || d.Code == ie.Encrypted:
			r.faults |= undecoded
		case d.Code == ie.WrongDirection:
			r.faults |= warned | wrongWay
		case d.Code.Severity == ie.Warning:
			r.faults |= warned
		case d.Code.Severity == ie.Error && r.faults < failed:
			r.faults, r.cause, end = r.faults|failed, *d, d.Offset
		}
	}
	for i := range t.Nodes {
		if n := &t.Nodes[i]; n.Kind == ie.Number && n.End() <= end {
			r.reached += int(n.Width)
		}
	}
}
