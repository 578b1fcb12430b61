package cmd

import (
	"slices"

	"ppcdump/dissect"
	"ppcdump/ieformat"
	"ppcdump/output"
)

// A printer writes records, after any --set.
type printer struct {
	run   *run
	opt   output.RecordOptions
	edits []*dissect.Edit
	// writer is nil with -q, and where the output is the pcap of -w alone.
	writer *output.RecordWriter
	wrote  bool
	warned []string
}

// newPrinter checks the flags of the format. fresh tells that the records have just been encoded.
func (r *run) newPrinter(fresh bool) (p *printer, err error) {
	p = &printer{run: r}
	if p.opt, err = r.recordOptions(); err != nil {
		return nil, err
	}
	for _, text := range r.sets {
		edit, err := r.catalog.ParseEdit(text)
		if err != nil {
			return nil, flagError("--set", err)
		}
		p.edits = append(p.edits, edit)
	}
	if p.opt.Fresh = fresh; r.write == "" && !r.quiet || r.asksForText() {
		p.writer, err = r.out.NewRecordWriter(r.catalog, p.opt)
	} else {
		p.opt.Format = ""
	}
	if err == nil && p.writer != nil {
		p.warnOfIdleFlags()
	}
	return p, err
}

func (p *printer) warnOfIdleFlags() {
	if p.opt.Time != "" && p.opt.Format != "summary" {
		warn("-t changes only -T summary, and not -T %s; other times are fields, such as -e frame.time_relative", p.opt.Format)
	}
	if p.opt.Dump && p.opt.Format == "json" {
		warn(`-x adds nothing to -T json, which has the bytes in "hex"`)
	}
}

// shown is run.shown, in which a filter does not bring null PDUs to a person who has not asked for them.
func (p *printer) shown() selection {
	s := p.run.shown()
	s.noNull = p.opt.ForPeople() && p.run.write == "" && p.run.nullsUnasked()
	return s
}

// take is run.take for records that are to be printed. In a long input, most of those with no error
// are then printed straight from the cores that decode them, and never reach the command.
func (p *printer) take(in input, s selection) *records {
	if p.edits != nil || p.writer == nil || p.writer.Appender() == nil {
		return p.run.take(in, s)
	}
	newFormat := func() func([]byte, *dissect.Record) []byte {
		own, format := s.clone(p.run.catalog), p.writer.Appender()
		return func(dst []byte, rec *dissect.Record) []byte {
			if own.grade(rec) != shown {
				return dst
			}
			return format(dst, rec)
		}
	}
	return p.run.takeFormatted(in, s, &dissect.Formatter{New: newFormat, Out: p.writer})
}

func (p *printer) print(rec *dissect.Record) error {
	if p.wrote = true; p.edits != nil {
		before := remarks(rec)
		if err := p.run.catalog.Apply(p.edits, rec); err != nil {
			p.run.complain(exitFault, "frame %d: --set: %v", rec.Frame, err)
			return nil
		}
		p.warnOfEdits(rec, before)
	}
	if p.writer == nil {
		return nil
	}
	return p.writer.Record(rec)
}

// remarks are the messages of a record's warnings and errors.
func remarks(rec *dissect.Record) (all []string) {
	for _, d := range rec.Unfolded().Diagnostics {
		if d.Code.Severity >= ieformat.Warning {
			all = append(all, d.Message())
		}
	}
	return all
}

// warnOfEdits tells once of each fault that --set has brought in, as a format such as hex does not show it.
func (p *printer) warnOfEdits(rec *dissect.Record, before []string) {
	const most = 100
	for _, message := range remarks(rec) {
		if !slices.Contains(before, message) && !slices.Contains(p.warned, message) && len(p.warned) < most {
			p.warned = append(p.warned, message)
			p.run.complain(0, "frame %d: --set: warning: %s", rec.Frame, message)
		}
	}
}

// close reports an edit that did nothing, which would otherwise pass for done.
func (p *printer) close() {
	for _, edit := range p.edits {
		if p.wrote && !edit.Applied {
			p.run.complain(exitFault, "--set: no PDU has the field %s", edit.Field())
		}
	}
}
