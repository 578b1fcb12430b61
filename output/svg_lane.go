package output

import (
	"html"
	"math"
	"slices"

	"ppcdump/dissect/calls"
)

// linkedLane makes a lane of a report lead to its PDUs.
func (t *timeline) linkedLane(c *calls.Call, y float64) {
	if t.link == nil || t.link(c) < 0 {
		t.lane(c, y)
		return
	}
	t.printf("<g class=\"lane\" data-link=\"%d\" tabindex=\"0\" role=\"button\" aria-label=\"%s\">\n", t.link(c), html.EscapeString(c.Ranked()))
	t.printf("<rect class=\"row\" x=\"4\" y=\"%.1f\" width=\"%d\" height=\"%d\" rx=\"5\"/>\n", y-laneHeight/2+1, svgWidth-8, laneHeight-2)
	t.lane(c, y)
	t.text("</g>\n")
}

// lane draws one call: an outline while it waits, and a solid bar while it can be talked in.
func (t *timeline) lane(c *calls.Call, y float64) {
	name := "No identifier"
	if c.ID.Known {
		name = "Call " + factText(c.ID)
	}
	t.label(16, y+4, `font-weight="bold"`, name)
	t.label(plotLeft-14, y+4, `text-anchor="end" font-size="11" fill="`+t.grey+`"`, factText(c.Calling)+" \u2192 "+factText(c.Called))

	fill := priorityColor(c.Priority)
	left, right := t.at(c.First), t.at(t.end(c))
	right = max(right, left+3)
	up := right
	if c.Result() == calls.ResultConnected || c.MidCall {
		up = min(t.at(connectedAt(c)), right-3)
	}
	// A pale bar stands for time in which the call may have been running unseen.
	pale := func(from, to float64) {
		t.printf("<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=\"%s\" opacity=\".25\"/>\n", from, y-barHeight/2, max(to-from, 0), barHeight, fill)
	}
	if c.MidCall {
		pale(plotLeft, left)
	}
	if !c.End.Seen() && up < right {
		pale(right, plotRight)
	}
	title := html.EscapeString(c.Ranked() + ": " + c.Result().String() + after(c.Setup()) + "; " + ending(c))
	if up > left {
		t.waiting(left, up, y, barHeight, fill, title)
	}
	if up < right {
		t.printf("<rect class=\"talking\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=\"%s\"><title>%s</title></rect>\n",
			up, y-barHeight/2, right-up, barHeight, fill, title)
	}
	t.events(c, y, fill, right)
	t.caption(c, y, left, up, right)
}

func (t *timeline) at(m calls.Mark) float64 { return t.x(t.position(m)) }

func priorityColor(priority calls.Fact) string {
	fill := unknownColor
	for _, band := range priorityBands {
		if priority.AtLeast(band.least) {
			fill = band.fill
		}
	}
	return fill
}

// connectedAt returns the caller's D-CONNECT, or else the first sign that the call ran.
func connectedAt(c *calls.Call) calls.Mark {
	for _, kind := range [...]calls.Kind{calls.Connected, calls.Running, calls.Offered} {
		if c.Has(kind) && !c.MidCall {
			return c.FirstEvent(kind).At
		}
	}
	return c.First
}

func (t *timeline) events(c *calls.Call, y float64, fill string, right float64) {
	for i, e := range c.Events {
		switch x := t.at(e.At); e.Kind {
		case calls.Paused:
			until := right
			if !c.End.Seen() {
				until = plotRight
			}
			if j := slices.IndexFunc(c.Events[i:], func(e calls.Event) bool { return e.Kind == calls.Resumed }); j >= 0 {
				until = t.at(c.Events[i+j].At)
			}
			t.waiting(x, until, y, barHeight, fill, "paused")
		case calls.PriorityChanged, calls.TakenOver:
			t.diamond(x, y-barHeight/2)
		}
	}
	if c.Warning.Seen() {
		t.triangle(t.at(c.Warning), y-barHeight/2)
	}
	if result := c.Result(); result == calls.ResultRefused && !c.Preempted || result == calls.ResultUnanswered {
		t.barred(right, y)
	}
}

// caption goes where there is room: in the solid bar, after the lane, before it, or in the outline.
func (t *timeline) caption(c *calls.Call, y, left, up, right float64) {
	text := "priority " + priorityText(c)
	if !c.Priority.Known {
		text = "priority unknown"
	}
	if c.CRV.Known {
		text += ", CRV " + factText(c.CRV)
	}
	if result := c.Result(); result != calls.ResultConnected && !c.MidCall {
		text += ", " + result.String()
	} else if c.Preemptive() && c.Setup().Known {
		text += ", set up in " + spanText(c.Setup())
	}
	switch need := 6.2*float64(len(text)) + 14; {
	case right-up > need && !c.Has(calls.Paused):
		t.label(up+6, y+4, `fill="#fff"`, text)
	case plotRight-right > need:
		t.label(right+12, y+4, `fill="`+t.ink+`"`, text)
	case left-plotLeft > need:
		t.label(left-12, y+4, `text-anchor="end"`, text)
	default:
		t.label(left+6, y+4, `stroke="`+t.paper+`" stroke-width="3" paint-order="stroke"`, text)
	}
}

func (t *timeline) waiting(from, to, y, height float64, color, title string) {
	t.printf("<rect class=\"waiting\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\" stroke=\"%s\" stroke-width=\"1.5\" stroke-dasharray=\"3 2\"><title>%s</title></rect>\n",
		from, y-height/2+.75, max(to-from, 0), height-1.5, t.paper, color, title)
}

func (t *timeline) barred(x, y float64) {
	t.printf("<circle class=\"refused\" cx=\"%.1f\" cy=\"%.1f\" r=\"8\" fill=\"#c81e1e\" stroke=\"#fff\"/>\n", x, y)
	t.printf("<path d=\"M%.1f %.1fh10\" stroke=\"#fff\" stroke-width=\"3\"/>\n", x-5, y)
}

func (t *timeline) diamond(x, y float64) {
	t.printf("<path class=\"priority-changed\" d=\"M%.1f %.1fl6 6l-6 6l-6-6z\" fill=\"%s\" stroke=\"%s\" stroke-width=\"1.5\"/>\n", x, y-6, t.paper, t.ink)
}

func (t *timeline) mark(p *calls.Preemption) {
	victim, x := slices.Index(t.lanes, p.Victim), t.x(t.position(p.At))
	if victim < 0 || p.Outcome == calls.SetupRefused || p.Outcome == calls.MemberRemoved {
		return
	}
	if by := slices.Index(t.lanes, p.Preemptor); by >= 0 {
		edge := laneY(by) - math.Copysign(barHeight/2, float64(by-victim))
		t.printf("<path d=\"M%.1f %.1fV%.1f\" stroke=\"%s\" stroke-width=\"1.5\" stroke-dasharray=\"4 3\"/>\n", x, laneY(victim), edge, t.ink)
		t.printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" stroke=\"%s\"/>\n", x, edge, t.paper)
	}
	t.cross(x, laneY(victim))
}

func (t *timeline) triangle(x, y float64) {
	t.printf("<path d=\"M%.1f %.1fl7 12h-14z\" fill=\"%s\" stroke=\"%s\"/>\n", x, y-7, warningInk, t.ink)
}

func (t *timeline) cross(x, y float64) {
	t.printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"8\" stroke=\"%s\"/>\n", x, y, t.paper)
	t.printf("<path d=\"M%.1f %.1fl7 7m0-7l-7 7\" stroke=\"%s\" stroke-width=\"2\"/>\n", x-3.5, y-3.5, t.paper)
}
