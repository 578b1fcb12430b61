package output

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
	"time"

	"ppcdump/dissect/calls"
)

// timeline is an SVG picture with a lane for each call.
type timeline struct {
	quiet
	*Out
	inks
	// link, in a report, gives the link of a call's lane. The report has the stories in its own way.
	link        func(*calls.Call) int
	lanes       []*calls.Call
	preemptions []*calls.Preemption
	stories     stories
	leftOut     int

	timed    bool
	from, to float64
}

// The picture's measures in pixels.
const (
	svgWidth   = 960
	plotLeft   = 235
	plotRight  = svgWidth - 24
	plotTop    = 94
	laneHeight = 34
	barHeight  = 20
	lineHeight = 17
	// maxLanes is more than a picture can show. Beyond it only pre-emptions get a lane, up to as many again.
	maxLanes = 200
	// manyLanes is how many put the axis out of sight, so that it is drawn at the top too.
	manyLanes = 12
)

const (
	warningInk   = "#f5b800"
	unknownColor = "#7b8794"
)

// inks are the colours that a dark page changes.
type inks struct{ ink, grey, rule, paper string }

var (
	fileInks = inks{"#1f2933", "#616e7c", "#e4e7eb", "#fff"}
	pageInks = inks{"var(--ink)", "var(--grey)", "var(--rule)", "var(--card)"}
)

var priorityBands = []struct {
	least       uint32
	fill, label string
}{{0, "#5b8db8", "priority 0-5"}, {6, "#27567f", "6-11"}, {12, "#c96a06", "pre-emptive 12-14"}, {15, "#c81e1e", "emergency 15"}}

func (t *timeline) Call(c *calls.Call) {
	if len(t.lanes) < maxLanes || len(t.lanes) < 2*maxLanes && (c.Preempted || c.Preemptive()) {
		t.lanes = append(t.lanes, c)
		t.stories.call(c)
	} else {
		t.leftOut++
	}
}

func (t *timeline) Preemption(p *calls.Preemption) {
	if len(t.preemptions) < maxLanes {
		t.preemptions = append(t.preemptions, p)
		t.stories.preemption(p)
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
	if e := c.FirstEvent(calls.Unanswered); e.At.Seen() {
		return e.At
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
	for _, story := range t.stories.take() {
		notes = append(append(notes, wrap(story, 150)...), "")
	}
	if len(t.lanes) == 0 {
		notes = append(notes, "No calls.")
	}
	if t.leftOut > 0 {
		notes = append(notes, fmt.Sprintf("Not drawn: %s. Choose some with --call, --user or -Y.", plural(t.leftOut, "more call")))
	}
	bottom := plotTop + laneHeight*len(t.lanes)
	height := bottom + 56 + lineHeight*len(notes)
	top, kind := 0, `xmlns="http://www.w3.org/2000/svg" role="img"`
	if t.link != nil {
		top, height, kind = 36, height-50, `role="group" aria-label="Timeline"`
	}
	t.printf(`<svg %s width="%d" height="%d" viewBox="0 %d %[2]d %[3]d" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="%[5]s">`+"\n",
		kind, svgWidth, height, top, t.ink)
	if t.link == nil {
		t.text("<title>Calls and pre-emptions</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n")
		t.label(16, 26, `font-size="16" font-weight="bold"`, "Calls and pre-emptions")
	}
	t.legend()
	if len(t.lanes) > 0 {
		t.axis(float64(bottom))
	}
	for i, c := range t.lanes {
		t.linkedLane(c, laneY(i))
	}
	for _, p := range t.preemptions {
		t.mark(p)
	}
	for i, note := range notes {
		if note != "" {
			t.label(16, float64(bottom+58+lineHeight*i), `fill="`+t.ink+`"`, note)
		}
	}
	t.text("</svg>\n")
}

func (t *timeline) legend() {
	const charWidth = 6.6
	x, y := 16.0, 50.0
	entry := func(text string) {
		t.label(x+18, y+4, `fill="`+t.grey+`"`, text)
		x += 36 + charWidth*float64(len(text))
	}
	swatch := func(fill, text string) {
		t.printf("<rect x=\"%.1f\" y=\"%.1f\" width=\"12\" height=\"12\" rx=\"2\" fill=\"%s\"/>\n", x, y-6, fill)
		entry(text)
	}
	for _, band := range priorityBands {
		swatch(band.fill, band.label)
	}
	swatch(unknownColor, "unknown")
	x, y = 16, 72
	t.waiting(x, x+12, y, 12, t.grey, "")
	entry("waiting, ringing or paused")
	t.triangle(x+6, y)
	entry("warning")
	t.cross(x+6, y)
	entry("pre-empted")
	t.barred(x+6, y)
	entry("refused or not answered")
	t.diamond(x+6, y)
	entry("priority changed")
}

func stampText(m calls.Mark) string {
	return time.Unix(0, int64(m.Clock)).UTC().Format("2006-01-02 15:04:05.000 UTC")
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
		title += " from " + stampText(first)
	} else if _, known := first.TimeOfDay(); known {
		title += " from " + t.when(first)
	}
	for i := math.Ceil(t.from / step); i*step <= t.to; i++ {
		x := t.x(i * step)
		t.printf("<path d=\"M%.1f %dV%.1f\" stroke=\"%s\"/>\n", x, plotTop, bottom+4, t.rule)
		if len(t.lanes) > manyLanes {
			t.label(x, plotTop-2, `text-anchor="middle" fill="`+t.grey+`"`, fmt.Sprintf("%.10g", i*step))
		}
		t.label(x, bottom+18, `text-anchor="middle" fill="`+t.grey+`"`, fmt.Sprintf("%.10g", i*step))
	}
	if unit, _, _ := strings.Cut(title, " "); len(t.lanes) > manyLanes {
		t.label(plotLeft-24, plotTop-2, `text-anchor="end" fill="`+t.grey+`"`, unit)
	}
	t.label(plotRight, bottom+35, `text-anchor="end" fill="`+t.grey+`"`, title)
}
