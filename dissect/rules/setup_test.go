package rules_test

import (
	"strings"
	"testing"
)

func TestAttempts(t *testing.T) {
	const asks = "0 1 request 3 90; "
	runTracking(t, "", []trackingCase{
		{"to another party", asks + "3 1 request 3 91; 3.1 1 connect 4", "? 1>90 p3 unknown, 4 1>91 p3"},
		{"a copy crosses the D-CONNECT", asks + "1 1 connect 4; 1.5 1 request 3 90", "4 1>90 p3"},
		{"a second attempt", asks + "1.5 1 request 3 90", "? 1>90 p3 unknown [requested requested]"},
		{"again, once connected", asks + "1 1 connect 4; 9 1 request 3 90", "4 1>90 p3, ? 1>90 p3 unknown [requested]"},
		{"again, once it has rung", offeredCall + "1 1 alert 4; 9 1 request 3 5 individual", "4 1>5 p3 unknown, ? 1>5 p3 unknown"},
		{"again, after what may be the answer", asks + "1 1 secret; 9 1 request 3 90", "? 1>90 p3 unknown, ? 1>90 p3 unknown"},
		{"again, after a minute in the queue", asks + "1 1 queued 4; 70 1 request 3 90", "4 1>90 p3 unknown, ? 1>90 p3 unknown"},
		{"again, after a call that went well", asks + "1 1 connect 4; 5 1 hangup 4; 9 1 request 3 90", "4 1>90 p3 c1, ? 1>90 p3 unknown [requested]"},
		{"again, over a minute after the last", asks + "20 1 release 0 5; 70 1 request 3 90", "? 1>90 p3 refused c5, ? 1>90 p3 unknown [requested]"},
		{"the called party asks for the same", offeredCall + "3 5 request 3 5 individual", "4 1>5 p3 unknown, ? 5>5 p3 unknown"},
		{"an answer after a minute is to another request", asks + "61 1 connect 4", "? 1>90 p3 unanswered, 4 1>? p?"},
		{"either of two open requests may be answered", "0 1 request 15 90; 1 1 request 3 91; 1.1 1 connect 4; 70 0 idle", "? 1>90 p15 unknown, 4 1>91 p3"},
		{"the choice of priority is left to the SwMI", "0 1 request 0 90; 1 90 setup 4 5 1", "4 1>90 p5 [requested offered]"},
		{"the SwMI raises priority 0", "0 90 setup 4 0 1; 5 90 setup 4 5 1", "4 1>90 p5 [offered priority-changed]"},
		{"an emergency call that was lowered is still one", "0 1 queued 4; 20 1 connect 4 15; 20.1 90 setup 4 3 1", "4 1>90 p3, emergency-slow"},
	})
}

func TestSilenceAfterARequest(t *testing.T) {
	const (
		asks    = "0 1 request 15 5 individual; "
		silence = "70 0 idle"
		unknown = "? 1>5 p15 unknown"
		failed  = "? 1>5 p15 unanswered"
	)
	runTracking(t, "", []trackingCase{
		{"the caller is in another call", asks + "1 1 setup 7 3 2 individual; " + silence, failed + ", 7 2>1 p3 unknown, emergency-failed"},
		{"another user calls the same party", asks + "1 5 setup 7 3 2 individual; " + silence, failed + ", 7 2>5 p3 unknown, emergency-failed"},
		{"the group is called by another user", "0 1 request 15 90; 1 90 setup 7 3 2; " + silence, "? 1>90 p15 unknown, 7 2>90 p3"},
		{"the group's emergency call goes on", "0 90 setup 7 15 2; 1 1 request 15 90; 9 90 talk 7; " + silence, "7 2>90 p15, ? 1>90 p15 unknown"},
		{"the caller is addressed in the group's call", "0 90 setup 7 3 2; 1 1 request 15 90; 2 1 talk 7; " + silence, "7 2>90 p3, ? 1>90 p15 unknown"},
		{"a PDU has the dummy identifier", asks + "1 1 talk 0; " + silence, unknown},
		{"a PDU outside any call is no answer", asks + `1 1 {"ss":[{"service":"PPC","pdu":"REMOVE","acknowledgement":1}]}; ` + silence, failed + ", emergency-failed"},
		{"an encrypted PDU comes late", asks + "9 1 secret; " + silence, unknown},
		{"one to nobody known comes at once", asks + "1 0 secret; " + silence, unknown},
		{"or late", asks + "9 0 secret; " + silence, failed + ", emergency-failed"},
		{"or on another cell", asks + "1 0 secret #2; " + silence, failed + ", emergency-failed"},
		{"it rings", asks + "1 1 alert 4; " + silence, "4 1>5 p15 unknown"},
		{"it is queued once it is accepted", asks + "1 5 setup 4 15 1 individual; 2 5 accept 4; 3 1 queued 4; " + silence, "4 1>5 p15 unknown, emergency-slow"},
		{"it is taken up, and never offered", "0 1 request 15 5 individual hook=1; 1 1 proceeding 4; " + silence, "4 1>5 p15 unknown, emergency-slow"},
	})
}

