package cmd

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/output"
)

func newEncode() *cobra.Command {
	c := &cobra.Command{
		Use:   "encode [FILE...]",
		Short: "Encode JSON records to bits, or to a pcap",
		Long: `Encode JSON records, as decode -T json and describe --template print them: one a line, in an array,
or pretty-printed. With no file or "-", stdin is read.

Counts, lengths, type codes, O-, P- and M-bits, fill and FCS are derived. With -w, each PDU gets
the LLC, MAC and GSMTAP layers that it lacks, with fragments where needed.`,
		Example: `  echo '{"ss":[{"service":"PPC","pdu":"IMPENDING-PRE-EMPTION","time_to_preemption":5}]}' | ppcdump encode
  ppcdump describe D-SETUP --template | ppcdump encode -T bits
  ppcdump encode samples/preemption.jsonl -w preemption.pcap`,
	}
	f := newFlags(c, "hex", output.RecordFormats()).selecting().fromFiles().printing()
	c.Flags().StringVarP(&f.write, "write", "w", "", "write a GSMTAP pcap to `FILE`; print only if -T is given")
	c.RunE = func(_ *cobra.Command, args []string) error { return encode(f, args) }
	return c
}

type encoder struct {
	*run
	printer *printer
	packer  *dissect.Packer
	record  dissect.Record
	records int
}

func encode(f *flags, files []string) error {
	if f.write != "" && f.sets != nil {
		return errors.New("--set cannot go with -w; pipe encode --set -T json into encode -w")
	}
	r, err := f.start(files)
	if err != nil {
		return err
	}
	e := encoder{run: r}
	if e.printer, err = r.newPrinter(true); err != nil {
		return err
	}
	if r.pcap != nil {
		e.packer = r.catalog.NewPacker(r.pcap.Write)
	}
	err = r.each(func(in io.Reader) error {
		return capture.SplitRecords(in, func(line int, text []byte, fault error) error {
			var err error
			if fault == nil {
				fault, err = e.encode(text)
			}
			if fault != nil {
				r.reader.OnBadLine(line, fmt.Errorf("line %d: %w", line, fault))
				r.status = max(r.status, exitFault)
			}
			if err == nil && r.count > 0 && r.account.PDUs == r.count {
				return errEnough
			}
			return err
		})
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	if r.progress.clear(); e.packer != nil {
		err = cmp.Or(err, r.tolerate(e.records, e.packer.Flush()))
	}
	e.printer.close()
	return r.finish(err)
}

// encode returns a fault of this record alone, or an error that ends the run.
func (e *encoder) encode(text []byte) (fault, err error) {
	e.records++
	draft, fault := e.catalog.ParseRecord(text, e.options)
	if fault != nil {
		return fault, nil
	}
	prints := e.packer == nil || e.asksForText()
	if prints || e.chosen != nil {
		if fault := e.catalog.Realize(draft, &e.record); fault != nil {
			return fault, nil
		}
		e.record.Frame = cmp.Or(e.record.Frame, e.records)
		if e.chosen != nil && !e.chosen.Match(&e.record) {
			return nil, nil
		}
	}
	if e.account.PDUs++; prints {
		if err := e.printer.print(&e.record); err != nil || e.packer == nil {
			return nil, err
		}
	}
	err = e.packer.Add(draft)
	if unfit := (*dissect.EncodeError)(nil); errors.As(err, &unfit) {
		return err, nil
	}
	return nil, err
}
