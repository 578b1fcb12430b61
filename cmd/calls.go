package cmd

import (
	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/ieformat"
	"ppcdump/output"
)

func init() { register(newCalls) }

func newCalls() *cobra.Command {
	c := &cobra.Command{
		Use:   "calls [FILE...]",
		Short: "List the calls, and say who pre-empted whom",
		Long: `Follow each call from set-up to release, and explain each pre-emption with its frames.
It takes every input that read takes, and works with the downlink alone.
Where the capture does not prove which call pre-empted another, it says so and names none.`,
		Example: `  ppcdump calls samples/preemption.pcap
  ppcdump calls samples/preemption.pcap -T flow
  ppcdump calls samples/preemption.pcap --policy samples/policy.yaml -T svg > calls.svg`,
	}
	f := newFlags(c, "table", output.CallFormats()).captures().filtering().withPolicy()
	c.RunE = func(_ *cobra.Command, args []string) error { return followCalls(f, args) }
	return c
}

func followCalls(f *flags, files []string) error {
	r, err := f.start(files)
	if err != nil {
		return err
	}
	policy, err := r.loadPolicy()
	if err != nil {
		return err
	}
	w, err := r.out.Calls(f.format)
	if err != nil {
		return err
	}
	tracker := calls.NewTracker(policy, calls.Events{Call: w.Call, Preemption: w.Preemption})
	encrypted, malformed := 0, 0
	err = r.take(captures, r.matching()).each(func(rec *dissect.Record) error {
		if rec.Tree.Find(ieformat.Encrypted) != nil {
			encrypted++
		} else if rec.Tree.Worst() == ieformat.Error {
			malformed++
		}
		w.Record(rec)
		tracker.Add(rec)
		return r.stdout.err
	})
	if err != nil || r.nothingRead() {
		return r.finish(err)
	}
	tracker.Close()
	if w.Close(); encrypted+malformed > 0 {
		r.complain(0, "calls may be missing or incomplete: PDUs encrypted: %d, malformed: %d", encrypted, malformed)
	}
	r.closingLine(false)
	return r.finish(nil)
}
