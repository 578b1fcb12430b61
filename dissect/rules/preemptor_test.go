package rules_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// feed returns a tracker that has had a script, and is not closed.
func feed(t *testing.T, script string, policy *calls.Policy, events calls.Events) *calls.Tracker {
	tracker := calls.NewTracker(policy, events)
	testkit.New("", ie.Either).Each(t, pack(t, script), tracker.Add)
	return tracker
}

func preemptionsOf(t *testing.T, script, policy string) (all []calls.Preemption) {
	feed(t, script, loadPolicy(t, policy), calls.Events{Preemption: func(p *calls.Preemption) { all = append(all, *p) }}).Close()
	return all
}

// describe gives each pre-emption as "VICTIM", then any "without USER", and any "by ID ATTRIBUTION" or "by several".
func describe(all []calls.Preemption) string {
	var items []string
	for _, p := range all {
		text := fmt.Sprint(p.Victim.ID.Value)
		if p.Outcome == calls.MemberRemoved {
			text += fmt.Sprint(" without ", p.Party.Value)
		}
		if p.Preemptor != nil {
			text += fmt.Sprint(" by ", p.Preemptor.ID.Value, " ", p.Attribution)
		} else if p.Outcome == calls.SeveralCandidates || p.Outcome == calls.SeveralVictims {
			text += " by several"
		}
		items = append(items, text)
	}
	return strings.Join(items, ", ")
}

