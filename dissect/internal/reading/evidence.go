package reading

import (
	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// Evidence is how many times likelier a reading makes the bits than tossing a coin for each would, as a
// power of two. So a field that could have had one value only gives its width, a raw bit gives nothing,
// and a step that is taken one time in 2^n costs n. All readings are of the same bits, so their sums compare.
type evidence float32

// What is rare, as one time in 2^n.
const (
	// rawLength is the price of a length that no layout predicts, among some 64 likely ones.
	rawLength evidence = -6
	undecoded evidence = -3 // a PDU or element with no layout
	oddity    evidence = -4 // what draws a note
	warning   evidence = -7
	spareByte evidence = -6
	// damaged is a fault in one PDU of a thousand, at one place of 64.
	damaged   evidence = -16
	unweighed evidence = -1e9
)

// inFull is for a reading that leaves nothing raw and draws no warning, as do most PDUs that people ask about.
const inFull evidence = 4

// longestFill caps what fill proves. A long run of zeros may as well be an empty buffer or a field's value.
const longestFill = 12

// prior is how often people paste each form. They cut a PDU down to the layer that they ask about,
// and most receivers hear the downlink alone.
func (f *form) prior() evidence {
	var e evidence
	switch {
	case f.layer == capture.LayerSS, f.layer == capture.LayerCMCE:
		e = -2
	case f.layer != capture.LayerMAC, f.wholeBlock():
		e = -3.5
	default:
		e = -5
	}
	// An SS PDU's type gives its direction.
	if f.dir == ie.Up && f.layer != capture.LayerSS {
		e -= 1.5
	}
	return e
}

// zerosAfter weighs the zeros between a PDU and the end of its hex.
func zerosAfter(n int) evidence {
	if n > maxPadding {
		return maxPadding + spareByte
	}
	return evidence(n)
}

// weighFields adds the leaves of t before end. t starts at an offset in the typed bits.
func (c *Chooser) weighFields(r *reading, t *ie.Tree, at, end int) {
	for i := range t.Nodes {
		n := &t.Nodes[i]
		hasInnerForm := i+1 < len(t.Nodes) && t.Nodes[i+1].Kind == ie.Inner
		if !n.Leaf() || n.End() > end || hasInnerForm {
			continue
		}
		switch m := c.modelOf(n.Field); {
		case m.role == fill:
			weighFill(r, t, n)
		case m.role == fixedRaw:
		case n.Kind == ie.Raw:
			c.weighRaw(r, m, at+n.End())
		case m.role == octets && r.dir == ie.Down && n.Value != nullOctets && n.Value != secondHalfStolen && mac.IsNull(t):
			r.evidence, r.loose = r.evidence+warning, true
		default:
			r.evidence += m.weigh(n)
		}
	}
	// A header with nothing after it is sent only to grant or allocate.
	if r.layer == capture.LayerMAC && len(t.Heads) == 1 && !r.raw && sized(t) {
		r.evidence += oddity
	}
}

// The lengths that a null PDU has on the downlink.
const nullOctets, secondHalfStolen = 2, 62

// weighFill expects a 1 and then zeros (392-2 23.4.2.2). Some stacks leave the 1 out.
func weighFill(r *reading, t *ie.Tree, n *ie.Node) {
	proof := evidence(min(n.Width, longestFill))
	switch t.Bits.LastOne(int(n.Offset), n.End()) {
	case int(n.Offset):
		r.evidence += proof
	case -1:
		r.evidence += proof + oddity
	default:
		r.evidence, r.loose = r.evidence+rawLength+oddity, true
	}
}

func (c *Chooser) weighRaw(r *reading, m *model, end int) {
	r.raw = r.raw || m.role != userData
	if r.wholeBlock() && end == r.length {
		return // the block has set its length
	}
	r.evidence += rawLength
	if end == c.bits.Len {
		r.evidence += evidence(min(end-c.zerosFrom, maxPadding))
	}
}

func weighRemarks(r *reading, t *ie.Tree, end int) {
	for i := range t.Diagnostics {
		switch d := &t.Diagnostics[i]; {
		case d.Offset > end || d.Code.Severity == ie.Error || d.Code == ie.Encrypted:
		case d.Code == ie.Undecoded:
			r.evidence, r.raw = r.evidence+undecoded, true
		case d.Code == ie.WrongDirection:
			r.evidence, r.warned = r.evidence+warning+oddity, true
		case d.Code.Severity == ie.Warning:
			r.evidence, r.warned = r.evidence+warning, true
		default:
			r.evidence += oddity
		}
	}
}
