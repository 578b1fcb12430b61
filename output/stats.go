package output

import (
	"fmt"
	"strconv"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/stats"
	"ppcdump/output/internal/grid"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/words"
)

// An Account says what became of every packet and line.
type Account struct {
	Tally *capture.Tally
	Seen  *dissect.Seen
	// PDUs counts the records shown, and Shown the packets and lines that they came from.
	PDUs, Shown int
}

func (a *Account) filtered() int { return a.Tally.Delivered() - a.Seen.Duplicates - a.Shown }
func (a *Account) skipped() int  { return a.Tally.Frames() - a.Tally.Delivered() + a.Seen.Duplicates }

// A skip is a number of packets or lines that gave no record, and why.
type skip struct {
	reason string
	count  int
	loss   bool
}

func (a *Account) skips() []skip {
	var all []skip
	for r, n := range a.Tally.Skips() {
		all = append(all, skip{r.String(), n, r.Loss()})
	}
	if a.Seen.Duplicates > 0 {
		all = append(all, skip{"duplicate", a.Seen.Duplicates, false})
	}
	return all
}

// Lost tells whether any signalling may have been lost.
func (a *Account) Lost() bool {
	for _, r := range a.Tally.Reasons() {
		if r.Loss() {
			return true
		}
	}
	return a.Seen.Incomplete > 0
}

func (a *Account) total() string {
	switch packets, lines := words.Plural(a.Tally.Packets, "packet"), words.Plural(a.Tally.Lines, "line"); {
	case a.Tally.Lines == 0:
		return packets
	case a.Tally.Packets == 0:
		return lines
	default:
		return packets + " and " + lines
	}
}

func (a *Account) reasons(lossesOnly bool) []string {
	var all []string
	for _, s := range a.skips() {
		if s.loss || !lossesOnly {
			all = append(all, fmt.Sprintf("%d %s", s.count, s.reason))
		}
	}
	return all
}

func (a *Account) incomplete() string {
	return words.Plural(a.Seen.Incomplete, "incomplete fragment chain")
}

// String returns the closing line of a run.
func (a *Account) String() string {
	text := fmt.Sprintf("%s from %s: %d shown, %d filtered, %d skipped", words.Plural(a.PDUs, "PDU"), a.total(), a.Shown, a.filtered(), a.skipped())
	if reasons := a.reasons(false); reasons != nil {
		text += " (" + strings.Join(reasons, ", ") + ")"
	}
	if a.Seen.Incomplete > 0 {
		text += "; " + a.incomplete()
	}
	return text
}

// StatsFormats lists the formats of statistics.
func StatsFormats() []string { return []string{"table", "json"} }

// Stats writes the counts of a capture.
func (o *Out) Stats(format string, a *Account, c *stats.Counts) error {
	if format == "json" {
		(&jsonWriter{Out: o}).stats(a, c)
		return o.flushIfFull()
	}
	count := grid.Column{Title: "Count", Right: true}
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
	o.table(&input)
	for _, n := range a.Seen.Networks {
		o.printf("\nNetwork: MCC %d, MNC %d\n", n.MCC, n.MNC)
	}

	o.frequencies(c)
	o.counts(c.PDUs(), []grid.Column{{Title: "PDU", MinWidth: 20}, count}, func(r stats.Row) []string { return []string{r.Name} })
	byValue := func(r stats.Row) []string { return []string{strconv.Itoa(int(r.Value)), r.Name} }
	o.counts(c.Priorities(), []grid.Column{{Title: "Call priority", Right: true}, {Title: "Meaning", MinWidth: 12}, count}, byValue)
	o.counts(c.Causes(), []grid.Column{{Title: "Disconnect cause", Right: true}, {Title: "Meaning", MinWidth: 12}, count}, byValue)
	o.counts(c.Diagnostics(), []grid.Column{{Title: "Diagnostic"}, {Title: "Severity"}, count},
		func(r stats.Row) []string { return []string{r.Name, r.Severity.String()} })
	return o.flushIfFull()
}

// megahertz is "-" for a frequency that is not known.
func megahertz(hertz int) string {
	if hertz == 0 {
		return "-"
	}
	return strconv.FormatFloat(float64(hertz)/1e6, 'f', -1, 64)
}

func (o *Out) frequencies(c *stats.Counts) {
	rows, unlisted := c.Frequencies()
	if len(rows) == 0 {
		return
	}
	g := grid.Grid{Columns: []grid.Column{{Title: "Frequency"}, {Title: "Carrier", Right: true},
		{Title: "Downlink MHz", Right: true}, {Title: "Uplink MHz", Right: true}, {Title: "Count", Right: true}}}
	for _, r := range rows {
		g.AddText(r.Use, strconv.Itoa(int(r.Carrier)), megahertz(r.Down), megahertz(r.Up), strconv.Itoa(r.Count))
	}
	if unlisted > 0 {
		g.AddText("not listed", "", "", "", strconv.Itoa(unlisted))
	}
	o.char('\n')
	o.table(&g)
}

func (j *jsonWriter) frequencies(c *stats.Counts) {
	rows, unlisted := c.Frequencies()
	known := func(key string, hertz int) {
		if hertz != 0 {
			j.key(key)
			j.text(megahertz(hertz))
		}
	}
	j.Open("frequencies", true)
	for _, r := range rows {
		j.Open("", false)
		j.Name("use", r.Use)
		j.Number("carrier", r.Carrier)
		known("downlink_mhz", r.Down)
		known("uplink_mhz", r.Up)
		j.count("count", r.Count)
		j.Close(false)
	}
	j.Close(true)
	if unlisted > 0 {
		j.count("frequencies_not_listed", unlisted)
	}
}

func (o *Out) counts(rows []stats.Row, columns []grid.Column, labels func(stats.Row) []string) {
	if len(rows) == 0 {
		return
	}
	g := grid.Grid{Columns: columns}
	for _, r := range rows {
		s := style.Of(r.Severity)
		if r.Alert {
			s = style.OfAlert(r.Emergency)
		}
		var cells []grid.Cell
		for _, text := range append(labels(r), strconv.Itoa(r.Count)) {
			cells = append(cells, grid.Cell{Text: text, Style: s})
		}
		g.Add(cells...)
	}
	o.char('\n')
	o.table(&g)
}

func (j *jsonWriter) stats(a *Account, c *stats.Counts) {
	j.Open("", false)
	j.count("packets", a.Tally.Packets)
	j.count("lines", a.Tally.Lines)
	j.count("shown", a.Shown)
	j.count("filtered", a.filtered())
	j.Open("skipped", false)
	for _, s := range a.skips() {
		j.count(s.reason, s.count)
	}
	j.Close(false)
	j.count("pdus_shown", a.PDUs)
	j.count("incomplete_chains", a.Seen.Incomplete)
	j.Open("networks", true)
	for _, n := range a.Seen.Networks {
		j.Open("", false)
		j.Number("mcc", n.MCC)
		j.Number("mnc", n.MNC)
		j.Close(false)
	}
	j.Close(true)
	object := func(key string, rows []stats.Row, byValue bool) {
		j.Open(key, false)
		for _, r := range rows {
			if byValue {
				r.Name = strconv.Itoa(int(r.Value))
			}
			j.count(r.Name, r.Count)
		}
		j.Close(false)
	}
	object("pdus", c.PDUs(), false)
	object("priorities", c.Priorities(), true)
	object("causes", c.Causes(), true)
	object("diagnostics", c.Diagnostics(), false)
	j.frequencies(c)
	j.endLine()
}
