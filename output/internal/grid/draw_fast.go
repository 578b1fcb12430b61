package grid

import "ppcdump/output/internal/style"

// drawFast pads the layout exactly as tablewriter does.
func (r *Renderer) drawFast(dst []byte) []byte {
	const dashes = "--------------------------------"
	s := &r.layout
	titles, line, total := make([]Cell, 0, 16), make([]piece, 0, 16), -gutter
	for i, c := range s.grid.Columns {
		titles, line = append(titles, Cell{c.Title, style.Strong}), append(line, piece{text: c.Title, width: int32(len(c.Title))})
		total += s.widths[i] + gutter
	}
	dst = append(r.appendPadded(dst, titles, line), r.Palette[style.Faint].On...)
	for ; total > 0; total -= len(dashes) {
		dst = append(dst, dashes[:min(total, len(dashes))]...)
	}
	dst = append(append(dst, r.Palette[style.Faint].Off...), '\n')
	s.eachLine(func(row *Row, line []piece, last bool) {
		if dst = r.appendPadded(dst, row.Cells, line); last {
			dst = appendLines(dst, row.Below)
		}
	})
	return dst
}

func (r *Renderer) appendPadded(dst []byte, cells []Cell, line []piece) []byte {
	s, coloured := &r.layout, r.Palette[style.Strong].On != ""
	buf, pending := dst, 0 // spaces are written only where something follows them
	end := len(buf)        // of the last text
	columns, widths := s.grid.Columns[:len(line)], s.widths[:len(line)]
	for i := range line {
		p, after, right := &line[i], gutter, columns[i].Right
		if right {
			pending += widths[i] - int(p.width)
		} else {
			after += widths[i] - int(p.width)
		}
		switch {
		case p.text == "":
			pending += after
		case !coloured || cells[i].Style == style.Plain:
			buf, pending = append(appendSpaces(buf, pending+int(p.indent)), p.text...), after
			end = len(buf)
		default:
			codes := &r.Palette[cells[i].Style]
			buf = append(appendSpaces(buf, pending), codes.On...)
			buf = append(appendSpaces(buf, int(p.indent)), p.text...)
			buf, pending = append(buf, codes.Off...), after
			end = len(buf)
			if !right {
				// tablewriter ends a coloured cell that it pads on the right with a reset.
				buf, pending = append(appendSpaces(buf, after), reset...), 0
			}
		}
	}
	buf = buf[:end]
	for len(buf) > len(dst) && buf[len(buf)-1] == ' ' {
		buf = buf[:len(buf)-1]
	}
	return append(buf, '\n')
}

// appendSpaces writes eight at a time, which is much quicker than a copy of the exact size.
func appendSpaces(buf []byte, n int) []byte {
	end := len(buf) + n
	for len(buf) < end {
		buf = append(buf, "        "...)
	}
	return buf[:end]
}
