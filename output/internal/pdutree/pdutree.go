// Package pdutree decides how the fields of a PDU are shown, for the tree, the table and the report alike.
package pdutree

import (
	"slices"

	ie "ppcdump/ieformat"
	"ppcdump/output/internal/style"
)

// Style returns the style of a whole PDU: that of an error, or else of its most urgent value.
func Style(t *ie.Tree) style.Style {
	if t.Worst() == ie.Error {
		return style.Error
	}
	most := style.Strong
	for i := range t.Nodes {
		if s := ValueStyle(&t.Nodes[i]); s.IsAlert() {
			most = max(most, s)
		}
	}
	return most
}

// ValueStyle returns the style of one field.
func ValueStyle(n *ie.Node) style.Style {
	if n.Kind != ie.Number {
		return style.Plain
	}
	switch m := n.Field.Meaning(n.Value); {
	case m != nil && m.Alert:
		return style.OfAlert(m.Emergency)
	case m != nil && (m.Class == ie.Reserved || m.Class == ie.NotAllowed):
		return style.Warning
	case n.Field.Derived():
		return style.Faint
	}
	return style.Plain
}

// Diagnostics returns the diagnostics in the order of the nodes that they are shown after.
func Diagnostics(t *ie.Tree) []ie.Diagnostic {
	order := func(a, b ie.Diagnostic) int { return a.Node - b.Node }
	if slices.IsSortedFunc(t.Diagnostics, order) {
		return t.Diagnostics
	}
	return slices.SortedStableFunc(slices.Values(t.Diagnostics), order)
}

// AbsentPBits counts the P-bits of absent elements at the start of nodes.
func AbsentPBits(nodes ie.Nodes) int {
	for i := range nodes {
		if n := &nodes[i]; n.Value != 0 || n.Field.Key != "p_bit" || !n.Field.Derived() || n.Depth != nodes[0].Depth {
			return i
		}
	}
	return len(nodes)
}