func TestRetryWithNoRequest(t *testing.T) {
	const refused, row = "0 1 request 15 5 individual; 1 1 release 0 5; ", "? 1>5 p15 refused c5"
	runTracking(t, "", []trackingCase{
		{"to another party", refused + "5 90 setup 4 15 1", row + ", 4 1>90 p15, emergency-failed"},
		{"that does not connect", refused + "5 5 setup 4 15 1 individual", row + ", 4 1>5 p15 unknown, emergency-failed"},
		{"before the refusal", "0 90 setup 4 15 1; 5 1 request 15 90; 6 1 release 0 5", "4 1>90 p15, ? 1>90 p15 refused c5, emergency-failed"},
	})
}

// On the downlink alone, the two sides of a set-up may have different identifiers.
func TestSidesOfASetup(t *testing.T) {
	const offer, offered = "0 5 setup 4 3 1 individual; ", "4 1>5 p3 unknown"
	runTracking(t, "", []trackingCase{
		{"the caller's side follows", offer + "9 1 connect 7", "7 1>5 p3"},
		{"at another priority", offer + "1 1 connect 7 5", offered + ", 7 1>? p5"},
		{"after a minute", offer + "61 1 connect 7", offered + ", 7 1>? p?"},
		{"after the release", offer + "1 5 release 4 13; 2 1 connect 7", offered + " c13, 7 1>? p?"},
		{"the called user is answered", offer + "1 5 connect 7", offered + ", 7 5>? p?"},
		{"the caller has had an identifier", offer + "1 1 proceeding 4; 2 1 connect 7", offered + ", 7 1>? p?"},
		{"a group call on another cell", groupCall + "1 1 connect 7 #2", "4 1>90 p3"},
		{"the same, too late", groupCall + "3 1 connect 7 #2", "4 1>90 p3, 7 1>? p?"},
		{"a group has one identifier on a cell", groupCall + "1 1 connect 7", "4 1>90 p3, 7 1>? p?"},
		{"the called side follows", "0 1 proceeding 7; 1 5 setup 4 3 1 individual", "7 1>5 p3 unknown"},
		{"it names no caller", "0 1 proceeding 7; 1 1 setup 4 3 0 individual", "7 1>? p? unknown, 4 ?>1 p3 unknown"},
		{"after a refusal", "0 1 proceeding 7; 1 1 release 7 5; 3 5 setup 4 3 1 individual", "7 1>? p? refused c5, " + offered},
		{"a minute later", "0 1 proceeding 7; 61 5 setup 4 3 1 individual", "7 1>? p? unknown, " + offered},
		{"just after the D-CONNECT", "0 1 connect 7; 1 5 setup 4 3 1 individual", "7 1>5 p3"},
		{"long after it", "0 1 connect 7; 3 5 setup 4 3 1 individual", "7 1>? p?, " + offered},
		{"to another than was called", "0 1 request 3 6 individual; 0 1 connect 7; 1 5 setup 4 3 1 individual", "7 1>6 p3, " + offered},
		{"a second offer of a connected call", individualCall + "1 5 setup 8 3 1 individual", "4 1>5 p3, 8 1>5 p3 unknown"},
		{"the called party calls another", "0 2 request 3 1 individual; 1 2 proceeding 7; 2 1 setup 4 3 1 individual", "7 2>1 p3 unknown, 4 1>1 p3 unknown"},
		{"a group is called, though a user was asked for", "0 1 request 3 5 individual; 0.1 1 proceeding 7; 1 5 setup 4 3 1", "7 1>5 p3 unknown, 4 1>5 p3"},
		{"a group's side follows", "0 1 proceeding 7; 1 90 setup 4 3 1 #2", "7 1>90 p3"},
		{"too late to be that", "0 1 proceeding 7; 3 90 setup 4 3 1 #2", "7 1>? p? unknown, 4 1>90 p3"},
		{"as late entry", "0 1 proceeding 7; 1 90 setup 4 3 1 notification_indicator=1 #2", "7 1>? p? unknown, 4 1>90 p3"},
		{"another group is called", "0 1 request 3 91; 1 90 setup 4 3 1", "? 1>91 p3 unknown, 4 1>90 p3"},
		{"late entry at another priority", "0 1 request 5 90; 1 90 setup 4 3 1 notification_indicator=1", "? 1>90 p5 unknown, 4 1>90 p3"},
		{"late entry at the same", "0 1 request 3 90; 1 90 setup 4 3 1 notification_indicator=1", "4 1>90 p3"},
		{"the called user's D-SETUP is lost", "0 1 request 3 5 individual; 1 5 ring 8; 2 1 connect 4", "4 1>5 p3"},
		{"and their U-ALERT too", "0 1 request 3 5 individual; 1 5 accept 8; 2 1 connect 4", "4 1>5 p3"},
		{"and their U-CONNECT", "0 1 request 3 5 individual; 1 1 connect 4; 2 5 talk 8", "4 1>5 p3"},
		{"they talk before it connects", "0 1 request 3 5 individual; 1 1 proceeding 4; 2 5 talk 8", "4 1>5 p3 unknown, 8 ?>? p?"},
		{"they are released from another call", "0 1 request 3 5 individual; 1 1 connect 4; 2 5 release 8 1", "4 1>5 p3, 8 ?>? p? unknown c1"},
		{"they have an identifier already", individualCall + "2 5 talk 8", "4 1>5 p3, 8 ?>? p?"},
		{"the caller has a second call", "0 1 request 3 5 individual; 1 1 proceeding 4; 2 1 ring 8", "4 1>5 p3 unknown, 8 ?>? p? unknown"},
		{"they answer a minute later", "0 1 request 3 5 individual; 1 1 proceeding 4; 62 5 accept 8", "4 1>5 p3 unknown, 8 ?>? p? unknown"},
		{"they answer after the refusal", "0 1 request 3 5 individual; 1 1 release 4 5; 2 5 accept 8", "4 1>5 p3 refused c5, 8 ?>? p? unknown"},
		{"a group has no identifier of its own", "0 1 request 3 90; 1 1 connect 4; 2 90 talk 8", "4 1>90 p3, 8 ?>? p?"},
		{"a D-INFO is the first answer", "0 1 request 3 90; 1 1 info 4 call_status=1", "4 1>90 p3 unknown [requested queued]"},
		{"one with no status is none", "0 1 request 3 90; 1 1 info 4", "? 1>90 p3 unknown, 4 ?>? p? unknown"},
		{"a call that is known by late entry", "0 90 setup 4 3 1 notification_indicator=1; 1 1 connect 7 #2", "4 1>90 p3, 7 1>? p?"},
		{"the caller rings in another call", "0 1 request 3 5 individual; 2 1 ring 8", "? 1>5 p3 unknown, 8 ?>? p? unknown"},
		{"a capture with no addresses", "0 0 request 5 5 individual; 1 0 setup 4 5 1 individual", "4 1>5 p5 unknown"},
		{"the same, at another priority", "0 0 request 5 5 individual; 1 0 setup 4 3 1 individual", "? ?>5 p5 unknown, 4 1>? p3 unknown"},
		{"the same, and late entry", "0 0 request 5 90; 1 0 setup 4 5 1 notification_indicator=1", "? ?>90 p5 unknown, 4 1>? p5"},
		{"only the uplink lacks them", "0 0 request 5 90; 1 91 setup 4 5 1", "? ?>90 p5 unknown, 4 1>91 p5"},
		{"a grant to nobody known answers no request", "0 0 request 5 90; 1 0 grant 4 0", "? ?>90 p5 unknown, 4 ?>? p?"},
		{"a group is called after its caller gave up", "0 1 request 3 90; 0.1 1 proceeding 7; 1 1 hangup 7; 1.5 90 setup 4 3 1", "7 1>90 p3 abandoned c1, 4 1>90 p3"},
		{"a user who asks is offered a call from nobody known", "0 1 request 3 5 individual; 0.1 1 proceeding 7 notification_indicator=21; 1 1 setup 4 3 0 individual", "7 1>5 p3 unknown, 4 ?>1 p3 unknown"},
		{"or hears a group call from nobody known", "0 1 proceeding 7; 1 1 setup 4 3 0", "7 1>? p? unknown, 4 ?>1 p3"},
	})
}

