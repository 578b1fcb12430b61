package rules_test

import "testing"

func TestCallsInTheWay(t *testing.T) {
	const (
		congested = "5 2 request 12 91; 6 2 release 0 5; "
		queued    = "5 2 request 12 91; 5.1 2 queued 7; "
		overtakes = "6 3 request 3 92; 7 3 connect 8; "
		busy      = "5 2 request 14 5 individual; 6 2 release 0 2"
		low       = "4 1>90 p3"
		refused   = ", ? 2>91 p12 refused c5"
		notTaken  = ", ? 2>5 p14 refused c2"
		withheld  = ", preemption-withheld"
		served    = "7 2>91 p12, 8 3>92 p3"
	)
	runTracking(t, "crv: {default: 0}", []trackingCase{
		{"it is heard before and after", groupCall + congested + "9 90 talk 4", low + refused + withheld},
		{"it is known only by late entry", "0 90 setup 4 3 1 notification_indicator=1; " + congested + "9 90 talk 4", low + refused + withheld},
		{"it is paused", groupCall + "1 90 pause 4; " + congested + "9 90 talk 4", low + refused},
		{"it is paused at that moment", groupCall + congested + "6.5 90 pause 4; 9 90 talk 4", low + refused},
		{"it is paused much later", groupCall + congested + "9 90 pause 4", low + refused + withheld},
		{"it ends at that moment", groupCall + congested + "7 90 release 4 1", low + " c1" + refused},
		{"it has been warned", groupCall + "4 90 warn 4 9; " + congested + "9 90 talk 4", low + refused},
		{"it is warned only later", groupCall + congested + "9 90 warn 4 9", low + refused + withheld},
		{"its warning has long run out", groupCall + "1 90 warn 4 1; 35 2 request 12 91; 36 2 release 0 5; 39 90 talk 4", low + refused + withheld},
		{"its priority changes later", groupCall + congested + "9 90 setup 4 5 1", "4 1>90 p5" + refused},
		{"it had timed out", groupCall + "400 2 request 12 91; 401 2 release 0 5; 409 90 talk 4", low + refused},
		{"it is heard again only in another cell", twoCellCall + congested + "9 90 talk 9 #2", low + refused},
		{"it is the called group's own", groupCall + "5 2 request 12 90; 6 2 release 0 5; 9 90 talk 4", low + ", ? 2>90 p12 refused c5"},
		{"it is only queued itself", "0 1 request 3 90; 1 1 queued 4; " + congested + "9 1 connect 4", low + refused},
		{"its priority is only the one requested", "0 1 request 3 90; 1 1 proceeding 4; 2 1 talk 4; " + congested + "9 1 talk 4", low + refused},
		{"the caller gives the cause", groupCall + "5 2 request 12 91; 6 2 hangup 0 disconnect_cause=5; 9 90 talk 4", low + ", ? 2>91 p12 abandoned c5"},
		{"the congestion is in the called user's cell", groupCall + "5 2 request 12 6 individual; 5.1 2 proceeding 7; 5.2 6 setup 7 12 2 individual #2; 6 2 release 7 5; 9 90 talk 4",
			low + ", 7 2>6 p12 refused c5"},
		{"the user was not offered the call", groupCall + "5 2 request 12 6 individual; 6 2 release 0 5; 9 90 talk 4", low + ", ? 2>6 p12 refused c5" + withheld},
		{"a long time in the queue", groupCall + queued + "20 90 talk 4; 30 2 connect 7 12", low + ", 7 2>91 p12" + withheld},
		{"the same, for a user", groupCall + "5 2 request 12 6 individual; 5.1 2 queued 7; 20 90 talk 4; 30 6 setup 7 12 2 individual; 30 2 connect 7 12", low + ", 7 2>6 p12" + withheld},
		{"the capture ends in the queue", groupCall + queued + "20 90 talk 4", low + ", 7 2>91 p12 unknown" + withheld},
		{"the lower call ends in time", groupCall + queued + "9 90 release 4 1; 30 2 connect 7 12", low + " c1, 7 2>91 p12"},
		{"a short time in the queue", groupCall + "1 2 request 12 91; 10 2 queued 7; 15 2 connect 7 12; 30 90 talk 4", low + ", 7 2>91 p12"},

		{"a group call waits, though it is not queued", "5 2 request 12 91; 5.1 2 proceeding 7; " + overtakes + "10 2 connect 7 12", served + withheld},
		{"an individual call may wait for its user", "5 2 request 12 6 individual; 5.1 2 proceeding 7; " + overtakes + "10 2 connect 7 12", "7 2>6 p12, 8 3>92 p3"},
		{"it has been offered", "5 2 request 12 6 individual; 5.1 2 queued 7; 5.5 6 setup 7 12 2 individual; " + overtakes + "10 2 connect 7 12", "7 2>6 p12, 8 3>92 p3"},
		{"it is served at the same moment", queued + overtakes + "7.5 2 connect 7 12", served},
		{"the later call is in another cell", queued + "6 3 request 3 92 #2; 7 3 connect 8 #2; 10 2 connect 7 12", served},
		{"it needs more channels than that one", "5 2 request 12 6 individual duplex=1; 5.1 2 queued 7; " + overtakes + "10 2 connect 7 12", "7 2>6 p12, 8 3>92 p3"},
		{"that one is only offered", queued + "6 3 request 3 6 individual; 7 6 setup 8 3 3 individual; 10 2 connect 7 12", "7 2>91 p12, 8 3>6 p3 unknown"},
		{"that one's group is called", queued + "6 3 request 3 92; 7 92 setup 8 3 3; 10 2 connect 7 12", served + withheld},
		{"that one is an individual call", queued + "6 3 request 3 6 individual; 7 3 connect 8; 10 2 connect 7 12", "7 2>91 p12, 8 3>6 p3" + withheld},
		{"it waits out a warning", groupCall + queued + "5.2 90 warn 4 5; " + overtakes + "10.2 90 release 4 9; 10.3 2 connect 7 12", low + " c9 by 7 firm, " + served},
		{"a group call is given up", queued + overtakes + "10 2 hangup 7", "7 2>91 p12 abandoned c1, 8 3>92 p3" + withheld},
		{"an individual call is given up", "5 2 request 12 6 individual; 5.1 2 queued 7; " + overtakes + "10 2 hangup 7", "7 2>6 p12 abandoned c1, 8 3>92 p3"},
		{"an individual call is refused", "5 2 request 12 6 individual; 5.1 2 queued 7; " + overtakes + "10 2 release 7 13", "7 2>6 p12 refused c13, 8 3>92 p3" + withheld},

		{"the user is busy", individualCall + busy, "4 1>5 p3" + notTaken + withheld},
		{"another user is", groupCall + busy + "; 9 90 talk 4", low + notTaken},
		{"the user talked in a group call", groupCall + "1 5 grant 4 0; " + busy + "; 9 90 talk 4", low + notTaken + withheld},
		{"which is not heard again", groupCall + "1 5 grant 4 0; " + busy, low + notTaken},
		{"the user's call has long been silent", individualCall + "75 2 request 14 5 individual; 76 2 release 0 2", "4 1>5 p3" + notTaken},
		{"it ends at that moment", individualCall + busy + "; 7 1 release 4 1", "4 1>5 p3 c1" + notTaken},
		{"it has not been set up", offeredCall + busy, "4 1>5 p3 unknown" + notTaken},
		{"the user is also in a call of unknown priority", "0 5 talk 6; 1 5 setup 4 3 1 individual; " + busy, "6 ?>? p?, 4 1>5 p3 unknown" + notTaken},
		{"a group is busy", groupCall + "5 2 request 14 90; 6 2 release 0 2; 9 90 talk 4", low + ", ? 2>90 p14 refused c2"},
		{"it only waits to be restored", "0 7 restore 4 90; 1 90 setup 5 3 1 #2; " + congested, "4 ?>90 p? unknown, 5 1>90 p3" + refused},
		{"a joiner holds no channel of its own", "0 90 setup 4 15 1; 1 3 request 12 90; 1.1 3 connect 4; 5 2 request 14 91; 6 2 release 0 5; 9 3 talk 4", "4 1>90 p15, 4 3>90 p12, ? 2>91 p14 refused c5"},
		{"congestion is proof though the called user is busy", groupCall + "1 5 grant 4 0; 5 2 request 12 5 individual; 6 2 release 0 5; 9 90 talk 4", low + ", ? 2>5 p12 refused c5" + withheld},
		{"a group is called, and its caller refused", groupCall + "5 2 request 12 91; 5.1 2 proceeding 7; 5.2 91 setup 7 12 2; 6 2 release 7 5; 9 90 talk 4", low + ", 7 2>91 p12 refused c5" + withheld},
		{"the user is also in a higher call", "0 5 setup 6 15 3 individual; 1 5 setup 4 3 1 individual; " + busy, "6 3>5 p15 unknown, 4 1>5 p3 unknown" + notTaken},
		{"the user's call ends later", individualCall + busy + "; 20 1 release 4 1", "4 1>5 p3 c1" + notTaken + withheld},
	})
}

