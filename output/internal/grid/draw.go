package grid

import (
	"bytes"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"

	"ppcdump/output/internal/style"
)

// drawWithTablewriter appends the current layout, with tablewriter aligning the cells.
func (r *Renderer) drawWithTablewriter(dst []byte) ([]byte, error) {
	l := &r.layout
	columns := l.grid.Columns
	titles, aligns := make([]string, len(columns)), make(tw.Alignment, len(columns))
	for i, c := range columns {
		titles[i], aligns[i] = r.Palette.Paint(style.Strong, c.Title), tw.AlignLeft
		if c.AlignRight {
			aligns[i] = tw.AlignRight
		}
	}
	var lines [][]string
	below := map[int][]string{}
	l.eachLine(func(row *Row, line []segment, last bool) {
		texts := make([]string, len(columns))
		for i, c := range row.Cells {
			texts[i] = r.Palette.Paint(c.Style, strings.Repeat(" ", int(line[i].indent))+line[i].text)
		}
		if last {
			below[len(lines)] = row.Below
		}
		lines = append(lines, texts)
	})
	rendered, err := renderTable(titles, aligns, lines)
	if err != nil {
		return dst, err
	}
	const headerLines = 2
	for i, line := range strings.Split(strings.TrimSuffix(rendered, "\n"), "\n") {
		if i == headerLines-1 {
			line = r.Palette.Paint(style.Faint, line[:max(len(line)-columnGap, 0)])
		}
		dst = append(append(dst, trimPadding(line)...), '\n')
		dst = appendLines(dst, below[i-headerLines])
	}
	return dst, nil
}

// trimPadding removes trailing spaces, which would wrap on a terminal exactly as wide as the table. After a coloured
// cell, tablewriter follows those spaces with a reset code, which is removed too.
func trimPadding(line string) string {
	line = strings.TrimRight(line, " ")
	if padded, found := strings.CutSuffix(line, " "+ansiReset); found {
		return strings.TrimRight(padded, " ")
	}
	return line
}

const ansiReset = "\x1b[0m"

// renderTable runs tablewriter on a memory buffer, because tablewriter does not report a failed write.
func renderTable(titles []string, aligns tw.Alignment, lines [][]string) (string, error) {
	var text bytes.Buffer
	table := tablewriter.NewTable(&text,
		tablewriter.WithRendition(tw.Rendition{
			Borders:  tw.BorderNone,
			Symbols:  tw.NewSymbols(tw.StyleASCII),
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}, Lines: tw.Lines{ShowHeaderLine: tw.On}},
		}),
		tablewriter.WithPadding(tw.Padding{Right: strings.Repeat(" ", columnGap), Overwrite: true}),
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

func appendLines(dst []byte, lines []string) []byte {
	for _, line := range lines {
		dst = append(append(dst, line...), '\n')
	}
	return dst
}
