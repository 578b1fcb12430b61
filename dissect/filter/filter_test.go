package filter_test

import (
	"strconv"
	"strings"
	"testing"

	"ppcdump/dissect"
	"ppcdump/dissect/filter"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// Each PDU has its own frame, and a null PDU after it that the tests leave out.
const script = `
	0 100 setup 4 15 7
	1 250 setup 5 3 8
	2 300 release 4 9
	3 100 warn 5 12
	4 500 {"ss":[{"service":"PPC","pdu":"INTERROGATE","identities":[{"ssi":1},{"ssi":2}]}]}
	5 500 {"ss":[{"service":"CRT","pdu_type":5,"body":"0110"}]}`

func TestMatches(t *testing.T) {
	kit := testkit.New("", ie.Either)
	pcap := kit.Script(t, script).String()
	for text, want := range map[string]string{
		`ppc`:                        "45",
		`crt or ss.service == "ppc"`: "456",
		`!cmce.call_priority`:        "3456",
		`cmce.call_priority >= 12 && mac.ssi in {100, 200..299}`: "1",
		`mac.ssi in {0x64 200..299}`:                             "124",
		`mac.ssi not in {100, 500}`:                              "23",
		`pdu == "D-RELEASE"`:                                     "3",
		`pdu eq d_release`:                                       "3",
		`pdu contains "setup"`:                                   "12",
		`ss.pdu == "IMPENDING-PRE-EMPTION"`:                      "4",
		`diag.code == "reserved-value"`:                          "4",
		`diag.severity in {note, error}`:                         "6",
		`ppc.ssi == 2`:                                           "5",
		`ppc.ssi != 2`:                                           "",
		`ppc.ssi != 3`:                                           "5",
		`cmce.call_priority != 15`:                               "2",
		`cmce.call_priority < 15 or cmce.call_priority > 15`:     "2",
		`cmce.call_priority le 010`:                              "2",
		`cmce.disconnect_cause == "pre-emptive use of resource"`: "3",
		`cmce.call_priority contains "emergency"`:                "1",
		`frame == 1 || frame == 2 && frame == 3`:                 "1",
		`(frame == 1 || frame == 2) and not frame == 1`:          "2",
		`ss.body == 0110 && ss.body contains "11"`:               "6",
		`direction == up`:                                        "5",
		`cmce.facility`:                                          "4",
		`time > "2027-01-15T08:00:04Z"`:                          "6",
	} {
		f, err := filter.Parse(text, kit.Catalog)
		testkit.Must(t, err)
		got := ""
		kit.Each(t, strings.NewReader(pcap), func(r *dissect.Record) {
			if r.Signalling() && f.Match(r) {
				got += strconv.Itoa(r.Frame)
			}
		})
		if got != want {
			t.Errorf("%s: frames %q, want %q", text, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	catalog := dissect.NewCatalog()
	for text, want := range map[string]string{
		`cmce.call_priorty > 1`:          `column 1: unknown field "cmce.call_priorty"; did you mean "cmce.call_priority"?`,
		`ppc && call_priority`:           `column 8: unknown field "call_priority"; did you mean "cmce.call_priority"?`,
		`pdu == "D-RELEAS"`:              `did you mean "D-RELEASE"?`,
		`mac.ssi = 1`:                    `did you mean "=="?`,
		`mac.ssi ==`:                     "the filter ends where a value should follow",
		`mac.ssi > x`:                    "not a whole number",
		`mac.ssi in {9..1}`:              "runs backwards",
		`mac.ssi in {}`:                  "expected a value",
		`(ppc`:                           "closing bracket",
		`ppc pc`:                         "column 5: expected &&",
		`ppc == 1`:                       "has no value",
		`pdu > 1`:                        "is not a number",
		`pdu == "x`:                      "not closed",
		strings.Repeat("(", 200) + "ppc": "nested more than 100",
		strings.Repeat("!", 1<<17):       "longer than the limit",
	} {
		if _, err := filter.Parse(text, catalog); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %q", text, err, want)
		}
	}
}

// FuzzFilter checks that a filter which lets idle blocks be skipped matches none.
func FuzzFilter(f *testing.F) {
	for _, seed := range []string{`!cmce || mac.ssi in {1, 2..5}`, `pdu == "SYNC" or (ppc.ssi != 0x1 and diag.code contains "x")`, `mac.pdu`, `pdu == d-setup`} {
		f.Add(seed)
	}
	kit := testkit.New("mac", ie.Down)
	// Blocks of BSCH, AACH, SYSINFO and a null PDU.
	idle := "0x100000000000000\n0xC000\n0x8" + strings.Repeat("0", 30) + "\n0x00108" + strings.Repeat("0", 26)
	busy := kit.Script(f, script).String()
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := filter.Parse(text, kit.Catalog)
		if err != nil {
			return
		}
		kit.Each(t, strings.NewReader(busy), func(r *dissect.Record) { parsed.Match(r) })
		kit.Each(t, strings.NewReader(idle), func(r *dissect.Record) {
			if parsed.Match(r) && parsed.NeedsSDU() {
				t.Errorf("%s matches %s, which would have been skipped", text, r.Name())
			}
		})
	})
}
