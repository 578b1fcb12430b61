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

// maxTablewriterTables is how many of a run's tables are drawn by tablewriter. It is too slow for bulk output, so the
// rest are drawn by AppendFast, which gives the same bytes.
const maxTablewriterTables = 20

var tableColumns = [...]grid.Column{
	{Title: "Bit", AlignRight: true},
	{Title: "Len", AlignRight: true},
	{Title: "Bits", WrapStep: 8},
	{Title: "Field", MinWidth: 16},
	{Title: "Value", AlignRight: true},
	{Title: "Meaning", MinWidth: 16, MayMoveBelow: true},
	{Title: "Clause", ClauseLabelColumn: 4},
}

// tableFormat writes each record as a table of its fields. It reuses its storage between records.
type tableFormat struct {
	*Out
	tablesWritten int
	indent        int // spaces per level of the tree

	grid     grid.Grid
	renderer grid.Renderer
	cells    [][len(tableColumns)]grid.Cell
	// arena holds the generated texts of the current record's cells, to avoid an allocation for each.
	arena strings.Builder
}

func (f *tableFormat) writeRecord(r *dissect.Record) {
	t := r.Unfolded()
	f.arena.Reset()
	f.arena.Grow(24 * len(t.Nodes))
	f.writePhrases(pdutree.PDUStyle(t), f.cellText(func() {
		f.writeString("Frame ")
		f.writeInt(r.Frame)
		f.writeString(columnGap)
		f.writeBrief(r, false)
	}))
	f.writePhrases(style.Plain, f.cellText(func() {
		f.writeString(t.Nodes[0].Field.Title)
		f.writeString(" (")
		f.writeString(t.Nodes[0].Field.Clause)
		f.writeString("), ")
		f.writeOrigin(r)
		f.writeString(": ")
		f.buf = t.Bits.AppendHex(f.buf)
	}))
	diagnostics := pdutree.SortedDiagnostics(t)
	for ; len(diagnostics) > 0 && diagnostics[0].Node == 0; diagnostics = diagnostics[1:] {
		f.writeString(strings.Join(f.diagnosticLines(&diagnostics[0]), "\n") + "\n")
	}
	f.writeByte('\n')

	f.buildRows(r, diagnostics)
	if len(f.grid.Rows) == 0 {
		return
	}
	f.tablesWritten++
	if f.tablesWritten <= maxTablewriterTables {
		f.writeGrid(&f.grid)
		return
	}
	f.renderer.Width, f.renderer.Palette = f.width, &f.palette
	f.buf = f.renderer.AppendFast(f.buf, &f.grid)
}

// buildRows fills f.grid with a row for each field, and puts each diagnostic below its field's row.
func (f *tableFormat) buildRows(r *dissect.Record, diagnostics []ie.Diagnostic) {
	g, t := &f.grid, r.Unfolded()
	g.Columns, g.Rows = tableColumns[:], g.Rows[:0]
	f.indent = indentPerLevel(t, f.width)
	f.cells = slices.Grow(f.cells[:0], len(t.Nodes))[:len(t.Nodes)]
	innermost := r.Innermost()
	end := innermost + 1 + len(t.Inside(innermost))
	var entries [256]int // the number of the current list entry, at each depth
	for i := 1; i < len(t.Nodes); i++ {
		switch n := &t.Nodes[i]; n.Kind {
		case ie.Inner:
		case ie.List:
			entries[n.Depth] = 0
		case ie.Entry:
			entries[n.Depth]++
			g.Rows = append(g.Rows, grid.Row{Cells: f.fieldCells(r, t, i, " "+strconv.Itoa(entries[n.Depth])), OmitFromFootnote: true})
		default:
			row, absent := f.fieldCells(r, t, i, ""), pdutree.CountAbsentPBits(t.Nodes[i:])
			if absent > 1 {
				f.mergeAbsentPBits(row, t, int(n.Offset), absent)
				i += absent - 1
			}
			g.Rows = append(g.Rows, grid.Row{Cells: row, OmitFromFootnote: n.Field.Derived() || i < innermost || i >= end})
		}
		for ; len(diagnostics) > 0 && diagnostics[0].Node <= i; diagnostics = diagnostics[1:] {
			row := &g.Rows[len(g.Rows)-1]
			row.Below = append(row.Below, f.diagnosticLines(&diagnostics[0])...)
		}
	}
}

