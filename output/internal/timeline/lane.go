package timeline

import (
	"html"
	"math"
	"slices"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/words"
)

// drawCallLane draws one call: a dashed bar during its set-up, and a solid bar while it is connected.
func (pic *picture) drawCallLane(c *calls.Call, y float64) {
	name := "No ID"
	if c.ID.Known {
		name = "Call " + words.Fact(c.ID)
	}
	parties := words.Fact(c.Calling) + " \u2192 " + words.Fact(c.Called)
	pic.drawLaneLabels(y, name, parties, "from "+words.Fact(c.Calling))

	b := bandOf(c.Priority)
	fill := b.fill
	left, right := pic.xOf(c.First), pic.xOf(pic.callEnd(c))
	right = max(right, left+3)
	connected := right
	if c.Result() == calls.ResultConnected || c.MidCall {
		connected = min(pic.xOf(connectedAt(c)), right-3)
	}
	if c.MidCall {
		pic.drawPaleBar(pic.plotLeft, left, y, b)
	}
	if !c.End.Seen() && connected < right {
		pic.drawPaleBar(right, pic.plotRight, y, b)
	}
	title := html.EscapeString(c.Ranked() + ": " + c.Result().String() + words.AfterSuffix(c.Setup()) + words.NoChannelSuffix(c) + "; " + words.EndReason(c))
	if connected > left {
		pic.drawDashedBar(left, connected, y, barHeight, fill, title)
	}
	if connected < right && words.NoChannelSuffix(c) != "" {
		pic.drawHatchedBar(connected, right, y, barHeight, b, title)
	} else if connected < right {
		pic.drawSolidBar("talking", connected, right, y, b, title)
	}
	pic.drawEvents(c, y, fill, right)
	pic.drawCaption(c, y, left, connected, right)
}

// drawLaneLabels writes a lane's name with detail beside it or, on a phone, with shortDetail below it.
func (pic *picture) drawLaneLabels(y float64, name, detail, shortDetail string) {
	if pic.geometry == phoneGeometry && shortDetail != "" {
		pic.drawText(pic.margin, y, `font-weight="bold"`, name)
		pic.drawText(pic.margin, y+11, `font-size="10" fill="`+pic.grey+`"`, shortDetail)
		return
	}
	pic.drawText(pic.margin, y+4, `font-weight="bold"`, name)
	if detail != "" {
		pic.drawText(pic.plotLeft-14, y+4, `text-anchor="end" font-size="11" fill="`+pic.grey+`"`, detail)
	}
}

// connectedAt returns the time of the caller's D-CONNECT, or else of the first sign that the call was running.
func connectedAt(c *calls.Call) calls.Mark {
	for _, kind := range [...]calls.Kind{calls.Connected, calls.Running, calls.Offered} {
		if c.Has(kind) && !c.MidCall {
			return c.FirstEvent(kind).At
		}
	}
	return c.First
}

func (pic *picture) drawEvents(c *calls.Call, y float64, fill string, right float64) {
	for i, e := range c.Events {
		switch x := pic.xOf(e.At); e.Kind {
		case calls.Paused:
			until := right
			if !c.End.Seen() {
				until = pic.plotRight
			}
			if j := slices.IndexFunc(c.Events[i:], func(e calls.Event) bool { return e.Kind == calls.Resumed }); j >= 0 {
				until = pic.xOf(c.Events[i+j].At)
			}
			pic.drawDashedBar(x, until, y, barHeight, fill, "paused")
		case calls.PriorityChanged, calls.TakenOver:
			pic.drawDiamond(x, y-barHeight/2)
		}
	}
	if c.Warning.Seen() {
		pic.drawTriangle(pic.xOf(c.Warning), y-barHeight/2)
	}
	if result := c.Result(); result == calls.ResultRefused && !c.Preempted || result == calls.ResultUnanswered {
		pic.drawNoEntrySign(right, y)
	}
}

// drawCaption writes a call's priority and outcome wherever they fit: inside the bar, after it or before it. If they
// fit nowhere, it writes the priority alone over the start of the bar.
func (pic *picture) drawCaption(c *calls.Call, y, left, connected, right float64) {
	priority, crv, result := "priority "+words.Priority(c), "", words.NoChannelSuffix(c)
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
		switch needed := textWidth(text) + 18; {
		case right-connected > needed && !c.Has(calls.Paused):
			pic.drawBarLabel(connected+6, y, bandOf(c.Priority), words.NoChannelSuffix(c) != "", text)
		case pic.plotRight-right > needed:
			pic.drawText(right+12, y+4, `fill="`+pic.foreground+`"`, text)
		case left-pic.plotLeft > needed:
			pic.drawText(left-12, y+4, `text-anchor="end"`, text)
		default:
			continue
		}
		return
	}
	pic.drawBarLabel(left+6, y, unknownBand, true, priority)
}

// endsRunningCall reports whether a pre-emption ended a call, rather than refusing a set-up or removing one member.
func endsRunningCall(p *calls.Preemption) bool {
	return p.Outcome != calls.SetupRefused && p.Outcome != calls.MemberRemoved
}

// connectorEnds returns the y coordinates of the line from the victim's lane to the pre-emptor's, and whether to draw it.
func (pic *picture) connectorEnds(p *calls.Preemption) (from, to float64, drawn bool) {
	victim, preemptor := slices.Index(pic.lanes, p.Victim), slices.Index(pic.lanes, p.Preemptor)
	return pic.laneY(victim), pic.laneY(preemptor) - math.Copysign(barHeight/2, float64(preemptor-victim)), victim >= 0 && preemptor >= 0 && endsRunningCall(p)
}

// drawConnector draws the line from a victim to its pre-emptor. It is called before the lanes are drawn, so that the
// line does not cover a caption.
func (pic *picture) drawConnector(p *calls.Preemption) {
	if from, to, drawn := pic.connectorEnds(p); drawn {
		pic.printf("<path d=\"M%.1f %.1fV%.1f\" stroke=\"%s\" stroke-width=\"1.5\" stroke-dasharray=\"4 3\"/>\n", pic.xOf(p.At), from, to, pic.foreground)
	}
}

func (pic *picture) drawPreemptionMarks(p *calls.Preemption) {
	if _, to, drawn := pic.connectorEnds(p); drawn {
		pic.printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" stroke=\"%s\"/>\n", pic.xOf(p.At), to, pic.background)
	}
	if victim := slices.Index(pic.lanes, p.Victim); victim >= 0 && endsRunningCall(p) {
		pic.drawCross(pic.xOf(p.At), pic.laneY(victim))
	}
}
