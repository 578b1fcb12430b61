package report

import (
	"slices"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/timeline"
	"ppcdump/output/internal/words"
)

// A pageLink lists the PDUs to show when a finding or a call is clicked, as indexes into pageData.PDUs.
type pageLink struct {
	Label string `json:"label"`
	PDUs  []int  `json:"pdus"`
	// Focus is the PDU that is selected at first.
	Focus int `json:"focus"`
}

// A linker builds the page's links. It indexes the PDUs by frame and by call.
type linker struct {
	pdus      []*pagePDU
	links     []pageLink
	byFrame   map[int][]int
	byCall    map[*calls.Call][]int
	callLinks map[*calls.Call]int
}

func newLinker(pdus []*pagePDU) *linker {
	l := &linker{pdus: pdus, links: []pageLink{}, byFrame: map[int][]int{}, byCall: map[*calls.Call][]int{}, callLinks: map[*calls.Call]int{}}
	for i, pdu := range pdus {
		for _, frame := range append(pdu.FragmentFrames, pdu.Frame) {
			l.byFrame[frame] = append(l.byFrame[frame], i)
		}
		for _, c := range pdu.calls {
			// A retry's link also has the PDUs of the earlier attempts. The limit keeps a long chain of retries cheap.
			const maxAttempts = 32
			for n := 0; c != nil && n < maxAttempts; c, n = c.Retry(), n+1 {
				c, _ = c.Final()
				l.byCall[c] = append(l.byCall[c], i)
			}
		}
	}
	return l
}

// addLink adds a link and returns its index, or timeline.NoLink if it would be empty. The link has the known PDUs, and
// all PDUs of each of the frames that contains none of those. focus is the frame to select.
func (l *linker) addLink(label string, focus int, known, frames []int) int {
	pdus, complete := slices.Clone(known), true
	for _, frame := range frames {
		inFrame := l.byFrame[frame]
		complete = complete && len(inFrame) > 0
		if !slices.ContainsFunc(inFrame, func(i int) bool { return slices.Contains(known, i) }) {
			pdus = append(pdus, inFrame...)
		}
	}
	if len(pdus) == 0 {
		return timeline.NoLink
	}
	if !complete {
		label += ", with PDUs left out"
	}
	slices.Sort(pdus)
	focusIndex := slices.IndexFunc(pdus, func(i int) bool { return l.pdus[i].Frame == focus })
	l.links = append(l.links, pageLink{Label: label, Focus: pdus[max(focusIndex, 0)], PDUs: slices.Compact(pdus)})
	return len(l.links) - 1
}

func (l *linker) linkFinding(label string, f *finding) int {
	known := slices.DeleteFunc(slices.Clone(l.byFrame[f.Frame]), func(i int) bool { return l.pdus[i] != f.pdu })
	return l.addLink(label, f.Frame, known, f.Frames)
}

// linkCall returns the link to a call's own PDUs, and to those in which it displaced another call.
func (l *linker) linkCall(c *calls.Call) int {
	link, ok := l.callLinks[c]
	if !ok {
		link = l.addLink(words.Capitalize(c.Ranked()), c.First.Frame, l.byCall[c], eventFrames(c))
		l.callLinks[c] = link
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
