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
	var write func(*dissect.Record)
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
		write = (&tableFormat{Out: o}).record
	case opt.Format == "tree":
		write = o.tree
	case opt.Format == "summary":
		write = o.summary
	case opt.Format == "json":
		write = (&jsonFormat{jsonWriter{Out: o}, opt.Detail}).record
	default:
		return o.bits(catalog, opt), nil
	}
	return func(r *dissect.Record) error {
		write(r)
		return o.done()
	}, nil
}
