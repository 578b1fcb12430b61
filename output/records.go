package output

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ppcdump/dissect"
)

// RecordFormats lists the formats of records.
func RecordFormats() []string {
	return []string{"table", "tree", "summary", "json", "fields", "csv", "hex", "bits", "raw"}
}

// RecordOptions choose a format and what goes in it.
type RecordOptions struct {
	Format string
	// Detail adds the leaves to JSON.
	Detail bool
	// Columns are the fields of the formats "fields" and "csv".
	Columns []string
	// Fresh tells that the records have just been encoded, so their bits need not be encoded again.
	Fresh bool
}

// ShowsDiagnostics tells whether the format tells the user of a PDU's faults.
func (o RecordOptions) ShowsDiagnostics() bool { return slices.Contains(RecordFormats()[:4], o.Format) }

// UnknownFormat is the error for a -T that a command does not have.
func UnknownFormat(name string, formats []string) error {
	return fmt.Errorf("unknown format %.40q for -T: use %s", name, strings.Join(formats, ", "))
}

// Records returns the function that writes a record in a format.
func (o *Out) Records(catalog *dissect.Catalog, opt RecordOptions) (func(*dissect.Record) error, error) {
	write := o.bulkFormat(opt)
	columnar := opt.Format == "fields" || opt.Format == "csv"
	switch {
	case !slices.Contains(RecordFormats(), opt.Format):
		return nil, UnknownFormat(opt.Format, RecordFormats())
	case columnar && len(opt.Columns) == 0:
		return nil, fmt.Errorf("-T %s needs at least one -e FIELD", opt.Format)
	case !columnar && len(opt.Columns) > 0:
		return nil, errors.New("-e is for -T fields and -T csv")
	case opt.Detail && opt.Format != "json":
		return nil, errors.New("--detail is for -T json")
	case columnar:
		return o.columns(catalog, opt)
	case opt.Format == "table":
		table, started := &tableFormat{Out: o}, false
		write = func(r *dissect.Record) {
			if started {
				o.char('\n')
			}
			started = true
			table.record(r)
		}
	case write == nil:
		return o.bits(catalog, opt), nil
	}
	return func(r *dissect.Record) error {
		write(r)
		return o.done()
	}, nil
}

// bulkFormat returns the writer of a format in which no record depends on another, or nil.
func (o *Out) bulkFormat(opt RecordOptions) func(*dissect.Record) {
	switch opt.Format {
	case "tree":
		return o.tree
	case "summary":
		return o.summary
	case "json":
		return (&jsonFormat{jsonWriter{Out: o}, opt.Detail}).record
	}
	return nil
}

// Appender returns a function that appends what Records would write and shares nothing with o,
// or nil for a format that has none.
func (o *Out) Appender(opt RecordOptions) func([]byte, *dissect.Record) []byte {
	own := &Out{coloured: o.coloured, styles: o.styles}
	write := own.bulkFormat(opt)
	if write == nil {
		return nil
	}
	return func(dst []byte, r *dissect.Record) []byte {
		own.buf = dst
		write(r)
		return own.buf
	}
}
