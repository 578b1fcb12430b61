package reading

import (
	"cmp"
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// maxPadding is the most zero bits that hex may have after a PDU.
const maxPadding = 7

// tryAll lists the readings, from the innermost layer outwards.
func (c *Chooser) tryAll(b *capture.Block) {
	c.readings = c.readings[:0]
	dir := cmp.Or(b.Dir, c.Dir)
	only := c.Layer
	if c.Channel != capture.NoChannel {
		only = capture.LayerMAC
	}
	for _, layer := range [...]string{capture.LayerSS, capture.LayerCMCE, capture.LayerMLE, capture.LayerLLC, capture.LayerMAC} {
		if only != "" && layer != only {
			continue
		}
		for _, way := range [...]ie.Direction{ie.Down, ie.Up} {
			if dir == ie.Either || dir == way {
				c.tryLayer(b, layer, way, only != "")
			}
		}
		if slices.ContainsFunc(c.readings, func(r reading) bool { return r.ours && r.faults < failed }) {
			break
		}
	}
	if len(c.readings) == 0 {
		c.tryPartialBlock(b, dir)
	}
}

func (c *Chooser) tryLayer(b *capture.Block, layer string, dir ie.Direction, asked bool) {
	if layer != capture.LayerMAC {
		c.readings = append(c.readings, c.tryPadded(b, reading{layer: layer, dir: dir, length: b.Bits.Len}))
		return
	}
	for _, kind := range c.Kinds {
		channel, size := kind.Channel, kind.Channel.Bits()
		if kind.Dir != dir || c.Channel != capture.NoChannel && channel != c.Channel ||
			b.Bits.Len != size && !(b.Padded && paddedTo(b.Bits, size)) {
			continue
		}
		// Any 14 bits are an AACH block, and most 60 a BSCH block.
		if asked || channel != capture.AACH && (channel != capture.BSCH || mac.PlausibleSync(b.Bits)) {
			c.readings = append(c.readings, c.try(b, reading{layer: layer, dir: dir, channel: channel, length: size}))
		}
		return
	}
}

// tryPartialBlock reads bits of no block's size, such as one record of a block, as the start of a block.
func (c *Chooser) tryPartialBlock(b *capture.Block, dir ie.Direction) {
	asked := c.Channel
	for _, kind := range c.Kinds {
		switch {
		case asked != capture.NoChannel && kind.Channel != asked:
		case asked == capture.NoChannel && kind.Channel != capture.SCHF && (kind.Channel != capture.SCHHU || b.Bits.Len > kind.Channel.Bits()):
		case dir != ie.Either && kind.Dir != dir && asked.Direction() == ie.Either:
		default:
			c.readings = append(c.readings, c.try(b, reading{layer: capture.LayerMAC, dir: kind.Dir, channel: kind.Channel, length: b.Bits.Len}))
		}
	}
}

// paddedTo tells whether bits could be size bits and padding.
func paddedTo(bits ie.Bits, size int) bool {
	return size > 0 && size < bits.Len && bits.Len-size <= maxPadding && bits.LastOne(size, bits.Len) < 0
}

// IsPadding tells whether d is about no more than the zero bits that hex may end in.
func IsPadding(t *ie.Tree, d *ie.Diagnostic) bool {
	return d.Code == ie.TrailingBits && d.Offset+int(d.A) == t.Bits.Len && paddedTo(t.Bits, d.Offset)
}

// tryPadded is try, with the padding of hex taken off where it causes an error.
func (c *Chooser) tryPadded(b *capture.Block, r reading) reading {
	whole := c.try(b, r)
	if !b.Padded || whole.faults < failed {
		return whole
	}
	for i := range c.tree.Diagnostics {
		// What trails an SS PDU inside its length is no padding, even at the very end.
		if d := &c.tree.Diagnostics[i]; IsPadding(&c.tree, d) && (r.layer == capture.LayerSS || c.tree.Nodes[d.Node].Field.Name == "cmce.rest") {
			r.length = d.Offset
			return c.try(b, r)
		}
	}
	// An LLC PDU's FCS, or the empty SDU of a BL-ACK, is found from the end.
	for r.length--; r.layer == capture.LayerLLC && paddedTo(b.Bits, r.length); r.length-- {
		if shorter := c.try(b, r); shorter.faults < failed {
			return shorter
		}
	}
	return whole
}

// try decodes b as r says, and returns r with the outcome.
func (c *Chooser) try(b *capture.Block, r reading) reading {
	t := &c.tree
	c.trial.Layer, c.trial.Dir, c.trial.Channel = r.layer, r.dir, r.channel
	c.trial.Bits = ie.Bits{Data: b.Bits.Data, Len: r.length}
	_, _ = c.Splitter.Split(&c.trial, t, nil, func(at int, _ ie.Variant) error {
		if at == 0 {
			r.pdu, r.name = t.PDU(0), c.Name(t)
			r.ours = r.pdu.Service != "" && !c.Generic(r.pdu) || r.pdu.Service == "PPC"
		}
		r.folded = r.folded || t.Folded() && t.Layer(capture.LayerCMCE) < 0
		r.judge(t)
		return nil
	})
	return r
}
