package filter

import (
	"errors"
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
)

// A CallTest tells whether a call matches a filter.
type CallTest func(*calls.Call) bool

// A Tagger lets filters choose calls. A part of a filter that is about PDUs holds for a call if it holds
// for any PDU of that call, which a bit in the call's Tags remembers. It is ready for use as it is.
type Tagger struct{ parts []expression }

// Test returns a filter's test of a call whose PDUs have all been given their Tags.
func (t *Tagger) Test(f *Filter) (CallTest, error) {
	test := t.lift(f.root)
	if len(t.parts) > 64 {
		return nil, errors.New("the filters mix call.* names with more than 64 separate conditions on PDUs")
	}
	return test, nil
}

// Tags returns the bits for a record.
func (t *Tagger) Tags(r *dissect.Record) (bits uint64) {
	for i, part := range t.parts {
		if part.match(r) {
			bits |= 1 << i
		}
	}
	return bits
}

func (t *Tagger) lift(e expression) CallTest {
	if !aboutCalls(e) {
		bit := uint64(1) << len(t.parts)
		t.parts = append(t.parts, e)
		return func(c *calls.Call) bool { return c.Tags&bit != 0 }
	}
	switch e := e.(type) {
	case anyOf:
		tests := liftTerms(t, e)
		return func(c *calls.Call) bool {
			return slices.ContainsFunc(tests, func(test CallTest) bool { return test(c) })
		}
	case allOf:
		tests := liftTerms(t, e)
		return func(c *calls.Call) bool {
			return !slices.ContainsFunc(tests, func(test CallTest) bool { return !test(c) })
		}
	case not:
		test := t.lift(e.expression)
		return func(c *calls.Call) bool { return !test(c) }
	}
	return e.(*callComparison).matchCall
}

// liftTerms keeps the terms about PDUs together, so that they are about the same PDU.
func liftTerms[Terms interface {
	anyOf | allOf
	expression
}](t *Tagger, terms Terms) []CallTest {
	var tests []CallTest
	var ofPDUs Terms
	for _, term := range terms {
		if aboutCalls(term) {
			tests = append(tests, t.lift(term))
		} else {
			ofPDUs = append(ofPDUs, term)
		}
	}
	if ofPDUs != nil {
		tests = append(tests, t.lift(ofPDUs))
	}
	return tests
}

// maxHeld bounds what waits for its calls to end. The oldest is then decided on what is known so far.
const maxHeld = 4096

// A Selection chooses calls. Whether a call matches is known only at its end, so the selection holds back
// whatever is about a call until then, in order. A nil one chooses every call at once.
type Selection struct {
	tests []CallTest
	held  []held
}

type held struct {
	calls []*calls.Call
	use   func()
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

// Has tells whether a call is chosen, on what is known of it.
func (s *Selection) Has(c *calls.Call) bool {
	if s == nil {
		return true
	}
	c, _ = c.Final()
	return !slices.ContainsFunc(s.tests, func(test CallTest) bool { return !test(c) })
}

// When calls use, now or later, if any of these calls is chosen. With no call, it only waits its turn.
func (s *Selection) When(use func(), involved ...*calls.Call) {
	if s == nil {
		use()
		return
	}
	s.held = append(s.held, held{slices.DeleteFunc(slices.Clone(involved), func(c *calls.Call) bool { return c == nil }), use})
	s.release(maxHeld)
}

// Advance lets go of what is decided. Close lets go of all, and comes after the tracker's.
func (s *Selection) Advance() { s.release(maxHeld) }
func (s *Selection) Close()   { s.release(0) }

// orRetry extends a test to the attempts that followed a failed call, which count its PDUs as theirs.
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

func (s *Selection) release(keep int) {
	if s == nil {
		return
	}
	open := orRetry(func(c *calls.Call) bool { _, done := c.Final(); return !done })
	for len(s.held) > 0 && (len(s.held) > keep || !slices.ContainsFunc(s.held[0].calls, open)) {
		h := s.held[0]
		s.held[0], s.held = held{}, s.held[1:]
		if len(h.calls) == 0 || slices.ContainsFunc(h.calls, orRetry(s.Has)) {
			h.use()
		}
	}
}
