package report

import (
	"slices"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/timeline"
)

type pageTimeline struct {
	timeline.Pictures
	// Undrawn tells that it leaves out ordinary calls.
	Undrawn bool
}

// timeline returns nil if there is no call.
func (p *Report) timeline(all []*calls.Call, preemptions []*calls.Preemption, links *linker) *pageTimeline {
	if len(all) == 0 {
		return nil
	}
	t := timeline.Page{Lanes: p.lanes(all), Holders: all, Preemptions: preemptions, Partial: p.calls.LeftOut > 0 || p.opt.Part != "", Link: links.call}
	return &pageTimeline{Pictures: t.Draw(), Undrawn: len(t.Lanes) < len(all)}
}

// lanes chooses the calls to draw. If there are many, it leaves out the ordinary ones, unless they delayed a pre-emptive call.
func (p *Report) lanes(all []*calls.Call) []*calls.Call {
	const many = 60
	wanted := map[*calls.Call]bool{}
	for _, c := range all {
		if p.callRank(c) > rankOrdinary {
			wanted[c] = true
			for _, h := range c.Holdouts {
				wanted[h.Call] = true
			}
		}
	}
	if len(all) <= many || len(wanted) == 0 {
		return all
	}
	return slices.DeleteFunc(slices.Clone(all), func(c *calls.Call) bool { return !wanted[c] })
}