func TestForwardingAndWaiting(t *testing.T) {
	const asks = "0 1 request 3 5 individual; "
	runTracking(t, "", []trackingCase{
		{"the caller is told", asks + "1 1 proceeding 4 notification_indicator=21; 2 6 setup 8 3 1 individual", "4 1>6 p3 unknown [requested forwarded proceeding offered]"},
		{"only the new party is told", asks + "1 1 proceeding 4; 2 6 setup 8 3 1 individual notification_indicator=6", "4 1>6 p3 unknown"},
		{"nobody is told", asks + "1 1 proceeding 4; 2 6 setup 8 3 1 individual", "4 1>5 p3 unknown, 8 1>6 p3 unknown"},
		{"the first party is released", offeredCall + "9 5 release 4 13; 9.5 6 setup 8 3 1 individual", "4 1>6 p3 unknown [requested proceeding offered left forwarded offered]"},
		{"twice", asks + "1 1 proceeding 4 notification_indicator=21; 1.5 1 proceeding 4 notification_indicator=21; 9 1 info 4 notification_indicator=23",
			"4 1>5 p3 unknown [requested forwarded proceeding forwarded]"},
		{"twice, and nobody is told", offeredCall + "9 6 setup 4 3 1 individual; 19 7 setup 4 3 1 individual", "4 1>7 p3 unknown [requested proceeding offered forwarded offered forwarded offered]"},
		{"the D-CONNECT is repeated with it", asks + "1 1 connect 4; 1.5 1 connect 4 notification_indicator=21", "4 1>5 p3 [requested connected floor-granted]"},
		{"call waiting is told once", offeredCall + "1 1 alert 4 notification_indicator=10; 5 1 info 4 notification_indicator=10", "4 1>5 p3 unknown [requested proceeding offered call-waiting alerted]"},
		{"the called user's status is not the caller's", offeredCall + "1 5 info 4 call_status=1", "4 1>5 p3 unknown [requested proceeding offered]"},
		{"nor is that of a call that runs", "0 90 talk 4; 1 90 info 4 call_status=1", "4 ?>? p? [running]"},
		{"the caller is answered after the first party's release", offeredCall + "9 5 release 4 13; 9.5 1 alert 4", "4 1>5 p3 unknown [requested proceeding offered left alerted]"},
		{"a notification after the D-CONNECT", "0 1 connect 4; 1 1 info 4 notification_indicator=10", "4 1>? p? [connected floor-granted]"},
		{"a status in a call that began unseen", "0 90 info 4 call_status=1; 1 90 talk 4", "4 ?>? p? [running]"},
		{"a notification that is no forwarding", asks + "1 1 proceeding 4 notification_indicator=25", "4 1>5 p3 unknown [requested proceeding]"},
	})
}

