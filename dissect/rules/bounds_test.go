package rules_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ppcdump/dissect/calls"
)

// repeated returns the lines that a format gives for the numbers from 100 on.
func repeated(n int, format string) string {
	var script strings.Builder
	for i := range n {
		fmt.Fprintf(&script, format+"; ", 100+i)
	}
	return script.String()
}

func TestNobodyIsNamedFromTooManyCandidates(t *testing.T) {
	const release = "%[1]d 2 request 15 91; %[1]d.1 90 release 4 9; %[1]d.2 2 connect 7 15"
	crowd := groupCall + repeated(40, "1 %d request 14 92")
	if victim := track(t, crowd+fmt.Sprintf(release, 5))[0]; victim.PreemptedBy.Known {
		t.Errorf("call %d is named, though candidates were dropped", victim.PreemptedBy.Value)
	}
	if victim := track(t, crowd+fmt.Sprintf(release, 70))[0]; !victim.PreemptedBy.Is(7) {
		t.Error("nobody is named, though the other requests have run out")
	}
}

func TestCallKeepsItsOpenAndLatestLegs(t *testing.T) {
	c := track(t, groupCall+"1 7 restore 4 90; 1 7 release 4 5; 2 90 talk 4; "+repeated(14, "3 %d restored 4")+"4 90 talk 4; 5 8 restored 4; 6 9 restored 4")[0]
	for ssi, want := range map[uint32]bool{7: false, 100: false, 90: true, 101: true, 9: true} {
		if got := slices.ContainsFunc(c.Legs, func(leg calls.Leg) bool { return leg.Address.Is(ssi) }); got != want {
			t.Errorf("a leg for %d is %v in %+v", ssi, got, c.Legs)
		}
	}
}

func TestRunningCallOutlastsManyThatEnded(t *testing.T) {
	all := track(t, "0 90 setup 4 3 1 #2; "+repeated(130, "1 %[1]d setup 4 3 %[1]d; 1 %[1]d release 4 1")+"2 90 release 4 14 #2")
	if !all[0].Cause.Is(14) {
		t.Errorf("the first call ends with %+v", all[0].Cause)
	}
}

func TestFullCallKeepsTheFirstEventOfAKind(t *testing.T) {
	c := track(t, groupCall+repeated(calls.MaxEvents, "1 %d release 4 14")+"2 90 release 4 1")[0]
	if !c.Has(calls.Released) || c.Dropped != 1 {
		t.Errorf("%d events, and %d dropped", len(c.Events), c.Dropped)
	}
}
