package rules_test

import "testing"

// Words that a script's line may end with.
const (
	lateEntry = " notification_indicator=1"
	// asGroupCall and asIndividualCall give a D-CONNECT the basic service information.
	asGroupCall      = " circuit_mode_type=0 encryption_flag=0 speech_service=0 communication_type=1"
	asIndividualCall = " circuit_mode_type=0 encryption_flag=0 speech_service=0 communication_type=0"
)

func TestWhichCallAPDUIsOf(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"the called user is first heard on another carrier", "0 1 request 3 5 individual; 0.1 1 connect 4; 5 5 release 4 1 #2", "4 1>5 p3 c1"},
		{"the called user of a D-CONNECT acknowledges", "0 1 connect 4; 0.1 5 ack 4", "4 1>? p?"},
		{"or talks, where the call is known to be individual", "0 1 connect 4" + asIndividualCall + "; 1 5 talk 4", "4 1>? p? legs=4:1,4:5"},
		{"a group call whose group is not known has no members", "0 1 connect 4" + asGroupCall + "; 5 90 release 4 9", "4 1>? p? c9 by ?"},
		{"a member gets no leg", groupCall + "1 7 release 4 14", "4 1>90 p3 legs=4:90"},
		{"nor does a PDU with no address", individualCall + "5 0 talk 4", "4 1>5 p3 legs=4:1,4:5"},
		{"a party is heard long after the release", individualCall + "5 1 release 4 1; 20 1 talk 4", "4 1>5 p3 c1, 4 ?>? p?"},
		{"a stranger is released just after it", individualCall + "5 1 release 4 1; 6 7 release 4 14", "4 1>5 p3 c1, 4 ?>? p? unknown c14"},
		{"a caller's old identifier has gone to another group", groupCall + "9 91 setup 4 5 2; 15 1 release 4 9", "4 1>90 p3, 4 2>91 p5 without 1"},
		{"the next call with the identifier ends at once", groupCall + "5 90 release 4 1; 5.1 91 setup 4 3 2; 5.5 91 release 4 1", "4 1>90 p3 c1, 4 2>91 p3 c1"},
		{"two requests are refused with it in turn", "0 1 request 3 90; 0.1 2 request 3 91; 1 1 release 4 5; 1.1 2 release 4 5", "4 1>90 p3 refused c5, 4 2>91 p3 refused c5"},
		{"a new set-up with it is given up at once", individualCall + "5 1 release 4 1; 5.2 1 proceeding 4; 5.6 1 hangup 4", "4 1>5 p3 c1, 4 1>? p? abandoned c1"},
		{"the victim's caller is released late", "0 1 connect 4; 0 90 setup 4 3 1; 5 90 release 4 9; 6 91 setup 4 15 2; 8 1 release 4 9", "4 1>90 p3 c9 by 4 likely, 4 2>91 p15"},
		{"a member is taken out after another has joined", groupCall + "9 2 request 3 90; 9.1 2 connect 4; 12 7 release 4 9", "4 1>90 p3 without 7"},
		{"after another was not restored", groupCall + "5 8 restore 4 90; 5.1 8 release 4 5; 9 7 release 4 9", "4 1>90 p3 without 7"},
		{"after a user has brought that identifier from another cell", groupCall + "5 8 restore 4 91; 9 7 release 4 9", "4 1>90 p3 without 7, 4 ?>91 p? unknown"},
		{"after the call's first identifier has gone to another", groupCall + "1 90 rename 4 8; 20 91 setup 4 3 2; 25 7 release 8 9", "8 1>90 p3 without 7, 4 2>91 p3"},
		{"the identifier of a restoration is the old cell's", groupCall + "5 7 restore 6 90; 6 90 release 6 14", "4 1>90 p3, 6 ?>? p? unknown c14"},
		{"and names no call of another group here", groupCall + "5 7 restore 6 90; 6 91 talk 6", "4 1>90 p3, 6 ?>? p?"},
	})
}

