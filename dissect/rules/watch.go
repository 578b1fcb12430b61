package rules

import (
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
)

// A Watcher is shown what a Checker judges.
type Watcher interface {
	// Record gets every record after its own findings, with the calls that it belongs to. The slice is reused.
	// chosen tells whether Config.Select lets the record pass by itself.
	Record(r *dissect.Record, of []*calls.Call, chosen bool)
	// Call and Preemption get those that Config.Select chooses, each when all is known of it.
	Call(*calls.Call)
	Preemption(*calls.Preemption)
}

// Watch has the checker show its work to w.
func (c *Checker) Watch(w Watcher) { c.watcher = w }

// Chooses tells whether Config.Select chooses a call, on what is known of it.
func (c *Checker) Chooses(call *calls.Call) bool { return c.gate.selection.Has(call) }

type unwatched struct{}

func (unwatched) Record(*dissect.Record, []*calls.Call, bool) {}
func (unwatched) Call(*calls.Call)                            {}
func (unwatched) Preemption(*calls.Preemption)                {}
