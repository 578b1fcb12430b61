package grid

import (
	"bytes"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"

	"ppcdump/output/internal/style"
)

// draw has tablewriter pad the layout.
func (r *Renderer) draw(dst []byte) ([]byte, error) {
	s := &r.layout
	columns := s.grid.Columns
	titles, aligns := make([]string, len(columns)), make(tw.Alignment, len(columns))
	for i, c := range columns {
		if titles[i], aligns[i] = r.Palette.Paint(style.Strong, c.Title), tw.AlignLeft; c.Right {
			aligns[i] = tw.AlignRight
		}
	}
	var lines [][]string
	below := map[int][]string{}
	s.eachLine(func(row *Row, line []piece, last bool) {
		texts := make([]string, len(columns))
		for i, c := range row.Cells {
			texts[i] = r.Palette.Paint(c.Style, strings.Repeat(" ", int(line[i].indent))+line[i].text)
		}
		if last {
			below[len(lines)] = row.Below
		}
		lines = append(lines, texts)
	})
	rendered, err := render(titles, aligns, lines)
	if err != nil {
		return dst, err
	}
	const headerLines = 2
	for i, line := range strings.Split(strings.TrimSuffix(rendered, "\n"), "\n") {
		if i == headerLines-1 {
			line = r.Palette.Paint(style.Faint, line[:max(len(line)-gutter, 0)])
		}
		dst = append(append(dst, withoutPadding(line)...), '\n')
		dst = appendLines(dst, below[i-headerLines])
	}
	return dst, nil
}

// withoutPadding cuts the spaces that end a line, which would wrap on a page of the table's own width.
// tablewriter puts a reset after those of a coloured cell.
func withoutPadding(line string) string {
	line = strings.TrimRight(line, " ")
	if padded, found := strings.CutSuffix(line, " "+reset); found {
		return strings.TrimRight(padded, " ")
	}
	return line
}

const reset = "\x1b[0m"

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

func appendLines(dst []byte, lines []string) []byte {
	for _, line := range lines {
		dst = append(append(dst, line...), '\n')
	}
	return dst
}
