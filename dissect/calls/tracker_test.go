package calls

import (
	"slices"
	"testing"
	"time"
)

// play gives the tracker a PDU, without the cost of encoding and decoding it.
func (t *Tracker) play(clock time.Duration, s step, id, address uint32) {
	t.now = Mark{Order: t.now.Order + 1, Clock: clock, HasClock: true}
	t.expire()
	t.follow(&message{step: s, at: t.now, id: known(id), address: known(address)})
}

func TestTimersAreBoundedWhenTheClockStandsStill(t *testing.T) {
	tracker := NewTracker(nil, Events{})
	for user := range uint32(3 * MaxOpenCalls) {
		tracker.play(0, request, 0, user)
	}
	if n := len(tracker.timers); n > 2*MaxOpenCalls+1 {
		t.Errorf("%d timers", n)
	}
	if tracker.Close(); tracker.stored != 0 {
		t.Errorf("%d events still count as stored", tracker.stored)
	}
}

func TestLongCallDoesNotHoldUpTheOutput(t *testing.T) {
	var reported []*Call
	tracker := NewTracker(nil, Events{Call: func(c *Call) { reported = append(reported, c) }})
	const n = maxOutputQueue + 100
	for i := range uint32(n) {
		clock := time.Duration(i) * time.Second
		tracker.play(clock, cease, 1, 90)
		tracker.play(clock, release, 2+i, 100+i)
	}
	if len(reported) < maxOutputQueue {
		t.Errorf("%d calls were reported before the end", len(reported))
	}
	if tracker.Close(); len(reported) != n+1 {
		t.Errorf("%d calls were reported in all", len(reported))
	}
}

func TestRequestIsReportedWhereNoDownlinkIsHeard(t *testing.T) {
	done := 0
	tracker := NewTracker(nil, Events{Done: func(*Call) { done++ }})
	tracker.play(0, request, 0, 1)
	if tracker.play(2*SetupTimeOut, noCall, 0, 2); done != 0 {
		t.Error("it is reported while the downlink may yet be heard again")
	}
	if tracker.play(time.Hour, noCall, 0, 2); done != 1 {
		t.Error("it is still open after an hour")
	}
}

func TestOnlyRecentCallsAreSearched(t *testing.T) {
	tracker := NewTracker(nil, Events{})
	for id := range uint32(5 * maxNearby) {
		tracker.play(0, cease, 1+id, 90)
	}
	if found := tracker.recentCalls(func(*Call) bool { return true }); len(found) != 4*maxNearby {
		t.Errorf("%d calls", len(found))
	}
}

func TestCallsThatAreOverMakeRoomInTheIndex(t *testing.T) {
	running := func() *Call { return &Call{Legs: []Leg{{}}} }
	for name, c := range map[string]struct {
		call *Call
		kept bool
	}{
		"it runs":                      {running(), true},
		"it has ended":                 {&Call{Legs: []Leg{{}}, ending: &ending{}}, false},
		"its identifier is used again": {&Call{Legs: []Leg{{reused: true}}}, false},
	} {
		list := []*Call{c.call}
		for range fewPerKey {
			list = addCall(list, running())
		}
		if got := slices.Contains(list, c.call); got != c.kept {
			t.Errorf("%s: kept is %v", name, got)
		}
	}
}
