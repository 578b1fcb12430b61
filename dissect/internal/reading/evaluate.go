package reading

import (
	"cmp"
	"errors"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect/internal/llc"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// A form is the layer, direction, channel and length with which a typed PDU is decoded.
type form struct {
	layer   string
	dir     ie.Direction
	channel capture.Channel
	length  int
}

func (f *form) wholeBlock() bool { return f.layer == capture.LayerMAC && f.length == f.channel.Bits() }

// A reading is a form with the result of decoding the bits in it.
type reading struct {
	form
	outcome
}

type outcome struct {
	score score

	pdu *ie.PDU // the outermost
	// main is the innermost PDU that has a name.
	main *ie.PDU
	// knownService is set for a PDU of a supplementary service that has layouts here.
	knownService bool
	callControl  bool

	failed, warned, raw bool
	// exact is the result of fitsExactly, for a bare layer. hasInnerForm is set if a raw field has an inner form.
	exact, hasInnerForm bool
	errorText           string // the first error's message, set by scoreFailed
	// endUnconfirmed is set if nothing in a MAC PDU confirms that it ends where the bits do.
	endUnconfirmed bool
	// fieldsUnscored is set if scoring the fields was skipped, because the reading wins anyway.
	fieldsUnscored bool
	// paddingAt is the offset of a PDU, a list entry or the end of a raw field that lies in the trailing zeros, or 0.
	paddingAt int
}

func (r *reading) complete() bool { return !r.failed && !r.warned && !r.raw }

var errFailed = errors.New("the reading has failed")

// evaluate adds the PDU in c.tree, which starts at offset at, to r. It returns errFailed to stop the decoding of the block.
func (c *Chooser) evaluate(r *reading, at int, full bool) error {
	t := &c.tree
	fault, end := c.firstError(r, t, at)
	// Short data may hold anything, so its inner form is weak evidence and is not worth the time to decode.
	if fault == nil && t.Folded() && t.Layer(capture.LayerCMCE) < 0 {
		t, r.hasInnerForm = c.unfolder.Unfold(t, r.dir), true
		fault, end = c.firstError(r, t, at)
	}
	if at == 0 && c.zerosFrom < r.length && (fault == nil || fault.Offset >= c.zerosFrom) && r.layer != capture.LayerSS && r.layer != capture.LayerCMCE && !r.wholeBlock() {
		r.paddingAt = firstAfter(t, c.zerosFrom)
	}
	if r.hasInnerForm && r.layer != capture.LayerMAC {
		r.paddingAt = cmp.Or(c.innerFormPadding(t), r.paddingAt)
	}
	r.exact = isBare(r.layer) && fault == nil && fitsExactly(t, end)
	if r.failed = fault != nil; r.failed && !full {
		// A failed MAC PDU stays a candidate if its length field matches the input and the error is in its SDU.
		r.endUnconfirmed = r.layer == capture.LayerMAC && at == 0 && !(hasOctetLength(t) && t.Bits.Len == r.length && fault.Code != ie.PartialBlock && fault.Node > headerEnd(t))
		return errFailed
	}
	if at == 0 {
		r.pdu, r.main = t.PDU(0), c.mainPDU(t)
		r.knownService = r.pdu.Service != "" && !c.Generic(r.pdu) || r.pdu.Service == "PPC"
		r.callControl = t.Layer(capture.LayerCMCE) >= 0
		// Nearly any bits decode as a segment or an acknowledgement of the advanced link, so count those as raw.
		r.raw = llc.IsAdvancedLink(r.main)
	}
	if fault == nil && end < t.Bits.Len {
		r.length = end
	}
	scoreDiagnostics(r, t, end)
	// A preferred reading wins whatever its score, which is then needed only to rank alternatives.
	if r.fieldsUnscored = !full && c.preferred(r); !r.fieldsUnscored {
		c.scoreFields(r, t, at, end)
	}
	if fault != nil {
		r.score, r.errorText = r.score+errorPenalty, fault.Message()
		return errFailed
	}
	if r.layer == capture.LayerMAC && !hasOctetLength(t) && !r.callControl {
		empty := len(t.Heads) == 1 && !mac.IsNull(t) && !mac.IsBroadcast(t.Bits, r.dir)
		r.endUnconfirmed = r.endUnconfirmed || r.raw || empty
	}
	// A PDU with a length in octets can end in mid-octet only at the end of a block.
	if r.layer == capture.LayerMAC && r.raw && hasOctetLength(t) && t.Bits.Len%8 != 0 && c.tree.Nodes[len(c.tree.Nodes)-1].Field.Name != blockFill {
		r.endUnconfirmed = true
	}
	return nil
}

// firstError returns the earliest error that is not about padding, and the offset up to which the tree is scored.
func (c *Chooser) firstError(r *reading, t *ie.Tree, at int) (fault *ie.Diagnostic, end int) {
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

// isPadding reports whether d is about zeros after the PDU. Zeros within a length field's span or a whole block are not padding.
func (c *Chooser) isPadding(r *reading, t *ie.Tree, d *ie.Diagnostic) bool {
	if d.Code != ie.TrailingBits || d.Offset < c.zerosFrom || d.Offset+int(d.A) != c.bits.Len {
		return false
	}
	if r.layer == capture.LayerMAC && (r.wholeBlock() || hasOctetLength(t)) {
		return false
	}
	space, _, _ := strings.Cut(t.Nodes[d.Node].Field.Name, ".")
	return r.layer == capture.LayerSS || space == capture.LayerCMCE || space == capture.LayerMLE || space == capture.LayerLLC || isBare(space)
}

// innerFormPadding returns where an inner form ends, if only trailing zeros follow it, or 0. In a field that may hold
// anything, such zeros draw a note and not an error.
func (c *Chooser) innerFormPadding(t *ie.Tree) int {
	for i := range t.Diagnostics {
		if d := &t.Diagnostics[i]; d.Code.Severity == ie.Note && d.LeftOver() && d.Offset >= c.zerosFrom && d.Offset+int(d.A) == c.bits.Len {
			return d.Offset
		}
	}
	return 0
}

// hasOctetLength reports whether the MAC PDU in t has a length in octets.
func hasOctetLength(t *ie.Tree) bool {
	for i := range t.Nodes[:headerEnd(t)] {
		if n := &t.Nodes[i]; n.Field.Name == macLength {
			return isSize(n.Field, n.Value) && !mac.IsNull(t)
		}
	}
	return false
}

// headerEnd returns the index of the first node after the outermost PDU's header.
func headerEnd(t *ie.Tree) int {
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

// mainPDU returns the named inner PDU, such as one of MM, if there is one, and otherwise the record's main PDU.
func (c *Chooser) mainPDU(t *ie.Tree) *ie.PDU {
	for i := 1; t != &c.tree && i < len(t.Nodes); i++ {
		if t.Nodes[i-1].Kind == ie.Inner && t.Nodes[i].Kind == ie.PDUNode && t.PDU(i).Name != "" {
			return t.PDU(i)
		}
	}
	return c.tree.PDU(c.MainNode(&c.tree))
}
