package filter

import (
	"slices"

	"ppcdump/dissect/calls"
)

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
