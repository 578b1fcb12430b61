package timeline

import (
	"html"
	"math"
	"slices"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/words"
)

// lane draws one call: an outline while it waits, and a solid bar while it can be talked in.
func (t *picture) lane(c *calls.Call, y float64) {
	name := "No ID"
	if c.ID.Known {
		name = "Call " + words.Fact(c.ID)
	}
	parties := words.Fact(c.Calling) + " \u2192 " + words.Fact(c.Called)
	t.laneLabels(y, name, parties, "from "+words.Fact(c.Calling))

	b := bandOf(c.Priority)
	fill := b.fill
	left, right := t.xOf(c.First), t.xOf(t.end(c))
	right = max(right, left+3)
	up := right
	if c.Result() == calls.ResultConnected || c.MidCall {
		up = min(t.xOf(connectedAt(c)), right-3)
	}
	if c.MidCall {
		t.unseenBar(t.plotLeft, left, y, b)
	}
	if !c.End.Seen() && up < right {
		t.unseenBar(right, t.plotRight, y, b)
	}
	title := html.EscapeString(c.Ranked() + ": " + c.Result().String() + words.After(c.Setup()) + words.NoChannel(c) + "; " + words.Ending(c))
	if up > left {
		t.dashedBar(left, up, y, barHeight, fill, title)
	}
	if up < right && words.NoChannel(c) != "" {
		t.hatchedBar(up, right, y, barHeight, b, title)
	} else if up < right {
		t.solidBar("talking", up, right, y, b, title)
	}
	t.events(c, y, fill, right)
	t.caption(c, y, left, up, right)
}

func (t *picture) xOf(m calls.Mark) float64 { return t.x(t.position(m)) }

// laneLabels writes a lane's name, with a detail beside it or, where the picture is narrow, a brief one under it.
func (t *picture) laneLabels(y float64, name, detail, brief string) {
	if t.geometry == narrow && brief != "" {
		t.label(t.margin, y, `font-weight="bold"`, name)
		t.label(t.margin, y+11, `font-size="10" fill="`+t.grey+`"`, brief)
		return
	}
	t.label(t.margin, y+4, `font-weight="bold"`, name)
	if detail != "" {
		t.label(t.plotLeft-14, y+4, `text-anchor="end" font-size="11" fill="`+t.grey+`"`, detail)
	}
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

func (t *picture) events(c *calls.Call, y float64, fill string, right float64) {
	for i, e := range c.Events {
		switch x := t.xOf(e.At); e.Kind {
		case calls.Paused:
			until := right
			if !c.End.Seen() {
				until = t.plotRight
			}
			if j := slices.IndexFunc(c.Events[i:], func(e calls.Event) bool { return e.Kind == calls.Resumed }); j >= 0 {
				until = t.xOf(c.Events[i+j].At)
			}
			t.dashedBar(x, until, y, barHeight, fill, "paused")
		case calls.PriorityChanged, calls.TakenOver:
			t.diamond(x, y-barHeight/2)
		}
	}
	if c.Warning.Seen() {
		t.triangle(t.xOf(c.Warning), y-barHeight/2)
	}
	if result := c.Result(); result == calls.ResultRefused && !c.Preempted || result == calls.ResultUnanswered {
		t.noEntrySign(right, y)
	}
}

// caption writes the priority and outcome where there is room: in the bar, after it or before it.
// If there is none, the priority alone is written over the start of the lane.
func (t *picture) caption(c *calls.Call, y, left, up, right float64) {
	priority, crv, result := "priority "+words.Priority(c), "", words.NoChannel(c)
	if !c.Priority.Known {
		priority = "priority unknown"
	}
	if c.CRV.Known {
		crv = ", CRV " + words.Fact(c.CRV)
	}
	if c.Result() != calls.ResultConnected && !c.MidCall {
		result = ", " + c.Result().String()
	} else if c.GotThrough() && c.Preemptive() && c.Setup().Known {
		result = ", set up in " + words.Span(c.Setup())
	}
	for _, text := range [...]string{priority + crv + result, priority + result, priority} {
		switch need := textWidth(text) + 18; {
		case right-up > need && !c.Has(calls.Paused):
			t.barLabel(up+6, y, bandOf(c.Priority), words.NoChannel(c) != "", text)
		case t.plotRight-right > need:
			t.label(right+12, y+4, `fill="`+t.foreground+`"`, text)
		case left-t.plotLeft > need:
			t.label(left-12, y+4, `text-anchor="end"`, text)
		default:
			continue
		}
		return
	}
	t.barLabel(left+6, y, unknownBand, true, priority)
}

// endsCall tells whether a running call lost its place.
func endsCall(p *calls.Preemption) bool {
	return p.Outcome != calls.SetupRefused && p.Outcome != calls.MemberRemoved
}

// connectorEnds returns where a line from the victim's lane meets the pre-emptor's, if both are drawn.
func (t *picture) connectorEnds(p *calls.Preemption) (from, to float64, drawn bool) {
	victim, by := slices.Index(t.lanes, p.Victim), slices.Index(t.lanes, p.Preemptor)
	return t.laneY(victim), t.laneY(by) - math.Copysign(barHeight/2, float64(by-victim)), victim >= 0 && by >= 0 && endsCall(p)
}

// connector draws the line from a victim to its pre-emptor. It goes under the lanes, so that it crosses no caption.
func (t *picture) connector(p *calls.Preemption) {
	if from, to, drawn := t.connectorEnds(p); drawn {
		t.printf("<path d=\"M%.1f %.1fV%.1f\" stroke=\"%s\" stroke-width=\"1.5\" stroke-dasharray=\"4 3\"/>\n", t.xOf(p.At), from, to, t.foreground)
	}
}

func (t *picture) preemptionMarks(p *calls.Preemption) {
	if _, to, drawn := t.connectorEnds(p); drawn {
		t.printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" stroke=\"%s\"/>\n", t.xOf(p.At), to, t.background)
	}
	if victim := slices.Index(t.lanes, p.Victim); victim >= 0 && endsCall(p) {
		t.cross(t.xOf(p.At), t.laneY(victim))
	}
}
