package rules_test

import "testing"

func TestCauseOfSeveralReleases(t *testing.T) {
	const setUp = "requested proceeding offered"
	runTracking(t, "", []trackingCase{
		{"a refusal with no address", "0 0 request 3 90; 1 0 release 0 5", "? ?>90 p3 refused c5 refused=true"},
		{"a call that ran was not refused", individualCall + "5 1 release 4 14", "4 1>5 p3 c14 refused=?"},
		{"nor was one that has not ended", "0 1 request 3 90", "? 1>90 p3 unknown refused=?"},
		{"the caller's cause 9 follows the group's release", "0 1 connect 4; 0 90 setup 4 3 1; 5 90 release 4 14; 5.1 1 release 4 9", "4 1>90 p3 c9 by ?"},
		{"the group's cause does not replace the caller's", groupCall + "5 1 release 4 14; 5.5 90 release 4 1", "4 1>90 p3 c14"},
		{"the called user is released twice", offeredCall + "5 5 release 4 14; 5.1 5 release 4 13", "4 1>5 p3 refused c14"},
		{"the caller is refused twice", offeredCall + "5 1 release 4 3; 5.1 1 release 4 14", "4 1>5 p3 refused c3"},
		{"the caller is refused long after the called user", offeredCall + "5 5 release 4 13; 9 1 release 4 3", "4 1>5 p3 refused c3 [" + setUp + " released released]"},
		{"the called user is released first", individualCall + "5 5 release 4 14; 5.1 1 release 4 14", "4 1>5 p3 c14 [" + setUp + " accepted connected floor-granted released]"},
		{"a call ends with its hang-up", individualCall + "5 1 hangup 4; 5.1 1 release 4 1", "4 1>5 p3 c1 end_frame=6"},
		{"the SwMI confirms the hang-up, and gives the other party another cause", individualCall + "5 1 hangup 4; 5.1 1 release 4 1; 5.2 5 release 4 14", "4 1>5 p3 c1"},
		{"or tells them late", individualCall + "5 1 hangup 4; 5.1 1 release 4 14; 9 5 release 4 13", "4 1>5 p3 c14"},
		{"a hang-up comes between two releases", individualCall + "5 1 release 4 14; 5.1 5 hangup 4; 5.2 5 release 4 1", "4 1>5 p3 c14"},
		{"a refusal stays final when the called user is told", offeredCall + "5 1 release 4 3; 5.1 5 release 4 14; 9 5 setup 4 3 1 individual", "4 1>5 p3 refused c3, 4 1>5 p3 unknown"},
	})
}

func TestCallThatGoesOnAfterARelease(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"a member is taken out after the caller has left", groupCall + "5 1 release 4 14; 9 7 release 4 9; 12 90 talk 4", "4 1>90 p3 without 7"},
		{"a later cause shows that only a member was taken out", "0 90 talk 4; 5 7 release 4 9; 9 90 release 4 1", "4 ?>? p? c1 without 7"},
		{"the caller hangs up on a warning", groupCall + "1 90 warn 4 5; 2 1 hangup 4; 5 90 talk 4", "4 1>90 p3 [offered warned left]"},
		{"one cell is pre-empted", twoCellCall + "5 90 release 9 9 #2; 9 90 talk 4", "4 1>90 p3 by ? [offered offered cell-preempted]"},
		{"the same, by a release with no address", twoCellCall + "5 0 release 9 9 #2; 9 90 talk 4", "4 1>90 p3 by ? [offered offered cell-preempted]"},
		{"such a release ends a group call on its only cell", groupCall + "5 0 release 4 14; 9 90 setup 4 3 1", "4 1>90 p3 c14, 4 1>90 p3"},
		{"and a set-up that was not offered", "0 1 queued 4; 5 0 release 4 5; 9 1 connect 4", "4 1>? p? refused c5, 4 1>? p?"},
	})
}

func TestCellsThatAReleaseFrees(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"not one that the call has left", "0 1 request 3 5 individual; 0.1 1 connect 4; 5 1 restored 4 new_call_identifier=8 #2; 9 1 release 8 9 #2; 9.1 91 setup 7 15 2",
			"8 1>5 p3 c9 by ?, 7 2>91 p15"},
		{"not one whose release comes much later", twoCellCall + "70 90 release 4 9; 70.1 91 setup 7 15 2 #2; 75 90 release 9 9 #2", "4 1>90 p3 c9 by ?, 7 2>91 p15"},
		{"a copy of another release frees nothing", groupCall + "0 92 setup 5 3 3; 4.5 92 release 5 1; 4.9 2 request 15 91; 4.95 2 queued 7; 5 90 release 4 9; 5.4 92 release 5 1; 6 2 connect 7 15",
			"4 1>90 p3 c9 by 7 firm, 5 3>92 p3 c1, 7 2>91 p15"},
	})
}

// A pre-emption is early unless a user chose to leave.
func TestWhatCountsAsHangingUp(t *testing.T) {
	const (
		asks   = "4 2 request 15 91; "
		warned = individualCall + asks + "4.1 1 warn 4 9; 6 1 release 4 9; 6.1 2 connect 7 15; "
		early  = " p3 c9 by 7 firm, 7 2>91 p15, preempted-early"
	)
	runTracking(t, "", []trackingCase{
		{"not a member whom the SwMI releases", groupCall + asks + "4.1 90 warn 4 9; 5.5 7 release 4 14; 6 90 release 4 9; 6.1 2 connect 7 15", "4 1>90" + early},
		{"not a hang-up after the release", warned + "6.5 5 hangup 4", "4 1>5" + early},
		{"not cause 1 much later", warned + "13 5 release 4 1", "4 1>5" + early},
	})
}

// A call is blamed for keeping its channel, or its user, only if it is heard afterwards.
func TestWhatShowsThatACallRanOn(t *testing.T) {
	const (
		refused = "0 1 request 3 90; 0.1 1 connect 4; 5 2 request 14 91; 6 2 release 0 5; "
		blamed  = "4 1>90 p3, ? 2>91 p14 refused c5, note preemption-withheld"
	)
	runTracking(t, "", []trackingCase{
		{"a PDU to its group, whose D-SETUP was lost", refused + "9 90 talk 4", blamed},
		{"a PDU with no address", refused + "9 0 talk 4", blamed},
		{"a PDU to its called user", individualCall + "5 2 request 14 5 individual; 6 2 release 0 2; 20 5 release 4 1", "4 1>5 p3 c1, ? 2>5 p14 refused c2, note preemption-withheld"},
	})
}
