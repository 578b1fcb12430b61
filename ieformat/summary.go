package ieformat

import "slices"

// These methods declare which fields and values appear in a PDU's one-line summary.

// InSummary puts the field in summaries, with brief as its Brief.
func (f *Field) InSummary(brief string) *Field { f.Brief = brief; return f }

// InSummaryOf is like InSummary, but only for the PDUs with these names.
func (f *Field) InSummaryOf(brief string, pdus ...string) *Field {
	f.Brief, f.briefIn = brief, pdus
	return f
}

// BriefIn reports whether f appears in the summary of p.
func (f *Field) BriefIn(p *PDU) bool { return f.briefIn == nil || slices.Contains(f.briefIn, p.Name) }

// Noting puts the field in summaries where it has one of these values.
func (f *Field) Noting(values ...uint32) *Field {
	for _, v := range values {
		f.Meaning(v).Notable = true
	}
	return f.InSummary("{x}")
}

// Shortened gives the values from 0 upwards a shorter text for summaries.
func (f *Field) Shortened(texts ...string) *Field {
	for v, text := range texts {
		f.Meaning(uint32(v)).Short = text
	}
	return f
}

// AnnouncesRange reports whether the value v of the count f means that two entries follow as a lower and an upper bound.
func (f *Field) AnnouncesRange(v uint32) bool { return f.counting.Range != 0 && v == f.counting.Range }
