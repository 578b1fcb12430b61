package cmd

import (
	"cmp"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/output"
)

func init() { register(newRead) }

func newRead() *cobra.Command {
	c := &cobra.Command{
		Use:   "read [FILE...]",
		Short: "Read captures, decoder logs and lists of PDUs",
		Long: `Read pcap and pcapng files (also compressed), the logs of osmo-tetra, tetra-kit and BlueStation,
and lists of PDUs. They are told apart by content. With no file or "-", stdin is read as it arrives.

CMCE and SS PDUs are shown, and anything with a warning or error. --all adds the rest, and -Y chooses
among all. A capture that is cut short or damaged is printed up to the fault, with exit status 3.`,
		Example: `  ppcdump read samples/preemption.pcap
  ppcdump read samples/preemption.pcap -V -Y 'cmce.disconnect_cause == 9'
  ppcdump read samples/preemption.pcap -T csv -e frame -e pdu -e cmce.call_priority
  ppcdump read day.pcap.gz -Y 'ppc || cmce.call_priority >= 12' -w priority.pcapng
  ppcdump -r samples/preemption.pcap -t r -Y 'ssi == 1099'
  tcpdump -U -w - -i lo udp port 4729 | ppcdump read`,
	}
	f := newFlags(c, "summary", output.RecordFormats()).captures().filtering().printing().showAll()
	c.Flags().StringVarP(&f.write, "write", "w", "", "save the packets of the PDUs shown to a pcap `FILE`, or with their summaries as comments to a .pcapng; print only if -T is given")
	c.RunE = func(_ *cobra.Command, args []string) error { return read(f, args) }
	return c
}

func read(f *flags, files []string) error {
	if f.write != "" && f.sets != nil {
		return errors.New("read -w saves packets as they are; pipe -T json into ppcdump encode -w to save changed ones")
	}
	r, err := f.start(files)
	if err != nil {
		return err
	}
	p, err := r.newPrinter(false)
	if err != nil {
		return err
	}
	if r.pcap != nil {
		err = save(r.take(captures, r.shown()), p)
	} else {
		err = p.take(captures, p.shown()).each(p.print)
	}
	if p.close(); err == nil {
		r.adviseOnHidden()
		r.closingLine(isTerminal(os.Stderr) && r.reader.Tally.Frames() > 0)
	}
	return r.finish(err)
}

// adviseOnHidden explains an empty output that the user has not asked for.
func (r *run) adviseOnHidden() {
	if r.account.PDUs == 0 && r.reader.Tally.Delivered() > 0 && r.filter == nil && !r.all {
		r.complain(0, "the input has no CMCE or SS PDU, so nothing is shown; --all shows the rest, such as MM and broadcast PDUs")
	}
}

// save writes the records' packets to the file of -w, and prints them if that is asked for too.
func save(rs *records, p *printer) error {
	r := rs.run
	saver := rs.stream.NewSaver(r.pcap.Write)
	// A null PDU that passes the filter has its packet saved, but people are not told of it.
	untold := func(rec *dissect.Record) bool { return r.nullsUnasked() && onlyFills(rec) }
	if r.pcap.comment != nil {
		saver.Comment(func(rec *dissect.Record) string {
			if untold(rec) {
				return ""
			}
			return r.pcap.comment(rec)
		})
	}
	r.reader.OnBlock = saver.Add
	err := rs.each(func(rec *dissect.Record) error {
		if err := r.tolerate(rec.Frame, saver.Keep(rec)); err != nil {
			return err
		}
		if p.opt.ForPeople() && untold(rec) {
			return nil
		}
		return p.print(rec)
	})
	return cmp.Or(err, r.tolerate(rs.lastShown, saver.Close()))
}

// tolerate reports a record that cannot be saved, and passes any other error on.
func (r *run) tolerate(frame int, err error) error {
	if unfit := (*dissect.EncodeError)(nil); errors.As(err, &unfit) {
		r.complain(exitFault, "frame %d is not saved: %v", frame, err)
		return nil
	}
	return err
}
