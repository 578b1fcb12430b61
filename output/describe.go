package output

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect"
	"ppcdump/dissect/filter"
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/grid"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/words"
)

// listedPDUs lists the generic SS PDUs only once, under PPC, though every service has them.
func listedPDUs(c *dissect.Catalog) []*ie.PDU {
	return slices.DeleteFunc(c.PDUs(), func(p *ie.PDU) bool { return dissect.Generic(p) && p.Service != "PPC" })
}

// filterNames lists the names that a filter can use: those of PDUs, and then those of calls.
func filterNames(c *dissect.Catalog) []*dissect.Name {
	return slices.Concat(c.Names(), filter.CallNames())
}

// Topics lists all that can be described: PDUs, fields, codes and terms.
func Topics(c *dissect.Catalog) []string {
	var all []string
	for _, p := range listedPDUs(c) {
		all = append(all, p.Head.Title)
	}
	for _, n := range filterNames(c) {
		all = append(all, n.Name)
	}
	all = append(all, rules.CodeNames()...)
	for _, t := range glossary() {
		all = append(all, t.name)
	}
	all = append(all, GlossaryTopic)
	return slices.Compact(slices.Sorted(slices.Values(all)))
}

func unknownTopicError(c *dissect.Catalog, topic, what string) error {
	if pdus := c.FindPDUs(topic); len(pdus) > 0 {
		return fmt.Errorf("%s is sent on the %s alone", pdus[0].Head.Title, directionText(pdus[0].Dir))
	}
	others := slices.DeleteFunc(Topics(c), func(t string) bool { return ie.SameName(t, topic) })
	return fmt.Errorf("%.60q is no %s%s", topic, what, cmp.Or(ie.Suggest(topic, others), "; ppcdump describe lists them"))
}

// Index lists all that can be described.
func (o *Out) Index(c *dissect.Catalog) error {
	pdus := pduGrid(listedPDUs(c))
	o.writeGrid(&pdus)
	o.writeParagraph(style.Plain, "Every service has NOT SUPPORTED, ACTION NOT SUPPORTED and ISI PROBLEM, as PPC does.")
	o.writeByte('\n')
	fields := grid.Grid{Columns: []grid.Column{{Title: "Field"}, {Title: "Element", MinWidth: 20}}}
	for _, n := range filterNames(c) {
		if !isGenericServiceName(n) {
			fields.AddText(n.Name, n.Title)
		}
	}
	o.writeGrid(&fields)
	o.writeByte('\n')
	codes := grid.Grid{Columns: []grid.Column{{Title: "Diagnostic"}, {Title: "Severity"}, {Title: "Meaning", MinWidth: 20}}}
	for _, code := range rules.Codes() {
		codes.Add(grid.Cell{Text: code.Name}, grid.Cell{Text: code.Severity.String(), Style: style.ForSeverity(code.Severity)}, grid.Cell{Text: code.Meaning})
	}
	o.writeGrid(&codes)
	o.writeByte('\n')
	o.writeGrid(glossaryGrid(glossary()))
	return o.flushIfFull()
}

// isGenericServiceName reports whether n is the "x.pdu" field of a service that has only the generic SS PDUs.
func isGenericServiceName(n *dissect.Name) bool {
	const generic = 4 // the three generic PDUs, and one with no name
	return strings.HasSuffix(n.Name, ".pdu") && len(n.Choices) <= generic && n.NeedsSDU
}

func pduGrid(pdus []*ie.PDU) grid.Grid {
	g := grid.Grid{Columns: []grid.Column{{Title: "PDU", MinWidth: 20, MayMoveBelow: true}, {Title: "Layer"}, {Title: "Direction"}, {Title: "Clause"}}}
	for _, p := range pdus {
		g.AddText(p.Head.Title, p.Layer, p.Dir.String(), p.Head.Clause)
	}
	return g
}

