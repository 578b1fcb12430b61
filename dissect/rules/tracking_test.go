package rules_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"ppcdump/dissect/internal/testkit"
	ie "ppcdump/ieformat"
)

// A trackingCase is a script with "; " between its lines, and all that it must give, with ", " between the items.
// Each row is "ID CALLER>CALLED pPRIORITY", then any outcome but "connected", "cCAUSE", "by ID ATTRIBUTION",
// "without USERS" and, where the case gives them, all its events in brackets. The codes of the warnings come last.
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
			items = append(items, r.brief(t, i < len(want) && strings.HasSuffix(want[i], "]")))
		}
		for _, f := range findings {
			if f.Severity > ie.Note {
				items = append(items, f.Code)
			}
		}
		if got := strings.Join(items, ", "); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
	}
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
