// Package timeline draws calls, pre-emptions and timeslots as SVG, for a file of its own or for the report.
package timeline

import (
	"fmt"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/story"
	"ppcdump/output/internal/words"
	"ppcdump/output/internal/wrap"
)

// A File collects calls and pre-emptions for a picture that has their stories under it.
type File struct {
	picture
	stories story.Pager
	leftOut int
}

// NewFile returns an empty File. partial tells that it gets only some of the capture's calls.
func NewFile(partial bool) *File {
	return &File{picture: picture{colours: fileColours, geometry: wide, partial: partial}}
}

// Call adds a lane, if there is room.
func (t *File) Call(c *calls.Call) {
	if len(t.lanes) < MaxLanes || len(t.lanes) < 2*MaxLanes && (c.Preempted || c.Preemptive()) {
		t.lanes = append(t.lanes, c)
		t.holders = t.lanes
		t.stories.Call(c)
	} else {
		t.leftOut++
		t.partial = true
	}
}

// Preemption adds a pre-emption, if there is room.
func (t *File) Preemption(p *calls.Preemption) {
	if len(t.preemptions) < MaxLanes {
		t.preemptions = append(t.preemptions, p)
		t.stories.Preemption(p)
	}
}

// SVG returns the picture.
func (t *File) SVG() string {
	t.layOut()
	return t.draw(t.notes())
}

func (t *File) notes() (lines []string) {
	for _, text := range t.stories.Take() {
		lines = append(append(lines, wrap.Lines(text, 150)...), "")
	}
	if len(t.lanes) == 0 {
		lines = append(lines, "No calls.")
	}
	if t.leftOut > 0 {
		lines = append(lines, fmt.Sprintf("Not drawn: %s. Choose some with --call, --user or -Y.", words.Plural(t.leftOut, "more call")))
	}
	return lines
}
