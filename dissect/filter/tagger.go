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
