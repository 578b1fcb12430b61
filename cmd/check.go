package cmd

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/dissect/filter"
	"ppcdump/dissect/rules"
	"ppcdump/ieformat"
	"ppcdump/output"
)

type checkFlags struct {
	*flags
	failOn                  string
	ignore, require, forbid []string
}

// severities is in the order of ieformat.Severity, from Note on.
var severities = []string{"note", "warning", "error"}

func init() { register(newCheck) }

func newCheck() *cobra.Command {
	c := &cobra.Command{
		Use:   "check [FILE...]",
		Short: "Judge encodings and procedures, as a gate for CI",
		Long: `Report emergency calls that failed or were slow, breaches of the procedures of
SS-PPC, SS-PC and SS-CRT, and faults in the encoding of PDUs. It takes every
input that read takes. Only what the capture proves raises a warning.

The exit status is 1 for a finding at or above --fail-on, and for input with no
signalling in clear. ppcdump describe CODE explains a finding.`,
		Example: `  ppcdump check samples/preemption.pcap --require 'call.priority == 15'
  ppcdump check samples/violations.pcap --policy samples/policy.yaml
  ppcdump check run.pcap -T junit --fail-on error --ignore reserved-value > report.xml`,
	}
	f := checkFlags{flags: newFlags(c, "text", output.FindingFormats()).captures().filteringCalls("keep the findings that involve a PDU or call that matches `FILTER`").withPolicy()}
	f.choice(&f.failOn, "fail-on", "", "warning", "least severity that fails", severities...)
	c.Flags().StringSliceVar(&f.ignore, "ignore", nil, "silence the findings with this `CODE` (repeatable)")
	c.Flags().StringArrayVar(&f.require, "require", nil, "fail unless some PDU or call matches `FILTER` (repeatable)")
	c.Flags().StringArrayVar(&f.forbid, "forbid", nil, "fail for each PDU or call that matches `FILTER` (repeatable)")
	f.complete("ignore", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return rules.CodeNames(), cobra.ShellCompDirectiveNoFileComp
	})
	f.complete("require", f.completeField(""))
	f.complete("forbid", f.completeField(""))
	c.RunE = func(_ *cobra.Command, args []string) error { return f.check(args) }
	return c
}

func (f *checkFlags) config(r *run) (config rules.Config, err error) {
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

func (f *checkFlags) check(files []string) error {
	failOn := ieformat.Severity(1 + slices.Index(severities, f.failOn))
	if failOn == ieformat.Clean {
		return fmt.Errorf("--fail-on: use %s, not %.40q", strings.Join(severities, ", "), f.failOn)
	}
	r, err := f.start(files)
	if err != nil {
		return err
	}
	config, err := f.config(r)
	if err != nil {
		return err
	}
	w, err := r.out.Findings(f.format, failOn)
	if err != nil {
		return err
	}
	// The verdict must not depend on whether anyone reads the findings to their end.
	r.stdout.outlast = true
	s := r.everything()
	s.idle = config.NeedsIdle()
	records := r.take(captures, s)
	checker := rules.NewChecker(config, &records.stream.Seen, w.Finding)
	err = records.eachWithFaults(func(rec *dissect.Record) error {
		checker.Add(rec)
		return r.stdout.err
	}, checker)
	if err != nil || r.nothingRead() && f.format == "text" {
		return r.finish(err)
	}
	verdict := output.Verdict{Judged: checker.Close(), Account: &r.account}
	verdict.Failed = r.status != 0 || slices.Max(verdict.Findings[failOn:]) > 0
	if w.End(&verdict); f.format != "text" {
		r.complain(0, "%s", strings.Join(verdict.Lines(), " "))
	}
	if verdict.Failed {
		r.raise(exitFault)
	}
	return r.finish(nil)
}
