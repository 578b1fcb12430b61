package rules_test

import (
	"testing"

	"ppcdump/capture"
)

func TestCallThatOnlySeemsInTheWay(t *testing.T) {
	const (
		congested = "5 2 request 12 91; 6 2 release 0 5; "
		queued    = "5 2 request 12 91; 5.1 2 queued 7; "
		overtakes = "6 3 request 3 92; 7 3 connect 8; "
		allocated = "0 90 setup 4 3 1 @2/9; "
		low       = "4 1>90 p3"
		refused   = ", ? 2>91 p12 refused c5"
		withheld  = ", preemption-withheld"
		policy    = "crv: {default: 0}"
	)
	runTracking(t, policy, []trackingCase{
		{"it has its channel", allocated + congested + "9 90 talk 4", low + refused + withheld},
		{"it has given that up between overs", allocated + "1 90 talk 4 @0/0; " + congested + "9 90 grant 4 3 1 @2/9", low + refused},
		{"it has moved in a PDU that is lost", allocated + "1 93 setup 5 15 3 @2/10; " + congested + "9 90 talk 4", low + ", 5 3>93 p15" + refused + withheld},
		{"with no channel it still holds its user", individualCall + "1 5 grant 4 0 @2/9; 2 5 talk 4 @0/0; 5 2 request 14 5 individual; 6 2 release 0 2", "4 1>5 p3, ? 2>5 p14 refused c2" + withheld},
		{"it began unseen, and late entry comes only afterwards", "0 90 info 4; " + congested + "9 90 setup 4 3 1 notification_indicator=1", low + refused + withheld},
		{"it comes to the cell only later", "0 90 setup 9 3 1 #2; " + congested + "9 90 setup 4 3 1", "9 1>90 p3" + refused},
		{"the request was ordinary while it was queued", groupCall + "5 2 request 4 91; 5.1 2 queued 7; 20 90 talk 4; 30 2 connect 7 12", low + ", 7 2>91 p12"},
		{"the request waits to join a call", groupCall + "0 91 setup 7 14 3; " + queued + "20 90 talk 4", low + ", 7 3>91 p14, 7 2>91 p12 unknown"},
		{"the queue is short, and the set-up slow", groupCall + queued + "8 2 proceeding 7 call_status=0; 20 90 talk 4; 30 2 connect 7 12", low + ", 7 2>91 p12"},
		{"the called user takes long to answer", groupCall + "5 2 request 12 6 individual hook=1; 5.1 2 queued 7; 8 6 setup 7 12 2 individual; 20 90 talk 4; 30 2 connect 7 12", low + ", 7 2>6 p12"},
		{"call waiting, on the downlink alone", "0 5 setup 4 3 1 individual; 0.3 1 connect 4; 5 5 setup 7 14 2 individual; 5.5 2 alert 7 notification_indicator=10; 9 1 talk 4",
			"4 1>5 p3, 7 2>5 p14 unknown" + withheld},

		{"a later call is served before a joiner", "0 91 setup 7 15 4; " + queued + overtakes + "10 2 connect 7 12", "7 4>91 p15, 7 2>91 p12, 8 3>92 p3"},
		{"a later request takes its group's call over", "0 92 setup 8 3 4; 5 2 request 14 91; 5.1 2 queued 7; 6 3 request 12 92; 7 92 setup 8 12 3; 10 2 connect 7 14",
			"8 4>92 p3, 7 2>91 p14, 8 3>92 p12"},
		{"the call had connected, and waits later in another cell", "5 2 request 12 91; 5.1 2 proceeding 7; 5.2 2 connect 7 12; " + overtakes + "9 2 restored 7 call_status=1 #2; 12 2 grant 7 0 #2",
			"7 2>91 p12, 8 3>92 p3"},
	})
	if c := track(t, queued+overtakes+"7.1 92 setup 8 3 3; 10 2 connect 7 12")[0]; len(c.Holdouts) != 1 {
		t.Errorf("one call was served first, with two PDUs: %+v", c.Holdouts)
	}
	withoutClock := func(b *capture.Block) { b.HasTime, b.HasTDMA = false, false }
	if warnsAfter(t, queued+overtakes+repeated(5, "8 %d talk 8")+"10 2 connect 7 12", policy, withoutClock) {
		t.Error("a wait is judged without a clock")
	}
}

// Call 4 has the higher CRV, so call 5 should go first if it still runs.
func TestSparedCallMayHaveEnded(t *testing.T) {
	const (
		other    = groupCall + "1 92 setup 5 3 3; "
		preempts = "35 2 request 15 91; 36 90 release 4 9; 36.1 2 connect 7 15"
		victim   = "4 1>90 p3 c9 by 7 firm, "
	)
	runTracking(t, "crv: {by_ssi: {1: 1}}", []trackingCase{
		{"it is later released only in another cell", other + "1 92 setup 9 3 3 #2; " + preempts + "; 50 92 release 9 1 #2", victim + "5 3>92 p3 c1, 7 2>91 p15"},
		{"a new call to its group shows a lost release", other + preempts + "; 70 92 setup 5 5 4", victim + "5 3>92 p3, 7 2>91 p15, 5 4>92 p5"},
		{"PDUs are lost here, just after some in another cell", other + "2 3 cease 5; 2 3 cease 20 #2; 30 6 connect 10 #2; 31 8 connect 11; " + preempts,
			victim + "5 3>92 p3, 20 ?>? p?, 10 6>? p?, 11 8>? p?, 7 2>91 p15"},
		{"it gave its channel up between overs", groupCall + "1 92 setup 5 3 3 @3/5; 9 92 talk 5 @0/0; " + preempts + "; 40 92 grant 5 3 3 @3/5", victim + "5 3>92 p3, 7 2>91 p15"},
	})
}

func TestCRVNeedsItsFacts(t *testing.T) {
	const unknown = `{"call_identifier":4,"crv":null}`
	runRows(t, "setup_limit: 2s", []scriptCase{{"the policy has no CRVs", groupCall + "1 90 talk 4", "", unknown}})
	runRows(t, "crv: {by_ssi: {90: 3}}", []scriptCase{
		{"a release to the caller does not show whom they called", "0 1 connect 4 3; 5 1 release 4 1", "", unknown},
		{"a release shows a party of a call that began unseen", "5 90 release 4 1", "", `{"crv":3}`},
	})
}
