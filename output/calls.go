package output

import (
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/output/internal/timeline"
)

// CallFormats lists the formats of calls.
func CallFormats() []string { return []string{"table", "json", "csv", "flow", "mermaid", "svg"} }

// A CallWriter takes the signalling of a capture, and what a Tracker makes of it.
type CallWriter interface {
	Record(*dissect.Record)
	Call(*calls.Call)
	Preemption(*calls.Preemption)
	Close()
}

// A Ladder is a CallWriter that draws PDUs, and can do so after their records are gone.
type Ladder interface {
	// Arrow returns the function that does what Record would.
	Arrow(*dissect.Record) (draw func())
}

// CallOptions choose a format of calls and what goes in it.
type CallOptions struct {
	Format string
	// Events adds each call's events to the table.
	Events bool
	// Selected tells that the calls are only those that the user chose.
	Selected bool
}

// Calls returns the writer of a format. Its errors come from Flush.
func (o *Out) Calls(format string) (CallWriter, error) {
	return o.CallsWith(CallOptions{Format: format})
}

// CallsWith is Calls with options.
func (o *Out) CallsWith(opt CallOptions) (CallWriter, error) {
	switch opt.Format {
	case "table":
		return newCallTable(o, opt), nil
	case "json":
		return &callJSON{jsonWriter: jsonWriter{Out: o}, keys: calls.Keys()}, nil
	case "csv":
		return newCallCSV(o), nil
	case "flow":
		return newFlow(o), nil
	case "mermaid":
		return newMermaid(o), nil
	case "svg":
		return svgWriter{timeline.NewFile(opt.Selected), o}, nil
	}
	return nil, UnknownFormat(opt.Format, CallFormats())
}

// svgWriter writes the timeline when the capture has ended.
type svgWriter struct {
	*timeline.File
	out *Out
}

func (svgWriter) Record(*dissect.Record) {}
func (w svgWriter) Close()               { w.out.text(w.SVG()) }

// nopCallWriter does nothing. A format embeds it for the methods of CallWriter that it does not need.
type nopCallWriter struct{}

func (nopCallWriter) Record(*dissect.Record)       {}
func (nopCallWriter) Call(*calls.Call)             {}
func (nopCallWriter) Preemption(*calls.Preemption) {}
func (nopCallWriter) Close()                       {}

// rowsPerPage is how many calls or users one table has, which bounds memory.
const rowsPerPage = 500