// Call 4 has the higher CRV, so call 5 should go first if it still runs.
func TestSparedCalls(t *testing.T) {
	const (
		other    = groupCall + "1 92 setup 5 3 3; "
		preempts = "35 2 request 15 91; 36 90 release 4 9; 36.1 2 connect 7 15"
		victim   = "4 1>90 p3 c9 by 7 firm, "
		rows     = victim + "5 3>92 p3, 7 2>91 p15"
	)
	runTracking(t, "crv: {by_ssi: {1: 1}}", []trackingCase{
		{"its late entry has stopped", other + "6 92 setup 5 3 3; " + preempts, rows},
		{"its late entry is not yet due", other + "30 92 setup 5 3 3; " + preempts, rows + ", wrong-victim"},
		{"a copy of its D-SETUP is no late entry", other + "1.2 92 setup 5 3 3; " + preempts, rows + ", wrong-victim"},
		{"it began after the warning", groupCall + "30 2 request 15 91; 30.1 90 warn 4 5; 32 92 setup 5 3 3; 36 90 release 4 9; 36.1 2 connect 7 15", victim + "7 2>91 p15, 5 3>92 p3"},
		{"it was connected after the warning", groupCall + "29 3 request 3 92; 30 2 request 15 91; 30.1 90 warn 4 5; 32 3 connect 5; 36 90 release 4 9; 36.1 2 connect 7 15", rows},
		{"its priority is only the one requested", groupCall + "1 3 request 3 92; 1.1 3 proceeding 5; 2 3 talk 5; " + preempts, rows},
		{"a PDU is lost much later", other + preempts + "; 80 6 connect 10", rows + ", 10 6>? p?, wrong-victim"},
		{"PDUs are lost long before, and again", other + "1.5 3 cease 5; 2 6 connect 10; 30 8 connect 11; " + preempts, victim + "5 3>92 p3, 10 6>? p?, 11 8>? p?, 7 2>91 p15"},
		{"its timeslot goes to another only later", groupCall + "1 92 setup 5 3 3 @3/5; " + preempts + "; 50 93 setup 6 3 4 @3/6", rows + ", 6 4>93 p3, wrong-victim"},
	})
}

