package reading

import (
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mm"
	"ppcdump/dissect/internal/sds"
	ie "ppcdump/ieformat"
)

// MM and short data without their carriers are read only if asked for, as scripts rely on how other bits are read.

func isBare(layer string) bool { return layer == mm.Layer || layer == sds.Layer }

// tryBare appends the readings of a bare layer. Short data is the same both ways.
func (c *Chooser) tryBare(all []reading, layer string, dir ie.Direction) []reading {
	for _, way := range [...]ie.Direction{ie.Down, ie.Up} {
		if dir == way || dir == ie.Either && (way == ie.Down || layer == mm.Layer) {
			all = append(all, reading{form: form{layer: layer, dir: way, length: c.bits.Len}})
			c.try(&all[len(all)-1], false)
			c.tryShorter(&all[len(all)-1])
		}
	}
	return all
}

// convincing is the evidence beyond which a complete reading needs no second look.
const convincing evidence = 6

// bareRivals returns the bare PDUs that fit the bits exactly, if the best reading leaves room for doubt.
func (c *Chooser) bareRivals(best *reading, dir ie.Direction) []reading {
	if c.Layer != "" || c.Channel != capture.NoChannel || c.preferred(best) && best.complete() {
		return nil
	}
	c.bare = c.bare[:0]
	if sds.MayStartWith(c.bits.Uint(0, 8)) {
		c.bare = c.tryBare(c.bare, sds.Layer, dir)
	}
	if !best.complete() || best.evidence < convincing {
		c.bare = c.tryBare(c.bare, mm.Layer, dir)
	}
	return slices.DeleteFunc(c.bare, func(r reading) bool {
		return !r.exact || c.bits.Len-r.length > maxPadding || best.complete() && r.evidence < best.evidence
	})
}

// fitsExactly tells whether an unfolded tree has no remark before end, and no raw bits but text.
func fitsExactly(t *ie.Tree, end int) bool {
	if slices.ContainsFunc(t.Diagnostics, func(d ie.Diagnostic) bool { return d.Offset < end || !d.LeftOver() }) {
		return false
	}
	for i := range t.Nodes {
		if n := &t.Nodes[i]; n.Kind == ie.Raw && n.Field.Name == "sds.user_data" && t.Parts(i) == nil {
			return false
		}
	}
	return true
}
