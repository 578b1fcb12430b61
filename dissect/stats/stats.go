// Package stats counts what a capture holds.
package stats

import (
	"cmp"
	"slices"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/internal/cmce"
	ie "ppcdump/ieformat"
)

// Counts holds the totals of a capture. Its zero value is ready for use.
type Counts struct {
	pdus        map[string]int
	diagnostics map[*ie.Code]int
	priorities  [16]int
	causes      [32]int
	frequencies map[dissect.Frequency]int
	// unlisted counts the mentions of frequencies that came after maxFrequencies others.
	unlisted int
	buffer   []dissect.Frequency // reused by Add
}

// Add counts a record under its main PDU, and under each SS or inner PDU that it carries.
func (c *Counts) Add(r *dissect.Record) {
	c.AddPDUs(r.Kind(), 1)
	t := r.Unfolded()
	for i := r.Main() + 1; i < len(t.Nodes); i++ {
		switch n := &t.Nodes[i]; {
		case n.Field == cmce.CallPriority:
			c.priorities[n.Value]++
		case n.Field == cmce.DisconnectCause:
			c.causes[n.Value]++
		case n.Kind != ie.PDUNode:
		case n.Field.PDU.Layer == capture.LayerSS, n.Field.PDU.Name != "" && n.Field.PDU.Name != r.Name():
			c.AddPDUs(n.Field.Title, 1)
		}
	}
	c.buffer = r.Frequencies(c.buffer[:0])
	for _, f := range c.buffer {
		c.addFrequency(f, 1)
	}
	for i := range t.Diagnostics {
		if c.diagnostics == nil {
			c.diagnostics = map[*ie.Code]int{}
		}
		c.diagnostics[t.Diagnostics[i].Code]++
	}
}

// AddPDUs counts n PDUs by name, without a record.
func (c *Counts) AddPDUs(name string, n int) {
	if c.pdus == nil {
		c.pdus = map[string]int{}
	}
	if n > 0 {
		c.pdus[name] += n
	}
}

// A Row is one count. Value is set for priorities and causes, and Severity for diagnostics.
type Row struct {
	Name     string
	Value    uint32
	Severity ie.Severity
	// Alert and Emergency are as in the value's Meaning.
	Alert, Emergency bool
	Count            int
}

func byCountDescending(a, b Row) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.Name, b.Name)) }

// PDUs returns the counts by PDU, the highest first.
func (c *Counts) PDUs() []Row {
	var rows []Row
	for name, n := range c.pdus {
		rows = append(rows, Row{Name: name, Count: n})
	}
	slices.SortFunc(rows, byCountDescending)
	return rows
}

// Diagnostics returns the counts by diagnostic, the highest first.
func (c *Counts) Diagnostics() []Row {
	var rows []Row
	for code, n := range c.diagnostics {
		rows = append(rows, Row{Name: code.Name, Severity: code.Severity, Count: n})
	}
	slices.SortFunc(rows, byCountDescending)
	return rows
}

// Priorities returns the counts by call priority.
func (c *Counts) Priorities() []Row { return rowsByValue(cmce.CallPriority, c.priorities[:]) }

// Causes returns the counts by disconnect cause.
func (c *Counts) Causes() []Row { return rowsByValue(cmce.DisconnectCause, c.causes[:]) }

func rowsByValue(f *ie.Field, counts []int) []Row {
	var rows []Row
	for i, n := range counts {
		if v := uint32(i); n > 0 {
			rows = append(rows, Row{Name: string(f.AppendMeaning(nil, v)), Value: v, Alert: f.Meaning(v).Alert, Emergency: f.Meaning(v).Emergency, Count: n})
		}
	}
	return rows
}
