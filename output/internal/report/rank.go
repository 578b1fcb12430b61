package report

import (
	"slices"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// The ranks, from the lowest. When the report is full, the highest are kept.
const (
	rankUnwanted = iota
	rankUnreadable
	rankOrdinary
	// rankMayMatter is an SS or MM PDU, or a step of a call that goes on. A much later finding or story may name it.
	rankMayMatter
	rankPreemption
	rankEmergency
	rankNote
	rankFailedEmergency
	rankWarning
)

func (p *Report) callRank(c *calls.Call) int {
	switch warned := p.severityAt[c.First.Frame] >= ie.Warning; {
	case c.IsEmergency() && (warned || !c.GotThrough()):
		return rankFailedEmergency
	case c.IsEmergency():
		return rankEmergency
	case warned || mayBeFailedEmergency(c) || c.Preemptive() || c.Preempted || c.Warning.Seen() || c.Has(calls.UserPreempted, calls.Paused, calls.FloorRequested):
		return rankPreemption
	}
	return rankOrdinary
}

func (p *Report) preemptionRank(e *calls.Preemption) int {
	switch {
	case p.severityAt[e.At.Frame] >= ie.Warning:
		return rankWarning
	case e.Preemptor == nil:
		return rankOrdinary
	}
	return p.callRank(e.Preemptor)
}

func (p *Report) pduRank(pdu *pagePDU) int {
	rank := rankUnwanted
	if pdu.chosen {
		rank = pdu.rank
	}
	for _, c := range pdu.calls {
		c, done := c.Final()
		if !done && isStep(c, pdu.Frame) {
			rank = max(rank, rankMayMatter)
		}
		if p.chooses(c) || c.Retry() != nil && p.chooses(c.Retry()) {
			rank = max(rank, p.callRank(c))
		}
	}
	for _, frame := range append(pdu.Parts, pdu.Frame) {
		rank = max(rank, [...]int{ie.Note: rankNote, ie.Warning: rankWarning, ie.Error: rankWarning}[p.severityAt[frame]])
	}
	return rank
}

func isStep(c *calls.Call, frame int) bool {
	return frame == c.First.Frame || slices.ContainsFunc(c.Events, func(e calls.Event) bool { return e.At.Frame == frame })
}
