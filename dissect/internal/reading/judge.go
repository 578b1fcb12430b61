package reading

import (
	"fmt"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// A reading is one way to take a typed PDU, and how it turned out.
type reading struct {
	layer   string
	dir     ie.Direction
	channel capture.Channel
	length  int

	pdu *ie.PDU // the outermost
	// ours tells that it is of a service that has layouts here.
	ours bool
	// name is that of the innermost PDU with one.
	name   string
	faults faults
	// reached counts the bits that were decoded as numbers before the first error.
	reached int
	cause   ie.Diagnostic // the first error

	// folded tells that it has a field with an inner form. The rest is known only once that has been looked at.
	folded    bool
	inside    inside
	rawInside bool
}

// faults orders readings: the lower, the better.
type faults uint8

const (
	wrongWay faults = 1 << iota
	warned
	undecoded
	failed
)

// priorityService tells whether the SS type is one of those that ppcdump is for.
func (r *reading) priorityService() bool {
	return r.ours || r.pdu.Service == "PC" || r.pdu.Service == "CRT"
}

func (r *reading) String() string { return fmt.Sprintf("%s (%s, %s)", r.name, r.layer, r.dir) }

// judge adds one of the reading's PDUs to the evidence.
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
