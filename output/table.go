package output

import (
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/grid"
	"ppcdump/output/internal/pdutree"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/wrap"
)

// tablewriterTables is how many tables of a run tablewriter draws. It is too slow for more, which get the same bytes from AppendFast.
const tablewriterTables = 20

var tableColumns = [...]grid.Column{
	{Title: "Bit", AlignRight: true},
	{Title: "Len", AlignRight: true},
	{Title: "Bits", WrapStep: 8},
	{Title: "Field", MinWidth: 16},
	{Title: "Value", AlignRight: true},
	{Title: "Meaning", MinWidth: 16, MayMoveBelow: true},
	{Title: "Clause", ClauseLabelColumn: 4},
}

// tableFormat writes a record as a table of its fields. It keeps its storage from one to the next.
type tableFormat struct {
	*Out
	tables int // written so far
	indent int // for each level of the tree

	grid     grid.Grid
	renderer grid.Renderer
	cells    [][len(tableColumns)]grid.Cell
	// texts holds the cells' texts that are made for this record, so that each needs no allocation.
	texts strings.Builder
}

func (f *tableFormat) record(r *dissect.Record) {
	t := r.Unfolded()
	f.texts.Reset()
	f.texts.Grow(24 * len(t.Nodes))
	f.phrases(pdutree.PDUStyle(t), f.cellText(func() {
		f.text("Frame ")
		f.int(r.Frame)
		f.spaces(columnGap)
		f.brief(r, false)
	}))
	f.phrases(style.Plain, f.cellText(func() {
		f.text(t.Nodes[0].Field.Title)
		f.text(" (")
		f.text(t.Nodes[0].Field.Clause)
		f.text("), ")
		f.origin(r)
		f.text(": ")
		f.buf = t.Bits.AppendHex(f.buf)
	}))
	diagnostics := pdutree.Diagnostics(t)
	for ; len(diagnostics) > 0 && diagnostics[0].Node == 0; diagnostics = diagnostics[1:] {
		f.text(strings.Join(f.diagnosticLines(&diagnostics[0]), "\n") + "\n")
	}
	f.char('\n')

	f.fill(r, diagnostics)
	if len(f.grid.Rows) == 0 {
		return
	}
	if f.tables++; f.tables <= tablewriterTables {
		f.table(&f.grid)
		return
	}
	f.renderer.Width, f.renderer.Palette = f.width, &f.palette
	f.buf = f.renderer.AppendFast(f.buf, &f.grid)
}

// fill makes the grid's rows, each with the diagnostics that are shown after it.
func (f *tableFormat) fill(r *dissect.Record, diagnostics []ie.Diagnostic) {
	g, t := &f.grid, r.Unfolded()
	g.Columns, g.Rows = tableColumns[:], g.Rows[:0]
	f.indent = indentOf(t, f.width)
	f.cells = slices.Grow(f.cells[:0], len(t.Nodes))[:len(t.Nodes)]
	main := r.Innermost()
	end := main + 1 + len(t.Inside(main))
	var entries [256]int // by depth
	for i := 1; i < len(t.Nodes); i++ {
		switch n := &t.Nodes[i]; n.Kind {
		case ie.Inner:
		case ie.List:
			entries[n.Depth] = 0
		case ie.Entry:
			entries[n.Depth]++
			g.Rows = append(g.Rows, grid.Row{Cells: f.row(r, t, i, " "+strconv.Itoa(entries[n.Depth])), OmitFromFootnote: true})
		default:
			row, absent := f.row(r, t, i, ""), pdutree.CountAbsentPBits(t.Nodes[i:])
			if absent > 1 {
				f.absentRow(row, t, int(n.Offset), absent)
				i += absent - 1
			}
			g.Rows = append(g.Rows, grid.Row{Cells: row, OmitFromFootnote: n.Field.Derived() || i < main || i >= end})
		}
		for ; len(diagnostics) > 0 && diagnostics[0].Node <= i; diagnostics = diagnostics[1:] {
			row := &g.Rows[len(g.Rows)-1]
			row.Below = append(row.Below, f.diagnosticLines(&diagnostics[0])...)
		}
	}
}

// indentOf is narrower for a deep tree, unless the page is wide.
func indentOf(t *ie.Tree, page int) int {
	const deep, wide = 4, 120
	if page < wide && slices.ContainsFunc(t.Nodes, func(n ie.Node) bool { return n.Depth >= deep }) {
		return 1
	}
	return 2
}

