package cmd

import (
	"fmt"
	"runtime/debug"

	"ppcdump/dissect"
	"ppcdump/ieformat"
)

// The widths of an SSI and of a call identifier.
const (
	ssiBits  = 24
	callBits = 14
)

// numbers adds a flag that takes several.
func (f *flags) numbers(name, usage string) *[]uint {
	values := f.command.Flags().UintSlice(name, nil, usage)
	f.command.Flags().Lookup(name).DefValue = ""
	return values
}

// identities checks the values of such a flag. 0 is no one's.
func identities(flag string, values []uint, bits int) ([]uint32, error) {
	var all []uint32
	for _, v := range values {
		if v == 0 || v >= 1<<bits {
			return nil, fmt.Errorf("%s: %d is not from 1 to %d", flag, v, 1<<bits-1)
		}
		all = append(all, uint32(v))
	}
	return all, nil
}

// collectMoreOften keeps a run that follows thousands of calls under 30 MB. The collector works on a core
// that following leaves idle.
func collectMoreOften() (restore func()) {
	percent := debug.SetGCPercent(50)
	return func() { debug.SetGCPercent(percent) }
}

// unreadable counts the PDUs that an analysis could not use.
type unreadable struct{ encrypted, malformed int }

func (u *unreadable) add(rec *dissect.Record) {
	if rec.Tree.Find(ieformat.Encrypted) != nil {
		u.encrypted++
	} else if rec.Tree.Worst() == ieformat.Error {
		u.malformed++
	}
}

func (u *unreadable) report(r *run, what string) {
	if u.encrypted+u.malformed > 0 {
		r.complain(0, "%s may be missing or incomplete: PDUs encrypted: %d, malformed: %d", what, u.encrypted, u.malformed)
	}
}
