package output

import "ppcdump/dissect"

// This file has exported names that ppcdump no longer uses, but that programs written for earlier releases may.

// Records returns the Record method of a new RecordWriter.
func (o *Out) Records(catalog *dissect.Catalog, opt RecordOptions) (func(*dissect.Record) error, error) {
	w, err := o.NewRecordWriter(catalog, opt)
	if err != nil {
		return nil, err
	}
	return w.Record, nil
}

// Appender returns a function that appends what Records would write, and that is safe to use on another goroutine. It
// returns nil if the format does not support that.
func (o *Out) Appender(opt RecordOptions) func([]byte, *dissect.Record) []byte {
	if opt.Format == "table" {
		return nil // only a RecordWriter can put the blank lines between tables
	}
	return (&RecordWriter{out: o, opt: opt}).Appender()
}
