package output

import (
	"ppcdump/dissect/calls"
	"ppcdump/dissect/rules"
	"ppcdump/output/internal/style"
)

// An AlertWriter writes the alerts of a live run, one per line. Out.Flush returns any write error.
type AlertWriter struct {
	json     jsonWriter
	asJSON   bool
	wroteAny bool
}

// Alerts returns a writer of alerts, as text or as JSON.
func (o *Out) Alerts(asJSON bool) *AlertWriter {
	return &AlertWriter{json: jsonWriter{Out: o}, asJSON: asJSON}
}

// Alert writes one alert.
func (w *AlertWriter) Alert(a *rules.Alert) {
	w.wroteAny = true
	if w.asJSON {
		w.json.writeAlert(a)
	} else {
		w.json.Out.writeAlertLine(a)
	}
	_ = w.json.flushIfFull() // Flush returns any error
}

// End writes a blank line after any text alerts, to separate them from the final output.
func (w *AlertWriter) End() {
	if w.wroteAny && !w.asJSON {
		w.json.writeByte('\n')
	}
}

func (o *Out) writeAlertLine(a *rules.Alert) {
	if nanos, known := a.At.TimeOfDay(); known {
		o.writeTimeOfDay(nanos)
		o.writeByte(' ')
	}
	o.writeStyled(style.ForSeverity(a.Severity), "alert "+a.Code)
	o.writeString(": " + Printable(a.Message))
	if a.Frame > 0 {
		o.printf(" (frame %d)", a.Frame)
	}
	o.writeByte('\n')
}

// writeAlert writes the same keys as a finding has, plus "provisional", the time, the call and the SSI.
func (j *jsonWriter) writeAlert(a *rules.Alert) {
	j.Open("", false)
	j.Text("code", a.Code)
	j.Text("severity", a.Severity.String())
	j.boolMember("provisional", true)
	j.intMember("frame", a.Frame)
	j.intArrayMember("frames", a.Frames)
	j.alertTime(a.At)
	j.optionalMember("call_identifier", a.Call)
	j.optionalMember("ssi", a.User)
	j.Text("message", Printable(a.Message))
	j.Text("clause", a.Clause)
	j.endRecord()
}

func (j *jsonWriter) alertTime(at calls.Mark) {
	if nanos, known := at.TimeOfDay(); at.HasTime {
		j.timeMember("time", int64(at.Clock))
	} else if known {
		j.Text("time_of_day", j.captureText(func() { j.writeExactTimeOfDay(nanos) }))
	}
}
