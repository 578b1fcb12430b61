package output

import (
	"slices"
	"strings"
)

// A table that is too wide gives way in this order: its bits wrap, its texts wrap between words,
// and its columns leave, from the right. What a column held is then told under the rows.

// fit lays g out within the page, which may take columns out of it.
func (o *Out) fit(s *sheet, g *grid) {
	for {
		fits := s.lay(g, o.page)
		last := g.columns[len(g.columns)-1]
		cramped := last.notesOn > 0 && o.page < usualWidth && s.wrapped > max(len(g.rows)/4, 4)
		if fits && !cramped || len(g.columns) == 1 {
			break
		}
		g.foldLastColumn()
	}
	for i := range g.rows {
		if row := &g.rows[i]; row.folded != nil {
			row.below = append(o.foldedLines(row.folded, min(s.widths[0]+gutter, o.page/2)), row.below...)
		}
	}
}

// narrow cuts the widths until the table fits, and tells whether it does.
func (g *grid) narrow(widths []int, page int) bool {
	excess := gutter*(len(widths)-1) - page
	for _, w := range widths {
		excess += w
	}
	if excess <= 0 {
		return true
	}
	wrapBits := func(steps int) {
		for i := range g.columns {
			if step := g.columns[i].step; step > 0 && excess > 0 {
				w := min(widths[i], max((widths[i]-excess)/step, steps)*step)
				widths[i], excess = w, excess-(widths[i]-w)
			}
		}
	}
	wrapBits(2)
	floors := append(make([]int, 0, 16), widths...)
	for i := range g.columns {
		if least := g.columns[i].least; least > 0 && widths[i] > least && excess > 0 {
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
func (g *grid) longestWord(column, least int) int {
	for r := range g.rows {
		if text := g.rows[r].cells[column].text; len(text) > least {
			least = max(least, longestWord(text))
		}
	}
	return least
}

// longestWord counts the text's indent in.
func longestWord(text string) int {
	body, longest := strings.TrimLeft(text, " "), 0
	for rest := body; len(rest) > longest; {
		var word string
		word, rest, _ = strings.Cut(rest, " ")
		longest = max(longest, width(word))
	}
	return len(text) - len(body) + longest
}

// spill moves the cells with a very long word under their rows, so that one of them does not squeeze all the rest.
func (g *grid) spill(page int) (moved bool) {
	most := max(page/4, 24)
	for i := range g.columns {
		for r := 0; g.columns[i].spills && r < len(g.rows); r++ {
			if text := g.rows[r].cells[i].text; len(text) > most && longestWord(text) > most {
				g.rows[r].fold(i, g.columns[i].title)
				moved = true
			}
		}
	}
	return moved
}

func (r *gridRow) fold(column int, title string) {
	if c := r.cells[column]; c.text != "" && c.text != "-" {
		r.folded = slices.Insert(r.folded, 0, cell{title + ": " + strings.TrimSpace(c.text), c.style})
	}
	r.cells[column].text = ""
}

func (g *grid) foldLastColumn() {
	last := len(g.columns) - 1
	if on := g.columns[last].notesOn; on > 0 {
		g.note = g.clauseNote(on-1, last)
	}
	for i := range g.rows {
		row := &g.rows[i]
		if g.columns[last].notesOn == 0 {
			row.fold(last, g.columns[last].title)
		}
		row.cells = row.cells[:last]
	}
	g.columns = g.columns[:last]
}

// clauseNote tells a column of clauses as a paragraph, by document, with the names that another column has.
func (g *grid) clauseNote(names, clauses int) string {
	var documents []string
	entries := map[string][]string{}
	for _, row := range g.rows {
		document, clause, _ := strings.Cut(row.cells[clauses].text, " ")
		entry := strings.TrimSpace(strings.TrimSpace(row.cells[names].text) + " " + clause)
		if document == "" || row.minor || slices.Contains(entries[document], entry) {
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

// foldedLines joins the cells that have left a row. They take the style of the last one that has any.
func (o *Out) foldedLines(cells []cell, indent int) []string {
	var texts []string
	s := plain
	for _, c := range cells {
		texts = append(texts, c.text)
		if c.style != plain {
			s = c.style
		}
	}
	text := strings.Join(texts, "; ")
	indent = max(min(indent, o.page-longestWord(text)), 0)
	lines := wrap(text, o.page-indent)
	for i, line := range lines {
		lines[i] = strings.Repeat(" ", indent) + o.paint(s, line)
	}
	return lines
}

// note writes what stands under a table.
func (o *Out) note(g *grid) {
	if g.note != "" {
		o.char('\n')
		o.phrases(faint, g.note)
	}
}
