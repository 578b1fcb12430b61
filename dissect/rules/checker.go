// Package rules judges a capture: its encodings, and the procedures of SS-PPC, SS-PC and SS-CRT.
// Only what the capture proves raises a warning.
package rules

import (
	"fmt"
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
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

// Judged says how much a Checker had to go on.
type Judged struct {
	// PDUs counts the records with a CMCE or SS PDU, and Encrypted those that could not be read.
	PDUs, Encrypted    int
	Calls, Preemptions int
	Down, Up, Timed    bool
	// Untimed counts the PDUs with no time, and OneWay the files with only one direction.
	Untimed, OneWay int
	HasPolicy       bool
	// UndecidedEmergencies counts the emergency calls that had no outcome, and were within the limit, when the input ended.
	UndecidedEmergencies int
	// UndecidedDemands counts the emergency requests to talk whose outcome is not in the input.
	UndecidedDemands int
	// Findings is indexed by severity, and leaves out the Ignored.
	Findings [ie.Error + 1]int
	Ignored  int
}

// A Checker takes records, and reports findings as they become certain.
type Checker struct {
	config    Config
	gate      gate
	seen      *dissect.Seen
	report    func(*Finding)
	watcher   Watcher
	tracker   *calls.Tracker
	sequences []sequenceRule
	judged    Judged

	// chosen tells whether Config.Select lets the latest record pass by itself.
	chosen         bool
	firstEncrypted int
}

// NewChecker returns a checker. seen is that of the stream which gives the records.
func NewChecker(config Config, seen *dissect.Seen, report func(*Finding)) *Checker {
	c := &Checker{config: config, seen: seen, report: report, watcher: unwatched{}}
	if err := c.gate.prepare(&config); err != nil {
		c.emit(finding(requiredMissing, 0, nil, fmt.Sprintf("The filters cannot be used: %v.", err)))
	}
	c.tracker = calls.NewTracker(config.Policy, calls.Events{Done: c.call, Preemption: c.preemption, FloorWait: c.floorWait})
	c.tracker.Listen(seen)
	c.sequences = sequenceRules(c)
	c.judged.HasPolicy = config.Policy != nil
	return c
}

func (c *Checker) emit(f Finding) {
	if slices.Contains(c.config.Ignore, f.Code) {
		c.judged.Ignored++
		return
	}
	f.Frames = append([]int{}, f.Frames...)
	if f.Frame > 0 {
		f.Frames = append(f.Frames, f.Frame)
	}
	slices.Sort(f.Frames)
	f.Frames = slices.Compact(f.Frames)
	c.judged.Findings[f.Severity]++
	c.report(&f)
}

// Add judges a record. Every record is analysed, whatever Config.Select says.
func (c *Checker) Add(r *dissect.Record) {
	c.tracker.Add(r)
	c.tracker.Tag(c.gate.tagger.Tags(r))
	selects := c.config.Select
	c.chosen = selects == nil || !selects.AboutCalls() && selects.Match(r)
	if touched := c.tracker.Touched(); c.chosen {
		c.count(c.read(r))
	} else if selects.AboutCalls() && len(touched) > 0 {
		reading := c.read(r)
		c.gate.selection.When(func() { c.count(reading) }, touched...)
	}
	for _, rule := range c.sequences {
		rule.add(r)
	}
	c.gate.selection.Advance()
	c.watcher.Record(r, c.tracker.Touched(), c.chosen)
}

// A reading is what one record adds to the verdict.
type reading struct {
	frame                        int
	signalling, timed, encrypted bool
	findings                     []Finding
	required                     []int
}

func (c *Checker) read(r *dissect.Record) reading {
	v := reading{frame: r.Frame, signalling: r.Signalling(), timed: r.HasClock, encrypted: r.Tree.Find(ie.Encrypted) != nil}
	for _, rule := range pduRules {
		v.findings = append(v.findings, rule(r)...)
	}
	c.gate.tryPDU(r, &v)
	return v
}

func (c *Checker) count(v reading) {
	if v.signalling {
		c.judged.PDUs++
		c.judged.Timed = c.judged.Timed || v.timed
		if !v.timed {
			c.judged.Untimed++
		}
	}
	if v.encrypted {
		if c.judged.Encrypted == 0 {
			c.firstEncrypted = v.frame
		}
		c.judged.Encrypted++
	}
	for _, i := range v.required {
		c.gate.require[i].met = true
	}
	for _, f := range v.findings {
		c.emit(f)
	}
}

func (c *Checker) call(call *calls.Call) {
	if !c.gate.selection.Has(call) {
		// The call that stood in its way is involved too.
		if f := judgeWithheld(call, c.config.Policy); f != nil {
			c.gate.selection.When(func() { c.emit(*f) }, holdout(call).Call)
		}
		return
	}
	c.judged.Calls++
	if isUndecided(call, c.config.Policy) {
		c.judged.UndecidedEmergencies++
	}
	c.watcher.Call(call)
	for _, rule := range callRules {
		if f := rule(call, c.config.Policy); f != nil {
			c.emit(*f)
		}
	}
	c.gate.tryCall(call, c.emit)
}

func (c *Checker) preemption(p *calls.Preemption) {
	var findings []Finding
	for _, rule := range preemptionRules {
		if f := rule(p); f != nil {
			findings = append(findings, *f)
		}
	}
	c.gate.selection.When(func() {
		c.watcher.Preemption(p)
		if ofCall(p) {
			c.judged.Preemptions++
		}
		for _, f := range findings {
			c.emit(f)
		}
	}, p.Victim, p.Preemptor)
}

func (c *Checker) floorWait(w *calls.FloorWait) {
	f := judgeFloor(w, c.config.Policy)
	if f == nil {
		return
	}
	c.gate.selection.When(func() {
		if f.Severity == ie.Note && !w.Granted && !w.Withdrawn && !w.Caller {
			c.judged.UndecidedDemands++
		}
		c.emit(*f)
	}, w.Call)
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
	c.gate.selection.Close()
	for _, rule := range c.sequences {
		rule.close()
	}
	if n := c.judged.Encrypted; n > 0 {
		c.emit(finding(ie.Encrypted, c.firstEncrypted, nil, fmt.Sprintf("Encrypted PDUs were not judged: %d, from this one on.", n)))
	}
	c.gate.close(c.emit)
	switch {
	case c.judged.PDUs > 0:
	case c.config.Select != nil:
		c.emit(finding(noSignalling, 0, nil, fmt.Sprintf("No signalling in clear matches the filter %s, so nothing was judged.", c.config.Select)))
	case c.judged.Encrypted > 0:
		c.emit(finding(noSignalling, 0, nil, "There is no signalling in clear, only encrypted PDUs, so nothing was judged. Capture where the signalling is in clear."))
	default:
		c.emit(finding(noSignalling, 0, nil, "There is no signalling (CMCE or SS PDUs) in the input, so nothing was judged. ppcdump stats shows what it holds."))
	}
	c.judged.Down, c.judged.Up = c.seen.Down, c.seen.Up
	for _, in := range c.seen.Inputs {
		if oneWay(in) {
			c.judged.OneWay++
		}
	}
	return c.judged
}
