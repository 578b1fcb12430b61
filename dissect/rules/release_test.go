package rules_test

import "testing"

func TestReleases(t *testing.T) {
	const asks, connected = "0 1 request 3 90; ", "requested proceeding offered accepted connected floor-granted"
	runTracking(t, "", []trackingCase{
		{"a hang-up with the dummy identifier, and no request", groupCall + "1 2 hangup 0", "4 1>90 p3"},
		{"a refusal is repeated", asks + "1 1 release 0 5; 1.5 1 release 0 5", "? 1>90 p3 refused c5"},
		{"too late for a copy", asks + "1 1 release 0 5; 5 1 release 0 5", "? 1>90 p3 refused c5, ? 1>? p? refused c5"},
		{"with another cause", asks + "1 1 release 0 5; 1.5 1 release 0 3", "? 1>90 p3 refused c5, ? 1>? p? refused c3"},
		{"the SwMI confirms a hang-up", asks + "1 1 hangup 0; 1.5 1 release 0 14", "? 1>90 p3 abandoned c14"},
		{"the dummy identifier follows a real one", asks + "1 1 proceeding 4; 2 1 release 0 5", "4 1>90 p3 refused c5"},
		{"a minute later", asks + "1 1 proceeding 4; 70 1 release 0 5", "4 1>90 p3 unknown, ? 1>? p? refused c5"},
		{"it is not for a running call", individualCall + "5 1 release 0 5", "4 1>5 p3, ? 1>? p? refused c5"},
		{"nor for one that has just ended", individualCall + "5 1 hangup 4; 5.5 1 release 0 5", "4 1>5 p3 c1, ? 1>? p? refused c5"},
		{"nor for the called user", offeredCall + "5 5 release 0 5", "4 1>5 p3 unknown, ? 5>? p? refused c5"},
		{"a refusal with no request", "0 1 release 4 5", "4 1>? p? refused c5"},
		{"a late one, under a new identifier", asks + "20 1 release 4 14", "4 1>90 p3 refused c14"},
		{"cause 1 soon after a request", asks + "5 1 release 4 1", "4 1>90 p3 abandoned c1"},
		{"cause 1 much later is of another call", asks + "20 1 release 4 1", "? 1>90 p3 unknown, 4 ?>? p? unknown c1"},
		{"the caller hangs up another call", asks + "1 1 hangup 4", "? 1>90 p3 unknown, 4 ?>? p? unknown c1"},
		{"the release was another call's, as its other party shows", asks + "1 1 release 4 14; 1.1 5 release 4 14", "? 1>90 p3 unknown, 4 ?>? p? unknown c14"},
		{"a copy shows nothing of the kind", asks + "1 1 release 4 14; 1.1 1 release 4 14", "4 1>90 p3 refused c14"},
		{"an answer comes too late to undo the refusal", asks + "1 1 release 4 14; 9 1 connect 7", "4 1>90 p3 refused c14, 7 1>? p?"},
		{"a refusal has the identifier of a call that has ended", "0 91 setup 4 3 2; 1 91 release 4 1; 2 1 request 3 90; 3 1 release 4 5", "4 2>91 p3 c1, 4 1>90 p3 refused c5"},
		{"another release is that call's", "0 91 setup 4 3 2; 1 91 release 4 1; 2 1 request 3 90; 3 1 release 4 1", "4 2>91 p3 c1, ? 1>90 p3 unknown"},
		{"a caller is released from a running call", "0 91 setup 4 3 2; 2 1 request 3 90; 3 1 release 4 5", "4 2>91 p3 [offered left], ? 1>90 p3 unknown"},
		{"or from the call that they ask for", "0 90 setup 4 3 2; 2 1 request 3 90; 3 1 release 4 14", "4 2>90 p3 [offered left], ? 1>90 p3 unknown"},
		{"both parties are told", individualCall + "5 1 hangup 4; 5.1 1 release 4 1; 5.1 5 release 4 1", "4 1>5 p3 c1 [" + connected + " hung-up released]"},
		{"a hang-up crosses the release", individualCall + "5 1 release 4 14; 5.1 5 hangup 4", "4 1>5 p3 c14 [" + connected + " released]"},
		{"the SwMI's cause outranks the user's", individualCall + "5 1 hangup 4; 5.1 1 release 4 14; 5.2 5 release 4 13", "4 1>5 p3 c14"},
		{"but not a user's cause 9", individualCall + "5 1 hangup 4 disconnect_cause=9; 5.1 1 release 4 1", "4 1>5 p3 c9 by ?"},
		{"the other party's cause 9 counts", individualCall + "5 1 release 4 14; 5.1 5 release 4 9", "4 1>5 p3 c9 by ? [" + connected + " released released]"},
		{"unless it comes late", individualCall + "5 1 release 4 14; 9 5 release 4 9", "4 1>5 p3 c14"},
		{"or to the same party", individualCall + "5 1 release 4 14; 5.1 1 release 4 9", "4 1>5 p3 c14"},
		{"the caller's cause outranks the called user's", offeredCall + "5 5 release 4 14; 5.1 1 release 4 3", "4 1>5 p3 refused c3"},
		{"in either order", offeredCall + "5 1 release 4 3; 5.1 5 release 4 14", "4 1>5 p3 refused c3 [requested proceeding offered released]"},
		{"the caller is told once", offeredCall + "5 5 release 4 3; 9 1 release 4 3; 9.1 1 release 4 3", "4 1>5 p3 refused c3 [requested proceeding offered released released]"},
		{"a group call outlasts its caller", groupCall + "5 1 release 4 14; 9 90 release 4 14", "4 1>90 p3 c14 [offered left released]"},
		{"who hung up", groupCall + "5 1 hangup 4; 9 90 talk 4", "4 1>90 p3 [offered left]"},
		{"the caller's release is repeated late", groupCall + "5 1 release 4 14; 9 1 release 4 14", "4 1>90 p3 c14 [offered released]"},
		{"a member's own PDU shows nothing", groupCall + "5 1 release 4 14; 9 7 demand 4 0", "4 1>90 p3 c14"},
		{"a member's release follows the group's", groupCall + "5 90 release 4 9; 5.1 7 release 4 9", "4 1>90 p3 c9 by ?"},
		{"the talker's comes first", groupCall + "5 7 release 4 9; 5.1 90 release 4 9", "4 1>90 p3 c9 by ?"},
		{"a member was taken out earlier", groupCall + "1 7 release 4 9; 5 90 release 4 9", "4 1>90 p3 c9 by ? without 7"},
		{"or just before an ordinary end", groupCall + "1 90 warn 4 5; 5 7 release 4 9; 5.1 90 release 4 14", "4 1>90 p3 c14 without 7"},
		{"two members are taken out", groupCall + "1 7 release 4 9; 2 8 release 4 9", "4 1>90 p3 without 7,8"},
		{"one is named as well as released", groupCall + "1 7 release 4 9; 1.1 90 taken 4 7", "4 1>90 p3 without 7 [offered user-preempted]"},
		{"one is taken out twice", groupCall + "1 7 release 4 9; 20 7 release 4 9", "4 1>90 p3 without 7 [offered user-preempted user-preempted]"},
		{"the caller of late entry may be any member", "0 90 setup 4 3 1 notification_indicator=1; 5 1 release 4 14", "4 1>90 p3 [running left]"},
		{"a group's release has no address", groupCall + "5 0 release 4 14; 9 90 talk 4", "4 1>90 p3 c14"},
		{"a call that began unseen has no members to tell apart", "0 90 talk 4; 1 7 release 4 14", "4 ?>? p? c14"},
		{"a member's release follows the end", groupCall + "5 90 release 4 1; 5.1 7 release 4 1", "4 1>90 p3 c1 [offered released]"},
		{"a group call that is not set up has no members", "0 1 request 3 90; 1 1 proceeding 4; 2 7 release 4 9", "4 1>90 p3 refused c9"},
		{"a user's own release is no refusal", "0 1 hangup 4 disconnect_cause=5", "4 ?>? p? unknown c5"},
		{"the caller's release comes late, with the same cause", "0 5 setup 4 3 1 individual; 5 5 release 4 14; 9 1 release 4 14", "4 1>5 p3 unknown c14 [offered released released]"},
		{"a refusal with no address may be the called user's", offeredCall + "5 0 release 4 13; 6 1 connect 4", "4 1>5 p3"},
	})
}

