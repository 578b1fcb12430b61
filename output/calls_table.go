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

type callTable struct {
	nopCallWriter
	*Out
	opt       CallOptions
	held      []*calls.Call
	stories   story.Pager
	calls     int
	preempted bool
}

func newCallTable(o *Out, opt CallOptions) CallWriter { return &callTable{Out: o, opt: opt} }

func (t *callTable) Call(c *calls.Call) {
	t.held = append(t.held, c)
	t.stories.AddCall(c)
	t.calls++
	if len(t.held) == rowsPerPage {
		t.write()
	}
}

func (t *callTable) Preemption(p *calls.Preemption) {
	t.stories.AddPreemption(p)
	t.preempted = true
	if t.stories.Full() {
		t.write()
	}
}

func (t *callTable) Close() {
	t.write()
	switch {
	case t.calls == 0 && t.opt.Selected:
		t.text("No call matches.\n")
	case t.calls == 0:
		t.text("No calls.\n")
	case !t.preempted && t.opt.Selected:
		t.text("\nNo pre-emption in these calls.\n")
	case !t.preempted:
		t.text("\nNo pre-emption.\n")
	}
}

func (t *callTable) write() {
	if len(t.held) > 0 {
		if t.calls > len(t.held) {
			t.char('\n')
		}
		t.table(t.callGrid())
	}
	t.paragraphs(t.stories.Take())
	for _, c := range t.held {
		if t.opt.Events {
			t.events(c)
		}
	}
	t.held = nil
	_ = t.flushIfFull() // the error stays in Out
}

func (o *Out) paragraphs(paragraphs []string) {
	for _, text := range paragraphs {
		o.char('\n')
		o.paragraph(style.Plain, text)
	}
}

// callGrid leaves out the CRVs where there is none.
func (t *callTable) callGrid() *grid.Grid {
	const crv = 5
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
	hasCRV := slices.ContainsFunc(t.held, func(c *calls.Call) bool { return c.CRV.Known })
	if !hasCRV {
		g.Columns = slices.Delete(g.Columns, crv, crv+1)
	}
	for _, c := range t.held {
		row := t.row(c)
		if !hasCRV {
			row = slices.Delete(row, crv, crv+1)
		}
		g.Add(row...)
	}
	return g
}

func (t *callTable) row(c *calls.Call) []grid.Cell {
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
		priorityStyle = style.OfAlert(c.IsEmergency())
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

// events lists what happened to a call.
func (t *callTable) events(c *calls.Call) {
	t.char('\n')
	t.paragraph(style.Strong, words.Capitalize(c.Ranked()))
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
	t.table(&g)
	if c.Dropped > 0 {
		t.printf("Not listed: %s.\n", words.Plural(c.Dropped, "more event"))
	}
}

// eventDetail puts an event's Value and Other into words.
func eventDetail(e calls.Event) string {
	var parts []string
	valueKey, otherKey := e.Kind.Keys()
	for i, f := range [...]calls.Fact{e.Other, e.Value} {
		key := [...]string{otherKey, valueKey}[i]
		if f.Known && key != "" {
			parts = append(parts, keyInWords(key, f))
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

func keyInWords(key string, f calls.Fact) string {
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
	if word, has := labels[key]; has {
		key = word
	}
	return key + " " + words.Fact(f)
}
