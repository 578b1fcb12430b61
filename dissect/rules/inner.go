package rules

import (
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// innerFindings returns the faults in MM, short data and the other inner forms. They are notes,
// as the gate is about the priority services.
func innerFindings(r *dissect.Record) []Finding {
	var all []Finding
	t := r.Unfolded()
	for i := range t.Diagnostics {
		if d := &t.Diagnostics[i]; d.Inner && d.Code != ie.Undecoded {
			f := finding(d.Code, r.Frame, r.Frames, t.Nodes[r.Innermost()].Field.Title+": "+d.Message()+".")
			f.Severity, f.Clause = ie.Note, d.Clause()
			all = append(all, f)
		}
	}
	return all
}
