package rules

import (
	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// judgeEncoding returns the decoder's diagnostics as findings, except those of inner forms (see judgeInnerForms).
func judgeEncoding(r *dissect.Record) []Finding {
	var all []Finding
	t := &r.Tree
	if t.Layer(capture.LayerSS) >= 0 {
		t = r.Unfolded() // only the unfolded tree shows whether an SS-DGNA body could be decoded
	}
	for i := range t.Diagnostics {
		// Skip most notes on PDUs other than signalling, because a capture has thousands of them.
		switch d := &t.Diagnostics[i]; {
		case d.Inner && d.Code != ie.Undecoded, d.Code == ie.Encrypted:
		case r.Signalling() || d.Code.Severity > ie.Note || d.Code == ie.IncompleteFragments || d.Code == ie.UncertainReading || d.Code == ie.Ambiguous:
			f := newFinding(d.Code, r.Frame, r.Frames, r.Name()+": "+d.Message()+".")
			f.Clause = d.Clause()
			all = append(all, f)
		}
	}
	return all
}

// judgeInnerForms returns the faults in MM, short data and the other inner forms. They are only notes, because check is about
// the priority services.
func judgeInnerForms(r *dissect.Record) []Finding {
	var all []Finding
	t := r.Unfolded()
	for i := range t.Diagnostics {
		if d := &t.Diagnostics[i]; d.Inner && d.Code != ie.Undecoded {
			f := newFinding(d.Code, r.Frame, r.Frames, t.Nodes[r.Innermost()].Field.Title+": "+d.Message()+".")
			f.Severity, f.Clause = ie.Note, d.Clause()
			all = append(all, f)
		}
	}
	return all
}
