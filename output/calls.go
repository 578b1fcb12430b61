package output

import (
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
)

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

// CallsWith is like Calls, with options.
func (o *Out) CallsWith(opt CallOptions) (CallWriter, error) {
	newWriter, ok := callFormats.lookup(opt.Format)
	if !ok {
		return nil, UnknownFormat(opt.Format, CallFormats())
	}
	return newWriter(o, opt), nil
}

// nopCallWriter does nothing. A format embeds it for the methods of CallWriter that it does not need.
type nopCallWriter struct{}

func (nopCallWriter) Record(*dissect.Record)       {}
func (nopCallWriter) Call(*calls.Call)             {}
func (nopCallWriter) Preemption(*calls.Preemption) {}
func (nopCallWriter) Close()                       {}

// rowsPerPage is how many calls or users one table has, which bounds memory.
const rowsPerPage = 500
