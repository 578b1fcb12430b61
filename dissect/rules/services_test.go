package rules_test

import "testing"

// withServices is a script's PDU: one of CMCE, given by its JSON members, that carries an SS PDU.
func withServices(cmce, ss string) string { return `{` + cmce + `"ss":[` + ss + `]}` }

const (
	// offerOfCall7 is a D-SETUP from user 2, at priority 14.
	offerOfCall7 = `"cmce":{"pdu":"D-SETUP","call_identifier":7,"call_time_out":7,"hook":0,"duplex":0,"circuit_mode_type":0,"encryption_flag":0,"speech_service":0,` +
		`"communication_type":0,"transmission_grant":0,"transmission_request_permission":0,"call_priority":14,"calling_party_ssi":2},`
	impending = `{"service":"PPC","pdu":"IMPENDING-PRE-EMPTION","time_to_preemption":3}`
)

func TestWhichCallIsWarned(t *testing.T) {
	warning := withServices("", impending)
	runTracking(t, "", []trackingCase{
		{"none, if the user is in no call", groupCall + "1 5 " + warning, "4 1>90 p3 [offered]"},
		{"nor the call whose D-SETUP has it", "1 5 " + withServices(offerOfCall7, impending), "7 2>5 p14 unknown [offered]"},
		{"none, if the user is in two others", "0 90 setup 4 3 5; 0 91 setup 6 3 5; 1 2 proceeding 7; 1 5 setup 7 14 2 individual; 1.5 5 warn 7 3",
			"4 5>90 p3 [offered], 6 5>91 p3 [offered], 7 2>5 p14 unknown [proceeding offered]"},
		{"a dispatcher's new call, once it runs", "0 91 setup 5 3 1; 1 90 setup 4 12 1; 1.5 1 warn 4 3", "5 1>91 p3 [offered], 4 1>90 p12 [offered warned]"},
		{"the group's call, not a request that joined it", "0 90 setup 4 14 1; 1 2 request 12 90; 1.1 2 connect 4 14; 5 90 " + warning, "4 1>90 p14 [offered warned], 4 2>90 p14"},
		{"not a call that has ended", "0 90 setup 4 3 1; 1 90 release 4 1; 2 90 setup 6 3 2; 3 90 " + warning, "4 1>90 p3 c1, 6 2>90 p3 [offered warned]"},
		{"nor one that was forwarded to another", offeredCall + "9 6 setup 4 3 1 individual; 9.5 1 connect 4; 20 5 " + warning, "4 1>6 p3 warning_seconds=?"},
		{"it gives no time", groupCall + "1 90 " + withServices("", `{"service":"PPC","pdu":"IMPENDING-PRE-EMPTION"}`), "4 1>90 p3 warning_seconds=? [offered warned]"},
		{"or a reserved one", groupCall + "1 90 warn 4 11", "4 1>90 p3 warning_seconds=? [offered warned], reserved-value"},
	})
}

func TestWhichCallHasRetention(t *testing.T) {
	const retention, runs = `{"service":"CRT","pdu_type":5,"body":"110"}`, "0 5 setup 4 3 1 individual; "
	runTracking(t, "", []trackingCase{
		{"outside any call, the addressee's", runs + "1 5 " + withServices("", retention), "4 1>5 p3 unknown [offered retention-signalled]"},
		{"in a D-SETUP, only the new one", runs + "1 5 " + withServices(offerOfCall7, retention), "4 1>5 p3 unknown [offered], 7 2>5 p14 unknown [offered retention-signalled]"},
	})
}

func TestDamagedPDUs(t *testing.T) {
	const (
		// cutRelease is BL-UDATA, CMCE, D-RELEASE and call 4, with two of the five bits of its cause.
		cutRelease = " bits 0010 010 00110 00000000000100 01"
		asks       = "0 1 request 15 90; "
	)
	runTracking(t, "", []trackingCase{
		{"a release that is cut short is not followed", groupCall + "5 90" + cutRelease, "4 1>90 p3, bad-length, truncated"},
		// D-FACILITY with one SS PDU of 13 bits: SS-PPC, IMPENDING-PRE-EMPTION, and the O-bit and P-bit of a time that is not there.
		{"nor is such a warning", groupCall + "5 90 bits 0010 010 10000 0001 00000001101 010000 01111 11 0", "4 1>90 p3 [offered], truncated"},
		{"it may be the answer to a request", asks + "1 1" + cutRelease + "; 70 0 idle", "? 1>90 p15 unknown, bad-length, truncated"},
		{"so may a fragment that never ends", asks + "1 1 fragment 0010 010; 9 0 idle; 70 0 idle", "? 1>90 p15 unknown"},
		{"the caller's own encrypted PDU may not", asks + "1 1 secret up; 70 0 idle", "? 1>90 p15 unanswered, emergency-failed"},
	})
}
