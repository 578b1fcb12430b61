package output

import (
	"encoding/binary"
	"strings"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
)

// pageWidth is what every table and paragraph fits in.
const pageWidth = 100

const gutter = 2

type column struct {
	title string
	right bool
	// least, if set, is how narrow wrapping may make the column.
	least int
	// step, if set, makes a wrapped column a multiple of so many characters wide.
	step int
}

type cell struct {
	text  string
	style style
}

type gridRow struct {
	cells []cell
	// below holds lines that span the table, under the row.
	below []string
}

// A grid is a table whose cells are wrapped here, because tablewriter cuts what does not fit.
type grid struct {
	columns []column
	rows    []gridRow
}

func (g *grid) add(cells ...cell) { g.rows = append(g.rows, gridRow{cells: cells}) }

func (g *grid) addText(texts ...string) {
	cells := make([]cell, len(texts))
	for i, text := range texts {
		cells[i].text = text
	}
	g.add(cells...)
}

func width(s string) int {
	if isASCII(s) {
		return len(s)
	}
	return twwidth.Width(s)
}

func isASCII(s string) bool {
	var all uint64
	if len(s) < 8 {
		for i := range len(s) {
			all |= uint64(s[i])
		}
	}
	// Eight bytes at a time, of which the last may overlap those before.
	for end := 8; len(s) >= 8 && end < len(s)+8; end += 8 {
		all |= binary.LittleEndian.Uint64([]byte(s[min(end, len(s))-8:][:8]))
	}
	return all&0x8080808080808080 == 0
}

// narrow cuts the columns' widths until the table fits: first those that wrap at a step, then the widest.
func (g *grid) narrow(widths []int) {
	total := gutter * (len(g.columns) - 1)
	for _, w := range widths {
		total += w
	}
	for total > pageWidth {
		widest := -1
		for i, c := range g.columns {
			if c.least > 0 && widths[i] > c.least && (widest < 0 || g.columns[widest].step == 0 && (c.step > 0 || widths[i] > widths[widest])) {
				widest = i
			}
		}
		if widest < 0 {
			break
		}
		cut := 1
		if step := g.columns[widest].step; step > 0 {
			cut += (widths[widest] - 1) % step
		}
		widths[widest], total = widths[widest]-cut, total-cut
	}
}

// wrap breaks text at spaces, or anywhere in a word that is too long. Later lines keep its indent.
func wrap(text string, columns int) []string {
	if width(text) <= columns {
		return []string{text}
	}
	var lines []string
	for indent, body := unindent(text, columns); body != ""; {
		var line string
		line, body = cutLine(body, columns-indent)
		lines = append(lines, strings.Repeat(" ", indent)+line)
	}
	return lines
}

// unindent returns the indent for the lines of a text that is wrapped, and the text without it.
func unindent(text string, columns int) (indent int, body string) {
	body = strings.TrimLeft(text, " ")
	return min(len(text)-len(body), columns/2), body
}

// cutLine takes one line off the start of text.
func cutLine(text string, columns int) (line, rest string) {
	used, lastSpace := 0, -1
	for i, c := range text {
		if c == ' ' {
			lastSpace = i
		}
		if c < utf8.RuneSelf {
			used++
		} else {
			used += width(string(c))
		}
		if used > columns && i > 0 {
			if lastSpace > 0 {
				i = lastSpace
			}
			return text[:i], strings.TrimLeft(text[i:], " ")
		}
	}
	return text, ""
}

func (o *Out) grid(g *grid) {
	var s sheet
	s.lay(g)
	o.draw(&s)
}

// paragraph writes wrapped text.
func (o *Out) paragraph(s style, text string) {
	for _, line := range wrap(text, pageWidth) {
		o.styled(s, line)
		o.char('\n')
	}
}
