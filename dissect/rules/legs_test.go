package rules_test

import "testing"

func TestIdentifierUsedAgain(t *testing.T) {
	const entry = " notification_indicator=1"
	runTracking(t, "", []trackingCase{
		{"for another caller's answer", "0 1 proceeding 4; 1 2 proceeding 4", "4 1>? p? unknown, 4 2>? p? unknown"},
		{"by the same caller, after the release", individualCall + "5 1 release 4 1; 7 1 connect 4", "4 1>5 p3 c1, 4 1>? p?"},
		{"at once, with a new set-up", individualCall + "5 1 release 4 1; 5.5 1 proceeding 4", "4 1>5 p3 c1, 4 1>? p? unknown"},
		{"at once, by the called user", individualCall + "5 1 release 4 1; 5.5 5 connect 4", "4 1>5 p3 c1, 4 5>? p?"},
		{"by a caller who was not heard before", "0 1 talk 4; 5 1 hangup 4; 5.5 1 connect 4", "4 ?>? p? c1, 4 1>? p?"},
		{"for a copy of an individual D-SETUP", individualCall + "2 5 setup 4 3 1 individual", "4 1>5 p3"},
		{"too late for a copy", individualCall + "9 5 setup 4 3 1 individual", "4 1>5 p3, 4 1>5 p3 unknown"},
		{"from another caller", offeredCall + "2 5 setup 4 3 2 individual", "4 1>5 p3 unknown, 4 2>5 p3 unknown"},
		{"to the first caller", individualCall + "2 1 setup 4 3 1 individual", "4 1>5 p3, 4 1>1 p3 unknown"},
		{"for late entry that names the talker", groupCall + "5 90 setup 4 5 2" + entry, "4 1>90 p5"},
		{"by another caller at another priority", groupCall + "5 90 setup 4 5 2", "4 1>90 p3, 4 2>90 p5"},
		{"for late entry to one member", groupCall + "5 7 setup 4 3 1", "4 1>90 p3"},
		{"for another group", groupCall + "5 91 setup 4 3 2", "4 1>90 p3, 4 2>91 p3"},
		{"for the caller's other group", groupCall + "5 91 setup 4 5 1", "4 1>90 p3, 4 1>91 p5"},
		{"at another priority, after a silence", groupCall + "70 90 setup 4 5 1", "4 1>90 p3, 4 1>90 p5"},
		{"after a group call that began unseen", "0 90 talk 4; 5 90 setup 4 3 1", "4 1>90 p3"},
		{"for another group than that", "0 90 talk 4; 5 91 setup 4 3 1", "4 ?>? p?, 4 1>91 p3"},
		{"for late entry, where only a member was heard", "0 7 talk 4; 5 90 setup 4 3 1" + entry, "4 1>90 p3"},
		{"where a member was released", "0 7 talk 4; 1 7 release 4 14; 5 90 setup 4 3 1" + entry, "4 1>90 p3"},
		{"where the group was released", "0 90 talk 4; 1 90 release 4 14; 5 90 setup 4 3 1" + entry, "4 ?>? p? c14, 4 1>90 p3"},
		{"for an individual call", "0 5 talk 4; 5 5 setup 4 3 1 individual", "4 ?>? p?, 4 1>5 p3 unknown"},
		{"after the caller's release, by another", groupCall + "1 1 release 4 14; 5 90 setup 4 3 2", "4 1>90 p3 c14, 4 2>90 p3"},
		{"after it, for late entry", groupCall + "1 1 release 4 14; 5 90 setup 4 3 2" + entry, "4 1>90 p3 [offered left]"},
		{"after it, at another priority", groupCall + "1 1 release 4 14; 5 90 setup 4 5 1", "4 1>90 p3 c14, 4 1>90 p5"},
		{"after it, for another group", groupCall + "1 1 release 4 14; 5 91 setup 4 3 1", "4 1>90 p3 c14, 4 1>91 p3"},
		{"for late entry, where the D-SETUP was lost", "0 1 request 3 90; 0.1 1 proceeding 4; 5 90 setup 4 3 2" + entry, "4 1>90 p3"},
		{"for late entry to another group", "0 1 request 3 90; 0.1 1 proceeding 4; 5 91 setup 4 3 2" + entry, "4 1>90 p3 unknown, 4 2>91 p3"},
		{"for a repeat that names the talker", "0 1 request 3 90; 0.1 1 connect 4; 5 90 setup 4 3 2", "4 1>90 p3"},
		{"for another's call to that group", "0 1 request 3 90; 0.1 1 proceeding 4; 5 90 setup 4 3 2", "4 1>90 p3 unknown, 4 2>90 p3"},
		{"late entry crosses the release", groupCall + "5 90 release 4 1; 5.5 90 setup 4 3 2" + entry, "4 1>90 p3 c1"},
		{"a new call follows at once", groupCall + "5 90 release 4 1; 5.5 90 setup 4 3 1", "4 1>90 p3 c1, 4 1>90 p3"},
		{"the same, after a pre-emption", groupCall + "5 90 release 4 9; 5.5 90 setup 4 3 2", "4 1>90 p3 c9 by ?, 4 2>90 p3"},
		{"the same, at another priority", groupCall + "5 90 release 4 9; 5.5 90 setup 4 5 1", "4 1>90 p3 c9 by ?, 4 1>90 p5"},
		{"the victim calls again", groupCall + "5 90 release 4 9; 6.5 90 setup 4 3 1", "4 1>90 p3 c9 by ?, 4 1>90 p3"},
		{"a stranger talks in an individual call", individualCall + "5 7 talk 4", "4 1>5 p3, 4 ?>? p?"},
		{"a user rings in a group call", groupCall + "5 7 ring 4", "4 1>90 p3, 4 ?>? p? unknown"},
		{"a user accepts one", groupCall + "5 7 accept 4", "4 1>90 p3, 4 ?>? p? unknown"},
		{"a user is through-connected in one", groupCall + "5 7 ack 4", "4 1>90 p3, 4 ?>? p?"},
		{"the other party of a D-CONNECT is heard", "0 1 connect 4; 1 5 talk 4; 2 5 release 4 1", "4 1>? p? c1"},
		{"the caller of a D-SETUP is heard", "0 5 setup 4 3 0 individual; 1 5 ack 4; 2 1 talk 4", "4 ?>5 p3"},
		{"long after the end", groupCall + "5 90 release 4 1; 20 90 talk 4", "4 1>90 p3 c1, 4 ?>? p?"},
		{"a quiet call's release is repeated to a member", groupCall + "30 1 release 4 1; 30 90 release 4 1; 32 7 release 4 1", "4 1>90 p3 c1 [offered released]"},
		{"a stranger on another cell", groupCall + "5 7 talk 4 #2", "4 1>90 p3, 4 ?>? p?"},
		{"the address is not given", individualCall + "5 0 release 4 1", "4 1>5 p3 c1"},
		{"a repeat after the D-CONNECT offers nothing", "0 1 request 3 90; 0.1 1 connect 4; 5 90 setup 4 3 1", "4 1>90 p3 [requested connected floor-granted]"},
		{"late entry offers nothing", "0 1 request 3 90; 0.1 1 proceeding 4; 1 90 setup 4 3 1" + entry, "4 1>90 p3 [requested proceeding running]"},
		{"late entry to a member does not name the group", "0 1 request 3 90; 0.1 1 connect 4; 5 7 setup 4 3 1" + entry, "4 1>90 p3"},
		{"a D-SETUP to a member offers nothing", groupCall + "5 7 setup 4 3 1", "4 1>90 p3 [offered]"},
		{"by the caller of an individual call", offeredCall + "9 1 request 5 6 individual; 9.1 6 setup 4 5 1 individual", "4 1>5 p3 unknown, 4 1>6 p5 unknown"},
		{"a member is released after it went to another call", groupCall + "5 5 setup 4 3 2 individual; 5.1 2 connect 4; 9 7 release 4 9", "4 1>90 p3, 4 2>5 p3, 4 ?>? p? unknown c9 by ?"},
		{"a member's release comes long after the end", groupCall + "5 90 release 4 1; 20 7 release 4 14", "4 1>90 p3 c1, 4 ?>? p? unknown c14"},
		{"a new call is released with another cause", groupCall + "5 90 release 4 9; 5.1 90 setup 4 3 2; 5.5 90 release 4 1", "4 1>90 p3 c9 by ?, 4 2>90 p3 c1"},
		{"or with the same, later", groupCall + "5 90 release 4 1; 5.1 90 setup 4 3 2; 9 90 release 4 1", "4 1>90 p3 c1, 4 2>90 p3 c1"},
	})
}

