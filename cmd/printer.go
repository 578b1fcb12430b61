package cmd

import (
	"slices"

	"ppcdump/dissect"
	"ppcdump/ieformat"
	"ppcdump/output"
)

// A printer applies the edits of --set to records, and prints them.
type printer struct {
	run   *run
	opt   output.RecordOptions
	edits []*dissect.Edit
	// writer is nil if -q or -w has turned the text output off.
	writer    *output.RecordWriter
	sawRecord bool
	warned    []string
}

// newPrinter validates the output flags. justEncoded says that the records' bits come straight from the encoder.
func (r *run) newPrinter(justEncoded bool) (p *printer, err error) {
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
	p.opt.Fresh = justEncoded
	if r.writePath == "" && !r.quiet || r.textRequested() {
		p.writer, err = r.out.NewRecordWriter(r.catalog, p.opt)
	} else {
		p.opt.Format = ""
	}
	if err == nil && p.writer != nil {
		p.warnOfIgnoredFlags()
	}
	return p, err
}

func (p *printer) warnOfIgnoredFlags() {
	if p.opt.Time != "" && p.opt.Format != "summary" {
		warn("-t changes only -T summary, and not -T %s; other times are fields, such as -e frame.time_relative", p.opt.Format)
	}
	if p.opt.Dump && p.opt.Format == "json" {
		warn(`-x adds nothing to -T json, which has the bytes in "hex"`)
	}
}

// selectShown is like run.selectShown, but in human-readable formats it hides null PDUs that match -Y only by accident.
func (p *printer) selectShown() selection {
	s := p.run.selectShown()
	s.hideNulls = p.opt.ForPeople() && p.run.writePath == "" && p.run.shouldHideNulls()
	return s
}

// newPipeline is like run.newPipeline, for records that will be printed. In a long input, the worker goroutines format
// most error-free records themselves, and the pipeline's handler never sees those.
func (p *printer) newPipeline(in inputFunc, s selection) *pipeline {
	p.run.options.RecordsOnly = p.run.feed == nil // the alerts of a live feed follow calls
	if p.edits != nil || p.writer == nil || p.writer.Appender() == nil {
		return p.run.newPipeline(in, s)
	}
	newFormat := func() func([]byte, *dissect.Record) []byte {
		workerSelection, format := s.clone(p.run.catalog), p.writer.Appender()
		return func(dst []byte, rec *dissect.Record) []byte {
			if workerSelection.level(rec) != levelShown {
				return dst
			}
			return format(dst, rec)
		}
	}
	return p.run.newFormattingPipeline(in, s, &dissect.Formatter{New: newFormat, Out: p.writer})
}

func (p *printer) print(rec *dissect.Record) error {
	p.sawRecord = true
	if p.edits != nil {
		before := warningsAndErrors(rec)
		if err := p.run.catalog.Apply(p.edits, rec); err != nil {
			p.run.reportError(exitFailure, "frame %d: --set: %v", rec.Frame, err)
			return nil
		}
		p.warnOfNewDiagnostics(rec, before)
	}
	if p.writer == nil {
		return nil
	}
	return p.writer.Record(rec)
}

// warningsAndErrors returns the messages of a record's warnings and errors.
func warningsAndErrors(rec *dissect.Record) (messages []string) {
	for _, d := range rec.Unfolded().Diagnostics {
		if d.Code.Severity >= ieformat.Warning {
			messages = append(messages, d.Message())
		}
	}
	return messages
}

// warnOfNewDiagnostics prints, once each, the diagnostics that --set caused. A format such as hex would not show them.
func (p *printer) warnOfNewDiagnostics(rec *dissect.Record, before []string) {
	const maxWarnings = 100
	for _, message := range warningsAndErrors(rec) {
		if !slices.Contains(before, message) && !slices.Contains(p.warned, message) && len(p.warned) < maxWarnings {
			p.warned = append(p.warned, message)
			p.run.warn("frame %d: --set: warning: %s", rec.Frame, message)
		}
	}
}

// close reports each --set that matched no PDU, so that the user does not assume that it was applied.
func (p *printer) close() {
	for _, edit := range p.edits {
		if p.sawRecord && !edit.Applied {
			p.run.reportError(exitFailure, "--set: no PDU has the field %s", edit.Field())
		}
	}
}
