// Package reading chooses how to decode a typed PDU, whose layer and direction are not given. A reading is one candidate: a
// layer, a direction, a channel and a length.
//
// Each candidate is decoded (candidates.go, evaluate.go) and scored by how likely it makes the bits (score.go, model.go). The
// best is chosen (choose.go), and a diagnostic names the close alternatives (alternatives.go).
package reading

import (
	"cmp"

	"ppcdump/capture"
	"ppcdump/dissect/internal/split"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// A Chooser is not safe for concurrent use. Its choice for one PDU does not depend on earlier PDUs.
type Chooser struct {
	// Layer, Dir and Channel are the user's flags. Those left at zero are inferred.
	Layer   string
	Dir     ie.Direction
	Channel capture.Channel

	Splitter split.Splitter
	// Kinds lists the kinds of MAC block, the more usual first.
	Kinds []Kind
	// MainNode returns the node of the PDU that a record with this tree is named after.
	MainNode func(*ie.Tree) int
	// Generic reports whether a PDU is one that every supplementary service has.
	Generic func(*ie.PDU) bool

	bits   ie.Bits // as typed
	padded bool
	// zerosFrom is the offset of the trailing zeros that may be padding. It is the length if the input was given bit by bit.
	zerosFrom int

	readings []reading
	bare     []reading // see bareAlternatives
	trial    capture.Block
	tree     ie.Tree // the tree of the latest trial decoding
	unfolder ie.Unfolder
	models   map[*ie.Field]*model
}

// A Kind is a kind of MAC block.
type Kind struct {
	Dir     ie.Direction
	Channel capture.Channel
}

// Choose sets a typed PDU's layer, direction, channel and length. It returns the diagnostics about that choice.
func (c *Chooser) Choose(b *capture.Block) []ie.Diagnostic {
	c.bits, c.padded, c.zerosFrom = b.Bits, b.Padded, b.Bits.Len
	if b.Padded {
		c.zerosFrom = b.Bits.LastOne(0, b.Bits.Len) + 1
	}
	c.tryAll(b.Dir)
	best := c.best()
	// Scoring the readings that failed takes time, and matters only if the best one is not complete.
	if !best.complete() {
		c.scoreFailed()
		best = c.best()
	}
	diagnostics := c.diagnose(best, c.bareAlternatives(best, cmp.Or(b.Dir, c.Dir)))
	b.Layer, b.Dir, b.Channel, b.Bits.Len, b.Padded = best.layer, best.dir, best.channel, best.length, false
	return diagnostics
}

// best returns the likeliest reading. Of two that are as likely, the one tried first wins.
func (c *Chooser) best() *reading {
	best := &c.readings[0]
	for i := 1; i < len(c.readings); i++ {
		if r := &c.readings[i]; c.better(r, best) {
			best = r
		}
	}
	return best
}

// better compares a with a reading that was tried before it.
func (c *Chooser) better(a, b *reading) bool {
	if c.preferred(a) != c.preferred(b) {
		return c.preferred(a)
	}
	if a.fieldsUnscored || b.fieldsUnscored {
		return false
	}
	if c.isFavouredOver(b, a) {
		return a.score > b.score+requiredLead
	}
	return a.score > b.score
}

// requiredLead is the margin by which a later reading must beat a favoured one. The scores are too rough to decide close
// cases, and scripts rely on those going to the inner layer and to the downlink.
const requiredLead score = 6

// isFavouredOver reports whether a later reading needs requiredLead to replace r.
func (c *Chooser) isFavouredOver(r, later *reading) bool {
	switch {
	case c.bits.Len-r.length > maxPadding:
		return false
	case r.layer != capture.LayerSS:
		return r.callControl && r.complete()
	case later.layer == capture.LayerSS:
		return false
	case r.failed:
		return r.knownService && later.failed
	}
	return r.knownService || !r.warned && r.pdu.Service != ss.Proprietary && !later.complete()
}

// preferred reports whether r is a valid PDU of a supplementary service with known layouts. Such a reading beats all others.
func (c *Chooser) preferred(r *reading) bool {
	return r.knownService && !r.failed && !r.warned && c.bits.Len-r.length <= maxPadding
}
