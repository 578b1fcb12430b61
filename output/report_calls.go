package output

import (
	"html/template"
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect/calls"
)

type callRow struct {
	ID, Calling, Called, Priority, Start, Outcome, Setup, End, Story string
	Link                                                             int
}

type storyRow struct {
	Text  string
	Link  int
	order int
}

func (p *Report) emergencyRows(all []*calls.Call, links *linker) (rows []callRow) {
	const inView = 8
	listed := slices.DeleteFunc(slices.Clone(all), func(c *calls.Call) bool { return !c.IsEmergency() })
	if len(listed) > inView {
		slices.SortStableFunc(listed, func(a, b *calls.Call) int { return p.callRank(b) - p.callRank(a) })
	}
	for _, c := range listed {
		rows = append(rows, p.callRow(c, links.call(c)))
	}
	return rows
}

func (p *Report) callRow(c *calls.Call, link int) callRow {
	row := callRow{ID: "none", Calling: factText(c.Calling), Called: factText(c.Called), Priority: strings.Replace(priorityText(c), ">", " asked, given ", 1),
		Start: p.out.when(c.First), Outcome: c.Result().String(), Setup: spanText(c.Setup()), End: ending(c), Story: callStory(c), Link: link}
	if c.ID.Known {
		row.ID = factText(c.ID)
	}
	if c.Group.Is(1) && c.Called.Known {
		row.Called = "group " + row.Called
	}
	if c.MidCall {
		row.Start = "unseen"
	}
	if c.Setup().Known && c.Setup() != calls.Between(c.FirstEvent(calls.Requested).At, c.FirstEvent(calls.Connected).At) {
		row.Setup += " until it rang"
	}
	if row.Story == "" && c.Retry() != nil {
		row.Story = "The caller tried again in frame " + strconv.Itoa(c.Retry().First.Frame) + "."
	}
	return row
}

// otherStories are those of the pre-emptions, and of the calls that are no emergency calls.
func otherStories(all []*calls.Call, preemptions []*calls.Preemption, links *linker) (rows []storyRow) {
	for _, c := range all {
		if story := callStory(c); story != "" && !c.IsEmergency() {
			rows = append(rows, storyRow{story, links.call(c), c.First.Order})
		}
	}
	for _, e := range preemptions {
		link := links.add("The pre-emption in frame "+strconv.Itoa(e.At.Frame), e.At.Frame,
			slices.Concat(links.byCall[e.Victim], links.byCall[e.Preemptor]), []int{e.At.Frame})
		rows = append(rows, storyRow{preemptionStory(e), link, e.At.Order})
	}
	slices.SortStableFunc(rows, func(a, b storyRow) int { return a.order - b.order })
	return rows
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

func pageTimeline(lanes []*calls.Call, preemptions []*calls.Preemption, links *linker) template.HTML {
	if len(lanes) == 0 {
		return ""
	}
	var svg strings.Builder
	t := timeline{Out: New(&svg, false), inks: pageInks, lanes: lanes, preemptions: preemptions, link: links.call}
	t.Close()
	_ = t.Flush()                      // a Builder does not fail
	return template.HTML(svg.String()) // the timeline escapes its texts
}
