package report

import (
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/story"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/words"
)

// A callRow is a row of the table of emergency calls.
type callRow struct {
	ID, Calling, Called, Priority, Start, Outcome, Setup, End, Story string
	OutcomeClass                                                     string
	// Warnings are the codes of the warnings and errors that refer to the call's frames.
	Warnings []string
	Link     int
	// gotThrough is set if the call is counted in emergencyCounts.GotThrough.
	gotThrough bool
}

// rowsPerScreen is about how many rows fit on a screen.
const rowsPerScreen = 8

type storyRow struct {
	Text  string
	Link  int
	order int
}

// emergencyRows lists the emergency calls in order of time or, if they do not fit on a screen, with the failures first.
func (r *Report) emergencyRows(all []*calls.Call, findings []*finding, links *linker) (rows []callRow) {
	listed := slices.DeleteFunc(slices.Clone(all), func(c *calls.Call) bool { return !c.IsEmergency() })
	if len(listed) > rowsPerScreen {
		slices.SortStableFunc(listed, func(a, b *calls.Call) int { return r.callRank(b) - r.callRank(a) })
	}
	// Findings are sorted by severity, so no warning was dropped if the last one kept is only a note.
	noWarningDropped := r.findings.Dropped == 0 || findings[len(findings)-1].Severity < ie.Warning
	for _, c := range listed {
		row := r.newCallRow(c, links.linkCall(c))
		row.Warnings, row.gotThrough = warningCodes(c, findings, links), c.GotThrough() && c.Retry() == nil
		switch {
		case !c.GotThrough() && c.Result() != calls.ResultUnknown:
			row.OutcomeClass = style.Error.CSSClass()
		case len(row.Warnings) > 0:
			row.OutcomeClass, row.Outcome = style.Warning.CSSClass(), row.Outcome+", with a warning"
		case c.GotThrough() && noWarningDropped:
			row.OutcomeClass = "good"
		}
		rows = append(rows, row)
	}
	return rows
}

func warningCodes(c *calls.Call, findings []*finding, links *linker) (codes []string) {
	frames := map[int]bool{c.First.Frame: true}
	for _, frame := range eventFrames(c) {
		frames[frame] = true
	}
	for _, i := range links.byCall[c] {
		frames[links.pdus[i].Frame] = true
	}
	for _, f := range findings {
		if f.Severity >= ie.Warning && !slices.Contains(codes, f.Code) && slices.ContainsFunc(f.Frames, func(frame int) bool { return frames[frame] }) {
			codes = append(codes, f.Code)
		}
	}
	return codes
}

func (r *Report) newCallRow(c *calls.Call, link int) callRow {
	row := callRow{ID: "none", Calling: words.Fact(c.Calling), Called: words.Fact(c.Called), Priority: strings.Replace(words.Priority(c), ">", " asked, given ", 1),
		Start: words.TimeOrFrame(c.First), Outcome: c.Result().String() + words.NoChannelSuffix(c), Setup: words.Span(c.Setup()), End: words.EndReason(c), Story: story.OfCall(c), Link: link}
	if c.ID.Known {
		row.ID = words.Fact(c.ID)
	}
	if c.Group.Is(1) && c.Called.Known {
		row.Called = "group " + row.Called
	}
	if c.MidCall {
		row.Start = "unseen"
	}
	if c.Setup().Known && c.Setup() != calls.Between(c.FirstEvent(calls.Requested).At, c.FirstEvent(calls.Connected).At) {
		row.Setup += " until it rang"
	}
	if row.Story == "" && c.Retry() != nil {
		row.Story = "The caller tried again in frame " + strconv.Itoa(c.Retry().First.Frame) + "."
	}
	return row
}

// nonEmergencyStories returns the stories of the pre-emptions, and of the calls that are not in the emergency table.
func nonEmergencyStories(all []*calls.Call, preemptions []*calls.Preemption, links *linker) (rows []storyRow) {
	for _, c := range all {
		if text := story.OfCall(c); text != "" && !c.IsEmergency() {
			rows = append(rows, storyRow{text, links.linkCall(c), c.First.Order})
		}
	}
	for _, e := range preemptions {
		link := links.addLink("The pre-emption in frame "+strconv.Itoa(e.At.Frame), e.At.Frame,
			slices.Concat(links.byCall[e.Victim], links.byCall[e.Preemptor]), []int{e.At.Frame})
		rows = append(rows, storyRow{story.OfPreemption(e), link, e.At.Order})
	}
	slices.SortStableFunc(rows, func(a, b storyRow) int { return a.order - b.order })
	return rows
}
