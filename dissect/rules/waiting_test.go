package rules_test

import "testing"

func TestWhatMayBeTheAnswer(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"not a second attempt", "0 1 request 15 90; 5 1 request 15 90; 70 0 idle", "? 1>90 p15 unanswered, emergency-failed"},
		{"not the caller's hang-up of the call that they left", groupCall + "5 1 request 15 91; 5.1 90 release 4 14; 5.2 1 hangup 4; 70 0 idle",
			"4 1>90 p3 c14, ? 1>91 p15 unanswered, emergency-failed"},
		{"not another call's PDU, once the request is queued", "0 1 request 15 90; 0.1 1 queued 4; 5 1 talk 7; 70 0 idle", "4 1>90 p15 unknown, 7 ?>? p?, emergency-slow"},
		{"not the caller's later, ordinary call to the group", "0 1 request 15 90; 20 1 request 3 90; 20.1 1 connect 4 3; 20.1 90 setup 4 3 1; 70 0 idle",
			"? 1>90 p15 unanswered, 4 1>90 p3, emergency-failed"},
		{"nor another user's", "0 1 request 15 90; 20 2 request 3 90; 20.1 90 setup 4 3 2; 70 0 idle", "? 1>90 p15 unanswered, 4 2>90 p3, emergency-failed"},
		{"nor a call that is asked for after the time-out", "0 1 request 15 90; 62 1 request 15 90; 63 1 connect 4 15", "? 1>90 p15 unanswered, 4 1>90 p15, emergency-failed"},
		{"another user's emergency call to the group may serve both", "0 1 request 15 90; 2 2 request 15 90; 2.1 90 setup 4 15 2; 70 0 idle", "? 1>90 p15 unknown, 4 2>90 p15"},
		{"a lower call whose request is not heard", "0 1 request 15 90; 2 90 setup 4 3 2; 70 0 idle", "? 1>90 p15 unknown, 4 2>90 p3"},
		{"a PDU in a call whose group is not known", "0 2 connect 4 15; 1 1 request 15 90; 2 1 talk 4; 70 0 idle", "4 2>? p15, ? 1>90 p15 unknown"},
		{"a PDU in a call between the same two users", "0 5 setup 4 15 1 individual; 6 1 request 15 5 individual; 7 1 talk 4; 70 0 idle", "4 1>5 p15, ? 1>5 p15 unknown"},
		{"an answer after a minute is to another request", "0 1 request 15 90; 9 1 secret; 70 1 connect 4 15", "? 1>90 p15 unknown, 4 1>? p15"},
		{"unless there was a second attempt", "0 1 request 3 90; 30 1 request 3 90; 61 91 talk 9; 70 1 connect 4", "4 1>90 p3, 9 ?>? p?"},
		{"with no addresses, it may be to either request", "0 0 request 3 90; 5 0 request 15 91; 5.1 0 connect 4 3", "? ?>90 p3 unknown, 4 ?>91 p3"},
		{"a request with no answer is still named as pre-emptor", groupCall + "1 2 request 14 91; 17 90 release 4 9; 70 92 talk 9",
			"4 1>90 p3 c9 by ? likely, ? 2>91 p14 unanswered preempted-other.other_call=4, 9 ?>? p?"},
	})
}

func TestWhatCountsAsARetry(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"a retry is told once", "0 1 request 3 90; 1 1 release 4 5; 2 1 request 3 90; 3 1 connect 5", "4 1>90 p3 refused c5 [requested released retried], 5 1>90 p3"},
		{"with no uplink", "0 5 setup 4 15 1 individual; 1 1 release 4 5; 5 5 setup 6 15 1 individual; 6 1 connect 6 15", "4 1>5 p15 refused c5, 6 1>5 p15"},
		{"not a call that was running before", "0 90 setup 4 15 1; 5 1 request 15 90; 6 1 release 0 5; 70 90 talk 4", "4 1>90 p15, ? 1>90 p15 refused c5 [requested released], emergency-failed"},
		{"not the next call after one that connected", groupCall + "1 90 release 4 1; 2 90 setup 4 3 1", "4 1>90 p3 c1 [offered released], 4 1>90 p3"},
		{"nor one that comes over a minute later", "0 1 request 15 90; 30 1 release 0 5; 61 91 talk 9; 100 90 setup 4 15 1", "? 1>90 p15 refused c5, 9 ?>? p?, 4 1>90 p15, emergency-failed"},
	})
}

