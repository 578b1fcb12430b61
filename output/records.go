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
	// tables to count as already written; see tablewriterTables.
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
	// Detail adds the leaves to JSON.
	Detail bool
	// Columns are the fields of the formats "fields" and "csv".
	Columns []string
	// ColumnOptions are the settings of tshark's -E for them, such as "header=y".
	ColumnOptions []string
	// Time is one of TimeFormats, or "" for the time of day in UTC.
	Time string
	// Dump adds a record's bytes to the formats for people.
	Dump bool
	// Fresh tells that the records have just been encoded, so their bits need not be encoded again.
	Fresh bool
}

// format returns the zero recordFormat for an unknown name.
func (o RecordOptions) format() recordFormat {
	f, _ := recordFormats.lookup(o.Format)
	return f
}

// ShowsDiagnostics tells whether the format tells the user of a PDU's faults.
func (o RecordOptions) ShowsDiagnostics() bool { return o.format().showsDiagnostics }

// ForPeople tells whether the format is made to be read, rather than for a script.
func (o RecordOptions) ForPeople() bool { return o.format().forPeople }

// A RecordWriter writes records in one format.
type RecordWriter struct {
	out   *Out
	opt   RecordOptions
	write func(*dissect.Record) error
	// between stands before every record but the first.
	between string
	started bool
}

// NewRecordWriter checks the options.
func (o *Out) NewRecordWriter(catalog *dissect.Catalog, opt RecordOptions) (w *RecordWriter, err error) {
	w = &RecordWriter{out: o, opt: opt}
	if err := checkTimeFormat(opt.Time); err != nil {
		return nil, err
	}
	if opt.Format == "table" {
		w.between = "\n"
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
		w.write, err = o.columns(catalog, opt)
	case format.appendBits != nil:
		w.write = o.bits(catalog, opt)
	default:
		bulk := o.bulkFormat(opt, 0)
		w.write = func(r *dissect.Record) error {
			bulk(r)
			return o.flushIfFull()
		}
	}
	return w, err
}

// bulkFormat returns the writer of a format in which no record depends on another, or nil.
// before is the number of tables to count as written already.
func (o *Out) bulkFormat(opt RecordOptions, before int) func(*dissect.Record) {
	newWriter := opt.format().newBulkWriter
	if newWriter == nil {
		return nil
	}
	write := newWriter(o, opt, before)
	if !opt.Dump || !opt.ForPeople() {
		return write // JSON has the bytes anyway
	}
	return func(r *dissect.Record) {
		if write(r); opt.Format != "tree" {
			o.char('\n')
		}
		if o.dump(r.Tree.Bits.Bytes()); opt.Format != "table" {
			o.char('\n')
		}
	}
}

func newTableWriter(o *Out, _ RecordOptions, tablesBefore int) func(*dissect.Record) {
	return (&tableFormat{Out: o, tables: tablesBefore}).record
}

func newTreeWriter(o *Out, _ RecordOptions, _ int) func(*dissect.Record) { return o.tree }

func newSummaryWriter(o *Out, opt RecordOptions, _ int) func(*dissect.Record) {
	if opt.Time != "" {
		return (&timeColumn{Out: o, format: opt.Time}).summary
	}
	return o.summary
}

func newJSONRecordWriter(o *Out, opt RecordOptions, _ int) func(*dissect.Record) {
	return (&jsonFormat{jsonWriter{Out: o}, opt.Detail}).record
}

// Record writes a record.
func (w *RecordWriter) Record(r *dissect.Record) error {
	if w.started {
		w.out.text(w.between)
	}
	w.started = true
	return w.write(r)
}

// Appender returns a function that makes text for Write and shares nothing with w, so that another
// goroutine can use it. It returns nil for a format that has none.
func (w *RecordWriter) Appender() func([]byte, *dissect.Record) []byte {
	own := &Out{width: w.out.width, coloured: w.out.coloured, palette: w.out.palette}
	write, between := own.bulkFormat(w.opt, tablewriterTables), w.between
	if write == nil || w.opt.Time == "dd" {
		return nil
	}
	return func(dst []byte, r *dissect.Record) []byte {
		own.buf = append(dst, between...)
		write(r)
		return own.buf
	}
}

// Write writes the text that an Appender has made of one or more records.
func (w *RecordWriter) Write(text []byte) (int, error) {
	rest := text
	if !w.started && len(text) > 0 {
		rest, w.started = text[len(w.between):], true
	}
	_, err := w.out.Write(rest)
	return len(text), err
}