func TestLateAnswer(t *testing.T) {
	const asks = "0 1 request 5 90; "
	runTracking(t, "", []trackingCase{
		{"the SwMI only changes the priority", asks + "9 1 proceeding 4; 9 90 setup 4 3 1", "4 1>90 p3"},
		{"it only changes the group", asks + "9 1 proceeding 4; 9 91 setup 4 5 1", "4 1>91 p5"},
		{"it changes both, at once", asks + "1 1 proceeding 4; 1 91 setup 4 3 1", "4 1>91 p3"},
		{"it says that the call is forwarded", "0 1 request 5 5 individual; 9 1 proceeding 4 notification_indicator=21; 9 6 setup 4 3 1 individual", "4 1>6 p3 unknown"},
		{"it gives the group a temporary address", asks + "9 1 connect 4 temporary_address=95; 9 95 setup 4 3 1; 20 95 release 4 1", "4 1>90 p3 c1"},
	})
}

func TestGroupCallOnSeveralCells(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"it is offered once on each", twoCellCall + "5 90 setup 9 3 1 #2", "4 1>90 p3 [offered offered]"},
		{"another caller", groupCall + "5 90 setup 9 3 2 #2", "4 1>90 p3, 9 2>90 p3"},
		{"who has talked in it", groupCall + "1 2 grant 4 0; 5 90 setup 9 3 2 #2", "4 1>90 p3"},
		{"or is named by late entry", groupCall + "5 90 setup 9 3 2 notification_indicator=1 #2", "4 1>90 p3"},
		{"the first was known only by late entry", "0 90 setup 4 3 1 notification_indicator=1; 5 90 setup 9 3 2 #2", "4 1>90 p3"},
		{"another priority", groupCall + "5 90 setup 9 5 1 #2", "4 1>90 p3, 9 1>90 p5"},
		{"after the end", groupCall + "1 90 release 4 1; 5 90 setup 9 3 1 #2", "4 1>90 p3 c1, 9 1>90 p3"},
		{"after a silence", groupCall + "70 90 setup 9 3 1 #2", "4 1>90 p3, 9 1>90 p3"},
		{"a second identifier on one cell", twoCellCall + "5 90 setup 8 3 1", "4 1>90 p3, 8 1>90 p3"},
		{"it began unseen on the second", groupCall + "1 90 talk 9 #2; 5 90 setup 9 3 1 #2", "4 1>90 p3"},
		{"it ends on both", twoCellCall + "5 90 release 4 1; 5.1 90 release 9 1 #2; 6 90 talk 9 #2", "4 1>90 p3 c1"},
		{"it ends on one much later", twoCellCall + "5 90 release 4 14; 9 90 release 9 1 #2", "4 1>90 p3 c1 [offered offered left released]"},
		{"the other has long been silent", twoCellCall + "70 90 release 4 14; 72 90 talk 9 #2", "4 1>90 p3 c14"},
		{"it began unseen on the first", "0 90 talk 4; 0 91 talk 5 #2; 5 90 setup 4 3 1; 9 90 setup 4 3 1", "4 1>90 p3, 5 ?>? p?"},
		{"it is only asked for on the first", "0 1 request 3 90; 1 1 queued 4; 5 90 setup 9 3 2 notification_indicator=1 #2", "4 1>90 p3 unknown, 9 2>90 p3"},
		{"a D-SETUP goes to its caller", groupCall + "5 1 setup 9 3 1 #2", "4 1>90 p3, 9 1>1 p3"},
		{"it names no caller", groupCall + "5 90 setup 9 3 0 #2", "4 1>90 p3"},
	})
}

