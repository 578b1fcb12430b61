package rules_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// check returns the findings as "severity code", joined by commas.
func check(t *testing.T, in io.Reader, policy string) string {
	_, findings := analyse(t, in, loadPolicy(t, policy))
	var found []string
	for _, f := range findings {
		found = append(found, f.Severity.String()+" "+f.Code)
	}
	return strings.Join(found, ", ")
}

// ss is a line of a script with an SS PDU, whose members may use ' for ".
func ss(at float64, ssi int, service, pdu, members string) string {
	return fmt.Sprintf("%v %d {\"ss\":[{\"service\":%q,\"pdu\":%q,%s}]}\n", at, ssi, service, pdu, strings.ReplaceAll(members, "'", `"`))
}

func interrogate(at float64, identities string) string {
	return ss(at, 1, "PPC", "INTERROGATE", "'identities':"+identities)
}

func answer(at float64, identities string) string {
	return ss(at, 1, "PPC", "INTERROGATE ACK", "'result':2,'identities':"+identities)
}

func assign(service, priority, noAck int) string {
	return ss(0, 1, "PPC", "ASSIGN", fmt.Sprintf("'activation':0,'assignments':[{'basic_service':%d,'priority':%d}],'acknowledgement':%d", service, priority, noAck))
}

func definition(priority int) string {
	return fmt.Sprintf("'identities':[{'ssi':1}],'activation':0,'definitions':[{'basic_service':0,'priority':%d}],'delivery':0,'acknowledgement':1", priority)
}

func define(priority int) string { return ss(0, 9, "PPC", "DEFINE", definition(priority)) }

func accepted(result int) string {
	return ss(0, 9, "PPC", "DEFINE ACK", fmt.Sprintf("'identities':[{'ssi':1}],'activation':0,'result':%d", result))
}

// offered starts call 4 from user 1, and then offers that user call 7.
func offered(priority int) string {
	return fmt.Sprintf("0 5 setup 4 3 1 individual\n3 1 setup 7 %d 2 individual\n", priority)
}

