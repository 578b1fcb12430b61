package rules_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/internal/testkit"
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
)

// A scriptCase is a script, its findings as "severity code", and a row of calls -T json that it must have.
type scriptCase struct{ name, script, findings, row string }

func (c scriptCase) run(t *testing.T, policy string) {
	t.Helper()
	rows, findings := analyse(t, testkit.New("", ie.Either).Script(t, c.script), loadPolicy(t, policy))
	var found []string
	for _, f := range findings {
		found = append(found, f.Severity.String()+" "+f.Code)
	}
	var want row
	testkit.Must(t, json.Unmarshal([]byte(c.row), &want))
	if got := strings.Join(found, ", "); got != c.findings || !slices.ContainsFunc(rows, func(r row) bool { return r.matches(want) }) {
		t.Errorf("%s: got %q, want %q and %s, in\n%s", c.name, got, c.findings, c.row, asText(rows))
	}
}

// onCarrier puts the lines of a script on carrier 1, unless they name another.
func onCarrier(script string) string {
	var text strings.Builder
	for line := range strings.Lines(script) {
		if line = strings.TrimSpace(line); !strings.Contains(line, "#") {
			line += " #1"
		}
		text.WriteString(line + "\n")
	}
	return text.String()
}

func TestTrafficChannel(t *testing.T) {
	const (
		up         = "0 1 request 15 90\n0.1 1 connect 4 15 @2/9\n0.1 90 setup 4 15 1 @2/9\n"
		duplex     = "0 1 request 15 5 individual duplex=1\n0.1 5 setup 4 15 1 individual duplex=1 @3/10\n0.1 1 connect 4 15 @2/9\n"
		asksToTalk = "0 90 setup 4 3 2 @2/9\n0 2 grant 4 0\n2 1 demand 4 3\n"
		ends       = "5 90 release 4 1"
		warning    = "warning no-traffic-channel"
		seen       = `{"call_identifier":4,"traffic_channel":"seen"}`
		missing    = `{"call_identifier":4,"traffic_channel":"missing","outcome":"connected"}`
		unknown    = `{"call_identifier":4,"traffic_channel":null}`
	)
	for _, c := range []scriptCase{
		{"its marker is shown", up + "0.2 0 slot 2 9 5\n" + ends, "", `{"traffic_channel":"seen","channels":[{"carrier":1,"timeslot":2,"usage_marker":9,"frame":2}]}`},
		{"its timeslot is unallocated", up + "0.2 0 slot 2 0 5\n" + ends, warning, missing},
		{"and the capture ends first", up + "0.2 0 slot 2 0 1.5", warning, missing},
		{"it is closed after a few frames", up + "0.2 0 slot 2 9 0.35\n0.4 0 slot 2 0 5\n" + ends, warning, missing},
		{"it shows another call's marker", up + "0.2 0 slot 2 8 5\n" + ends, warning, missing},
		{"it goes to a later call", up + "0.2 0 slot 2 0 0.6\n0.6 91 setup 5 3 2 @2/10\n0.7 0 slot 2 1 5\n" + ends, warning, missing},
		{"and this one's release is lost", up + "0.2 0 slot 2 0 0.6\n0.6 91 setup 5 3 2 @2/10\n0.7 0 slot 2 10 5", "", unknown},
		{"an ordinary call", "0 90 setup 4 3 1 @2/9\n0.2 0 slot 2 0 5\n" + ends, "note no-traffic-channel", missing},
		{"the call is too short to tell", up + "0.2 0 slot 2 0 5\n0.9 90 release 4 1", "", unknown},
		{"a short call shows its marker", up + "0.2 0 slot 2 9 0.2\n0.3 90 release 4 1\n0.4 0 slot 2 0 5", "", seen},
		{"nobody talks", up + "0.2 0 slot 2 1 5\n" + ends, "", seen},
		{"it is given up after one over", up + "0.2 0 slot 2 9 1\n1.1 0 slot 2 0 5\n" + ends, "", seen},
		{"it is sent back to the control channel", up + "0.2 0 slot 2 0 5\n0.5 90 talk 4 @0/0\n" + ends, "", unknown},
		{"one member is sent back", up + "0.2 0 slot 2 0 5\n0.5 7 talk 4 @0/0\n" + ends, warning, missing},
		{"it is moved to a timeslot that works", up + "0.2 0 slot 2 0 5\n2 90 talk 4 @3/9\n2.1 0 slot 3 9 5\n" + ends, "", seen},
		{"the allocation has no marker", "0 90 setup 4 15 1 @2/0\n0.2 0 slot 2 33 5\n" + ends, "", seen},
		{"timeslots count from 0", up + "0 0 slot 0 2 5\n0.2 0 slot 1 1 5\n0.2 0 slot 2 0 5\n" + ends, "", seen},
		{"the same, unallocated", up + "0 0 slot 4 2 5\n0.2 0 slot 1 0 5\n0.2 0 slot 2 1 5\n" + ends, warning, missing},
		{"the marker counts on any timeslot", up + "0.2 0 slot 2 0 5\n0.2 0 slot 3 9 5\n" + ends, "", seen},
		{"only the control channel is heard", up + "0 0 slot 1 2 5\n" + ends, "", unknown},
		{"only another carrier is heard", up + "0.2 0 slot 2 0 5 #2\n" + ends, "", unknown},
		{"the carrier is heard only twice", up + "0.2 0 slot 2 0 0.2\n4 0 slot 2 0 4\n" + ends, "", unknown},
		{"it rings on an idle timeslot", "0 1 request 15 5 individual\n0.1 5 setup 4 15 1 individual @2/9\n0.2 0 slot 2 0 4.5\n4 1 connect 4 15\n4.5 1 hangup 4", "", unknown},
		{"both parties of a duplex call have theirs", duplex + "0.2 0 slot 2 9 5\n0.2 0 slot 3 10 5", "", seen},
		{"one of them has not", duplex + "0.2 0 slot 2 9 5\n0.2 0 slot 3 0 5", warning, missing},
		{"they share a marker, and one timeslot is idle", strings.Replace(duplex, "@3/10", "@3/9", 1) + "0.2 0 slot 2 9 5\n0.2 0 slot 3 0 5", warning, missing},
		{"only another cell has a channel", up + "0.1 90 setup 8 15 1 @2/9 #2\n0.2 0 slot 2 9 5 #2\n0.2 0 slot 2 0 5", warning, missing},
		{"the last call keeps the timeslot, and its hang time", up + "0.2 0 slot 2 8 2\n2.1 0 slot 2 1 5\n" + ends, warning, missing},
		{"no marker tells it from a call that goes on", "0 91 setup 5 3 2 @2/8\n0.1 90 setup 4 15 1 @2/0\n0.2 0 slot 2 8 5\n" + ends, "", unknown},
		{"a MAC PDU alone moves it", up + "0.2 0 slot 2 0 5\n0.4 90 {\"direction\":\"down\"} @3/12\n0.5 0 slot 3 12 5\n" + ends, "", seen},
		{"an encrypted PDU may have moved it", up + "0.2 0 slot 2 0 5\n0.4 90 secret\n" + ends, "note encrypted", unknown},
		{"it is paused", up + "0.2 0 slot 2 0 5\n" + `0.4 90 {"cmce":{"pdu":"D-TX WAIT","call_identifier":4,"transmission_request_permission":0}}` + "\n" + ends, "", unknown},
		{"a hole in the capture proves no silence", "0 0 slot 1 2 1\n0.9 1 request 15 90\n14 0 slot 1 2 16", "note emergency-failed", `{"outcome":"unknown"}`},
		{"a request after the hole is judged", "0 0 slot 1 2 1\n5 0 slot 1 2 20\n6 1 request 15 90", "note emergency-failed, warning emergency-slow", `{"outcome":"unknown"}`},
		{"a request to talk on a timeslot that is not heard", asksToTalk + "0 0 slot 1 2 20", "note emergency-slow", unknown},
		{"and on one that is", asksToTalk + "0 0 slot 1 2 20\n0 0 slot 2 9 20", "warning emergency-slow", seen},
		{"late entry names the user as the talker", asksToTalk + "0 0 slot 2 9 20\n6 90 setup 4 3 1 notification_indicator=0", "note emergency-slow", seen},
		{"the caller is taken out, and the call goes on", up + "0.2 0 slot 2 0 5\n0.3 1 release 4 14\n3 90 talk 4\n" + ends, warning, missing},
	} {
		c.script = onCarrier(c.script)
		c.run(t, "")
	}
	// A capture that does not name its carrier, and has no SYSINFO, may be of another.
	scriptCase{"no carrier is named", up + "0.2 0 slot 2 0 5\n" + ends, "", unknown}.run(t, "")
}

