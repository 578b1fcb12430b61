package report

import (
	"slices"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/timeline"
	"ppcdump/output/internal/words"
)

// A pageLink leads from a finding or a call to its PDUs. Those are indexes into pageData.PDUs.
type pageLink struct {
	Label string `json:"label"`
	PDUs  []int  `json:"pdus"`
	// Focus is the one of them that is selected.
	Focus int `json:"focus"`
}

// A linker finds the PDUs of frames and calls.
type linker struct {
	pdus    []*pagePDU
	links   []pageLink
	byFrame map[int][]int
	byCall  map[*calls.Call][]int
	ofCall  map[*calls.Call]int
}

func newLinker(pdus []*pagePDU) *linker {
	l := &linker{pdus: pdus, links: []pageLink{}, byFrame: map[int][]int{}, byCall: map[*calls.Call][]int{}, ofCall: map[*calls.Call]int{}}
	for i, pdu := range pdus {
		for _, frame := range append(pdu.Parts, pdu.Frame) {
			l.byFrame[frame] = append(l.byFrame[frame], i)
		}
		for _, c := range pdu.calls {
			// A retry counts the PDUs of the attempts before it as its own. Few callers try more often than this.
			const attempts = 32
			for n := 0; c != nil && n < attempts; c, n = c.Retry(), n+1 {
				c, _ = c.Final()
				l.byCall[c] = append(l.byCall[c], i)
			}
		}
	}
	return l
}

// add makes a link to the known PDUs, and returns its number. For each of the frames that has no known PDU,
// the link gets all PDUs of that frame. focus is the frame to select.
func (l *linker) add(label string, focus int, known, frames []int) int {
	pdus, whole := slices.Clone(known), true
	for _, frame := range frames {
		inFrame := l.byFrame[frame]
		whole = whole && len(inFrame) > 0
		if !slices.ContainsFunc(inFrame, func(i int) bool { return slices.Contains(known, i) }) {
			pdus = append(pdus, inFrame...)
		}
	}
	if len(pdus) == 0 {
		return timeline.NoLink
	}
	if !whole {
		label += ", with PDUs left out"
	}
	slices.Sort(pdus)
	chosen := slices.IndexFunc(pdus, func(i int) bool { return l.pdus[i].Frame == focus })
	l.links = append(l.links, pageLink{Label: label, Focus: pdus[max(chosen, 0)], PDUs: slices.Compact(pdus)})
	return len(l.links) - 1
}

func (l *linker) finding(label string, f *finding) int {
	own := slices.DeleteFunc(slices.Clone(l.byFrame[f.Frame]), func(i int) bool { return l.pdus[i] != f.pdu })
	return l.add(label, f.Frame, own, f.Frames)
}

// call links to a call's own PDUs, and to those in which it displaced another call.
func (l *linker) call(c *calls.Call) int {
	link, has := l.ofCall[c]
	if !has {
		link = l.add(words.Capital(c.Ranked()), c.First.Frame, l.byCall[c], eventFrames(c))
		l.ofCall[c] = link
	}
	return link
}

func eventFrames(c *calls.Call) (frames []int) {
	for _, e := range c.Events {
		if e.Kind != calls.Unanswered { // a time-out has no PDU
			frames = append(frames, e.At.Frame)
		}
	}
	return frames
}
