package rules_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
)

// A trackingCase is a script with "; " between its lines, and all that it must give, with ", " between the items.
// Each row is "ID CALLER>CALLED pPRIORITY", then any outcome but "connected", "cCAUSE", "by ID ATTRIBUTION",
// "without USERS" and, where the case gives them, its details and all its events in brackets.
// The codes of the warnings come last. Notes count only where the case has "note CODE" or "no notes".
//
// A detail is KEY=VALUE for a key of the row's JSON, or KIND.KEY=VALUE for one of its first event of a kind.
// "?" is for a key that is absent, and legs are written as in legs=4:1,4:5, each with its identifier and address.
type trackingCase struct{ name, script, want string }

// Calls that many cases begin with.
const (
	// groupCall is call 4, from user 1 to group 90.
	groupCall = "0 90 setup 4 3 1; "
	// offeredCall is call 4, from user 1 to user 5. individualCall is the same, connected.
	offeredCall    = "0 1 request 3 5 individual; 0.1 1 proceeding 4; 0.1 5 setup 4 3 1 individual; "
	individualCall = offeredCall + "0.2 5 accept 4; 0.3 1 connect 4; "
	// twoCellCall is groupCall on carrier 1, which is call 9 on carrier 2.
	twoCellCall = groupCall + "0 90 setup 9 3 1 #2; "
)

func runTracking(t *testing.T, policy string, cases []trackingCase) {
	t.Helper()
	for _, c := range cases {
		script := onCarrier(strings.ReplaceAll(c.script, "; ", "\n"))
		rows, findings := analyse(t, testkit.New("", ie.Either).Script(t, script), loadPolicy(t, policy))
		var items []string
		want := strings.Split(c.want, ", ")
		for i, r := range rows {
			items = append(items, r.describeLike(t, want[min(i, len(want)-1)]))
		}
		items = append(items, findingCodes(findings, strings.Contains(c.want, "note"))...)
		if got := strings.Join(items, ", "); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
	}
}

func findingCodes(findings []rules.Finding, withNotes bool) (codes []string) {
	noted := false
	for _, f := range findings {
		if f.Severity > ie.Note {
			codes = append(codes, f.Code)
		} else if withNotes {
			codes, noted = append(codes, "note "+f.Code), true
		}
	}
	if withNotes && !noted {
		codes = append(codes, "no notes")
	}
	return codes
}

// describeLike describes a row with the details, and the events, that the wanted description has.
func (r row) describeLike(t *testing.T, want string) string {
	text, events, _ := strings.Cut(r.brief(t, strings.HasSuffix(want, "]")), " [")
	for _, word := range strings.Fields(want) {
		if key, _, isDetail := strings.Cut(word, "="); isDetail {
			text += " " + key + "=" + cmp.Or(r.detail(t, key), "?")
		}
	}
	return strings.TrimSuffix(text+" ["+events, " [")
}

func (r row) detail(t *testing.T, key string) string {
	list := func(key string) (rows []row) {
		testkit.Must(t, json.Unmarshal(r[key], &rows))
		return rows
	}
	if kind, member, ofEvent := strings.Cut(key, "."); ofEvent {
		for _, e := range list("events") {
			if e.detail(t, "kind") == kind {
				return e.detail(t, member)
			}
		}
		return "no such event"
	}
	if key != "legs" {
		return strings.Trim(string(r[key]), `"`)
	}
	var legs []string
	for _, leg := range list("legs") {
		legs = append(legs, fmt.Sprintf("%s:%s", leg["call_identifier"], leg["ssi"]))
	}
	return strings.Join(legs, ",")
}

func (r row) brief(t *testing.T, withEvents bool) string {
	value := func(key string) string { return cmp.Or(strings.Trim(string(r[key]), `"[]`), "?") }
	text := fmt.Sprintf("%s %s>%s p%s", value("call_identifier"), value("calling_ssi"), value("called_ssi"), value("priority"))
	if outcome := value("outcome"); outcome != "connected" {
		text += " " + outcome
	}
	if r["disconnect_cause"] != nil {
		text += " c" + value("disconnect_cause")
	}
	if value("preempted") == "true" {
		text += strings.TrimSuffix(" by "+value("preempted_by")+" "+value("attribution"), " ?")
	}
	if r["preempted_users"] != nil {
		text += " without " + value("preempted_users")
	}
	if !withEvents {
		return text
	}
	var events []event
	testkit.Must(t, json.Unmarshal(r["events"], &events))
	var kinds []string
	for _, e := range events {
		kinds = append(kinds, e.Kind)
	}
	return fmt.Sprint(text, " ", kinds)
}
