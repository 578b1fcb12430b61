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

// Config holds the user's options for a Checker.
type Config struct {
	Policy *calls.Policy
	// A filter with a call.* name is about calls, and any other about PDUs.
	Require, Forbid []*filter.Filter
	Ignore          []string
	// Select, if set, keeps the findings that involve a matching PDU or call.
	Select *filter.Filter
}

// Validate fails if a code cannot be ignored, or the filters cannot be used together.
func (c *Config) Validate() error {
	names := CodeNames()
	for _, name := range c.Ignore {
		switch {
		case name == noSignalling.Name:
			return fmt.Errorf("%s cannot be ignored: a gate that judged nothing must not pass", name)
		case !slices.Contains(names, name):
			return fmt.Errorf("unknown code %.60q%s", name, ie.Suggest(name, names))
		}
	}
	return new(filterChecks).compile(c)
}

// NeedsIdle tells whether a filter could match a block that has no SDU.
func (c *Config) NeedsIdle() bool {
	if c.Select != nil {
		return !c.Select.NeedsSDU() && !c.Select.AboutCalls()
	}
	return slices.ContainsFunc(slices.Concat(c.Require, c.Forbid), func(f *filter.Filter) bool { return !f.NeedsSDU() && !f.AboutCalls() })
}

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