func TestCandidates(t *testing.T) {
	const (
		unnamed = "4 1>90 p3 c9 by ?"
		named   = "4 1>90 p3 c9 by 7 firm"
	)
	runTracking(t, "", []trackingCase{
		{"a request that joins a call needs no channel", groupCall + "0 91 setup 7 15 3; 5 2 request 15 91; 5.1 2 proceeding 7; 5.1 90 release 4 9", unnamed + ", 7 3>91 p15, 7 2>91 p15 unknown"},
		{"nor does one that takes a call over", groupCall + "0 91 setup 7 3 3; 5 2 request 15 91; 5.1 90 release 4 9; 5.2 2 connect 7 15", unnamed + ", 7 3>91 p3, 7 2>91 p15"},
		{"a restoration may pre-empt", groupCall + "5 2 restore 7 91; 5.1 90 release 4 9; 5.2 2 restored 7", "4 1>90 p3 c9 by 7 likely, 7 ?>91 p?"},
		{"one that is asked for afterwards did not", groupCall + "5 90 release 4 9; 5.1 2 restore 7 91; 5.2 2 restored 7", unnamed + ", 7 ?>91 p?"},
		{"a call comes from another cell", groupCall + "0 91 setup 7 15 2 #2; 30 2 restore 7 91; 30.1 90 release 4 9; 30.2 2 restored 7", named + ", 7 2>91 p15"},
		{"and waits in the queue", groupCall + "0 91 setup 7 15 2 #2; 30 2 restored 7 call_status=1; 35 90 release 4 9", "4 1>90 p3 c9 by 7 likely, 7 2>91 p15"},
		{"a refusal for another cause shows no priority", groupCall + "5 90 release 4 9; 5 2 release 7 3", unnamed + ", 7 2>? p? refused c3"},
		{"nor does a later one", groupCall + "5 90 release 4 9; 5 2 proceeding 7; 9 2 release 7 5", unnamed + ", 7 2>? p? refused c5"},
		{"a request that was refused earlier", groupCall + "1 2 request 14 91; 2 2 release 7 3; 5 90 release 4 9", unnamed + ", 7 2>91 p14 refused c3"},
		{"the called user is in another cell", groupCall + "4 2 request 14 6 individual; 4.1 2 proceeding 7; 5 90 release 4 9; 5.1 6 setup 7 14 2 individual #2", named + ", 7 2>6 p14 unknown"},
		{"the caller is in another cell", groupCall + "4 2 request 14 91 #2; 5 90 release 4 9; 5.1 2 connect 7 14 #2", unnamed + ", 7 2>91 p14"},
		{"a group call was running already", groupCall + "4 91 setup 7 14 2; 5 90 release 4 9; 5.1 2 connect 7 14", unnamed + ", 7 2>91 p14"},
		{"its caller was still to be connected", groupCall + "3 2 request 14 91; 4 91 setup 7 14 2; 5 90 release 4 9; 5.1 2 connect 7 14", named + ", 7 2>91 p14"},
		{"and is never seen to be", groupCall + "3 2 request 14 91; 4 91 setup 7 14 2; 5 90 release 4 9", unnamed + ", 7 2>91 p14"},
		{"a ringing call has its channel", groupCall + "1 2 request 14 6 individual; 2 2 alert 7 @3/5; 5 90 release 4 9; 5.1 2 connect 7 14", unnamed + ", 7 2>6 p14"},
		{"only a D-CONNECT shows the caller's side", groupCall + "5 90 release 4 9; 5.1 2 connect 7 14", named + ", 7 2>? p14"},
		{"only a D-SETUP is heard", groupCall + "5 90 release 4 9; 5.1 91 setup 7 14 2", "4 1>90 p3 c9 by 7 likely, 7 2>91 p14"},
		{"the winner's D-CONNECT is lost", groupCall + "4 2 request 14 91; 4.1 2 proceeding 7; 5 90 release 4 9; 5.1 2 talk 7", named + ", 7 2>91 p14"},
		{"another channel was freed meanwhile", groupCall + "0 92 setup 5 3 3; 4 2 request 14 91; 5 90 release 4 9; 6 92 release 5 1; 6.1 2 connect 7 14", unnamed + ", 5 3>92 p3 c1, 7 2>91 p14"},
		{"in another cell", groupCall + "0 92 setup 5 3 3 #2; 4 2 request 14 91; 5 90 release 4 9; 6 92 release 5 1 #2; 6.1 2 connect 7 14", named + ", 5 3>92 p3 c1, 7 2>91 p14"},
		{"or at the same moment", groupCall + "0 92 setup 5 3 3; 4 2 request 14 91; 5 90 release 4 9; 5.1 92 release 5 1; 6.1 2 connect 7 14", named + ", 5 3>92 p3 c1, 7 2>91 p14"},
		{"a member who is taken out frees no channel", groupCall + "0 92 setup 5 3 3; 4 2 request 14 91; 5 90 release 4 9; 5 8 release 5 9; 5.1 2 connect 7 14", named + ", 5 3>92 p3 without 8, 7 2>91 p14"},
		{"a call has a victim in each cell", groupCall + "0 92 setup 5 3 3 #2; 4 2 request 14 91; 5 90 release 4 9; 5 92 release 5 9 #2; 5.1 2 connect 7 14; 5.1 91 setup 9 14 2 #2",
			named + ", 5 3>92 p3 c9 by 7 likely, 7 2>91 p14"},
		{"a ringing call is refused, with no call near", offeredCall + "1 2 request 14 91; 5 1 release 4 9", "4 1>5 p3 refused c9, ? 2>91 p14 unknown"},
		{"or with none above it", "0 1 request 14 5 individual; 0.1 1 alert 4; 4 2 request 13 91; 5 1 release 4 9; 5.1 2 connect 7 13", "4 1>5 p14 refused c9, 7 2>91 p13"},
		{"a call that was never offered is refused", "0 1 request 3 90; 0.1 1 queued 4; 4 2 request 14 91; 5 1 release 4 9; 5.1 2 connect 7 14", "4 1>90 p3 refused c9, 7 2>91 p14"},
		{"a warned call ends long after its time", groupCall + "1 2 request 14 91; 1.1 90 warn 4 3; 30 90 release 4 14; 30.1 2 connect 7 14", "4 1>90 p3 c14, 7 2>91 p14 [requested connected floor-granted]"},
		{"it is pre-empted long after", groupCall + "1 90 warn 4 3; 29 2 request 14 91; 30 90 release 4 9; 30.1 2 connect 7 14", named + ", 7 2>91 p14 [requested preempted-other connected floor-granted]"},
		{"it is paused after the warning", groupCall + "1 2 request 14 91; 1.1 90 warn 4 3; 4 90 pause 4; 4.1 2 connect 7 14", "4 1>90 p3, 7 2>91 p14 [requested paused-other connected floor-granted]"},
		{"an individual call frees a channel in each party's cell", "0 1 connect 4; 0 5 setup 8 3 1 individual #2; 4 2 request 14 91 #2; 5 1 release 4 9; 5.1 2 connect 7 14 #2", "4 1>5 p3 c9 by 7 firm, 7 2>91 p14"},
		{"a group call only in the one that is told", twoCellCall + "4 2 request 14 91 #2; 5 90 release 4 9; 5.1 2 connect 7 14 #2", unnamed + ", 7 2>91 p14"},
	})
}

