package cmd

import (
	"ppcdump/dissect"
	"ppcdump/dissect/filter"
)

// A selection says which records a command takes. The zero value takes every one that has an SDU.
type selection struct {
	// takes is the lowest grade that the command gets.
	takes  grade
	filter *filter.Filter
	// all grades every record as shown, where there is no filter.
	all bool
	// idle asks for the records of blocks with no SDU too. With a filter, the filter decides that.
	idle bool
	// noNull keeps back the null PDUs that match the filter, unless they have a fault.
	noNull bool
	// limit, unless 0, ends the reading at so many records shown.
	limit int
}

// A grade is how far a record gets in a selection.
type grade uint8

const (
	unmatched grade = iota
	matched         // but shown only with --all
	shown           // by read. These are what -c and the closing line count.
)

// shown selects what read prints, by -Y, --all and -c.
func (r *run) shown() selection {
	return selection{takes: shown, filter: r.filter, all: r.all, idle: r.all, limit: r.count}
}

// matching selects all that -Y lets pass, whether read would print it or not.
func (r *run) matching() selection {
	s := r.shown()
	s.takes = matched
	return s
}

// nullsUnasked tells that -Y may let null PDUs pass, though the user has not asked for them.
func (r *run) nullsUnasked() bool { return r.filter != nil && !r.all && !r.filter.AsksForNull() }

// onlyFills tells whether a record is a null PDU with no fault.
func onlyFills(rec *dissect.Record) bool { return rec.IsNull() && !rec.Noteworthy() }

func (s *selection) grade(rec *dissect.Record) grade {
	switch {
	case s.filter != nil && !s.filter.Match(rec):
		return unmatched
	case s.noNull && onlyFills(rec):
		return matched
	case s.filter != nil || s.all || rec.Noteworthy():
		return shown
	}
	return matched
}

func (s *selection) needsIdle() bool {
	if s.filter != nil {
		return !s.filter.NeedsSDU()
	}
	return s.idle
}

// clone returns the selection for another goroutine.
func (s selection) clone(catalog *dissect.Catalog) selection {
	if s.filter != nil {
		s.filter, _ = filter.Parse(s.filter.String(), catalog) // cannot fail: it was parsed before
	}
	return s
}

// everything selects every record, for a command that analyses them all and applies -Y to its results.
func (r *run) everything() selection {
	return selection{takes: unmatched, filter: r.pduFilter(), limit: r.count}
}

// pduFilter returns -Y, unless it is about calls.
func (r *run) pduFilter() *filter.Filter {
	if r.filter == nil || r.filter.AboutCalls() {
		return nil
	}
	return r.filter
}
