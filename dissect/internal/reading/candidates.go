package reading

import (
	"cmp"

	"ppcdump/capture"
	"ppcdump/dissect/internal/llc"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// maxPadding is the most zero bits that fill the last byte of hex.
const maxPadding = 7

// tryAll fills c.readings, from the innermost layer outwards.
func (c *Chooser) tryAll(typed ie.Direction) {
	c.readings = c.readings[:0]
	dir := cmp.Or(typed, c.Dir)
	if isBare(c.Layer) {
		c.readings = c.tryBare(c.readings, c.Layer, dir)
	}
	for _, layer := range [...]string{capture.LayerSS, capture.LayerCMCE, capture.LayerMLE, capture.LayerLLC} {
		if c.Channel != capture.NoChannel || c.Layer != "" && layer != c.Layer {
			continue
		}
		if c.canSkip(layer) {
			continue
		}
		length, mustFail := c.peek(layer)
		if dir != ie.Up {
			c.add(form{layer: layer, dir: ie.Down, length: length}, mustFail)
		}
		if dir == ie.Up || dir == ie.Either && !c.readings[len(c.readings)-1].coversUplink() {
			c.add(form{layer: layer, dir: ie.Up, length: length}, mustFail)
		}
	}
	if c.Layer == "" || c.Layer == capture.LayerMAC {
		c.tryMAC(dir)
	}
}

// canSkip reports whether the layer could give only a raw body, which would score too far below an existing reading to be mentioned.
func (c *Chooser) canSkip(layer string) bool {
	const (
		sndcp, management = 4, 6
		firstAdvanced     = 8
		// No raw MLE body, and hardly any PDU of the advanced link, scores more than this.
		maxRawScore score = -2
	)
	switch start := c.bits.Uint(0, 4); {
	case layer == capture.LayerMLE && (start>>1 == sndcp || start>>1 >= management):
	case layer == capture.LayerLLC && start >= firstAdvanced:
	default:
		return false
	}
	for i := range c.readings {
		if r := &c.readings[i]; r.complete() && r.score > maxRawScore+rawMargin {
			return true
		}
	}
	return false
}

// peek returns the length to try at a layer, and whether the reading is sure to fail.
func (c *Chooser) peek(layer string) (length int, mustFail bool) {
	unused := func(discriminator uint32) bool { return discriminator == 0 || discriminator == 3 }
	switch {
	case layer == capture.LayerMLE:
		return c.bits.Len, unused(c.bits.Uint(0, 3))
	case layer != capture.LayerLLC:
		return c.bits.Len, false
	case llc.HasFCS(c.bits):
		end, found := llc.EndByFCS(c.bits, c.zerosFrom)
		return cmp.Or(end, c.bits.Len), !found
	}
	discriminator, found := llc.Discriminator(c.bits, 0)
	return c.bits.Len, found && unused(discriminator)
}

// coversUplink reports whether reading the bits as uplink would give the same PDU as this downlink reading, at most with a warning.
func (r *reading) coversUplink() bool {
	switch {
	case r.failed:
		return false
	case r.layer == capture.LayerSS:
		return r.pdu.Dir == ie.Either && !r.knownService && !r.hasInnerForm || r.pdu.Dir == ie.Down && r.pdu.Service == "PPC"
	}
	return r.layer == capture.LayerLLC && !llc.IsBasicLink(r.pdu)
}

// add appends the reading of a form, and decodes it unless it is known to fail. Failed readings are scored later, by scoreFailed.
func (c *Chooser) add(f form, mustFail bool) {
	c.readings = append(c.readings, reading{f, outcome{failed: true, score: unscored}})
	if r := &c.readings[len(c.readings)-1]; !mustFail {
		c.try(r, false)
		c.tryWithoutPadding(r)
	}
}

// tryWithoutPadding decodes a reading again without the trailing zeros that it took for a PDU, a list entry or part of a raw
// field, as happens with a padded BL-ACK. It keeps the better of the two.
func (c *Chooser) tryWithoutPadding(r *reading) {
	if r.paddingAt == 0 || r.complete() && r.length < c.bits.Len {
		return
	}
	shorter := reading{form: r.form}
	shorter.length = r.paddingAt
	c.try(&shorter, false)
	if shorter.score > r.score {
		*r = shorter
	}
}

// scoreFailed decodes the failed readings again, to score the fields before their errors.
func (c *Chooser) scoreFailed() {
	for i := range c.readings {
		if r := &c.readings[i]; r.failed {
			c.try(r, true)
		}
	}
}

func (c *Chooser) askedForMAC() bool {
	return c.Layer == capture.LayerMAC || c.Channel != capture.NoChannel
}

func (c *Chooser) tryMAC(dir ie.Direction) {
	before := len(c.readings)
	for _, candidate := range [...]ie.Direction{ie.Down, ie.Up} {
		if dir == ie.Either || dir == candidate {
			c.tryBlock(candidate)
		}
	}
	// With --layer mac, a length that fits a channel decides it, even for AACH, which any 14 bits fit.
	if blocks := c.readings[before:]; c.askedForMAC() && len(blocks) > 0 &&
		(c.Channel != capture.NoChannel || blocks[0].channel == capture.AACH) {
		return
	}
	c.tryPartialBlock(dir)
}

func (c *Chooser) tryBlock(dir ie.Direction) {
	for _, kind := range c.Kinds {
		channel, size := kind.Channel, kind.Channel.Bits()
		spare := c.bits.Len - size
		mayHaveSpare := channel == capture.SCHF || channel == c.Channel
		if kind.Dir != dir || c.Channel != capture.NoChannel && channel != c.Channel ||
			spare < 0 || size < c.zerosFrom || spare > maxPadding && !mayHaveSpare {
			continue
		}
		// Any 14 bits are an AACH block, and most 60 a BSCH block.
		if c.askedForMAC() || channel != capture.AACH && (channel != capture.BSCH || mac.PlausibleSync(c.bits)) {
			c.add(form{layer: capture.LayerMAC, dir: dir, channel: channel, length: size}, false)
		}
		return
	}
}

// tryPartialBlock reads the bits as the start of a block, such as its first PDU.
func (c *Chooser) tryPartialBlock(dir ie.Direction) {
	asked, noOther := c.Channel, len(c.readings) == 0
	for _, kind := range c.Kinds {
		size := kind.Channel.Bits()
		switch {
		case asked != capture.NoChannel && kind.Channel != asked:
		case asked == capture.NoChannel && kind.Channel != capture.SCHF && (kind.Channel != capture.SCHHU || c.bits.Len > size):
		case dir != ie.Either && kind.Dir != dir && asked.Direction() == ie.Either:
		case !noOther && (c.bits.Len >= size || !mac.MayBeSelfDelimited(c.bits, kind.Dir, kind.Channel)):
		default:
			c.add(form{layer: capture.LayerMAC, dir: kind.Dir, channel: kind.Channel, length: c.bits.Len}, false)
			// Nearly any bits are the start of some block, so they need a length that fits, or contents that decode.
			if last := len(c.readings) - 1; !noOther && c.readings[last].endUnconfirmed {
				c.readings = c.readings[:last]
			}
		}
	}
}

// IsPadding reports whether d is only about the zero bits that fill the last byte of hex.
func IsPadding(t *ie.Tree, d *ie.Diagnostic) bool {
	return d.Code == ie.TrailingBits && d.Offset+int(d.A) == t.Bits.Len && d.Offset > 0 && d.A <= maxPadding &&
		t.Bits.LastOne(d.Offset, t.Bits.Len) < 0
}

// try decodes the bits in the form of r, and sets its outcome. Unless full is set, it scores only what can affect the choice.
func (c *Chooser) try(r *reading, full bool) {
	r.outcome = outcome{}
	c.trial.Layer, c.trial.Dir, c.trial.Channel = r.layer, r.dir, r.channel
	c.trial.Bits = ie.Bits{Data: c.bits.Data, Len: r.length}
	c.unfolder.MayEndInFill = r.layer == capture.LayerMLE
	_, _ = c.Splitter.Split(&c.trial, &c.tree, nil, func(at int, _ ie.Variant) error {
		return c.evaluate(r, at, full)
	})
	if r.failed && !full {
		r.score = unscored
		return
	}
	r.score += r.prior() + paddingScore(c.bits.Len-r.length)
	if r.complete() {
		r.score += completeBonus
	}
}
