package output

import (
	"slices"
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

const arrowWidth = 66

func (f *flow) Record(r *dissect.Record)       { f.Arrow(r)() }
func (f *flow) Arrow(r *dissect.Record) func() { return f.later(r, f.draw) }

func (f *flow) draw(a *arrow) {
	if !f.started {
		f.started = true
		f.on(strong)
		f.printf("%6s  %-12s  %8s%*s", "Frame", "Time", "Mobile", arrowWidth+3, "SwMI")
		f.off(strong)
		f.char('\n')
	}
	when, who, s := "", factText(a.address), a.style
	if a.at.HasTime || a.at.HasTimeOfDay {
		when = f.when(a.at)
	}
	for i, line := range wrap(a.label, arrowWidth-8) {
		fill := arrowWidth - 5 - width(line)
		switch {
		case i > 0:
			f.printf("%31s|    %s %*s|\n", "", f.paint(s, line), fill, "")
		case a.dir == ie.Up:
			f.printf("%6d  %-12s  %8s |--- %s %s>|\n", a.at.Frame, when, who, f.paint(s, line), strings.Repeat("-", fill-1))
		default:
			f.printf("%6d  %-12s  %8s |<-- %s %s|\n", a.at.Frame, when, who, f.paint(s, line), strings.Repeat("-", fill))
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