func TestWarnings(t *testing.T) {
	const facility = `{"ss":[{"service":"PPC","pdu":"IMPENDING-PRE-EMPTION","time_to_preemption":3}]}`
	const inSetup = `{"cmce":{"pdu":"D-SETUP","call_identifier":7,"call_time_out":7,"hook":0,"duplex":0,"circuit_mode_type":0,"encryption_flag":0,"speech_service":0,` +
		`"communication_type":0,"transmission_grant":0,"transmission_request_permission":0,"call_priority":3,"calling_party_ssi":2},` +
		`"ss":[{"service":"PPC","pdu":"IMPENDING-PRE-EMPTION","time_to_preemption":3}]}`
	const runs = "0 5 setup 4 3 1 individual; "
	runTracking(t, "", []trackingCase{
		{"outside any call", runs + "0 91 setup 6 3 2; 1 5 " + facility, "4 1>5 p3 unknown [offered warned], 6 2>91 p3 [offered]"},
		{"to a user who is also asking", runs + "0.5 5 request 3 91; 1 5 " + facility, "4 1>5 p3 unknown [offered warned], ? 5>91 p3 unknown [requested]"},
		{"in the pre-empting call's D-SETUP", runs + "1 5 " + inSetup + " call_priority=14", "4 1>5 p3 unknown [offered warned], 7 2>5 p14 unknown [offered]"},
		{"in an ordinary call's own", runs + "1 5 " + inSetup, "4 1>5 p3 unknown [offered], 7 2>5 p3 unknown [offered warned]"},
		{"in a later repeat", runs + "1 5 setup 7 14 2 individual; 5 5 " + inSetup + " call_priority=14", "4 1>5 p3 unknown [offered], 7 2>5 p14 unknown [offered warned]"},
		{"in the pre-empting call's D-INFO", runs + "1 2 proceeding 7; 1 5 setup 7 14 2 individual; 1.5 5 warn 7 3", "4 1>5 p3 unknown [offered warned], 7 2>5 p14 unknown [proceeding offered]"},
		{"to a pre-emptive call that has just begun", "0 90 setup 4 12 1; 0.5 90 warn 4 3", "4 1>90 p12 [offered warned]"},
		{"to a call that rings", offeredCall + "1 5 warn 4 3", "4 1>5 p3 unknown [requested proceeding offered warned]"},
		{"to a call that is not yet offered", "0 1 proceeding 4; 1 1 warn 4 3", "4 1>? p? unknown [proceeding]"},
		{"a countdown", groupCall + "1 90 warn 4 3; 1.1 90 warn 4 3; 1.9 90 warn 4 2; 5 90 warn 4 2", "4 1>90 p3 [offered warned warned warned]"},
	})
}

