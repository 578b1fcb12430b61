package grid

import (
	"slices"

	"ppcdump/output/internal/wrap"
)

// A layout is a grid that has been wrapped to fit the page, so that only padding is left to do.
type layout struct {
	grid *Grid
	// pieces has one for each column of each line: first the rows' first lines, then their continuation lines.
	pieces []piece
	// extraLines counts, for each row, the lines after its first.
	extraLines []int
	// widths are those of each column's widest piece.
	widths []int
	// wrapped counts the rows that have further lines.
	wrapped int
}

// A piece is a cell's share of one line.
type piece struct {
	text          string
	indent, width int32 // the width includes the indent
}

// measure puts each cell on its row's first line, and returns the width of them all.
func (s *layout) measure(g *Grid) (total int) {
	s.grid, s.widths, s.extraLines, s.wrapped = g, s.widths[:0], s.extraLines[:0], 0
	for _, c := range g.Columns {
		s.widths = append(s.widths, len(c.Title))
	}
	s.pieces = slices.Grow(s.pieces[:0], len(g.Rows)*len(g.Columns))[:len(g.Rows)*len(g.Columns)]
	for r := range g.Rows {
		line, widths := s.line(r), s.widths
		for i, c := range g.Rows[r].Cells {
			w := wrap.Width(c.Text)
			line[i], widths[i] = piece{text: c.Text, width: int32(w)}, max(widths[i], min(w, MaxWidth+1))
		}
	}
	for _, w := range s.widths {
		total += w + gutter
	}
	return total - gutter
}

// build wraps g, and tells whether it fits the page. It reuses the layout's storage.
func (s *layout) build(g *Grid, page int) bool {
	if s.measure(g) > page && g.foldLongWords(page) {
		s.measure(g)
	}
	limits := append(make([]int, 0, 16), s.widths...)
	fits := g.narrow(limits, page)
	if len(limits) == 1 {
		limits[0] = min(limits[0], page)
	}
	for i, c := range g.Columns {
		s.widths[i] = len(c.Title)
	}
	for r := range g.Rows {
		end := len(s.pieces)
		for i, limit := range limits {
			if w := int(s.pieces[r*len(limits)+i].width); w > limit {
				s.wrapCell(r, i, limit, end/len(limits))
			} else {
				s.widths[i] = max(s.widths[i], w)
			}
		}
		s.extraLines = append(s.extraLines, (len(s.pieces)-end)/len(limits))
		if len(s.pieces) > end {
			s.wrapped++
		}
	}
	return fits
}

func (s *layout) line(n int) []piece { return s.pieces[n*len(s.widths):][:len(s.widths)] }

// wrapCell spreads a cell over its row's first line and the lines from next on.
func (s *layout) wrapCell(row, column, limit, next int) {
	indent, rest := wrap.Unindent(s.line(row)[column].text, limit)
	s.line(row)[column] = piece{}
	for n := row; rest != ""; n, next = next, next+1 {
		if n*len(s.widths) == len(s.pieces) {
			s.pieces = append(s.pieces, make([]piece, len(s.widths))...)
		}
		var text string
		text, rest = wrap.CutLine(rest, limit-indent)
		w := indent + wrap.Width(text)
		s.line(n)[column], s.widths[column] = piece{text, int32(indent), int32(w)}, max(s.widths[column], w)
	}
}

// eachLine calls fn for the lines in order, and tells it which are the last of their rows.
func (s *layout) eachLine(fn func(row *Row, line []piece, last bool)) {
	next := len(s.grid.Rows)
	for r, extraLines := range s.extraLines {
		row := &s.grid.Rows[r]
		fn(row, s.line(r), extraLines == 0)
		for ; extraLines > 0; extraLines, next = extraLines-1, next+1 {
			fn(row, s.line(next), extraLines == 1)
		}
	}
}
