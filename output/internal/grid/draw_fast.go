package grid

import "ppcdump/output/internal/style"

// drawFast appends the same bytes as drawWithTablewriter, without using tablewriter.
func (r *Renderer) drawFast(dst []byte) []byte {
	const dashes = "--------------------------------"
	l := &r.layout
	titles, line, total := make([]Cell, 0, 16), make([]segment, 0, 16), -columnGap
	for i, c := range l.grid.Columns {
		titles, line = append(titles, Cell{c.Title, style.Strong}), append(line, segment{text: c.Title, width: int32(len(c.Title))})
		total += l.widths[i] + columnGap
	}
	dst = append(r.appendPadded(dst, titles, line), r.Palette[style.Faint].On...)
	for ; total > 0; total -= len(dashes) {
		dst = append(dst, dashes[:min(total, len(dashes))]...)
	}
	dst = append(append(dst, r.Palette[style.Faint].Off...), '\n')
	l.eachLine(func(row *Row, line []segment, last bool) {
		dst = r.appendPadded(dst, row.Cells, line)
		if last {
			dst = appendLines(dst, row.Below)
		}
	})
	return dst
}

func (r *Renderer) appendPadded(dst []byte, cells []Cell, line []segment) []byte {
	l, coloured := &r.layout, r.Palette[style.Strong].On != ""
	buf, pendingSpaces := dst, 0 // spaces are written only once some text follows them
	textEnd := len(buf)
	columns, widths := l.grid.Columns[:len(line)], l.widths[:len(line)]
	for i := range line {
		p, after, right := &line[i], columnGap, columns[i].AlignRight
		if right {
			pendingSpaces += widths[i] - int(p.width)
		} else {
			after += widths[i] - int(p.width)
		}
		switch {
		case p.text == "":
			pendingSpaces += after
		case !coloured || cells[i].Style == style.Plain:
			buf, pendingSpaces = append(appendSpaces(buf, pendingSpaces+int(p.indent)), p.text...), after
			textEnd = len(buf)
		default:
			codes := &r.Palette[cells[i].Style]
			buf = append(appendSpaces(buf, pendingSpaces), codes.On...)
			buf = append(appendSpaces(buf, int(p.indent)), p.text...)
			buf, pendingSpaces = append(buf, codes.Off...), after
			textEnd = len(buf)
			if !right {
				// tablewriter ends a coloured cell that it pads on the right with a reset.
				buf, pendingSpaces = append(appendSpaces(buf, after), ansiReset...), 0
			}
		}
	}
	buf = buf[:textEnd]
	for len(buf) > len(dst) && buf[len(buf)-1] == ' ' {
		buf = buf[:len(buf)-1]
	}
	return append(buf, '\n')
}

// appendSpaces appends eight spaces at a time and then truncates, which is much faster than copying the exact number.
func appendSpaces(buf []byte, n int) []byte {
	end := len(buf) + n
	for len(buf) < end {
		buf = append(buf, "        "...)
	}
	return buf[:end]
}
