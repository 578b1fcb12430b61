package cmd

import (
	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/output"
)

type callFlags struct {
	*flags
	ids, users *[]uint
}

func init() { register(newCallsCommand) }

func newCallsCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "calls [FILE...]",
		Short: "Show whether each call got through, how fast, and which calls it pre-empted",
		Long: `Follow each call from its request to its release, and show its outcome and set-up time. Each
pre-emptive call and each pre-emption is also described in a few sentences.

It accepts the same inputs as read, and works even if only the downlink was captured. Every PDU is
always analysed; --call, --user and -Y only select which calls are shown. If the capture does not
prove which call pre-empted another, the description says "probably", or names no call.`,
		Example: `  ppcdump calls samples/preemption.pcap
  ppcdump calls samples/preemption.pcap --call 7
  ppcdump calls samples/preemption.pcap --user 1001 -T flow
  ppcdump calls samples/preemption.pcap -Y 'call.setup_ms > 500' -T csv
  ppcdump calls samples/preemption.pcap -T svg > calls.svg`,
	}
	f := callFlags{flags: newFlags(c, "table", output.CallFormats()).withCaptureInput().withLiveInput().withCallFilter("show only the calls that match `FILTER`, or that have a PDU that matches it").withPolicy()}
	f.ids = f.uintListFlag("call", "show only the calls with this `ID` (repeatable)")
	f.users = f.uintListFlag("user", "show only the calls of the user or group with this `SSI` (repeatable)")
	c.RunE = func(_ *cobra.Command, args []string) error { return f.runCalls(args) }
	return c
}

func (f *callFlags) runCalls(files []string) error {
	r, err := f.newRun(files)
	if err != nil {
		return err
	}
	selector, err := f.newCallSelector(r)
	if err != nil {
		return err
	}
	defer tuneGCForMemory()()
	records := r.newPipeline(captureInput, r.selectAll())
	selector.tracker.Listen(&records.stream.Seen)
	err = records.forEach(func(rec *dissect.Record) error {
		selector.add(rec)
		return r.stdout.err
	})
	if err != nil || r.nothingRead() {
		return r.finish(err)
	}
	selector.tracker.Close()
	selector.selection.Close()
	selector.writer.Close()
	if size := r.out.Written(); f.format == "mermaid" && size > output.MermaidLimit {
		r.warn("warning: the diagram has %d characters, and Mermaid draws at most 50,000; choose calls with --call, --user or -Y", size)
	}
	selector.unreadable.warn(r, "calls")
	r.printTotals(false)
	return r.finish(nil)
}
