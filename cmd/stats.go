package cmd

import (
	"slices"

	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/dissect/stats"
	"ppcdump/output"
)

func init() { register(newStats) }

func newStats() *cobra.Command {
	c := &cobra.Command{
		Use:   "stats [FILE...]",
		Short: "Count PDUs, priorities, causes, frequencies and diagnostics",
		Long: `Count what the inputs hold, by PDU, call priority, disconnect cause, frequency and diagnostic.
Every packet and line is accounted for: as one that read would show, one that it would filter out,
or one that is skipped, with the reason.`,
		Example: `  ppcdump stats samples/preemption.pcap
  ppcdump stats -T json -Y cmce monday.pcap tuesday.pcap`,
	}
	f := newFlags(c, "table", output.StatsFormats()).captures().living().filtering().showAll()
	c.RunE = func(_ *cobra.Command, args []string) error { return count(f, args) }
	return c
}

func count(f *flags, files []string) error {
	if !slices.Contains(output.StatsFormats(), f.format) {
		return output.UnknownFormat(f.format, output.StatsFormats())
	}
	r, err := f.start(files)
	if err != nil {
		return err
	}
	var counts stats.Counts
	records := r.take(captures, r.matching())
	err = records.each(func(rec *dissect.Record) error {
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
