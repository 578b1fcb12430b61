package calls_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
	"ppcdump/output"
)

func text(f calls.Fact) string {
	if !f.Known {
		return "?"
	}
	return fmt.Sprint(f.Value)
}

// follow returns each call as "ID CALLER>CALLED pPRIORITY cCAUSE" with what else there is, and the sentences.
func follow(t *testing.T, in io.Reader, policy *calls.Policy) (list, sentences string) {
	var all []string
	var told strings.Builder
	out := output.New(&told, false)
	table, err := out.Calls("table")
	testkit.Must(t, err)
	tracker := calls.NewTracker(policy, calls.Events{
		Call: func(c *calls.Call) {
			line := fmt.Sprintf("%s %s>%s p%s c%s", text(c.ID), text(c.Calling), text(c.Called), text(c.Priority), text(c.Cause))
			if c.Preempted {
				line += " by " + text(c.PreemptedBy)
			}
			if c.Announced.Known {
				line += " warned " + text(c.Announced)
			}
			if policy != nil {
				line += " crv " + text(c.CRV)
			}
			all = append(all, line)
			table.Call(c)
		},
		Preemption: table.Preemption,
	})
	testkit.New("", ie.Either).Each(t, in, tracker.Add)
	tracker.Close()
	table.Close()
	testkit.Must(t, out.Flush())
	return strings.Join(all, ", "), strings.Join(strings.Fields(told.String()), " ")
}

