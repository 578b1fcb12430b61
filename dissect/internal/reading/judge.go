package reading

import (
	"cmp"
	"errors"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// A form is one way to take a typed PDU.
type form struct {
	layer   string
	dir     ie.Direction
	channel capture.Channel
	length  int
}

func (f *form) wholeBlock() bool { return f.layer == capture.LayerMAC && f.length == f.channel.Bits() }

// A reading is a form, and how it turned out.
type reading struct {
	form
	outcome
}

type outcome struct {
	evidence evidence

	pdu *ie.PDU // the outermost
	// name is that of the innermost PDU with one.
	name string
	// ours tells that it is of a service that has layouts here.
	ours        bool
	callControl bool

	failed, warned, raw bool
	// exact is for a bare layer: see fitsExactly. folded tells that a raw field has an inner form.
	exact, folded bool
	cause         string // the first error's message, once damage has been weighed
	// loose tells that nothing in a MAC PDU speaks for its ending where the bits do.
	loose bool
	// deferred tells that its fields have not been weighed.
	deferred bool
	// madeOfZeros is the offset of a PDU, an entry or the end of a raw field that lies in what may be padding, or 0.
	madeOfZeros int
}

func (r *reading) complete() bool { return !r.failed && !r.warned && !r.raw }

var errFailed = errors.New("the reading has failed")

// judge adds the PDU in c.tree, which starts at an offset, to r. An error ends the trial.
func (c *Chooser) judge(r *reading, at int, inDepth bool) error {
	t := &c.tree
	fault, end := c.firstFault(r, t, at)
	// Short data may hold anything, so its inner form proves little and takes long.
	if fault == nil && t.Folded() && t.Layer(capture.LayerCMCE) < 0 {
		t, r.folded = c.unfolder.Unfold(t, r.dir), true
		fault, end = c.firstFault(r, t, at)
	}
	if at == 0 && c.zerosFrom < r.length && (fault == nil || fault.Offset >= c.zerosFrom) && r.layer != capture.LayerSS && r.layer != capture.LayerCMCE && !r.wholeBlock() {
		r.madeOfZeros = firstAfter(t, c.zerosFrom)
	}
	if r.folded && r.layer != capture.LayerMAC {
		r.madeOfZeros = cmp.Or(c.paddingInForm(t), r.madeOfZeros)
	}
	r.exact = isBare(r.layer) && fault == nil && fitsExactly(t, end)
	if r.failed = fault != nil; r.failed && !inDepth {
		// One PDU that its length fits is enough to go on with, though it may be damaged.
		r.loose = r.layer == capture.LayerMAC && at == 0 && !(sized(t) && t.Bits.Len == r.length && fault.Code != ie.PartialBlock && fault.Node > firstCarried(t))
		return errFailed
	}
	if at == 0 {
		r.pdu, r.name = t.PDU(0), c.nameOf(t)
		r.ours = r.pdu.Service != "" && !c.Generic(r.pdu) || r.pdu.Service == "PPC"
		r.callControl = t.Layer(capture.LayerCMCE) >= 0
		// Nearly any bits are a segment or an acknowledgement of the advanced link.
		r.raw = strings.HasPrefix(r.name, "AL-")
	}
	if fault == nil && end < t.Bits.Len {
		r.length = end
	}
	weighRemarks(r, t, end)
	// A valid PDU of ours wins, so its values matter only for naming a rival.
	if r.deferred = !inDepth && c.preferred(r); !r.deferred {
		c.weighFields(r, t, at, end)
	}
	if fault != nil {
		r.evidence, r.cause = r.evidence+damaged, fault.Message()
		return errFailed
	}
	if r.layer == capture.LayerMAC && !sized(t) && !r.callControl {
		empty := len(t.Heads) == 1 && !mac.IsNull(t) && !mac.IsBroadcast(t.Bits, r.dir)
		r.loose = r.loose || r.raw || empty
	}
	// A length in octets ends inside one only at the end of a block.
	if r.layer == capture.LayerMAC && r.raw && sized(t) && t.Bits.Len%8 != 0 && c.tree.Nodes[len(c.tree.Nodes)-1].Field.Name != blockFill {
		r.loose = true
	}
	return nil
}

// firstFault returns the earliest error that is not about padding, and where the evidence ends.
func (c *Chooser) firstFault(r *reading, t *ie.Tree, at int) (fault *ie.Diagnostic, end int) {
	end = t.Bits.Len
	for i := range t.Diagnostics {
		d := &t.Diagnostics[i]
		switch {
		case d.Code.Severity != ie.Error && d.Code != ie.PartialBlock:
		case fault == nil && at == 0 && c.isPadding(r, t, d):
			end = d.Offset
		case fault == nil || d.Offset < end:
			fault, end = d, d.Offset
		}
	}
	return fault, end
}

// isPadding tells whether d is about zeros after the PDU. What a length or a block's size encloses is no padding.
func (c *Chooser) isPadding(r *reading, t *ie.Tree, d *ie.Diagnostic) bool {
	if d.Code != ie.TrailingBits || d.Offset < c.zerosFrom || d.Offset+int(d.A) != c.bits.Len {
		return false
	}
	if r.layer == capture.LayerMAC && (r.wholeBlock() || sized(t)) {
		return false
	}
	space, _, _ := strings.Cut(t.Nodes[d.Node].Field.Name, ".")
	return r.layer == capture.LayerSS || space == capture.LayerCMCE || space == capture.LayerMLE || space == capture.LayerLLC || isBare(space)
}

// paddingInForm returns where an inner form ends, if only zeros that may be padding follow, or 0.
// Those are a note, not an error, where a field may hold anything.
func (c *Chooser) paddingInForm(t *ie.Tree) int {
	for i := range t.Diagnostics {
		if d := &t.Diagnostics[i]; d.Code.Severity == ie.Note && d.LeftOver() && d.Offset >= c.zerosFrom && d.Offset+int(d.A) == c.bits.Len {
			return d.Offset
		}
	}
	return 0
}

// sized tells whether the MAC PDU in t has a length in octets.
func sized(t *ie.Tree) bool {
	for i := range t.Nodes[:firstCarried(t)] {
		if n := &t.Nodes[i]; n.Field.Name == macLength {
			return isSize(n.Field, n.Value) && !mac.IsNull(t)
		}
	}
	return false
}

// firstCarried returns the node at which the outermost PDU's header ends.
func firstCarried(t *ie.Tree) int {
	if len(t.Heads) > 1 {
		return t.Heads[1]
	}
	return len(t.Nodes)
}

// firstAfter returns the offset of the first PDU or entry that starts at from or later, or 0.
func firstAfter(t *ie.Tree, from int) int {
	for i := range t.Nodes {
		if n := &t.Nodes[i]; int(n.Offset) >= from && (n.Kind == ie.PDUNode || n.Kind == ie.Entry) {
			return int(n.Offset)
		}
	}
	return 0
}

// nameOf prefers an inner PDU, such as one of MM, to the carrier that only stands for it.
func (c *Chooser) nameOf(t *ie.Tree) string {
	for i := 1; t != &c.tree && i < len(t.Nodes); i++ {
		if t.Nodes[i-1].Kind == ie.Inner && t.Nodes[i].Kind == ie.PDUNode && t.PDU(i).Name != "" {
			return t.Nodes[i].Field.Title
		}
	}
	return c.Name(&c.tree)
}
