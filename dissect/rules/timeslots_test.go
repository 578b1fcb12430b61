package rules_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
)

// pack returns the capture of a script that has "; " between its lines.
func pack(t *testing.T, script string) *strings.Reader {
	return strings.NewReader(testkit.New("", ie.Either).Script(t, onCarrier(strings.ReplaceAll(script, "; ", "\n"))).String())
}

// runRows is scriptCase.run for scripts that have "; " between their lines.
func runRows(t *testing.T, policy string, cases []scriptCase) {
	t.Helper()
	for _, c := range cases {
		c.script = onCarrier(strings.ReplaceAll(c.script, "; ", "\n"))
		c.run(t, policy)
	}
}

// warnsAfter tells whether check warns of a script whose blocks have been changed.
func warnsAfter(t *testing.T, script, policy string, change func(*capture.Block)) bool {
	_, findings := analyseSome(t, pack(t, script), loadPolicy(t, policy), func(b *capture.Block) bool { change(b); return true })
	return slices.ContainsFunc(findings, func(f rules.Finding) bool { return f.Severity > ie.Note })
}

func TestChannelIsToldFromOthers(t *testing.T) {
	const (
		up      = "0 1 request 15 90; 0.1 1 connect 4 15 @2/9; 0.1 90 setup 4 15 1 @2/9; "
		duplex  = "0 1 request 15 5 individual duplex=1; 0.1 5 setup 4 15 1 individual duplex=1 @3/10; 0.1 1 connect 4 15 @2/9; "
		idle    = "0.2 0 slot 2 0 3; "
		ends    = "3 90 release 4 1"
		warning = "warning no-traffic-channel"
		seen    = `{"call_identifier":4,"traffic_channel":"seen"}`
		missing = `{"call_identifier":4,"traffic_channel":"missing"}`
		unknown = `{"call_identifier":4,"traffic_channel":null}`
	)
	runRows(t, "", []scriptCase{
		{"frequent PDUs do not hide an idle timeslot", up + idle + "0.8 90 talk 4; 1.5 90 talk 4; 2.2 90 talk 4; " + ends, warning, missing},
		{"it moves to the same timeslot of another carrier", up + idle + "0.5 90 talk 4 @2/9:2; " + ends, "", unknown},
		{"a member is sent to another cell", up + idle + "0.5 7 info 4 @3/12:2!; " + ends, warning, missing},
		{"a short call shows its marker, and then nothing", up + "0.2 0 slot 2 9 0.25; 0.35 0 slot 2 0 1; 0.8 90 release 4 1", "", seen},
		{"a short call is on a control channel throughout", "0 0 slot 2 1 2; 1 90 setup 4 15 1 @2/9; 1.4 90 release 4 1", "", seen},
		{"that control channel may be the next call's", "0 0 slot 2 1 2; 1 90 setup 4 15 1 @2/9; 1.01 91 setup 5 3 2 @2/10; 1.4 90 release 4 1", "", unknown},
		{"it keeps a timeslot that another call is given", up + "0.2 0 slot 2 9 3; 0.5 91 setup 5 15 2 @2/10; " + ends, warning, seen},
		{"another cell has the same marker", up + "0.1 90 setup 8 15 1 @2/9 #2; 0.2 0 slot 2 8 3", warning, missing},

		{"its marker tells it from a call that goes on", "0 91 setup 5 3 2 @2/8; 0.1 90 setup 4 15 1 @2/9; 0.2 0 slot 2 9 3", "", seen},
		{"it has no marker, and the call before has ended", "0 91 setup 5 3 2 @2/8; 0.05 91 release 5 1; 0.1 90 setup 4 15 1 @2/0; 0.2 0 slot 2 8 3", "", seen},
		{"a joiner has no marker", "0 90 setup 4 15 2 @2/9; 0.1 1 request 15 90; 0.2 1 connect 4 15 @2/0; 0.3 0 slot 2 9 3", "", `{"calling_ssi":1,"traffic_channel":"seen"}`},
		{"and its host's allocation was not heard", "0 90 setup 4 15 2; 0.1 1 request 15 90; 0.2 1 connect 4 15 @2/0; 0.3 0 slot 2 9 3", "", `{"calling_ssi":1,"traffic_channel":"seen"}`},

		{"one party of a duplex call is moved to a timeslot that works", duplex + idle + "0.2 0 slot 3 10 3; 2 1 info 4 @4/9; 2.1 0 slot 4 9 3", "", seen},
		{"or to one that another call has", duplex + "0.2 0 slot 3 10 3; 0.3 1 info 4 @4/9; 0.4 0 slot 4 8 3", warning, missing},
		{"its timeslot shows another call's marker", duplex + "0.2 0 slot 3 10 3; 0.2 0 slot 2 8 3", warning, missing},

		{"an encrypted PDU goes to a caller who has a later request", up + idle + "0.3 1 request 3 91; 0.4 1 secret; " + ends, "note encrypted", unknown},
		{"or a later call that has ended", up + idle + "0.2 1 connect 5 3 @3/10; 0.3 1 release 5 1; 0.4 1 secret; " + ends, "note encrypted", unknown},
		{"an allocation with no marker is not for traffic", up + idle + `0.4 1 {"direction":"down"} @3/0; ` + ends, warning, missing},
		{"nor is one that comes with another protocol", up + idle + `0.4 1 {"mm":{"pdu":"D-LOCATION UPDATE ACCEPT","location_update_accept_type":0}} @3/12; ` + ends, warning, missing},
	})
}

