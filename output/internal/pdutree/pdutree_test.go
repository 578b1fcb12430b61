package pdutree

import (
	"slices"
	"testing"

	ie "ppcdump/ieformat"
)

func TestDiagnosticsAreSortedInACopy(t *testing.T) {
	tree := ie.Tree{Diagnostics: []ie.Diagnostic{{Node: 5, Offset: 1}, {Node: 2, Offset: 2}, {Node: 5, Offset: 3}}}
	var offsets []int
	for _, d := range SortedDiagnostics(&tree) {
		offsets = append(offsets, d.Offset)
	}
	if !slices.Equal(offsets, []int{2, 1, 3}) || tree.Diagnostics[0].Offset != 1 {
		t.Errorf("the order is %v, and the tree's first is at %d", offsets, tree.Diagnostics[0].Offset)
	}
}
