package grid

import (
	"slices"
	"strings"

	"ppcdump/output/internal/style"
	"ppcdump/output/internal/wrap"
)

// A table that is too wide is narrowed in this order: its bits wrap, its texts wrap between words,
// and its columns are removed, from the right. The cells of a removed column are written under their rows.

// fit lays g out within the page, which may take columns out of it.
func (r *Renderer) fit(g *Grid) {
	s := &r.layout
	g.note = ""
	for {
		fits := s.build(g, r.Width)
		last := g.Columns[len(g.Columns)-1]
		cramped := last.ClausesOf > 0 && r.Width < DefaultWidth && s.wrapped > max(len(g.Rows)/4, 4)
		if fits && !cramped || len(g.Columns) == 1 {
			break
		}
		g.foldLastColumn()
	}
	for i := range g.Rows {
		if row := &g.Rows[i]; row.folded != nil {
			row.Below = append(r.foldedLines(row.folded, min(s.widths[0]+gutter, r.Width/2)), row.Below...)
		}
	}
}

// narrow cuts the widths until the table fits, and tells whether it does.
func (g *Grid) narrow(widths []int, page int) bool {
	excess := gutter*(len(widths)-1) - page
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
	floors := append(make([]int, 0, 16), widths...)
	for i := range g.Columns {
		if least := g.Columns[i].MinWidth; least > 0 && widths[i] > least && excess > 0 {
			floors[i] = min(widths[i], g.longestWord(i, least))
		}
	}
	// Where the bits must wrap again anyway, the texts get the room that this frees.
	slack := 0
	for i, floor := range floors {
		slack += widths[i] - floor
	}
	if slack < excess {
		wrapBits(1)
	}
	for ; excess > 0; excess-- {
		widest := -1
		for i, floor := range floors {
			if widths[i] > floor && (widest < 0 || widths[i] > widths[widest]) {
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

// longestWord returns the width that a column needs to split no word, or least if that is more.
func (g *Grid) longestWord(column, least int) int {
	for r := range g.Rows {
		if text := g.Rows[r].Cells[column].Text; len(text) > least {
			least = max(least, longestWord(text))
		}
	}
	return least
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

// foldLongWords moves the cells with a very long word under their rows, so that one of them does not squeeze all the rest.
func (g *Grid) foldLongWords(page int) (moved bool) {
	most := max(page/4, 24)
	for i := range g.Columns {
		for r := 0; g.Columns[i].MayMoveBelow && r < len(g.Rows); r++ {
			if text := g.Rows[r].Cells[i].Text; len(text) > most && longestWord(text) > most {
				g.Rows[r].fold(i, g.Columns[i].Title)
				moved = true
			}
		}
	}
	return moved
}

// fold moves a cell under its row.
func (r *Row) fold(column int, title string) {
	if c := r.Cells[column]; c.Text != "" && c.Text != "-" {
		r.folded = slices.Insert(r.folded, 0, Cell{title + ": " + strings.TrimSpace(c.Text), c.Style})
	}
	r.Cells[column].Text = ""
}

func (g *Grid) foldLastColumn() {
	last := len(g.Columns) - 1
	if on := g.Columns[last].ClausesOf; on > 0 {
		g.note = g.clauseNote(on-1, last)
	}
	for i := range g.Rows {
		row := &g.Rows[i]
		if g.Columns[last].ClausesOf == 0 {
			row.fold(last, g.Columns[last].Title)
		}
		row.Cells = row.Cells[:last]
	}
	g.Columns = g.Columns[:last]
}

// clauseNote turns a column of clauses into a paragraph, grouped by document. Each clause follows its name from another column.
func (g *Grid) clauseNote(names, clauses int) string {
	var documents []string
	entries := map[string][]string{}
	for _, row := range g.Rows {
		document, clause, _ := strings.Cut(row.Cells[clauses].Text, " ")
		entry := strings.TrimSpace(strings.TrimSpace(row.Cells[names].Text) + " " + clause)
		if document == "" || row.NotInNote || slices.Contains(entries[document], entry) {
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

// foldedLines joins the cells that were moved under a row. They take the style of the last one that has any.
func (r *Renderer) foldedLines(cells []Cell, indent int) []string {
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
