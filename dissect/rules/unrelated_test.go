package rules_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// Unrelated traffic has SSIs from here on.
const strangers = 700_000

type timedRecord struct {
	Time    time.Time
	Carrier int
	CMCE    struct{ PDU string }
	text    string
}

func parseRecords(t *testing.T, texts []string) []timedRecord {
	records := make([]timedRecord, len(texts))
	for i, text := range texts {
		r := &records[i]
		testkit.Must(t, json.Unmarshal([]byte(text), r))
		// An uplink PDU that names no carrier could be of either cell.
		if r.text = text; r.Carrier == 0 {
			r.Carrier, r.text = 100, `{"carrier":100,`+text[1:]
		}
	}
	return records
}

// unrelatedScript has users join a call that no scenario can pre-empt, another cell that uses the same identifiers
// and pre-empts its own calls, and a lost PDU some minutes before.
func unrelatedScript(random *rand.Rand, records []timedRecord) string {
	var script strings.Builder
	uplink := slices.ContainsFunc(records, func(r timedRecord) bool { return strings.HasPrefix(r.CMCE.PDU, "U-") })
	length := records[len(records)-1].Time.Sub(records[0].Time).Seconds()
	say := func(at float64, carrier, ssi int, format string, args ...any) {
		if at <= length && (uplink || !strings.HasPrefix(format, "request")) {
			fmt.Fprintf(&script, "%.3f %d %s #%d\n", at, strangers+ssi, fmt.Sprintf(format, args...), carrier)
		}
	}
	here, before := records[0].Carrier, -200-3000*random.Float64()
	say(before, here, 1, "request 3 %d", strangers+2)
	say(before+1, here, 1, "release 0 3")
	say(before+5, here, 3, "connect 901")
	say(before+6, here, 3, "release 901 1")
	for i := range 12 {
		// Each comes just before or after a PDU of the scenario.
		at, user := pickOne(random, records).Time.Sub(records[0].Time).Seconds()+random.Float64()*0.6-0.4, 100+10*i
		if i%2 == 0 {
			say(at-1, here, user+1, "setup %d 15 %d notification_indicator=0", 910+i, strangers+user+2)
			say(at, here, user, "request 3 %d", strangers+user+1)
			say(at+0.2, here, user, "connect %d transmission_grant=3 call_ownership=0", 910+i)
			continue
		}
		there := 3000 + i
		say(at-2, there, user+1, "setup 4 3 %d @2/4", strangers+user+2)
		say(at-0.1, there, user, "request 14 %d", strangers+user+3)
		say(at, there, user+1, "release 4 9")
		say(at+0.1, there, user, "connect 7 14 @2/5")
		say(at+0.5, there, user+4, "connect 5")
	}
	return script.String()
}

func pickOne(random *rand.Rand, records []timedRecord) timedRecord {
	return records[random.IntN(len(records))]
}

// answers returns the warnings of a capture, and who pre-empted each call that is not a stranger's.
func answers(t *testing.T, records []timedRecord, policy *calls.Policy) []string {
	var texts, all []string
	for _, r := range records {
		texts = append(texts, r.text)
	}
	rows, findings := analyse(t, testkit.New("", ie.Either).Pack(t, texts...), policy)
	for _, f := range findings {
		if f.Severity > ie.Note {
			all = append(all, f.Code+": "+f.Message)
		}
	}
	for _, r := range rows {
		var calling int
		if _ = json.Unmarshal(r["calling_ssi"], &calling); calling < strangers && (string(r["preempted"]) == "true" || r["preempted_users"] != nil) {
			all = append(all, fmt.Sprintf("call %s by %s %s %s", r["call_identifier"], r["preempted_by"], r["attribution"], r["preempted_users"]))
		}
	}
	slices.Sort(all)
	return all
}

func TestUnrelatedTrafficChangesNoAnswer(t *testing.T) {
	for i, s := range loadScenarios(t) {
		records := parseRecords(t, s.records)
		want := answers(t, records, s.policy)
		for seed := range max(*seeds/4, 1) {
			script := unrelatedScript(rand.New(rand.NewPCG(seed, uint64(i))), records)
			mixed := slices.Concat(records, parseRecords(t, testkit.ScriptRecords(t, records[0].Time, script)))
			slices.SortStableFunc(mixed, func(a, b timedRecord) int { return a.Time.Compare(b.Time) })
			if got := answers(t, mixed, s.policy); !slices.Equal(got, want) {
				t.Errorf("%s with seed %d:\ngot  %q\nwant %q", s.Name, seed, got, want)
			}
		}
	}
}
