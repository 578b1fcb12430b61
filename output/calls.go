package output

import (
	"fmt"
	"strconv"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
)

// CallFormats lists the formats of calls.
func CallFormats() []string { return []string{"table", "json", "flow", "mermaid", "svg"} }

// A CallWriter takes the signalling of a capture, and what a Tracker makes of it.
type CallWriter interface {
	Record(*dissect.Record)
	Call(*calls.Call)
	Preemption(*calls.Preemption)
	Close()
}

// Calls returns the writer of a format. Its errors come from Flush.
func (o *Out) Calls(format string) (CallWriter, error) {
	switch format {
	case "table":
		return &callTable{Out: o}, nil
	case "json":
		return &callJSON{jsonWriter: jsonWriter{Out: o}}, nil
	case "flow":
		return &flow{Out: o}, nil
	case "mermaid":
		return &mermaid{flow: flow{Out: o}, declared: map[calls.Fact]bool{}}, nil
	case "svg":
		return &timeline{Out: o}, nil
	}
	return nil, UnknownFormat(format, CallFormats())
}

// quiet is the part of a CallWriter that a format has no use for.
type quiet struct{}

func (quiet) Record(*dissect.Record)       {}
func (quiet) Call(*calls.Call)             {}
func (quiet) Preemption(*calls.Preemption) {}
func (quiet) Close()                       {}

// page is how many calls or sentences are held before they are written, which bounds memory.
const page = 500

type callTable struct {
	quiet
	*Out
	rows      grid
	sentences []string
	calls     int
	told      bool
}

func factText(f calls.Fact) string {
	if !f.Known {
		return "-"
	}
	return strconv.FormatUint(uint64(f.Value), 10)
}

func (t *callTable) when(m calls.Mark) string {
	if m.HasTime {
		return t.capture(func() { t.timeOfDay(int64(m.Clock)) })
	}
	return "frame " + strconv.Itoa(m.Frame)
}

func (t *callTable) Call(c *calls.Call) {
	id, kind, priority, start, length := factText(c.ID), "-", factText(c.Priority), t.when(c.First), "-"
	if c.FormerID.Known {
		id = factText(c.FormerID) + ">" + id
	}
	if c.Group.Known {
		kind = [...]string{"individual", "group"}[c.Group.Value]
	}
	if c.Requested.Known && c.Requested != c.Priority {
		priority = factText(c.Requested) + ">" + priority
	}
	if elapsed, timed := c.End.Since(c.First); c.MidCall {
		start = "unseen"
	} else if timed && c.End.Seen() {
		length = fmt.Sprintf("%.1f s", elapsed.Seconds())
	}
	priorityStyle, endStyle := plain, plain
	if c.Priority.Value >= calls.FirstPreemptive {
		priorityStyle = alert
	}
	if c.Preempted || c.Refused {
		endStyle = warningStyle
	}
	t.rows.add(cell{id, strong}, cell{factText(c.Calling), plain}, cell{factText(c.Called), plain}, cell{kind, plain}, cell{priority, priorityStyle},
		cell{factText(c.CRV), plain}, cell{start, plain}, cell{length, plain}, cell{ending(c), endStyle})
	if t.calls++; len(t.rows.rows) == page {
		t.write()
	}
}

func ending(c *calls.Call) string {
	switch {
	case c.PreemptedBy.Known:
		return "pre-empted by call " + factText(c.PreemptedBy)
	case c.Preempted:
		return "pre-empted"
	case c.Refused:
		return fmt.Sprintf("not set up, cause %d: %s", c.Cause.Value, c.CauseName())
	case c.End.Seen():
		return fmt.Sprintf("cause %d: %s", c.Cause.Value, c.CauseName())
	case !c.ID.Known:
		return "no answer seen"
	}
	return "no release seen"
}

func (t *callTable) Preemption(p *calls.Preemption) {
	if t.sentences, t.told = append(t.sentences, p.Sentence()), true; len(t.sentences) == page {
		t.write()
	}
}

func (t *callTable) write() {
	if len(t.rows.rows) > 0 {
		if t.calls > len(t.rows.rows) {
			t.char('\n')
		}
		t.rows.columns = []column{{title: "Call", right: true}, {title: "Calling", right: true}, {title: "Called", right: true}, {title: "Type"},
			{title: "Prio", right: true}, {title: "CRV", right: true}, {title: "Start"}, {title: "Length", right: true}, {title: "End", least: 12}}
		t.grid(&t.rows)
	}
	t.tell(t.sentences)
	t.rows.rows, t.sentences = nil, nil
	_ = t.done() // the error stays in Out
}

func (o *Out) tell(sentences []string) {
	for _, sentence := range sentences {
		o.char('\n')
		o.paragraph(plain, sentence)
	}
}

func (t *callTable) Close() {
	switch t.write(); {
	case t.calls == 0:
		t.text("No calls.\n")
	case !t.told:
		t.text("\nNo pre-emption.\n")
	}
}

type callJSON struct {
	quiet
	jsonWriter
}

func (j *callJSON) fact(key string, f calls.Fact) {
	if f.Known {
		j.Number(key, f.Value)
	}
}

func (j *callJSON) mark(key string, m calls.Mark) {
	if m.HasTime {
		j.timestamp(key, int64(m.Clock))
	}
}

func (j *callJSON) Close() {}

func (j *callJSON) Call(c *calls.Call) {
	j.Open("", false)
	j.fact("call_identifier", c.ID)
	j.fact("former_call_identifier", c.FormerID)
	j.fact("calling_ssi", c.Calling)
	if j.fact("called_ssi", c.Called); c.Group.Known {
		j.bool("group", c.Group.Is(1))
	}
	j.fact("requested_priority", c.Requested)
	j.fact("priority", c.Priority)
	if j.fact("crv", c.CRV); !c.MidCall {
		j.mark("start", c.First)
		j.count("start_frame", c.First.Frame)
	}
	if c.End.Seen() {
		j.mark("end", c.End)
		j.count("end_frame", c.End.Frame)
	}
	if j.fact("disconnect_cause", c.Cause); c.Refused {
		j.bool("refused", true)
	}
	j.bool("preempted", c.Preempted)
	j.fact("preempted_by", c.PreemptedBy)
	j.fact("warning_seconds", c.Announced)
	j.endLine()
	_ = j.done() // the error stays in Out
}
