package output

import (
	"html/template"
	"slices"
	"strings"

	"ppcdump/dissect/calls"
)

// A pageTimeline is the picture for a desk, for a phone and, if it is too tall for one page, in sheets for print.
type pageTimeline struct {
	Wide, Narrow, Sheets template.HTML
	// Undrawn tells that it leaves out ordinary calls.
	Undrawn bool
}

// sheetLanes is how many lanes fit on a printed page.
const sheetLanes = 24

// timeline returns nil if there is no call.
func (p *Report) timeline(all []*calls.Call, preemptions []*calls.Preemption, links *linker) *pageTimeline {
	if len(all) == 0 {
		return nil
	}
	t := timeline{inks: pageInks, lanes: p.lanes(all), holders: all, partial: p.calls.LeftOut > 0 || p.opt.Part != "", preemptions: preemptions, link: links.call}
	t.layOut()
	page := &pageTimeline{Wide: t.inPage(wide), Narrow: t.inPage(narrow), Undrawn: len(t.lanes) < len(all)}
	if lanes, slots := t.lanes, t.slots; len(lanes)+len(slots) > sheetLanes {
		t.link, t.slots = func(*calls.Call) int { return noLink }, nil
		for t.lanes = range slices.Chunk(lanes, sheetLanes) {
			page.Sheets += t.inPage(wide)
		}
		t.lanes = nil
		for t.slots = range slices.Chunk(slots, sheetLanes) {
			page.Sheets += t.inPage(wide)
		}
	}
	return page
}

func (t *timeline) inPage(m measures) template.HTML {
	var svg strings.Builder
	t.Out, t.measures = New(&svg, false), m
	t.draw(nil)
	_ = t.Flush()                      // a Builder does not fail
	return template.HTML(svg.String()) // the timeline escapes its texts
}

// lanes leaves out the ordinary calls where so many would bury the others, but for those that stood in their way.
func (p *Report) lanes(all []*calls.Call) []*calls.Call {
	const many = 60
	wanted := map[*calls.Call]bool{}
	for _, c := range all {
		if p.callRank(c) > ordinary {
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
