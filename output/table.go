package output

import (
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

type tableFormat struct {
	*Out
	started bool
}

func (f *tableFormat) record(r *dissect.Record) {
	if f.started {
		f.char('\n')
	}
	f.started = true
	t := &r.Tree
	f.paragraph(headline(t), f.capture(func() {
		f.printf("Frame %d  ", r.Frame)
		f.brief(r, false)
	}))
	f.paragraph(plain, f.capture(func() {
		f.printf("%s (%s), ", t.Nodes[0].Field.Title, t.Nodes[0].Field.Clause)
		f.origin(r)
		f.text(": ")
		f.buf = t.Bits.AppendHex(f.buf)
	}))
	diagnostics := byNode(t)
	for ; len(diagnostics) > 0 && diagnostics[0].Node == 0; diagnostics = diagnostics[1:] {
		f.text(strings.Join(f.remark(&diagnostics[0]), "\n") + "\n")
	}
	f.char('\n')

	g := grid{columns: []column{
		{title: "Bit", right: true}, {title: "Len", right: true}, {title: "Bits", least: 16, step: 8}, {title: "Field", least: 20},
		{title: "Value", right: true}, {title: "Meaning", least: 16}, {title: "Clause", least: 14},
	}}
	entries := map[uint8]int{} // by depth
	for i := 1; i < len(t.Nodes); i++ {
		n := &t.Nodes[i]
		switch n.Kind {
		case ie.List:
			entries[n.Depth] = 0
		case ie.Entry:
			entries[n.Depth]++
			g.add(tableRow(t, n, " "+strconv.Itoa(entries[n.Depth]))...)
		default:
			g.add(tableRow(t, n, "")...)
		}
		for ; len(diagnostics) > 0 && diagnostics[0].Node <= i; diagnostics = diagnostics[1:] {
			row := &g.rows[len(g.rows)-1]
			row.below = append(row.below, f.remark(&diagnostics[0])...)
		}
	}
	if len(g.rows) > 0 {
		f.grid(&g)
	}
}

func headline(t *ie.Tree) style {
	switch {
	case t.Worst() == ie.Error:
		return errorStyle
	case slices.ContainsFunc(t.Nodes, func(n ie.Node) bool { return valueStyle(&n) == alert }):
		return alert
	}
	return strong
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
		return alert
	case m != nil && (m.Class == ie.Reserved || m.Class == ie.NotAllowed):
		return warningStyle
	case n.Field.Derived():
		return faint
	}
	return plain
}

func tableRow(t *ie.Tree, n *ie.Node, suffix string) []cell {
	var bits, value, meaning string
	s, nameStyle := valueStyle(n), strong
	if n.Kind <= ie.Raw {
		bits, nameStyle = string(t.Bits.AppendBinary(nil, int(n.Offset), n.End())), s
	}
	if n.Kind == ie.Number {
		value, meaning = strconv.FormatUint(uint64(n.Value), 10), string(n.Field.AppendMeaning(nil, n.Value))
	} else if n.Kind == ie.Raw && n.Width >= 8 {
		var raw ie.Bits
		raw.PutBits(t.Bits, int(n.Offset), n.End())
		meaning = "hex " + string(raw.AppendHex(nil))
	}
	return []cell{
		{strconv.Itoa(int(n.Offset)), faint}, {strconv.Itoa(int(n.Width)), faint}, {bits, s},
		{strings.Repeat("  ", int(n.Depth)-1) + n.Field.Title + suffix, nameStyle}, {value, s}, {meaning, s}, {n.Field.Clause, faint},
	}
}

func (f *tableFormat) remark(d *ie.Diagnostic) []string {
	const marker = "  ^ "
	lines := wrap(f.capture(func() {
		f.diagnostic(d, true)
		f.printf(" (%s)", d.Clause())
	}), pageWidth-len(marker))
	for i, line := range lines {
		lines[i] = f.paint(styleOf(d.Code.Severity), [...]string{marker, "    "}[min(i, 1)]+line)
	}
	return lines
}