func TestRenaming(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"one party of an individual call", individualCall + "1 1 rename 4 8; 5 5 release 4 1", "8 1>5 p3 c1"},
		{"both parties", individualCall + "1 1 rename 4 8; 1 5 rename 4 8", "8 1>5 p3 [requested proceeding offered accepted connected floor-granted renamed]"},
		{"a member who is about to move", groupCall + "1 7 rename 4 8; 5 91 talk 8", "4 1>90 p3, 8 ?>? p?"},
		{"the caller alone", "0 1 connect 4; 0 90 setup 4 3 1; 1 1 rename 4 8", "4 1>90 p3"},
		{"the group, with its caller", "0 1 connect 4; 0 90 setup 4 3 1; 1 90 rename 4 8", "8 1>90 p3"},
		{"with no address", "0 1 connect 4; 0 90 setup 4 3 1; 1 0 rename 4 8", "8 1>90 p3"},
		{"one of two cells with that identifier", groupCall + "0 90 setup 4 3 1 #2; 1 90 rename 4 8 #2", "4 1>90 p3"},
		{"the first of two cells", twoCellCall + "1 90 rename 4 8", "8 1>90 p3"},
		{"a late copy has the old identifier", groupCall + "1 90 rename 4 8; 2 90 release 4 1", "8 1>90 p3"},
		{"the other party keeps theirs", individualCall + "1 1 rename 4 8; 30 5 release 4 1", "8 1>5 p3 c1"},
	})
}

