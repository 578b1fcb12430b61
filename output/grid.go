package output

import (
	"encoding/binary"
	"strings"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
)

// The widths of a page, which every table and paragraph fits in.
const (
	usualWidth = 100
	leastWidth = 40
	mostWidth  = 1000
)

// SetWidth makes tables and paragraphs fit so many columns, in place of 100.
func (o *Out) SetWidth(columns int) { o.page = min(max(columns, leastWidth), mostWidth) }

const gutter = 2

type column struct {
	title string
	right bool
	// least, if set, is how narrow wrapping may make the column.
	least int
	// step, if set, lets the column wrap anywhere, at a multiple of so many characters.
	step int
	// spills lets a cell with a very long word move under its row.
	spills bool
	// notesOn marks a last column of clauses, which may become a note under the table.
	// It is the column, counted from 1, that names what they are the clauses of.
	notesOn int
}

type cell struct {
	text  string
	style style
}

type gridRow struct {
	cells []cell
	// below holds lines that span the table, under the row.
	below []string
	// folded holds the cells for which the row has no room, with their titles.
	folded []cell
	// minor keeps the row out of a note of clauses.
	minor bool
}

// A grid is a table whose cells are wrapped here, because tablewriter cuts what does not fit.
type grid struct {
	columns []column
	rows    []gridRow
	note    string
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
	// Several bytes at a time, of which the last may overlap those before.
	var all uint64
	switch n := len(s); {
	case n >= 8:
		all = binary.LittleEndian.Uint64([]byte(s[n-8:][:8]))
		for ; len(s) > 8; s = s[8:] {
			all |= binary.LittleEndian.Uint64([]byte(s[:8]))
		}
	case n >= 4:
		all = uint64(binary.LittleEndian.Uint32([]byte(s[:4])) | binary.LittleEndian.Uint32([]byte(s[n-4:][:4])))
	case n > 0:
		all = uint64(s[0] | s[n/2] | s[n-1])
	}
	return all&0x8080808080808080 == 0
}

// wrap breaks text at spaces, or anywhere in a word that is longer than a line. Later lines keep its indent.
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

// wrapPhrases is wrap that breaks after a comma, colon or semicolon, where that leaves a line at least half full.
func wrapPhrases(text string, columns int) []string {
	var lines []string
	for width(text) > columns {
		line, rest := cutLine(text, columns)
		for end := min(len(line), len(text)-1); end > columns/2; end-- {
			if text[end] == ' ' && strings.IndexByte(",;:", text[end-1]) >= 0 {
				line, rest = text[:end], strings.TrimLeft(text[end:], " ")
				break
			}
		}
		lines, text = append(lines, line), rest
	}
	if text == "" {
		return lines
	}
	return append(lines, text)
}

// unindent returns the indent for the lines of a text that is wrapped, and the text without it.
func unindent(text string, columns int) (indent int, body string) {
	body = strings.TrimLeft(text, " ")
	return min(len(text)-len(body), columns/2), body
}

// cutLine takes one line off the start of text.
func cutLine(text string, columns int) (line, rest string) {
	if columns > 0 && len(text) > columns && isASCII(text[:columns+1]) {
		end := columns
		if space := strings.LastIndexByte(text[:columns+1], ' '); space > 0 {
			end = space
		}
		return text[:end], strings.TrimLeft(text[end:], " ")
	}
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
	o.fit(&s, g)
	o.draw(&s)
	o.note(g)
}

// paragraph writes wrapped text.
func (o *Out) paragraph(s style, text string) { o.styledLines(s, wrap(text, o.page)) }

// phrases is paragraph for a text that lists things.
func (o *Out) phrases(s style, text string) { o.styledLines(s, wrapPhrases(text, o.page)) }

func (o *Out) styledLines(s style, lines []string) {
	for _, line := range lines {
		o.styled(s, line)
		o.char('\n')
	}
}
