// Package timeline draws calls, pre-emptions and timeslots as SVG, either as a standalone file or inside the HTML report.
package timeline

import (
	"fmt"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/story"
	"ppcdump/output/internal/words"
	"ppcdump/output/internal/wrap"
)

// A File collects calls and pre-emptions for a standalone SVG, which has their stories below the timeline.
type File struct {
	picture
	stories story.Pager
	omitted int
}

// NewFile returns an empty File. partial says that it will get only some of the capture's calls.
func NewFile(partial bool) *File {
	return &File{picture: picture{colours: fileColours, geometry: desktopGeometry, partial: partial}}
}

// AddCall adds a lane for a call. After MaxLanes lanes, it adds only pre-empted and pre-emptive calls, up to twice that limit.
func (f *File) AddCall(c *calls.Call) {
	if len(f.lanes) < MaxLanes || len(f.lanes) < 2*MaxLanes && (c.Preempted || c.Preemptive()) {
		f.lanes = append(f.lanes, c)
		f.slotCalls = f.lanes
		f.stories.AddCall(c)
	} else {
		f.omitted++
		f.partial = true
	}
}

// AddPreemption adds a pre-emption, unless there are MaxLanes of them already.
func (f *File) AddPreemption(p *calls.Preemption) {
	if len(f.preemptions) < MaxLanes {
		f.preemptions = append(f.preemptions, p)
		f.stories.AddPreemption(p)
	}
}

// SVG returns the picture.
func (f *File) SVG() string {
	f.layOut()
	return f.draw(f.notes())
}

func (f *File) notes() (lines []string) {
	for _, text := range f.stories.Take() {
		lines = append(append(lines, wrap.Lines(text, 150)...), "")
	}
	if len(f.lanes) == 0 {
		lines = append(lines, "No calls.")
	}
	if f.omitted > 0 {
		lines = append(lines, fmt.Sprintf("Not drawn: %s. Choose some with --call, --user or -Y.", words.Plural(f.omitted, "more call")))
	}
	return lines
}
