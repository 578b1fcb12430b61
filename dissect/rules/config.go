package rules

import (
	"fmt"
	"slices"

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

// NeedsIdle reports whether a filter could match a block that has no SDU.
func (c *Config) NeedsIdle() bool {
	if c.Select != nil {
		return !c.Select.NeedsSDU() && !c.Select.AboutCalls()
	}
	return slices.ContainsFunc(slices.Concat(c.Require, c.Forbid), func(f *filter.Filter) bool { return !f.NeedsSDU() && !f.AboutCalls() })
}