func TestCallWithoutItsChannelDidNotGetThrough(t *testing.T) {
	for use, want := range map[calls.ChannelUse]bool{calls.ChannelSeen: true, calls.ChannelUnknown: true, calls.ChannelMissing: false} {
		c := track(t, "0 90 setup 4 15 1 @2/9")[0]
		if c.Channels[0].Use = use; c.GotThrough() != want {
			t.Errorf("with a channel that is %q, got %v", use, !want)
		}
	}
}

func TestOneCarrierHasNoOtherCell(t *testing.T) {
	runTracking(t, "", []trackingCase{
		{"a call whose release was lost does not come back", groupCall + "5 90 setup 4 5 2; 6 90 release 4 1; 10 90 setup 6 3 1", "4 1>90 p3, 4 2>90 p5 c1, 6 1>90 p3"},
	})
}

func TestFirstFragmentMovesNoCall(t *testing.T) {
	records := testkit.ScriptRecords(t, time.Unix(1_800_000_000, 0), `0 90 setup 4 3 1 @2/9 #1`+"\n"+`1 1 {"direction":"down"} @3/12 #1`)
	records[1] = strings.Replace(records[1], `"mac":{`, `"mac":{"length":63,"sdu":"0110",`, 1)
	rows, _ := analyse(t, testkit.New("", ie.Either).Pack(t, records...), nil)
	if got := string(rows[0]["channels"]); got != `[{"carrier":1,"timeslot":2,"usage_marker":9,"frame":1}]` {
		t.Errorf("got %s", got)
	}
}

// A request to talk is ignored only if the capture would have had the answer.
func TestAnswerWouldBeHeard(t *testing.T) {
	const (
		asks      = "0 2 grant 4 0; 2 1 demand 4 3; "
		here      = "0 90 setup 4 3 2 @2/9; " + asks
		elsewhere = "0 90 setup 4 3 2 @2/9:2; " + asks
	)
	asIs := func(*capture.Block) {}
	for _, c := range []struct {
		name, script string
		change       func(*capture.Block)
		want         bool
	}{
		{"its carrier is heard, with no ACCESS-ASSIGN", here + "20 0 idle", asIs, true},
		{"only the main carrier is heard", elsewhere + "20 0 idle", asIs, false},
		{"a base station's log has every carrier", elsewhere + "20 0 idle", func(b *capture.Block) { b.OneCell = true }, true},
		{"the capture names no carrier", here + "0 0 slot 2 9 16", func(b *capture.Block) { b.Carrier = 0 }, true},
	} {
		if got := warnsAfter(t, c.script, "", c.change); got != c.want {
			t.Errorf("%s: a warning is %v", c.name, got)
		}
	}
	// A tracker that is not given its stream's idle blocks still ends the wait.
	if c := track(t, here+"20 1 grant 4 0")[0]; len(c.Channels) != 1 || !c.GotThrough() {
		t.Errorf("got %+v", c)
	}
}
