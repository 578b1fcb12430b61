package report

import (
	"slices"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/timeline"
)

type pageTimeline struct {
	timeline.Pictures
	// OmitsCalls is set if some ordinary calls are not drawn.
	OmitsCalls bool
}

// drawTimeline returns nil if there is no call.
func (r *Report) drawTimeline(all []*calls.Call, preemptions []*calls.Preemption, links *linker) *pageTimeline {
	if len(all) == 0 {
		return nil
	}
	t := timeline.Page{Lanes: r.callsToDraw(all), SlotCalls: all, Preemptions: preemptions, Partial: r.calls.Dropped > 0 || r.opt.Part != "", Link: links.linkCall}
	return &pageTimeline{Pictures: t.Draw(), OmitsCalls: len(t.Lanes) < len(all)}
}

// callsToDraw chooses the calls that get a lane.
// If there are many, it leaves out the ordinary ones, unless they delayed a pre-emptive call.
func (r *Report) callsToDraw(all []*calls.Call) []*calls.Call {
	const maxForAll = 60
	wanted := map[*calls.Call]bool{}
	for _, c := range all {
		if r.callRank(c) > rankOrdinary {
			wanted[c] = true
			for _, h := range c.Holdouts {
				wanted[h.Call] = true
			}
		}
	}
	if len(all) <= maxForAll || len(wanted) == 0 {
		return all
	}
	return slices.DeleteFunc(slices.Clone(all), func(c *calls.Call) bool { return !wanted[c] })
}
