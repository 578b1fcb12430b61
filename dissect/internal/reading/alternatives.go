package reading

import (
	"cmp"
	"slices"
	"strings"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// An alternative is not mentioned if its score is this far below the best. Nearly any bits are the raw body of something, so
// a reading with raw bits has a smaller margin than one that decodes to the end.
const (
	completeMargin  score = 14
	rawMargin       score = 8
	maxAlternatives       = 2
)

func (c *Chooser) diagnose(best *reading, bare []reading) []ie.Diagnostic {
	var diagnostics []ie.Diagnostic
	if spare := c.bits.Len - best.length; spare > maxPadding {
		diagnostics = append(diagnostics, ie.Diagnostic{Code: ie.SpareZeros, Text: "the zeros after the PDU, {A} in all, are left out", A: int64(spare)})
	}
	if best.fieldsUnscored && slices.ContainsFunc(c.readings, func(r reading) bool { return !r.failed && !r.samePDU(best) }) {
		c.try(best, true)
	}
	alternatives, damaged := c.alternativesTo(best), c.damagedAlternative(best)
	for i := range slices.Backward(bare) {
		alternatives = slices.Insert(alternatives, 0, &bare[i])
	}
	if damaged != nil {
		text := "a damaged " + c.describe(damaged) + ", in which " + damaged.errorText
		if alternatives == nil {
			return append(diagnostics, ie.Diagnostic{Code: ie.UncertainReading, Text: "it may be {s}", S: text})
		}
		return append(diagnostics, ie.Diagnostic{Code: ie.Ambiguous, Text: "it may also be {s}", S: c.describeAll(alternatives) + ", or " + text})
	}
	if alternatives != nil {
		diagnostics = append(diagnostics, ie.Diagnostic{Code: ie.Ambiguous, Text: "it may also be {s}", S: c.describeAll(alternatives)})
	}
	return diagnostics
}

// alternativesTo returns the other PDUs that the bits may be, the likeliest first.
func (c *Chooser) alternativesTo(best *reading) []*reading {
	var near, alternatives []*reading
	for i := range c.readings {
		r, margin := &c.readings[i], rawMargin
		if r.complete() {
			margin = completeMargin
		}
		if !r.failed && r.score > best.score-margin && !r.samePDU(best) {
			near = append(near, r)
		}
	}
	slices.SortStableFunc(near, func(a, b *reading) int { return cmp.Compare(b.score, a.score) })
	for _, r := range near {
		if !slices.ContainsFunc(alternatives, r.samePDU) && (len(alternatives) < maxAlternatives || r.complete()) {
			alternatives = append(alternatives, r)
		}
	}
	return alternatives
}

// samePDU reports whether two readings show the same PDU, as the two directions of a BL-ACK do.
func (r *reading) samePDU(other *reading) bool {
	if r.layer != other.layer || r.main.Service != other.main.Service || r.main.Name != other.main.Name {
		return false
	}
	return r.layer != capture.LayerMAC || r.dir == other.dir && r.pdu.Name == other.pdu.Name
}

// damagedAlternative returns the likeliest damaged PDU that the bits may be, if the best reading leaves bits raw, or nil.
func (c *Chooser) damagedAlternative(best *reading) *reading {
	if best.failed || !best.raw {
		return nil
	}
	var nearest *reading
	for i := range c.readings {
		r := &c.readings[i]
		// Skip readings that name only a lower layer, such as a BL-DATA with nothing in it.
		named := r.failed && r.pdu != nil && (r.knownService || strings.HasPrefix(r.main.Name, "D-") || strings.HasPrefix(r.main.Name, "U-"))
		if named && r.score > best.score-rawMargin && (nearest == nil || r.score > nearest.score) {
			nearest = r
		}
	}
	return nearest
}

func (c *Chooser) describeAll(readings []*reading) string {
	texts := make([]string, len(readings))
	for i, r := range readings {
		texts[i] = c.describe(r)
	}
	return strings.Join(texts, " or ")
}

// describe gives a reading's name, and the flags that choose it.
func (c *Chooser) describe(r *reading) string {
	flags := "--layer " + r.layer + " --dir " + r.dir.String()
	for i := range c.readings {
		if other := &c.readings[i]; other.layer == r.layer && other.dir == r.dir && other.score >= r.score && other.channel != r.channel {
			flags = "--channel " + r.channel.String() + " --dir " + r.dir.String()
		}
	}
	return r.main.Head.Title + " (" + flags + ")"
}
