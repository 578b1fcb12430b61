package output

import (
	"bytes"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/tw"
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
	for i := range len(s) {
		if s[i] >= 0x80 {
			return twwidth.Width(s)
		}
	}
	return len(s)
}

// widths narrows columns until the table fits: first those that wrap at a step, then the widest.
func (g *grid) widths() []int {
	widths, total := make([]int, len(g.columns)), gutter*(len(g.columns)-1)
	for i, c := range g.columns {
		widths[i] = len(c.title)
		for _, row := range g.rows {
			widths[i] = max(widths[i], min(width(row.cells[i].text), pageWidth+1))
		}
		total += widths[i]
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
	return widths
}

// wrap breaks text at spaces, or anywhere in a word that is too long. Later lines keep its indent.
func wrap(text string, columns int) []string {
	if width(text) <= columns {
		return []string{text}
	}
	body := strings.TrimLeft(text, " ")
	indent := strings.Repeat(" ", min(len(text)-len(body), columns/2))
	var lines []string
	for body != "" {
		end, used, lastSpace := len(body), len(indent), -1
		for i, c := range body {
			if c == ' ' {
				lastSpace = i
			}
			if used += width(string(c)); used > columns && i > 0 {
				if end = i; lastSpace > 0 {
					end = lastSpace
				}
				break
			}
		}
		lines, body = append(lines, indent+body[:end]), strings.TrimLeft(body[end:], " ")
	}
	return lines
}

func (o *Out) grid(g *grid) {
	widths := g.widths()
	titles, aligns := make([]string, len(g.columns)), make(tw.Alignment, len(g.columns))
	for i, c := range g.columns {
		if titles[i], aligns[i] = o.paint(strong, c.title), tw.AlignLeft; c.right {
			aligns[i] = tw.AlignRight
		}
	}
	var lines [][]string
	below := map[int][]string{}
	for _, row := range g.rows {
		first := len(lines)
		for i, c := range row.cells {
			for j, part := range wrap(c.text, widths[i]) {
				if first+j == len(lines) {
					lines = append(lines, make([]string, len(g.columns)))
				}
				lines[first+j][i] = o.paint(c.style, part)
			}
		}
		below[len(lines)-1] = row.below
	}
	rendered, err := render(titles, aligns, lines)
	if err != nil && o.err == nil {
		o.err = err
	}
	const headerLines = 2
	for i, line := range strings.Split(strings.TrimSuffix(rendered, "\n"), "\n") {
		if i == headerLines-1 {
			line = o.paint(faint, line[:max(len(line)-gutter, 0)])
		}
		o.text(strings.TrimRight(line, " "))
		o.char('\n')
		for _, extra := range below[i-headerLines] {
			o.text(extra)
			o.char('\n')
		}
	}
}

// render has tablewriter write to memory, as it does not report a failed write.
func render(titles []string, aligns tw.Alignment, lines [][]string) (string, error) {
	var text bytes.Buffer
	table := tablewriter.NewTable(&text,
		tablewriter.WithRendition(tw.Rendition{
			Borders:  tw.BorderNone,
			Symbols:  tw.NewSymbols(tw.StyleASCII),
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}, Lines: tw.Lines{ShowHeaderLine: tw.On}},
		}),
		tablewriter.WithPadding(tw.Padding{Right: strings.Repeat(" ", gutter), Overwrite: true}),
		tablewriter.WithAlignment(aligns),
		tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithTrimSpace(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone))
	table.Header(titles)
	if err := table.Bulk(lines); err != nil {
		return "", err
	}
	err := table.Render()
	return text.String(), err
}

// paragraph writes wrapped text.
func (o *Out) paragraph(s style, text string) {
	for _, line := range wrap(text, pageWidth) {
		o.styled(s, line)
		o.char('\n')
	}
}
