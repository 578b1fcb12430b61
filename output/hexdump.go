package output

import "slices"

// writeHexDump writes bytes as tshark's -x does: offset, hex and ASCII.
func (o *Out) writeHexDump(data []byte) {
	const perLine = 16
	offset := 0
	for line := range slices.Chunk(data, perLine) {
		o.printf("%04x  % x", offset, line)
		o.writeSpaces(3*(perLine-len(line)) + 3)
		for _, c := range line {
			if c < ' ' || c > '~' {
				c = '.'
			}
			o.writeByte(c)
		}
		o.writeByte('\n')
		offset += perLine
	}
}
