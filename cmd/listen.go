package cmd

import (
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/output"
)

func init() { register(newListen) }

func newListen() *cobra.Command {
	c := &cobra.Command{
		Use:   "listen [ADDR]",
		Short: "Print PDUs as they arrive over UDP",
		Long: `Receive GSMTAP, Wireshark's TETRA header or BlueStation's export over UDP, and print each PDU
as it arrives. ADDR is HOST:PORT, a host or a port; the defaults are 127.0.0.1 and 4729.
Other machines can reach it only if you name an address that they can reach, such as 0.0.0.0.
Ctrl-C prints the counts, and leaves the -w file whole. To judge a cell as it runs, use check --listen.`,
		Example: `  ppcdump listen
  ppcdump listen 7074 -Y 'cmce.call_priority >= 12'
  ppcdump listen 0.0.0.0:4729 -w cell.pcap --duration 10m`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	f := newFlags(c, "summary", output.RecordFormats()).filtering().counting().printing().showAll().timed()
	c.Flags().StringVarP(&f.record, "write", "w", "", "also save every datagram to a pcap `FILE`, or with comments to a .pcapng; - is stdout, in place of the text")
	c.RunE = func(_ *cobra.Command, args []string) error { return listen(f, strings.Join(args, "")) }
	return c
}

func listen(f *flags, address string) error {
	if f.live.address, f.live.listens = address, true; f.record == stdio {
		f.write = stdio // the pcap is then the output
	}
	r, err := f.start(nil)
	if err != nil {
		return err
	}
	p, err := r.newPrinter(false)
	if err != nil {
		return err
	}
	var dropped int
	err = r.take(func(in *reading) (err error) {
		dropped, err = in.datagrams()
		return err
	}, p.shown()).each(p.print)
	if p.close(); err == nil {
		r.closingLine(true)
		if dropped > 0 {
			warn("the system dropped %d more, which came faster than the output was taken", dropped)
		}
	}
	return r.finish(err)
}
