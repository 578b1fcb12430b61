package rules_test

import (
	"fmt"
	"strings"
	"testing"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// The verdicts on emergency calls, each with the near misses in which it must not be a warning.
func TestEmergencyCalls(t *testing.T) {
	const (
		asks     = "0 1 request 15 90\n"
		low      = "0 91 setup 4 3 2\n"
		talking  = low + "0 2 grant 4 0\n5 1 demand 4 3\n5.1 1 grant 4 2\n"
		offered  = "0 1 request 15 5 individual hook=1\n0.1 1 proceeding 4\n0.2 5 setup 4 15 1 individual\n"
		queue    = `{"cmce":{"pdu":"D-INFO","call_identifier":4,"reset_timer":0,"poll_request":0,"call_status":1}}`
		restores = asks + "0.1 1 connect 4 15\n" + `20 1 {"cmce":{"pdu":"U-CALL RESTORE","call_identifier":4,"request_to_transmit":0,"other_party_ssi":90,` +
			`"communication_type":1,"circuit_mode_type":0,"encryption_flag":0,"speech_service":0}}` + "\n"
		crv      = "crv: {default: 0}"
		failed   = "warning emergency-failed"
		noted    = "note emergency-failed"
		slow     = "warning emergency-slow"
		withheld = "warning preemption-withheld"
	)
	for _, c := range []struct{ name, script, policy, findings, row string }{
		{"idle blocks prove the silence", asks + "61 0 idle", "", failed, `{"outcome":"unanswered"}`},
		{"not yet past the limit", asks + "11 0 idle", "", noted, `{"outcome":"unknown"}`},
		{"not yet 60 s", asks + "14 0 idle", "", noted + ", " + slow, `{"outcome":"unknown"}`},
		{"only the uplink goes on", asks + "70 5 hangup 4", "", noted, `{"outcome":"unknown"}`},
		{"only another carrier goes on", "0 1 request 15 90 #1\n70 0 idle #2", "", noted, `{"outcome":"unknown"}`},
		{"the next file begins an hour later", asks + "3600 0 idle", "", noted, `{"outcome":"unknown"}`},
		{"an encrypted PDU may be the answer", asks + "1 1 secret\n70 0 idle", "", noted + ", note encrypted", `{"outcome":"unknown"}`},
		{"one for another user is not", asks + "1 2 secret\n70 0 idle", "", failed + ", note encrypted", `{"outcome":"unanswered"}`},
		{"the group is heard", asks + "9 90 talk 7\n70 0 idle", "", noted, `{"calling_ssi":1,"outcome":"unknown"}`},
		{"the group's ordinary call goes on", "0 90 setup 4 3 2\n1 1 request 15 90\n9 90 talk 4\n70 0 idle", "", failed, `{"outcome":"unanswered"}`},
		{"copies are one attempt", asks + "0.5 1 request 15 90\n0.7 1 connect 4 15", "", "", `{"attempts":1,"setup_ms":700}`},
		{"an ordinary request is no attempt", "0 1 request 3 90\n1 1 release 0 5\n30 1 request 15 90\n30.2 1 connect 4 15", "", "", `{"attempts":1,"setup_ms":200}`},
		{"an ordinary retry does not save it", asks + "1 1 release 0 5\n3 1 request 3 90\n4 1 connect 4", "", failed, `{"outcome":"refused"}`},
		{"a retry after a minute", asks + "1 1 release 0 5\n62 1 request 15 90\n63 1 connect 4 15", "", failed, `{"attempts":1,"setup_ms":1000}`},
		{"retries for over a minute", asks + "1 1 release 0 5\n40 1 request 15 90\n41 1 release 0 5\n80 1 request 15 90\n81 1 connect 4 15", "", failed, `{"attempts":3}`},
		{"only the retry is given 15", "0 1 request 3 90\n1 1 release 0 5\n20 1 request 3 90\n21 1 connect 4 15", "", noted + ", note emergency-slow, note priority-changed", `{"attempts":2}`},
		{"a bystander joins an emergency call", "0 90 setup 4 15 2\n1 1 request 3 90\n20 1 connect 4 15", "", "note priority-changed", `{"calling_ssi":1,"outcome":"connected"}`},
		{"a slow retry", asks + "1 1 release 0 5\n20 1 request 15 90\n21 1 connect 4 15", "", noted + ", " + slow, `{"setup_ms":21000}`},
		{"the retry's U-SETUP is lost", asks + "1 1 release 0 5\n5 1 connect 4 15\n5 90 setup 4 15 1", "", noted, `{"outcome":"refused"}`},
		{"given up after the limit", asks + "1 1 queued 4\n20 1 hangup 4", "", failed, `{"outcome":"abandoned","queued_ms":19000}`},
		{"the radio's timer runs out", asks + "1 1 proceeding 4\n9 1 hangup 4 disconnect_cause=13", "", failed, `{"outcome":"abandoned"}`},
		{"left in the queue", asks + "1 1 queued 4\n30 0 idle", "", noted + ", " + slow, `{"outcome":"unknown","queued_ms":null}`},
		{"the policy's limit", asks + "3 1 connect 4 15", "setup_limit: 2s", slow, `{"setup_ms":3000}`},
		{"the D-CONNECT is lost", asks + "1 1 proceeding 4\n1.1 90 setup 4 15 1\n30 90 release 4 14", "", "", `{"outcome":"connected","setup_ms":null}`},
		{"a person takes long", "0 1 request 15 5 individual hook=1\n1 1 alert 4\n30 1 connect 4 15", "", "", `{"setup_ms":1000,"floor_ms":30000}`},
		{"and the D-ALERT is lost", "0 1 request 15 5 individual hook=1\n1 1 proceeding 4\n1 5 setup 4 15 1 individual\n30 1 connect 4 15", "", "", `{"outcome":"connected"}`},
		{"a D-ALERT that says queued", "0 1 request 15 5 individual\n1 1 alert 4 call_queued=1\n30 1 connect 4 15", "", slow, `{"setup_ms":30000,"queued_ms":29000}`},
		{"a duplex call may have connected", "0 1 request 15 5 individual duplex=1\n1 1 proceeding 4\n40 1 hangup 4", "", noted, `{"outcome":"unknown"}`},
		{"the called user rejects it", "0 1 request 15 5 individual\n1 5 setup 4 15 1 individual\n2 5 hangup 4\n2 1 release 4 1", "", noted, `{"outcome":"refused"}`},
		{"refused on the downlink alone", "0 1 proceeding 4\n1 5 setup 4 15 1 individual\n9 1 release 4 3", "", failed, `{"outcome":"refused","attempts":null}`},

		{"accepted, queued and given up", offered + "2 5 accept 4\n2.1 1 " + queue + "\n25 1 hangup 4", "", failed, `{"outcome":"abandoned"}`},
		{"accepted, queued and timed out", offered + "2 5 accept 4\n2.1 1 " + queue + "\n30 1 release 4 13", "", failed, `{"outcome":"refused"}`},
		{"queued after it rang", offered + "1 1 alert 4\n2 5 accept 4\n2.1 1 " + queue + "\n32 1 connect 4 15", "", slow, `{"outcome":"connected"}`},
		{"queued after it rang, and left there", offered + "1 1 alert 4\n2 5 accept 4\n2.1 1 " + queue + "\n40 0 idle", "", noted + ", " + slow, `{"outcome":"unknown"}`},
		{"accepted, and left to wait", offered + "1 5 accept 4\n32 1 connect 4 15", "", slow, `{"outcome":"connected"}`},
		{"offered, and nothing more", "0 1 request 15 5 individual\n0.1 1 proceeding 4\n0.2 5 setup 4 15 1 individual\n90 0 idle", "", noted + ", " + slow, `{"outcome":"unknown"}`},
		{"the group is called, but the caller refused", asks + "0.1 1 proceeding 4\n0.2 90 setup 4 15 1\n30 1 release 4 13", "", failed, `{"outcome":"refused"}`},
		{"the group is called, but the caller queued", asks + "0.1 1 queued 4\n0.2 90 setup 4 15 1\n20 1 " + queue + "\n30 1 hangup 4", "", failed, `{"outcome":"abandoned"}`},
		{"refused a place in the group's call", low + "10 1 request 15 91\n10.1 1 release 4 5", "", failed, `{"calling_ssi":1,"outcome":"refused"}`},
		{"the SwMI does not know U-SETUP", asks + `1 1 {"cmce":{"pdu":"CMCE FUNCTION NOT SUPPORTED","not_supported_pdu_type":7,"pointer":0}}`,
			"", failed, `{"outcome":"refused"}`},
		{"a person's pause is no wait", asks + "0.1 1 proceeding 4\n0.5 1 hangup 4\n40 1 request 15 90\n40.2 1 connect 5 15", "", noted, `{"attempts":2}`},
		{"its restoration is queued", restores + `20.1 1 {"cmce":{"pdu":"D-CALL RESTORE","call_identifier":4,"transmission_grant":1,"transmission_request_permission":0,"reset_timer":0,"call_status":1}}` +
			"\n50 1 grant 4 0", "", slow, `{"outcome":"connected"}`},
		{"its restoration is refused", restores + "20.1 1 release 4 5", "", noted, `{"outcome":"connected"}`},

		{"the floor is asked for in vain", low + "5 1 demand 4 3\n30 1 demand 4 3\n60 91 release 4 1", "", slow, `{"events":["floor-requested"]}`},
		{"the floor goes to another", talking + "10 91 talk 4\n11 91 grant 4 3 6\n35 91 talk 4\n40 91 release 4 1", "", slow, `{"events":["floor-queued"]}`},
		{"the floor comes in time", talking + "16 1 grant 4 0", "", "", `{"events":["floor-requested","floor-queued","floor-granted"]}`},
		{"only the group hears of it", talking + "18 91 grant 4 3 1", "", slow, `{"events":["floor-granted"]}`},
		{"the user gives up late", talking + "20 1 cease 4", "", slow, `{"events":["floor-withdrawn"]}`},
		{"the grant may be lost", talking + "6 2 cease 4\n20 1 cease 4", "", "note emergency-slow", `{"events":["floor-withdrawn"]}`},
		{"the floor is refused", low + "5 1 demand 4 3\n5.1 1 grant 4 1", "", failed, `{"events":["floor-refused"]}`},
		{"refused, and then granted", low + "5 1 demand 4 3\n5.1 1 grant 4 1\n7 1 demand 4 3\n7.1 1 grant 4 0", "", noted, `{"events":["floor-refused","floor-granted"]}`},
		{"ignored while the talker goes on", low + "0 2 grant 4 0\n5 1 demand 4 3\n25 0 idle", "", slow, `{"events":["floor-requested"]}`},
		{"ignored until the talker ceases", low + "5 1 demand 4 3\n25 2 cease 4", "", slow, `{"events":["floor-requested"]}`},
		{"the talker is interrupted, and the grant lost", low + "0 2 grant 4 0\n5 1 demand 4 3\n" + `5 91 {"cmce":{"pdu":"D-TX INTERRUPT","call_identifier":4,"transmission_grant":3,` +
			`"transmission_request_permission":0,"encryption_control":0}}` + "\n20 91 grant 4 3 6\n25 6 cease 4", "", "note emergency-slow", `{"events":["talker-interrupted"]}`},
		{"the talker ceases in time", low + "0 2 grant 4 0\n5 1 demand 4 3\n9 2 cease 4\n25 0 idle", "", "note emergency-slow", `{"events":["floor-requested"]}`},
		{"it is only pre-emptive", low + "5 1 demand 4 2\n30 1 grant 4 0", "", "", `{"events":["floor-granted"]}`},
		{"the caller waits for the floor", asks + "1 1 connect 4 15 transmission_grant=2\n20 1 grant 4 0", "", slow, `{"setup_ms":1000,"floor_ms":20000}`},

		{"congestion, and no policy", low + "1 1 request 12 90\n2 1 release 0 5\n9 91 talk 4", "", "note preemption-withheld", `{"outcome":"refused"}`},
		{"the lower call is not heard after", low + "1 1 request 12 90\n2 1 release 0 5", crv, "", `{"outcome":"refused"}`},
		{"it is on another cell", "0 91 setup 4 3 2 #2\n1 1 request 12 90 #1\n2 1 release 0 5 #1\n9 91 talk 4 #2", crv, "", `{"outcome":"refused"}`},
		{"one channel is too few", low + "1 1 request 12 5 individual duplex=1\n2 1 release 0 5\n9 91 talk 4", crv, "", `{"outcome":"refused"}`},
		{"a later, lower request goes first", "0 1 request 12 90\n0.1 1 queued 4\n2 2 request 3 91\n3 2 connect 5\n6 1 connect 4 12", crv, withheld, `{"queued_ms":5900}`},
		{"an earlier one may", "0 2 request 3 91\n0 1 request 12 90\n0.1 1 queued 4\n3 2 connect 5\n6 1 connect 4 12", crv, "", `{"queued_ms":5900}`},
		{"busy", "0 5 setup 4 3 2 individual\n1 1 request 14 5 individual\n2 1 release 0 2", crv, withheld, `{"outcome":"refused"}`},
		{"busy in a later call of a higher priority", "0 91 setup 4 3 5\n1 5 setup 6 15 2 individual\n2 5 accept 6\n3 91 talk 4\n5 1 request 14 5 individual\n6 1 release 0 2", crv, "", `{"outcome":"refused"}`},
		{"queued for a user in an emergency call", "0 5 setup 6 15 2 individual\n0.5 5 accept 6\n1 91 setup 4 3 3\n5 1 request 13 5 individual\n5.1 1 queued 7\n20 91 talk 4\n30 1 connect 7 13", crv, "", `{"queued_ms":24900}`},
		{"busy, where the user may choose", "0 5 setup 4 3 2 individual\n1 1 request 13 5 individual\n2 1 release 0 2", crv, "", `{"outcome":"refused"}`},
		{"forwarded on busy", "0 5 setup 4 3 2 individual\n1 1 request 14 5 individual\n2 1 proceeding 7 notification_indicator=22\n2 6 setup 7 14 1 individual",
			crv, withheld, `{"called_ssi":6,"events":["forwarded"]}`},

		{"a group call on two cells", "0 1 request 15 90 #1\n1 1 connect 4 15 #1\n1 90 setup 4 15 1 #1\n1 90 setup 9 15 1 #2", "", "",
			`{"legs":[{"call_identifier":4,"ssi":1,"carrier":1},{"call_identifier":4,"ssi":90,"carrier":1},{"call_identifier":9,"ssi":90,"carrier":2}]}`},
		{"pre-empted on one of them", "0 90 setup 4 3 2 #1\n0 90 setup 9 3 2 #2\n5 1 request 15 91 #2\n5 90 release 9 9 #2\n6 1 connect 7 15 #2\n9 90 talk 4 #1\n20 90 release 4 1 #1",
			"", "", `{"call_identifier":4,"preempted_by":7,"disconnect_cause":1,"events":["cell-preempted","released"]}`},
		{"the called user was just freed by another call", "0 90 setup 4 3 5\n0 6 setup 5 3 7 individual\n0.5 6 accept 5\n0.6 7 connect 5\n" +
			"9 2 proceeding 8\n9.1 90 release 4 9\n9.2 2 connect 8 14\n9.2 92 setup 8 14 2\n10 1 proceeding 9\n10.1 6 release 5 9\n10.1 7 release 5 9\n10.2 5 setup 9 15 1 individual\n10.5 1 connect 9 15",
			"", "", `{"call_identifier":5,"preempted_by":9}`},
		{"an old release meets the reused identifier", "0 90 setup 4 3 2\n5 1 request 15 91\n5 90 release 4 9\n5.1 1 connect 4 15\n5.1 91 setup 4 15 1\n5.2 90 release 4 9",
			"", "", `{"calling_ssi":1,"preempted":false,"end":null}`},
	} {
		scriptCase{c.name, c.script, c.findings, c.row}.run(t, c.policy)
	}
}

// A request to talk is judged though the call has no room left for its events.
func TestEndlessEventsLoseNoFinding(t *testing.T) {
	var script strings.Builder
	script.WriteString("0 90 setup 4 3 2\n")
	for i := 1; i <= calls.MaxEvents; i++ {
		fmt.Fprintf(&script, "%d %d demand 4 3\n%[1]d %[2]d grant 4 0\n", i, 100+i)
	}
	script.WriteString("200 1 demand 4 3\n220 1 grant 4 0")
	rows, findings := analyse(t, testkit.New("", ie.Either).Script(t, script.String()), nil)
	if len(findings) != 1 || findings[0].Code != "emergency-slow" || string(rows[0]["events_dropped"]) != fmt.Sprint(1+2*(calls.MaxEvents+1)-calls.MaxEvents) {
		t.Errorf("%+v, with %s events dropped", findings, rows[0]["events_dropped"])
	}
}

func TestTwoIdentifiersAreOneCall(t *testing.T) {
	rows, _ := analyse(t, testkit.Outside(t, "inputs/two-identifiers.log"), nil)
	want := row{"calling_ssi": []byte("501"), "called_ssi": []byte("502"), "preempted_by": []byte("32")}
	if len(rows) != 2 || !rows[0].matches(want) {
		t.Error(asText(rows))
	}
}
