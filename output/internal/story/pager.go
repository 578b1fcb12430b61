// Package story says in sentences what happened to a pre-emptive call, and to a call that was pre-empted.
package story

import (
	"slices"

	"ppcdump/dissect/calls"
)

// PageSize is how many stories a Pager holds before it asks to be emptied, which bounds memory.
const PageSize = 500

// A Pager collects stories, so that a page of them can be written in the order of the capture.
type Pager struct {
	// OnFull, unless nil, is called when a page is full. It should call Take.
	OnFull func()

	stories []entry
}

type entry struct {
	order int
	text  string
}

// Call adds a call's story, if it has one.
func (p *Pager) Call(c *calls.Call) {
	p.Hold(c)
	p.checkFull()
}

// Hold is Call for a writer that counts the calls of a page itself. It does not call OnFull.
func (p *Pager) Hold(c *calls.Call) {
	if text := OfCall(c); text != "" {
		p.stories = append(p.stories, entry{c.First.Order, text})
	}
}

// Preemption adds a pre-emption's story.
func (p *Pager) Preemption(e *calls.Preemption) {
	p.stories = append(p.stories, entry{e.At.Order, OfPreemption(e)})
	p.checkFull()
}

func (p *Pager) checkFull() {
	if p.OnFull != nil && len(p.stories) >= PageSize {
		p.OnFull()
	}
}

// Take returns the stories in the order of the capture, and forgets them.
func (p *Pager) Take() (texts []string) {
	slices.SortStableFunc(p.stories, func(a, b entry) int { return a.order - b.order })
	for _, s := range p.stories {
		texts = append(texts, s.text)
	}
	p.stories = nil
	return texts
}
