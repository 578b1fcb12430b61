package timeline

import (
	"cmp"
	"fmt"
	"html"
	"slices"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/wrap"
)

// A picture has a lane for each call, and one for each timeslot that a call was given.
type picture struct {
	svg []byte
	colours
	geometry
	// link returns the index of a call's link in the HTML report. It is nil for a standalone file.
	link        func(*calls.Call) int
	lanes       []*calls.Call
	preemptions []*calls.Preemption
	// slotCalls are the calls shown on the timeslots' lanes. partial is set if the capture may have others.
	slotCalls []*calls.Call
	partial   bool
	slots     []slotLane
	// hasSlots adds the timeslot symbols to the legend, even on a printed sheet that has no timeslot lane.
	hasSlots bool

	usesClock          bool
	origin             calls.Mark // time 0 of the axis
	axisStart, axisEnd float64
	plotTop            float64
}

// geometry has the horizontal positions in a picture, in pixels.
type geometry struct {
	svgWidth, margin, plotLeft, plotRight float64
	maxTicks                              float64
}

var (
	desktopGeometry = geometry{svgWidth: 960, margin: 16, plotLeft: 235, plotRight: 936, maxTicks: 10}
	// A phone has no room for the parties beside a lane's name.
	phoneGeometry = geometry{svgWidth: 364, margin: 10, plotLeft: 90, plotRight: 354, maxTicks: 5}
)

// The vertical sizes, in pixels.
const (
	laneHeight = 34
	barHeight  = 20
	lineHeight = 17
)

const (
	// MaxLanes is how many calls get a lane. After that only pre-emptive and pre-empted calls do, up to twice the number.
	MaxLanes = 200
	// With more than topAxisLanes lanes, the axis is repeated at the top, because the bottom is off the screen.
	topAxisLanes = 12
)

// callEnd returns when a call ended or timed out, or else when it was last seen.
func (pic *picture) callEnd(c *calls.Call) calls.Mark {
	if c.End.Seen() {
		return c.End
	}
	if e := c.FirstEvent(calls.Unanswered); e.At.Seen() {
		return e.At
	}
	return c.Last
}

// layOut computes the range of the axis and the timeslots' lanes.
func (pic *picture) layOut() {
	pic.usesClock = len(pic.lanes) > 0 && !slices.ContainsFunc(pic.lanes, func(c *calls.Call) bool { return !c.First.HasClock || !pic.callEnd(c).HasClock })
	if len(pic.lanes) > 0 {
		pic.origin = slices.MinFunc(pic.lanes, func(a, b *calls.Call) int { return cmp.Compare(a.First.Clock, b.First.Clock) }).First
		pic.axisStart = pic.axisValue(pic.origin)
	}
	for _, c := range pic.lanes {
		pic.axisStart, pic.axisEnd = min(pic.axisStart, pic.axisValue(c.First)), max(pic.axisEnd, pic.axisValue(pic.callEnd(c)))
	}
	pic.axisEnd += max((pic.axisEnd-pic.axisStart)/25, 1)
	pic.slots = pic.buildSlotLanes()
	pic.hasSlots = len(pic.slots) > 0
}

func (pic *picture) drawText(x, y float64, attributes, text string) {
	pic.printf("<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, html.EscapeString(text))
}

func (pic *picture) laneY(lane int) float64 { return pic.plotTop + laneHeight*(float64(lane)+0.5) }

func (pic *picture) writeString(s string) { pic.svg = append(pic.svg, s...) }
func (pic *picture) printf(format string, args ...any) {
	pic.svg = fmt.Appendf(pic.svg, format, args...)
}

// draw returns the SVG, with lines of notes under it.
func (pic *picture) draw(notes []string) string {
	// The legend is drawn first, as the picture's height depends on it.
	pic.svg = pic.svg[:0]
	pic.drawLegend()
	legend := string(pic.svg)
	pic.svg = pic.svg[:0]
	// The timeslots come under the calls, after a row for their heading.
	rows := len(pic.lanes)
	if len(pic.slots) > 0 {
		rows += 1 + min(len(pic.slots), maxSlots)
	}
	bottom := pic.plotTop + laneHeight*float64(rows)
	height := bottom + 56 + lineHeight*float64(len(notes))
	top, attributes := 0, `xmlns="http://www.w3.org/2000/svg" role="img"`
	if pic.link != nil {
		top, height, attributes = 36, height-50, `role="group" aria-label="Timeline"`
	}
	pic.printf(`<svg %s width="%.0f" height="%.0f" viewBox="0 %d %.0[2]f %.0[3]f" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="%[5]s">`+"\n",
		attributes, pic.svgWidth, height, top, pic.foreground)
	if pic.link == nil {
		pic.writeString("<title>Calls and pre-emptions</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n")
		pic.drawText(pic.margin, 26, `font-size="16" font-weight="bold"`, "Calls and pre-emptions")
	}
	pic.writeString(legend)
	if rows > 0 {
		pic.drawAxis(bottom, rows > topAxisLanes)
	}
	for _, p := range pic.preemptions {
		pic.drawConnector(p)
	}
	for i, c := range pic.lanes {
		y := pic.laneY(i)
		pic.withLink(c, "lane", func() {
			if pic.link != nil {
				pic.printf("<rect class=\"row\" x=\"4\" y=\"%.1f\" width=\"%.0f\" height=\"%d\" rx=\"5\" fill=\"transparent\"/>\n", y-laneHeight/2+1, pic.svgWidth-8, laneHeight-2)
			}
			pic.drawCallLane(c, y)
		})
	}
	for _, p := range pic.preemptions {
		pic.drawPreemptionMarks(p)
	}
	pic.drawTimeslots(len(pic.lanes))
	for i, note := range notes {
		if note != "" {
			pic.drawText(pic.margin, bottom+58+lineHeight*float64(i), `fill="`+pic.foreground+`"`, note)
		}
	}
	pic.writeString("</svg>\n")
	return string(pic.svg)
}

// withLink calls draw. In the HTML report, it wraps the shapes in a link to the call's PDUs.
func (pic *picture) withLink(c *calls.Call, class string, draw func()) {
	if pic.link == nil || pic.link(c) == NoLink {
		draw()
		return
	}
	pic.printf("<g class=\"%s\" data-link=\"%d\" tabindex=\"0\" role=\"button\" aria-label=\"%s\">\n", class, pic.link(c), html.EscapeString(c.Ranked()))
	draw()
	pic.writeString("</g>\n")
}

// textWidth estimates a text's width in pixels, for the widest of the likely fonts.
func textWidth(text string) float64 { return 6.6 * float64(wrap.Width(text)) }
