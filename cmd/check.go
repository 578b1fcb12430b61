package cmd

import (
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/output"
)

func init() { register(newCheckCommand) }

func newCheckCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "check [FILE... | --listen ADDR [-- COMMAND...]]",
		Short: "Check encodings and procedures, and pass or fail for CI",
		Long: `Report emergency calls that failed or were slow, breaches of the procedures of SS-PPC, SS-PC and
SS-CRT, and errors in the encoding of PDUs. It accepts the same inputs as read. A finding is a
warning or an error only if the capture proves it.

The exit status is 1 if any finding is at least as severe as --fail-on, or if the input has no
unencrypted signalling. To have a finding explained, run ppcdump describe CODE.

With --listen, it checks a live cell until you press Ctrl-C or --duration has passed, and prints an
alert as soon as an emergency call is refused or slow. If you give a command after --, it listens
while that command runs, and fails if the command fails:

  ppcdump check --listen 4729 -w run.pcap -- ./run-emergency-call-test`,
		Example: `  ppcdump check samples/preemption.pcap --require 'call.priority == 15'
  ppcdump check samples/violations.pcap --policy samples/policy.yaml
  ppcdump check run.pcap -T junit --fail-on error --ignore reserved-value > report.xml`,
	}
	f := newCheckFlags(c, output.FindingFormats())
	c.RunE = func(_ *cobra.Command, args []string) error { return f.runCheck(args) }
	return c
}

func (f *checkFlags) runCheck(files []string) error {
	r, err := f.newCheckRun(files)
	if err != nil {
		return err
	}
	w, err := r.out.Findings(f.format, r.failOn)
	if err != nil {
		return err
	}
	// The exit status must give the verdict even if the reader of stdout quits early, as head does.
	r.stdout.ignoreEPIPE = true
	verdict, err := r.evaluate(w)
	if err != nil || r.nothingRead() && f.format == "text" {
		return r.finish(err)
	}
	w.End(verdict)
	if f.format != "text" {
		r.warn("%s", strings.Join(verdict.Lines(), " "))
	}
	if verdict.Failed {
		r.raiseStatus(exitFailure)
	}
	return r.finish(nil)
}
