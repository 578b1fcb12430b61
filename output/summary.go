package output

import (
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/style"
)

// columnGap is the number of spaces between the parts of a summary line.
const columnGap = 2

// summary writes one line: frame, time, direction, SSI, name, what matters in the PDU, diagnostics.
func (o *Out) summary(r *dissect.Record) {
	o.rightAligned(r.Frame, 6)
	o.spaces(columnGap)
	if at, known := r.TimeOfDay(); known {
		o.timeOfDay(at)
		o.spaces(columnGap)
	}
	o.summaryAfterTime(r)
}

// summary is Out.summary with the time as -t asks, or a dash where the record has none of that kind.
func (c *timeColumn) summary(r *dissect.Record) {
	c.rightAligned(r.Frame, 6)
	c.spaces(columnGap)
	if c.has(r) {
		c.write(r)
	} else {
		c.char('-')
	}
	c.spaces(columnGap)
	c.summaryAfterTime(r)
}

// Comment returns a record's summary and all its diagnostics, as one line of plain text.
func (o *Out) Comment(r *dissect.Record) string {
	return Printable(o.textOf(func() {
		o.brief(r, false)
		for _, d := range r.Unfolded().Diagnostics {
			o.text(" [")
			o.diagnostic(&d, true)
			o.char(']')
		}
	}))
}

func (o *Out) summaryAfterTime(r *dissect.Record) {
	o.text([...]string{ie.Down: "down", ie.Up: "up  "}[r.Dir])
	if r.HasSSI {
		o.rightAligned(int(r.SSI), 10)
	} else {
		o.text("         -")
	}
	o.spaces(columnGap)
	o.brief(r, true)
	diagnostics := r.Unfolded().Diagnostics
	for i := range diagnostics {
		d := &diagnostics[i]
		if slices.ContainsFunc(diagnostics[:i], func(e ie.Diagnostic) bool { return e.Code == d.Code }) {
			continue
		}
		s := style.Of(d.Code.Severity)
		o.char(' ')
		o.on(s)
		o.char('[')
		o.diagnostic(d, d.Code != ie.Undecoded && d.Code != ie.Encrypted)
		o.char(']')
		o.off(s)
	}
	o.char('\n')
}

func (o *Out) diagnostic(d *ie.Diagnostic, withMessage bool) {
	o.text(d.Code.Severity.String())
	o.char(' ')
	if o.text(d.Code.Name); withMessage {
		o.text(": ")
		o.buf = d.AppendMessage(o.buf)
	}
}

// origin writes how the record was read and where it came from.
func (o *Out) origin(r *dissect.Record) {
	o.text("layer ")
	o.text(r.Layer())
	o.text([...]string{ie.Down: ", downlink, ", ie.Up: ", uplink, "}[r.Dir])
	o.int(r.Tree.Bits.Len)
	o.text(" bits")
	if r.HasSSI {
		o.text(", SSI ")
		o.int(int(r.SSI))
	}
	if r.Channel != capture.NoChannel {
		o.text(", ")
		o.text(r.Channel.String())
	}
	if r.HasTimeslot {
		o.text(", timeslot ")
		o.int(int(r.Timeslot))
	}
	if r.HasTime {
		o.text(", ")
		o.time(r.Time)
	} else if at, known := r.TimeOfDay(); known {
		o.text(", ")
		o.timeOfDay(at)
	}
	for i, frame := range r.Frames {
		o.text([...]string{", from frames ", " "}[min(i, 1)])
		o.int(frame)
	}
}
