package rules

import (
	"slices"
	"strconv"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/pc"
	"ppcdump/dissect/internal/ppc"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// eachSS calls fn for each SS PDU in r that conclusions may be drawn from.
func eachSS(r *dissect.Record, fn func(*ie.PDU, ie.Nodes)) {
	for _, i := range r.Tree.Heads {
		if pdu := r.Tree.PDU(i); pdu.Layer == capture.LayerSS && r.Sound(i) {
			fn(pdu, r.Tree.Inside(i))
		}
	}
}

// subjects are the identities that an SS PDU is about: a list, or the bounds of a range.
type subjects struct {
	ssis    []uint32
	isRange bool
}

func subjectsOf(nodes ie.Nodes) (s subjects) {
	for _, n := range nodes {
		switch n.Field {
		case ppc.Identity.SSI, pc.SSI:
			s.ssis = append(s.ssis, n.Value)
		case ppc.RangeType:
			s.isRange = n.Value == ss.RangeValue
		case pc.SubscriberType:
			s.isRange = n.Value == pc.RangeValue
		}
	}
	return s
}

func (s subjects) covers(ssi uint32) bool {
	if s.isRange {
		return s.ssis[0] <= ssi && ssi <= s.ssis[1]
	}
	return slices.Contains(s.ssis, ssi)
}

func (s subjects) overlaps(o subjects) bool {
	return slices.ContainsFunc(s.ssis, o.covers) || slices.ContainsFunc(o.ssis, s.covers)
}

func who(user calls.Fact) string {
	if !user.Known {
		return ""
	}
	return " (user " + strconv.Itoa(int(user.Value)) + ")"
}
