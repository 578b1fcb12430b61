package rules_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
	"ppcdump/output"
)

// A row is a line of calls -T json.
type row map[string]json.RawMessage

// analyse returns what calls -T json and check make of a capture.
func analyse(t testkit.T, in io.Reader, policy *calls.Policy) (rows []row, findings []rules.Finding) {
	return analyseSome(t, in, policy, func(*capture.Block) bool { return true })
}

// analyseSome is analyse for a listener who hears only some of the blocks.
func analyseSome(t testkit.T, in io.Reader, policy *calls.Policy, hears func(*capture.Block) bool) (rows []row, findings []rules.Finding) {
	var text bytes.Buffer
	out := output.New(&text, false)
	w, err := out.Calls("json")
	testkit.Must(t, err)
	tracker := calls.NewTracker(policy, calls.Events{Call: w.Call})
	var checker *rules.Checker
	stream := testkit.New("", ie.Either).Catalog.NewStream(dissect.Options{SkipIdle: true}, func(r *dissect.Record) error {
		tracker.Add(r)
		checker.Add(r)
		return nil
	})
	tracker.Listen(&stream.Seen)
	checker = rules.NewChecker(rules.Config{Policy: policy}, &stream.Seen, func(f *rules.Finding) {
		if f.Message == "" || f.Frame > 0 && f.Clause == "" {
			t.Fatalf("incomplete finding: %+v", f)
		}
		findings = append(findings, *f)
	})
	reader := capture.Reader{OnTick: stream.Tick, OnBadLine: func(_ int, err error) { t.Fatalf("%v", err) }, OnBlock: func(b *capture.Block) error {
		if !hears(b) {
			return nil
		}
		return stream.Add(b)
	}}
	testkit.Must(t, reader.Read(in))
	testkit.Must(t, stream.Close())
	tracker.Close()
	checker.Close()
	testkit.Must(t, out.Flush())
	return testkit.Lines[row](t, &text), findings
}

// matches takes "*" for any value, and "events" for kinds that come in that order among others.
func (r row) matches(want row) bool {
	for key, value := range want {
		var compact bytes.Buffer
		_ = json.Compact(&compact, value)
		switch {
		case key == "events":
			var kinds []string
			var events []struct{ Kind string }
			_, _ = json.Unmarshal(value, &kinds), json.Unmarshal(r[key], &events)
			for _, e := range events {
				if len(kinds) > 0 && e.Kind == kinds[0] {
					kinds = kinds[1:]
				}
			}
			if len(kinds) > 0 {
				return false
			}
		case compact.String() == "null":
			if r[key] != nil {
				return false
			}
		case r[key] == nil, compact.String() != `"*"` && compact.String() != string(r[key]):
			return false
		}
	}
	return true
}

func asText[V row | []row](v V) string {
	text, _ := json.Marshal(v)
	return strings.ReplaceAll(string(text), "},{\"at", "},\n{\"at")
}

// A scenario is an incident and its verdict, both model-written from the standards.
type scenario struct {
	Name, About               string
	Policy                    bool
	PolicyFile                string `json:"policy_file"`
	Alarms, May, Notes, Never []string
	Calls                     []row
	Rows                      int

	records []string
	policy  *calls.Policy
}

func loadScenarios(t *testing.T) []*scenario {
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join("testdata", "scenarios", name))
		testkit.Must(t, err)
		return string(text)
	}
	var scenarios []*scenario
	testkit.Must(t, json.Unmarshal([]byte(read("expected.json")), &scenarios))
	for _, s := range scenarios {
		s.records = strings.Split(strings.TrimSpace(read(s.Name+".jsonl")), "\n")
		if s.Policy || s.PolicyFile != "" {
			s.policy = loadPolicy(t, read(cmp.Or(s.PolicyFile, "policy.yaml")))
		}
	}
	return scenarios
}

func TestScenarios(t *testing.T) {
	for _, s := range loadScenarios(t) {
		t.Run(s.Name, func(t *testing.T) {
			rows, findings := analyse(t, testkit.New("", ie.Either).Pack(t, s.records...), s.policy)
			var alarms, notes []string
			for _, f := range findings {
				if f.Severity == ie.Note {
					notes = append(notes, f.Code)
				} else {
					alarms = append(alarms, f.Code)
				}
				if slices.Contains(s.Never, f.Code) || f.Severity > ie.Note && !slices.Contains(slices.Concat(s.Alarms, s.May), f.Code) {
					t.Errorf("unwanted: %+v", f)
				}
			}
			for got, wanted := range map[*[]string][]string{&alarms: s.Alarms, &notes: s.Notes} {
				for _, code := range wanted {
					if !slices.Contains(*got, code) {
						t.Errorf("%s is missing from %+v", code, findings)
					}
				}
			}
			for _, want := range s.Calls {
				if !slices.ContainsFunc(rows, func(r row) bool { return r.matches(want) }) {
					t.Errorf("%s\nno row is like %s in\n%s", s.About, asText(want), asText(rows))
				}
			}
			if s.Rows != 0 && len(rows) != s.Rows {
				t.Errorf("%d rows, want %d", len(rows), s.Rows)
			}
		})
	}
}

func loadPolicy(t testkit.T, text string) *calls.Policy {
	if text == "" {
		return nil
	}
	policy, err := calls.LoadPolicy("policy", strings.NewReader(text))
	testkit.Must(t, err)
	return policy
}
