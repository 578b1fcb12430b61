package cmd

import (
	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/dissect/stats"
	"ppcdump/output"
)

func init() { register(newStatsCommand) }

func newStatsCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "stats [FILE...]",
		Short: "Count PDUs, priorities, causes, frequencies and diagnostics",
		Long: `Count the contents of the inputs by PDU type, call priority, disconnect cause, frequency and
diagnostic. Every packet and line is also counted as shown (read would print it), filtered (read
would hide it) or skipped, with the reason for skipping it.`,
		Example: `  ppcdump stats samples/preemption.pcap
  ppcdump stats -T json -Y cmce monday.pcap tuesday.pcap`,
	}
	f := newFlags(c, "table", output.StatsFormats()).withCaptureInput().withLiveInput().withFilter().withAll()
	c.RunE = func(_ *cobra.Command, args []string) error { return runStats(f, args) }
	return c
}

func runStats(f *flags, files []string) error {
	if err := f.checkFormat(output.StatsFormats()); err != nil {
		return err
	}
	r, err := f.newRun(files)
	if err != nil {
		return err
	}
	var counts stats.Counts
	records := r.newPipeline(captureInput, r.selectMatching())
	err = records.forEach(func(rec *dissect.Record) error {
		counts.Add(rec)
		return nil
	})
	if err != nil || r.nothingRead() {
		return r.finish(err)
	}
	if r.filter == nil {
		counts.AddIdle(&records.stream.Seen)
	}
	return r.finish(r.out.Stats(f.format, &r.account, &counts))
}