func TestOutcomeWithLostPDUs(t *testing.T) {
	const (
		duplex = "0 1 request 3 5 individual duplex=1; 0.1 1 proceeding 4; "
		taken  = duplex + "0.1 5 setup 4 3 1 individual; 1 5 accept 4; "
		called = "0 1 request 3 90; 0.1 1 proceeding 4; 0.2 90 setup 4 3 1; "
	)
	runTracking(t, "", []trackingCase{
		{"a duplex call is accepted, and ends much later", taken + "30 1 hangup 4", "4 1>5 p3 unknown c1"},
		{"it ends at once", taken + "2 1 hangup 4", "4 1>5 p3 abandoned c1"},
		{"it is refused", taken + "30 1 release 4 5", "4 1>5 p3 refused c5"},
		{"it is rejected", taken + "30 1 release 4 11", "4 1>5 p3 refused c11"},
		{"it is queued", taken + "2 1 queued 4; 30 1 hangup 4", "4 1>5 p3 abandoned c1"},
		{"it is never accepted", duplex + "0.1 5 setup 4 3 1 individual; 30 1 hangup 4", "4 1>5 p3 abandoned c1"},
		{"it times out", duplex + "30 1 release 4 13", "4 1>5 p3 refused c13"},
		{"it is given up at once", duplex + "1 1 hangup 4", "4 1>5 p3 abandoned c1"},
		{"it had no answer", "0 1 request 3 5 individual duplex=1; 30 1 hangup 0", "? 1>5 p3 abandoned c1"},
		{"a simplex call would have been heard", offeredCall + "1 5 accept 4; 30 1 hangup 4", "4 1>5 p3 abandoned c1"},
		{"the same, never offered", "0 1 request 3 5 individual; 0.1 1 proceeding 4; 30 1 hangup 4", "4 1>5 p3 abandoned c1"},
		{"only the called side is heard", "0 5 setup 4 3 1 individual; 1 5 accept 4; 30 5 hangup 4", "4 1>5 p3 unknown c1"},
		{"and it is rejected", "0 5 setup 4 3 1 individual; 1 5 hangup 4", "4 1>5 p3 refused c1"},
		{"the U-DISCONNECT is lost", offeredCall + "5 1 release 4 1", "4 1>5 p3 abandoned c1"},
		{"a group is called, and its caller hangs up", called + "9 1 hangup 4 disconnect_cause=14", "4 1>90 p3 c14"},
		{"the same, on the downlink", called + "9 1 release 4 1", "4 1>90 p3 c1"},
		{"a group is called, and its caller refused", called + "1 1 release 4 5", "4 1>90 p3 refused c5"},
		{"a queued group call goes ahead", "0 1 request 3 90; 0.1 1 queued 4; 5 90 setup 4 3 1", "4 1>90 p3"},
		{"late entry does not connect a queued caller", called + "1 1 queued 4; 5 90 setup 4 3 1 notification_indicator=1", "4 1>90 p3 unknown"},
		{"the D-CALL PROCEEDING follows the D-SETUP", "0 1 request 3 90; 0.1 90 setup 4 3 1; 0.2 1 proceeding 4", "4 1>90 p3"},
		{"the group is told of the refusal", called + "1 90 release 4 5", "4 1>90 p3 refused c5"},
		{"a queued caller is released", called + "1 1 queued 4; 5 1 release 4 14", "4 1>90 p3 refused c14"},
		{"a busy cell's call is connected late", strings.Repeat("0 91 talk 9; ", 30) + offeredCall + "9 1 connect 4", "9 ?>? p?, 4 1>5 p3"},
		{"or given up there", strings.Repeat("0 91 talk 9; ", 30) + "0 1 request 3 5 individual duplex=1; 1 1 queued 4; 9 1 hangup 4", "9 ?>? p?, 4 1>5 p3 abandoned c1"},
	})
}

