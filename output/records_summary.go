package output

import (
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/style"
)

// columnGap stands between the parts of a summary line.
const columnGap = "  "

// writeSummary writes one line: frame, time, direction, SSI, name, main fields and diagnostics.
func (o *Out) writeSummary(r *dissect.Record) {
	o.writeRightAligned(r.Frame, 6)
	o.writeString(columnGap)
	if at, known := r.TimeOfDay(); known {
		o.writeTimeOfDay(at)
		o.writeString(columnGap)
	}
	o.writeSummaryAfterTime(r)
}

// Comment returns a record's summary and all its diagnostics, as one line of plain text.
func (o *Out) Comment(r *dissect.Record) string {
	return Printable(o.captureText(func() {
		o.writeBrief(r, false)
		for _, d := range r.Unfolded().Diagnostics {
			o.writeString(" [")
			o.writeDiagnostic(&d, true)
			o.writeByte(']')
		}
	}))
}

func (o *Out) writeSummaryAfterTime(r *dissect.Record) {
	if r.Dir == ie.Up {
		o.writeString("up  ")
	} else {
		o.writeString("down")
	}
	if r.HasSSI {
		o.writeRightAligned(int(r.SSI), 10)
	} else {
		o.writeString("         -")
	}
	o.writeString(columnGap)
	o.writeBrief(r, true)
	diagnostics := r.Unfolded().Diagnostics
	for i := range diagnostics {
		d := &diagnostics[i]
		if slices.ContainsFunc(diagnostics[:i], func(e ie.Diagnostic) bool { return e.Code == d.Code }) {
			continue
		}
		s := style.ForSeverity(d.Code.Severity)
		o.writeByte(' ')
		o.startStyle(s)
		o.writeByte('[')
		o.writeDiagnostic(d, d.Code != ie.Undecoded && d.Code != ie.Encrypted)
		o.writeByte(']')
		o.endStyle(s)
	}
	o.writeByte('\n')
}

func (o *Out) writeDiagnostic(d *ie.Diagnostic, withMessage bool) {
	o.writeString(d.Code.Severity.String())
	o.writeByte(' ')
	o.writeString(d.Code.Name)
	if withMessage {
		o.writeString(": ")
		o.buf = d.AppendMessage(o.buf)
	}
}

// writeOrigin writes a record's layer, direction and length, and whatever is known of its address, channel and time.
func (o *Out) writeOrigin(r *dissect.Record) {
	o.writeString("layer ")
	o.writeString(r.Layer())
	o.writeString([...]string{ie.Down: ", downlink, ", ie.Up: ", uplink, "}[r.Dir])
	o.writeInt(r.Tree.Bits.Len)
	o.writeString(" bits")
	if r.HasSSI {
		o.writeString(", SSI ")
		o.writeInt(int(r.SSI))
	}
	if r.Channel != capture.NoChannel {
		o.writeString(", ")
		o.writeString(r.Channel.String())
	}
	if r.HasTimeslot {
		o.writeString(", timeslot ")
		o.writeInt(int(r.Timeslot))
	}
	if r.HasTime {
		o.writeString(", ")
		o.writeTimestamp(r.Time)
	} else if at, known := r.TimeOfDay(); known {
		o.writeString(", ")
		o.writeTimeOfDay(at)
	}
	for i, frame := range r.Frames {
		o.writeString([...]string{", from frames ", " "}[min(i, 1)])
		o.writeInt(frame)
	}
}
