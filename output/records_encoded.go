package output

import (
	"fmt"

	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// newEncodedWriter returns the writer for hex, bits and raw, which encodes each record again from its values.
func (o *Out) newEncodedWriter(catalog *dissect.Catalog, opt RecordOptions) func(*dissect.Record) error {
	appendBits := opt.format().appendBits
	return func(r *dissect.Record) (err error) {
		bits := r.Tree.Bits
		if !opt.Fresh {
			if bits, err = catalog.Reencode(r); err != nil {
				return fmt.Errorf("frame %d cannot be encoded again: %w", r.Frame, err)
			}
		}
		o.buf = appendBits(o.buf, bits)
		return o.flushIfFull()
	}
}

func appendHexLine(dst []byte, bits ie.Bits) []byte { return append(bits.AppendHex(dst), '\n') }

func appendBinaryLine(dst []byte, bits ie.Bits) []byte {
	return append(bits.AppendBinary(dst, 0, bits.Len), '\n')
}

func appendRawBytes(dst []byte, bits ie.Bits) []byte { return append(dst, bits.Bytes()...) }
