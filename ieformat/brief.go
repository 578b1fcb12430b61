package ieformat

import "slices"

// What a declaration says about summaries.

// InSummary sets Brief.
func (f *Field) InSummary(brief string) *Field { f.Brief = brief; return f }

// InSummaryOf is InSummary for a field that decides something only in the PDUs of these names.
func (f *Field) InSummaryOf(brief string, pdus ...string) *Field {
	f.Brief, f.briefIn = brief, pdus
	return f
}

// BriefIn tells whether f's Brief holds in p.
func (f *Field) BriefIn(p *PDU) bool { return f.briefIn == nil || slices.Contains(f.briefIn, p.Name) }

// Noting puts the field in summaries where it has one of these values.
func (f *Field) Noting(values ...uint32) *Field {
	for _, v := range values {
		f.Meaning(v).Notable = true
	}
	return f.InSummary("{x}")
}

// Shortened sets the Short of the values from 0 upwards.
func (f *Field) Shortened(texts ...string) *Field {
	for v, text := range texts {
		f.Meaning(uint32(v)).Short = text
	}
	return f
}

// AnnouncesRange tells whether f, with the value v, counts two entries that are a lower and an upper bound.
func (f *Field) AnnouncesRange(v uint32) bool { return f.counting.Range != 0 && v == f.counting.Range }
