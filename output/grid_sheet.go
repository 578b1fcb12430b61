package output

import (
	"bytes"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"
)

// A sheet is a grid that has been wrapped to fit the page, so that only padding is left to do.
type sheet struct {
	grid *grid
	// pieces has one for each column of each line: first the rows' first lines, then their further ones.
	pieces []piece
	// further tells, for each row, how many lines it has after its first.
	further []int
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
func (s *sheet) measure(g *grid) (total int) {
	s.grid, s.widths, s.further, s.wrapped = g, s.widths[:0], s.further[:0], 0
	for _, c := range g.columns {
		s.widths = append(s.widths, len(c.title))
	}
	s.pieces = slices.Grow(s.pieces[:0], len(g.rows)*len(g.columns))[:len(g.rows)*len(g.columns)]
	for r := range g.rows {
		line, widths := s.line(r), s.widths
		for i, c := range g.rows[r].cells {
			w := width(c.text)
			line[i], widths[i] = piece{text: c.text, width: int32(w)}, max(widths[i], min(w, mostWidth+1))
		}
	}
	for _, w := range s.widths {
		total += w + gutter
	}
	return total - gutter
}

// lay wraps g, and tells whether it fits the page. It reuses the sheet's storage.
func (s *sheet) lay(g *grid, page int) bool {
	if s.measure(g) > page && g.spill(page) {
		s.measure(g)
	}
	limits := append(make([]int, 0, 16), s.widths...)
	fits := g.narrow(limits, page)
	if len(limits) == 1 {
		limits[0] = min(limits[0], page)
	}
	for i, c := range g.columns {
		s.widths[i] = len(c.title)
	}
	for r := range g.rows {
		end := len(s.pieces)
		for i, limit := range limits {
			if w := int(s.pieces[r*len(limits)+i].width); w > limit {
				s.wrapCell(r, i, limit, end/len(limits))
			} else {
				s.widths[i] = max(s.widths[i], w)
			}
		}
		s.further = append(s.further, (len(s.pieces)-end)/len(limits))
		if len(s.pieces) > end {
			s.wrapped++
		}
	}
	return fits
}

func (s *sheet) line(n int) []piece { return s.pieces[n*len(s.widths):][:len(s.widths)] }

// wrapCell spreads a cell over its row's first line and the lines from next on.
func (s *sheet) wrapCell(row, column, limit, next int) {
	indent, rest := unindent(s.line(row)[column].text, limit)
	s.line(row)[column] = piece{}
	for n := row; rest != ""; n, next = next, next+1 {
		if n*len(s.widths) == len(s.pieces) {
			s.pieces = append(s.pieces, make([]piece, len(s.widths))...)
		}
		var text string
		text, rest = cutLine(rest, limit-indent)
		w := indent + width(text)
		s.line(n)[column], s.widths[column] = piece{text, int32(indent), int32(w)}, max(s.widths[column], w)
	}
}

// each calls fn for the lines in order, and tells it which are the last of their rows.
func (s *sheet) each(fn func(row *gridRow, line []piece, last bool)) {
	next := len(s.grid.rows)
	for r, further := range s.further {
		row := &s.grid.rows[r]
		fn(row, s.line(r), further == 0)
		for ; further > 0; further, next = further-1, next+1 {
			fn(row, s.line(next), further == 1)
		}
	}
}

// draw has tablewriter pad the sheet.
func (o *Out) draw(s *sheet) {
	columns := s.grid.columns
	titles, aligns := make([]string, len(columns)), make(tw.Alignment, len(columns))
	for i, c := range columns {
		if titles[i], aligns[i] = o.paint(strong, c.title), tw.AlignLeft; c.right {
			aligns[i] = tw.AlignRight
		}
	}
	var lines [][]string
	below := map[int][]string{}
	s.each(func(row *gridRow, line []piece, last bool) {
		texts := make([]string, len(columns))
		for i, c := range row.cells {
			texts[i] = o.paint(c.style, strings.Repeat(" ", int(line[i].indent))+line[i].text)
		}
		if last {
			below[len(lines)] = row.below
		}
		lines = append(lines, texts)
	})
	rendered, err := render(titles, aligns, lines)
	if err != nil && o.err == nil {
		o.err = err
	}
	const headerLines = 2
	for i, line := range strings.Split(strings.TrimSuffix(rendered, "\n"), "\n") {
		if i == headerLines-1 {
			line = o.paint(faint, line[:max(len(line)-gutter, 0)])
		}
		o.text(withoutPadding(line))
		o.char('\n')
		o.lines(below[i-headerLines])
	}
}

// withoutPadding cuts the spaces that end a line, which would wrap on a page of the table's own width.
// tablewriter puts a reset after those of a coloured cell.
func withoutPadding(line string) string {
	line = strings.TrimRight(line, " ")
	if padded, found := strings.CutSuffix(line, " "+reset); found {
		return strings.TrimRight(padded, " ")
	}
	return line
}

const reset = "\x1b[0m"

// render has tablewriter write to memory, as it does not report a failed write.
func render(titles []string, aligns tw.Alignment, lines [][]string) (string, error) {
	var text bytes.Buffer
	table := tablewriter.NewTable(&text,
		tablewriter.WithRendition(tw.Rendition{
			Borders:  tw.BorderNone,
			Symbols:  tw.NewSymbols(tw.StyleASCII),
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}, Lines: tw.Lines{ShowHeaderLine: tw.On}},
		}),
		tablewriter.WithPadding(tw.Padding{Right: strings.Repeat(" ", gutter), Overwrite: true}),
		tablewriter.WithAlignment(aligns),
		tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithTrimSpace(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone))
	table.Header(titles)
	if err := table.Bulk(lines); err != nil {
		return "", err
	}
	err := table.Render()
	return text.String(), err
}

