package grid

import (
	"slices"
	"strings"

	"ppcdump/output/internal/style"
	"ppcdump/output/internal/wrap"
)

// A table that is too wide is narrowed in three steps. First the columns of bits wrap. Then the columns of text wrap
// between words. Last, columns are removed from the right, and their cells are written below their rows.

// fit lays g out within the page's width. It may remove columns from g.
func (r *Renderer) fit(g *Grid) {
	l := &r.layout
	g.footnote = ""
	for {
		fits := l.build(g, r.Width)
		last := g.Columns[len(g.Columns)-1]
		cramped := last.ClauseLabelColumn > 0 && r.Width < DefaultWidth && l.wrappedRows > max(len(g.Rows)/4, 4)
		if fits && !cramped || len(g.Columns) == 1 {
			break
		}
		g.removeLastColumn()
	}
	for i := range g.Rows {
		if row := &g.Rows[i]; row.movedCells != nil {
			row.Below = append(r.movedCellLines(row.movedCells, min(l.widths[0]+columnGap, r.Width/2)), row.Below...)
		}
	}
}

// shrinkColumns reduces widths until the table fits the page, and reports whether it succeeded.
func (g *Grid) shrinkColumns(widths []int, pageWidth int) bool {
	excess := columnGap*(len(widths)-1) - pageWidth
	for _, w := range widths {
		excess += w
	}
	if excess <= 0 {
		return true
	}
	wrapBits := func(steps int) {
		for i := range g.Columns {
			if step := g.Columns[i].WrapStep; step > 0 && excess > 0 {
				w := min(widths[i], max((widths[i]-excess)/step, steps)*step)
				widths[i], excess = w, excess-(widths[i]-w)
			}
		}
	}
	wrapBits(2)
	minWidths := append(make([]int, 0, 16), widths...)
	for i := range g.Columns {
		if declared := g.Columns[i].MinWidth; declared > 0 && widths[i] > declared && excess > 0 {
			minWidths[i] = min(widths[i], g.widthForWholeWords(i, max(declared, len(g.Columns[i].Title)))) // a title never wraps
		}
	}
	// If wrapping the text columns cannot be enough, narrow the bits further first, so that the text wraps less.
	slack := 0
	for i, minWidth := range minWidths {
		slack += widths[i] - minWidth
	}
	if slack < excess {
		wrapBits(1)
	}
	for ; excess > 0; excess-- {
		widest := -1
		for i, minWidth := range minWidths {
			if widths[i] > minWidth && (widest < 0 || widths[i] > widths[widest]) {
				widest = i
			}
		}
		if widest < 0 {
			return false
		}
		widths[widest]--
	}
	return true
}

// widthForWholeWords returns the width that a column needs so that no word is split, and at least minWidth.
func (g *Grid) widthForWholeWords(column, minWidth int) int {
	for r := range g.Rows {
		if text := g.Rows[r].Cells[column].Text; len(text) > minWidth {
			minWidth = max(minWidth, longestWord(text))
		}
	}
	return minWidth
}

// longestWord returns the width of a text's longest word, plus the text's indent.
func longestWord(text string) int {
	body, longest := strings.TrimLeft(text, " "), 0
	for rest := body; len(rest) > longest; {
		var word string
		word, rest, _ = strings.Cut(rest, " ")
		longest = max(longest, wrap.Width(word))
	}
	return len(text) - len(body) + longest
}

// moveLongCellsBelow moves each cell with a very long word below its row, so that it does not squeeze the other columns.
func (g *Grid) moveLongCellsBelow(pageWidth int) (moved bool) {
	limit := max(pageWidth/4, 24)
	for i := range g.Columns {
		for r := 0; g.Columns[i].MayMoveBelow && r < len(g.Rows); r++ {
			if text := g.Rows[r].Cells[i].Text; len(text) > limit && longestWord(text) > limit {
				g.Rows[r].moveCellBelow(i, g.Columns[i].Title)
				moved = true
			}
		}
	}
	return moved
}

// moveCellBelow empties a cell, and keeps its text to be written below the row as "title: text".
func (r *Row) moveCellBelow(column int, title string) {
	if c := r.Cells[column]; c.Text != "" && c.Text != "-" {
		r.movedCells = slices.Insert(r.movedCells, 0, Cell{title + ": " + strings.TrimSpace(c.Text), c.Style})
	}
	r.Cells[column].Text = ""
}

// removeLastColumn moves the last column's cells below their rows or, if it holds clauses, into the footnote.
func (g *Grid) removeLastColumn() {
	last := len(g.Columns) - 1
	if labelColumn := g.Columns[last].ClauseLabelColumn; labelColumn > 0 {
		g.footnote = g.clauseFootnote(labelColumn-1, last)
	}
	for i := range g.Rows {
		row := &g.Rows[i]
		if g.Columns[last].ClauseLabelColumn == 0 {
			row.moveCellBelow(last, g.Columns[last].Title)
		}
		row.Cells = row.Cells[:last]
	}
	g.Columns = g.Columns[:last]
}

// clauseFootnote turns a column of clauses into a paragraph that is grouped by document.
// Each clause is preceded by its row's text from labelColumn.
func (g *Grid) clauseFootnote(labelColumn, clauseColumn int) string {
	var documents []string
	entries := map[string][]string{}
	for _, row := range g.Rows {
		document, clause, _ := strings.Cut(row.Cells[clauseColumn].Text, " ")
		entry := strings.TrimSpace(strings.TrimSpace(row.Cells[labelColumn].Text) + " " + clause)
		if document == "" || row.OmitFromFootnote || slices.Contains(entries[document], entry) {
			continue
		}
		if entries[document] == nil {
			documents = append(documents, document)
		}
		entries[document] = append(entries[document], entry)
	}
	if documents == nil {
		return ""
	}
	for i, document := range documents {
		documents[i] = document + ": " + strings.Join(entries[document], ", ")
	}
	return "Clauses in " + strings.Join(documents, "; in ") + "."
}

// movedCellLines formats the cells that were moved below a row, in the style of the last one that is not plain.
func (r *Renderer) movedCellLines(cells []Cell, indent int) []string {
	var texts []string
	s := style.Plain
	for _, c := range cells {
		texts = append(texts, c.Text)
		if c.Style != style.Plain {
			s = c.Style
		}
	}
	text := strings.Join(texts, "; ")
	indent = max(min(indent, r.Width-longestWord(text)), 0)
	lines := wrap.Lines(text, r.Width-indent)
	for i, line := range lines {
		lines[i] = strings.Repeat(" ", indent) + r.Palette.Paint(s, line)
	}
	return lines
}
