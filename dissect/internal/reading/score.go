package reading

import (
	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	ie "ppcdump/ieformat"
)

// A score is log2 of how many times likelier a reading makes the bits than random bits would be. A field that could have only
// one value scores its width, a raw bit scores 0, and something that happens one time in 2^n scores -n. All readings are of
// the same bits, so their sums can be compared.
type score float32

// Penalties. Something that happens one time in 2^n scores -n.
const (
	// rawLengthPenalty is for a length that no layout predicts, taken to be one of 64.
	rawLengthPenalty score = -6
	undecodedPenalty score = -3 // a PDU or element with no layout
	notePenalty      score = -4 // a note, or something as unusual
	warningPenalty   score = -7
	spareBytePenalty score = -6
	// errorPenalty assumes an error in one PDU of a thousand, at one of 64 positions.
	errorPenalty score = -16
	unscored     score = -1e9
)

// completeBonus is for a reading with nothing raw and no warning, like most PDUs that users paste.
const completeBonus score = 4

// maxFillScore caps the score of fill bits, because a long run of zeros may as well be an empty buffer or a field's value.
const maxFillScore = 12

// prior scores how often users paste each form. They usually cut a PDU down to the layer that interests them, and most
// receivers capture only the downlink.
func (f *form) prior() score {
	var prior score
	switch {
	case f.layer == capture.LayerSS, f.layer == capture.LayerCMCE:
		prior = -2
	case f.layer != capture.LayerMAC, f.wholeBlock():
		prior = -3.5
	default:
		prior = -5
	}
	// An SS PDU's type gives its direction.
	if f.dir == ie.Up && f.layer != capture.LayerSS {
		prior -= 1.5
	}
	return prior
}

// paddingScore scores n zero bits between the end of a PDU and the end of its hex.
func paddingScore(n int) score {
	if n > maxPadding {
		return maxPadding + spareBytePenalty
	}
	return score(n)
}

// scoreFields adds the scores of the leaves of t before end. t starts at offset at of the typed bits.
func (c *Chooser) scoreFields(r *reading, t *ie.Tree, at, end int) {
	for i := range t.Nodes {
		n := &t.Nodes[i]
		hasInnerForm := i+1 < len(t.Nodes) && t.Nodes[i+1].Kind == ie.Inner
		if !n.Leaf() || n.End() > end || hasInnerForm {
			continue
		}
		switch m := c.modelOf(n.Field); {
		case m.role == roleFill:
			scoreFill(r, t, n)
		case m.role == roleFixedRaw:
		case n.Kind == ie.Raw:
			c.scoreRaw(r, m, at+n.End())
		case m.role == roleMACLength && r.dir == ie.Down && n.Value != nullOctets && n.Value != secondHalfStolen && mac.IsNull(t):
			r.score, r.endUnconfirmed = r.score+warningPenalty, true
		default:
			r.score += m.scoreOf(n)
		}
	}
	// A header with nothing after it is sent only to grant or allocate.
	if r.layer == capture.LayerMAC && len(t.Heads) == 1 && !r.raw && hasOctetLength(t) {
		r.score += notePenalty
	}
}

// The lengths that a null PDU has on the downlink.
const nullOctets, secondHalfStolen = 2, 62

// scoreFill expects a 1 and then zeros (392-2 23.4.2.2). Some stacks leave the 1 out.
func scoreFill(r *reading, t *ie.Tree, n *ie.Node) {
	gain := score(min(n.Width, maxFillScore))
	switch t.Bits.LastOne(int(n.Offset), n.End()) {
	case int(n.Offset):
		r.score += gain
	case -1:
		r.score += gain + notePenalty
	default:
		r.score, r.endUnconfirmed = r.score+rawLengthPenalty+notePenalty, true
	}
}

func (c *Chooser) scoreRaw(r *reading, m *model, end int) {
	r.raw = r.raw || m.role != roleUserData
	if r.wholeBlock() && end == r.length {
		return // the block's size explains the field's length
	}
	r.score += rawLengthPenalty
	if end == c.bits.Len {
		r.score += score(min(end-c.zerosFrom, maxPadding))
	}
}

func scoreDiagnostics(r *reading, t *ie.Tree, end int) {
	for i := range t.Diagnostics {
		switch d := &t.Diagnostics[i]; {
		case d.Offset > end || d.Code.Severity == ie.Error || d.Code == ie.Encrypted:
		case d.Code == ie.Undecoded:
			r.score, r.raw = r.score+undecodedPenalty, true
		case d.Code == ie.WrongDirection:
			r.score, r.warned = r.score+warningPenalty+notePenalty, true
		case d.Code.Severity == ie.Warning:
			r.score, r.warned = r.score+warningPenalty, true
		default:
			r.score += notePenalty
		}
	}
}
