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
	quiet
	*Out
	started   bool
	sentences []string

	// What has been drawn, to leave its repeats out.
	previous string
	setups   []string
	repeats  int
}

// label returns what a record's arrow says, or "" if it has none.
func (f *flow) label(r *dissect.Record) string {
	if !r.Signalling() {
		return ""
	}
	label := f.capture(func() { f.brief(r, false) })
	if r.Tree.Worst() == ie.Error {
		label += " (malformed)"
	}
	key := r.Dir.String() + factText(calls.Address(r)) + label
	switch name := r.Name(); {
	case key == f.previous && name != "D-FACILITY" && name != "U-FACILITY" || slices.Contains(f.setups, key):
		f.repeats++
		return ""
	case name == "D-SETUP" || name == "D-CONNECT":
		const remembered = 32
		f.setups = append(f.setups[max(len(f.setups)-remembered, 0):], key)
	case name == "D-RELEASE" || name == "D-DISCONNECT":
		f.setups = nil
	}
	f.previous = key
	return label
}

const arrowWidth = 66

func (f *flow) Record(r *dissect.Record) {
	label := f.label(r)
	if label == "" {
		return
	}
	if !f.started {
		f.started = true
		f.on(strong)
		f.printf("%6s  %-12s  %8s%*s", "Frame", "Time", "Mobile", arrowWidth+3, "SwMI")
		f.off(strong)
		f.char('\n')
	}
	when, who := "", factText(calls.Address(r))
	if r.HasTime {
		when = f.capture(func() { f.timeOfDay(r.Time) })
	}
	s := headline(&r.Tree)
	if s == strong {
		s = plain
	}
	for i, line := range wrap(label, arrowWidth-8) {
		fill := arrowWidth - 5 - width(line)
		switch {
		case i > 0:
			f.printf("%31s|    %s %*s|\n", "", f.paint(s, line), fill, "")
		case r.Dir == ie.Up:
			f.printf("%6d  %-12s  %8s |--- %s %s>|\n", r.Frame, when, who, f.paint(s, line), strings.Repeat("-", fill-1))
		default:
			f.printf("%6d  %-12s  %8s |<-- %s %s|\n", r.Frame, when, who, f.paint(s, line), strings.Repeat("-", fill))
		}
	}
	_ = f.done() // the error stays in Out
}

func (f *flow) Preemption(p *calls.Preemption) {
	if f.sentences = append(f.sentences, p.Sentence()); len(f.sentences) == page {
		f.tell(f.sentences)
		f.sentences = nil
	}
}

func (f *flow) Close() {
	if !f.started {
		f.text("No signalling.\n")
	}
	if f.repeats > 0 {
		f.printf("\nLeft out: %s.\n", plural(f.repeats, "repeated PDU"))
	}
	f.tell(f.sentences)
}
