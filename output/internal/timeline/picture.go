package timeline

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/words"
	"ppcdump/output/internal/wrap"
)

// A picture has a lane for each call, and one for each timeslot that a call was given.
type picture struct {
	svg []byte
	colours
	geometry
	// link, in a report, gives the link of a call's lane. It is nil for a file.
	link        func(*calls.Call) int
	lanes       []*calls.Call
	preemptions []*calls.Preemption
	// holders are the calls on the timeslots' lanes, and partial tells that the capture may have others.
	holders []*calls.Call
	partial bool
	slots   []slotLane
	// hasSlots puts the timeslots in the legend, even of a printed sheet that shows none.
	hasSlots bool

	timed    bool
	origin   calls.Mark // of the axis
	from, to float64
	plotTop  float64
}

// geometry has the horizontal positions in a picture, in pixels.
type geometry struct {
	svgWidth, margin, plotLeft, plotRight float64
	// ticks is the largest number of ticks on the axis.
	ticks float64
}

var (
	wide = geometry{svgWidth: 960, margin: 16, plotLeft: 235, plotRight: 936, ticks: 10}
	// narrow fits a phone, and has no room for the parties.
	narrow = geometry{svgWidth: 364, margin: 10, plotLeft: 90, plotRight: 354, ticks: 5}
)

// The picture's other measures.
const (
	laneHeight = 34
	barHeight  = 20
	lineHeight = 17
	// MaxLanes is how many calls get a lane. Beyond it only pre-emptive and pre-empted calls do, up to twice as many.
	MaxLanes = 200
	// A picture with more than manyLanes lanes has the axis at the top too, as the bottom is off the screen.
	manyLanes = 12
)

const warningColour = "#f5d000"

// colours are those that a dark page changes.
type colours struct{ foreground, grey, gridLine, background, errorColour string }

var (
	fileColours = colours{"#1f2933", "#616e7c", "#e4e7eb", "#fff", "#c81e1e"}
	pageColours = colours{"var(--ink)", "var(--grey)", "var(--rule)", "var(--card)", "var(--error)"}
)

// A band is the priorities that have one colour. Red is kept for what went wrong.
type band struct {
	least             uint32
	fill, text, label string
}

var (
	priorityBands = []band{{0, "#4a7fae", "#fff", "priority 0-5"}, {6, "#27567f", "#fff", "6-11"},
		{12, "#a1178f", "#fff", "pre-emptive 12-14"}, {15, "#ff8700", "#1f2933", "emergency 15"}}
	unknownBand = band{fill: "#6b7785", text: "#fff", label: "unknown"}
)

// position is in seconds, or in frames where the capture has no clock.
func (t *picture) position(m calls.Mark) float64 {
	if t.timed {
		return (m.Clock - t.origin.Clock).Seconds()
	}
	return float64(m.Frame)
}

func (t *picture) x(position float64) float64 {
	return t.plotLeft + (t.plotRight-t.plotLeft)*(min(max(position, t.from), t.to)-t.from)/(t.to-t.from)
}

func (t *picture) end(c *calls.Call) calls.Mark {
	if c.End.Seen() {
		return c.End
	}
	if e := c.FirstEvent(calls.Unanswered); e.At.Seen() {
		return e.At
	}
	return c.Last
}

// layOut finds the scale and the timeslots.
func (t *picture) layOut() {
	t.timed = len(t.lanes) > 0 && !slices.ContainsFunc(t.lanes, func(c *calls.Call) bool { return !c.First.HasClock || !t.end(c).HasClock })
	if len(t.lanes) > 0 {
		t.origin = slices.MinFunc(t.lanes, func(a, b *calls.Call) int { return cmp.Compare(a.First.Clock, b.First.Clock) }).First
		t.from = t.position(t.origin)
	}
	for _, c := range t.lanes {
		t.from, t.to = min(t.from, t.position(c.First)), max(t.to, t.position(t.end(c)))
	}
	t.to += max((t.to-t.from)/25, 1)
	t.slots = t.slotLanes()
	t.hasSlots = len(t.slots) > 0
}

