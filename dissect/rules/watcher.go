package rules

import (
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
)

// A Watcher receives the records, calls and pre-emptions that a Checker judges.
type Watcher interface {
	// Record receives every record after its own findings, with the calls that it belongs to. The slice is reused. chosen
	// tells whether the record itself matches Config.Select.
	Record(r *dissect.Record, of []*calls.Call, chosen bool)
	// Call and Preemption receive those that match Config.Select, each once it is complete.
	Call(*calls.Call)
	Preemption(*calls.Preemption)
}

// Watch sets the checker's Watcher.
func (c *Checker) Watch(w Watcher) { c.watcher = w }

// Chooses reports whether a call matches Config.Select, going by its PDUs so far.
func (c *Checker) Chooses(call *calls.Call) bool { return c.filters.selection.Has(call) }

type nopWatcher struct{}

func (nopWatcher) Record(*dissect.Record, []*calls.Call, bool) {}
func (nopWatcher) Call(*calls.Call)                            {}
func (nopWatcher) Preemption(*calls.Preemption)                {}