func TestRestoration(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"an individual call", individualCall + "5 5 restore 4 1 individual #2; 5.1 5 restored 4 new_call_identifier=8 #2", "8 1>5 p3"},
		{"on the downlink alone", individualCall + "5 5 restored 4 new_call_identifier=8 #2; 9 5 release 8 1 #2", "8 1>5 p3 c1"},
		{"under an identifier that it has not had", individualCall + "5 5 restored 6 #2", "4 1>5 p3, 6 ?>? p?"},
		{"which the other party explains", individualCall + "5 5 restore 6 1 individual", "4 1>5 p3"},
		{"another user's call with that party", individualCall + "5 7 restore 6 1 individual", "4 1>5 p3, 6 ?>? p? unknown"},
		{"after its end", individualCall + "3 1 release 4 1; 5 5 restore 4 1 individual #2", "4 1>5 p3 c1, 4 ?>? p? unknown"},
		{"a member follows a group call to a new cell", groupCall + "5 7 restore 4 90 #2; 5.1 7 restored 4 new_call_identifier=8 #2", "4 1>90 p3 [offered restore-requested restored]"},
		{"its caller does", groupCall + "5 1 restore 4 90 #2; 5.1 1 restored 4 new_call_identifier=8 #2", "8 1>90 p3"},
		{"its caller comes to a cell that has it", twoCellCall + "5 1 restore 4 90 #2; 5.1 1 restored 4 new_call_identifier=9 #2", "4 1>90 p3"},
		{"a member comes from a cell that is not heard", groupCall + "5 7 restore 6 90; 5.1 7 restored 6 new_call_identifier=4", "4 1>90 p3"},
		{"the group has another call elsewhere", groupCall + "5 7 restore 6 90 #2", "4 1>90 p3, 6 ?>90 p? unknown"},
		{"the group's call has timed out", groupCall + "400 7 restore 6 90", "4 1>90 p3, 6 ?>90 p? unknown"},
		{"the group's call is only asked for", "0 1 request 3 90; 1 1 queued 4; 5 7 restore 6 90", "4 1>90 p3 unknown, 6 ?>90 p? unknown"},
		{"its identifier names another call here", groupCall + "5 7 restore 4 91; 5.1 7 restored 4 new_call_identifier=8", "4 1>90 p3, 8 ?>91 p?"},
		{"the same, on the downlink alone", groupCall + "5 7 restored 4 new_call_identifier=8", "4 1>90 p3, 8 ?>? p?"},
		{"a member keeps the identifier", groupCall + "5 7 restored 4", "4 1>90 p3 [offered restored]"},
		{"the caller restores a call to another group", groupCall + "5 1 restore 4 91", "4 1>90 p3, 4 ?>91 p? unknown"},
		{"a member is refused", groupCall + "5 7 restore 4 90 #2; 5.1 7 release 4 9 #2", "4 1>90 p3 [offered restore-requested left]"},
		{"the caller is refused", groupCall + "5 1 restore 4 90 #2; 5.1 1 release 4 5 #2", "4 1>90 p3 [offered restore-requested left]"},
		{"the group is released meanwhile", groupCall + "5 7 restore 4 90 #2; 6 90 release 4 1", "4 1>90 p3 c1"},
		{"the only known member is refused", "5 7 restore 4 90; 5.1 7 release 4 5", "4 ?>90 p? unknown [restore-requested left]"},
		{"a party of an individual call is refused", individualCall + "5 5 restore 4 1 individual #2; 5.1 5 release 4 5 #2", "4 1>5 p3 c5"},
		{"the caller was released, and comes back", groupCall + "3 1 release 4 14; 5 1 restore 4 90", "4 1>90 p3 [offered left restore-requested]"},
		{"the same, on the downlink", groupCall + "3 1 release 4 14; 5 1 restored 4", "4 1>90 p3 [offered left restored]"},
		{"it is queued until the floor is settled", groupCall + "5 1 restored 4 call_status=1; 6 1 grant 4 2; 7 1 talk 4", "4 1>90 p3 [offered restored queued]"},
		{"and then goes on", groupCall + "5 1 restored 4 call_status=1; 6 1 grant 4 1", "4 1>90 p3 [offered restored queued dequeued]"},
		{"it is not queued", groupCall + "5 1 restored 4; 6 1 grant 4 1", "4 1>90 p3 [offered restored]"},
	})
}