func runPreemptions(t *testing.T, cases []trackingCase) {
	t.Helper()
	for _, c := range cases {
		if got := describe(preemptionsOf(t, c.script, "")); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

const (
	nobody    = "4"
	firmly    = "4 by 7 firm"
	probably  = "4 by 7 likely"
	ambiguous = "4 by several"
)

func TestStepsOfThePreemptor(t *testing.T) {
	const asks = groupCall + "4 2 request 14 91; "
	runPreemptions(t, []trackingCase{
		{"it is connected in another cell", groupCall + "4 2 request 14 6 individual; 5 90 release 4 9; 5.1 2 connect 7 14 #2", probably},
		{"its group is called in another cell", asks + "5 90 release 4 9; 5.1 91 setup 7 14 2 #2", probably},
		{"only an earlier attempt was in this cell", groupCall + "1 2 request 14 91; 1.1 2 release 0 5; 4 2 request 14 91 #2; 5 90 release 4 9; 5.1 2 connect 7 14 #2", nobody},
		{"it is acknowledged at that moment, and then queued", groupCall + "1 3 request 14 92; 4.9 2 request 14 91; 5 90 release 4 9; 5 2 proceeding 7; 6 2 queued 7", probably},
		{"it is queued, and refused for its called party", asks + "4.1 2 queued 7; 5 90 release 4 9; 9 2 release 7 16", probably},
		{"a refusal at that moment is not for congestion", groupCall + "5 90 release 4 9; 5 2 release 0 14", nobody},
		{"only a D-ALERT shows the caller's side", groupCall + "4.9 6 setup 7 14 2 individual; 5 90 release 4 9; 5.1 2 alert 7", firmly},
		{"its user was paged before it had a channel", groupCall + "1 6 setup 7 14 2 individual; 5 90 release 4 9; 5.1 2 connect 7 14", firmly},
		{"it left the queue before it had a channel", groupCall + "1 2 request 14 91; 1.1 2 queued 7; 2 2 proceeding 7 call_status=0; 5 90 release 4 9; 5.1 2 connect 7 14", firmly},
		{"its group had long been called", groupCall + "1 2 request 14 91; 1.1 91 setup 7 14 2; 5 90 release 4 9; 5.1 2 connect 7 14", nobody},
		{"its group was called, and no D-CONNECT is heard", groupCall + "3 2 request 14 91; 4 91 setup 7 14 2; 5 90 release 4 9; 5.1 91 talk 7", nobody},
		{"it was given a channel with D-CALL PROCEEDING", groupCall + "1 2 request 14 6 individual; 2 2 proceeding 7 @3/5; 5 90 release 4 9; 5.1 2 alert 7", nobody},
		{"it had a channel only in the called user's cell", groupCall + "1 2 request 14 6 individual; 1.1 2 proceeding 7; 2 6 setup 7 14 2 individual @3/5 #2; 5 90 release 4 9; 5.1 2 connect 7 14", firmly},
		{"it is itself pre-empted at once", groupCall + "4.9 2 request 12 91; 5 90 release 4 9; 5 2 connect 7 12; 5.2 2 release 7 9", firmly + ", 7"},

		{"its caller later restores it", asks + "5 90 release 4 9; 5.1 2 connect 7 14; 12 2 restore 7 91", firmly},
		{"a restoration is not seen to be answered", groupCall + "0 91 setup 7 15 2 #2; 30 2 restore 7 91; 30.1 90 release 4 9", probably},
		{"only its answer is heard", groupCall + "5 90 release 4 9; 5.1 2 restored 7", probably},
		{"the restored call ends soon", groupCall + "0 91 setup 7 15 2 #2; 30 2 restore 7 91; 30.1 90 release 4 9; 30.2 2 restored 7; 35 91 release 7 1", firmly},
		{"the restored call turns out to be an ordinary one", groupCall + "0 91 setup 7 3 2 #2; 5 90 release 4 9; 5.1 8 restored 9; 5.5 91 setup 9 3 2 notification_indicator=1", nobody},
	})
}

func TestTimeslotsOfThePreemptor(t *testing.T) {
	const (
		victim   = "30 90 setup 4 3 1 @2/4; 40 90 release 4 9; "
		between  = "0 92 setup 7 15 2 @2/6; 3 92 talk 7 @0/0; "
		regained = "40.05 92 grant 7 3 2 @2/8"
	)
	runPreemptions(t, []trackingCase{
		{"a running call only changes its timeslot", "0 92 setup 7 15 2 @3/6; " + victim + "40.05 92 talk 7 @4/6", nobody},
		{"it regains a channel for a second time", between + "12 92 grant 7 3 2 @2/7; 15 92 talk 7 @0/0; " + victim + regained, firmly},
		{"the PDU that took its channel back is lost", "0 92 setup 7 15 2 @2/6; " + victim + regained, probably},
		{"the victim's last D-SETUP crosses its allocation", "0 90 setup 4 3 1 @2/4; 9.9 2 request 15 92; 10 2 connect 7 15 @2/8; 10.05 90 setup 4 3 1 @2/4; 10.1 90 release 4 9", firmly},
		{"it loses the timeslot only afterwards", victim + "40.1 92 setup 7 15 2 @2/6; 50 93 setup 8 3 3 @2/7", firmly},
		{"it regains one in another cell", "0 92 setup 7 15 2 @2/6 #2; 3 92 talk 7 @0/0 #2; 30 90 setup 4 3 1; 40 90 release 4 9; " + regained + " #2", nobody},
		{"it regains one long after it took the victim's", victim + "40.1 92 setup 7 15 2 @2/6; 45 92 talk 7 @0/0; 50 92 grant 7 3 2 @3/8", firmly},
		{"the victim's timeslot is known only in another cell", groupCall + "0 90 setup 9 3 1 @2/4 #2; 4 2 request 14 91; 5 90 release 4 9; 5.1 2 connect 7 14 @3/6", firmly},
	})
	runTracking(t, "", []trackingCase{
		{"a paused call keeps its timeslot", "0 90 setup 4 3 1 @2/4; 4 2 request 14 91; 5 90 pause 4; 6 2 connect 7 14 @3/6", "4 1>90 p3, 7 2>91 p14 [requested connected floor-granted]"},
	})
	const laterFreed = "0 90 setup 4 3 1 @2/4; 4 2 request 14 7 individual; 5 7 release 4 9; 5.1 7 setup 7 14 2 individual; 6 90 release 4 1; 7 2 connect 7 14 @2/6"
	if p := preemptionsOf(t, laterFreed, "")[0]; p.Preemptor == nil || p.Timeslot != 0 {
		t.Errorf("a member has no timeslot to lose: %+v", p)
	}
}

// Call 6 is served just before call 7 gets the victim's timeslot.
func TestWaitThatIsExplained(t *testing.T) {
	const (
		full   = "0 90 setup 4 3 1 @2/4; 0 91 setup 5 3 3 @3/5; "
		asked  = full + "0.1 6 request 13 8 individual; "
		served = "4 2 request 13 92; 4.9 8 setup 6 13 6 individual; 5 90 release 4 9; 5.1 2 connect 7 13 @2/6"
	)
	runPreemptions(t, []trackingCase{
		{"nothing explains its wait", asked + "0.2 6 proceeding 6; " + served, ambiguous},
		{"it was queued", asked + "0.2 6 proceeding 6; 0.3 6 queued 6; " + served, firmly},
		{"it has only just been acknowledged", asked + "3.9 6 proceeding 6; " + served, firmly},
		{"it is not seen to wait, in a busy cell", full + repeated(9, "1 %d talk 5") + served, firmly},
		{"another call was warned for it", asked + "0.2 6 proceeding 6; 0.2 91 warn 5 4; 4 91 release 5 9; " + served, "5 by 6 firm, " + firmly},
	})
}

func TestSeveralLosses(t *testing.T) {
	const (
		two    = groupCall + "0 92 setup 5 3 3; "
		duplex = two + "4 2 request 14 6 individual duplex=1; "
		waits  = "4 2 request 14 91; 4.1 2 queued 7; "

		namesCaller = `{"cmce":{"pdu":"D-RELEASE","call_identifier":4,"disconnect_cause":14},"ss":[{"service":"PPC","pdu":"USER-PRE-EMPTED","parties":[{"ssi":1}]}]}`
	)
	runPreemptions(t, []trackingCase{
		{"two victims began unseen", "5 90 release 4 9; 5 92 release 5 9; 5.1 2 connect 7 14", ambiguous + ", 5 by several"},
		{"two users may have left for one group call", "0 5 setup 4 3 1 individual; 0 6 setup 5 3 3 individual; 4 2 request 14 91; 5 5 release 4 9; 5 6 release 5 9; 5.1 2 connect 7 14; 5.1 91 setup 7 14 2",
			probably + ", 5 by 7 likely"},
		{"a duplex call has two, and a talker is released first", duplex + "5 8 release 5 9; 5 92 release 5 9; 5 90 release 4 9; 5.1 2 connect 7 14", "5 by 7 firm, " + firmly},
		{"it has two, while another call waits", duplex + "4 9 request 12 93; 5 92 release 5 9; 5 90 release 4 9; 5.1 2 connect 7 14", "5 by 7 firm, " + firmly},
		{"a call needs one call's member and another's channel", two + "4 2 request 14 8 individual; 5 8 release 5 9; 5 90 release 4 9; 5.1 8 setup 7 14 2 individual", "5 without 8 by 7 firm, " + firmly},
		{"it needs a user at first, and a channel later", individualCall + "1 92 setup 5 3 3; 4 2 request 14 5 individual; 4.5 5 release 4 9; 8 92 release 5 9; 8.1 5 setup 7 14 2 individual", firmly + ", 5 by 7 firm"},
		{"a channel was freed before it was served, and another after", two + "0 93 setup 6 3 4; 4 2 request 14 91; 5 90 release 4 9; 6 92 release 5 1; 6.1 2 connect 7 14; 9 93 release 6 1", nobody},

		{"two calls to one group may be one call", groupCall + "0 90 setup 9 3 5 #2; " + waits + "5 90 release 4 9; 5 90 release 9 9 #2", nobody + ", 9"},
		{"calls to different groups are not", groupCall + "0 92 setup 9 3 1 #2; " + waits + "5 90 release 4 9; 5 92 release 9 9 #2", probably + ", 9"},
		{"nor are calls that end at different times", groupCall + "0 90 setup 9 3 5 #2; " + waits + "5 90 release 4 9; 9 90 release 9 9 #2", probably + ", 9"},
		{"nor is a call that is only paused", groupCall + "0 90 setup 9 3 5 #2; " + waits + "5 90 release 4 9; 5 90 pause 9 #2", probably},
		{"a pre-emptive call is not its own cause in another cell", "4 90 setup 4 12 1; 4.1 90 setup 9 12 5 #2; 5 90 release 4 9; 5 90 release 9 9 #2", nobody + ", 9"},
		{"a call to the victim's group is pre-empted later", groupCall + "5 90 setup 7 14 2; 5.1 90 release 4 9; 30 90 release 7 9", firmly + ", 7"},

		{"a member and then the caller are taken out", groupCall + "5 7 release 4 9; 5.1 1 release 4 9; 9 90 talk 4", "4 without 7, 4 without 1"},
		{"the caller and then a member", groupCall + "5 1 release 4 9; 5.1 7 release 4 9; 9 90 talk 4", "4 without 1, 4 without 7"},
		{"USER-PRE-EMPTED comes with the caller's release", groupCall + "5 7 release 4 9; 6 1 " + namesCaller + "; 9 90 talk 4", "4 without 7, 4 without 1"},
		{"a call takes a member, and is pre-empted", groupCall + "4 91 setup 7 12 2; 5 8 release 4 9; 6 91 release 7 9", "4 without 8 by 7 likely, 7"},
		{"that member is taken out of it in turn", groupCall + "4 91 setup 7 12 2; 5 8 release 4 9; 12 8 release 7 9", "4 without 8 by 7 likely, 7 without 8"},
	})
}

func TestUserThatThePreemptorNeeded(t *testing.T) {
	const (
		talker = groupCall + "0.5 5 grant 4 0; 1 2 request 14 5 individual #2; "
		// Call 7 is for a dispatcher who is in call 4 too. Its D-SETUP is not heard, and it runs for long before call 4 ends.
		asked = individualCall + "1 2 request 14 5 individual #2; "
		ends  = "40 5 release 4 9"
	)
	runPreemptions(t, []trackingCase{
		{"a talker is paged only much later", talker + "5 90 release 4 9; 15 5 setup 7 14 2 individual #2", nobody},
		{"the request for a talker is only acknowledged", talker + "4.9 2 proceeding 7 #2; 5 90 release 4 9", nobody},
		{"the user is paged at that moment, and does not answer", individualCall + "4.9 5 setup 7 14 2 individual #2; 5 5 release 4 9; 5.1 5 ring 7 #2", firmly},
		{"it only rang, and its D-SETUP is lost", asked + "1.1 2 proceeding 7 #2; 2 2 alert 7 #2; 9 5 release 4 9", nobody},
		{"the user was released from it before", individualCall + "2 5 setup 7 14 2 individual; 3 5 release 7 13; 9 5 release 4 9", nobody},
		{"the user is freed, and the call refused for congestion", individualCall + "4 2 request 14 5 individual #2; 4.1 2 proceeding 7 #2; 5 5 release 4 9; 5.1 2 release 7 5 #2", firmly},
		{"the user hangs up before the call is first seen", individualCall + "5 5 hangup 4 disconnect_cause=9; 6 2 proceeding 7 #2; 9 5 setup 7 14 2 individual #2", nobody},
		{"a member answers a call that is older than the group's", "0 5 setup 7 14 2 individual; 1 90 setup 4 3 1; 5 5 accept 7; 5.1 5 release 4 9", "4 without 5 by 7 firm"},
		{"the caller is long queued, in a busy cell", individualCall + repeated(20, "0.5 %d talk 30") + "1 1 request 14 91 #2; 1.1 1 queued 7 #2; 9 1 release 4 9", firmly},
		{"late entry to a restored call names the user", individualCall + "5 8 restored 7; 6 91 setup 7 14 1 notification_indicator=1; 9 1 release 4 9", nobody},

		{"a dispatcher's other call has long been connected", asked + "2 2 connect 7 14 #2; " + ends, nobody},
		{"it was queued at first", asked + "1.1 2 queued 7 #2; 2 2 connect 7 14 #2; " + ends, nobody},
		{"it has been restored", asked + "2 2 connect 7 14 #2; 5 2 restored 7 #3; " + ends, nobody},
		{"after a time in the queue", asked + "2 2 connect 7 14 #2; 5 2 restored 7 call_status=1 #3; 6 2 grant 7 0 #3; " + ends, nobody},
		{"a request has long run out", asked + "1.1 2 proceeding 7 #2; 90 5 release 4 9", nobody},

		{"a member is taken out while a group call is only requested", groupCall + "4 2 request 14 91; 5 8 release 4 9", "4 without 8"},
		{"that call begins in another cell", groupCall + "4 91 setup 7 14 2 #2; 5 8 release 4 9", "4 without 8"},
		{"it does not outrank the member's", "0 90 setup 4 14 1; 4 91 setup 7 14 2; 5 8 release 4 9", "4 without 8"},
		{"a release with no address is not a user's", "0 0 setup 4 3 1; 5 91 setup 7 14 2; 8 0 release 4 9", nobody},
	})
}

func TestEventsOfThePreemptor(t *testing.T) {
	const asks = "4 2 request 14 91; "
	runTracking(t, "", []trackingCase{
		{"a warned user hangs up", individualCall + asks + "4.1 5 warn 4 9; 5 5 hangup 4; 5.1 2 connect 7 14", "4 1>5 p3 c1, 7 2>91 p14 [requested warned-other cleared-other connected floor-granted]"},
		{"a call is paused, and then released", groupCall + asks + "5 90 pause 4; 5.1 90 release 4 9; 5.2 2 connect 7 14",
			"4 1>90 p3 c9 by 7 firm, 7 2>91 p14 [requested paused-other preempted-other connected floor-granted]"},
		{"a paused call is not its own cause", "0 1 request 15 90; 0.1 1 connect 4 15; 0.2 1 pause 4", "4 1>90 p15 [requested connected floor-granted paused]"},
		{"a member is taken out of a call that was warned for another", groupCall + "1 90 warn 4 9; 5 8 setup 7 14 2 individual; 5.1 8 release 4 9",
			"4 1>90 p3 without 8, 7 2>8 p14 unknown [offered took-user]"},
		{"the victim is later warned in its other cell", twoCellCall + asks + "5 90 release 4 9; 5.1 2 connect 7 14; 9 90 warn 9 5 #2",
			"4 1>90 p3 by 7 firm, 7 2>91 p14 [requested preempted-other connected floor-granted]"},
	})
}

func TestLossOfACallThatIsMergedLater(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"a member is taken out in a cell whose D-SETUP comes later", groupCall + "1 90 talk 9 #2; 2 90 taken 9 7 #2; 3 90 setup 9 3 1 notification_indicator=1 #2", "4 1>90 p3 without 7"},
	})
}