// Describe explains each term, PDU, field and diagnostic that has the given name.
func (o *Out) Describe(c *dissect.Catalog, topic string, dir ie.Direction) error {
	var parts []func()
	if ie.SameName(topic, GlossaryTopic) {
		parts = append(parts, func() { o.writeGrid(glossaryGrid(glossary())) })
	}
	for _, t := range glossary() {
		if ie.SameName(t.name, topic) {
			parts = append(parts, func() { o.writeParagraph(style.Strong, t.name); o.writeParagraph(style.Plain, t.meaning) })
		}
	}
	for _, p := range filterByDirection(c.FindPDUs(topic), dir) {
		parts = append(parts, func() { o.describePDU(p) })
	}
	for _, n := range c.Names() {
		if _, short, _ := strings.Cut(n.Name, "."); ie.SameName(n.Name, topic) || ie.SameName(short, topic) && short != "pdu" {
			parts = append(parts, func() { o.describeName(c, n) })
		}
	}
	for _, n := range filter.CallNames() {
		if ie.SameName(n.Name, topic) {
			parts = append(parts, func() { o.describeCallName(n) })
		}
	}
	for _, code := range rules.Codes() {
		if ie.SameName(code.Name, topic) {
			parts = append(parts, func() { o.describeCode(code) })
		}
	}
	if parts == nil {
		return unknownTopicError(c, topic, "PDU, field or diagnostic")
	}
	for i, part := range parts {
		if i > 0 {
			o.writeByte('\n')
		}
		part()
	}
	return o.flushIfFull()
}

func filterByDirection(pdus []*ie.PDU, dir ie.Direction) []*ie.PDU {
	return slices.DeleteFunc(pdus, func(p *ie.PDU) bool { return dir != ie.Either && p.Dir != ie.Either && p.Dir != dir })
}

// Template writes a JSON record for a PDU, to be edited and encoded. If the PDU exists in both directions and dir does
// not choose one, it writes the downlink form.
func (o *Out) Template(c *dissect.Catalog, name string, dir ie.Direction) error {
	pdus := filterByDirection(c.FindPDUs(name), dir)
	if len(pdus) == 0 {
		return unknownTopicError(c, name, "PDU")
	}
	for _, p := range pdus {
		if p.Head.Title != pdus[0].Head.Title {
			return fmt.Errorf("%.60q could be %q or %q", name, pdus[0].Head.Title, p.Head.Title)
		}
	}
	text, err := json.MarshalIndent(c.Template(pdus[0], dir), "", "  ")
	o.printf("%s\n", text)
	return cmp.Or(err, o.flushIfFull())
}

func directionText(dir ie.Direction) string {
	return [...]string{"either direction", "downlink", "uplink"}[dir]
}

func (o *Out) describePDU(p *ie.PDU) {
	o.writeParagraph(style.Strong, strings.TrimSuffix(fmt.Sprintf("%s: layer %s, %s, %s", p.Head.Title, p.Layer, directionText(p.Dir), p.Head.Clause), ", "))
	o.writeByte('\n')
	rows := p.Outline()
	// On a narrow page, a condition reads better under its row than squeezed beside it.
	element, presence := 16, 12
	if o.width < grid.DefaultWidth {
		element, presence = 24, 20
	}
	g := grid.Grid{Columns: []grid.Column{
		{Title: "Element", MinWidth: element},
		{Title: "Field"},
		{Title: "Bits", AlignRight: true, MinWidth: 6, MayMoveBelow: true},
		{Title: "Presence", MinWidth: presence, MayMoveBelow: true},
		{Title: "Clause", ClauseLabelColumn: 1},
	}}
	for _, row := range rows {
		s := style.Plain
		if row.Field.Derived() {
			s = style.Faint
		}
		g.Add(grid.Cell{Text: strings.Repeat("  ", row.Depth) + row.Field.Title, Style: s}, grid.Cell{Text: row.Field.Name, Style: s}, grid.Cell{Text: row.Bits, Style: s},
			grid.Cell{Text: row.Presence, Style: s}, grid.Cell{Text: row.Field.Clause, Style: style.Faint})
		g.Rows[len(g.Rows)-1].OmitFromFootnote = row.Field.Derived()
	}
	o.writeGrid(&g)
	o.writeLayoutSource([]*ie.PDU{p})
}

// writeLayoutSource says where the layouts of some PDUs come from, if that is not their standard.
func (o *Out) writeLayoutSource(pdus []*ie.PDU) {
	if i := slices.IndexFunc(pdus, func(p *ie.PDU) bool { return p.Space.Source != "" }); i >= 0 {
		o.writeByte('\n')
		o.writeParagraph(style.Plain, pdus[i].Space.Source)
	}
}

