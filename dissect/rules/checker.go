// Package rules checks a capture's encodings, and the procedures of SS-PPC, SS-PC and SS-CRT. A finding is a warning only if
// the capture proves it, and a note otherwise.
package rules

import (
	"fmt"
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// A Finding is one result of a rule.
type Finding struct {
	Code     string
	Severity ie.Severity
	// Frame is where the finding arose, or 0 for the input as a whole. Frames includes it.
	Frame   int
	Frames  []int
	Message string
	Clause  string
}

// Judged counts what a Checker has examined, and what it has found.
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
	// UndecidedChannels counts the emergency calls that connected with a channel of which ACCESS-ASSIGN shows too little.
	UndecidedChannels int
	// Findings is indexed by severity, and leaves out the Ignored.
	Findings [ie.Error + 1]int
	Ignored  int
}

// A Checker applies the rules to records, and reports each finding once later records cannot change it.
type Checker struct {
	config    Config
	filters   filterChecks
	seen      *dissect.Seen
	report    func(*Finding)
	watcher   Watcher
	tracker   *calls.Tracker
	sequences []sequenceRule
	judged    Judged

	// selected reports whether the latest record itself matches Config.Select.
	selected       bool
	firstEncrypted int
}

// NewChecker returns a Checker. seen must belong to the stream that supplies the records.
func NewChecker(config Config, seen *dissect.Seen, report func(*Finding)) *Checker {
	c := &Checker{config: config, seen: seen, report: report, watcher: nopWatcher{}}
	if err := c.filters.compile(&config); err != nil {
		c.emit(newFinding(requiredMissing, 0, nil, fmt.Sprintf("The filters cannot be used: %v.", err)))
	}
	c.tracker = calls.NewTracker(config.Policy, calls.Events{Done: c.onCallDone, Preemption: c.onPreemption, FloorWait: c.onFloorWait})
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
	c.tracker.Tag(c.filters.tagger.Tags(r))
	selectFilter := c.config.Select
	c.selected = selectFilter == nil || !selectFilter.AboutCalls() && selectFilter.Match(r)
	if touched := c.tracker.Touched(); c.selected {
		c.addResult(c.judgePDU(r))
	} else if selectFilter.AboutCalls() && len(touched) > 0 {
		result := c.judgePDU(r)
		c.filters.selection.When(func() { c.addResult(result) }, touched...)
	}
	for _, rule := range c.sequences {
		rule.add(r)
	}
	c.filters.selection.Advance()
	c.watcher.Record(r, c.tracker.Touched(), c.selected)
}

// A pduResult is what one record contributes to the counts and findings.
type pduResult struct {
	frame                        int
	signalling, timed, encrypted bool
	findings                     []Finding
	metRequirements              []int // indices into filterChecks.require
}

func (c *Checker) judgePDU(r *dissect.Record) pduResult {
	result := pduResult{frame: r.Frame, signalling: r.Signalling(), timed: r.HasClock, encrypted: r.Tree.Find(ie.Encrypted) != nil}
	for _, rule := range pduRules {
		result.findings = append(result.findings, rule(r)...)
	}
	c.filters.matchPDU(r, &result)
	return result
}

func (c *Checker) addResult(result pduResult) {
	if result.signalling {
		c.judged.PDUs++
		c.judged.Timed = c.judged.Timed || result.timed
		if !result.timed {
			c.judged.Untimed++
		}
	}
	if result.encrypted {
		if c.judged.Encrypted == 0 {
			c.firstEncrypted = result.frame
		}
		c.judged.Encrypted++
	}
	for _, i := range result.metRequirements {
		c.filters.require[i].met = true
	}
	for _, f := range result.findings {
		c.emit(f)
	}
}

func (c *Checker) onCallDone(call *calls.Call) {
	if !c.filters.selection.Has(call) {
		// The filter may still select the lower-priority call that blocked this one.
		if f := judgeWithheld(call, c.config.Policy); f != nil {
			c.filters.selection.When(func() { c.emit(*f) }, blockingCall(call).Call)
		}
		return
	}
	c.judged.Calls++
	if isUndecided(call, c.config.Policy) {
		c.judged.UndecidedEmergencies++
	}
	if hasUndecidedChannel(call) {
		c.judged.UndecidedChannels++
	}
	c.watcher.Call(call)
	for _, rule := range callRules {
		if f := rule(call, c.config.Policy); f != nil {
			c.emit(*f)
		}
	}
	c.filters.matchCall(call, c.emit)
}

func (c *Checker) onPreemption(p *calls.Preemption) {
	var findings []Finding
	for _, rule := range preemptionRules {
		if f := rule(p); f != nil {
			findings = append(findings, *f)
		}
	}
	c.filters.selection.When(func() {
		c.watcher.Preemption(p)
		if wholeCall(p) {
			c.judged.Preemptions++
		}
		for _, f := range findings {
			c.emit(f)
		}
	}, p.Victim, p.Preemptor)
}

func (c *Checker) onFloorWait(w *calls.FloorWait) {
	f := judgeFloor(w, c.config.Policy)
	if f == nil {
		return
	}
	c.filters.selection.When(func() {
		if f.Severity == ie.Note && !w.Granted && !w.Withdrawn && !w.Caller {
			c.judged.UndecidedDemands++
		}
		c.emit(*f)
	}, w.Call)
}

// BadLine reports a line that gave no record.
func (c *Checker) BadLine(frame int, err error) {
	c.emit(newFinding(unreadableLine, frame, nil, fmt.Sprintf("Not judged: %v.", err)))
}

// BadInput reports an input that could not be read to its end.
func (c *Checker) BadInput(err error) {
	c.emit(newFinding(damagedInput, 0, nil, fmt.Sprintf("Not judged to its end: %v.", err)))
}

// Close reports the findings that depend on the end of the input, and returns the counts.
func (c *Checker) Close() Judged {
	c.tracker.Close()
	c.filters.selection.Close()
	for _, rule := range c.sequences {
		rule.close()
	}
	if n := c.judged.Encrypted; n > 0 {
		c.emit(newFinding(ie.Encrypted, c.firstEncrypted, nil, fmt.Sprintf("Encrypted PDUs were not judged: %d, from this one on.", n)))
	}
	c.filters.reportUnmet(c.emit)
	switch {
	case c.judged.PDUs > 0:
	case c.config.Select != nil:
		c.emit(newFinding(noSignalling, 0, nil, fmt.Sprintf("No unencrypted signalling matches the filter %s, so nothing was judged.", c.config.Select)))
	case c.judged.Encrypted > 0:
		c.emit(newFinding(noSignalling, 0, nil, "The input has only encrypted PDUs, so nothing was judged. Capture where the signalling is in clear (unencrypted)."))
	default:
		c.emit(newFinding(noSignalling, 0, nil, "There is no signalling (CMCE or SS PDUs) in the input, so nothing was judged. ppcdump stats shows what it holds."))
	}
	c.judged.Down, c.judged.Up = c.seen.Down, c.seen.Up
	for _, in := range c.seen.Inputs {
		if isOneWay(in) {
			c.judged.OneWay++
		}
	}
	return c.judged
}

// CommandFailed reports that the command which was run to generate the traffic has failed.
func (c *Checker) CommandFailed(name, how string) {
	c.emit(newFinding(commandFailed, 0, nil, fmt.Sprintf("The command %s %s.", name, how)))
}
