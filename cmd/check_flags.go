package cmd

import (
	"github.com/spf13/cobra"

	"ppcdump/dissect/filter"
	"ppcdump/dissect/rules"
)

// checkFlags are the flags that check and report share.
type checkFlags struct {
	*flags
	failOn                  string
	ignore, require, forbid []string
}

// severityNames are the values of --fail-on, in the order of ieformat.Severity and starting at Note.
var severityNames = []string{"note", "warning", "error"}

func newCheckFlags(c *cobra.Command, formats []string) *checkFlags {
	f := &checkFlags{flags: newFlags(c, formats[0], formats).withCaptureInput().withCallFilter("report only the findings that involve a PDU or call that matches `FILTER`").withPolicy()}
	f.withLiveInput().live.allowSubprocess = true
	f.choiceFlag(&f.failOn, "fail-on", "", "warning", "lowest severity that makes the check fail", severityNames...)
	c.Flags().StringSliceVar(&f.ignore, "ignore", nil, "ignore the findings with this `CODE` (repeatable)")
	c.Flags().StringArrayVar(&f.require, "require", nil, "fail unless some PDU or call matches `FILTER` (repeatable)")
	c.Flags().StringArrayVar(&f.forbid, "forbid", nil, "fail for each PDU or call that matches `FILTER` (repeatable)")
	f.setCompletion("ignore", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return rules.CodeNames(), cobra.ShellCompDirectiveNoFileComp
	})
	f.setCompletion("require", f.completeField(""))
	f.setCompletion("forbid", f.completeField(""))
	return f
}

func (f *checkFlags) rulesConfig(r *run) (config rules.Config, err error) {
	parse := func(flag string, texts []string) (all []*filter.Filter) {
		for _, text := range texts {
			if err == nil {
				var parsed *filter.Filter
				parsed, err = r.parseFilter(flag, text)
				all = append(all, parsed)
			}
		}
		return all
	}
	config = rules.Config{Require: parse("--require", f.require), Forbid: parse("--forbid", f.forbid), Ignore: f.ignore, Select: r.filter}
	if err != nil {
		return config, err
	}
	if err := (&rules.Config{Ignore: f.ignore}).Validate(); err != nil {
		return config, flagError("--ignore", err)
	}
	if err := config.Validate(); err != nil {
		return config, err
	}
	config.Policy, err = r.loadPolicy()
	return config, err
}
