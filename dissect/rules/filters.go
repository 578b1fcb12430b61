package rules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/filter"
	ie "ppcdump/ieformat"
)

// filterChecks applies the user's Select, Require and Forbid filters.
type filterChecks struct {
	tagger          filter.Tagger
	selection       *filter.Selection
	require, forbid []condition
}

// A condition is one Require or Forbid filter.
type condition struct {
	*filter.Filter
	// callTest is nil for a filter about PDUs.
	callTest filter.CallTest
	met      bool
}

func (g *filterChecks) compile(c *Config) (err error) {
	conditions := func(filters []*filter.Filter) (all []condition) {
		for _, f := range filters {
			next := condition{Filter: f}
			if f.AboutCalls() {
				test, testErr := g.tagger.Test(f)
				next.callTest, err = test, cmp.Or(err, testErr)
			}
			all = append(all, next)
		}
		return all
	}
	g.selection, err = g.tagger.Select(c.Select)
	g.require, g.forbid = conditions(c.Require), conditions(c.Forbid)
	return err
}

func (g *filterChecks) matchPDU(r *dissect.Record, result *pduResult) {
	for i, f := range g.require {
		if !f.met && f.callTest == nil && f.Match(r) {
			result.metRequirements = append(result.metRequirements, i)
		}
	}
	for _, f := range g.forbid {
		if f.callTest == nil && f.Match(r) {
			result.findings = append(result.findings, newFinding(forbiddenPDU, r.Frame, r.Frames, fmt.Sprintf("%s matches the forbidden filter %s.", pduNames(r), f)))
		}
	}
}

// pduNames returns the name of a record's PDU and those of the PDUs that it carries, as in "U-FACILITY with PPC WITHDRAW".
func pduNames(r *dissect.Record) string {
	if r.IsNull() {
		return r.Kind()
	}
	var names []string
	t, main := r.Unfolded(), r.Innermost()
	for i := range t.Nodes {
		n := &t.Nodes[i]
		if n.Kind != ie.PDUNode || slices.Contains(names, n.Field.Title) {
			continue
		}
		pdu := n.Field.PDU
		carried := i > main && (pdu.Name != "" || pdu.Layer == capture.LayerSS)
		restores := pdu.Layer == capture.LayerMLE && pdu.Dir != ie.Either
		if i == main || carried || restores {
			names = append(names, n.Field.Title)
		}
	}
	if len(names) == 1 {
		return names[0]
	}
	return names[0] + " with " + strings.Join(names[1:], " and ")
}

func (g *filterChecks) matchCall(c *calls.Call, emit func(Finding)) {
	for i := range g.require {
		f := &g.require[i]
		f.met = f.met || f.callTest != nil && f.callTest(c)
	}
	for _, f := range g.forbid {
		if f.callTest != nil && f.callTest(c) {
			emit(newFinding(forbiddenCall, c.First.Frame, []int{c.Last.Frame}, fmt.Sprintf("The forbidden filter %s matches %s, whose outcome is %s.", f, c.Ranked(), c.Result())))
		}
	}
}

func (g *filterChecks) reportUnmet(emit func(Finding)) {
	for _, f := range g.require {
		switch {
		case f.met:
		case f.callTest != nil:
			emit(newFinding(requiredMissing, 0, nil, fmt.Sprintf("No call matches the required filter %s.", f)))
		default:
			emit(newFinding(requiredMissing, 0, nil, fmt.Sprintf("No PDU matches the required filter %s.", f)))
		}
	}
}
