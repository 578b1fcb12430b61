// Package rules judges a capture: its encodings, and the procedures of SS-PPC, SS-PC and SS-CRT.
// A rule fires only on what the capture proves.
package rules

import (
	"fmt"
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/filter"
	ie "ppcdump/ieformat"
)

// A Finding is one thing that an engineer should know.
type Finding struct {
	Code     string
	Severity ie.Severity
	// Frame is where the finding arose, or 0 for the input as a whole. Frames includes it.
	Frame   int
	Frames  []int
	Message string
	Clause  string
}

// Config is what the user asks for.
type Config struct {
	Policy          *calls.Policy
	Require, Forbid []*filter.Filter
	Ignore          []string
}

// Validate fails if a code cannot be ignored.
func (c *Config) Validate() error {
	names := CodeNames()
	for _, name := range c.Ignore {
		switch {
		case name == noSignalling.Name:
			return fmt.Errorf("%s cannot be ignored: a gate that judged nothing must not pass", name)
		case !slices.Contains(names, name):
			return fmt.Errorf("unknown code %.60q%s", name, ie.Suggest(name, names))
		}
	}
	return nil
}

// NeedsIdle tells whether a filter could match a block that has no SDU.
func (c *Config) NeedsIdle() bool {
	return slices.ContainsFunc(slices.Concat(c.Require, c.Forbid), func(f *filter.Filter) bool { return !f.NeedsSDU() })
}

// Judged says how much a Checker had to go on.
type Judged struct {
	// PDUs counts the records with a CMCE or SS PDU, and Encrypted those that could not be read.
	PDUs, Encrypted    int
	Calls, Preemptions int
	Down, Up, Timed    bool
	HasPolicy          bool
	// Findings is indexed by severity, and leaves out the Ignored.
	Findings [ie.Error + 1]int
	Ignored  int
}

// A Checker takes records, and reports findings as they become certain.
type Checker struct {
	config   Config
	seen     *dissect.Seen
	report   func(*Finding)
	tracker  *calls.Tracker
	exchange exchanges
	assigned assignedPriorities
	required []bool
	judged   Judged

	firstEncrypted int
}

// NewChecker returns a checker. seen is that of the stream which gives the records.
func NewChecker(config Config, seen *dissect.Seen, report func(*Finding)) *Checker {
	c := &Checker{config: config, seen: seen, report: report, required: make([]bool, len(config.Require))}
	c.tracker = calls.NewTracker(config.Policy, calls.Events{Preemption: c.preemption, Changed: c.changed})
	c.exchange = exchanges{checker: c, timeout: config.Policy.AckTimeout(), open: map[exchangeKey][]*request{}}
	c.judged.HasPolicy = config.Policy != nil
	return c
}

func (c *Checker) emit(f Finding) {
	if slices.Contains(c.config.Ignore, f.Code) {
		c.judged.Ignored++
		return
	}
	if f.Frames = append([]int{}, f.Frames...); f.Frame > 0 {
		f.Frames = append(f.Frames, f.Frame)
	}
	slices.Sort(f.Frames)
	f.Frames = slices.Compact(f.Frames)
	c.judged.Findings[f.Severity]++
	c.report(&f)
}

func finding(code *ie.Code, frame int, frames []int, message string) Finding {
	return Finding{code.Name, code.Severity, frame, frames, message, code.Clause}
}

// at returns the finding with another severity than its code's usual one.
func (f Finding) at(s ie.Severity) Finding { f.Severity = s; return f }

// Add judges a record.
func (c *Checker) Add(r *dissect.Record) {
	signalling := r.Signalling()
	if signalling {
		c.judged.PDUs++
		c.judged.Timed = c.judged.Timed || r.HasClock
	}
	for i := range r.Tree.Diagnostics {
		c.diagnostic(r, &r.Tree.Diagnostics[i], signalling)
	}
	for i, f := range c.config.Require {
		c.required[i] = c.required[i] || f.Match(r)
	}
	for _, f := range c.config.Forbid {
		if f.Match(r) {
			c.emit(finding(forbiddenPDU, r.Frame, r.Frames, fmt.Sprintf("%s matches the forbidden filter %s.", r.Name(), f)))
		}
	}
	c.exchange.add(r)
	if signalling {
		c.assigned.add(c, r)
		c.tracker.Add(r)
	}
}

// diagnostic leaves out the notes on what is no signalling, of which a capture has thousands.
func (c *Checker) diagnostic(r *dissect.Record, d *ie.Diagnostic, signalling bool) {
	switch {
	case d.Code == ie.Encrypted:
		if c.judged.Encrypted++; c.firstEncrypted == 0 {
			c.firstEncrypted = r.Frame
		}
	case signalling || d.Code.Severity > ie.Note || d.Code == ie.IncompleteFragments || d.Code == ie.UncertainReading || d.Code == ie.Ambiguous:
		f := finding(d.Code, r.Frame, r.Frames, r.Name()+": "+d.Message()+".")
		f.Clause = d.Clause()
		c.emit(f)
	}
}

// BadLine reports a line that gave no record.
func (c *Checker) BadLine(frame int, err error) {
	c.emit(finding(unreadableLine, frame, nil, fmt.Sprintf("Not judged: %v.", err)))
}

// BadInput reports an input that could not be read to its end.
func (c *Checker) BadInput(err error) {
	c.emit(finding(damagedInput, 0, nil, fmt.Sprintf("Not judged to its end: %v.", err)))
}

// Close reports what only the end of the input makes certain.
func (c *Checker) Close() Judged {
	c.tracker.Close()
	c.exchange.close()
	if n := c.judged.Encrypted; n > 0 {
		c.emit(finding(ie.Encrypted, c.firstEncrypted, nil, fmt.Sprintf("Encrypted PDUs were not judged: %d, from this one on.", n)))
	}
	for i, f := range c.config.Require {
		if !c.required[i] {
			c.emit(finding(requiredMissing, 0, nil, fmt.Sprintf("No PDU matches the required filter %s.", f)))
		}
	}
	switch {
	case c.judged.PDUs > 0:
	case c.judged.Encrypted > 0:
		c.emit(finding(noSignalling, 0, nil, "There is no signalling in clear, only encrypted PDUs, so nothing was judged. Capture where the signalling is in clear."))
	default:
		c.emit(finding(noSignalling, 0, nil, "There is no signalling (CMCE or SS PDUs) in the input, so nothing was judged. ppcdump stats shows what it holds."))
	}
	c.judged.Calls, c.judged.Down, c.judged.Up = c.tracker.Calls, c.seen.Down, c.seen.Up
	return c.judged
}
