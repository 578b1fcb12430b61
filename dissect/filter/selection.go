package filter

import (
	"errors"
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
)

// A CallTest tells whether a call matches a filter.
type CallTest func(*calls.Call) bool

// A Tagger lets filters select calls. A part of a filter that is about PDUs holds for a call if it holds for any PDU of that
// call, and a bit in Call.Tags records that. The zero value is ready for use.
type Tagger struct{ parts []expression }

// Test returns the function that applies a filter to a call. The Tags of each of its PDUs must have been added to the call.
func (t *Tagger) Test(f *Filter) (CallTest, error) {
	test := t.callTest(f.root)
	if len(t.parts) > 64 {
		return nil, errors.New("the filters mix call.* names with more than 64 separate conditions on PDUs")
	}
	return test, nil
}

// Tags returns a bit for each part of the filters that the record matches.
func (t *Tagger) Tags(r *dissect.Record) (bits uint64) {
	for i, part := range t.parts {
		if part.match(r) {
			bits |= 1 << i
		}
	}
	return bits
}

// callTest compiles an expression into a test of a call, and gives a tag bit to each part that is about PDUs.
func (t *Tagger) callTest(e expression) CallTest {
	if !hasCallName(e) {
		bit := uint64(1) << len(t.parts)
		t.parts = append(t.parts, e)
		return func(c *calls.Call) bool { return c.Tags&bit != 0 }
	}
	switch e := e.(type) {
	case anyOf:
		tests := termTests(t, e)
		return func(c *calls.Call) bool {
			return slices.ContainsFunc(tests, func(test CallTest) bool { return test(c) })
		}
	case allOf:
		tests := termTests(t, e)
		return func(c *calls.Call) bool {
			return !slices.ContainsFunc(tests, func(test CallTest) bool { return !test(c) })
		}
	case not:
		test := t.callTest(e.expression)
		return func(c *calls.Call) bool { return !test(c) }
	}
	return e.(*callComparison).matchCall
}

// termTests returns the tests for the terms of an && or ||. The terms about PDUs become one test, so that they apply to the same PDU.
func termTests[Terms interface {
	anyOf | allOf
	expression
}](t *Tagger, terms Terms) []CallTest {
	var tests []CallTest
	var ofPDUs Terms
	for _, term := range terms {
		if hasCallName(term) {
			tests = append(tests, t.callTest(term))
		} else {
			ofPDUs = append(ofPDUs, term)
		}
	}
	if ofPDUs != nil {
		tests = append(tests, t.callTest(ofPDUs))
	}
	return tests
}

// maxPending bounds the callbacks that wait for their calls to end. Beyond it, the oldest is decided on the PDUs seen so far.
const maxPending = 4096

// A Selection applies filters to calls. Whether a call matches is known only at its end, so the selection delays the
// callbacks about a call until then, and keeps them in order. A nil Selection selects every call at once.
type Selection struct {
	tests   []CallTest
	pending []callback
}

type callback struct {
	calls []*calls.Call
	run   func()
}

// Select returns the selection of the calls that match every filter, or nil for no filter.
func (t *Tagger) Select(filters ...*Filter) (*Selection, error) {
	var tests []CallTest
	for _, f := range filters {
		if f == nil {
			continue
		}
		test, err := t.Test(f)
		if err != nil {
			return nil, err
		}
		tests = append(tests, test)
	}
	if tests == nil {
		return nil, nil
	}
	return &Selection{tests: tests}, nil
}

// Has reports whether a call matches, going by its PDUs so far.
func (s *Selection) Has(c *calls.Call) bool {
	if s == nil {
		return true
	}
	c, _ = c.Final()
	return !slices.ContainsFunc(s.tests, func(test CallTest) bool { return !test(c) })
}

// When calls use, now or later, if any of the involved calls matches. With no calls, use runs after the earlier callbacks.
func (s *Selection) When(use func(), involved ...*calls.Call) {
	if s == nil {
		use()
		return
	}
	s.pending = append(s.pending, callback{slices.DeleteFunc(slices.Clone(involved), func(c *calls.Call) bool { return c == nil }), use})
	s.flush(maxPending)
}

// Advance runs the callbacks whose calls have ended.
func (s *Selection) Advance() { s.flush(maxPending) }

// Close runs the remaining callbacks whose calls match. Call it after the tracker's Close.
func (s *Selection) Close() { s.flush(0) }

// orRetry makes a test also pass if it passes for a retry of the call, since a retry includes the PDUs of its earlier attempts.
func orRetry(test CallTest) CallTest {
	return func(c *calls.Call) bool {
		for ; c != nil; c = c.Retry() {
			if test(c) {
				return true
			}
		}
		return false
	}
}

// flush decides the callbacks whose calls have ended, and as many more as it takes to leave at most keep pending.
func (s *Selection) flush(keep int) {
	if s == nil {
		return
	}
	open := orRetry(func(c *calls.Call) bool { _, done := c.Final(); return !done })
	for len(s.pending) > 0 && (len(s.pending) > keep || !slices.ContainsFunc(s.pending[0].calls, open)) {
		h := s.pending[0]
		s.pending[0], s.pending = callback{}, s.pending[1:]
		if len(h.calls) == 0 || slices.ContainsFunc(h.calls, orRetry(s.Has)) {
			h.run()
		}
	}
}
