//go:build unix

package main

import "testing"

func TestTheRightReadingComesFirstOrIsNamed(t *testing.T) {
	results := scoreReadings(2, 8)
	for i, goal := range []float64{95, 90} {
		if s := results["all"][i]; s.share() < goal || s.unnamed > 0 || s.all < 2000 {
			t.Errorf("%+v: %.1f %% are right, and the goal is %.0f", s, s.share(), goal)
		}
	}
	if s := results["ss"]; s[0].share() < 100 || s[1].share() < 100 {
		t.Errorf("a valid SS PDU has lost: %+v", s)
	}
}
