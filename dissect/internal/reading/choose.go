// Package reading chooses how to read a typed PDU, which says neither its layer nor its direction.
//
// Each reading that could be meant is tried (try.go) and judged (judge.go) by how likely it makes
// the bits (evidence.go, values.go). The best wins (choose.go), and a remark names its rivals (remark.go).
package reading

import (
	"cmp"

	"ppcdump/capture"
	"ppcdump/dissect/internal/split"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// A Chooser is for one goroutine at a time. What it makes of one PDU does not depend on those before.
type Chooser struct {
	// Layer, Dir and Channel are what the user has said. Left at zero, they are worked out.
	Layer   string
	Dir     ie.Direction
	Channel capture.Channel

	Splitter split.Splitter
	// Kinds lists the kinds of MAC block, the more usual first.
	Kinds []Kind
	// Name returns what a record of that tree is called.
	Name func(*ie.Tree) string
	// Generic tells whether a PDU is one that every supplementary service has.
	Generic func(*ie.PDU) bool

	bits   ie.Bits // as typed
	padded bool
	// zerosFrom is where the zeros start that may be padding. Exact bits have none.
	zerosFrom int

	readings []reading
	bare     []reading // see bareRivals
	trial    capture.Block
	tree     ie.Tree // of the latest trial
	unfolder ie.Unfolder
	models   map[*ie.Field]*model
}

// A Kind is a kind of MAC block.
type Kind struct {
	Dir     ie.Direction
	Channel capture.Channel
}

// Choose settles a typed PDU's layer, direction, channel and length. It returns its remarks on the choice.
func (c *Chooser) Choose(b *capture.Block) []ie.Diagnostic {
	c.bits, c.padded, c.zerosFrom = b.Bits, b.Padded, b.Bits.Len
	if b.Padded {
		c.zerosFrom = b.Bits.LastOne(0, b.Bits.Len) + 1
	}
	c.tryAll(b.Dir)
	best := c.best()
	// Damage is worth weighing only where nothing reads to the end without a remark.
	if !best.complete() {
		c.weighDamaged()
		best = c.best()
	}
	remarks := c.remarksOn(best, c.bareRivals(best, cmp.Or(b.Dir, c.Dir)))
	b.Layer, b.Dir, b.Channel, b.Bits.Len, b.Padded = best.layer, best.dir, best.channel, best.length, false
	return remarks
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
	if a.deferred || b.deferred {
		return false
	}
	if c.holdsAgainst(b, a) {
		return a.evidence > b.evidence+clearLead
	}
	return a.evidence > b.evidence
}

// clearLead is what it takes to displace some readings. The weights are too rough for a close race,
// and scripts rely on its outcome: the inner layer, and the downlink.
const clearLead evidence = 6

// holdsAgainst tells whether a later reading needs a clear lead over r.
func (c *Chooser) holdsAgainst(r, later *reading) bool {
	switch {
	case c.bits.Len-r.length > maxPadding:
		return false
	case r.layer != capture.LayerSS:
		return r.callControl && r.complete()
	case later.layer == capture.LayerSS:
		return false
	case r.failed:
		return r.ours && later.failed
	}
	return r.ours || !r.warned && r.pdu.Service != ss.Proprietary && !later.complete()
}

// preferred tells a valid PDU of a service with layouts here, which is what ppcdump is for.
func (c *Chooser) preferred(r *reading) bool {
	return r.ours && !r.failed && !r.warned && c.bits.Len-r.length <= maxPadding
}
