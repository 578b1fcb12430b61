package output

import (
	"fmt"
	"html"
	"math"
	"slices"
	"time"

	"ppcdump/dissect/calls"
)

// timeline is an SVG picture with a lane for each call.
type timeline struct {
	quiet
	*Out
	lanes       []*calls.Call
	preemptions []*calls.Preemption
	leftOut     int

	timed    bool
	from, to float64
}

// The picture's measures in pixels.
const (
	svgWidth   = 960
	plotLeft   = 235
	plotRight  = svgWidth - 24
	plotTop    = 74
	laneHeight = 34
	barHeight  = 20
	lineHeight = 17
	// maxLanes is more than a picture can show. Beyond it only pre-emptions get a lane, up to as many again.
	maxLanes = 200
)

const (
	ink          = "#1f2933"
	greyInk      = "#616e7c"
	warningInk   = "#f5b800"
	unknownColor = "#7b8794"
)

var priorityBands = []struct {
	least       uint32
	fill, label string
}{{0, "#5b8db8", "priority 0-5"}, {6, "#27567f", "6-11"}, {12, "#c96a06", "pre-emptive 12-14"}, {15, "#c81e1e", "emergency 15"}}

func (t *timeline) Call(c *calls.Call) {
	if len(t.lanes) < maxLanes || len(t.lanes) < 2*maxLanes && (c.Preempted || c.Priority.Value >= calls.FirstPreemptive) {
		t.lanes = append(t.lanes, c)
	} else {
		t.leftOut++
	}
}

func (t *timeline) Preemption(p *calls.Preemption) {
	if len(t.preemptions) < maxLanes {
		t.preemptions = append(t.preemptions, p)
	}
}

// position is in seconds, or in frames where the capture has no clock.
func (t *timeline) position(m calls.Mark) float64 {
	if t.timed {
		return (m.Clock - t.lanes[0].First.Clock).Seconds()
	}
	return float64(m.Frame)
}

func (t *timeline) x(position float64) float64 {
	return plotLeft + (plotRight-plotLeft)*(min(max(position, t.from), t.to)-t.from)/(t.to-t.from)
}

func (t *timeline) end(c *calls.Call) calls.Mark {
	if c.End.Seen() {
		return c.End
	}
	return c.Last
}

func (t *timeline) scale() {
	t.timed = len(t.lanes) > 0 && !slices.ContainsFunc(t.lanes, func(c *calls.Call) bool { return !c.First.HasClock || !t.end(c).HasClock })
	for i, c := range t.lanes {
		if i == 0 {
			t.from = t.position(c.First)
		}
		t.from, t.to = min(t.from, t.position(c.First)), max(t.to, t.position(t.end(c)))
	}
	t.to += max((t.to-t.from)/25, 1)
}