// drawPlainly writes the same bytes as draw, some hundred times faster.
func (o *Out) drawPlainly(s *sheet) {
	titles, line, total := make([]cell, 0, 16), make([]piece, 0, 16), -gutter
	for i, c := range s.grid.columns {
		titles, line = append(titles, cell{c.title, strong}), append(line, piece{text: c.title, width: int32(len(c.title))})
		total += s.widths[i] + gutter
	}
	o.paddedLine(s, titles, line)
	o.on(faint)
	for range total {
		o.char('-')
	}
	o.off(faint)
	o.char('\n')
	s.each(func(row *gridRow, line []piece, last bool) {
		if o.paddedLine(s, row.cells, line); last {
			o.lines(row.below)
		}
	})
}

func (o *Out) paddedLine(s *sheet, cells []cell, line []piece) {
	buf, owed := o.buf, 0 // spaces are written only where something follows them
	end := len(buf)       // of the last text
	columns, widths := s.grid.columns[:len(line)], s.widths[:len(line)]
	for i := range line {
		p, after, right := &line[i], gutter, columns[i].right
		if right {
			owed += widths[i] - int(p.width)
		} else {
			after += widths[i] - int(p.width)
		}
		switch {
		case p.text == "":
			owed += after
		case !o.coloured || cells[i].style == plain:
			buf, owed = append(appendSpaces(buf, owed+int(p.indent)), p.text...), after
			end = len(buf)
		default:
			style := &o.styles[cells[i].style]
			buf = append(appendSpaces(buf, owed), style.on...)
			buf = append(appendSpaces(buf, int(p.indent)), p.text...)
			buf, owed = append(buf, style.off...), after
			end = len(buf)
			if !right {
				// tablewriter ends a coloured cell that it pads on the right with a reset.
				buf, owed = append(appendSpaces(buf, after), reset...), 0
			}
		}
	}
	buf = buf[:end]
	for len(buf) > len(o.buf) && buf[len(buf)-1] == ' ' {
		buf = buf[:len(buf)-1]
	}
	o.buf = append(buf, '\n')
}

// appendSpaces writes eight at a time, which is much quicker than a copy of the exact size.
func appendSpaces(buf []byte, n int) []byte {
	end := len(buf) + n
	for len(buf) < end {
		buf = append(buf, "        "...)
	}
	return buf[:end]
}

func (o *Out) lines(lines []string) {
	for _, line := range lines {
		o.text(line)
		o.char('\n')
	}
}
