package stats_test

import (
	"maps"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	"ppcdump/dissect/stats"
	ie "ppcdump/ieformat"
)

func TestCountsOfPDUsPrioritiesAndCauses(t *testing.T) {
	const script = "0 1 request 15 90\n1 2 request 15 91\n2 3 request 3 92\n3 3 release 4 9"
	var counts stats.Counts
	kit := testkit.New("", ie.Either)
	kit.Each(t, kit.Script(t, script), func(r *dissect.Record) { counts.Add(r) })

	pdus := map[string]int{}
	for _, row := range counts.PDUs() {
		pdus[row.Name] = row.Count
	}
	if pdus["U-SETUP"] != 3 || pdus["D-RELEASE"] != 1 {
		t.Errorf("PDUs: got %v", pdus)
	}
	if got := byValue(counts.Priorities()); !maps.Equal(got, map[uint32]int{3: 1, 15: 2}) {
		t.Errorf("priorities: got %v", got)
	}
	if got := byValue(counts.Causes()); !maps.Equal(got, map[uint32]int{9: 1}) {
		t.Errorf("causes: got %v", got)
	}
}

func byValue(rows []stats.Row) map[uint32]int {
	counts := map[uint32]int{}
	for _, row := range rows {
		counts[row.Value] = row.Count
	}
	return counts
}
