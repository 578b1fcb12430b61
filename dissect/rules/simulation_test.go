package rules_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"ppcdump/dissect/internal/testkit"
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
)

var (
	seeds     = flag.Uint64("seeds", 8, "how many networks TestSimulation makes of each size")
	firstSeed = flag.Uint64("first-seed", 0, "the seed of the first of those")
	verbose   = flag.Bool("pdus", false, "with a fault in TestSimulation, print the PDUs heard and the calls found")
)

var epoch = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

// A reported call is a row of calls -T json.
type reported struct {
	Calling     int `json:"calling_ssi"`
	Called      int `json:"called_ssi"`
	Start, End  time.Time
	Outcome     string
	Setup       *int64 `json:"setup_ms"`
	Preempted   bool
	PreemptedBy int `json:"preempted_by"`
	Legs        []leg
	Events      []event
}

type (
	leg   struct{ SSI int }
	event struct{ Kind string }
)

// A hearing is one listener's view of a network.
type hearing struct {
	*network
	heard    []pdu
	rows     []reported
	findings []rules.Finding
}

func recordsOf(pdus []pdu) (records []string) {
	for _, p := range pdus {
		records = append(records, fmt.Sprintf(`{"time":%q,"carrier":%d,"mac":{"ssi":%d%s},%s}`,
			epoch.Add(p.at).Format(time.RFC3339Nano), p.cell.carrier, p.ssi, p.allocation, p.members))
	}
	return records
}

func (n *network) hear(t *testing.T, keep func(pdu) bool) *hearing {
	h := &hearing{network: n, heard: slices.DeleteFunc(slices.Clone(n.sent), func(p pdu) bool { return !keep(p) })}
	var rows []row
	rows, h.findings = analyse(t, testkit.New("", ie.Either).Pack(t, recordsOf(h.heard)...), loadPolicy(t, simulatedPolicy))
	testkit.Must(t, json.Unmarshal([]byte(asText(rows)), &h.rows))
	t.Cleanup(func() {
		if !t.Failed() || !*verbose {
			return
		}
		for i, p := range h.heard {
			t.Logf("%d %v %d %d %s%s", i+1, p.at, p.cell.carrier, p.ssi, p.members, p.allocation)
		}
		for _, r := range rows {
			t.Log(asText(r))
		}
	})
	return h
}

// troubled tells whether an emergency call really failed or waited.
func (c *call) troubled() bool {
	return c.priority == 15 && (c.failed || c.served-c.asked > 12*time.Second)
}

// checkWarnings allows a warning only where one of its frames is of a caller whose emergency call was troubled.
func (h *hearing) checkWarnings(t *testing.T) {
	for _, f := range h.findings {
		deserved := func(c *call) bool {
			return c.troubled() && strings.Contains(f.Message, fmt.Sprint("from ", c.caller.ssi)) && slices.ContainsFunc(f.Frames, func(frame int) bool {
				return h.heard[frame-1].at >= c.asked && h.heard[frame-1].at <= c.attempt+time.Minute
			})
		}
		if f.Severity > ie.Note && !((f.Code == "emergency-failed" || f.Code == "emergency-slow") && slices.ContainsFunc(h.calls, deserved)) {
			t.Errorf("false alarm: %+v", f)
		}
	}
}

// victimOf returns the call that a row which says "pre-empted" is about.
func (h *hearing) victimOf(r reported) *call {
	for _, c := range h.calls {
		if c.preemptedBy == nil || (r.End.Sub(epoch)-c.ended).Abs() > time.Second {
			continue
		}
		for _, leg := range r.Legs {
			if leg.SSI == c.group || leg.SSI == c.caller.ssi || c.called != nil && leg.SSI == c.called.ssi {
				return c
			}
		}
	}
	return nil
}

