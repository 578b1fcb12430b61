package output

import (
	"ppcdump/dissect"
	"ppcdump/dissect/filter"
	"ppcdump/dissect/rules"
	"ppcdump/output/internal/grid"
)

// Reference writes the manual's page of PDUs, fields and diagnostics, in Markdown.
func (o *Out) Reference(c *dissect.Catalog) error {
	o.writeString("# Fields and codes\n\nThis page is the output of `ppcdump describe -T markdown`. " +
		"`ppcdump describe NAME` shows a PDU's layout or all of a field's values.\n" +
		"[Standards](standards.md) explains the short names in clauses.\n")
	codes := grid.Grid{Columns: []grid.Column{{Title: "Code"}, {Title: "Severity"}, {Title: "Meaning"}, {Title: "Clause"}}}
	for _, code := range rules.Codes() {
		codes.AddText("`"+code.Name+"`", code.Severity.String(), code.Meaning, code.Clause)
	}
	o.writeMarkdownSection("Diagnostics and findings", &codes)

	pdus := pduGrid(listedPDUs(c))
	o.writeMarkdownSection("PDUs", &pdus)
	o.writeString("\nEvery service has NOT SUPPORTED, ACTION NOT SUPPORTED and ISI PROBLEM, as PPC does.\n")

	general := grid.Grid{Columns: []grid.Column{{Title: "Name"}, {Title: "What it is"}}}
	fields := grid.Grid{Columns: []grid.Column{{Title: "Field"}, {Title: "Element"}, {Title: "Size"}, {Title: "Clause"}}}
	for _, n := range c.Names() {
		if len(n.Fields) == 0 && !isGenericServiceName(n) {
			general.AddText("`"+n.Name+"`", n.Title)
		}
		previous := ""
		for _, f := range distinctFields(n) {
			if row := f.Title + sizeText(f); row != previous {
				fields.AddText("`"+n.Name+"`", f.Title, sizeText(f), f.Clause)
				previous = row
			}
		}
	}
	o.writeMarkdownSection("Names of a record", &general)
	ofCalls := grid.Grid{Columns: general.Columns}
	for _, n := range filter.CallNames() {
		ofCalls.AddText("`"+n.Name+"`", n.Title)
	}
	o.writeMarkdownSection("Names of a call", &ofCalls)
	o.writeMarkdownSection("Fields", &fields)
	return o.flushIfFull()
}
