package rules_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit/pdus"
)

// Each case wants what its first call has of its caller: events, a latitude and a network.
func TestHistoryOfTheCaller(t *testing.T) {
	const foreign = " calling_party_mcc=262 calling_party_mnc=7"
	var (
		at       = pdus.At
		position = pdus.Location(50, 10, 129)
		moved    = pdus.Location(51, 10, 129)
		alarm    = at(0, 90, pdus.RelayedAlarm)
	)
	for _, c := range []trackingCase{
		{"a position during the set-up", at(0, 1, "request 15 90", position), "50"},
		{"after a refusal", at(0, 1, "request 15 90", "release 0 5", position), ""},
		{"after the hang-up", at(0, 1, position, "request 15 90", "connect 7", "hangup 7", moved, "release 7 1"), "50"},
		{"long into a quiet call", at(0, 1, "request 15 90", "connect 7") + at(100, 1, position), "50"},
		{"long after a request with no answer", at(0, 1, "request 15 90") + at(100, 1, position, pdus.Alarm), ""},
		{"the caller has an ordinary call too", at(0, 1, "request 15 90", "connect 7", "request 3 91", "connect 8", position), "50"},
		{"the call is raised to an emergency", at(0, 1, position, "request 3 90", "connect 7", moved) + at(5, 90, "setup 7 15 1"), "51"},
		{"an alarm after the set-up", at(0, 1, "request 3 90", "connect 7", pdus.Alarm) + at(5, 90, "setup 7 15 1"), ""},
		{"an alarm, and a call of unknown priority", alarm + at(1, 1, position, "connect 7"), "alarm 50"},
		{"the first D-SETUP withholds the caller", alarm + at(1, 90, "setup 7 15 0") + at(5, 90, "setup 7 15 1"), "alarm"},
		{"a detach leaves the group too", at(0, 1, pdus.Ask(0, pdus.Want(90)), pdus.Detach, "request 15 90"), "detached"},
		{"two rejections with different causes", at(0, 1, pdus.Reject(pdus.ITSIAttach, 1), "request 15 90", pdus.Reject(pdus.ITSIAttach, 2)), "registration-rejected registration-rejected"},

		{"a foreign caller has a local user's SSI", at(0, 90, "setup 7 15 1"+foreign) + at(5, 1, position), "262"},
		{"late entry names a foreign talker", at(0, 90, "setup 7 15 1") + at(5, 90, "setup 7 15 2 notification_indicator=1"+foreign), ""},
		{"a D-SETUP names the network of a caller who is heard", alarm + at(1, 1, "request 15 90") + at(2, 90, "setup 7 15 1"+foreign), "alarm"},
	} {
		var got []string
		call := track(t, strings.TrimSpace(c.script))[0]
		for _, e := range call.Events {
			if calls.RegistrationRejected <= e.Kind && e.Kind <= calls.Alarm {
				got = append(got, e.Kind.String())
			}
		}
		if p := call.CallerPosition(); p != nil {
			got = append(got, fmt.Sprint(math.Round(p.Latitude)))
		}
		if network, named := call.CallerNetwork(); named {
			got = append(got, fmt.Sprint(network.MCC))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// User 1 has the alias 70, and a D-SETUP names them as 1.
func TestCallerWithAnAlias(t *testing.T) {
	aliased := pdus.At(0, 1, pdus.Accept(pdus.ITSIAttach, "'ssi':70"))
	const announced = "9 90 setup 4 3 1"
	runTracking(t, "", []trackingCase{
		{"they asked under the alias", aliased + "8 70 request 3 90; " + announced, "4 70>90 p3"},
		{"no request is heard", aliased + announced, "4 1>90 p3"},
		{"that request was refused", aliased + "5 70 request 3 90; 6 70 release 0 5; " + announced, "? 70>90 p3 refused c5, 4 1>90 p3"},
		{"the alias is only called", aliased + "5 70 setup 6 3 2 individual; " + announced, "6 2>70 p3 unknown, 4 1>90 p3"},
	})
}

func TestWhetherTheCalledUserWasReached(t *testing.T) {
	const (
		asked    = "0 1 request 15 5 individual hook=1; "
		paged    = asked + "0.1 5 setup 4 15 1 individual; "
		timesOut = "30 1 release 4 13"
	)
	for _, c := range []trackingCase{
		{"paged in vain", paged + timesOut, "The called user was never reached"},
		{"the caller gives up at once", paged + "1 1 hangup 4", ""},
		{"the user answered", paged + "2 5 accept 4; " + timesOut, ""},
		{"the user rejects it", paged + "1 1 alert 4; 5 1 release 4 11", ""},
		{"the user is not seen to be paged", asked + repeated(9, "1 %d talk 30") + "2 1 proceeding 4; " + timesOut, ""},
		{"a D-ALERT would not be heard", "0 5 setup 4 15 1 individual; 30 5 release 4 13", ""},
		{"a group does not alert", "0 1 request 15 90; 0.1 90 setup 4 15 1; " + timesOut, ""},
	} {
		if got, _, _ := strings.Cut(track(t, c.script)[0].ReachText(), ":"); got != c.want {
			t.Errorf("%s: got %q", c.name, got)
		}
	}
}

func TestOnlyAChangedPriorityIsReported(t *testing.T) {
	var got []uint32
	changed := func(_ *calls.Call, priority uint32, _ calls.Mark) { got = append(got, priority) }
	feed(t, "0 1 request 5 90; 0.1 1 connect 4 5; 1 2 request 5 91; 1.1 2 connect 6 3", nil, calls.Events{Changed: changed}).Close()
	if !slices.Equal(got, []uint32{3}) {
		t.Errorf("got %v", got)
	}
}