func TestWaitsThatAreNotTheNetworks(t *testing.T) {
	const hook = "0 1 request 15 5 individual hook=1; "
	runTracking(t, "", []trackingCase{
		{"the called user's side is not heard", hook + "1 1 proceeding 4; 30 1 connect 4 15", "4 1>5 p15"},
		{"but the call was queued", hook + "1 1 queued 4; 30 1 connect 4 15", "4 1>5 p15, emergency-slow"},
		{"it was queued briefly, and then offered", hook + "1 1 queued 4; 2 5 setup 4 15 1 individual; 30 1 connect 4 15", "4 1>5 p15"},
		{"it rings late", hook + "1 1 proceeding 4; 1 5 setup 4 15 1 individual; 20 1 alert 4", "4 1>5 p15 unknown, emergency-slow"},
		{"it is offered late", hook + "1 1 proceeding 4; 20 5 setup 4 15 1 individual", "4 1>5 p15 unknown, emergency-slow"},
		{"nobody answers a group call", "0 1 request 15 90 hook=1; 1 1 proceeding 4; 30 1 connect 4 15", "4 1>90 p15, emergency-slow"},
		{"a group is called late", "0 1 request 15 90; 1 1 proceeding 4; 30 90 setup 4 15 1", "4 1>90 p15, emergency-slow"},
		{"it is rejected after a long wait", "0 1 request 15 5 individual; 1 1 proceeding 4; 30 1 release 4 11", "4 1>5 p15 refused c11, emergency-slow"},
		{"with no hook signalling, the whole wait counts", "0 1 request 15 5 individual; 1 1 proceeding 4; 30 1 connect 4 15", "4 1>5 p15, emergency-slow"},
		{"the called user's side is connected in time", hook + "1 1 alert 4; 2 5 accept 4; 2.1 5 ack 4; 30 1 talk 4", "4 1>5 p15"},
	})
}
