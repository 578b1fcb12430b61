package reading

import (
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mm"
	"ppcdump/dissect/internal/sds"
	ie "ppcdump/ieformat"
)

// MM and short data with no lower layers ("bare") are chosen only on request, because scripts rely on how those bits are read
// otherwise.

func isBare(layer string) bool { return layer == mm.Layer || layer == sds.Layer }

// tryBare appends the readings of a bare layer. Short data is the same in both directions, so it is tried once.
func (c *Chooser) tryBare(all []reading, layer string, dir ie.Direction) []reading {
	for _, way := range [...]ie.Direction{ie.Down, ie.Up} {
		if dir == way || dir == ie.Either && (way == ie.Down || layer == mm.Layer) {
			all = append(all, reading{form: form{layer: layer, dir: way, length: c.bits.Len}})
			c.try(&all[len(all)-1], false)
			c.tryWithoutPadding(&all[len(all)-1])
		}
	}
	return all
}

// convincingScore is the score from which a complete reading is not compared with bare MM.
const convincingScore score = 6

// bareAlternatives returns the bare PDUs that fit the bits exactly, unless the best reading is beyond doubt.
func (c *Chooser) bareAlternatives(best *reading, dir ie.Direction) []reading {
	if c.Layer != "" || c.Channel != capture.NoChannel || c.preferred(best) && best.complete() {
		return nil
	}
	c.bare = c.bare[:0]
	if sds.MayStartWith(c.bits.Uint(0, 8)) {
		c.bare = c.tryBare(c.bare, sds.Layer, dir)
	}
	if !best.complete() || best.score < convincingScore {
		c.bare = c.tryBare(c.bare, mm.Layer, dir)
	}
	return slices.DeleteFunc(c.bare, func(r reading) bool {
		return !r.exact || c.bits.Len-r.length > maxPadding || best.complete() && r.score < best.score
	})
}

// fitsExactly reports whether an unfolded tree has no diagnostic before end, and no user data that is left raw.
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
