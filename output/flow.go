package output

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// flow is a text ladder, with the mobiles on one side and the SwMI on the other.
type flow struct {
	*Out
	started bool
	stories stories

	// What has been drawn, to leave its repeats out.
	previous string
	setups   []string
	repeats  int
}

// An arrow is a PDU as a ladder shows it.
type arrow struct {
	at          calls.Mark
	address     calls.Fact
	dir         ie.Direction
	name, label string
	style       style
}

// later returns the function that gives a record's arrow to draw, unless it is a repeat.
func (f *flow) later(r *dissect.Record, draw func(*arrow)) func() {
	if !r.Signalling() {
		return func() {}
	}
	a := &arrow{calls.MarkOf(r, 0), calls.Address(r), r.Dir, r.Name(), f.capture(func() { f.brief(r, false) }), headline(&r.Tree)}
	if r.Tree.Worst() == ie.Error {
		a.label += " (malformed)"
	}
	if a.style == strong {
		a.style = plain
	}
	return func() {
		if !f.repeated(a) {
			draw(a)
			_ = f.done() // the error stays in Out
		}
	}
}

// repeated never takes a U-SETUP for a repeat: each is an attempt.
func (f *flow) repeated(a *arrow) bool {
	key := a.dir.String() + factText(a.address) + a.label
	switch {
	case key == f.previous && a.name != "D-FACILITY" && a.name != "U-FACILITY" && a.name != "U-SETUP" || slices.Contains(f.setups, key):
		f.repeats++
		return true
	case a.name == "D-SETUP" || a.name == "D-CONNECT":
		const remembered = 32
		f.setups = append(f.setups[max(len(f.setups)-remembered, 0):], key)
	case a.name == "D-RELEASE" || a.name == "D-DISCONNECT":
		f.setups = nil
	}
	f.previous = key
	return false
}

func (f *flow) Record(r *dissect.Record)       { f.Arrow(r)() }
func (f *flow) Arrow(r *dissect.Record) func() { return f.later(r, f.draw) }

// margin returns what stands left of the ladder. A narrow page has no room for the time.
func (f *flow) margin(frame, when, who string) string {
	const roomForTime = 70
	if f.page < roomForTime {
		return fmt.Sprintf("%6s  %8s ", frame, who)
	}
	return fmt.Sprintf("%6s  %-12s  %8s ", frame, when, who)
}

func (f *flow) draw(a *arrow) {
	const longestArrow = 128
	blank := f.margin("", "", "")
	// span is the width of the ladder with both its rails, and room that of a label between them.
	span := min(f.page-len(blank), longestArrow)
	room := span - len("|<--  ->|")
	if !f.started {
		f.started = true
		f.styled(strong, fmt.Sprintf("%s%*s", f.margin("Frame", "Time", "Mobile"), span, "SwMI"))
		f.char('\n')
	}
	when := ""
	if a.at.HasTime || a.at.HasTimeOfDay {
		when = f.when(a.at)
	}
	margin := f.margin(strconv.Itoa(a.at.Frame), when, factText(a.address))
	for i, line := range wrapPhrases(a.label, room) {
		fill, label := room-width(line), f.paint(a.style, line)
		switch {
		case i > 0:
			f.printf("%s|    %s%*s|\n", blank, label, fill+3, "")
		case a.dir == ie.Up:
			f.printf("%s|--- %s %s->|\n", margin, label, strings.Repeat("-", fill))
		default:
			f.printf("%s|<-- %s %s--|\n", margin, label, strings.Repeat("-", fill))
		}
	}
}

func (f *flow) Call(c *calls.Call) {
	f.stories.call(c)
	f.turnPage()
}

func (f *flow) Preemption(p *calls.Preemption) {
	f.stories.preemption(p)
	f.turnPage()
}

func (f *flow) turnPage() {
	if len(f.stories) >= page {
		f.tell(f.stories.take())
	}
}

func (f *flow) Close() {
	if !f.started {
		f.text("No signalling.\n")
	}
	if f.repeats > 0 {
		f.printf("\nLeft out: %s.\n", plural(f.repeats, "repeated PDU"))
	}
	f.tell(f.stories.take())
}
