package report

import (
	"slices"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// The ranks of PDUs, calls and pre-emptions, lowest first. A full report keeps the highest.
const (
	rankUnwanted = iota
	rankUnreadable
	rankOrdinary
	// rankMayBeCited is for an SS or MM PDU, or an event of an unfinished call, which a
	// much later finding or story may refer to.
	rankMayBeCited
	rankPreemption
	rankEmergency
	rankNote
	rankFailedEmergency
	rankWarning
)

func (r *Report) callRank(c *calls.Call) int {
	switch warned := r.severityAt[c.First.Frame] >= ie.Warning; {
	case c.IsEmergency() && (warned || !c.GotThrough()):
		return rankFailedEmergency
	case c.IsEmergency():
		return rankEmergency
	case warned || mayBeFailedEmergency(c) || c.Preemptive() || c.Preempted || c.Warning.Seen() || c.Has(calls.UserPreempted, calls.Paused, calls.FloorRequested):
		return rankPreemption
	}
	return rankOrdinary
}

func (r *Report) preemptionRank(e *calls.Preemption) int {
	switch {
	case r.severityAt[e.At.Frame] >= ie.Warning:
		return rankWarning
	case e.Preemptor == nil:
		return rankOrdinary
	}
	return r.callRank(e.Preemptor)
}

func (r *Report) pduRank(pdu *pagePDU) int {
	rank := rankUnwanted
	if pdu.selected {
		rank = pdu.baseRank
	}
	for _, c := range pdu.calls {
		c, done := c.Final()
		if !done && hasEventInFrame(c, pdu.Frame) {
			rank = max(rank, rankMayBeCited)
		}
		if r.selectsCall(c) || c.Retry() != nil && r.selectsCall(c.Retry()) {
			rank = max(rank, r.callRank(c))
		}
	}
	for _, frame := range append(pdu.FragmentFrames, pdu.Frame) {
		rank = max(rank, [...]int{ie.Note: rankNote, ie.Warning: rankWarning, ie.Error: rankWarning}[r.severityAt[frame]])
	}
	return rank
}

func hasEventInFrame(c *calls.Call, frame int) bool {
	return frame == c.First.Frame || slices.ContainsFunc(c.Events, func(e calls.Event) bool { return e.At.Frame == frame })
}
