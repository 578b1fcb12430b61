package cmd

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/output"
)

func init() { register(newEncodeCommand) }

func newEncodeCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "encode [FILE...]",
		Short: "Encode JSON records to bits, or to a pcap",
		Long: `Encode JSON records in the form that decode -T json and describe --template print. The records may
be one per line, in an array, or pretty-printed. With no file, or with "-", stdin is read.

Counts, lengths, type codes, O-, P- and M-bits, fill bits and the FCS are calculated for you. With
-w, each PDU is wrapped in the LLC, MAC and GSMTAP layers that it lacks, and is fragmented if it is
too long for one block.

A record may have the same content both as raw bits and as decoded values, such as mle.body and mm.
The raw bits are then encoded, with a warning if the two disagree. To encode the values instead,
remove the raw field.`,
		Example: `  echo '{"ss":[{"service":"PPC","pdu":"REMOVE","acknowledgement":0}]}' | ppcdump encode
  ppcdump describe D-SETUP --template | ppcdump encode -T bits
  ppcdump encode samples/preemption.jsonl -w preemption.pcap`,
	}
	f := newFlags(c, "hex", output.RecordFormats()).withFilter().withCount().withReadFile().withRecordFormats()
	c.Flags().StringVarP(&f.writePath, "write", "w", "", "write the PDUs as GSMTAP packets to a pcap `FILE`; a .pcapng also gets their summaries as comments; nothing is printed unless -T is given")
	c.RunE = func(_ *cobra.Command, args []string) error { return runEncode(f, args) }
	return c
}

func runEncode(f *flags, files []string) error {
	if f.writePath != "" && f.sets != nil {
		return errors.New("--set cannot go with -w; pipe encode --set -T json into encode -w")
	}
	r, err := f.newRun(files)
	if err != nil {
		return err
	}
	e := encoder{inputReader: inputReader{run: r, errorHandler: stderrErrorHandler{r}}}
	if e.printer, err = r.newPrinter(true); err != nil {
		return err
	}
	e.selection = e.printer.selectShown()
	if r.pcap != nil {
		e.packer = r.catalog.NewPacker(r.pcap.Write)
		e.packer.Comment = r.pcap.comment
	}
	defer tuneGCForSpeed()()
	if err = e.readRecords(); errors.Is(err, errLimitReached) {
		err = nil
	}
	r.progress.clear()
	if e.packer != nil {
		err = cmp.Or(err, r.skipUnsavable(e.recordCount, e.packer.Flush()))
	}
	e.printer.close()
	if r.badLines > 0 {
		r.raiseStatus(exitFailure)
	}
	return r.finish(err)
}

// An encoder reads JSON records, and prints them as bits or packs them into a pcap.
type encoder struct {
	inputReader
	printer     *printer
	packer      *dissect.Packer // nil without -w
	selection   selection
	recordCount int
}

func (e *encoder) readRecords() error {
	o := e.options
	o.Parallel = isMultiCore()
	// A record's own bits are built only to print or filter it. For a pcap alone they are not, because a record that is
	// too long for one block can still be packed as fragments.
	needBits := e.printer.writer != nil || e.filter != nil
	drafts := e.catalog.NewDraftStream(o, needBits, e.handleDraft)
	e.drain = drafts.Drain
	return e.readEachFile(func(in io.Reader) error {
		return capture.SplitRecords(in, func(line int, text []byte, syntaxErr error) error {
			if syntaxErr == nil {
				return drafts.Add(line, text)
			}
			err := drafts.Drain()
			if err == nil {
				e.rejectLine(line, syntaxErr)
			}
			return err
		})
	})
}

func (e *encoder) rejectLine(line int, err error) {
	e.reportBadLine(line, fmt.Errorf("line %d: %w", line, err))
}

func (e *encoder) handleDraft(d *dissect.Drafted) error {
	e.recordCount++
	if d.Fault != nil {
		e.rejectLine(d.Line, d.Fault)
		return nil
	}
	d.Record.Frame = cmp.Or(d.Record.Frame, e.recordCount)
	if e.filter != nil && e.selection.level(&d.Record) != levelShown {
		return nil
	}
	e.account.PDUs++
	err := e.printer.print(&d.Record)
	if err == nil && e.packer != nil {
		err = e.packer.Add(d.Draft)
		if isEncodeError(err) {
			e.rejectLine(d.Line, err)
			err = nil
		}
	}
	if warning := d.Draft.Warning(); warning != nil {
		for text := range strings.SplitSeq(warning.Error(), "\n") {
			e.warn("%sline %d: warning: %s", e.errorPrefix, d.Line, text)
		}
	}
	if err == nil && e.account.PDUs == e.count {
		return errLimitReached
	}
	return err
}