func TestChoiceOfTheUser(t *testing.T) {
	const warned = individualCall + "5 5 setup 7 13 2 individual; 5.2 5 warn 4 9; "
	runTracking(t, "", []trackingCase{
		{"resources are taken early for a call that has connected", groupCall + "4 2 request 13 6 individual; 4.1 90 warn 4 9; 5 2 connect 7 13; 5.1 90 release 4 9",
			"4 1>90 p3 c9 by 7 firm, 7 2>6 p13, preempted-early"},
		{"the group is released with its owner, and again later", "0 1 connect 4; " + groupCall + "5 90 taken 4 1; 6 90 release 4 14; 9 90 release 4 14", "4 1>90 p3 c14 without 1"},
		{"a group does not answer", "0 1 request 3 90; " + groupCall + "4 90 warn 4 9; 5 90 setup 7 13 2; 6 90 release 4 9", "4 1>90 p3 c9 by 7 firm, 7 2>90 p13, preempted-early"},
		{"the user answers only afterwards", warned + "7 5 release 4 9; 8 5 accept 7; 8.1 5 ack 7", "4 1>5 p3 c9 by 7 firm, 7 2>5 p13, preempted-early"},
	})
	runTracking(t, "crv: {by_ssi: {1: 3}}", []trackingCase{
		{"the caller later hangs up in the other cell", twoCellCall + "4 2 request 14 91; 5 90 release 4 9; 5.1 2 connect 7 14; 9 90 talk 9 #2; 20 1 hangup 9 #2",
			"4 1>90 p3 c1 by 7 firm, 7 2>91 p14, protected-call-preempted"},
	})
}

