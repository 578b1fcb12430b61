package output

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect/calls"
)

type callTable struct {
	quiet
	*Out
	opt       CallOptions
	held      []*calls.Call
	stories   stories
	calls     int
	preempted bool
}

func (t *callTable) Call(c *calls.Call) {
	t.held = append(t.held, c)
	t.stories.call(c)
	t.calls++
	if len(t.held) == page {
		t.write()
	}
}

func (t *callTable) Preemption(p *calls.Preemption) {
	t.stories.preemption(p)
	t.preempted = true
	if len(t.stories) >= page {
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
		t.grid(t.table())
	}
	t.tell(t.stories.take())
	for _, c := range t.held {
		if t.opt.Events {
			t.events(c)
		}
	}
	t.held = nil
	_ = t.done() // the error stays in Out
}

func (o *Out) tell(paragraphs []string) {
	for _, text := range paragraphs {
		o.char('\n')
		o.paragraph(plain, text)
	}
}

// table leaves out the CRVs where there is none.
func (t *callTable) table() *grid {
	const crv = 5
	g := &grid{columns: []column{{title: "Call", right: true}, {title: "Calling", right: true}, {title: "Called", right: true}, {title: "Type"},
		{title: "Prio", right: true}, {title: "CRV", right: true}, {title: "Start"}, {title: "Outcome"}, {title: "Set-up", right: true},
		{title: "Length", right: true}, {title: "End", least: 12}}}
	hasCRV := slices.ContainsFunc(t.held, func(c *calls.Call) bool { return c.CRV.Known })
	if !hasCRV {
		g.columns = slices.Delete(g.columns, crv, crv+1)
	}
	for _, c := range t.held {
		row := t.row(c)
		if !hasCRV {
			row = slices.Delete(row, crv, crv+1)
		}
		g.add(row...)
	}
	return g
}

func (t *callTable) row(c *calls.Call) []cell {
	id, kind, start, length := factText(c.ID), "-", t.when(c.First), spanText(calls.Between(c.First, c.End))
	if c.FormerID.Known {
		id = factText(c.FormerID) + ">" + id
	}
	if c.Group.Known {
		kind = [...]string{"indiv.", "group"}[c.Group.Value]
	}
	if c.MidCall {
		start, length = "unseen", "-"
	}
	priorityStyle, outcomeStyle, endStyle := plain, plain, plain
	if c.Preemptive() || c.IsEmergency() {
		priorityStyle = alertStyle(c.IsEmergency())
	}
	outcome := c.Result().String()
	if c.TrafficChannel() == calls.ChannelMissing {
		outcome += ", no channel"
	}
	if !c.GotThrough() && c.Result() != calls.ResultUnknown {
		outcomeStyle = warningStyle
	}
	if c.Preempted || c.Refused {
		endStyle = warningStyle
	}
	return []cell{{id, strong}, {factText(c.Calling), plain}, {factText(c.Called), plain}, {kind, plain}, {priorityText(c), priorityStyle},
		{factText(c.CRV), plain}, {start, plain}, {outcome, outcomeStyle}, {spanText(c.Setup()), plain}, {length, plain}, {ending(c), endStyle}}
}

func priorityText(c *calls.Call) string {
	if c.Requested.Known && c.Requested != c.Priority {
		return factText(c.Requested) + ">" + factText(c.Priority)
	}
	return factText(c.Priority)
}

func (o *Out) when(m calls.Mark) string {
	if at, known := m.TimeOfDay(); known {
		return o.capture(func() { o.timeOfDay(at) })
	}
	return "frame " + strconv.Itoa(m.Frame)
}

// shortCauses are the usual disconnect causes, short enough for a column.
var shortCauses = map[uint32]string{0: "unknown", 1: "hung up", 2: "busy", 3: "unreachable", 5: "congestion", 9: "pre-emption", 11: "rejected", 13: "time-out", 14: "by the SwMI"}

func ending(c *calls.Call) string {
	switch {
	case c.PreemptedBy.Known && c.Attribution == calls.Likely:
		return "pre-empted by call " + factText(c.PreemptedBy) + ", probably"
	case c.PreemptedBy.Known:
		return "pre-empted by call " + factText(c.PreemptedBy)
	case c.Preempted:
		return "pre-empted"
	case c.Has(calls.TakenOver):
		return "taken over by " + factText(c.FirstEvent(calls.TakenOver).SSI)
	case c.Cause.Known && shortCauses[c.Cause.Value] != "":
		return fmt.Sprintf("cause %d: %s", c.Cause.Value, shortCauses[c.Cause.Value])
	case c.Cause.Known:
		return fmt.Sprintf("cause %d: %s", c.Cause.Value, c.CauseName())
	case c.Refused:
		return "not supported"
	case !c.ID.Known:
		return "no answer seen"
	}
	return "no release seen"
}

// events lists what happened to a call.
func (t *callTable) events(c *calls.Call) {
	t.char('\n')
	t.paragraph(strong, capital(c.Ranked()))
	g := grid{columns: []column{{title: "Frame", right: true}, {title: "Time"}, {title: "After", right: true}, {title: "Event"},
		{title: "SSI", right: true}, {title: "Detail", least: 20}}}
	start := c.First
	if c.Has(calls.Requested) {
		start = c.Began()
	}
	for _, e := range c.Events {
		at, after := "-", "-"
		if e.At.HasTime || e.At.HasTimeOfDay {
			at = t.when(e.At)
		}
		if elapsed, timed := e.At.Since(start); timed {
			after = fmt.Sprintf("%.3f s", elapsed.Seconds())
		}
		g.addText(strconv.Itoa(e.At.Frame), at, after, e.Kind.String(), factText(e.SSI), eventDetail(e))
	}
	t.grid(&g)
	if c.Dropped > 0 {
		t.printf("Not listed: %s.\n", plural(c.Dropped, "more event"))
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
		return rejectCauseText(f)
	case "notification":
		return calls.NotificationName(f.Value)
	case "seconds":
		return factText(f) + " s to go"
	case "tx_demand_priority":
		return map[bool]string{true: "emergency", false: "pre-emptive"}[f.Is(calls.EmergencyDemand)]
	}
	words := map[string]string{"other_priority": "priority", "other_call": "call", "preempted_by": "by call", "by_ssi": "by", "former_priority": "from",
		"call_identifier": "to call", "former_call_identifier": "from call"}
	if word, has := words[key]; has {
		key = word
	}
	return key + " " + factText(f)
}