func TestTimesOfASetup(t *testing.T) {
	const (
		queued = "0 1 request 3 90; 1 1 queued 4; "
		hook   = "0 1 request 15 5 individual hook=1; "
	)
	runTracking(t, "", []trackingCase{
		{"the floor goes to another user first", "0 1 request 3 90; 1 1 connect 4 transmission_grant=1; 2 2 demand 4 2; 3 2 grant 4 0; 5 1 grant 4 0", "4 1>90 p3 floor_ms=5000"},
		{"a group call leaves the queue with its D-SETUP", queued + "5 90 setup 4 3 1", "4 1>90 p3 queued_ms=4000"},
		{"unless its caller is then refused", queued + "5 90 setup 4 3 1; 6 1 release 4 5", "4 1>90 p3 refused c5 queued_ms=5000"},
		{"an individual call may be paged while it is queued", "0 1 request 3 5 individual; 1 1 queued 4; 5 5 setup 4 3 1 individual; 9 5 ack 4", "4 1>5 p3 queued_ms=?"},
		{"its ringing is not in the queue", "0 1 request 3 5 individual; 1 1 queued 4; 2 1 alert 4; 30 1 release 4 13", "4 1>5 p3 refused c13 queued_ms=1000"},
		{"the D-CONNECT that ended the queue is lost", "0 1 request 15 90; 0.1 1 queued 4; 30 1 grant 4 0; 40 90 release 4 1", "4 1>90 p15 c1 queued_ms=?"},
		{"it is queued once it is answered, until the called user gives up", hook + "1 1 alert 4; 2 5 accept 4; 2.1 1 queued 4; 30 5 hangup 4", "4 1>5 p15 refused c1, emergency-slow"},
		{"a direct call is queued after it is offered", "0 1 request 15 5 individual; 0.1 5 setup 4 15 1 individual; 0.2 1 queued 4; 20 1 proceeding 4 call_status=0; 21 5 ack 4", "4 1>5 p15, emergency-slow"},
		{"it rings, and its D-SETUP and D-ALERT are lost", hook + "0.1 1 proceeding 4; 1 5 ring 4; 70 0 idle", "4 1>5 p15 unknown"},
		{"a running call reaches a second cell late", "0 1 request 15 90; 0.1 1 grant 4 0; 30 90 setup 9 15 1 #2", "4 1>90 p15"},
		{"the D-CONNECT of a request that joined may be lost", groupCall + "9 2 request 15 90; 30 90 setup 4 15 2", "4 1>90 p3, 4 2>90 p15"},
	})
}

func TestPriorityThatIsGiven(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"it differs from the request", "0 1 request 3 90; 1 90 setup 4 5 1", "4 1>90 p5 [requested priority-changed offered]"},
		{"late entry may show a later change", "0 1 request 15 90; 0.1 1 connect 4; 30 90 setup 4 3 1" + lateEntry, "4 1>90 p3"},
		{"a lowered request is still owed its channel", "0 1 request 14 90; 0.1 1 connect 4 3 @2/9; 0.2 0 slot 2 0 2; 2 90 release 4 1", "4 1>90 p3 c1, no-traffic-channel"},
	})
}

func TestWaitsForTheFloor(t *testing.T) {
	const unheardChannel = "0 90 setup 4 3 2 @2/9; 0 0 slot 1 2 21; 2 1 demand 4 3; "
	runTracking(t, "", []trackingCase{
		{"the answer to a repeated request may be on a channel that is not heard", unheardChannel + "20 1 demand 4 3", "4 2>90 p3, note emergency-slow"},
		{"but the SwMI is heard to queue it", unheardChannel + "2.1 1 grant 4 2; 20 1 grant 4 2", "4 2>90 p3, emergency-slow"},
		{"a caller whose D-CONNECT is lost asks to talk", "0 1 request 15 90; 0.1 1 proceeding 4; 11 1 demand 4 3; 11.1 1 grant 4 2; 15 1 grant 4 0", "4 1>90 p15, no notes"},
		{"or is queued long after their first turn", "0 1 request 15 90; 0.1 1 proceeding 4; 0.1 90 setup 4 15 1; 4 90 talk 4; 40 1 demand 4 0; 40.1 1 grant 4 2; 41 1 grant 4 0",
			"4 1>90 p15, no notes"},
		{"a caller who asks before their D-CONNECT waits once", "0 1 request 15 90; 0.1 1 proceeding 4; 1 1 demand 4 3; 2 1 connect 4 15 transmission_grant=2; 3 1 grant 4 0; 30 90 release 4 1",
			"4 1>90 p15 c1, no notes"},
		{"a caller who is not queued has to ask", "0 1 request 15 90; 1 1 connect 4 15 transmission_grant=3; 25 2 cease 4", "4 1>90 p15, note emergency-slow"},
		{"the group is told whose turn is cut", groupCall + "1 7 grant 4 0; 5 90 interrupt 4 2", "4 1>90 p3 talker-interrupted.ssi=7"},
		{"the addressee may be a group that is not known", "5 90 interrupt 4 2", "4 ?>? p? talker-interrupted.ssi=?"},
	})
}
