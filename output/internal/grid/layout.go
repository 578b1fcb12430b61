package grid

import (
	"slices"

	"ppcdump/output/internal/wrap"
)

// A layout is a grid that has been wrapped to fit the page, so that only padding is left to do.
type layout struct {
	grid *Grid
	// segments has one entry per column for each line.
	// The first line of every row comes first, and then all the continuation lines.
	segments []segment
	// extraLines counts, for each row, the lines after its first.
	extraLines []int
	// widths has the width of each column's widest segment.
	widths []int
	// wrappedRows counts the rows that take more than one line.
	wrappedRows int
}

// A segment is the part of a cell's text that is on one line.
type segment struct {
	text          string
	indent, width int32 // the width includes the indent
}

// measure lays g out without wrapping, and returns the table's total width.
func (l *layout) measure(g *Grid) (total int) {
	l.grid, l.widths, l.extraLines, l.wrappedRows = g, l.widths[:0], l.extraLines[:0], 0
	for _, c := range g.Columns {
		l.widths = append(l.widths, len(c.Title))
	}
	l.segments = slices.Grow(l.segments[:0], len(g.Rows)*len(g.Columns))[:len(g.Rows)*len(g.Columns)]
	for r := range g.Rows {
		line, widths := l.line(r), l.widths
		for i, c := range g.Rows[r].Cells {
			w := wrap.Width(c.Text)
			line[i], widths[i] = segment{text: c.Text, width: int32(w)}, max(widths[i], min(w, MaxWidth+1))
		}
	}
	for _, w := range l.widths {
		total += w + columnGap
	}
	return total - columnGap
}

// build wraps g, and reports whether it fits the page. It reuses the layout's storage.
func (l *layout) build(g *Grid, pageWidth int) bool {
	if l.measure(g) > pageWidth && g.moveLongCellsBelow(pageWidth) {
		l.measure(g)
	}
	limits := append(make([]int, 0, 16), l.widths...)
	fits := g.shrinkColumns(limits, pageWidth)
	if len(limits) == 1 {
		limits[0] = min(limits[0], pageWidth)
	}
	for i, c := range g.Columns {
		l.widths[i] = len(c.Title)
	}
	for r := range g.Rows {
		end := len(l.segments)
		for i, limit := range limits {
			if w := int(l.segments[r*len(limits)+i].width); w > limit {
				l.wrapCell(r, i, limit, end/len(limits))
			} else {
				l.widths[i] = max(l.widths[i], w)
			}
		}
		l.extraLines = append(l.extraLines, (len(l.segments)-end)/len(limits))
		if len(l.segments) > end {
			l.wrappedRows++
		}
	}
	return fits
}

func (l *layout) line(n int) []segment { return l.segments[n*len(l.widths):][:len(l.widths)] }

// wrapCell wraps a cell to limit. Its continuation lines start at the line with index next.
func (l *layout) wrapCell(row, column, limit, next int) {
	indent, rest := wrap.SplitIndent(l.line(row)[column].text, limit)
	l.line(row)[column] = segment{}
	for n := row; rest != ""; n, next = next, next+1 {
		if n*len(l.widths) == len(l.segments) {
			l.segments = append(l.segments, make([]segment, len(l.widths))...)
		}
		var text string
		text, rest = wrap.CutLine(rest, limit-indent)
		w := indent + wrap.Width(text)
		l.line(n)[column], l.widths[column] = segment{text, int32(indent), int32(w)}, max(l.widths[column], w)
	}
}

// eachLine calls fn for each line in order. last is true for the last line of a row.
func (l *layout) eachLine(fn func(row *Row, line []segment, last bool)) {
	next := len(l.grid.Rows)
	for r, extraLines := range l.extraLines {
		row := &l.grid.Rows[r]
		fn(row, l.line(r), extraLines == 0)
		for ; extraLines > 0; extraLines, next = extraLines-1, next+1 {
			fn(row, l.line(next), extraLines == 1)
		}
	}
}
