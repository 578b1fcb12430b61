package output

import (
	"strconv"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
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
		return &callTable{Out: o, opt: opt}, nil
	case "json":
		return &callJSON{jsonWriter: jsonWriter{Out: o}, keys: calls.Keys()}, nil
	case "csv":
		return newCallCSV(o), nil
	case "flow":
		return &flow{Out: o}, nil
	case "mermaid":
		return &mermaid{flow: flow{Out: o}, declared: map[calls.Fact]bool{}}, nil
	case "svg":
		return &timeline{Out: o, inks: fileInks, measures: wide, partial: opt.Selected}, nil
	}
	return nil, UnknownFormat(opt.Format, CallFormats())
}

// quiet is the part of a CallWriter that a format has no use for.
type quiet struct{}

func (quiet) Record(*dissect.Record)       {}
func (quiet) Call(*calls.Call)             {}
func (quiet) Preemption(*calls.Preemption) {}
func (quiet) Close()                       {}

// page is how many calls or paragraphs are held before they are written, which bounds memory.
const page = 500

func factText(f calls.Fact) string {
	if !f.Known {
		return "-"
	}
	return strconv.FormatUint(uint64(f.Value), 10)
}
