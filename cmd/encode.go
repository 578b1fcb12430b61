package cmd

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/output"
)

func init() { register(newEncode) }

func newEncode() *cobra.Command {
	c := &cobra.Command{
		Use:   "encode [FILE...]",
		Short: "Encode JSON records to bits, or to a pcap",
		Long: `Encode JSON records, as decode -T json and describe --template print them: one a line, in an array,
or pretty-printed. With no file or "-", stdin is read.

Counts, lengths, type codes, O-, P- and M-bits, fill and FCS are derived. With -w, each PDU gets
the LLC, MAC and GSMTAP layers that it lacks, with fragments where needed.

Where a record has a raw and a decoded form, such as mle.body and mm, the raw one is encoded, with
a warning if they disagree. Remove the raw one to encode the values.`,
		Example: `  echo '{"ss":[{"service":"PPC","pdu":"REMOVE","acknowledgement":0}]}' | ppcdump encode
  ppcdump describe D-SETUP --template | ppcdump encode -T bits
  ppcdump encode samples/preemption.jsonl -w preemption.pcap`,
	}
	f := newFlags(c, "hex", output.RecordFormats()).filtering().counting().fromFiles().printing()
	c.Flags().StringVarP(&f.write, "write", "w", "", "write a GSMTAP pcap to `FILE`, or a .pcapng with comments; print only if -T is given")
	c.RunE = func(_ *cobra.Command, args []string) error { return encode(f, args) }
	return c
}

func encode(f *flags, files []string) error {
	if f.write != "" && f.sets != nil {
		return errors.New("--set cannot go with -w; pipe encode --set -T json into encode -w")
	}
	r, err := f.start(files)
	if err != nil {
		return err
	}
	e := encoder{reading: reading{run: r, faults: onStderr{r}}}
	if e.printer, err = r.newPrinter(true); err != nil {
		return err
	}
	e.chosen = e.printer.shown()
	if r.pcap != nil {
		e.packer = r.catalog.NewPacker(r.pcap.Write)
		e.packer.Comment = r.pcap.comment
	}
	defer collectLessOften()()
	if err = e.read(); errors.Is(err, errEnough) {
		err = nil
	}
	if r.progress.clear(); e.packer != nil {
		err = cmp.Or(err, r.tolerate(e.records, e.packer.Flush()))
	}
	if e.printer.close(); r.badLines > 0 {
		r.raise(exitFault)
	}
	return r.finish(err)
}

// collectLessOften saves a fifth of encode's time. Every record is soon garbage, and so little else is
// kept that the collector would run after each few hundred. The limit restrains it for a huge record.
func collectLessOften() (restore func()) {
	percent, limit := debug.SetGCPercent(400), debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(limit, 48<<20))
	return func() {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(limit)
	}
}

// An encoder takes the road the other way, from JSON records to bits.
type encoder struct {
	reading
	printer *printer
	packer  *dissect.Packer // nil without -w
	chosen  selection
	records int
}

func (e *encoder) read() error {
	o := e.options
	o.Parallel = severalCores()
	// A record that is only packed may be too long for one block, and so have no bits of its own.
	realize := e.printer.writer != nil || e.filter != nil
	drafts := e.catalog.NewDraftStream(o, realize, e.use)
	e.catchUp = drafts.Drain
	return e.eachFile(func(in io.Reader) error {
		return capture.SplitRecords(in, func(line int, text []byte, fault error) error {
			if fault == nil {
				return drafts.Add(line, text)
			}
			err := drafts.Drain()
			if err == nil {
				e.refuse(line, fault)
			}
			return err
		})
	})
}

func (e *encoder) refuse(line int, fault error) {
	e.badLine(line, fmt.Errorf("line %d: %w", line, fault))
}

func (e *encoder) use(d *dissect.Drafted) error {
	if e.records++; d.Fault != nil {
		e.refuse(d.Line, d.Fault)
		return nil
	}
	d.Record.Frame = cmp.Or(d.Record.Frame, e.records)
	if e.filter != nil && e.chosen.grade(&d.Record) != shown {
		return nil
	}
	e.account.PDUs++
	err := e.printer.print(&d.Record)
	if err == nil && e.packer != nil {
		err = e.packer.Add(d.Draft)
		if unfit := (*dissect.EncodeError)(nil); errors.As(err, &unfit) {
			e.refuse(d.Line, err)
			err = nil
		}
	}
	if warning := d.Draft.Warning(); warning != nil {
		for text := range strings.SplitSeq(warning.Error(), "\n") {
			e.complain(0, "%sline %d: warning: %s", e.place, d.Line, text)
		}
	}
	if err == nil && e.account.PDUs == e.count {
		return errEnough
	}
	return err
}