func TestAttributionByChannel(t *testing.T) {
	const (
		full    = "0 90 setup 4 3 1 @2/4\n0 91 setup 5 3 3 @3/5\n"
		firm    = `{"call_identifier":4,"preempted_by":7,"attribution":"firm"}`
		likely  = `{"call_identifier":4,"preempted_by":7,"attribution":"likely"}`
		unnamed = `{"call_identifier":4,"preempted":true,"preempted_by":null}`
	)
	for _, c := range []scriptCase{
		{"the timeslot changes hands", full + "5 90 release 4 9\n5.1 92 setup 7 15 2 @2/6", "", firm},
		{"the release goes out last", full + "4.9 2 request 15 92\n5 2 connect 7 15 @2/6\n5.2 90 release 4 9", "", firm},
		{"the same, with no allocations", "0 90 setup 4 3 1\n4.9 2 request 15 92\n5 2 connect 7 15\n5.2 90 release 4 9", "", firm},
		{"a late repeat does not take it back", full + "5 92 setup 7 15 2 @2/6\n5.1 90 setup 4 3 1 @2/4\n5.2 90 release 4 9", "", firm},
		{"two victims and two winners", full + "5 91 release 5 9\n5 90 release 4 9\n5.1 93 setup 8 15 6 @3/7\n5.1 92 setup 7 15 2 @2/6", "", firm},
		{"one winner, and one victim too many", full + "5 91 release 5 9\n5 90 release 4 9\n5.1 92 setup 7 15 2 @2/6", "note preemptor-unseen", firm},
		{"another call has just taken a free timeslot", full + "4.9 93 setup 6 15 6 @4/7\n5 90 release 4 9\n5.1 92 setup 7 12 2 @2/6", "", firm},
		{"a later request takes the timeslot", full + "5 90 release 4 9\n5.1 2 request 15 92\n5.2 2 connect 7 15 @2/6", "note preemptor-unseen", unnamed},
		{"the winner is given another timeslot", full + "5 90 release 4 9\n5.1 92 setup 7 15 2 @4/6", "", likely},
		{"one that was freed during the warning", full + "2 2 request 15 92\n2.1 90 warn 4 3\n3 91 release 5 1\n5.1 90 release 4 9\n5.2 2 connect 7 15 @3/6", "", firm},
		{"the winner lacks a second channel", full + "4.9 2 request 14 8 individual duplex=1\n5 90 release 4 9\n5 2 release 7 5", "", firm},
		{"the same, on the downlink alone", full + "5 90 release 4 9\n5 2 release 7 5\n6 93 setup 8 13 6 @2/6", "", likely},
		{"its refusal goes out first", full + "4.9 2 request 14 8 individual duplex=1\n5 2 release 7 5\n5.1 90 release 4 9", "", firm},
		{"it is refused for its called user", full + "4.9 2 request 14 8 individual\n5 90 release 4 9\n5 2 release 7 16", "note preemptor-unseen", unnamed},
		{"a lower call is given the timeslot later", "0 90 setup 4 13 1 @2/4\n1 6 request 12 93\n1.1 6 queued 8\n4.9 2 request 15 92\n5 2 connect 7 15 @3/6\n5.01 90 release 4 9\n5.5 6 connect 8 12 @2/7", "", likely},
		{"the winner takes a timeslot that is freed next", "0 90 setup 4 13 1 @2/4\n0 91 setup 5 14 3 @3/5\n1 6 request 12 93\n1.1 6 queued 8\n4.9 2 request 15 92\n4.95 2 proceeding 7\n" +
			"5 90 release 4 9\n5.25 91 release 5 1\n5.45 2 connect 7 15 @3/6\n5.55 6 connect 8 12 @2/7", "", likely},
		{"another call needed the user at that moment", full + "4.9 6 request 14 1 individual\n4.9 2 request 12 92\n4.95 6 proceeding 6\n5 90 release 4 9\n5.1 2 connect 7 12 @2/6\n" +
			"5.4 1 setup 6 14 6 individual\n5.7 6 connect 6 14 @4/7", "", likely},
		{"a call that pages its user at that moment", "0 90 setup 4 3 1\n4.8 2 request 15 1 individual\n4.9 1 setup 7 15 2 individual\n5 90 release 4 9\n5.1 2 alert 7\n9 2 release 7 11", "note emergency-failed", firm},
		{"a call that had long waited is served first", full + "0.1 6 request 13 8 individual\n0.2 6 proceeding 6\n4 2 request 13 92\n4.9 8 setup 6 13 6 individual\n5 90 release 4 9\n5.1 2 connect 7 13 @2/6", "", unnamed},
		{"a group call that is requested afterwards", "0 90 talk 4\n5 90 release 4 9\n6 2 request 13 92\n6.1 2 connect 7 13\n6.1 92 setup 7 13 2", "note preemptor-unseen", unnamed},
		{"a call regains a channel between overs", "0 92 setup 7 15 2 @2/6\n3 92 talk 7 @0/0\n30 90 setup 4 3 1 @2/4\n40 90 release 4 9\n40.05 92 grant 7 3 2 @2/8", "", firm},
		{"the victim may be a leg of a call in another cell", "0 90 talk 4\n0 90 talk 9 #2\n5 90 release 4 9\n5 90 release 9 9 #2\n6 93 setup 8 13 6", "note preemptor-unseen, note preemptor-unseen", unnamed},
		{"paging a user is not taking them", full + "2 6 request 14 1 individual\n2.1 1 setup 6 14 6 individual\n2.2 6 alert 6\n5 90 release 4 9", "note preemptor-unseen", unnamed},
		{"a copy of D-CONNECT follows the hang-up", "0 1 request 3 5 individual\n0.1 5 setup 4 3 1 individual\n0.2 1 connect 4\n0.25 1 hangup 4\n0.3 1 connect 4\n0.4 1 release 4 1", "",
			`{"called_ssi":5,"events":["connected","hung-up","released"]}`},
	} {
		c.script = onCarrier(c.script)
		c.run(t, "")
	}
}

