// Package provision is the one model of how SS-PPC and SS-PC define and assign priorities. Each turns PDUs into Messages,
// which the rules compare, and Histories adds them up into a user's current priorities.
package provision

import (
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/pc"
	"ppcdump/dissect/internal/ppc"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// EachSS calls fn for each SS PDU in r that decoded without an error.
func EachSS(r *dissect.Record, fn func(*ie.PDU, ie.Nodes)) {
	for _, i := range r.Tree.Heads {
		if pdu := r.Tree.PDU(i); pdu.Layer == capture.LayerSS && r.Sound(i) {
			fn(pdu, r.Tree.Inside(i))
		}
	}
}

// Subjects are the identities that an SS PDU is about: a list, or the bounds of a range.
type Subjects struct {
	SSIs    []uint32
	IsRange bool
}

// SubjectsOf returns the subjects of the PDU with these nodes.
func SubjectsOf(nodes ie.Nodes) (s Subjects) {
	for _, n := range nodes {
		switch n.Field {
		case ppc.Identity.SSI, pc.SSI:
			s.SSIs = append(s.SSIs, n.Value)
		case ppc.RangeType:
			s.IsRange = n.Value == ss.RangeValue
		case pc.SubscriberType:
			s.IsRange = n.Value == pc.RangeValue
		}
	}
	return s
}

// Covers reports whether an SSI is among the subjects.
func (s Subjects) Covers(ssi uint32) bool {
	if s.IsRange {
		return s.SSIs[0] <= ssi && ssi <= s.SSIs[1]
	}
	return slices.Contains(s.SSIs, ssi)
}

// Overlaps reports whether any SSI is among both.
func (s Subjects) Overlaps(o Subjects) bool {
	return slices.ContainsFunc(s.SSIs, o.Covers) || slices.ContainsFunc(o.SSIs, s.Covers)
}
