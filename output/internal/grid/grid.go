// Package grid fits a table into the width of a page, and draws it as text.
package grid

import (
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/wrap"
)

// The default and the limits for the width of the page, in terminal columns.
const (
	DefaultWidth = 100
	MinWidth     = 40
	MaxWidth     = 1000
)

const columnGap = 2

// A Column has a title, and says how it may be narrowed.
type Column struct {
	Title      string
	AlignRight bool
	// MinWidth, if set, lets the column wrap between words, down to this width.
	MinWidth int
	// WrapStep, if set, lets the column wrap anywhere, at a multiple of this many characters. It is used for bits.
	WrapStep int
	// MayMoveBelow lets a cell with a very long word move under its row.
	MayMoveBelow bool
	// ClauseLabelColumn, if set, marks this as a last column of clauses, which becomes a footnote if it does not fit.
	// The value is the column, counted from 1, whose text labels each clause in that footnote.
	ClauseLabelColumn int
}

// A Cell is a text in one style.
type Cell struct {
	Text  string
	Style style.Style
}

// A Row has a cell for each column.
type Row struct {
	Cells []Cell
	// Below holds lines that span the table, under the row.
	Below []string
	// movedCells are the cells that did not fit in the row, each prefixed with its column's title.
	movedCells []Cell
	// OmitFromFootnote leaves the row's clause out of the footnote.
	OmitFromFootnote bool
}

// A Grid is a table. This package wraps its cells, because tablewriter truncates text that does not fit.
type Grid struct {
	Columns []Column
	Rows    []Row
	// footnote lists the clauses, if their column did not fit.
	footnote string
}

// Add appends a row.
func (g *Grid) Add(cells ...Cell) { g.Rows = append(g.Rows, Row{Cells: cells}) }

// AddText appends a row of plain cells.
func (g *Grid) AddText(texts ...string) {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	g.Add(cells...)
}

// A Renderer draws grids, and reuses its storage from one to the next.
type Renderer struct {
	// Width is the width of the page.
	Width   int
	Palette *style.Palette

	layout layout
}

// Append appends g to dst as text. It removes from g the columns that do not fit.
func (r *Renderer) Append(dst []byte, g *Grid) ([]byte, error) {
	r.fit(g)
	dst, err := r.drawWithTablewriter(dst)
	return r.appendFootnote(dst, g.footnote), err
}

// AppendFast appends the same bytes as Append without tablewriter, and is about a hundred times faster.
func (r *Renderer) AppendFast(dst []byte, g *Grid) []byte {
	r.fit(g)
	return r.appendFootnote(r.drawFast(dst), g.footnote)
}

func (r *Renderer) appendFootnote(dst []byte, footnote string) []byte {
	if footnote == "" {
		return dst
	}
	dst = append(dst, '\n')
	for _, line := range wrap.LinesAtPunctuation(footnote, r.Width) {
		dst = append(append(dst, r.Palette.Paint(style.Faint, line)...), '\n')
	}
	return dst
}