func (t *timeline) label(x, y float64, attributes, text string) {
	t.printf("<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, html.EscapeString(text))
}

func laneY(lane int) float64 { return plotTop + laneHeight*(float64(lane)+0.5) }

func (t *timeline) Close() {
	t.scale()
	var notes []string
	for _, p := range t.preemptions {
		notes = append(notes, wrap(p.Sentence(), 135)...)
	}
	if len(t.lanes) == 0 {
		notes = append(notes, "No calls.")
	}
	if t.leftOut > 0 {
		notes = append(notes, fmt.Sprintf("Not drawn: %s. Choose a part of the capture with -Y.", plural(t.leftOut, "more call")))
	}
	bottom := plotTop + laneHeight*len(t.lanes)
	height := bottom + 56 + lineHeight*len(notes)
	t.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="%s">`+"\n", svgWidth, height, ink)
	t.text("<title>Calls and pre-emptions</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n")
	t.label(16, 26, `font-size="16" font-weight="bold"`, "Calls and pre-emptions")
	t.legend()
	if len(t.lanes) > 0 {
		t.axis(float64(bottom))
	}
	for i, c := range t.lanes {
		t.lane(c, laneY(i))
	}
	for _, p := range t.preemptions {
		t.mark(p)
	}
	for i, note := range notes {
		t.label(16, float64(bottom+58+lineHeight*i), `fill="`+ink+`"`, note)
	}
	t.text("</svg>\n")
}

func (t *timeline) legend() {
	const y, charWidth = 50, 7.0
	x := 16.0
	entry := func(text string) {
		t.label(x+18, y+4, `fill="`+greyInk+`"`, text)
		x += 36 + charWidth*float64(len(text))
	}
	swatch := func(fill, text string) {
		t.printf("<rect x=\"%.1f\" y=\"%d\" width=\"12\" height=\"12\" rx=\"2\" fill=\"%s\"/>\n", x, y-6, fill)
		entry(text)
	}
	for _, band := range priorityBands {
		swatch(band.fill, band.label)
	}
	swatch(unknownColor, "unknown")
	t.triangle(x+6, y)
	entry("warning")
	t.cross(x+6, y)
	entry("pre-empted")
}

func (t *timeline) axis(bottom float64) {
	step := math.Pow(10, math.Floor(math.Log10((t.to-t.from)/8)))
	for _, factor := range [...]float64{2, 2.5, 2} {
		if (t.to-t.from)/step > 10 {
			step *= factor
		}
	}
	title := "frame"
	if first := t.lanes[0].First; !t.timed {
		step = max(step, 1)
	} else if title = "seconds"; first.HasTime {
		title += " from " + time.Unix(0, int64(first.Clock)).UTC().Format("2006-01-02 15:04:05.000 UTC")
	}
	for i := math.Ceil(t.from / step); i*step <= t.to; i++ {
		x := t.x(i * step)
		t.printf("<path d=\"M%.1f %dV%.1f\" stroke=\"#e4e7eb\"/>\n", x, plotTop, bottom+4)
		t.label(x, bottom+18, `text-anchor="middle" fill="`+greyInk+`"`, fmt.Sprintf("%.10g", i*step))
	}
	t.label(plotRight, bottom+35, `text-anchor="end" fill="`+greyInk+`"`, title)
}

func (t *timeline) lane(c *calls.Call, y float64) {
	name, fill, text := "No identifier", unknownColor, "priority unknown"
	if c.ID.Known {
		name = "Call " + factText(c.ID)
	}
	for _, band := range priorityBands {
		if c.Priority.Known && c.Priority.Value >= band.least {
			fill, text = band.fill, "priority "+factText(c.Priority)
		}
	}
	if c.CRV.Known {
		text += ", CRV " + factText(c.CRV)
	}
	if c.Refused {
		text += ", not set up"
	}
	t.label(16, y+4, `font-weight="bold"`, name)
	t.label(plotLeft-10, y+4, `text-anchor="end" font-size="11" fill="`+greyInk+`"`, factText(c.Calling)+" \u2192 "+factText(c.Called))

	left, right := t.x(t.position(c.First)), t.x(t.position(t.end(c)))
	right = max(right, left+3)
	// A pale bar stands for time in which the call may have been running unseen.
	pale := func(from, to float64) {
		t.printf("<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=\"%s\" opacity=\".25\"/>\n", from, y-barHeight/2, max(to-from, 0), barHeight, fill)
	}
	if c.MidCall {
		pale(plotLeft, left)
	}
	if !c.End.Seen() && c.ID.Known {
		pale(right, plotRight)
	}
	t.printf("<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" rx=\"3\" fill=\"%s\"><title>%s</title></rect>\n",
		left, y-barHeight/2, right-left, barHeight, fill, html.EscapeString(c.Ranked()+": "+ending(c)))
	switch need := 6.6*float64(len(text)) + 14; {
	case right-left > need:
		t.label(left+6, y+4, `fill="#fff"`, text)
	case plotRight-right > need:
		t.label(right+12, y+4, `fill="`+ink+`"`, text)
	default:
		t.label(left-6, y+4, `text-anchor="end"`, text)
	}
	if c.Warning.Seen() {
		t.triangle(t.x(t.position(c.Warning)), y-barHeight/2)
	}
}

func (t *timeline) mark(p *calls.Preemption) {
	victim, x := slices.Index(t.lanes, p.Victim), t.x(t.position(p.At))
	if victim < 0 || p.Outcome == calls.SetupRefused || p.Outcome == calls.MemberRemoved {
		return
	}
	if by := slices.Index(t.lanes, p.Preemptor); by >= 0 {
		edge := laneY(by) - math.Copysign(barHeight/2, float64(by-victim))
		t.printf("<path d=\"M%.1f %.1fV%.1f\" stroke=\"%s\" stroke-width=\"1.5\" stroke-dasharray=\"4 3\"/>\n", x, laneY(victim), edge, ink)
		t.printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" stroke=\"#fff\"/>\n", x, edge)
	}
	t.cross(x, laneY(victim))
}

func (t *timeline) triangle(x, y float64) {
	t.printf("<path d=\"M%.1f %.1fl7 12h-14z\" fill=\"%s\" stroke=\"%s\"/>\n", x, y-7, warningInk, ink)
}

func (t *timeline) cross(x, y float64) {
	t.printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"8\" stroke=\"#fff\"/>\n", x, y)
	t.printf("<path d=\"M%.1f %.1fl7 7m0-7l-7 7\" stroke=\"#fff\" stroke-width=\"2\"/>\n", x-3.5, y-3.5)
}
