package filter_test

import (
	"os/exec"
	"regexp"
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
		`cmce.call_priority le 10`:                               "2",
		`cmce.disconnect_cause == "pre-emptive use of resource"`: "3",
		`cmce.call_priority contains "emergency"`:                "1",
		`frame == 1 || frame == 2 && frame == 3`:                 "1",
		`(frame == 1 || frame == 2) and not frame == 1`:          "2",
		`ss.body == 0110 && ss.body contains "11"`:               "6",
		`direction == up`:                                        "5",
		`pdu == "PPC IMPENDING-PRE-EMPTION"`:                     "4",
		`pdu != "PPC IMPENDING-PRE-EMPTION"`:                     "12356",
		`pdu != "D-INFO"`:                                        "12356",
		`pdu not in {"D-SETUP", "PPC INTERROGATE"}`:              "346",
		`pdu matches "^d-(setup|release)$"`:                      "123",
		`pdu ~ r"\bINTERROGATE"`:                                 "5",
		`cmce.call_priority matches "emergency|^priority 3"`:     "12",
		`cmce.call_priority & 8`:                                 "1",
		`cmce.call_priority & 0xC == 0`:                          "2",
		`(cmce.call_priority & 3) == 3 && !(mac.ssi & 1)`:        "12",
		`frame contains 2c && frame == 3`:                        "3",
		`frame contains 12 && frame == 3`:                        "",
		`ssi == 2`:                                               "5",
		`ssi == 8 || ssi == 300`:                                 "23",
		`ssi != 100`:                                             "2356",
		`mac.ssi == 007`:                                         "",
		`time >= 08:00:02 && frame.time < "8:00:03.5"`:           "34",
		`frame.time in {08:00..08:00:01}`:                        "12",
		`frame.time > "Jan 15, 2027 08:00:04 UTC"`:               "6",
		`frame.time_relative > 3.5 && frame.time_delta == 1`:     "56",
		`frame.time_epoch == 1800000001`:                         "2",
		`hex contains 00:01:2c`:                                  "3",
		`frame contains 00:01:2C`:                                "3",
		`hex contains 00:12`:                                     "",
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
		`cmce.call_priorty > 1`:              `column 1: unknown field "cmce.call_priorty"; did you mean "cmce.call_priority"?`,
		`ppc && call_priority`:               `column 8: unknown field "call_priority"; did you mean "cmce.call_priority"?`,
		`pdu == "D-RELEAS"`:                  `did you mean "D-RELEASE"?`,
		`mac.ssi = 1`:                        `did you mean "=="?`,
		`mac.ssi ==`:                         "the filter ends where a value should follow",
		`mac.ssi > x`:                        "not a whole number",
		`mac.ssi in {9..1}`:                  "runs backwards",
		`mac.ssi in {}`:                      "expected a value",
		`cmce.call_priority == 010`:          "010 is unclear",
		`mac.ssi in {1, 0100}`:               "0100 is unclear",
		`mac.ssi & 010`:                      "010 is unclear",
		`ssi & 0xFFFFFF == 1099`:             "may be a range",
		`cmce.call_priority & 0xC == 3`:      "& 0xc is never 3",
		`cmce.call_priority & 0xC in {4, 5}`: "is never 5",
		`cmce.call_priority & 0xC > 12`:      "is never > 12",
		`ppc.priority & 0x100`:               "takes no bits of ppc.priority, which has 4",
		`frame & 0`:                          "takes no bits",
		`pdu matches "^D-RELAESE"`:           "pdu never matches",
		`hex matches "48:91"`:                "hex never matches",
		`hex matches r"48\s91"`:              "hex never matches",
		`ss.body matches "4891"`:             "never matches",
		`summary contains "x"`:               "only a column",
		`_ws.col.Time`:                       "use time or frame.time_relative",
		`ppc & pc`:                           `did you mean "&&"?`,
		`pdu matches "("`:                    "missing closing )",
		`time > 25:00`:                       "not a time of day",
		`frame.time_relative > 1m`:           "not a number of seconds",
		`frame contains "Hi"`:                "sds.text",
		`frame contains "cafe"`:              "sds.text",
		`ssi == 16777216`:                    "it has 24 bits",
		`pdu == "WITHDRAW"`:                  `did you mean "PPC WITHDRAW"?`,
		`tetra.call_priority > 1`:            "use cmce.call_priority",
		`tetra.d_Setup_element`:              `use pdu == "D-SETUP"`,
		`_ws.malformed`:                      `use diag.severity == "error"`,
		`(ppc`:                               "closing bracket",
		`ppc pc`:                             "column 5: expected &&",
		`ppc == 1`:                           "has no value",
		`pdu > 1`:                            "is not a number",
		`pdu == "x`:                          "not closed",
		strings.Repeat("(", 200) + "ppc":     "nested more than 100",
		strings.Repeat("!", 1<<17):           "longer than the limit",
	} {
		if _, err := filter.Parse(text, catalog); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %q", text, err, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	catalog := dissect.NewCatalog()
	for text, want := range map[string]string{
		`pdu == "BL-UDATA"`:                                   `use llc.pdu == "BL-UDATA"`,
		`pdu contains "BL-"`:                                  `use llc.pdu == "BL-`,
		`pdu in {D-SETUP, cmce}`:                              "use cmce",
		`pdu != "MAC-RESOURCE"`:                               `use mac.pdu == "MAC-RESOURCE"`,
		`pdu contains "WITHDRAWL"`:                            `pdu never contains "WITHDRAWL"`,
		`hex contains "40 00"`:                                "hex never contains",
		`pdu contains "DATA" || pdu == "SYNC" || pdu == "MM"`: "",
		`llc.pdu == "BL-UDATA" || pdu contains "null"`:        "",
		`hex matches "^(48:?91|zz)[a-f]+" || hex contains 4f`: "",
		`cmce.call_priority & 0xFF >= 15`:                     "",
	} {
		f, err := filter.Parse(text, catalog)
		testkit.Must(t, err)
		got := strings.Join(f.Warnings(), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: warned %q, want %q", text, got, want)
		}
	}
}

// Whatever an error offers in place of one of tshark's names is a filter.
func TestAdviceForTsharksNames(t *testing.T) {
	fields, err := exec.Command("tshark", "-G", "fields").Output()
	if err != nil {
		t.Skip("tshark:", err)
	}
	catalog, advised := dissect.NewCatalog(), 0
	for _, name := range regexp.MustCompile(`\ttetra\.\S+`).FindAllString(string(fields), -1) {
		_, err := filter.Parse(name, catalog)
		if err == nil || !strings.Contains(err.Error(), "tshark's name") {
			t.Fatalf("%s: %v", name, err)
		}
		if _, ours, found := strings.Cut(err.Error(), ": use "); found {
			advised++
			if _, err := filter.Parse(ours, catalog); err != nil {
				t.Errorf("%s: use %s: %v", name, ours, err)
			}
		}
	}
	if advised < 200 {
		t.Errorf("only %d names have an equivalent", advised)
	}
}

// FuzzFilter checks that a filter which lets idle blocks be skipped matches none.
func FuzzFilter(f *testing.F) {
	for _, seed := range []string{`!cmce || mac.ssi in {1, 2..5}`, `pdu == "SYNC" or (ppc.ssi != 0x1 and diag.code contains "x")`, `mac.pdu`, `(ssi & 1) == 1 or hex contains 48:91 or pdu ~ "a" or time > 1:00`, `pdu == d-setup`} {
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
