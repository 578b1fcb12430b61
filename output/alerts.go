package output

import (
	"ppcdump/dissect/calls"
	"ppcdump/dissect/rules"
	"ppcdump/output/internal/style"
)

// An AlertWriter writes the alerts of a live run, one line each. Errors come from Flush.
type AlertWriter struct {
	json    jsonWriter
	asJSON  bool
	started bool
}

// Alerts returns a writer of text, or of JSON.
func (o *Out) Alerts(asJSON bool) *AlertWriter {
	return &AlertWriter{json: jsonWriter{Out: o}, asJSON: asJSON}
}

// Alert writes one.
func (w *AlertWriter) Alert(a *rules.Alert) {
	if w.started = true; w.asJSON {
		w.json.alert(a)
	} else {
		w.json.Out.alertLine(a)
	}
	_ = w.json.flushIfFull() // the error stays in Out
}

// End sets the alerts off from the text that follows.
func (w *AlertWriter) End() {
	if w.started && !w.asJSON {
		w.json.char('\n')
	}
}

func (o *Out) alertLine(a *rules.Alert) {
	if nanos, known := a.At.TimeOfDay(); known {
		o.timeOfDay(nanos)
		o.char(' ')
	}
	o.styled(style.Of(a.Severity), "alert "+a.Code)
	o.text(": " + Printable(a.Message))
	if a.Frame > 0 {
		o.printf(" (frame %d)", a.Frame)
	}
	o.char('\n')
}

// alert has the keys of a finding, and more.
func (j *jsonWriter) alert(a *rules.Alert) {
	j.Open("", false)
	j.Text("code", a.Code)
	j.Text("severity", a.Severity.String())
	j.bool("provisional", true)
	j.count("frame", a.Frame)
	j.counts("frames", a.Frames)
	j.markTime(a.At)
	j.fact("call_identifier", a.Call)
	j.fact("ssi", a.User)
	j.Text("message", Printable(a.Message))
	j.Text("clause", a.Clause)
	j.endLine()
}

func (j *jsonWriter) markTime(at calls.Mark) {
	if nanos, known := at.TimeOfDay(); at.HasTime {
		j.timestamp("time", int64(at.Clock))
	} else if known {
		j.Text("time_of_day", j.textOf(func() { j.exactTimeOfDay(nanos) }))
	}
}