func TestTracking(t *testing.T) {
	for _, c := range []struct{ name, script, want, says string }{
		{"both directions", `
			0 1 request 3 90
			0.1 1 request 3 90
			0.2 1 proceeding 4
			0.3 1 connect 4
			0.3 90 setup 4 3 1
			0.4 1 connect 4
			5 90 setup 4 3 2
			9 90 release 4 14
			9.1 90 release 4 14
			9.2 90 talk 4`, "4 1>90 p3 c14", ""},
		{"the D-SETUP comes first", `
			0 1 request 3 90
			1 90 setup 4 5 1
			1 1 connect 4`, "4 1>90 p5 c?", ""},
		{"two requests cross", `
			0 1 request 3 90
			0 2 request 7 91
			1 2 proceeding 4
			1 1 connect 5 2`, "5 1>90 p2 c?, 4 2>91 p7 c?", ""},
		{"a second caller joins", `
			0 90 setup 4 3 1
			5 2 request 3 90
			5 2 connect 4`, "4 1>90 p3 c?", ""},
		{"mid-call", "0 90 talk 4\n1 90 release 4 1", "4 ?>? p? c1", ""},
		{"a reused identifier", "0 90 setup 4 3 1\n1 90 release 4 1\n2 90 setup 4 3 1\n3 90 release 4 13", "4 1>90 p3 c1, 4 1>90 p3 c13", ""},
		{"reused after a lost release", "0 90 setup 4 3 1\n50 2 proceeding 4\n50 91 setup 4 5 2\n99 92 setup 4 5 3", "4 1>90 p3 c?, 4 2>91 p5 c?, 4 3>92 p5 c?", ""},
		{"renamed", "0 90 setup 4 3 1\n1 90 rename 4 8\n1.1 90 rename 4 8\n2 91 setup 4 0 2\n3 90 release 8 1", "8 1>90 p3 c1, 4 2>91 p0 c?", ""},
		{"refused", "0 1 request 15 90\n1 1 release 0 9", "? 1>90 p15 c9", "refused with cause 9"},
		{"refused with an identifier", "0 1 request 12 90\n1 1 proceeding 4\n2 1 release 4 9", "4 1>90 p12 c9", "refused with cause 9"},
		{"refused, and the D-CALL PROCEEDING lost", "0 1 request 12 90\n1 1 release 4 9", "4 1>90 p12 c9", "refused with cause 9"},
		{"refused, and asked again", "0 1 request 12 90\n1 1 release 4 5\n2 1 request 12 90\n3 1 connect 5", "4 1>90 p12 c5, 5 1>90 p12 c?", ""},
		{"the caller's old call ends first", "0 1 request 15 90\n1 1 release 4 9\n2 1 connect 7", "7 1>90 p15 c?, 4 ?>? p? c9 by 7", "left the old call"},
		{"cancelled", "0 90 setup 4 3 1\n1 2 request 15 91\n2 2 hangup 0\n20 90 release 4 9", "4 1>90 p3 c9 by ?, ? 2>91 p15 c1", ""},
		{"a late answer is to a lost request", "0 1 request 15 90\n30 1 proceeding 5\n30 91 setup 5 3 1", "? 1>90 p15 c?, 5 1>91 p3 c?", ""},
		{"reused after a silence", "0 90 setup 4 3 1\n70 90 setup 4 3 2\n140 90 setup 4 3 2\n900 90 setup 4 3 2", "4 1>90 p3 c?, 4 2>90 p3 c?, 4 2>90 p3 c?", ""},
		{"reused by its caller", "0 90 setup 4 3 1\n70 1 request 3 90\n70 90 setup 4 3 1\n70 1 connect 4", "4 1>90 p3 c?, 4 1>90 p3 c?", ""},
		{"an emergency takes over its group's call", "0 90 setup 4 3 1\n9 2 request 15 90\n9 2 connect 4\n9 90 setup 4 15 2", "4 1>90 p3 c?, 4 2>90 p15 c?", ""},
		{"late entry crosses the release", "0 90 setup 4 12 1\n5 90 release 4 9\n5.1 90 setup 4 12 1\n5.2 90 release 4 9\n6 91 setup 7 15 2",
			"4 1>90 p12 c9 by 7, 7 2>91 p15 c?", ""},
		{"the caller is taken out of a quiet group", "0 90 setup 4 3 1\n1 1 release 4 9\n15 5 talk 0\n40 90 release 4 1", "4 1>90 p3 c1", "user 1 was taken out"},
		{"a member is taken out", "0 90 setup 4 3 1\n1 7 release 4 9\n9 90 release 4 1", "4 1>90 p3 c1", "user 7 was taken out"},
		{"the caller is taken out", "0 90 setup 4 3 1\n1 1 release 4 9\n2 90 setup 4 3 1", "4 1>90 p3 c?", "user 1 was taken out"},
		{"the owner's release ends the call", "0 90 setup 4 3 1\n1 1 release 4 9", "4 1>90 p3 c9 by ?", "no pre-emptive call"},

		{"resources, with the uplink", `
			0 90 setup 4 3 1
			5 2 request 15 91
			5 90 warn 4 5
			10 90 release 4 9
			30 2 connect 7`, "4 1>90 p3 c9 by 7 warned 5, 7 2>91 p15 c?", "Resources were pre-empted"},
		{"resources, downlink alone", "0 90 setup 4 3 1\n5 90 release 4 9\n6.9 2 proceeding 7\n8 91 setup 7 12 2", "4 1>90 p3 c9 by 7, 7 2>91 p12 c?", "first seen in frame 3"},
		{"first seen too late", "0 90 setup 4 3 1\n5 90 release 4 9\n7.1 91 setup 7 15 2", "4 1>90 p3 c9 by ?, 7 2>91 p15 c?", "no pre-emptive call"},
		{"requested afterwards", "0 90 setup 4 3 1\n5 90 release 4 9\n5.5 2 request 15 91\n6 2 connect 7", "4 1>90 p3 c9 by ?, 7 2>91 p15 c?", ""},
		{"connected already", "0 90 setup 4 3 1\n1 2 request 15 91\n2 2 connect 7\n2 91 setup 7 15 2\n3 90 release 4 9", "4 1>90 p3 c9 by ?, 7 2>91 p15 c?", ""},
		{"not pre-emptive", "0 90 setup 4 3 1\n1 2 request 11 91\n2 90 release 4 9\n3 2 connect 7", "4 1>90 p3 c9 by ?, 7 2>91 p11 c?", ""},
		{"two candidates", "0 90 setup 4 3 1\n1 2 request 15 91\n1 3 request 14 92\n2 90 release 4 9\n3 2 connect 7\n3 3 connect 8",
			"4 1>90 p3 c9 by ?, 7 2>91 p15 c?, 8 3>92 p14 c?", "Several calls"},
		{"a request outranks what is seen later", "0 90 setup 4 3 1\n1 2 request 13 91\n2 90 release 4 9\n2 2 connect 7\n3 92 setup 8 15 3",
			"4 1>90 p3 c9 by 7, 7 2>91 p13 c?, 8 3>92 p15 c?", ""},
		{"unless it is too low, and is not served", "0 90 setup 4 13 1\n1 2 request 12 91\n2 90 release 4 9\n3 92 setup 8 15 3",
			"4 1>90 p13 c9 by 8, ? 2>91 p12 c?, 8 3>92 p15 c?", "probably by call 8"},
		{"one of unknown priority may be to blame", "0 90 setup 4 13 1\n1 2 proceeding 7\n1 3 proceeding 8\n2 90 release 4 9\n3 92 setup 8 12 3",
			"4 1>90 p13 c9 by ?, 7 2>? p? c?, 8 3>92 p12 c?", "Several calls"},
		{"a dispatcher's other call", "0 90 setup 4 14 1\n1 91 setup 5 12 1\n15 90 release 4 9", "4 1>90 p14 c9 by ?, 5 1>91 p12 c?", ""},
		{"the called user, in a call that began unseen", "0 1 talk 4\n9 5 setup 7 15 2 individual\n10 1 release 4 9\n10 5 release 4 9",
			"4 ?>? p? c9 by 7, 7 2>5 p15 c?", "The called user, 5"},
		{"two victims", "0 90 setup 4 3 1\n0 92 setup 5 3 3\n1 2 request 15 91\n2 90 release 4 9\n2 92 release 5 9\n3 2 connect 7",
			"4 1>90 p3 c9 by ?, 5 3>92 p3 c9 by ?, 7 2>91 p15 c?", "Another call was pre-empted too"},
		{"one after the other", "0 90 setup 4 3 1\n0 92 setup 5 3 3\n1 90 release 4 9\n2 91 setup 7 15 2\n5 92 release 5 9\n6 93 setup 8 15 6",
			"4 1>90 p3 c9 by 7, 5 3>92 p3 c9 by 8, 7 2>91 p15 c?, 8 6>93 p15 c?", ""},
		{"the called user, forced", "0 5 setup 4 3 1 individual\n9 5 setup 7 14 2 individual\n9 2 connect 7\n10 1 release 4 9",
			"4 1>5 p3 c9 by 7, 7 2>5 p14 c?", "The called user, 5, was pre-empted; at this priority the user's application has no choice"},
		{"the called user, who may choose", "0 5 setup 4 3 1 individual\n9 1 setup 7 13 2 individual\n10 5 release 4 9",
			"4 1>5 p3 c9 by 7, 7 2>1 p13 c?", "application chooses"},
		{"group on group", "0 90 setup 4 3 1\n9 90 setup 7 15 2\n10 90 release 4 9", "4 1>90 p3 c9 by 7, 7 2>90 p15 c?", "either to leave the old call at once or to let its application choose"},
		{"a warning outside any call", `
			0 5 setup 4 3 1 individual
			1 5 {"ss":[{"service":"PPC","pdu":"IMPENDING-PRE-EMPTION","time_to_preemption":3}]}`, "4 1>5 p3 c? warned 3", ""},
		{"captures that do not follow on", "100 90 setup 4 3 1\n101 2 request 15 91\n0 90 release 4 9", "4 1>90 p3 c?, ? 2>91 p15 c?, 4 ?>? p? c9 by ?", ""},
	} {
		got, said := follow(t, testkit.New("", ie.Either).Script(t, c.script), nil)
		if got != c.want || !strings.Contains(said, c.says) {
			t.Errorf("%s:\ngot  %s\nwant %s\nsaid %s", c.name, got, c.want, said)
		}
	}
}

