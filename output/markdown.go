package output

import (
	"strings"

	"ppcdump/output/internal/grid"
)

func (o *Out) writeMarkdownSection(heading string, g *grid.Grid) {
	o.printf("\n## %s\n\n", heading)
	o.writeMarkdownTable(g)
}

func (o *Out) writeMarkdownTable(g *grid.Grid) {
	o.writeByte('|')
	for _, c := range g.Columns {
		o.printf(" %s |", c.Title)
	}
	o.printf("\n|%s\n", strings.Repeat("---|", len(g.Columns)))
	escape := strings.NewReplacer("|", `\|`, "<", "&lt;")
	for _, row := range g.Rows {
		o.writeByte('|')
		for _, c := range row.Cells {
			o.printf(" %s |", escape.Replace(c.Text))
		}
		o.writeByte('\n')
	}
}