// indentPerLevel returns 2, or 1 if a deep tree would not fit the page.
func indentPerLevel(t *ie.Tree, pageWidth int) int {
	const deep, wide = 4, 120
	if pageWidth < wide && slices.ContainsFunc(t.Nodes, func(n ie.Node) bool { return n.Depth >= deep }) {
		return 1
	}
	return 2
}

// mergeAbsentPBits turns the row of one P-bit into a row for n consecutive absent elements.
func (f *tableFormat) mergeAbsentPBits(row []grid.Cell, t *ie.Tree, offset, n int) {
	length, bits, name, value, meaning := &row[1], &row[2], &row[3], &row[4], &row[5]
	length.Text, value.Text = f.numberText(n), ""
	bits.Text = f.cellText(func() { f.buf = t.Bits.AppendBinary(f.buf, offset, offset+n) })
	name.Text = f.cellText(func() {
		f.writeString(name.Text)
		f.writeByte('s')
	})
	meaning.Text = f.cellText(func() {
		f.writeInt(n)
		f.writeString(" elements absent")
	})
}

// cellText is like captureText, but stores the text in f.arena instead of allocating.
func (f *tableFormat) cellText(write func()) string {
	start, kept := len(f.buf), f.arena.Len()
	write()
	f.arena.Write(f.buf[start:])
	f.buf = f.buf[:start]
	return f.arena.String()[kept:]
}

func (f *tableFormat) meaningText(r *dissect.Record, nodes ie.Nodes) string {
	n := &nodes[0]
	if m := n.Field.Meaning(n.Value); m != nil && n.Field.Explain == nil && strings.IndexByte(m.Text, '{') < 0 {
		return m.Text
	}
	return f.cellText(func() { f.buf = r.AppendMeaning(f.buf, nodes) })
}

func (f *tableFormat) numberText(v int) string {
	if v < 100 {
		return strconv.Itoa(v) // Itoa does not allocate for these
	}
	return f.cellText(func() { f.writeInt(v) })
}

func (f *tableFormat) fieldCells(r *dissect.Record, t *ie.Tree, i int, suffix string) []grid.Cell {
	var bits, value, meaning string
	n := &t.Nodes[i]
	s, nameStyle := pdutree.ValueStyle(n), style.Strong
	// A raw field that is decoded further has its bits in the rows below.
	if n.Kind == ie.Number || n.Kind == ie.Raw && t.Parts(i) == nil {
		bits, nameStyle = f.cellText(func() { f.buf = t.Bits.AppendBinary(f.buf, int(n.Offset), n.End()) }), s
	}
	if n.Kind == ie.Number {
		value, meaning = f.numberText(int(n.Value)), f.meaningText(r, t.Nodes[i:])
	} else if n.Field.IsText() {
		meaning = f.cellText(func() { f.writeQuoted(t, n) })
	} else if n.Kind == ie.Raw && n.Width >= 8 {
		meaning = groupHex(f.captureText(func() { f.writeRawHex(t, n) }))
	}
	name := n.Field.Title
	if n.Depth > 1 || suffix != "" {
		name = f.cellText(func() {
			f.writeSpaces(f.indent * (int(n.Depth) - 1))
			f.writeString(name)
			f.writeString(suffix)
		})
	}
	row := &f.cells[len(f.grid.Rows)]
	row[0] = grid.Cell{Text: f.numberText(int(n.Offset)), Style: style.Faint}
	row[1] = grid.Cell{Text: f.numberText(int(n.Width)), Style: style.Faint}
	row[2] = grid.Cell{Text: bits, Style: s}
	row[3] = grid.Cell{Text: name, Style: nameStyle}
	row[4] = grid.Cell{Text: value, Style: s}
	row[5] = grid.Cell{Text: meaning, Style: s}
	row[6] = grid.Cell{Text: n.Field.Clause, Style: style.Faint}
	return row[:]
}

// groupHex splits hex into groups of four bytes, so that it can wrap between them.
func groupHex(hex string) string {
	groups := []string{"hex"}
	for ; len(hex) > 8; hex = hex[8:] {
		groups = append(groups, hex[:8])
	}
	return strings.Join(append(groups, hex), " ")
}

func (f *tableFormat) diagnosticLines(d *ie.Diagnostic) []string {
	const marker = "  ^ "
	lines := wrap.Lines(f.captureText(func() {
		f.writeDiagnostic(d, true)
		f.printf(" (%s)", d.Clause())
	}), f.width-len(marker))
	for i, line := range lines {
		lines[i] = f.palette.Paint(style.ForSeverity(d.Code.Severity), [...]string{marker, "    "}[min(i, 1)]+line)
	}
	return lines
}