func TestFramesOfAPreemption(t *testing.T) {
	for script, want := range map[string][]int{
		groupCall + "5 90 release 4 9":                {2},
		groupCall + "1 90 warn 4 3; 5 90 release 4 9": {2, 3},
		groupCall + "1 90 warn 4 3; 5 8 release 4 9":  {3},
	} {
		if got := preemptionsOf(t, script, "")[0].Frames(); !slices.Equal(got, want) {
			t.Errorf("%s: got %v", script, got)
		}
	}
}

func TestSparedCallsNeedAPolicyAndAChannel(t *testing.T) {
	const called = groupCall + "0 92 setup 5 3 3; 5 8 setup 7 14 2 individual; "
	for _, c := range []struct {
		script, policy string
		want           int
	}{
		{called + "5.1 90 release 4 9", "crv: {}", 1},
		{called + "5.1 90 release 4 9", "", 0},
		{called + "5.1 8 release 4 9", "crv: {}", 0},
	} {
		if got := preemptionsOf(t, c.script, c.policy)[0].Spared; len(got) != c.want {
			t.Errorf("%s, with %q: %d are spared", c.script, c.policy, len(got))
		}
	}
}

func TestBoundsOnCandidates(t *testing.T) {
	const won = groupCall + "4 2 request 15 91; 5 90 release 4 9; 5.1 2 connect 7 15; "
	runPreemptions(t, []trackingCase{
		{"too many pre-emptive requests follow", won + repeated(32, "6 %d request 14 92") + "6 3 request 3 93", ambiguous},
		{"ordinary ones do not matter", won + repeated(32, "6 %d request 3 92") + "6 3 request 3 93", firmly},
		{"nor do many that were refused before", repeated(33, "%[1]d %[1]d request 14 92; %[1]d %[1]d release 0 5") + "140 2 request 15 91; 141 90 release 4 9; 141.1 2 connect 7 15", firmly},
	})
	all := preemptionsOf(t, groupCall+"4 91 setup 7 14 2; "+repeated(33, "5 %d release 4 9")+"9 90 talk 4", "")
	if got := describe(all[31:]); got != "4 without 131 by 7 likely, 4 without 132" {
		t.Errorf("a call is weighed for 32 losses, but the last are %s", got)
	}
}

// A request with no answer is reported after 60 s, unless a pre-emption that it may have caused is still open.
func TestCandidateIsReportedAfterItsLoss(t *testing.T) {
	for script, want := range map[string]bool{
		"0 2 request 14 91; 50 90 release 4 9": false,
		"0 2 request 3 91; 50 90 release 4 9":  true,
		"0 2 request 14 91; 1 90 release 4 9":  true,
	} {
		reported := false
		feed(t, script+"; 70 93 talk 8", nil, calls.Events{Done: func(c *calls.Call) { reported = reported || c.Calling.Is(2) }})
		if reported != want {
			t.Errorf("%s: reported is %v", script, reported)
		}
	}
}
