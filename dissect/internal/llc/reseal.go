package llc

import (
	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// RecomputeFCS returns the FCS at node i of t for a changed copy of t's bits, which starts at bit at of changed. A wrong FCS
// stays wrong but gets a new value, because the old one may be the correct FCS of the bits that were sent.
func RecomputeFCS(t *ie.Tree, i int, changed ie.Bits, at int) uint32 {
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
