package users_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	. "ppcdump/dissect/internal/testkit/pdus"
	ie "ppcdump/ieformat"
)

func capture(t *testing.T, script string) *strings.Reader {
	return strings.NewReader(testkit.New("", ie.Either).Script(t, script).String())
}

func eachCall(t *testing.T, script string, use func(*calls.Call)) {
	tracker := calls.NewTracker(nil, calls.Events{Call: use})
	testkit.New("", ie.Either).Each(t, capture(t, script), tracker.Add)
	tracker.Close()
}

// history returns what the last call of a script is told of its caller, as kinds and frames.
func history(t *testing.T, script string) string {
	var told []string
	eachCall(t, script, func(c *calls.Call) {
		told = nil
		for _, e := range c.Events {
			if calls.RegistrationRejected <= e.Kind && e.Kind <= calls.Alarm {
				told = append(told, fmt.Sprint(e.Kind, " ", e.At.Frame))
			}
		}
	})
	return strings.Join(told, ", ")
}

// Each case gives the latitude that its last call has for its caller, or 0.
func TestCallerPosition(t *testing.T) {
	before := At(0, 1, Location(50, 10, 129))
	for name, c := range map[string]struct {
		script string
		want   float64
	}{
		"long before":      {before + At(3600, 1, "request 15 90"), 50},
		"ordinary call":    {before + At(5, 1, "request 3 90", "connect 7"), 0},
		"another user's":   {before + At(5, 2, "request 15 90"), 0},
		"D-SETUP alone":    {before + At(5, 90, "setup 7 15 1"), 50},
		"during the call":  {before + At(5, 1, "request 15 90", "connect 7") + At(20, 1, Location(51, 10, 2)), 51},
		"after the call":   {before + At(5, 1, "request 15 90", "connect 7", "release 7 1") + At(6, 1, Location(51, 10, 2)), 50},
		"between attempts": {before + At(5, 1, "request 15 90", "release 0 5", Location(51, 10, 129)) + At(7, 1, "request 15 90", "connect 7"), 51},
	} {
		got := 0.
		eachCall(t, c.script, func(call *calls.Call) {
			if got = 0; call.CallerPosition() != nil {
				got = math.Round(call.CallerPosition().Latitude)
			}
		})
		if got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
