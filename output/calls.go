package output

import (
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
)

// A CallWriter writes the calls and pre-emptions that a calls.Tracker finds. It is given the signalling records too,
// for the formats that draw them.
type CallWriter interface {
	Record(*dissect.Record)
	Call(*calls.Call)
	Preemption(*calls.Preemption)
	Close()
}

// A Ladder is a CallWriter that draws PDUs as a sequence diagram. It can defer drawing one until its record has been
// reused, for a caller that learns only later whether the PDU's call is selected.
type Ladder interface {
	// Arrow copies what it needs of a record, and returns a function that draws it as Record would.
	Arrow(*dissect.Record) (draw func())
}

// CallOptions choose a format of calls and what goes in it.
type CallOptions struct {
	Format string
	// Events adds each call's events to the table.
	Events bool
	// Selected says that the writer gets only the calls that the user selected.
	Selected bool
}

// Calls returns the writer of a format. Flush returns any write error.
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

// rowsPerPage is how many calls or users go in one table before another starts. It bounds memory.
const rowsPerPage = 500
