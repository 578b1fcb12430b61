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

// A dissector makes the records of one block, and keeps no state between blocks. A stream has one, and so has each of its batches.
type dissector struct {
	catalog  *Catalog
	chooser  reading.Chooser
	splitter split.Splitter
	record   Record
	// decoder and scratch are for trial decodings outside the splitter.
	decoder ie.Decoder
	scratch ie.Tree
}

func (c *Catalog) newDissector(o Options) *dissector {
	d := &dissector{catalog: c, splitter: split.Splitter{Protocol: c.protocolLookup(), Variant: o.variant(), SkipNull: o.SkipIdle}}
	d.chooser = reading.Chooser{
		Layer: o.Layer, Dir: o.Dir, Channel: o.Channel,
		Splitter: split.Splitter{Protocol: c.protocolLookup(), Variant: o.variant()},
		MainNode: mainNode,
		Generic:  Generic,
	}
	for _, kind := range macKinds {
		d.chooser.Kinds = append(d.chooser.Kinds, reading.Kind{Dir: kind.dir, Channel: kind.channel})
	}
	return d
}

// protocolLookup returns a faster equivalent of protocol, with no map lookup, because a typed PDU is tried at every layer.
func (c *Catalog) protocolLookup() func(string, *capture.Origin) *ie.Protocol {
	ss, cmce, mle, llc := c.protocols[capture.LayerSS], c.protocols[capture.LayerCMCE], c.protocols[capture.LayerMLE], c.protocols[capture.LayerLLC]
	return func(layer string, o *capture.Origin) *ie.Protocol {
		switch layer {
		case capture.LayerMAC:
			return c.mac.Protocol(o.Dir, o.Channel)
		case capture.LayerSS:
			return ss
		case capture.LayerCMCE:
			return cmce
		case capture.LayerMLE:
			return mle
		case capture.LayerLLC:
			return llc
		}
		return c.protocols[layer]
	}
}

// chooseReading chooses the layer and direction of a typed PDU. Any other block already has them.
func (d *dissector) chooseReading(e *entry) {
	if e.Layer == "" {
		e.readingNotes = d.chooser.Choose(e.Block)
	}
}

// errNeedsStream means that a block cannot be decoded in a batch, because it depends on earlier blocks or affects later ones.
var errNeedsStream = errors.New("the block needs the joiner")

// eachRecord passes each record of a block to use, and reports whether it skipped a null PDU. With a nil joiner, it returns
// errNeedsStream at the first PDU that needs one.
func (d *dissector) eachRecord(e *entry, joiner *mac.Joiner, use func(*Record) error) (skippedNull bool, err error) {
	r := &d.record
	return d.splitter.Split(e.Block, &r.Tree, joiner, func(at int, variant ie.Variant) error {
		r.setContext(e, variant)
		if len(r.Tree.Diagnostics) > 0 && e.Dir == ie.Down {
			d.noteRouteing()
		}
		if e.Layer == capture.LayerMAC {
			if at == 0 {
				noteSize(&r.Tree, e.Block)
			}
			if joiner != nil {
				joiner.Add(&r.Origin, &r.Tree)
			} else if !mac.IsIndependent(&r.Origin, &r.Tree) {
				return errNeedsStream
			}
		}
		for i := 0; at == 0 && i < len(e.readingNotes); i++ {
			r.Tree.Note(e.readingNotes[i])
		}
		return use(r)
	})
}

// setContext sets every field of a record except its tree.
func (r *Record) setContext(e *entry, variant ie.Variant) {
	r.Origin, r.Variant, r.Clock, r.HasClock = e.Origin, variant, e.clock, e.hasClock
	r.Frames, r.band, r.Input = nil, e.band, e.input
	r.SinceFirst, r.SincePrevious = e.clock-e.first, e.clock-e.previous
}

// chainRecord returns the record of a fragment chain that has ended. Its clock is that of the latest block.
func (d *dissector) chainRecord(c *mac.Chain, seen *Seen) *Record {
	r := &d.record
	e := entry{Block: &capture.Block{Origin: c.Origin, Layer: capture.LayerLLC, Bits: c.Bits}, clock: seen.Clock, hasClock: seen.HasClock, input: len(seen.Inputs) - 1}
	e.first, e.previous = seen.first, seen.previous
	if seen.serving.carrier == uint32(c.Carrier) {
		e.band = seen.serving.band
	}
	if c.Lost == "" && !c.Encrypted {
		_, _ = d.eachRecord(&e, nil, func(*Record) error { return nil }) // an SDU is one record, and needs no joiner
		c.Verify(&r.Tree)
	}
	if c.Lost != "" || c.Encrypted {
		r.Tree.Reset(c.Bits, 0, c.Bits.Len)
		d.decoder.Keep(&r.Tree, d.catalog.llc.Fallback())
		r.setContext(&e, d.splitter.Variant)
	}
	if c.Lost != "" {
		r.Tree.Note(ie.Diagnostic{Code: ie.IncompleteFragments, Text: "a fragmented SDU is incomplete after {A}: {s}",
			A: int64(c.Bits.Len), S: c.Lost, Source: ie.IncompleteFragments.Clause})
	} else if c.Encrypted {
		r.Tree.Note(ie.Diagnostic{Code: ie.Encrypted, Text: "the reassembled SDU is encrypted, and its SSI may be an alias", Source: ie.Encrypted.Clause})
	}
	if r.HasTime || r.HasTimeOfDay {
		r.SinceFirst = time.Duration(r.Time) - seen.first // a chain that was given up ended before the current clock
	}
	r.Frames = c.Frames
	return r
}
