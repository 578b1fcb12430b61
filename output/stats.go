package output

import (
	"strconv"

	"ppcdump/dissect/stats"
	"ppcdump/output/internal/grid"
	"ppcdump/output/internal/style"
)

// Stats writes the counts of a capture.
func (o *Out) Stats(format string, a *Account, c *stats.Counts) error {
	write, ok := statsFormats.lookup(format)
	if !ok {
		write = (*Out).writeStatsTables
	}
	write(o, a, c)
	return o.flushIfFull()
}

func (o *Out) writeStatsTables(a *Account, c *stats.Counts) {
	count := grid.Column{Title: "Count", AlignRight: true}
	input := grid.Grid{Columns: []grid.Column{{Title: "Input", MinWidth: 20}, count}}
	input.AddText("Packets and lines read", strconv.Itoa(a.Tally.Frames()))
	input.AddText("  shown", strconv.Itoa(a.Shown))
	input.AddText("  filtered", strconv.Itoa(a.filtered()))
	for _, skip := range a.skips() {
		s := style.Plain
		if skip.loss {
			s = style.Warning
		}
		input.Add(grid.Cell{Text: "  skipped: " + skip.reason, Style: s}, grid.Cell{Text: strconv.Itoa(skip.count), Style: s})
	}
	input.AddText("PDUs shown", strconv.Itoa(a.PDUs))
	input.AddText("Incomplete fragment chains", strconv.Itoa(a.Seen.Incomplete))
	o.writeGrid(&input)
	for _, n := range a.Seen.Networks {
		o.printf("\nNetwork: MCC %d, MNC %d\n", n.MCC, n.MNC)
	}

	o.writeFrequencyTable(c)
	o.writeCountTable(c.PDUs(), []grid.Column{{Title: "PDU", MinWidth: 20}, count}, func(r stats.Row) []string { return []string{r.Name} })
	byValue := func(r stats.Row) []string { return []string{strconv.Itoa(int(r.Value)), r.Name} }
	o.writeCountTable(c.Priorities(), []grid.Column{{Title: "Call priority", AlignRight: true}, {Title: "Meaning", MinWidth: 12}, count}, byValue)
	o.writeCountTable(c.Causes(), []grid.Column{{Title: "Disconnect cause", AlignRight: true}, {Title: "Meaning", MinWidth: 12}, count}, byValue)
	o.writeCountTable(c.Diagnostics(), []grid.Column{{Title: "Diagnostic"}, {Title: "Severity"}, count},
		func(r stats.Row) []string { return []string{r.Name, r.Severity.String()} })
}

// megahertz formats a frequency, or returns "-" for 0, which means unknown.
func megahertz(hertz int) string {
	if hertz == 0 {
		return "-"
	}
	return strconv.FormatFloat(float64(hertz)/1e6, 'f', -1, 64)
}

func (o *Out) writeFrequencyTable(c *stats.Counts) {
	rows, unlisted := c.Frequencies()
	if len(rows) == 0 {
		return
	}
	g := grid.Grid{Columns: []grid.Column{
		{Title: "Frequency"},
		{Title: "Carrier", AlignRight: true},
		{Title: "Downlink MHz", AlignRight: true},
		{Title: "Uplink MHz", AlignRight: true},
		{Title: "Count", AlignRight: true},
	}}
	for _, r := range rows {
		g.AddText(r.Use, strconv.Itoa(int(r.Carrier)), megahertz(r.Down), megahertz(r.Up), strconv.Itoa(r.Count))
	}
	if unlisted > 0 {
		g.AddText("not listed", "", "", "", strconv.Itoa(unlisted))
	}
	o.writeByte('\n')
	o.writeGrid(&g)
}

func (o *Out) writeCountTable(rows []stats.Row, columns []grid.Column, labels func(stats.Row) []string) {
	if len(rows) == 0 {
		return
	}
	g := grid.Grid{Columns: columns}
	for _, r := range rows {
		s := style.ForSeverity(r.Severity)
		if r.Alert {
			s = style.ForAlert(r.Emergency)
		}
		var cells []grid.Cell
		for _, text := range append(labels(r), strconv.Itoa(r.Count)) {
			cells = append(cells, grid.Cell{Text: text, Style: s})
		}
		g.Add(cells...)
	}
	o.writeByte('\n')
	o.writeGrid(&g)
}
