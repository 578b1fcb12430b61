// Package filter selects records and calls by expressions in Wireshark's display filter syntax.
package filter

import "ppcdump/dissect"

// Limits on an expression, far above real use.
const (
	MaxLength = 64 << 10
	MaxDepth  = 100
)

// A Filter is a parsed expression. It is not safe for use by several goroutines at once.
type Filter struct {
	text        string
	root        expression
	asksForNull bool
	warnings    *[]string // a pointer, so that a Filter stays comparable
}

// Match reports whether a record matches the filter.
func (f *Filter) Match(r *dissect.Record) bool { return f.root.match(r) }

// NeedsSDU reports that no idle block can match, so idle blocks need not be decoded.
func (f *Filter) NeedsSDU() bool { return f.root.needsSDU() }

// AsksForNull reports that the filter names null PDUs, or a field that tells them apart.
func (f *Filter) AsksForNull() bool { return f.asksForNull }

// Warnings lists the comparisons that are valid, but probably do not match what their author meant.
func (f *Filter) Warnings() []string { return *f.warnings }

func (f *Filter) String() string { return f.text }

// Parse reads an expression about a PDU.
func Parse(text string, catalog *dissect.Catalog) (*Filter, error) {
	return parse(text, catalog, false)
}

// ParseWithCalls reads an expression that may also have the call.* names.
func ParseWithCalls(text string, catalog *dissect.Catalog) (*Filter, error) {
	return parse(text, catalog, true)
}