// Each rule has a case in which it fires, and near misses in which it does not.
func TestRules(t *testing.T) {
	const (
		seven, both = "[{'ssi':7}]", "[{'ssi':7},{'ssi':8}]"
		later       = "11 0 idle"
		emergency   = "5 2 request 15 91\n6 90 release 4 9\n7 2 connect 7 15"
		protects    = "crv: {by_ssi: {1: 3}}"
		favours     = "crv: {by_ssi: {1: 1}}"
		subscriber  = "'subscribers':[{'ssi':1,'mcc':1,'mnc':1}]"
	)
	assigned := ss(1, 1, "PPC", "ASSIGN ACK", "'activation':0,'assignments':[{'basic_service':1,'priority':12}],'result':0")
	defineUser := ss(0, 1, "PC", "DEFINE-USER", subscriber+",'definitions':[{'basic_services':[0],'high_priority':5,'low_priority':0}],'acknowledgement':1")
	for _, c := range []struct{ script, policy, want string }{
		{"0 1 request 15 90\n1 1 connect 4 14\n1 90 setup 4 14 1", "", "warning emergency-downgraded"},
		{"0 1 request 15 90\n1 90 setup 4 3 1", "", "warning emergency-downgraded"},
		{"0 1 request 15 90\n1 1 connect 4 15\n1 90 setup 4 15 1", "", ""},
		{"0 1 request 15 90\n1 1 connect 4 13\n1 90 setup 4 15 1", "", "warning emergency-downgraded"},
		{"0 1 request 15 90\n1 1 release 4 3\n20 1 connect 5 3", "", "warning emergency-failed"},
		{"0 90 setup 4 3 1\n9 2 request 15 90\n9 2 connect 4 13", "", "warning emergency-downgraded"},
		{"0 1 request 15 90\n1 2 connect 4 3", "", "note emergency-failed"},
		{"0 0 request 3 90\n0 0 request 15 91\n1 0 connect 4 3", "", ""},

		{"0 1 request 5 90\n1 1 connect 4 3", "", "note priority-changed"},
		{"0 1 request 5 90\n1 1 connect 4 5", "", ""},

		{"0 90 setup 4 15 1\n" + emergency, "", "warning preempted-without-precedence"},
		{"0 5 setup 4 13 1 individual\n3 5 setup 7 13 2 individual\n4 5 release 4 9", "", "error preempted-without-precedence"},
		{"0 90 setup 4 14 1\n" + emergency, "", ""},
		{"0 90 talk 4\n" + emergency, "", ""},

		{"0 90 setup 4 3 1\n6 90 release 4 9", "", "note preemptor-unseen"},
		{"0 90 setup 4 3 1\n6 90 release 4 14", "", ""},
		{"0 1 request 12 90\n1 1 release 0 9", "", ""},
		{"0 90 setup 4 3 1\n6 7 release 4 9", "", ""},

		{"0 90 setup 4 3 1\n2.1 90 warn 4 5\n" + emergency, "", "warning preempted-early"},
		{"0 90 setup 4 3 1\n2 90 warn 4 5\n" + emergency, "", ""},
		{"0 90 setup 4 3 1\n1 90 warn 4 5\n4 90 warn 4 5\n" + emergency, "", ""},
		{"0 90 setup 4 3 1\n4 90 warn 4 9\n4.5 1 hangup 4\n" + emergency, "", ""},
		{"0 90 setup 4 3 1\n4 90 warn 4 9\n4.5 7 hangup 4\n" + emergency, "", ""},
		{"0 90 setup 4 3 1\n1 7 hangup 4\n4 90 warn 4 9\n" + emergency, "", "warning preempted-early"},
		{"0 90 setup 4 3 1\n4 7 warn 4 9\n" + emergency, "", ""},
		{"0 5 setup 4 3 1 individual\n1 5 warn 4 9\n3 1 release 4 1\n3 5 release 4 9\n4 91 setup 7 15 2", "", ""},
		{offered(14) + "4 1 warn 4 9\n5 1 accept 7\n6 1 release 4 9", "", ""},

		{offered(13) + "5 1 accept 7\n6 1 release 4 9", protects, ""},
		{offered(13) + "6 1 release 4 9", protects, ""},
		{offered(13) + "6 1 release 4 9\n7 1 accept 7", protects, "warning protected-call-preempted"},
		{offered(14) + "5 1 accept 7\n6 1 release 4 9", protects, "warning protected-call-preempted"},
		{"0 1 request 5 90\n1 1 release 4 9", protects, ""},
		{"0 90 setup 4 3 1\n" + emergency, protects, "warning protected-call-preempted"},
		{"0 90 setup 4 3 1\n" + emergency, "crv: {by_ssi: {1: 2}}", ""},
		{"0 90 setup 4 3 1\n" + emergency, "", ""},
		{"0 90 setup 4 3 1\n4.5 1 hangup 4\n" + emergency, protects, ""},

		{"0 90 setup 4 3 1\n1 92 setup 5 3 3\n" + emergency, favours, "warning wrong-victim"},
		{"0 90 setup 4 3 1\n1 92 setup 5 3 3\n1.5 8 request 3 95\n2 6 connect 10\n" + emergency, favours, "note wrong-victim"},
		{"0 90 setup 4 3 1\n1 92 setup 5 3 3\n1.5 8 request 3 95 #7\n2 6 connect 10 #7\n" + emergency, favours, "warning wrong-victim"},
		{"0 90 setup 4 3 1 @2/4\n1 92 setup 5 3 3 @3/5\n2 93 setup 6 15 4 @3/6\n" + emergency, favours, ""},
		{"0 92 setup 5 3 3\n1 90 setup 4 3 1\n" + emergency, "crv: {default: 0}", "note wrong-victim"},
		{"0 90 setup 4 3 1\n1 92 setup 5 3 3\n" + emergency, "crv: {default: 0}", ""},
		{"0 90 setup 4 3 1\n1 92 setup 5 3 3 #7\n" + emergency, favours, ""},
		{"0 90 setup 4 3 1\n1 92 setup 5 15 3\n" + emergency, favours, ""},
		{"0 90 setup 4 3 1\n1 92 setup 5 3 3\n2 92 release 5 1\n" + emergency, favours, ""},
		{"0 90 setup 4 3 1\n1 92 setup 5 3 3\n5 2 request 15 1 individual\n6 90 release 4 9\n7 2 connect 7 15", favours, ""},

		{interrogate(0, seven) + later, "", "warning unanswered"},
		{interrogate(0, seven) + interrogate(1, seven) + "12 0 idle", "", "warning unanswered"},
		{interrogate(0, seven) + "3 0 idle", "ack_timeout: 2s", "warning unanswered"},
		{interrogate(0, seven) + "9 0 idle", "", ""},
		{interrogate(0, seven) + "11 5 hangup 4", "", ""},
		{interrogate(0, seven) + answer(1, seven) + later, "", ""},
		{interrogate(0, both) + answer(1, seven) + answer(2, "[{'ssi':8}]") + later, "", ""},
		{interrogate(0, both) + answer(1, seven) + later, "", "note unanswered"},
		{interrogate(0, seven) + ss(1, 1, "PPC", "ACTION NOT SUPPORTED", "'requested_pdu_type':13") + later, "", ""},
		{interrogate(0, seven) + ss(1, 1, "PPC", "ACTION NOT SUPPORTED", "'requested_pdu_type':5") + later, "", "warning unanswered"},
		{interrogate(0, seven) + `1 1 {"cmce":{"pdu":"CMCE FUNCTION NOT SUPPORTED","not_supported_pdu_type":16,"pointer":0}}` + "\n" + later, "", ""},
		{ss(0, 1, "PC", "INTERROGATE", subscriber) + later, "", "warning unanswered"},
		{assign(1, 12, 0) + "11 5 hangup 4", "", "note unanswered"},
		{assign(1, 12, 1) + "11 5 hangup 4", "", ""},
		{assign(1, 12, 0) + later, "", ""},

		{answer(1, seven) + "2 5 hangup 4", "", "note unexpected-answer"},
		{assign(1, 12, 1) + assigned, "", "note unexpected-answer"},
		{assign(1, 12, 0) + assigned + assigned, "", ""},
		{answer(1, seven), "", ""},

		{assign(1, 12, 1) + "1 1 request 13 5 individual", "", "note priority-not-assigned"},
		{assign(0, 12, 1) + "1 1 request 12 5 individual", "", ""},
		{assign(2, 12, 1) + "1 1 request 13 5 individual", "", ""},
		{assign(1, 12, 1) + "1 1 request 15 5 individual", "", "note emergency-failed"},
		{assign(1, 12, 1) + "1 1 request 13 90", "", ""},
		{assign(1, 12, 1) + "1 2 request 13 5 individual", "", ""},
		{ss(0, 1, "PPC", "REMOVE", "'acknowledgement':1") + "1 1 request 12 5 individual", "", "note priority-not-assigned"},
		{ss(0, 1, "PPC", "REMOVE", "'acknowledgement':1") + "1 1 request 11 5 individual", "", ""},
		{defineUser + "1 1 request 6 5 individual", "", "note priority-not-assigned"},
		{defineUser + "1 1 request 5 5 individual", "", ""},

		{assign(1, 12, 1) + assign(1, 14, 1) + "1 1 request 14 5 individual", "", ""},

		{define(14) + accepted(0) + assign(0, 12, 1), "", "note provisioning-mismatch"},
		{define(14) + assign(0, 12, 1) + accepted(0), "", "note provisioning-mismatch"},
		{define(14) + accepted(1) + assign(0, 12, 1), "", ""},
		{define(14) + accepted(0) + assign(0, 14, 1) + assign(0, 12, 1), "", ""},
		{define(14) + accepted(0) + interrogate(0, "[{'ssi':1}]") + ss(1, 1, "PPC", "INTERROGATE ACK", "'result':0,"+definition(13)), "", "note provisioning-mismatch"},
		{define(14) + accepted(0) + interrogate(0, "[{'ssi':1}]") + ss(1, 1, "PPC", "INTERROGATE ACK", "'result':0,"+definition(14)), "", ""},

		{define(14) + accepted(0) + interrogate(0, "[{'ssi':1}]") + answer(1, "[{'ssi':1}]"), "", "note provisioning-mismatch"},
		{define(14) + accepted(3) + interrogate(0, "[{'ssi':1}]") + answer(1, "[{'ssi':1}]"), "", ""},
		{define(14) + accepted(0) + interrogate(0, seven) + answer(1, seven), "", ""},

		{"0 1 connect 4\n0 90 setup 4 3 1\n5 1 release 4 9\n9 90 talk 4", "", "warning owner-not-released"},
		{"0 1 connect 4\n0 90 setup 4 3 1\n5 1 release 4 9\n5.2 90 talk 4\n5.4 90 release 4 14", "", "note preemptor-unseen"},
		{"0 1 connect 4 call_ownership=0\n0 90 setup 4 3 1\n5 1 release 4 9\n9 90 talk 4", "", ""},

		{"0 90 setup 4 3 1\n1 90 warn 4 5\n6 90 release 4 14", "", "note preempted-wrong-cause"},
		{"0 90 setup 4 3 1\n1 90 warn 4 5\n6 90 release 4 1", "", ""},
		{"0 90 setup 4 3 1\n1 90 warn 4 5\n30 90 release 4 14", "", ""},

		{"0 90 warn 4 11", "", "warning reserved-value"},
		{"0 0 idle", "", "error no-signalling"},
	} {
		if got := check(t, testkit.New("", ie.Either).Script(t, c.script), c.policy); got != c.want {
			t.Errorf("%s\ngot %q, want %q", c.script, got, c.want)
		}
	}
}

