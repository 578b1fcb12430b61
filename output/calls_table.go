package output

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/grid"
	"ppcdump/output/internal/story"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/words"
)

// callTable writes calls a page at a time: a table, and then the stories of the calls in it.
type callTable struct {
	nopCallWriter
	*Out
	opt           CallOptions
	page          []*calls.Call
	stories       story.Pager
	total         int
	sawPreemption bool
}

func newCallTable(o *Out, opt CallOptions) CallWriter { return &callTable{Out: o, opt: opt} }

func (t *callTable) Call(c *calls.Call) {
	t.page = append(t.page, c)
	t.stories.AddCall(c)
	t.total++
	if len(t.page) == rowsPerPage {
		t.writePage()
	}
}

func (t *callTable) Preemption(p *calls.Preemption) {
	t.stories.AddPreemption(p)
	t.sawPreemption = true
	if t.stories.Full() {
		t.writePage()
	}
}

func (t *callTable) Close() {
	t.writePage()
	switch {
	case t.total == 0 && t.opt.Selected:
		t.writeString("No call matches.\n")
	case t.total == 0:
		t.writeString("No calls.\n")
	case !t.sawPreemption && t.opt.Selected:
		t.writeString("\nNo pre-emption in these calls.\n")
	case !t.sawPreemption:
		t.writeString("\nNo pre-emption.\n")
	}
}

func (t *callTable) writePage() {
	if len(t.page) > 0 {
		if t.total > len(t.page) {
			t.writeByte('\n')
		}
		t.writeGrid(t.callGrid())
	}
	t.writeParagraphs(t.stories.Take())
	for _, c := range t.page {
		if t.opt.Events {
			t.writeEvents(c)
		}
	}
	t.page = nil
	_ = t.flushIfFull() // Flush returns any error
}

// callGrid builds the table of the current page. It has no CRV column if no call has a CRV.
func (t *callTable) callGrid() *grid.Grid {
	const crvColumn = 5
	g := &grid.Grid{Columns: []grid.Column{
		{Title: "Call", AlignRight: true},
		{Title: "Calling", AlignRight: true},
		{Title: "Called", AlignRight: true},
		{Title: "Type"},
		{Title: "Prio", AlignRight: true},
		{Title: "CRV", AlignRight: true},
		{Title: "Start"},
		{Title: "Outcome"},
		{Title: "Set-up", AlignRight: true},
		{Title: "Length", AlignRight: true},
		{Title: "End", MinWidth: 12},
	}}
	hasCRV := slices.ContainsFunc(t.page, func(c *calls.Call) bool { return c.CRV.Known })
	if !hasCRV {
		g.Columns = slices.Delete(g.Columns, crvColumn, crvColumn+1)
	}
	for _, c := range t.page {
		row := t.callCells(c)
		if !hasCRV {
			row = slices.Delete(row, crvColumn, crvColumn+1)
		}
		g.Add(row...)
	}
	return g
}

func (t *callTable) callCells(c *calls.Call) []grid.Cell {
	id, kind, start, length := words.Fact(c.ID), "-", words.TimeOrFrame(c.First), words.Span(calls.Between(c.First, c.End))
	if c.FormerID.Known {
		id = words.Fact(c.FormerID) + ">" + id
	}
	if c.Group.Known {
		kind = [...]string{"indiv.", "group"}[c.Group.Value]
	}
	if c.MidCall {
		start, length = "unseen", "-"
	}
	priorityStyle, outcomeStyle, endStyle := style.Plain, style.Plain, style.Plain
	if c.Preemptive() || c.IsEmergency() {
		priorityStyle = style.ForAlert(c.IsEmergency())
	}
	outcome := c.Result().String()
	if c.TrafficChannel() == calls.ChannelMissing {
		outcome += ", no channel"
	}
	if !c.GotThrough() && c.Result() != calls.ResultUnknown {
		outcomeStyle = style.Warning
	}
	if c.Preempted || c.Refused {
		endStyle = style.Warning
	}
	return []grid.Cell{
		{Text: id, Style: style.Strong},
		{Text: words.Fact(c.Calling)},
		{Text: words.Fact(c.Called)},
		{Text: kind},
		{Text: words.Priority(c), Style: priorityStyle},
		{Text: words.Fact(c.CRV)},
		{Text: start},
		{Text: outcome, Style: outcomeStyle},
		{Text: words.Span(c.Setup())},
		{Text: length},
		{Text: words.EndReason(c), Style: endStyle},
	}
}

// writeEvents writes a table of a call's events.
func (t *callTable) writeEvents(c *calls.Call) {
	t.writeByte('\n')
	t.writeParagraph(style.Strong, words.Capitalize(c.Ranked()))
	g := grid.Grid{Columns: []grid.Column{
		{Title: "Frame", AlignRight: true},
		{Title: "Time"},
		{Title: "After", AlignRight: true},
		{Title: "Event"},
		{Title: "SSI", AlignRight: true},
		{Title: "Detail", MinWidth: 20},
	}}
	start := c.First
	if c.Has(calls.Requested) {
		start = c.Began()
	}
	for _, e := range c.Events {
		at, after := "-", "-"
		if e.At.HasTime || e.At.HasTimeOfDay {
			at = words.TimeOrFrame(e.At)
		}
		if elapsed, timed := e.At.Since(start); timed {
			after = fmt.Sprintf("%.3f s", elapsed.Seconds())
		}
		g.AddText(strconv.Itoa(e.At.Frame), at, after, e.Kind.String(), words.Fact(e.SSI), eventDetail(e))
	}
	t.writeGrid(&g)
	if c.Dropped > 0 {
		t.printf("Not listed: %s.\n", words.Plural(c.Dropped, "more event"))
	}
}

// eventDetail describes an event's Value and Other fields in words.
func eventDetail(e calls.Event) string {
	var parts []string
	valueKey, otherKey := e.Kind.Keys()
	for i, f := range [...]calls.Fact{e.Other, e.Value} {
		key := [...]string{otherKey, valueKey}[i]
		if f.Known && key != "" {
			parts = append(parts, describeEventValue(key, f))
		}
	}
	if e.Kind == calls.Released || e.Kind == calls.Left {
		slices.Reverse(parts)
	}
	if e.Timeslot != 0 {
		parts = append(parts, fmt.Sprint("timeslot ", e.Timeslot))
	}
	if e.Likely {
		parts = append(parts, "probably")
	}
	return strings.Join(parts, ", ")
}

func describeEventValue(key string, f calls.Fact) string {
	switch key {
	case "cause":
		return calls.CauseText(f)
	case "reject_cause":
		return words.RejectCause(f)
	case "notification":
		return calls.NotificationName(f.Value)
	case "seconds":
		return words.Fact(f) + " s to go"
	case "tx_demand_priority":
		if f.Is(calls.EmergencyDemand) {
			return "emergency"
		}
		return "pre-emptive"
	}
	labels := map[string]string{"other_priority": "priority", "other_call": "call", "preempted_by": "by call", "by_ssi": "by", "former_priority": "from",
		"call_identifier": "to call", "former_call_identifier": "from call"}
	if label, ok := labels[key]; ok {
		key = label
	}
	return key + " " + words.Fact(f)
}
