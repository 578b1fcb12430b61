package rules_test

import (
	"fmt"
	"testing"
	"time"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	"ppcdump/dissect/internal/testkit/pdus"
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
)

func TestProvisionalPreemptions(t *testing.T) {
	for _, c := range []trackingCase{
		{"only the caller of a group call is released so far", groupCall + "5 1 release 4 9", "4 without 1"},
		{"the group is released in one of two cells", twoCellCall + "5 90 release 4 9", "4"},
		{"it goes on in the other, and there its caller leaves", twoCellCall + "5 90 release 4 9; 6 90 talk 9 #2; 9 1 release 9 1 #2", "4"},
		{"the caller is released, and the group goes on", groupCall + "5 1 release 4 9; 6 90 talk 4", "4 without 1"},
		{"a call that began unseen may be an individual one", "0 5 talk 4; 5 5 release 4 9", "4"},
		{"a pause is no pre-emption", groupCall + "5 90 pause 4", ""},
		{"one that has been reported is not open", groupCall + "1 90 talk 9 #2; 2 90 taken 9 7 #2; 3 90 setup 9 3 1 notification_indicator=1 #2", ""},
	} {
		found, _ := feed(t, c.script, nil, calls.Events{}).Provisional(0, func(calls.Mark) bool { return true })
		if got := describe(found); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// Each case wants the state of user 2's call at the script's last PDU.
func TestProgress(t *testing.T) {
	const (
		joiner  = "0 90 setup 4 15 1; 1 2 request 14 90; "
		offered = "0 2 request 15 5 individual; 0.1 5 setup 7 15 2 individual; "
	)
	for _, c := range []trackingCase{
		{"a joiner ends with the call that it joined", joiner + "1.1 2 connect 4; 5 90 release 4 14", "ended with 14"},
		{"it has left before that", joiner + "1.1 2 connect 4; 3 2 hangup 4; 5 90 release 4 14", "ended with 1"},
		{"it was still queued", joiner + "1.1 2 queued 4; 5 90 release 4 14", "waiting"},
		{"the called user is released, and the call may be forwarded", offered + "5 5 release 7 13", "open"},
		{"it is not forwarded in time", offered + "5 5 release 7 13; 8 0 idle", "ended with 13"},
		{"the caller is released too", offered + "5 5 release 7 13; 5.1 2 release 7 13", "ended with 13"},
		{"only the called user's side is heard", "0 5 setup 7 15 2 individual; 5 5 release 7 13", "ended with 13"},
		{"it is queued after the user has answered", offered + "1 5 accept 7; 2 2 queued 7", "waiting"},
		{"its caller is not heard to wait", "0 5 setup 7 15 2 individual", "open"},
		{"the called user's cell falls silent", "0 2 request 15 5 individual; 0.1 5 setup 7 15 2 individual #2; 0.2 2 proceeding 8; 5 0 idle", "waiting"},
		{"the caller's cell does", "0 2 request 15 5 individual; 0.1 5 setup 7 15 2 individual #2; 0.2 2 proceeding 8; 5 0 idle #2", "waiting, unheard"},
	} {
		var call *calls.Call
		tracker := calls.NewTracker(nil, calls.Events{})
		testkit.New("", ie.Either).Each(t, pack(t, c.script), func(r *dissect.Record) {
			tracker.Add(r)
			for _, touched := range tracker.Touched() {
				if touched.Calling.Is(2) {
					call = touched
				}
			}
		})
		got := "open"
		p := tracker.Progress(call, tracker.Now())
		if p.End.Seen() {
			got = fmt.Sprint("ended with ", p.Cause.Value)
		} else if p.Waiting {
			got = "waiting"
		}
		if p.Unheard > time.Second {
			got += ", unheard"
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestAlertsOfUnusualTraffic(t *testing.T) {
	for _, c := range []alertCase{
		{"an emergency call loses its timeslot", "0 90 setup 4 15 1 @2/9\n0.2 0 slot 2 0 0.6\n0.6 91 setup 5 3 2 @2/10\n0.7 0 slot 2 10 3", []string{"1.2 no-traffic-channel timeslot 2"}},
		{"a command to every radio is no alarm", pdus.At(0, 0xFFFFFF, pdus.Impose(1, pdus.Grant(90, 0))) + "1 90 setup 4 3 1", nil},
	} {
		c.run(t, rules.AlertConfig{}, time.Second)
	}
}