// distinctFields returns a name's declarations, leaving out those with the same width, title and values as an earlier one.
func distinctFields(n *dissect.Name) []*ie.Field {
	var all []*ie.Field
	for _, f := range n.Fields {
		if !slices.ContainsFunc(all, func(g *ie.Field) bool {
			return g.Bits == f.Bits && g.Title == f.Title && (f.Derived() && f.Bits == 1 || slices.Equal(g.Meanings, f.Meanings))
		}) {
			all = append(all, f)
		}
	}
	return all
}

func sizeText(f *ie.Field) string {
	switch {
	case f.IsText():
		return "text"
	case f.Kind == ie.Number:
		return words.Plural(f.Bits, "bit")
	case f.Kind == ie.Raw:
		return "raw bits"
	}
	return "composite"
}

func (o *Out) describeName(c *dissect.Catalog, n *dissect.Name) {
	if len(n.Fields) == 0 {
		o.writeParagraph(style.Strong, n.Name+": "+n.Title)
		members := slices.DeleteFunc(c.PDUs(), func(p *ie.PDU) bool {
			return !strings.EqualFold(p.Service, n.Name) && (p.Layer != n.Name || dissect.Generic(p) && p.Service != "PPC")
		})
		if g := pduGrid(members); len(members) > 0 {
			o.writeByte('\n')
			o.writeGrid(&g)
		} else if n.Choices != nil {
			choices := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(n.Choices))), func(s string) bool { return s == "" })
			o.writeParagraph(style.Plain, "One of: "+strings.Join(choices, ", ")+".")
		}
	}
	for i, f := range distinctFields(n) {
		if i > 0 {
			o.writeByte('\n')
		}
		o.writeParagraph(style.Strong, strings.TrimSuffix(fmt.Sprintf("%s: %s, %s, %s", f.Name, f.Title, sizeText(f), f.Clause), ", "))
		if g := valueGrid(f); len(g.Rows) > 0 {
			o.writeByte('\n')
			o.writeGrid(&g)
		}
	}
	space, _, _ := strings.Cut(n.Name, ".")
	o.writeLayoutSource(slices.DeleteFunc(c.PDUs(), func(p *ie.PDU) bool {
		return p.Space.Name != space || len(n.Fields) > 0 && !slices.Contains(p.Fields(), n.Fields[0])
	}))
}

func (o *Out) describeCallName(n *dissect.Name) {
	o.writeParagraph(style.Strong, n.Name+": "+n.Title)
	o.writeParagraph(style.Plain, "It is a field of a whole call, so it is for the filters of calls, check and report.")
	switch {
	case n.Choices != nil:
		o.writeParagraph(style.Plain, "One of: "+strings.Join(n.Choices, ", ")+".")
	case len(n.Fields) > 0:
		values := valueGrid(n.Fields[0])
		o.writeByte('\n')
		o.writeGrid(&values)
	}
}

func valueGrid(f *ie.Field) grid.Grid {
	g := grid.Grid{Columns: []grid.Column{{Title: "Value", AlignRight: true}, {Title: "Meaning", MinWidth: 20}}}
	for _, m := range f.Meanings {
		s := style.Plain
		if m.Alert {
			s = style.ForAlert(m.Emergency)
		}
		g.Add(grid.Cell{Text: m.Values(), Style: s}, grid.Cell{Text: meaningText(m), Style: s})
	}
	return g
}

func meaningText(m ie.Meaning) string {
	number := "n"
	if m.Lo == m.Hi {
		number = strconv.FormatUint(uint64(m.Lo), 10)
	}
	return strings.Replace(m.Text, "{n}", number, 1) + [...]string{ie.NotAllowed: " (not allowed)", ie.DownlinkOnly: " (from the SwMI only)"}[m.Class]
}

func (o *Out) describeCode(code *ie.Code) {
	o.writeParagraph(style.ForSeverity(code.Severity), strings.TrimSuffix(fmt.Sprintf("%s: %s, %s", code.Name, code.Severity, code.Clause), ", "))
	o.writeParagraph(style.Plain, code.Meaning)
}
