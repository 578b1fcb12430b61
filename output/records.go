package output

import (
	"errors"
	"fmt"

	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// A recordFormat describes one format of records. Exactly one of the first three fields is set.
type recordFormat struct {
	// newBulkWriter is for the formats that worker goroutines can write in parallel. tablesBefore is the number of
	// tables to count as already written; see maxTablewriterTables.
	newBulkWriter func(o *Out, opt RecordOptions, tablesBefore int) func(*dissect.Record)
	// appendBits is for the formats that have only a record's bits.
	appendBits func(dst []byte, bits ie.Bits) []byte
	// hasColumns is for the formats that have the fields of -e.
	hasColumns bool

	forPeople, showsDiagnostics bool
}

// RecordOptions choose a format and what goes in it.
type RecordOptions struct {
	Format string
	// Detail adds every field, with its offset, width and meaning, to JSON.
	Detail bool
	// Columns are the fields of the formats "fields" and "csv".
	Columns []string
	// ColumnOptions are the settings of -E for those formats, such as "header=y".
	ColumnOptions []string
	// Time is one of TimeFormats, or "" for the time of day in UTC.
	Time string
	// Dump adds a hex dump of each record to the human-readable formats.
	Dump bool
	// Fresh says that the records have just been encoded, so their bits need not be encoded again.
	Fresh bool
}

// format returns the zero recordFormat for an unknown name.
func (o RecordOptions) format() recordFormat {
	f, _ := recordFormats.lookup(o.Format)
	return f
}

// ShowsDiagnostics reports whether the format includes a PDU's diagnostics.
func (o RecordOptions) ShowsDiagnostics() bool { return o.format().showsDiagnostics }

// ForPeople reports whether the format is meant for people rather than for scripts.
func (o RecordOptions) ForPeople() bool { return o.format().forPeople }

// A RecordWriter writes records in one format.
type RecordWriter struct {
	out   *Out
	opt   RecordOptions
	write func(*dissect.Record) error
	// separator is written before every record but the first.
	separator string
	wroteAny  bool
}

// NewRecordWriter returns a writer for the chosen format, or an error if the options do not suit it.
func (o *Out) NewRecordWriter(catalog *dissect.Catalog, opt RecordOptions) (w *RecordWriter, err error) {
	w = &RecordWriter{out: o, opt: opt}
	if err := checkTimeFormat(opt.Time); err != nil {
		return nil, err
	}
	if opt.Format == "table" {
		w.separator = "\n"
	}
	format, known := recordFormats.lookup(opt.Format)
	switch {
	case !known:
		return nil, UnknownFormat(opt.Format, RecordFormats())
	case format.hasColumns && len(opt.Columns) == 0:
		return nil, fmt.Errorf("-T %s needs at least one -e FIELD", opt.Format)
	case !format.hasColumns && len(opt.Columns) > 0:
		return nil, errors.New("-e is for -T fields and -T csv")
	case !format.hasColumns && len(opt.ColumnOptions) > 0:
		return nil, errors.New("-E is for the -e fields of -T fields and -T csv")
	case opt.Dump && !opt.ForPeople() && opt.Format != "json":
		return nil, errors.New("-x is for -T summary, tree and table; a script has the bytes in -e hex")
	case opt.Detail && opt.Format != "json":
		return nil, errors.New("--detail is for -T json")
	case format.hasColumns:
		w.write, err = o.newColumnWriter(catalog, opt)
	case format.appendBits != nil:
		w.write = o.newEncodedWriter(catalog, opt)
	default:
		bulk := o.newBulkWriter(opt, 0)
		w.write = func(r *dissect.Record) error {
			bulk(r)
			return o.flushIfFull()
		}
	}
	return w, err
}

// newBulkWriter returns the format's bulk writer, with the hex dump of -x added, or nil if the format has none.
func (o *Out) newBulkWriter(opt RecordOptions, tablesBefore int) func(*dissect.Record) {
	newWriter := opt.format().newBulkWriter
	if newWriter == nil {
		return nil
	}
	write := newWriter(o, opt, tablesBefore)
	if !opt.Dump || !opt.ForPeople() {
		return write // JSON already has the bytes
	}
	return func(r *dissect.Record) {
		write(r)
		if opt.Format != "tree" {
			o.writeByte('\n')
		}
		o.writeHexDump(r.Tree.Bits.Bytes())
		if opt.Format != "table" {
			o.writeByte('\n')
		}
	}
}

func newTableWriter(o *Out, _ RecordOptions, tablesBefore int) func(*dissect.Record) {
	return (&tableFormat{Out: o, tablesWritten: tablesBefore}).writeRecord
}

func newTreeWriter(o *Out, _ RecordOptions, _ int) func(*dissect.Record) { return o.writeTree }

func newSummaryWriter(o *Out, opt RecordOptions, _ int) func(*dissect.Record) {
	if opt.Time != "" {
		return (&timeColumn{Out: o, format: opt.Time}).writeSummary
	}
	return o.writeSummary
}

func newJSONRecordWriter(o *Out, opt RecordOptions, _ int) func(*dissect.Record) {
	return (&jsonFormat{jsonWriter: jsonWriter{Out: o}, detail: opt.Detail}).writeRecord
}

// Record writes a record.
func (w *RecordWriter) Record(r *dissect.Record) error {
	if w.wroteAny {
		w.out.writeString(w.separator)
	}
	w.wroteAny = true
	return w.write(r)
}

// Appender returns a function that formats a record and shares no state with w, so that another goroutine can use it.
// Its output goes to Write. It returns nil if the format cannot be written in parallel.
func (w *RecordWriter) Appender() func([]byte, *dissect.Record) []byte {
	private := &Out{width: w.out.width, coloured: w.out.coloured, palette: w.out.palette}
	write, separator := private.newBulkWriter(w.opt, maxTablewriterTables), w.separator
	if write == nil || w.opt.Time == "dd" {
		return nil
	}
	return func(dst []byte, r *dissect.Record) []byte {
		private.buf = append(dst, separator...)
		write(r)
		return private.buf
	}
}

// Write writes what an Appender produced for one or more records.
func (w *RecordWriter) Write(text []byte) (int, error) {
	rest := text
	if !w.wroteAny && len(text) > 0 {
		rest, w.wroteAny = text[len(w.separator):], true
	}
	_, err := w.out.Write(rest)
	return len(text), err
}
