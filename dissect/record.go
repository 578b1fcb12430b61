package dissect

import (
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/cell"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/mm"
	"ppcdump/dissect/internal/sds"
	ie "ppcdump/ieformat"
)

// A Record is one decoded PDU with all that it carries. A Stream reuses it for the next.
type Record struct {
	capture.Origin
	Tree ie.Tree
	// Frames lists the frames of a reassembled SDU's fragments.
	Frames  []int
	Variant ie.Variant
	// Clock is the capture's time or, where it has none, a time kept by counting TDMA frames.
	Clock    time.Duration
	HasClock bool
	// SinceFirst and SincePrevious count from the first frame and from the one before, if the record HasClock.
	SinceFirst, SincePrevious time.Duration
	// Input is the index of the record's file in Seen.Inputs.
	Input int

	band     cell.Band // the serving cell's, if its SYSINFO has been seen
	unfolder *ie.Unfolder
}

// Layer returns the layer at which the record's bits start.
func (r *Record) Layer() string { return r.Tree.PDU(0).Layer }

// Main returns the node of the PDU that the record is named after: the CMCE PDU, a bare SS PDU,
// or else the innermost one that has a name.
func (r *Record) Main() int { return mainNode(&r.Tree) }

func mainNode(t *ie.Tree) int {
	for _, i := range slices.Backward(t.Heads) {
		if pdu := t.PDU(i); pdu.Name != "" && pdu.Layer != capture.LayerSS {
			return i
		}
	}
	return 0
}

// Name returns the name of the Main PDU.
func (r *Record) Name() string { return r.Tree.Nodes[r.Main()].Field.Title }

// Signalling reports whether the record holds a CMCE or SS PDU.
func (r *Record) Signalling() bool {
	innermost := r.Tree.PDU(r.Tree.Heads[len(r.Tree.Heads)-1]).Layer
	return innermost == capture.LayerCMCE || innermost == capture.LayerSS
}

// Noteworthy reports whether the record is shown by default. Bare MM or short data is, because the user asked for its layer.
func (r *Record) Noteworthy() bool {
	return r.Signalling() || r.Tree.Worst() >= ie.Warning || r.Layer() == mm.Layer || r.Layer() == sds.Layer
}

// Sound reports whether the PDU at node i decoded exactly and has no bad FCS, so that analyses can rely on it.
func (r *Record) Sound(i int) bool { return r.Tree.Whole(i) && r.Tree.Find(ie.BadFCS) == nil }

// ChannelAllocation returns the allocation that came with the PDU: in its MAC header, in a fragment's, or on its line of a log.
func (r *Record) ChannelAllocation() capture.Allocation {
	if r.Allocation.Present || r.Layer() != capture.LayerMAC {
		return r.Allocation
	}
	return mac.Allocation(&r.Tree)
}

// Allocated returns the carrier that the record's channel allocation names.
func (r *Record) Allocated() (uint32, bool) {
	a := r.ChannelAllocation()
	return uint32(a.Carrier), a.Present
}

// SSIOnWire reports whether the record's SSI is among its own bits, rather than known from elsewhere.
func (r *Record) SSIOnWire() bool { return r.Tree.Nodes.Find(mac.SSI) != nil }

// Meaningless reports whether a receiver must ignore n, so that a summary should omit it.
func (r *Record) Meaningless(n *ie.Node) bool { return mac.Meaningless(&r.Tree, n) }

// nullName is the name under which null PDUs are counted, whichever MAC PDU they are a form of.
const nullName = "null PDU"

// IsNull reports whether the record is a null PDU, which only fills its block.
func (r *Record) IsNull() bool {
	return len(r.Tree.Heads) == 1 && r.Layer() == capture.LayerMAC && mac.IsNull(&r.Tree)
}

// Kind is like Name, but returns "null PDU" for a null PDU.
func (r *Record) Kind() string {
	if r.IsNull() {
		return nullName
	}
	return r.Name()
}

// datumOf returns a tree's layers as the encoder's input. For an unfolded tree it has the inner forms instead of their raw leaves.
func datumOf(t *ie.Tree) *ie.Datum {
	root := ie.NewObject()
	services := root.Add(capture.LayerSS, ie.ArrayShape, "")
	for _, i := range t.Heads {
		if layer := t.PDU(i).Layer; layer == capture.LayerSS {
			t.DecodedValues(i, services.Add("", ie.ObjectShape, ""))
		} else {
			t.DecodedValues(i, root.Add(layer, ie.ObjectShape, ""))
		}
	}
	return root
}
