package reading

import (
	"cmp"
	"slices"
	"strings"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// A rival is far-fetched once it is this far behind. Nearly any bits are the raw body of something,
// so such a reading must come closer than one that decodes to the end.
const (
	completeMargin evidence = 14
	rawMargin      evidence = 8
	mostRivals              = 2
)

func (c *Chooser) remarksOn(best *reading, bare []reading) []ie.Diagnostic {
	var remarks []ie.Diagnostic
	if spare := c.bits.Len - best.length; spare > maxPadding {
		remarks = append(remarks, ie.Diagnostic{Code: ie.SpareZeros, Text: "the zeros after the PDU, {A} in all, are left out", A: int64(spare)})
	}
	if best.deferred && slices.ContainsFunc(c.readings, func(r reading) bool { return !r.failed && !r.same(best) }) {
		c.try(best, true)
	}
	rivals, doubt := c.rivalsOf(best), c.doubtOn(best)
	for i := range slices.Backward(bare) {
		rivals = slices.Insert(rivals, 0, &bare[i])
	}
	if doubt != nil {
		text := "a damaged " + c.describe(doubt) + ", in which " + doubt.cause
		if rivals == nil {
			return append(remarks, ie.Diagnostic{Code: ie.UncertainReading, Text: "it may be {s}", S: text})
		}
		return append(remarks, ie.Diagnostic{Code: ie.Ambiguous, Text: "it may also be {s}", S: c.list(rivals) + ", or " + text})
	}
	if rivals != nil {
		remarks = append(remarks, ie.Diagnostic{Code: ie.Ambiguous, Text: "it may also be {s}", S: c.list(rivals)})
	}
	return remarks
}

// rivalsOf returns the other PDUs that the bits may be, the likeliest first.
func (c *Chooser) rivalsOf(best *reading) []*reading {
	var near, rivals []*reading
	for i := range c.readings {
		r, margin := &c.readings[i], rawMargin
		if r.complete() {
			margin = completeMargin
		}
		if !r.failed && r.evidence > best.evidence-margin && !r.same(best) {
			near = append(near, r)
		}
	}
	slices.SortStableFunc(near, func(a, b *reading) int { return cmp.Compare(b.evidence, a.evidence) })
	for _, r := range near {
		if !slices.ContainsFunc(rivals, r.same) && (len(rivals) < mostRivals || r.complete()) {
			rivals = append(rivals, r)
		}
	}
	return rivals
}

// same tells that two readings show one PDU, as of a BL-ACK, which goes both ways.
func (r *reading) same(other *reading) bool {
	if r.layer != other.layer || r.name != other.name {
		return false
	}
	return r.layer != capture.LayerMAC || r.dir == other.dir && r.pdu.Name == other.pdu.Name
}

// doubtOn returns the damaged PDU that a reading with raw bits may hide, or nil.
func (c *Chooser) doubtOn(best *reading) *reading {
	if best.failed || !best.raw {
		return nil
	}
	var nearest *reading
	for i := range c.readings {
		r := &c.readings[i]
		// A carrier's name alone, such as that of a BL-DATA with nothing in it, is no PDU to point to.
		named := r.failed && r.pdu != nil && (r.ours || strings.HasPrefix(r.name, "D-") || strings.HasPrefix(r.name, "U-"))
		if named && r.evidence > best.evidence-rawMargin && (nearest == nil || r.evidence > nearest.evidence) {
			nearest = r
		}
	}
	return nearest
}

func (c *Chooser) list(rivals []*reading) string {
	texts := make([]string, len(rivals))
	for i, r := range rivals {
		texts[i] = c.describe(r)
	}
	return strings.Join(texts, " or ")
}

// describe gives a reading's name, and the flags that choose it.
func (c *Chooser) describe(r *reading) string {
	flags := "--layer " + r.layer + " --dir " + r.dir.String()
	for i := range c.readings {
		if other := &c.readings[i]; other.layer == r.layer && other.dir == r.dir && other.evidence >= r.evidence && other.channel != r.channel {
			flags = "--channel " + r.channel.String() + " --dir " + r.dir.String()
		}
	}
	return r.name + " (" + flags + ")"
}