func TestWhichCallADSetupIsOf(t *testing.T) {
	const twoCellsLate = "0 90 setup 5 3 1 #2; 1 7 release 4 9; 5 90 setup 4 3 1" + lateEntry
	runTracking(t, "", []trackingCase{
		{"it has no address, and nobody has asked", "1 0 setup 4 3 1 individual", "4 1>? p3 unknown"},
		{"it follows the D-CONNECT late", "0 2 connect 7; 3 5 setup 7 3 2 individual", "7 2>5 p3 [connected floor-granted offered]"},
		{"it follows the called user's release", individualCall + "3 5 release 4 14; 4 5 setup 4 3 1 individual", "4 1>5 p3 c14, 4 1>5 p3 unknown"},
		{"it is another caller's", "0 1 connect 7; 9 5 setup 7 3 2 individual", "7 1>? p?, 7 2>5 p3 unknown"},
		{"late entry goes to the temporary address", "0 1 request 3 90; 0.1 1 connect 4 temporary_address=95; 0.1 95 setup 4 3 1; 5 95 setup 4 3 2" + lateEntry, "4 1>90 p3"},
		{"late entry stops for over a minute, and names another caller", "0 90 setup 4 3 1" + lateEntry + "; 70 90 setup 4 3 2" + lateEntry, "4 1>90 p3, 4 2>90 p3"},
		{"a call known only by its restoration has long been silent", "0 7 restore 4 90; 0.1 7 restored 4; 70 90 setup 4 3 1", "4 ?>90 p?, 4 1>90 p3"},
		{"or is announced soon after", "0 7 restore 4 90; 0.1 7 restored 4; 9 90 setup 4 3 1" + lateEntry, "4 1>90 p3"},
		{"a new call follows the release of one that began unseen", "0 7 release 4 14; 5 90 setup 4 3 1", "4 ?>? p? unknown c14, 4 1>90 p3"},
		{"another user calls the group after a refusal", "0 1 request 3 90; 0.1 90 setup 4 3 1; 1 1 release 4 3; 9 90 setup 4 3 2", "4 1>90 p3 refused c3, 4 2>90 p3"},
		{"a call known by late entry is followed by another", "0 90 setup 4 3 1" + lateEntry + "; 5 90 setup 8 3 1", "4 1>90 p3, 8 1>90 p3"},
		{"or is sent to one member", "0 90 setup 4 3 1" + lateEntry + "; 5 7 setup 4 3 1", "4 1>90 p3"},
		{"or reaches a second cell", "0 90 setup 4 3 1" + lateEntry + "; 5 90 setup 9 3 1 #2", "4 1>90 p3 [running]"},
		{"late entry goes to a member on a busy cell, with no uplink", repeated(30, "0 %d talk 9") + "1 1 connect 4; 5 90 setup 4 3 1" + lateEntry + "; 9 7 setup 4 3 1" + lateEntry,
			"9 ?>? p?, 4 1>90 p3"},
		{"a call comes back to a cell that it left", twoCellCall + "5 90 release 9 14 #2; 6 90 talk 4; 20 90 setup 6 3 1" + lateEntry + " #2", "4 1>90 p3"},
		{"late entry crosses one cell's release", twoCellCall + "5 90 release 9 14 #2; 5.7 90 setup 9 3 1" + lateEntry + " #2", "4 1>90 p3 c14"},
		{"an emergency request on a second cell keeps its row", "0 90 setup 4 15 1; 1 2 grant 4 0; 5 2 request 15 90 #2; 5.1 2 proceeding 9 #2; 5.2 90 setup 9 15 2 #2", "4 1>90 p15, 9 2>90 p15"},
		{"a member is taken out on a second cell before the call is announced there", twoCellsLate + "; 10 90 setup 4 3 1" + lateEntry,
			"5 1>90 p3 without 7 [offered user-preempted]"},
		{"a call is not merged with itself", "0 91 talk 5 #2; 1 90 restore 4 90; 2 90 setup 4 3 1", "5 ?>? p?, 4 1>90 p3"},
		{"it shows a late answer to be for a lost request", "0 1 request 15 90; 30 1 connect 5 3 transmission_grant=2; 30 91 setup 5 3 1; 50 0 idle",
			"? 1>90 p15 unknown, 5 1>91 p3, note emergency-failed"},
		{"that request then pre-empts nobody", "0 1 request 15 90; 30 1 proceeding 5; 30 91 setup 5 3 1; 35 92 release 6 9", "? 1>90 p15 unknown, 5 1>91 p3, 6 ?>? p? unknown c9 by ?"},
	})
}

func TestRenamedLegs(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"a party uses its new identifier", individualCall + "1 1 rename 4 8; 30 1 release 8 1", "8 1>5 p3 c1"},
		{"the other party has an identifier of their own", "0 1 proceeding 7; 0.1 5 setup 4 3 1 individual; 0.2 1 connect 7; 5 0 rename 4 8", "7 1>5 p3 legs=7:1,4:5,8:5"},
		{"a restored member is about to move again", groupCall + "5 7 restored 4; 9 7 rename 4 8; 12 91 talk 8", "4 1>90 p3, 8 ?>? p?"},
		{"the caller is given the old identifier for a second call", individualCall + "1 1 rename 4 8; 1 5 rename 4 8; 2 1 proceeding 4", "8 1>5 p3, 4 1>? p? unknown"},
		{"the old identifier is used again", groupCall + "1 90 rename 4 8; 20 90 talk 4", "8 1>90 p3, 4 ?>? p?"},
	})
}

