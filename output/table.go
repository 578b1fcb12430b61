package output

import (
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// tablesRead is how many tables in a row a person may read. More are bulk, for which tablewriter is too slow.
const tablesRead = 20

var tableColumns = [...]column{
	{title: "Bit", right: true}, {title: "Len", right: true}, {title: "Bits", step: 8}, {title: "Field", least: 16},
	{title: "Value", right: true}, {title: "Meaning", least: 16, spills: true}, {title: "Clause", notesOn: 4},
}

// tableFormat writes a record as a table of its fields. It keeps its storage from one to the next.
type tableFormat struct {
	*Out
	tables int // written so far
	indent int // for each level of the tree

	grid  grid
	sheet sheet
	cells [][len(tableColumns)]cell
	// texts holds the cells' texts that are made for this record, so that each needs no allocation.
	texts strings.Builder
}

func (f *tableFormat) record(r *dissect.Record) {
	t := r.Unfolded()
	f.texts.Reset()
	f.texts.Grow(24 * len(t.Nodes))
	f.phrases(headline(t), f.made(func() {
		f.text("Frame ")
		f.int(r.Frame)
		f.spaces(gutter)
		f.brief(r, false)
	}))
	f.phrases(plain, f.made(func() {
		f.text(t.Nodes[0].Field.Title)
		f.text(" (")
		f.text(t.Nodes[0].Field.Clause)
		f.text("), ")
		f.origin(r)
		f.text(": ")
		f.buf = t.Bits.AppendHex(f.buf)
	}))
	diagnostics := byNode(t)
	for ; len(diagnostics) > 0 && diagnostics[0].Node == 0; diagnostics = diagnostics[1:] {
		f.text(strings.Join(f.remark(&diagnostics[0]), "\n") + "\n")
	}
	f.char('\n')

	f.fill(r, diagnostics)
	if len(f.grid.rows) == 0 {
		return
	}
	f.fit(&f.sheet, &f.grid)
	if f.tables++; f.tables <= tablesRead {
		f.draw(&f.sheet)
	} else {
		f.drawPlainly(&f.sheet)
	}
	f.note(&f.grid)
}

// fill makes the grid's rows, each with the diagnostics that are shown after it.
func (f *tableFormat) fill(r *dissect.Record, diagnostics []ie.Diagnostic) {
	g, t := &f.grid, r.Unfolded()
	g.columns, g.rows, g.note = tableColumns[:], g.rows[:0], ""
	f.indent = indentOf(t, f.page)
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
			g.rows = append(g.rows, gridRow{cells: f.row(r, t, i, " "+strconv.Itoa(entries[n.Depth])), minor: true})
		default:
			row, absent := f.row(r, t, i, ""), absentRun(t.Nodes[i:])
			if absent > 1 {
				f.absentRow(row, t, int(n.Offset), absent)
				i += absent - 1
			}
			g.rows = append(g.rows, gridRow{cells: row, minor: n.Field.Derived() || i < main || i >= end})
		}
		for ; len(diagnostics) > 0 && diagnostics[0].Node <= i; diagnostics = diagnostics[1:] {
			row := &g.rows[len(g.rows)-1]
			row.below = append(row.below, f.remark(&diagnostics[0])...)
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

// absentRun counts the P-bits of absent elements that nodes starts with.
func absentRun(nodes ie.Nodes) int {
	for i := range nodes {
		if n := &nodes[i]; n.Value != 0 || n.Field.Key != "p_bit" || !n.Field.Derived() || n.Depth != nodes[0].Depth {
			return i
		}
	}
	return len(nodes)
}

// absentRow makes the row of a P-bit stand for a run of them.
func (f *tableFormat) absentRow(row []cell, t *ie.Tree, offset, n int) {
	length, bits, name, value, meaning := &row[1], &row[2], &row[3], &row[4], &row[5]
	length.text, value.text = f.number(n), ""
	bits.text = f.made(func() { f.buf = t.Bits.AppendBinary(f.buf, offset, offset+n) })
	name.text = f.made(func() {
		f.text(name.text)
		f.char('s')
	})
	meaning.text = f.made(func() {
		f.int(n)
		f.text(" elements absent")
	})
}

// made is capture, with the text kept in f.texts.
func (f *tableFormat) made(write func()) string {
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
	return f.made(func() { f.buf = r.AppendMeaning(f.buf, nodes) })
}

func (f *tableFormat) number(v int) string {
	if v < 100 {
		return strconv.Itoa(v) // which has these ready
	}
	return f.made(func() { f.int(v) })
}

func headline(t *ie.Tree) style {
	if t.Worst() == ie.Error {
		return errorStyle
	}
	most := strong
	for i := range t.Nodes {
		if s := valueStyle(&t.Nodes[i]); s.alerts() {
			most = max(most, s)
		}
	}
	return most
}

// byNode returns the diagnostics in the order of the nodes that they are shown after.
func byNode(t *ie.Tree) []ie.Diagnostic {
	order := func(a, b ie.Diagnostic) int { return a.Node - b.Node }
	if slices.IsSortedFunc(t.Diagnostics, order) {
		return t.Diagnostics
	}
	return slices.SortedStableFunc(slices.Values(t.Diagnostics), order)
}

func valueStyle(n *ie.Node) style {
	if n.Kind != ie.Number {
		return plain
	}
	switch m := n.Field.Meaning(n.Value); {
	case m != nil && m.Alert:
		return alertStyle(m.Emergency)
	case m != nil && (m.Class == ie.Reserved || m.Class == ie.NotAllowed):
		return warningStyle
	case n.Field.Derived():
		return faint
	}
	return plain
}

func (f *tableFormat) row(r *dissect.Record, t *ie.Tree, i int, suffix string) []cell {
	var bits, value, meaning string
	n := &t.Nodes[i]
	s, nameStyle := valueStyle(n), strong
	// A raw field that is decoded further has its bits in the rows below.
	if n.Kind == ie.Number || n.Kind == ie.Raw && t.Parts(i) == nil {
		bits, nameStyle = f.made(func() { f.buf = t.Bits.AppendBinary(f.buf, int(n.Offset), n.End()) }), s
	}
	if n.Kind == ie.Number {
		value, meaning = f.number(int(n.Value)), f.meaning(r, t.Nodes[i:])
	} else if n.Field.IsText() {
		meaning = f.made(func() { f.quoted(t, n) })
	} else if n.Kind == ie.Raw && n.Width >= 8 {
		meaning = hexWords(f.capture(func() { f.rawHex(t, n) }))
	}
	name := n.Field.Title
	if n.Depth > 1 || suffix != "" {
		name = f.made(func() {
			f.spaces(f.indent * (int(n.Depth) - 1))
			f.text(name)
			f.text(suffix)
		})
	}
	row := &f.cells[len(f.grid.rows)]
	row[0], row[1], row[2] = cell{f.number(int(n.Offset)), faint}, cell{f.number(int(n.Width)), faint}, cell{bits, s}
	row[3], row[4], row[5], row[6] = cell{name, nameStyle}, cell{value, s}, cell{meaning, s}, cell{n.Field.Clause, faint}
	return row[:]
}

// hexWords puts long hex in groups of four bytes, between which it can wrap.
func hexWords(hex string) string {
	words := []string{"hex"}
	for ; len(hex) > 8; hex = hex[8:] {
		words = append(words, hex[:8])
	}
	return strings.Join(append(words, hex), " ")
}

func (f *tableFormat) remark(d *ie.Diagnostic) []string {
	const marker = "  ^ "
	lines := wrap(f.capture(func() {
		f.diagnostic(d, true)
		f.printf(" (%s)", d.Clause())
	}), f.page-len(marker))
	for i, line := range lines {
		lines[i] = f.paint(styleOf(d.Code.Severity), [...]string{marker, "    "}[min(i, 1)]+line)
	}
	return lines
}
