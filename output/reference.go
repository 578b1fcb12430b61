package output

import (
	"strings"

	"ppcdump/dissect"
	"ppcdump/dissect/filter"
	"ppcdump/dissect/rules"
)

// Reference writes the manual's page of PDUs, fields and diagnostics, in Markdown.
func (o *Out) Reference(c *dissect.Catalog) error {
	o.text("# Reference\n\nGenerated from the declarations by `ppcdump describe -T markdown`. " +
		"`ppcdump describe NAME` shows a PDU's layout or all of a field's values.\n" +
		"[Standards](standards.md) explains the short names in clauses.\n")
	codes := grid{columns: []column{{title: "Code"}, {title: "Severity"}, {title: "Meaning"}, {title: "Clause"}}}
	for _, code := range rules.Codes() {
		codes.addText("`"+code.Name+"`", code.Severity.String(), code.Meaning, code.Clause)
	}
	o.markdown("Diagnostics and findings", &codes)

	pdus := pduGrid(listedPDUs(c))
	o.markdown("PDUs", &pdus)
	o.text("\nEvery service has NOT SUPPORTED, ACTION NOT SUPPORTED and ISI PROBLEM, as PPC does.\n")

	general := grid{columns: []column{{title: "Name"}, {title: "What it is"}}}
	fields := grid{columns: []column{{title: "Field"}, {title: "Element"}, {title: "Size"}, {title: "Clause"}}}
	for _, n := range c.Names() {
		if len(n.Fields) == 0 && !serviceStub(n) {
			general.addText("`"+n.Name+"`", n.Title)
		}
		previous := ""
		for _, f := range variants(n) {
			if row := f.Title + shape(f); row != previous {
				fields.addText("`"+n.Name+"`", f.Title, shape(f), f.Clause)
				previous = row
			}
		}
	}
	o.markdown("Names of a record", &general)
	ofCalls := grid{columns: general.columns}
	for _, n := range filter.CallNames() {
		ofCalls.addText("`"+n.Name+"`", n.Title)
	}
	o.markdown("Names of a call", &ofCalls)
	o.markdown("Fields", &fields)
	return o.done()
}

func (o *Out) markdown(heading string, g *grid) {
	o.printf("\n## %s\n\n", heading)
	o.markdownTable(g)
}

func (o *Out) markdownTable(g *grid) {
	o.char('|')
	for _, c := range g.columns {
		o.printf(" %s |", c.title)
	}
	o.printf("\n|%s\n", strings.Repeat("---|", len(g.columns)))
	escape := strings.NewReplacer("|", `\|`, "<", "&lt;")
	for _, row := range g.rows {
		o.char('|')
		for _, c := range row.cells {
			o.printf(" %s |", escape.Replace(c.text))
		}
		o.char('\n')
	}
}
