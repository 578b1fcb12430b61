package cmd

import (
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/output"
)

func init() { register(newListenCommand) }

func newListenCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "listen [ADDR]",
		Short: "Print PDUs as they arrive over UDP",
		Long: `Receive GSMTAP, Wireshark's TETRA header or BlueStation's export over UDP, and print each PDU as it
arrives.

ADDR is HOST:PORT, a host alone or a port alone. The defaults are 127.0.0.1 and 4729. To receive
from other machines, give an address that they can reach, such as 0.0.0.0.

Ctrl-C stops listening, prints the totals and leaves a complete -w file. To check a live cell
against the rules, use check --listen.`,
		Example: `  ppcdump listen
  ppcdump listen 7074 -Y 'cmce.call_priority >= 12'
  ppcdump listen 0.0.0.0:4729 -w cell.pcap --duration 10m`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	f := newFlags(c, "summary", output.RecordFormats()).withFilter().withCount().withRecordFormats().withAll().withDuration()
	c.Flags().StringVarP(&f.recordPath, "write", "w", "", "also save every datagram to a pcap `FILE`; a .pcapng also gets summaries as comments; with -, the pcap goes to stdout instead of the text")
	c.RunE = func(_ *cobra.Command, args []string) error { return runListen(f, strings.Join(args, "")) }
	return c
}

func runListen(f *flags, address string) error {
	f.live.address, f.live.listen = address, true
	if f.recordPath == stdioPath {
		f.writePath = stdioPath // with -w -, the pcap replaces the text output
	}
	r, err := f.newRun(nil)
	if err != nil {
		return err
	}
	p, err := r.newPrinter(false)
	if err != nil {
		return err
	}
	var dropped int
	err = r.newPipeline(func(in *inputReader) (err error) {
		dropped, err = in.readSocket()
		return err
	}, p.selectShown()).forEach(p.print)
	p.close()
	if err == nil {
		r.printTotals(true)
		if dropped > 0 {
			warn("the system dropped %d more, which came faster than the output was taken", dropped)
		}
	}
	return r.finish(err)
}
