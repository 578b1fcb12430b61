package output

import "slices"

// dump writes bytes as tshark's -x does: offset, hex and ASCII.
func (o *Out) dump(data []byte) {
	const perLine = 16
	offset := 0
	for line := range slices.Chunk(data, perLine) {
		o.printf("%04x  % x", offset, line)
		o.spaces(3*(perLine-len(line)) + 3)
		for _, c := range line {
			if c < ' ' || c > '~' {
				c = '.'
			}
			o.char(c)
		}
		o.char('\n')
		offset += perLine
	}
}
