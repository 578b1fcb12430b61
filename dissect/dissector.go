package dissect

import (
	"errors"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/reading"
	"ppcdump/dissect/internal/split"
	ie "ppcdump/ieformat"
)

// A dissector makes the records of one block, and keeps nothing of it but storage.
// A stream has one, and so has each of its batches.
type dissector struct {
	catalog  *Catalog
	chooser  reading.Chooser
	splitter split.Splitter
	record   Record
	// For what the splitter does not decode.
	decoder ie.Decoder
	scratch ie.Tree
}

func (c *Catalog) newDissector(o Options) *dissector {
	d := &dissector{catalog: c, splitter: split.Splitter{Protocol: c.quickProtocol(), Variant: o.variant(), SkipNull: o.SkipIdle}}
	d.chooser = reading.Chooser{
		Layer: o.Layer, Dir: o.Dir, Channel: o.Channel,
		Splitter: split.Splitter{Protocol: c.quickProtocol(), Variant: o.variant()},
		Name:     func(t *ie.Tree) string { return t.Nodes[mainNode(t)].Field.Title },
		Generic:  Generic,
	}
	for _, kind := range macKinds {
		d.chooser.Kinds = append(d.chooser.Kinds, reading.Kind{Dir: kind.dir, Channel: kind.channel})
	}
	return d
}

// quickProtocol is protocol without its map, since a typed PDU is tried at every layer.
func (c *Catalog) quickProtocol() func(string, *capture.Origin) *ie.Protocol {
	ss, cmce, mle, llc := c.protocols[capture.LayerSS], c.protocols[capture.LayerCMCE], c.protocols[capture.LayerMLE], c.protocols[capture.LayerLLC]
	return func(layer string, o *capture.Origin) *ie.Protocol {
		switch layer {
		case capture.LayerSS:
			return ss
		case capture.LayerCMCE:
			return cmce
		case capture.LayerMLE:
			return mle
		case capture.LayerLLC:
			return llc
		}
		return c.protocol(layer, o)
	}
}

// choose settles how to read a typed PDU. Any other block has said so itself.
func (d *dissector) choose(e *entry) {
	if e.Layer == "" {
		e.remarks = d.chooser.Choose(e.Block)
	}
}

// errNotAlone tells that a block's records need the blocks before it, or matter to those after it.
var errNotAlone = errors.New("the block needs the joiner")

// records hands each record of a block to use, and tells whether it skipped a null PDU.
// With no joiner, it gives errNotAlone at the first PDU that needs one.
func (d *dissector) records(e *entry, joiner *mac.Joiner, use func(*Record) error) (skippedNull bool, err error) {
	r := &d.record
	return d.splitter.Split(e.Block, &r.Tree, joiner, func(at int, variant ie.Variant) error {
		r.stamp(e, variant)
		if len(r.Tree.Diagnostics) > 0 && e.Dir == ie.Down {
			d.noteRouteing()
		}
		if e.Layer == capture.LayerMAC {
			if at == 0 {
				noteSize(&r.Tree, e.Block)
			}
			if joiner != nil {
				joiner.Add(&r.Origin, &r.Tree)
			} else if !mac.Alone(&r.Origin, &r.Tree) {
				return errNotAlone
			}
		}
		for i := 0; at == 0 && i < len(e.remarks); i++ {
			r.Tree.Note(e.remarks[i])
		}
		return use(r)
	})
}

// stamp sets all of a record but its tree.
func (r *Record) stamp(e *entry, variant ie.Variant) {
	r.Origin, r.Variant, r.Clock, r.HasClock = e.Origin, variant, e.clock, e.hasClock
	r.Frames, r.band, r.Input = nil, e.band, e.input
	r.SinceFirst, r.SincePrevious = e.clock-e.first, e.clock-e.previous
}

// joined returns the record of a fragment chain that has ended. Its time is the latest that has been seen.
func (d *dissector) joined(c *mac.Chain, seen *Seen) *Record {
	r := &d.record
	e := entry{Block: &capture.Block{Origin: c.Origin, Layer: capture.LayerLLC, Bits: c.Bits}, clock: seen.Clock, hasClock: seen.HasClock, input: len(seen.Inputs) - 1}
	e.first, e.previous = seen.first, seen.previous
	if seen.serving.carrier == uint32(c.Carrier) {
		e.band = seen.serving.band
	}
	if c.Lost == "" && !c.Encrypted {
		_, _ = d.records(&e, nil, func(*Record) error { return nil }) // an SDU is one record, and needs no joiner
		c.Judge(&r.Tree)
	}
	if c.Lost != "" || c.Encrypted {
		r.Tree.Reset(c.Bits, 0, c.Bits.Len)
		d.decoder.Keep(&r.Tree, d.catalog.llc.Fallback())
		r.stamp(&e, d.splitter.Variant)
	}
	if c.Lost != "" {
		r.Tree.Note(ie.Diagnostic{Code: ie.IncompleteFragments, Text: "a fragmented SDU is incomplete after {A}: {s}",
			A: int64(c.Bits.Len), S: c.Lost, Source: ie.IncompleteFragments.Clause})
	} else if c.Encrypted {
		r.Tree.Note(ie.Diagnostic{Code: ie.Encrypted, Text: "the reassembled SDU is encrypted, and its SSI may be an alias", Source: ie.Encrypted.Clause})
	}
	if r.HasTime || r.HasTimeOfDay {
		r.SinceFirst = time.Duration(r.Time) - seen.first // a chain that is given up has an earlier time than the clock
	}
	r.Frames = c.Frames
	return r
}