func TestJoining(t *testing.T) {
	const (
		joins     = groupCall + "9 2 request 15 90; 9.1 2 proceeding 4; "
		emergency = "0 90 setup 4 15 1; 9 2 request 15 90; 9.1 2 connect 4 15; "
		takenOver = "4 1>90 p3 [offered taken-over], 4 2>90 p15"
	)
	runTracking(t, "", []trackingCase{
		{"the D-SETUP raises the call first", groupCall + "9 2 request 15 90; 9.1 90 setup 4 15 2; 9.2 2 connect 4 15", takenOver},
		{"as late entry", groupCall + "9 2 request 15 90; 9.1 90 setup 4 15 2 notification_indicator=1", takenOver},
		{"it names no caller", joins + "9.2 90 setup 4 15 0", takenOver},
		{"it names no caller, and another priority", joins + "9.2 90 setup 4 14 0", "4 1>90 p14, 4 2>90 p15 unknown"},
		{"it is another caller's", joins + "9.2 90 setup 4 14 3", "4 1>90 p3, 4 2>90 p15 unknown, 4 3>90 p14"},
		{"it is at the old priority", joins + "9.2 90 setup 4 3 2", "4 1>90 p3 [offered], 4 2>90 p15 unknown"},
		{"only the downlink is heard", groupCall + "9 90 setup 4 15 2", takenOver},
		{"the same, with the D-CONNECT first", groupCall + "9 2 connect 4 15; 9.1 90 setup 4 15 2", takenOver},
		{"the identifier was free again", groupCall + "9 2 connect 4 15; 9.1 91 setup 4 15 2", "4 1>90 p3 [offered], 4 2>91 p15 [connected floor-granted offered]"},
		{"an ordinary priority takes nothing over", groupCall + "9 90 setup 4 5 2", "4 1>90 p3 [offered], 4 2>90 p5"},
		{"nor does a lower one", "0 90 setup 4 14 1; 9 90 setup 4 13 2", "4 1>90 p14 [offered], 4 2>90 p13"},
		{"the old call has long been silent", groupCall + "70 90 setup 4 15 2", "4 1>90 p3 [offered], 4 2>90 p15"},
		{"the old call's priority is not known", "0 90 talk 4; 9 2 request 15 90; 9.1 2 connect 4 15", "4 ?>? p? [running taken-over], 4 2>90 p15"},
		{"the call that began unseen is another group's", "0 91 talk 4; 9 2 request 3 90; 9.1 2 connect 4", "4 ?>? p?, 4 2>90 p3"},
		{"an ordinary request raises nothing", groupCall + "9 2 request 5 90; 9.1 2 connect 4", "4 1>90 p3 [offered joined]"},
		{"an individual request joins nothing", groupCall + "9 2 request 3 90 individual; 9.1 2 connect 4", "4 1>90 p3, 4 2>90 p3"},
		{"an individual call is not joined", "0 5 setup 4 3 1 individual; 9 2 connect 4", "4 1>5 p3 unknown, 4 2>? p?"},
		{"nor is one that is only asked for", "0 1 request 3 90; 1 1 queued 4; 9 2 request 3 90; 9.1 2 connect 4", "4 1>90 p3 unknown, 4 2>90 p3"},
		{"nor one that is ending", groupCall + "8 1 hangup 4; 9 2 request 3 90; 9.1 2 connect 4", "4 1>90 p3 c1, 4 2>90 p3"},
		{"nor one that has long been silent", groupCall + "70 2 request 3 90; 70.1 2 connect 4", "4 1>90 p3, 4 2>90 p3"},
		{"a join on the downlink alone", groupCall + "9 2 connect 4", "4 1>90 p3 [offered joined]"},
		{"a joiner who is never connected keeps a row", groupCall + "9 2 request 3 90; 9.1 2 queued 4; 20 90 release 4 1", "4 1>90 p3 c1, 4 2>90 p3 unknown"},
		{"or is refused", joins + "10 2 release 4 5", "4 1>90 p3 [offered], 4 2>90 p15 refused c5, emergency-failed"},
		{"an emergency joins an emergency call", emergency + "12 90 setup 4 15 2; 20 90 release 4 1", "4 1>90 p15 c1, 4 2>90 p15 c1"},
		{"whose late entry names no caller", emergency + "12 90 setup 4 15 0; 20 90 release 4 1", "4 1>90 p15 c1, 4 2>90 p15 c1"},
		{"the request is treated as one to talk", groupCall + "9 2 request 15 90; 9.1 2 grant 4 0", takenOver},
		{"and is queued for the floor", groupCall + "9 2 request 14 90; 9.1 2 grant 4 2", "4 1>90 p3 [offered], 4 2>90 p14 unknown"},
		{"or hears another talk", groupCall + "9 2 request 15 90; 9.1 2 grant 4 3 1", takenOver},
		{"a stale D-SETUP follows", joins + "9.2 2 connect 4 15; 9.5 90 setup 4 3 1", takenOver},
		{"a later one gives the call's priority", joins + "9.2 2 connect 4 15; 15 90 setup 4 3 1", "4 1>90 p3, 4 2>90 p3, emergency-downgraded"},
		{"the call that began unseen was an individual one", "0 5 talk 4; 1 5 hangup 4; 9 2 request 3 5; 9.1 2 connect 4", "4 ?>? p? c1, 4 2>5 p3"},
		{"a D-SETUP to another group raises nothing", joins + "9.2 91 setup 4 15 2", "4 1>90 p3 [offered], 4 2>90 p15 unknown, 4 2>91 p15"},
		{"an ordinary request takes nothing over", "0 90 setup 4 15 1; 9 2 request 3 90; 9.1 90 setup 4 15 2", "4 1>90 p15 [offered], ? 2>90 p3 unknown"},
		{"an emergency is announced in a call of its own priority", "0 90 setup 4 15 1; 9 2 request 15 90; 9.1 90 setup 4 15 2", "4 1>90 p15 [offered taken-over], 4 2>90 p15"},
		{"but not by late entry", "0 90 setup 4 15 1; 9 2 request 15 90; 9.1 2 queued 4; 9.2 90 setup 4 15 2 notification_indicator=1", "4 1>90 p15 [offered], 4 2>90 p15 unknown"},
		{"a D-SETUP raises a call of unknown priority", "0 7 restore 4 90; 0.1 7 restored 4; 9 2 request 15 90; 9.1 90 setup 4 15 2 notification_indicator=1", "4 ?>90 p?, 4 2>90 p15"},
		{"a joiner is connected by any PDU of the call", groupCall + "9 2 request 3 90; 9.1 2 proceeding 4; 10 2 talk 4", "4 1>90 p3 [offered joined]"},
		{"one who asked for 14 is no emergency caller", "0 90 setup 4 15 1; 9 2 request 14 90; 9.1 2 queued 4; 30 2 connect 4 15", "4 1>90 p15, 4 2>90 p15"},
	})
}
