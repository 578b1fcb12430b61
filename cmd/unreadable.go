package cmd

import (
	"ppcdump/dissect"
	"ppcdump/ieformat"
)

// unreadablePDUs counts the PDUs that an analysis could not use.
type unreadablePDUs struct{ encrypted, malformed int }

func (u *unreadablePDUs) add(rec *dissect.Record) {
	if rec.Tree.Find(ieformat.Encrypted) != nil {
		u.encrypted++
	} else if rec.Tree.Worst() == ieformat.Error {
		u.malformed++
	}
}

// warn prints the counts, if there are any. subject names the results that they affect, such as "calls".
func (u *unreadablePDUs) warn(r *run, subject string) {
	if u.encrypted+u.malformed > 0 {
		r.warn("%s may be missing or incomplete: PDUs encrypted: %d, malformed: %d", subject, u.encrypted, u.malformed)
	}
}
