package output

import "ppcdump/dissect"

// The names of earlier releases that ppcdump itself no longer needs.

// Records returns the Record method of a new RecordWriter.
func (o *Out) Records(catalog *dissect.Catalog, opt RecordOptions) (func(*dissect.Record) error, error) {
	w, err := o.NewRecordWriter(catalog, opt)
	if err != nil {
		return nil, err
	}
	return w.Record, nil
}

// Appender returns a function that appends what Records would write and shares nothing with o,
// or nil for a format that has none.
func (o *Out) Appender(opt RecordOptions) func([]byte, *dissect.Record) []byte {
	if opt.Format == "table" {
		return nil // what stands between tables is a RecordWriter's to write
	}
	return (&RecordWriter{out: o, opt: opt}).Appender()
}