// absentRow makes the row of a P-bit stand for a run of them.
func (f *tableFormat) absentRow(row []grid.Cell, t *ie.Tree, offset, n int) {
	length, bits, name, value, meaning := &row[1], &row[2], &row[3], &row[4], &row[5]
	length.Text, value.Text = f.number(n), ""
	bits.Text = f.cellText(func() { f.buf = t.Bits.AppendBinary(f.buf, offset, offset+n) })
	name.Text = f.cellText(func() {
		f.text(name.Text)
		f.char('s')
	})
	meaning.Text = f.cellText(func() {
		f.int(n)
		f.text(" elements absent")
	})
}

// cellText is textOf without an allocation: the text is kept in f.texts.
func (f *tableFormat) cellText(write func()) string {
	start, kept := len(f.buf), f.texts.Len()
	write()
	f.texts.Write(f.buf[start:])
	f.buf = f.buf[:start]
	return f.texts.String()[kept:]
}

func (f *tableFormat) meaning(r *dissect.Record, nodes ie.Nodes) string {
	n := &nodes[0]
	if m := n.Field.Meaning(n.Value); m != nil && n.Field.Explain == nil && strings.IndexByte(m.Text, '{') < 0 {
		return m.Text
	}
	return f.cellText(func() { f.buf = r.AppendMeaning(f.buf, nodes) })
}

func (f *tableFormat) number(v int) string {
	if v < 100 {
		return strconv.Itoa(v) // Itoa does not allocate for these
	}
	return f.cellText(func() { f.int(v) })
}

func (f *tableFormat) row(r *dissect.Record, t *ie.Tree, i int, suffix string) []grid.Cell {
	var bits, value, meaning string
	n := &t.Nodes[i]
	s, nameStyle := pdutree.ValueStyle(n), style.Strong
	// A raw field that is decoded further has its bits in the rows below.
	if n.Kind == ie.Number || n.Kind == ie.Raw && t.Parts(i) == nil {
		bits, nameStyle = f.cellText(func() { f.buf = t.Bits.AppendBinary(f.buf, int(n.Offset), n.End()) }), s
	}
	if n.Kind == ie.Number {
		value, meaning = f.number(int(n.Value)), f.meaning(r, t.Nodes[i:])
	} else if n.Field.IsText() {
		meaning = f.cellText(func() { f.quoted(t, n) })
	} else if n.Kind == ie.Raw && n.Width >= 8 {
		meaning = hexWords(f.textOf(func() { f.rawHex(t, n) }))
	}
	name := n.Field.Title
	if n.Depth > 1 || suffix != "" {
		name = f.cellText(func() {
			f.spaces(f.indent * (int(n.Depth) - 1))
			f.text(name)
			f.text(suffix)
		})
	}
	row := &f.cells[len(f.grid.Rows)]
	row[0] = grid.Cell{Text: f.number(int(n.Offset)), Style: style.Faint}
	row[1] = grid.Cell{Text: f.number(int(n.Width)), Style: style.Faint}
	row[2] = grid.Cell{Text: bits, Style: s}
	row[3] = grid.Cell{Text: name, Style: nameStyle}
	row[4] = grid.Cell{Text: value, Style: s}
	row[5] = grid.Cell{Text: meaning, Style: s}
	row[6] = grid.Cell{Text: n.Field.Clause, Style: style.Faint}
	return row[:]
}

// hexWords puts long hex in groups of four bytes, between which it can wrap.
func hexWords(hex string) string {
	groups := []string{"hex"}
	for ; len(hex) > 8; hex = hex[8:] {
		groups = append(groups, hex[:8])
	}
	return strings.Join(append(groups, hex), " ")
}

func (f *tableFormat) diagnosticLines(d *ie.Diagnostic) []string {
	const marker = "  ^ "
	lines := wrap.Lines(f.textOf(func() {
		f.diagnostic(d, true)
		f.printf(" (%s)", d.Clause())
	}), f.width-len(marker))
	for i, line := range lines {
		lines[i] = f.palette.Paint(style.Of(d.Code.Severity), [...]string{marker, "    "}[min(i, 1)]+line)
	}
	return lines
}
