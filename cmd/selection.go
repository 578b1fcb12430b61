package cmd

import (
	"ppcdump/dissect"
	"ppcdump/dissect/filter"
)

// A selection decides which records reach a command. The zero value selects every record that has an SDU.
type selection struct {
	// minLevel is the lowest level that is passed to the command.
	minLevel matchLevel
	filter   *filter.Filter
	// all gives every record levelShown when there is no filter.
	all bool
	// idle also decodes the blocks that have no SDU. If there is a filter, the filter decides that instead.
	idle bool
	// hideNulls hides the valid null PDUs that match the filter.
	hideNulls bool
	// limit stops the reading after this many shown records. 0 means no limit.
	limit int
}

// A matchLevel says how well a record matches a selection.
type matchLevel uint8

const (
	levelUnmatched matchLevel = iota
	levelHidden               // not rejected by -Y, but read prints it only with --all
	levelShown                // read prints it, and -c and the totals count it
)

// selectShown selects the records that read prints, according to -Y, --all and -c.
func (r *run) selectShown() selection {
	return selection{minLevel: levelShown, filter: r.filter, all: r.all, idle: r.all, limit: r.count}
}

// selectMatching selects every record that matches -Y, even those that read would hide.
func (r *run) selectMatching() selection {
	s := r.selectShown()
	s.minLevel = levelHidden
	return s
}

// shouldHideNulls reports whether -Y is given, and neither it nor --all explicitly asks for null PDUs.
func (r *run) shouldHideNulls() bool { return r.filter != nil && !r.all && !r.filter.AsksForNull() }

func isValidNullPDU(rec *dissect.Record) bool { return rec.IsNull() && !rec.Noteworthy() }

func (s *selection) level(rec *dissect.Record) matchLevel {
	switch {
	case s.filter != nil && !s.filter.Match(rec):
		return levelUnmatched
	case s.hideNulls && isValidNullPDU(rec):
		return levelHidden
	case s.filter != nil || s.all || rec.Noteworthy():
		return levelShown
	}
	return levelHidden
}

func (s *selection) needsIdle() bool {
	if s.filter != nil {
		return !s.filter.NeedsSDU()
	}
	return s.idle
}

// clone returns a copy that another goroutine can use. A filter is not safe for concurrent use.
func (s selection) clone(catalog *dissect.Catalog) selection {
	if s.filter != nil {
		s.filter, _ = filter.Parse(s.filter.String(), catalog) // cannot fail: it was parsed before
	}
	return s
}

// selectAll selects every record, for a command that analyses them all and applies -Y to its results.
func (r *run) selectAll() selection {
	return selection{minLevel: levelUnmatched, filter: r.pduFilter(), limit: r.count}
}

// pduFilter returns the filter of -Y, or nil if it uses call.* fields.
func (r *run) pduFilter() *filter.Filter {
	if r.filter == nil || r.filter.AboutCalls() {
		return nil
	}
	return r.filter
}
