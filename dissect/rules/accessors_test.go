package rules_test

import (
	"slices"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// trackAltered is track for what a script cannot say: alter changes each record first.
func trackAltered(t *testing.T, script string, alter func(*dissect.Record)) (all []*calls.Call) {
	kit := testkit.New("", ie.Either)
	tracker := calls.NewTracker(nil, calls.Events{Call: func(c *calls.Call) { all = append(all, c) }})
	kit.Each(t, kit.Script(t, strings.ReplaceAll(script, "; ", "\n")), func(r *dissect.Record) {
		alter(r)
		tracker.Add(r)
	})
	tracker.Close()
	return all
}

func TestLogNamesTheGroup(t *testing.T) {
	asLog := func(r *dissect.Record) { r.GroupAddress = r.SSI >= 90 }
	for name, script := range map[string]string{
		"of a call that began unseen": "0 7 talk 4; 1 90 talk 4",
		"only once":                   "0 90 talk 4; 1 95 talk 4",
	} {
		if c := trackAltered(t, script, asLog)[0]; !c.Called.Is(90) || !c.Group.Is(1) {
			t.Errorf("%s: called is %+v, and group %+v", name, c.Called, c.Group)
		}
	}
	if c := trackAltered(t, "0 1 connect 4"+asIndividualCall+"; 30 90 talk 4", asLog)[0]; !c.Group.Is(0) {
		t.Error("an individual call has become a group call")
	}
}

func TestSilenceNeedsAClock(t *testing.T) {
	script := groupCall + strings.Repeat("1 91 talk 9; ", 250) + "2 90 setup 4 3 2" + lateEntry
	if all := trackAltered(t, script, func(r *dissect.Record) { r.HasClock = false }); len(all) != 2 {
		t.Errorf("got %d calls: late entry that names the talker has begun another", len(all))
	}
}

func TestPriorityGiven(t *testing.T) {
	for script, want := range map[string]bool{
		"0 1 request 3 90":                false,
		"0 1 request 3 90; 1 1 connect 4": true,
		"1 1 connect 4":                   false,
		"1 1 connect 4 3":                 true,
	} {
		if got := track(t, script)[0].PriorityGiven(); got != want {
			t.Errorf("got %v for %s", got, script)
		}
	}
}

func TestOnlyASetupIsRejected(t *testing.T) {
	for script, want := range map[string]bool{offeredCall: true, individualCall: false} {
		if got := track(t, script+"5 5 hangup 4")[0].RejectedByUser(); got != want {
			t.Errorf("got %v for %s", got, script)
		}
	}
}

func TestOnlyAKnownCallerWaits(t *testing.T) {
	for script, want := range map[string]bool{"0 1 proceeding 4": true, "0 5 setup 4 15 1 individual": false} {
		kit, tracker := testkit.New("", ie.Either), calls.NewTracker(nil, calls.Events{})
		var touched []*calls.Call
		kit.Each(t, kit.Script(t, script), func(r *dissect.Record) {
			tracker.Add(r)
			touched = append(touched, tracker.Touched()...)
		})
		if got := tracker.Progress(touched[0], tracker.Now()).Waiting; got != want {
			t.Errorf("got %v for %s", got, script)
		}
	}
}

func TestUsersOfACall(t *testing.T) {
	if got := track(t, groupCall+"1 7 grant 4 0; 2 0 grant 4 0")[0].Users(); !slices.Equal(got, []uint32{1, 7, 90}) {
		t.Errorf("got %v", got)
	}
}

func TestRetryKeepsRoomForItsOwnEvents(t *testing.T) {
	all := track(t, repeated(60, "%[1]d 1 request 15 90; %[1]d.5 1 release 0 5")+"160 1 request 15 90")
	if c := all[len(all)-1]; c.Attempts != 61 || c.Dropped != 0 {
		t.Errorf("%d attempts, and %d events dropped", c.Attempts, c.Dropped)
	}
}