func (t *picture) label(x, y float64, attributes, text string) {
	t.printf("<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, html.EscapeString(text))
}

func (t *picture) laneY(lane int) float64 { return t.plotTop + laneHeight*(float64(lane)+0.5) }

func (t *picture) text(s string)                     { t.svg = append(t.svg, s...) }
func (t *picture) printf(format string, args ...any) { t.svg = fmt.Appendf(t.svg, format, args...) }

// draw returns the SVG, with lines of notes under it.
func (t *picture) draw(notes []string) string {
	// The legend is drawn first, as the picture's height depends on it.
	t.svg = t.svg[:0]
	t.legend()
	legend := string(t.svg)
	t.svg = t.svg[:0]
	// The timeslots come under the calls, after a row for their heading.
	rows := len(t.lanes)
	if len(t.slots) > 0 {
		rows += 1 + min(len(t.slots), maxSlots)
	}
	bottom := t.plotTop + laneHeight*float64(rows)
	height := bottom + 56 + lineHeight*float64(len(notes))
	top, kind := 0, `xmlns="http://www.w3.org/2000/svg" role="img"`
	if t.link != nil {
		top, height, kind = 36, height-50, `role="group" aria-label="Timeline"`
	}
	t.printf(`<svg %s width="%.0f" height="%.0f" viewBox="0 %d %.0[2]f %.0[3]f" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="%[5]s">`+"\n",
		kind, t.svgWidth, height, top, t.foreground)
	if t.link == nil {
		t.text("<title>Calls and pre-emptions</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n")
		t.label(t.margin, 26, `font-size="16" font-weight="bold"`, "Calls and pre-emptions")
	}
	t.text(legend)
	if rows > 0 {
		t.axis(bottom, rows > manyLanes)
	}
	for _, p := range t.preemptions {
		t.connector(p)
	}
	for i, c := range t.lanes {
		y := t.laneY(i)
		t.linked(c, "lane", func() {
			if t.link != nil {
				t.printf("<rect class=\"row\" x=\"4\" y=\"%.1f\" width=\"%.0f\" height=\"%d\" rx=\"5\" fill=\"transparent\"/>\n", y-laneHeight/2+1, t.svgWidth-8, laneHeight-2)
			}
			t.lane(c, y)
		})
	}
	for _, p := range t.preemptions {
		t.preemptionMarks(p)
	}
	t.timeslots(len(t.lanes))
	for i, note := range notes {
		if note != "" {
			t.label(t.margin, bottom+58+lineHeight*float64(i), `fill="`+t.foreground+`"`, note)
		}
	}
	t.text("</svg>\n")
	return string(t.svg)
}

// linked calls draw. In a report, it makes those shapes a link to the call's PDUs.
func (t *picture) linked(c *calls.Call, class string, draw func()) {
	if t.link == nil || t.link(c) == NoLink {
		draw()
		return
	}
	t.printf("<g class=\"%s\" data-link=\"%d\" tabindex=\"0\" role=\"button\" aria-label=\"%s\">\n", class, t.link(c), html.EscapeString(c.Ranked()))
	draw()
	t.text("</g>\n")
}

// textWidth is about how many pixels a text takes, in the widest of the usual fonts.
func textWidth(text string) float64 { return 6.6 * float64(wrap.Width(text)) }

// legend draws the legend, and sets plotTop to just under it.
func (t *picture) legend() {
	const rowHeight, gap = 22, 36
	x, y := t.margin, 50.0
	newRow := func() { x, y = t.margin, y+rowHeight }
	entry := func(text string, draw func(x, y float64)) {
		if x+gap/2+textWidth(text) > t.svgWidth {
			newRow()
		}
		draw(x+6, y)
		t.label(x+18, y+4, `fill="`+t.grey+`"`, text)
		x += gap + textWidth(text)
	}
	for _, b := range slices.Concat(priorityBands, []band{unknownBand}) {
		entry(b.label, func(x, y float64) {
			t.printf("<rect x=\"%.1f\" y=\"%.1f\" width=\"12\" height=\"12\" rx=\"2\" fill=\"%s\"/>\n", x-6, y-6, b.fill)
		})
	}
	newRow()
	entry("waiting, ringing or paused", func(x, y float64) { t.dashedBar(x-6, x+6, y, 12, t.grey, "") })
	entry("warning", t.triangle)
	entry("pre-empted", t.cross)
	entry("refused or not answered", t.noEntrySign)
	entry("priority changed", t.diamond)
	if t.hasSlots {
		newRow()
		entry("timeslot taken by pre-emption", t.handOver)
		entry("connected, but no traffic channel", func(x, y float64) { t.hatchedBar(x-6, x+6, y, 12, unknownBand, "") })
	}
	t.plotTop = y + rowHeight + 4
}

func (t *picture) axis(bottom float64, atTopToo bool) {
	step := math.Pow(10, math.Floor(math.Log10((t.to-t.from)/t.ticks)))
	for _, factor := range [...]float64{2, 2.5, 2} {
		if (t.to-t.from)/step > t.ticks {
			step *= factor
		}
	}
	title := "frame"
	if first := t.origin; !t.timed {
		step = max(step, 1)
	} else if title = "seconds"; first.HasTime {
		title += " from " + words.Timestamp(first)
	} else if _, known := first.TimeOfDay(); known {
		title += " from " + words.When(first)
	}
	for i := math.Ceil(t.from / step); i*step <= t.to; i++ {
		x := t.x(i * step)
		t.printf("<path d=\"M%.1f %.0fV%.1f\" stroke=\"%s\"/>\n", x, t.plotTop, bottom+4, t.gridLine)
		if atTopToo {
			t.label(x, t.plotTop-2, `text-anchor="middle" fill="`+t.grey+`"`, fmt.Sprintf("%.10g", i*step))
		}
		t.label(x, bottom+18, `text-anchor="middle" fill="`+t.grey+`"`, fmt.Sprintf("%.10g", i*step))
	}
	if unit, _, _ := strings.Cut(title, " "); atTopToo {
		t.label(t.plotLeft-24, t.plotTop-2, `text-anchor="end" fill="`+t.grey+`"`, unit)
	}
	t.label(t.plotRight, bottom+35, `text-anchor="end" fill="`+t.grey+`"`, title)
}
