// Package reading chooses how to read a typed PDU, which says neither its layer nor its direction.
//
// Each reading that could be meant is tried (try.go) and judged (judge.go). The best wins (choose.go),
// and a remark names its rivals (remark.go).
package reading

import (
	"cmp"
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect/internal/split"
	ie "ppcdump/ieformat"
)

// A Chooser is for one goroutine at a time. It keeps nothing from one PDU to the next.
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

	readings []reading
	trial    capture.Block
	tree     ie.Tree // of the latest trial
	unfolder ie.Unfolder
}

// A Kind is a kind of MAC block.
type Kind struct {
	Dir     ie.Direction
	Channel capture.Channel
}

// Choose settles a typed PDU's layer, direction, channel and length. It returns a remark on the choice, or nil.
func (c *Chooser) Choose(b *capture.Block) *ie.Diagnostic {
	c.tryAll(b)
	best := slices.MinFunc(c.readings, compare)
	if best.faults < failed && best.faults&undecoded != 0 {
		c.lookInside(b, best.faults)
		best = slices.MinFunc(c.readings, compare)
	}
	b.Layer, b.Dir, b.Channel, b.Bits.Len, b.Padded = best.layer, best.dir, best.channel, best.length, false
	return remarkOn(&best, c.readings)
}

// compare puts the better reading first. Of two that are as good, the one tried first wins.
func compare(a, b reading) int {
	if a.faults < failed || b.faults < failed {
		return cmp.Or(int(a.faults)-int(b.faults), int(a.inside-b.inside))
	}
	return cmp.Or(before(a.priorityService(), b.priorityService()), before(a.faults&wrongWay == 0, b.faults&wrongWay == 0), b.reached-a.reached)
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
