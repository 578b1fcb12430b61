package story

import (
	"slices"

	"ppcdump/dissect/calls"
)

// PageSize is the number of stories at which a Pager is full. It bounds memory.
const PageSize = 500

// A Pager collects stories as calls end, and returns them a page at a time in the order in which the calls began.
type Pager struct {
	stories []entry
}

type entry struct {
	order int
	text  string
}

// AddCall adds a call's story, if it has one.
func (p *Pager) AddCall(c *calls.Call) {
	if text := OfCall(c); text != "" {
		p.stories = append(p.stories, entry{c.First.Order, text})
	}
}

// AddPreemption adds a pre-emption's story.
func (p *Pager) AddPreemption(e *calls.Preemption) {
	p.stories = append(p.stories, entry{e.At.Order, OfPreemption(e)})
}

// Full reports whether the Pager holds a whole page, which the caller should then Take.
func (p *Pager) Full() bool { return len(p.stories) >= PageSize }

// Take returns the stories in the order of the capture, and empties the Pager.
func (p *Pager) Take() (texts []string) {
	slices.SortStableFunc(p.stories, func(a, b entry) int { return a.order - b.order })
	for _, s := range p.stories {
		texts = append(texts, s.text)
	}
	p.stories = nil
	return texts
}
