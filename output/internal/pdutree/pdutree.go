// Package pdutree has the display rules for a PDU's fields that the tree, the table and the HTML report share.
package pdutree

import (
	"slices"

	ie "ppcdump/ieformat"
	"ppcdump/output/internal/style"
)

// PDUStyle returns the style of a whole PDU: Error if it has one, or else the style of its most urgent value.
func PDUStyle(t *ie.Tree) style.Style {
	if t.Worst() == ie.Error {
		return style.Error
	}
	highest := style.Strong
	for i := range t.Nodes {
		if s := ValueStyle(&t.Nodes[i]); s.IsAlert() {
			highest = max(highest, s)
		}
	}
	return highest
}

// ValueStyle returns the style of one field.
func ValueStyle(n *ie.Node) style.Style {
	if n.Kind != ie.Number {
		return style.Plain
	}
	switch m := n.Field.Meaning(n.Value); {
	case m != nil && m.Alert:
		return style.ForAlert(m.Emergency)
	case m != nil && (m.Class == ie.Reserved || m.Class == ie.NotAllowed):
		return style.Warning
	case n.Field.Derived():
		return style.Faint
	}
	return style.Plain
}

// SortedDiagnostics returns the diagnostics in the order of the nodes that they are shown after.
func SortedDiagnostics(t *ie.Tree) []ie.Diagnostic {
	order := func(a, b ie.Diagnostic) int { return a.Node - b.Node }
	if slices.IsSortedFunc(t.Diagnostics, order) {
		return t.Diagnostics
	}
	return slices.SortedStableFunc(slices.Values(t.Diagnostics), order)
}

// CountAbsentPBits counts the consecutive zero P-bits at the start of nodes, which are shown as one row.
func CountAbsentPBits(nodes ie.Nodes) int {
	for i := range nodes {
		if n := &nodes[i]; n.Value != 0 || n.Field.Key != "p_bit" || !n.Field.Derived() || n.Depth != nodes[0].Depth {
			return i
		}
	}
	return len(nodes)
}
