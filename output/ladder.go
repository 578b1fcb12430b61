package output

import (
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/pdutree"
	"ppcdump/output/internal/story"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/words"
)

// A ladder is the CallWriter of the sequence diagrams. It turns PDUs into arrows, drops retransmissions and pages the
// stories, and leaves the drawing to a ladderRenderer.
type ladder struct {
	*Out
	renderer ladderRenderer
	stories  story.Pager

	// These identify the last arrow and the recent set-ups that were drawn, so that their repeats can be dropped.
	previous string
	setups   []string
	repeats  int
}

// A ladderRenderer draws a ladder in one format.
type ladderRenderer interface {
	drawArrow(*arrow)
	// endArrows is called after the last arrow, with the number of repeats that were dropped.
	endArrows(repeats int)
	writeStories([]string)
}

func (l *ladder) Call(c *calls.Call) {
	l.stories.AddCall(c)
	l.writeStoriesIfFull()
}

func (l *ladder) Preemption(p *calls.Preemption) {
	l.stories.AddPreemption(p)
	l.writeStoriesIfFull()
}

func (l *ladder) writeStoriesIfFull() {
	if l.stories.Full() {
		l.renderer.writeStories(l.stories.Take())
	}
}

func (l *ladder) Close() {
	l.renderer.endArrows(l.repeats)
	l.renderer.writeStories(l.stories.Take())
}

// An arrow is one PDU in a ladder.
type arrow struct {
	at          calls.Mark
	address     calls.Fact
	dir         ie.Direction
	name, label string
	style       style.Style
}

func (l *ladder) Record(r *dissect.Record) { l.Arrow(r)() }

// Arrow implements Ladder.
func (l *ladder) Arrow(r *dissect.Record) func() {
	if !r.Signalling() {
		return func() {}
	}
	a := &arrow{calls.MarkOf(r, 0), calls.Address(r), r.Dir, r.Name(), l.captureText(func() { l.writeBrief(r, false) }), pdutree.PDUStyle(&r.Tree)}
	if r.Tree.Worst() == ie.Error {
		a.label += " (malformed)"
	}
	if a.style == style.Strong {
		a.style = style.Plain
	}
	return func() {
		if !l.dropIfRepeat(a) {
			l.renderer.drawArrow(a)
			_ = l.flushIfFull() // Flush returns any error
		}
	}
}

// dropIfRepeat reports whether an arrow repeats an earlier one, and counts it if so. A U-SETUP is never a repeat,
// because each one is a new attempt.
func (l *ladder) dropIfRepeat(a *arrow) bool {
	key := a.dir.String() + words.Fact(a.address) + a.label
	switch {
	case key == l.previous && a.name != "D-FACILITY" && a.name != "U-FACILITY" && a.name != "U-SETUP" || slices.Contains(l.setups, key):
		l.repeats++
		return true
	case a.name == "D-SETUP" || a.name == "D-CONNECT":
		const maxSetups = 32
		l.setups = append(l.setups[max(len(l.setups)-maxSetups, 0):], key)
	case a.name == "D-RELEASE" || a.name == "D-DISCONNECT":
		l.setups = nil
	}
	l.previous = key
	return false
}
