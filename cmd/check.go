package cmd

import (
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/output"
)

func init() { register(newCheck) }

func newCheck() *cobra.Command {
	c := &cobra.Command{
		Use:   "check [FILE... | --listen ADDR [-- COMMAND...]]",
		Short: "Judge encodings and procedures, as a gate for CI",
		Long: `Report emergency calls that failed or were slow, breaches of the procedures of
SS-PPC, SS-PC and SS-CRT, and faults in the encoding of PDUs. It takes every
input that read takes. Only what the capture proves raises a warning.

The exit status is 1 for a finding at or above --fail-on, and for input with no
signalling in clear. ppcdump describe CODE explains a finding.

--listen judges a live cell, with an alert as soon as an emergency call is in
trouble, until Ctrl-C or --duration. With a command after --, it listens while
that runs, and fails if the command does:

  ppcdump check --listen 4729 -w run.pcap -- ./run-emergency-call-test`,
		Example: `  ppcdump check samples/preemption.pcap --require 'call.priority == 15'
  ppcdump check samples/violations.pcap --policy samples/policy.yaml
  ppcdump check run.pcap -T junit --fail-on error --ignore reserved-value > report.xml`,
	}
	f := newCheckFlags(c, output.FindingFormats())
	c.RunE = func(_ *cobra.Command, args []string) error { return f.check(args) }
	return c
}

func (f *checkFlags) check(files []string) error {
	j, err := f.newJudge(files)
	if err != nil {
		return err
	}
	w, err := j.out.Findings(f.format, j.failOn)
	if err != nil {
		return err
	}
	// The verdict must not depend on whether anyone reads the findings to their end.
	j.stdout.outlast = true
	verdict, err := j.judge(w)
	if err != nil || j.nothingRead() && f.format == "text" {
		return j.finish(err)
	}
	if w.End(verdict); f.format != "text" {
		j.complain(0, "%s", strings.Join(verdict.Lines(), " "))
	}
	if verdict.Failed {
		j.raise(exitFault)
	}
	return j.finish(nil)
}
