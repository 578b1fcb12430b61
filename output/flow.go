package output

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/pdutree"
	"ppcdump/output/internal/story"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/words"
	"ppcdump/output/internal/wrap"
)

// flow is a text ladder, with the mobiles on one side and the SwMI on the other.
type flow struct {
	*Out
	story.Pager
	started bool

	// What has been drawn, to leave its repeats out.
	previous string
	setups   []string
	repeats  int
}

func newFlow(o *Out) *flow {
	f := &flow{Out: o}
	f.OnFull = f.writeStories
	return f
}

func (f *flow) writeStories() { f.paragraphs(f.Take()) }

// An arrow is a PDU as a ladder shows it.
type arrow struct {
	at          calls.Mark
	address     calls.Fact
	dir         ie.Direction
	name, label string
	style       style.Style
}

// deferDraw returns the function that gives a record's arrow to draw, unless it is a repeat.
func (f *flow) deferDraw(r *dissect.Record, draw func(*arrow)) func() {
	if !r.Signalling() {
		return func() {}
	}
	a := &arrow{calls.MarkOf(r, 0), calls.Address(r), r.Dir, r.Name(), f.textOf(func() { f.brief(r, false) }), pdutree.Style(&r.Tree)}
	if r.Tree.Worst() == ie.Error {
		a.label += " (malformed)"
	}
	if a.style == style.Strong {
		a.style = style.Plain
	}
	return func() {
		if !f.repeated(a) {
			draw(a)
			_ = f.flushIfFull() // the error stays in Out
		}
	}
}

// repeated tells whether an arrow only repeats an earlier one. A U-SETUP never does, as each is an attempt.
func (f *flow) repeated(a *arrow) bool {
	key := a.dir.String() + words.Fact(a.address) + a.label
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
func (f *flow) Arrow(r *dissect.Record) func() { return f.deferDraw(r, f.draw) }

// margin returns what stands left of the ladder. A narrow page has no room for the time.
func (f *flow) margin(frame, when, who string) string {
	const roomForTime = 70
	if f.width < roomForTime {
		return fmt.Sprintf("%6s  %8s ", frame, who)
	}
	return fmt.Sprintf("%6s  %-12s  %8s ", frame, when, who)
}

func (f *flow) draw(a *arrow) {
	const longestArrow = 128
	blank := f.margin("", "", "")
	// span is the width of the ladder with both its vertical lines, and room that of a label between them.
	span := min(f.width-len(blank), longestArrow)
	room := span - len("|<--  ->|")
	if !f.started {
		f.started = true
		f.styled(style.Strong, fmt.Sprintf("%s%*s", f.margin("Frame", "Time", "Mobile"), span, "SwMI"))
		f.char('\n')
	}
	when := ""
	if a.at.HasTime || a.at.HasTimeOfDay {
		when = words.When(a.at)
	}
	margin := f.margin(strconv.Itoa(a.at.Frame), when, words.Fact(a.address))
	for i, line := range wrap.Phrases(a.label, room) {
		fill, label := room-wrap.Width(line), f.palette.Paint(a.style, line)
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

func (f *flow) Close() {
	if !f.started {
		f.text("No signalling.\n")
	}
	if f.repeats > 0 {
		f.printf("\nLeft out: %s.\n", words.Plural(f.repeats, "repeated PDU"))
	}
	f.writeStories()
}
