package cmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"ppcdump/capture"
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
Ctrl-C prints the counts, and leaves the -w file whole.`,
		Example: `  ppcdump listen
  ppcdump listen 7074 -Y 'cmce.call_priority >= 12'
  ppcdump listen 0.0.0.0:4729 -w cell.pcap`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	f := newFlags(c, "summary", output.RecordFormats()).filtering().counting().printing().showAll()
	c.Flags().StringVarP(&f.record, "write", "w", "", "also save every datagram to a pcap `FILE`, or with comments to a .pcapng")
	c.RunE = func(_ *cobra.Command, args []string) error { return listen(f, strings.Join(args, "")) }
	return c
}

func listenAddress(text string) (*net.UDPAddr, error) {
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		if host, port = strings.Trim(text, "[]"), ""; strings.Trim(text, "0123456789") == "" {
			host, port = "", text
		}
	}
	return net.ResolveUDPAddr("udp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), cmp.Or(port, strconv.Itoa(capture.GSMTAPPort))))
}

func listen(f *flags, address string) error {
	if f.record == stdio {
		return errors.New("listen prints to stdout, so -w needs a file")
	}
	r, err := f.start(nil)
	if err != nil {
		return err
	}
	p, err := r.newPrinter(false)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	local, err := listenAddress(address)
	if err != nil {
		return fmt.Errorf("cannot listen on %q: %w", address, err)
	}
	conn, err := net.ListenUDP("udp", local)
	if err != nil {
		return fmt.Errorf("cannot listen on %s: %w", local, errors.Unwrap(err))
	}
	defer conn.Close()
	if r.pcap != nil {
		err = r.pcap.Start()
	}
	if err = cmp.Or(err, r.flush()); err != nil {
		return err
	}
	warn("listening on %s; Ctrl-C stops", conn.LocalAddr())
	err = r.take(datagrams(ctx, conn), p.shown()).each(p.print)
	if p.close(); err == nil {
		r.closingLine(true)
		if n := capture.Dropped(conn); n > 0 {
			warn("the system dropped %d more, which came faster than the output was taken", n)
		}
	}
	return r.finish(err)
}

// datagrams reads a socket until ctx ends. It flushes after each datagram, so that the file of -w is whole however the run ends.
func datagrams(ctx context.Context, conn *net.UDPConn) input {
	return func(in *reading) error {
		return in.reader.Listen(ctx, conn, func(packet *capture.Packet) error {
			if in.reader.OnPacket != nil {
				if err := in.reader.OnPacket(packet); err != nil {
					return err
				}
			}
			return in.flush()
		})
	}
}