// checkNames returns the victims whose pre-emptor is named, and fails for a wrong name.
func (h *hearing) checkNames(t *testing.T) map[*call]bool {
	named := map[*call]bool{}
	for _, r := range h.rows {
		// A caller who joined a group call shares its fate, and has no leg of the group's.
		if r.PreemptedBy == 0 || !slices.ContainsFunc(r.Legs, func(l leg) bool { return l.SSI == r.Called }) && slices.ContainsFunc(r.Events, func(e event) bool { return e.Kind == "joined" }) {
			continue
		}
		victim := h.victimOf(r)
		if victim == nil {
			t.Errorf("no such pre-emption: %+v", r)
			continue
		}
		named[victim] = true
		if by := victim.preemptedBy; !slices.Contains(by.names, r.PreemptedBy) {
			t.Errorf("at %v call %v was pre-empted by %v of %d, not by %d", victim.ended, victim.names, by.names, by.caller.ssi, r.PreemptedBy)
		}
	}
	return named
}

// checkWhole holds a listener who misses nothing to the whole truth.
func (h *hearing) checkWhole(t *testing.T, named map[*call]bool) {
	for _, c := range h.calls {
		if c.preemptedBy != nil && !named[c] {
			t.Errorf("at %v the pre-emption of call %v by %v is not named", c.ended, c.names, c.preemptedBy.names)
		}
		i := slices.IndexFunc(h.rows, func(r reported) bool { return r.Calling == c.caller.ssi && r.Start.Sub(epoch) == c.attempt })
		switch {
		case i < 0 && c.priority < 12 && c.joined:
		case i < 0:
			t.Errorf("the request of %d at %v has no row", c.caller.ssi, c.attempt)
		case c.failed == (h.rows[i].Outcome == "connected") || h.rows[i].Outcome == "unknown":
			t.Errorf("the request of %d at %v is %s", c.caller.ssi, c.attempt, h.rows[i].Outcome)
		case (c.served != 0) != (h.rows[i].Setup != nil) || c.served != 0 && *h.rows[i].Setup != (c.served-c.asked).Milliseconds():
			t.Errorf("the request of %d at %v took %v: %+v", c.caller.ssi, c.attempt, c.served-c.asked, h.rows[i])
		}
		told := func(f rules.Finding) bool {
			return strings.HasPrefix(f.Code, "emergency-") && strings.Contains(f.Message, fmt.Sprint("from ", c.caller.ssi))
		}
		if c.troubled() && !slices.ContainsFunc(h.findings, told) {
			t.Errorf("nothing is said of the emergency call of %d at %v", c.caller.ssi, c.attempt)
		}
	}
}

func TestSimulation(t *testing.T) {
	preemptions, troubled := 0, 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		for cells := 1; cells <= 2; cells++ {
			n, loss := simulate(seed, cells, 10*time.Minute), rand.New(rand.NewPCG(seed, 20))
			for _, c := range n.calls {
				if c.preemptedBy != nil {
					preemptions++
				}
				if c.troubled() {
					troubled++
				}
			}
			for _, view := range []struct {
				name string
				keep func(pdu) bool
			}{
				{"whole", func(pdu) bool { return true }},
				{"downlink", func(p pdu) bool { return !p.up }},
				{"mid-call", func(p pdu) bool { return p.at > time.Duration(100+7*seed%300)*time.Second }},
				{"lossy", func(pdu) bool { return loss.IntN(20) > 0 }},
			} {
				t.Run(fmt.Sprintf("%d-%d-%s", seed, cells, view.name), func(t *testing.T) {
					h := n.hear(t, view.keep)
					h.checkWarnings(t)
					if named := h.checkNames(t); view.name == "whole" {
						h.checkWhole(t, named)
					}
				})
			}
		}
	}
	if t.Logf("%d pre-emptions, and %d emergency calls that failed or waited", preemptions, troubled); preemptions < 10*int(*seeds) || troubled < int(*seeds) {
		t.Error("the simulated networks are too quiet to test anything")
	}
}