func TestFloor(t *testing.T) {
	const (
		talks  = groupCall + "0 1 grant 4 0; 5 2 demand 4 3; "
		queued = talks + "5.1 2 grant 4 2; "
		row    = "4 1>90 p3"
		slow   = row + ", emergency-slow"
		caller = "0 1 request 15 90; 1 1 connect 4 15 transmission_grant=2; "
	)
	runTracking(t, "", []trackingCase{
		{"only the caller's first turn is told", "0 1 request 3 90; 1 1 connect 4 transmission_grant=1; 2 2 grant 4 0; 3 1 grant 4 0; 4 2 grant 4 0; 5 1 grant 4 0",
			row + " [requested connected floor-granted]"},
		{"and only where the set-up was heard", groupCall + "1 1 grant 4 0", row + " [offered]"},
		{"an ordinary caller's wait is not told", "0 1 request 3 90; 1 1 connect 4 transmission_grant=2", row + " [requested connected]"},
		{"the caller did not ask to talk", "0 1 request 15 90 request_to_transmit=1; 1 1 connect 4 15 transmission_grant=2; 20 1 grant 4 0", "4 1>90 p15"},
		{"a queued caller asks again", caller + "9 1 demand 4 3; 15 1 grant 4 0", "4 1>90 p15, emergency-slow"},
		{"one who was not queued asks afresh", "0 1 request 15 90; 1 1 connect 4 15 transmission_grant=1; 9 1 demand 4 3; 15 1 grant 4 0", "4 1>90 p15"},
		{"a pre-emptive request becomes an emergency", groupCall + "1 2 demand 4 2; 5 2 demand 4 3; 20 2 grant 4 0", slow},
		{"an ordinary request replaces a pre-emptive one", groupCall + "1 2 demand 4 2; 5 2 demand 4 0; 6 2 grant 4 0", row + " [offered floor-requested]"},
		{"a request after a minute is a new one", groupCall + "1 2 demand 4 3; 70 2 demand 4 3; 71 2 grant 4 0", row},
		{"so is one after the floor was free", queued + "6 1 cease 4; 20 2 demand 4 3; 21 2 grant 4 0", row},
		{"but not one while it is still taken", queued + "15 2 demand 4 3; 21 2 grant 4 0", slow},
		{"nor one that had no answer", talks + "6 1 cease 4; 15 2 demand 4 3; 21 2 grant 4 0", slow},
		{"a queued user with no known talker", groupCall + "5 2 demand 4 3; 5.1 2 grant 4 2; 30 90 release 4 1", row + " c1, emergency-slow"},
		{"a D-TX CEASED withdraws nothing", queued + "6 2 talk 4", row + " [offered floor-requested floor-queued]"},
		{"the talker's end is told to the group", talks + "25 90 talk 4", slow},
		{"where nobody was seen to talk", groupCall + "5 2 demand 4 3; 25 90 talk 4", row},
		{"the floor goes to a user who is not named", queued + "6 90 grant 4 3; 30 90 release 4 1", row + " c1, emergency-slow"},
		{"the capture lacks PDUs", talks + "6 3 connect 8; 25 0 idle", row + ", 8 3>? p?"},
		{"the talker is interrupted once", talks + "5.1 1 interrupt 4 2; 5.2 90 interrupt 4 2", row + " [offered floor-requested talker-interrupted]"},
		{"then again", groupCall + "5 90 interrupt 4 2; 5.5 90 interrupt 4 3; 9 90 interrupt 4 3", row + " [offered talker-interrupted talker-interrupted talker-interrupted]"},
		{"for a request to that group", groupCall + "5 2 request 14 90; 5.1 90 interrupt 4 2", row + ", ? 2>90 p14 unknown [requested talker-interrupted]"},
		{"not for one to another", groupCall + "5 2 request 14 91; 5.1 90 interrupt 4 2", row + ", ? 2>91 p14 unknown [requested]"},
		{"nor for one that was refused", groupCall + "4 2 request 14 90; 4.5 2 release 0 3; 5.1 90 interrupt 4 2", row + ", ? 2>90 p14 refused c3 [requested released]"},
		{"a grant ends a pause", groupCall + "1 90 pause 4; 5 90 grant 4 3 1", row + " [offered paused resumed]"},
		{"another user's turn is not the caller's wait", "0 1 request 15 90; 1 1 proceeding 4; 2 7 grant 4 2", "4 1>90 p15 [requested proceeding running]"},
		{"a caller who has talked queues as anyone does", "0 1 request 15 90; 1 1 connect 4 15; 20 1 grant 4 2; 22 1 grant 4 0", "4 1>90 p15"},
		{"the same, where the D-CONNECT is lost", "0 1 request 15 90; 1 1 proceeding 4; 2 1 grant 4 0; 20 1 grant 4 2; 22 1 grant 4 0", "4 1>90 p15"},
	})
}
