package reading

import (
	"slices"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// An inside is how the inner form of a raw body turned out, such as an MM PDU. It decides only
// among readings that all leave bits raw, so it never outweighs a CMCE or SS PDU that decodes.
type inside int8

const (
	clean inside = iota - 1
	plain        // there is none, or it has raw bits or a warning
	faulty
)

// lookInside judges the inner forms of the readings that have the faults of the best.
func (c *Chooser) lookInside(b *capture.Block, best faults) {
	for i := range c.readings {
		r := &c.readings[i]
		if !r.folded || r.faults != best {
			continue
		}
		*r = c.tryInside(b, *r)
		if b.Padded && r.layer != capture.LayerMAC && r.inside != clean {
			*r = c.unpadded(b, *r)
		}
	}
}

// unpadded returns the reading without the padding of hex, if its inner PDU then decodes to the end.
func (c *Chooser) unpadded(b *capture.Block, whole reading) reading {
	for length := whole.length - 1; paddedTo(b.Bits, length); length-- {
		r := c.try(b, reading{layer: whole.layer, dir: whole.dir, length: length})
		if r.faults != whole.faults {
			continue
		}
		r = c.tryInside(b, r)
		if r.inside == clean || whole.inside == faulty && r.inside == plain && !r.rawInside {
			return r
		}
	}
	return whole
}

// tryInside decodes b again as r says, and returns r with what its inner forms show.
func (c *Chooser) tryInside(b *capture.Block, r reading) reading {
	c.trial.Layer, c.trial.Dir, c.trial.Channel = r.layer, r.dir, r.channel
	c.trial.Bits = ie.Bits{Data: b.Bits.Data, Len: r.length}
	c.unfolder.MayEndInFill = r.layer == capture.LayerMLE
	var all reading
	advancedLink := false
	_, _ = c.Splitter.Split(&c.trial, &c.tree, nil, func(at int, _ ie.Variant) error {
		t := c.unfolder.Unfold(&c.tree, r.dir)
		if i := slices.IndexFunc(t.Nodes, isInner); at == 0 && i >= 0 && i+1 < len(t.Nodes) {
			if p := t.PDU(i + 1); p != nil && p.Name != "" {
				r.name, advancedLink = p.Name, p.Layer == capture.LayerLLC
			}
		}
		all.judge(t)
		return nil
	})
	r.reached, r.cause, r.rawInside = all.reached, all.cause, all.faults&undecoded != 0
	switch {
	// Nearly any bits are a segment or an acknowledgement of the advanced link, so one proves nothing.
	case all.faults == 0 && !advancedLink:
		r.inside = clean
	// A MAC block that parses is the better guess, whatever it carries.
	case all.faults >= failed && r.layer != capture.LayerMAC:
		r.inside = faulty
	}
	return r
}

func isInner(n ie.Node) bool { return n.Kind == ie.Inner }