func TestOnlyEncryptedSignallingFails(t *testing.T) {
	pcap := testkit.New("", ie.Either).Pack(t, `{"mac":{"pdu":"MAC-RESOURCE","ssi":5,"encryption_mode":2,"sdu":"0110"}}`)
	if got := check(t, pcap, ""); got != "note encrypted, error no-signalling" {
		t.Errorf("got %q", got)
	}
}

func TestOutsideDataHasNoWarnings(t *testing.T) {
	for name, want := range map[string]string{"testnet/osmo-tetra.pcap.gz": "", "testnet/sq5bpf.pcap.gz": "", "testnet/tetra-kit.pcap.gz": "",
		"preemption-sequence.txt": "note connect-without-priority"} {
		if got := check(t, testkit.Outside(t, name), "crv: {default: 0}"); got != want {
			t.Errorf("%s: %s", name, got)
		}
	}
}

// FuzzSignalling plays any sequence of call PDUs, in which every call must be reported exactly once.
func FuzzSignalling(f *testing.F) {
	f.Add([]byte("\x03\x11\x00\x25\x44\x19\x02\x22\x16\x11\x07\x12"))
	policy, _ := calls.LoadPolicy("p", strings.NewReader("crv: {by_ssi: {1: 3, 2: 1}}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) < 2 || len(data) > 120 {
			t.Skip()
		}
		var script strings.Builder
		for i, at := 0, 100; i+1 < len(data); i += 2 {
			at = max(at+[...]int{0, 1, 3, 11, 70, 0, 0, -9}[data[i]>>5], 0)
			id, other, priority := data[i+1]&3, data[i+1]>>2&3, [...]int{0, 5, 12, 15}[data[i+1]>>6]
			kind := [...]string{"", "individual"}[data[i]>>4&1]
			fmt.Fprintf(&script, "%d %d %s\n", at, data[i+1]>>4&3, [...]string{
				fmt.Sprint("request ", priority, other, " ", kind), fmt.Sprint("proceeding ", id), fmt.Sprint("connect ", id, priority),
				fmt.Sprint("setup ", id, priority, other, " ", kind), fmt.Sprint("release ", id, 9), fmt.Sprint("release ", id, 1), fmt.Sprint("hangup ", id),
				fmt.Sprint("warn ", id, priority), fmt.Sprint("talk ", id), fmt.Sprint("rename ", id, other)}[data[i]&15%10])
		}
		kit := testkit.New("", ie.Either)
		pcap := kit.Script(t, script.String()).String()
		reported := map[*calls.Call]bool{}
		tracker := calls.NewTracker(policy, calls.Events{
			Call: func(c *calls.Call) {
				if reported[c] {
					t.Errorf("%s is reported twice:\n%s", c.Name(), &script)
				}
				reported[c] = true
			},
			Preemption: func(p *calls.Preemption) {
				if !strings.Contains(p.Sentence(), fmt.Sprint("frame ", p.At.Frame)) {
					t.Errorf("%q does not name the frame:\n%s", p.Sentence(), &script)
				}
			},
		})
		kit.Each(t, strings.NewReader(pcap), tracker.Add)
		if tracker.Close(); len(reported) != tracker.Calls {
			t.Errorf("%d of %d calls are reported:\n%s", len(reported), tracker.Calls, &script)
		}
		check(t, strings.NewReader(pcap), "crv: {by_ssi: {1: 3, 2: 1}}")
	})
}
