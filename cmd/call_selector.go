package cmd

import (
	"fmt"
	"strings"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/filter"
	"ppcdump/dissect/rules"
	"ppcdump/output"
)

// A callSelector feeds records to a call tracker, and writes the calls that --call, --user and -Y select.
type callSelector struct {
	writer    output.CallWriter
	tracker   *calls.Tracker
	tagger    filter.Tagger
	selection *filter.Selection
	// pduFilter is -Y if it has no call.* field, and userFilter is --user. Either may be nil.
	pduFilter, userFilter *filter.Filter
	// requireCall is set if the selection is about calls, so that a PDU outside any call cannot match.
	requireCall bool

	unreadable unreadablePDUs
}

func (f *callFlags) newCallSelector(r *run) (*callSelector, error) {
	policy, err := r.loadPolicy()
	if err != nil {
		return nil, err
	}
	callFilter, err := idFilter(r, "--call", *f.ids, callIDBits, "call.id")
	if err != nil {
		return nil, err
	}
	s := &callSelector{pduFilter: r.pduFilter(), requireCall: callFilter != nil || r.filter != r.pduFilter()}
	s.userFilter, err = idFilter(r, "--user", *f.users, ssiBits, "call.ssi", "mac.ssi", "cmce.calling_party_ssi", "cmce.called_party_ssi", "cmce.transmitting_party_ssi", "ppc.ssi", "pc.ssi")
	if err != nil {
		return nil, err
	}
	if s.selection, err = s.tagger.Select(r.filter, callFilter, s.userFilter); err != nil {
		return nil, err
	}
	if s.writer, err = r.out.CallsWith(output.CallOptions{Format: f.format, Events: callFilter != nil || s.userFilter != nil, Selected: s.selection != nil}); err != nil {
		return nil, err
	}
	if r.feed != nil {
		r.feed.alerts.config = rules.AlertConfig{Policy: policy, Select: []*filter.Filter{callFilter, s.userFilter}, Steps: true}
		r.feed.alerts.onStdout = f.format == "table" || f.format == "json"
	}
	s.tracker = calls.NewTracker(policy, calls.Events{
		Call: func(c *calls.Call) {
			if s.selection.Has(c) {
				s.writer.Call(c)
			}
		},
		Preemption: func(p *calls.Preemption) { s.selection.When(func() { s.writer.Preemption(p) }, p.Victim, p.Preemptor) },
	})
	return s, nil
}

// idFilter builds a filter that matches when any of the fields equals any of a flag's values.
// It returns nil if the flag was not given.
func idFilter(r *run, flag string, values []uint, bits int, fields ...string) (*filter.Filter, error) {
	ids, err := validateIDs(flag, values, bits)
	if ids == nil {
		return nil, err
	}
	var terms []string
	for _, v := range ids {
		for _, field := range fields {
			terms = append(terms, fmt.Sprintf("%s == %d", field, v))
		}
	}
	return r.parseFilter(flag, strings.Join(terms, " || "))
}

func (s *callSelector) add(rec *dissect.Record) {
	s.unreadable.add(rec)
	s.tracker.Add(rec)
	s.tracker.Tag(s.tagger.Tags(rec))
	if ladder, isLadder := s.writer.(output.Ladder); isLadder && s.belongsInLadder(rec) {
		s.selection.When(ladder.Arrow(rec), s.tracker.Touched()...)
	}
	s.selection.Advance()
}

// belongsInLadder reports whether a ladder diagram should show a record. The record of a call is drawn only if that
// call turns out to be selected too.
func (s *callSelector) belongsInLadder(rec *dissect.Record) bool {
	if !rec.Signalling() || s.pduFilter != nil && !s.pduFilter.Match(rec) {
		return false
	}
	return len(s.tracker.Touched()) > 0 || !s.requireCall && (s.userFilter == nil || s.userFilter.Match(rec))
}