func TestOutsideData(t *testing.T) {
	for name, want := range map[string]string{
		"testnet/osmo-tetra.pcap.gz": "6 101>8388609 p0 c14, 7 100>8388609 p0 c14",
		"testnet/tetra-kit.log.gz":   "6 101>8388609 p0 c14, 7 100>8388609 p0 c14",
		"preemption-sequence.txt":    "4 3000001>101 p0 c9 by 7, 5 3000002>102 p0 c?, 6 3000003>103 p0 c?, 7 3000099>199 p15 c?",
	} {
		if got, _ := follow(t, testkit.Outside(t, name), nil); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestCallsNeverReleasedLeaveMemory(t *testing.T) {
	var script strings.Builder
	const n = 2 * calls.MaxOpenCalls
	for id := 1; id <= n; id++ {
		fmt.Fprintf(&script, "0 %d setup %d 3 1\n", id, id)
	}
	reported := 0
	tracker := calls.NewTracker(nil, calls.Events{Call: func(*calls.Call) { reported++ }})
	kit := testkit.New("", ie.Either)
	kit.Each(t, kit.Script(t, script.String()), tracker.Add)
	before := reported
	if tracker.Close(); before != n-calls.MaxOpenCalls || reported != n {
		t.Errorf("%d calls were reported before the end, and %d in all", before, reported)
	}
}

func TestCRV(t *testing.T) {
	policy, err := calls.LoadPolicy("p", strings.NewReader(`crv: {default: 1, by_priority: {"12-14": 2, 15: 3}, by_ssi: {11: 0, "10-19": 3, 90: 0}}`))
	testkit.Must(t, err)
	script := "0 91 setup 1 3 1\n0 90 setup 2 3 11\n0 91 setup 3 3 12\n0 90 setup 4 13 11\n0 90 talk 5\n0 1 connect 6 15"
	want := "1 1>91 p3 c? crv 1, 2 11>90 p3 c? crv 0, 3 12>91 p3 c? crv 3, 4 11>90 p13 c? crv 2, 5 ?>? p? c? crv ?, 6 1>? p15 c? crv 3"
	if got, _ := follow(t, testkit.New("", ie.Either).Script(t, script), policy); got != want {
		t.Errorf("got %s", got)
	}
}

func TestPolicyMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"crv:\n  default: 4":                "p: line 2: default must be a whole number from 0 to 3",
		"crv:\n  by_sii: {}":                `p: line 2: unknown key "by_sii"; did you mean "by_ssi"?`,
		"crv:\n  by_priority:\n    16: 1":   "p: line 3: a key must be a whole number from 0 to 15",
		"crv:\n  by_ssi:\n    9-1: 1":       `p: line 3: the range "9-1" runs backwards`,
		"crv:\n  by_ssi:\n    1: high":      "p: line 3: a CRV must be a whole number from 0 to 3",
		"crv:\n  by_priority:\n    0010: 1": "p: line 3: 0010 could be bits or a number: write 0b0010 or 10",
		"crv:\n  by_ssi: [1]":               "p: line 2: by_ssi must be a mapping",
		"\nack_timeout: 10":                 "p: line 2: ack_timeout must be a time",
		"setup_limit: 0s":                   "p: line 1: setup_limit must be a time above zero",
		"crv: {}\ncrv: {}":                  `p: line 2: key "crv" occurs twice`,
		"crv:\n\tdefault: 1":                "p: line 2: bad YAML: found character that cannot start any token; indent with spaces, not tabs",
		"crv:\n# Z\xfcrich\n":               "p: line 2: the text is not UTF-8",
		"crv: " + strings.Repeat("[", 1e5):  "p: line 1: bad YAML",
	} {
		if _, err := calls.LoadPolicy("p", strings.NewReader(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzPolicy(f *testing.F) {
	f.Add("crv:\n  default: 0\n  by_priority: &a {\"12-14\": 2, \"15\": 3}\n  by_ssi: *a\nack_timeout: 10s\n")
	f.Fuzz(func(t *testing.T, text string) {
		policy, err := calls.LoadPolicy("p", strings.NewReader(text))
		if err != nil && !strings.HasPrefix(err.Error(), "p: ") || err == nil && policy.AckTimeout() <= 0 {
			t.Errorf("%v, %+v", err, policy)
		}
	})
}
