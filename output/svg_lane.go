package output

import (
	"html"
	"math"
	"slices"

	"ppcdump/dissect/calls"
)

// lane draws one call: an outline while it waits, and a solid bar while it can be talked in.
func (t *timeline) lane(c *calls.Call, y float64) {
	name := "No ID"
	if c.ID.Known {
		name = "Call " + factText(c.ID)
	}
	parties := factText(c.Calling) + " \u2192 " + factText(c.Called)
	t.heads(y, name, parties, "from "+factText(c.Calling))

	b := bandOf(c.Priority)
	fill := b.fill
	left, right := t.at(c.First), t.at(t.end(c))
	right = max(right, left+3)
	up := right
	if c.Result() == calls.ResultConnected || c.MidCall {
		up = min(t.at(connectedAt(c)), right-3)
	}
	if c.MidCall {
		t.pale(t.plotLeft, left, y, b)
	}
	if !c.End.Seen() && up < right {
		t.pale(right, t.plotRight, y, b)
	}
	title := html.EscapeString(c.Ranked() + ": " + c.Result().String() + after(c.Setup()) + lacking(c) + "; " + ending(c))
	if up > left {
		t.waiting(left, up, y, barHeight, fill, title)
	}
	if up < right && lacking(c) != "" {
		t.empty(up, right, y, barHeight, b, title)
	} else if up < right {
		t.solid("talking", up, right, y, b, title)
	}
	t.events(c, y, fill, right)
	t.caption(c, y, left, up, right)
}

func (t *timeline) at(m calls.Mark) float64 { return t.x(t.position(m)) }

// heads writes a lane's name, with a detail beside it or, where the picture is narrow, a brief one under it.
func (t *timeline) heads(y float64, name, detail, brief string) {
	if t.measures == narrow && brief != "" {
		t.label(t.margin, y, `font-weight="bold"`, name)
		t.label(t.margin, y+11, `font-size="10" fill="`+t.grey+`"`, brief)
		return
	}
	t.label(t.margin, y+4, `font-weight="bold"`, name)
	if detail != "" {
		t.label(t.plotLeft-14, y+4, `text-anchor="end" font-size="11" fill="`+t.grey+`"`, detail)
	}
}

// lacking is what to add to the outcome of a call that connected, and yet did not get through.
func lacking(c *calls.Call) string {
	if c.Result() == calls.ResultConnected && !c.GotThrough() {
		return ", no channel"
	}
	return ""
}

func bandOf(priority calls.Fact) band {
	found := unknownBand
	for _, b := range priorityBands {
		if priority.AtLeast(b.least) {
			found = b
		}
	}
	return found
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
				until = t.plotRight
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

// caption goes where there is room: in the bar, after the lane, or before it. Its least part goes in the outline.
func (t *timeline) caption(c *calls.Call, y, left, up, right float64) {
	priority, crv, result := "priority "+priorityText(c), "", lacking(c)
	if !c.Priority.Known {
		priority = "priority unknown"
	}
	if c.CRV.Known {
		crv = ", CRV " + factText(c.CRV)
	}
	if c.Result() != calls.ResultConnected && !c.MidCall {
		result = ", " + c.Result().String()
	} else if c.GotThrough() && c.Preemptive() && c.Setup().Known {
		result = ", set up in " + spanText(c.Setup())
	}
	for _, text := range [...]string{priority + crv + result, priority + result, priority} {
		switch need := textWidth(text) + 18; {
		case right-up > need && !c.Has(calls.Paused):
			t.inBar(up+6, y, bandOf(c.Priority), lacking(c) != "", text)
		case t.plotRight-right > need:
			t.label(right+12, y+4, `fill="`+t.ink+`"`, text)
		case left-t.plotLeft > need:
			t.label(left-12, y+4, `text-anchor="end"`, text)
		default:
			continue
		}
		return
	}
	t.inBar(left+6, y, unknownBand, true, priority)
}

// endsCall tells whether a running call lost its place.
func endsCall(p *calls.Preemption) bool {
	return p.Outcome != calls.SetupRefused && p.Outcome != calls.MemberRemoved
}

// tieEnds returns where a line from the victim's lane meets the pre-emptor's, if both are drawn.
func (t *timeline) tieEnds(p *calls.Preemption) (from, to float64, drawn bool) {
	victim, by := slices.Index(t.lanes, p.Victim), slices.Index(t.lanes, p.Preemptor)
	return t.laneY(victim), t.laneY(by) - math.Copysign(barHeight/2, float64(by-victim)), victim >= 0 && by >= 0 && endsCall(p)
}

// tie draws that line. It goes under the lanes, so that it crosses no caption.
func (t *timeline) tie(p *calls.Preemption) {
	if from, to, drawn := t.tieEnds(p); drawn {
		t.printf("<path d=\"M%.1f %.1fV%.1f\" stroke=\"%s\" stroke-width=\"1.5\" stroke-dasharray=\"4 3\"/>\n", t.at(p.At), from, to, t.ink)
	}
}

func (t *timeline) mark(p *calls.Preemption) {
	if _, to, drawn := t.tieEnds(p); drawn {
		t.printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" stroke=\"%s\"/>\n", t.at(p.At), to, t.paper)
	}
	if victim := slices.Index(t.lanes, p.Victim); victim >= 0 && endsCall(p) {
		t.cross(t.at(p.At), t.laneY(victim))
	}
}
