package output

import (
	"fmt"

	"ppcdump/dissect"
)

// bits writes hex, bits or raw bytes, encoded again from the record's values.
func (o *Out) bits(catalog *dissect.Catalog, opt RecordOptions) func(*dissect.Record) error {
	return func(r *dissect.Record) (err error) {
		bits := r.Tree.Bits
		if !opt.Fresh {
			if bits, err = catalog.Reencode(r); err != nil {
				return fmt.Errorf("frame %d cannot be encoded again: %w", r.Frame, err)
			}
		}
		switch opt.Format {
		case "hex":
			o.buf = append(bits.AppendHex(o.buf), '\n')
		case "bits":
			o.buf = append(bits.AppendBinary(o.buf, 0, bits.Len), '\n')
		default:
			o.buf = append(o.buf, bits.Bytes()...)
		}
		return o.flushIfFull()
	}
}
