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

// checkFlags are those of the commands that give a verdict.
type checkFlags struct {
	*flags
	failOn                  string
	ignore, require, forbid []string
}

// severities is in the order of ieformat.Severity, from Note on.
var severities = []string{"note", "warning", "error"}

func newCheckFlags(c *cobra.Command, formats []string) *checkFlags {
	f := &checkFlags{flags: newFlags(c, formats[0], formats).captures().filteringCalls("keep the findings that involve a PDU or call that matches `FILTER`").withPolicy()}
	f.living().live.runsCommand = true
	f.choice(&f.failOn, "fail-on", "", "warning", "least severity that fails", severities...)
	c.Flags().StringSliceVar(&f.ignore, "ignore", nil, "silence the findings with this `CODE` (repeatable)")
	c.Flags().StringArrayVar(&f.require, "require", nil, "fail unless some PDU or call matches `FILTER` (repeatable)")
	c.Flags().StringArrayVar(&f.forbid, "forbid", nil, "fail for each PDU or call that matches `FILTER` (repeatable)")
	f.complete("ignore", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return rules.CodeNames(), cobra.ShellCompDirectiveNoFileComp
	})
	f.complete("require", f.completeField(""))
	f.complete("forbid", f.completeField(""))
	return f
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

// A judge is a run that comes to a verdict.
type judge struct {
	*run
	config rules.Config
	failOn ieformat.Severity
}

func (f *checkFlags) newJudge(files []string) (j *judge, err error) {
	j = &judge{failOn: ieformat.Severity(1 + slices.Index(severities, f.failOn))}
	if j.failOn == ieformat.Clean {
		return nil, fmt.Errorf("--fail-on: use %s, not %.40q", strings.Join(severities, ", "), f.failOn)
	}
	if j.run, err = f.start(files); err != nil {
		return nil, err
	}
	if j.config, err = f.config(j.run); j.feed != nil {
		j.feed.alerts.config = rules.AlertConfig{Policy: j.config.Policy, Ignore: f.ignore}
		j.feed.alerts.onStdout = f.format == "text" || f.format == "json"
	}
	return j, err
}

// judge reads the input, and gives w the findings. A report is shown the PDUs and calls too.
func (j *judge) judge(w output.FindingWriter) (*output.Verdict, error) {
	defer collectMoreOften()()
	comments, err := j.commentFindings()
	if err != nil {
		return nil, err
	}
	s := j.everything()
	s.idle = j.config.NeedsIdle() || j.all
	records := j.take(captures, s)
	checker := rules.NewChecker(j.config, &records.stream.Seen, func(f *rules.Finding) {
		w.Finding(f)
		comments.finding(f)
	})
	if page, is := w.(*output.Report); is {
		page.Follow(checker)
	}
	err = records.eachWithFaults(func(rec *dissect.Record) error {
		checker.Add(rec)
		return j.stdout.err
	}, checker)
	if err != nil || j.nothingRead() && j.format == "text" {
		return nil, err
	}
	if j.feed != nil && j.feed.job != nil && j.feed.job.failure != "" {
		checker.CommandFailed(j.feed.job.name, j.feed.job.failure)
	}
	verdict := &output.Verdict{Judged: checker.Close(), Account: &j.account}
	verdict.Failed = j.status != 0 || slices.Max(verdict.Findings[j.failOn:]) > 0
	comments.add(wholeInput, strings.Join(verdict.Lines(), " "))
	return verdict, nil
}