func TestWhichCallIsRestored(t *testing.T) {
	const moves = "5 7 restore 4 90 #2; 5.1 7 restored 4 new_call_identifier=8 #2"
	runTracking(t, "", []trackingCase{
		{"one with no time limit, however late", "0 90 setup 4 3 1 call_time_out=0; 400 7 restore 6 90", "4 1>90 p3"},
		{"an individual call whose D-CONNECT was lost", offeredCall + "9 5 restore 4 1 individual #2; 9.1 5 restored 4 #2", "4 1>5 p3 former_call_identifier=?"},
		{"the called user's leg, while the caller keeps the identifier", "0 1 proceeding 7; 0.1 5 setup 4 3 1 individual; 0.2 1 connect 7; 5 5 restored 4 new_call_identifier=8 #2",
			"7 1>5 p3 legs=7:1,4:5,8:5"},
		{"not a call to another party", "0 1 request 3 5 individual; 0.1 1 proceeding 4; 5 7 restore 4 91", "4 1>5 p3 unknown, 4 ?>91 p? unknown"},
		{"not a group call of the other party", groupCall + "1 7 grant 4 0; 5 7 restore 6 1 individual", "4 1>90 p3, 6 ?>? p? unknown"},
		{"the group's call, not a request that joined it", "0 90 setup 4 15 1; 1 2 request 15 90; 1.1 2 connect 4 15; 9 7 restore 4 90", "4 1>90 p15 [offered restore-requested], 4 2>90 p15"},
		{"the caller's, on the downlink alone", groupCall + "5 1 restored 4 new_call_identifier=8 #2", "8 1>90 p3"},
		{"a talker's, which keeps its identifier", groupCall + "1 7 grant 4 0; 5 7 restored 4 new_call_identifier=8 #2", "4 1>90 p3"},
		{"so does a call that is known by late entry", "0 90 setup 4 3 1" + lateEntry + "; " + moves, "4 1>90 p3"},
		{"the old cell's identifier is not in use on the new one", "5 7 restore 4 91; 5.1 7 restored 4 new_call_identifier=8; 20 90 talk 4", "8 ?>91 p?, 4 ?>? p?"},
		{"the call stays on a cell that its only known member leaves", groupCall + moves + "; 9 7 release 8 14 #2; 30 90 release 8 14 #2", "4 1>90 p3 c14"},
		{"two members are refused in turn", groupCall + "5 7 restore 4 90 #2; 5 8 restore 4 90 #2; 5.1 7 release 4 5 #2; 5.2 8 release 4 5 #2",
			"4 1>90 p3 [offered restore-requested restore-requested left left]"},
		{"an individual call is over once it is refused", "5 5 restore 4 1 individual; 5.1 5 release 4 5; 9 5 restore 4 1 individual", "4 ?>? p? unknown c5, 4 ?>? p? unknown"},
	})
}