func TestSharedParty(t *testing.T) {
	const (
		rings   = individualCall + "5 5 setup 7 14 2 individual; 5.1 5 ring 7; "
		unnamed = "4 1>5 p3 c9 by ?, "
		named   = "4 1>5 p3 c9 by 7 firm, "
	)
	runTracking(t, "", []trackingCase{
		{"the user accepts", rings + "6 5 accept 7; 15 5 release 4 9", named + "7 2>5 p14 unknown"},
		{"the U-CONNECT is lost", rings + "6 5 ack 7; 15 5 release 4 9", named + "7 2>5 p14"},
		{"the user is freed, and then paged", individualCall + "5 5 release 4 9; 5.5 5 setup 7 14 2 individual #2; 5.6 5 ring 7 #2; 6 5 accept 7 #2", unnamed + "7 2>5 p14 unknown"},
		{"the request came first", individualCall + "4 2 request 14 5 individual #2; 5 5 release 4 9; 5.5 5 setup 7 14 2 individual #2; 5.6 5 ring 7 #2", named + "7 2>5 p14 unknown"},
		{"it is never offered", individualCall + "1 2 request 14 5 individual #2; 5 5 release 4 9", "4 1>5 p3 c9 by ? firm, ? 2>5 p14 unknown"},
		{"it was offered long before", individualCall + "5 5 setup 7 14 2 individual #2; 40 5 release 4 9", unnamed + "7 2>5 p14 unknown"},
		{"the user hangs up, and is then paged", individualCall + "5 5 hangup 4 disconnect_cause=9; 5.5 5 setup 7 14 2 individual", named + "7 2>5 p14 unknown"},
		{"for a request that came afterwards", individualCall + "5 5 hangup 4 disconnect_cause=9; 5.2 2 request 14 5 individual; 5.5 5 setup 7 14 2 individual", unnamed + "7 2>5 p14 unknown"},
		{"a talker was only asked for", groupCall + "0.5 5 grant 4 0; 1 2 request 14 5 individual #2; 5 90 release 4 9", "4 1>90 p3 c9 by ?, ? 2>5 p14 unknown"},
		{"the caller leaves for their new call", individualCall + "5 1 hangup 4 disconnect_cause=9; 5.5 1 request 14 91; 5.6 1 connect 7 14", named + "7 1>91 p14"},
		{"the caller calls again once pre-empted", individualCall + "5 1 release 4 9; 5.5 1 request 14 91; 5.6 1 connect 7 14", unnamed + "7 1>91 p14"},
		{"the caller's new call is not yet served", individualCall + "1 1 request 14 91; 1.1 1 queued 7; 9 1 release 4 9", named + "7 1>91 p14 unknown"},
		{"it was served a moment ago", individualCall + "5 1 connect 7 14; 9 1 release 4 9", named + "7 1>? p14"},
		{"it was served long ago", individualCall + "5 1 connect 7 14; 15 1 release 4 9", unnamed + "7 1>? p14"},
		{"the owner's group call ends for their new one", "0 1 connect 4; 0 90 setup 4 3 1; 5 1 connect 7 14; 6 90 release 4 9", "4 1>90 p3 c9 by 7 firm, 7 1>? p14"},
		{"an owner who has handed the call on", "0 1 connect 4; 0 90 setup 4 3 1; 1 1 info 4 call_ownership=0; 5 1 connect 7 14; 6 90 release 4 9", "4 1>90 p3 c9 by ?, 7 1>? p14"},
		{"another member is told that they do not own it", "0 1 connect 4; 0 90 setup 4 3 1; 1 1 info 4; 1 7 info 4 call_ownership=0; 5 1 release 4 9; 9 90 talk 4", "4 1>90 p3 without 1, owner-not-released"},
		{"a user leaves for a group call", individualCall + "5 91 setup 7 14 2; 8 5 release 4 9", "4 1>5 p3 c9 by 7 likely, 7 2>91 p14"},
		{"that began too long before", individualCall + "5 91 setup 7 14 2; 12 5 release 4 9", unnamed + "7 2>91 p14"},
		{"from a call that began unseen", "0 5 talk 4; 5 91 setup 7 14 2; 8 5 release 4 9", "4 ?>? p? c9 by 7 likely, 7 2>91 p14"},
		{"a stranger's individual call is no such call", individualCall + "5 6 setup 7 14 2 individual; 8 5 release 4 9", unnamed + "7 2>6 p14 unknown"},
		{"the victim is first heard at its release", "0 5 setup 7 14 2 individual; 1 5 release 4 9", "7 2>5 p14 unknown, 4 ?>? p? unknown c9 by 7 firm"},
		{"the owner's call is not heard again", "0 1 connect 4; 0 90 setup 4 3 1; 5 1 release 4 9; 6 90 talk 4", "4 1>90 p3 without 1"},
		{"the user answers early, and the U-CONNECT is lost", rings + "5.2 5 warn 4 9; 6 5 ack 7; 7 5 release 4 9", named + "7 2>5 p14"},
		{"the user has not answered", rings + "5.2 5 warn 4 9; 7 5 release 4 9; 8 5 ack 7", named + "7 2>5 p14, preempted-early"},
		{"one who may choose has answered, as the call connects", individualCall + "5 5 setup 7 13 2 individual; 5.2 5 warn 4 9; 7 5 release 4 9; 8 5 ack 7", named + "7 2>5 p13"},
		{"the shorter of two warnings counts", individualCall + "4 2 request 14 91; 5 5 warn 4 9; 6 5 warn 4 1; 7 5 release 4 9; 7.1 2 connect 7 14", named + "7 2>91 p14"},
	})
}
