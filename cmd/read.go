package cmd

import (
	"cmp"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"ppcdump/dissect"
	"ppcdump/output"
)

func init() { register(newReadCommand) }

func newReadCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "read [FILE...]",
		Short: "Read captures, decoder logs and lists of PDUs",
		Long: `Read pcap and pcapng files, which may be compressed, the logs of osmo-tetra, tetra-kit and
BlueStation, and lists of PDUs. The kind of each input is detected from its content. With no file,
or with "-", stdin is read as it arrives.

By default it shows CMCE and SS PDUs, and other PDUs that have a warning or an error. With --all it
shows every PDU, and with -Y every PDU that matches the filter. If a capture is cut short or
damaged, it is printed as far as the damage, and the exit status is 3.`,
		Example: `  ppcdump read samples/preemption.pcap
  ppcdump read samples/preemption.pcap -V -Y 'cmce.disconnect_cause == 9'
  ppcdump read samples/preemption.pcap -T csv -e frame -e pdu -e cmce.call_priority
  ppcdump read day.pcap.gz -Y 'ppc || cmce.call_priority >= 12' -w priority.pcapng
  ppcdump -r samples/preemption.pcap -t r -Y 'ssi == 1099'
  tcpdump -U -w - -i lo udp port 4729 | ppcdump read`,
	}
	f := newFlags(c, "summary", output.RecordFormats()).withCaptureInput().withFilter().withRecordFormats().withAll()
	c.Flags().StringVarP(&f.writePath, "write", "w", "", "save the packets of the selected PDUs to a pcap `FILE`; a .pcapng also gets their summaries as comments; nothing is printed unless -T is given")
	c.RunE = func(_ *cobra.Command, args []string) error { return runRead(f, args) }
	return c
}

func runRead(f *flags, files []string) error {
	defer delayFirstGC()()
	if f.writePath != "" && f.sets != nil {
		return errors.New("read -w saves packets as they are; pipe -T json into ppcdump encode -w to save changed ones")
	}
	r, err := f.newRun(files)
	if err != nil {
		return err
	}
	p, err := r.newPrinter(false)
	if err != nil {
		return err
	}
	if r.pcap != nil {
		err = savePackets(r.newPipeline(captureInput, r.selectShown()), p)
	} else {
		err = p.newPipeline(captureInput, p.selectShown()).forEach(p.print)
	}
	p.close()
	if err == nil {
		r.warnIfAllHidden()
		r.printTotals(isTerminal(os.Stderr) && r.reader.Tally.Frames() > 0)
	}
	return r.finish(err)
}

// warnIfAllHidden explains an empty output when the default selection has hidden every PDU.
func (r *run) warnIfAllHidden() {
	if r.account.PDUs == 0 && r.reader.Tally.Delivered() > 0 && r.filter == nil && !r.all {
		r.warn("the input has no CMCE or SS PDU, so nothing is shown; --all shows the rest, such as MM and broadcast PDUs")
	}
}

// savePackets writes the packets of the selected records to the file of -w, and prints the records if that was requested.
func savePackets(records *pipeline, printer *printer) error {
	r := records.run
	saver := records.stream.NewSaver(r.pcap.Write)
	// A null PDU that happens to match -Y has its packet saved, but gets no comment and no human-readable output.
	isHiddenNull := func(rec *dissect.Record) bool { return r.shouldHideNulls() && isValidNullPDU(rec) }
	if r.pcap.comment != nil {
		saver.Comment(func(rec *dissect.Record) string {
			if isHiddenNull(rec) {
				return ""
			}
			return r.pcap.comment(rec)
		})
	}
	r.reader.OnBlock = saver.Add
	err := records.forEach(func(rec *dissect.Record) error {
		if err := r.skipUnsavable(rec.Frame, saver.Keep(rec)); err != nil {
			return err
		}
		if printer.opt.ForPeople() && isHiddenNull(rec) {
			return nil
		}
		return printer.print(rec)
	})
	return cmp.Or(err, r.skipUnsavable(records.lastShownFrame, saver.Close()))
}