func TestJoinerAndHost(t *testing.T) {
	const (
		joins  = groupCall + "9 2 request 15 90; 9.1 2 proceeding 4; "
		joined = "0 90 setup 4 15 1; 9 2 request 15 90; 9.1 2 connect 4 15; "
	)
	runTracking(t, "", []trackingCase{
		{"the call ends, and the request keeps the identifier", joins + "9.2 90 release 4 9; 9.5 2 connect 4 15; 9.5 90 setup 4 15 2", "4 1>90 p3 c9 by 4 firm [offered released], 4 2>90 p15"},
		{"its caller is released, and the request is set up", joins + "9.2 1 release 4 9; 9.3 90 setup 4 15 2", "4 1>90 p3 without 1, 4 2>90 p15"},
		{"its caller is released just before the group", joins + "9.2 1 release 4 9; 9.25 90 release 4 9; 9.5 2 connect 4 15; 9.5 90 setup 4 15 2",
			"4 1>90 p3 c9 by 4 firm, 4 2>90 p15, no notes"},
		{"its caller leaves while an ordinary request joins", groupCall + "9 2 request 3 90; 9.1 2 proceeding 4; 9.2 1 release 4 14; 9.5 2 connect 4 3; 12 90 talk 4", "4 1>90 p3"},
		{"the old call's last PDU does not connect the request", joins + "9.2 90 release 4 9; 9.25 90 talk 4; 9.4 2 release 4 5",
			"4 1>90 p3 c9 by 4 likely, 4 2>90 p15 refused c5, emergency-failed"},
		{"a late copy of its release does not end the request", joins + "9.2 90 release 4 9; 10.5 90 release 4 9; 11 2 connect 4 15", "4 1>90 p3 c9 by 4 firm, 4 2>90 p15"},
		{"its late D-SETUP does not lower the priority", joins + "9.2 90 release 4 9; 9.3 2 connect 4 15; 9.4 90 setup 4 3 1", "4 1>90 p3 c9 by 4 firm, 4 2>90 p15"},
		{"the new call is released, and its D-SETUP was lost", joins + "9.2 90 release 4 9; 9.3 2 connect 4 15; 15 90 release 4 14", "4 1>90 p3 c9 by 4 firm, 4 2>90 p15 c14"},
		{"the new call is offered, and then released", groupCall + "5 90 release 4 1; 6 2 request 3 90; 6.1 90 setup 4 3 2; 6.2 2 queued 4; 8 90 release 4 14",
			"4 1>90 p3 c1, 4 2>90 p3 unknown c14"},
		{"a user answers the next call under the same identifier", individualCall + "5 5 release 4 1; 5.5 1 request 3 5 individual; 5.6 1 proceeding 4; 6 5 accept 4",
			"4 1>5 p3 c1, 4 1>5 p3 unknown [requested proceeding accepted]"},
		{"the release was lost, and an ordinary call has the identifier", groupCall + "20 2 proceeding 4; 20.1 90 setup 4 5 2; 20.2 2 connect 4 5; 30 90 release 4 1",
			"4 1>90 p3, 4 2>90 p5 c1"},
		{"the same, where only the group's release was lost", groupCall + "20 2 request 5 90; 20.1 2 proceeding 4; 20.1 1 release 4 14; 20.2 90 setup 4 5 2", "4 1>90 p3 c14, 4 2>90 p5"},
		{"the new call is not the waiting user's", groupCall + "20 2 queued 4; 21 90 setup 4 5 3", "4 1>90 p3, 4 2>? p? unknown, 4 3>90 p5"},
		{"the waiting user calls another group", groupCall + "20 2 request 3 90; 20.1 2 queued 4; 30 91 setup 4 5 2", "4 1>90 p3, 4 2>90 p3 unknown, 4 2>91 p5"},
		{"a user who had joined makes the new call", joined + "30 90 setup 4 5 2", "4 1>90 p15, 4 2>90 p15, 4 2>90 p5"},
		{"the same, once the request has joined", groupCall + "9 2 connect 4 15; 9.1 1 release 4 9; 9.2 90 setup 4 15 2", "4 1>90 p3 without 1, 4 2>90 p15"},
		{"its caller is released, and an emergency call follows", groupCall + "5 1 release 4 9; 6 90 setup 4 15 2", "4 1>90 p3 c9 by 4 likely [offered released], 4 2>90 p15"},
		{"a joiner is still queued when the capture ends", groupCall + "5 2 queued 4", "4 1>90 p3 [offered], 4 2>? p? unknown"},
		{"a joiner ends with the call", joined + "20 90 release 4 1; 40 2 talk 4", "4 1>90 p15 c1, 4 2>90 p15 c1, 4 ?>? p?"},
		{"a refused joiner takes nothing over", joins + "10 2 release 4 5; 15 90 setup 4 15 2", "4 1>90 p3, 4 2>90 p15 refused c5, 4 2>90 p15"},
		{"the old call's D-SETUP crosses the new one's", joins + "9.2 90 setup 4 15 2; 9.4 90 setup 4 3 1", "4 1>90 p3, 4 2>90 p15"},
		{"late entry names a user who asks, and who gets another call", "0 90 setup 4 15 2; 9 2 request 15 90; 9.1 90 setup 4 15 2" + lateEntry + "; 9.2 2 connect 7 15",
			"4 2>90 p15, 7 2>90 p15 [requested connected floor-granted]"},
		{"a second cell announces the call, not its joiner", joined + "12 90 setup 9 15 2 #2", "4 1>90 p15 legs=4:90,9:90, 4 2>90 p15 legs=4:2"},
		{"a third user's call has the identifier", groupCall + "9 2 connect 4; 15 91 setup 4 3 3", "4 1>90 p3 [offered joined], 4 3>91 p3"},
		{"a call that is set up joins no other", "0 91 talk 7 #2; 5 90 setup 4 3 1; 5.5 1 connect 7 #2", "7 ?>? p?, 4 1>90 p3"},
		{"nor does one that began unseen on its caller's cell", "0 90 talk 7 #2; 5 90 setup 4 15 1; 5.5 1 connect 7 15 #2", "7 ?>? p?, 4 1>90 p15 [offered connected floor-granted]"},
		{"a joiner is an emergency call by its D-SETUP, with no uplink", groupCall + "9 2 queued 4; 30 2 connect 4 15; 30.1 90 setup 4 15 2", "4 1>90 p3, 4 2>90 p15, emergency-slow"},
	})
}
