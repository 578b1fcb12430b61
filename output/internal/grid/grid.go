// Package grid fits a table into the width of a page, and draws it as text.
package grid

import (
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/wrap"
)

// The widths of a page, which every table and paragraph fits in.
const (
	DefaultWidth = 100
	MinWidth     = 40
	MaxWidth     = 1000
)

const gutter = 2

// A Column has a title, and says how it may be narrowed.
type Column struct {
	Title string
	// Right aligns the cells to the right.
	Right bool
	// MinWidth, if set, is how narrow wrapping may make the column.
	MinWidth int
	// WrapStep, if set, lets the column wrap anywhere, at a multiple of so many characters.
	WrapStep int
	// MayMoveBelow lets a cell with a very long word move under its row.
	MayMoveBelow bool
	// ClausesOf marks a last column of clauses, which may become a note under the table.
	// Its value is the column, counted from 1, that has the names which the clauses belong to.
	ClausesOf int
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
	// folded holds the cells for which the row has no room, with their titles.
	folded []Cell
	// NotInNote keeps the row out of a note of clauses.
	NotInNote bool
}

// A Grid is a table whose cells are wrapped here, because tablewriter cuts what does not fit.
type Grid struct {
	Columns []Column
	Rows    []Row
	// note holds the clauses, if their column had no room.
	note string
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
	// Width is that of the page.
	Width   int
	Palette *style.Palette

	layout layout
}

// Append appends g to dst. It takes the columns that have no room out of g.
func (r *Renderer) Append(dst []byte, g *Grid) ([]byte, error) {
	r.fit(g)
	dst, err := r.draw(dst)
	return r.appendNote(dst, g.note), err
}

// AppendFast appends the same bytes as Append without tablewriter, and is some hundred times faster.
func (r *Renderer) AppendFast(dst []byte, g *Grid) []byte {
	r.fit(g)
	return r.appendNote(r.drawFast(dst), g.note)
}

func (r *Renderer) appendNote(dst []byte, note string) []byte {
	if note == "" {
		return dst
	}
	dst = append(dst, '\n')
	for _, line := range wrap.Phrases(note, r.Width) {
		dst = append(append(dst, r.Palette.Paint(style.Faint, line)...), '\n')
	}
	return dst
}