func TestFindingsSayWhatHappened(t *testing.T) {
	const paged = "0 1 request 15 5 individual hook=1\n0.1 1 proceeding 4\n0.1 5 setup 4 15 1 individual\n"
	const talking = "0 91 setup 4 3 2\n0 2 grant 4 0\n5 1 demand 4 3\n"
	for script, want := range map[string]string{
		paged + "1 1 alert 4\n30 1 release 4 13": "It rang, and nobody answered.",
		paged + "30 1 release 4 13":              "never reached",
		talking + "5.1 1 grant 4 1":              "was refused",
		talking + "25 2 cease 4":                 "was ignored",
		"0 1 request 15 90\n14 0 idle":           "did not answer",
	} {
		_, findings := analyse(t, testkit.New("", ie.Either).Script(t, script), nil)
		if !slices.ContainsFunc(findings, func(f rules.Finding) bool { return f.Severity == ie.Warning && strings.Contains(f.Message, want) }) {
			t.Errorf("%q is not in %+v", want, findings)
		}
	}
}

func TestEmergencyWithUndecidedChannelIsCounted(t *testing.T) {
	const connected = "0 90 setup 4 15 1 @2/9\n"
	for script, want := range map[string]int{
		connected + "5 90 release 4 1":                       1,
		connected + "0.2 0 slot 2 9 5":                       0,
		connected + "0.2 0 slot 2 0 5":                       0,
		"0 90 setup 4 3 1 @2/9":                              0,
		"0 90 setup 4 15 1":                                  0,
		"0 5 setup 4 15 1 individual @2/9\n1 5 release 4 11": 0,
	} {
		kit := testkit.New("", ie.Either)
		var checker *rules.Checker
		stream := kit.Catalog.NewStream(dissect.Options{SkipIdle: true}, func(r *dissect.Record) error {
			checker.Add(r)
			return nil
		})
		checker = rules.NewChecker(rules.Config{}, &stream.Seen, func(*rules.Finding) {})
		testkit.Feed(t, stream, kit.Script(t, onCarrier(script)))
		if got := checker.Close().UndecidedChannels; got != want {
			t.Errorf("%d in\n%s", got, script)
		}
	}
}

func TestEmergencyWithNoOutcomeIsCounted(t *testing.T) {
	for script, want := range map[string]int{"0 1 request 15 90\n5 0 idle": 1, "0 1 request 14 90\n5 0 idle": 0, "0 1 request 15 90\n1 1 connect 4 15": 0} {
		kit := testkit.New("", ie.Either)
		checker := rules.NewChecker(rules.Config{}, new(dissect.Seen), func(*rules.Finding) {})
		kit.Each(t, kit.Script(t, script), checker.Add)
		if got := checker.Close().UndecidedEmergencies; got != want {
			t.Errorf("%d in\n%s", got, script)
		}
	}
}
