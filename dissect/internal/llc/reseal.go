package llc

import (
	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// Reseal returns the FCS at node i of t, for a changed copy of t's bits that starts at a bit of changed.
// A wrong FCS stays wrong, but not as it was: it may be the right one of the bits that were sent.
func Reseal(t *ie.Tree, i int, changed ie.Bits, at int) uint32 {
	to := int(t.Nodes[i].Offset)
	from := to
	if sdu := t.Layer(capture.LayerMLE); sdu >= 0 {
		from = int(t.Nodes[sdu].Offset)
	}
	fcs := checksum(changed, at+from, at+to)
	if t.Nodes[i].Value != checksum(t.Bits, from, to) {
		return ^fcs
	}
	return fcs
}
