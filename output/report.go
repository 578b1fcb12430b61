package output

import (
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/shortlist"
	"ppcdump/output/internal/timeline"
)

// What a report holds at most, so that it opens quickly.
const (
	ReportPDUs     = 10_000
	reportFindings = 1000
	reportCalls    = 2 * timeline.MaxLanes
)

// ReportOptions say what a report is about.
type ReportOptions struct {
	// Inputs are the paths of the files, of which the page shows the names. Settings are the flags that bear on the verdict.
	Inputs, Settings []string
	// Title, unless "", heads the page in place of those names.
	Title   string
	Version string
	// All also lists broadcast, null and other PDUs.
	All bool
	// Filtered tells that a filter chooses PDUs, and these are then listed whatever they are.
	Filtered bool
	// Part says which part of the input was judged, as in "what matches -Y". It is "" for all of it.
	Part string
}

// A Report is one HTML page about a check. It is a FindingWriter and a rules.Watcher.
type Report struct {
	out     *Out
	opt     ReportOptions
	chooses func(*calls.Call) bool

	findings    shortlist.List[*reportFinding]
	latest      []*reportFinding // since the last record
	calls       shortlist.List[*calls.Call]
	preemptions shortlist.List[*calls.Preemption]
	pdus        shortlist.List[*reportPDU]
	rowKinds    rowKinds
	// named has the worst finding that names a frame.
	named       map[int]ie.Severity
	emergencies emergencyCounts
	sources     []Source
	names       map[string]string // of the inputs, by path
}

// A reportFinding has the PDU that it arose at, where that is known. A frame may hold several.
type reportFinding struct {
	*rules.Finding
	pdu *reportPDU
}

type emergencyCounts struct {
	// Warned counts those of Through that a warning names.
	Through, Warned, Failed, Unknown int
	// Doubtful counts the failed calls of unknown priority, and Demands the calls with an emergency request to talk.
	Doubtful, Demands int
}

// Report returns a report that is written at its End. Errors come from Flush.
func (o *Out) Report(opt ReportOptions) *Report {
	p := &Report{out: o, opt: opt, names: fileNames(opt.Inputs), named: map[int]ie.Severity{}, chooses: func(*calls.Call) bool { return true }}
	p.findings = shortlist.List[*reportFinding]{Most: reportFindings, Rank: func(f *reportFinding) int { return int(f.Severity) }}
	p.calls = shortlist.List[*calls.Call]{Most: reportCalls, Fresh: 1, Rank: p.callRank}
	p.preemptions = shortlist.List[*calls.Preemption]{Most: timeline.MaxLanes, Fresh: 1, Rank: p.preemptionRank}
	// A finding comes about a minute after its PDUs, in which a site sends fewer than this.
	p.pdus = shortlist.List[*reportPDU]{Most: ReportPDUs, Fresh: ReportPDUs / 2, Rank: p.pduRank}
	return p
}

// Follow has the report show what a checker judges.
func (p *Report) Follow(c *rules.Checker) {
	c.Watch(p)
	p.chooses = c.Chooses
}

// Finding implements FindingWriter.
func (p *Report) Finding(f *rules.Finding) {
	kept := &reportFinding{Finding: f}
	p.findings.Add(kept)
	if len(p.latest) > 0 && p.latest[0].Frame != f.Frame {
		p.latest = p.latest[:0]
	}
	p.latest = append(p.latest, kept)
	if len(p.named) > 2*ReportPDUs {
		p.keepFindings()
	}
	p.name(f)
}

func (p *Report) name(f *rules.Finding) {
	for _, frame := range f.Frames {
		p.named[frame] = max(p.named[frame], f.Severity)
	}
}

// keepFindings returns the findings that have room, and forgets the frames of the others.
func (p *Report) keepFindings() []*reportFinding {
	clear(p.named)
	kept := p.findings.Close()
	for _, f := range kept {
		p.name(f.Finding)
	}
	return kept
}

// Record implements rules.Watcher.
func (p *Report) Record(r *dissect.Record, of []*calls.Call, chosen bool) {
	usual := p.opt.All || r.Noteworthy() || isMM(r) || r.Tree.Find(ie.Encrypted) != nil
	own := p.latest
	if p.latest = p.latest[:0]; len(own) > 0 && own[0].Frame != r.Frame {
		own = nil
	}
	if usual || len(own) > 0 || len(of) > 0 || chosen && p.opt.Filtered {
		pdu := p.describe(r)
		pdu.calls, pdu.chosen = slices.Clone(of), chosen
		for _, f := range own {
			f.pdu = pdu
		}
		p.pdus.Add(pdu)
	}
}

func isMM(r *dissect.Record) bool { return r.Name() == "MM" }

// Call implements rules.Watcher.
func (p *Report) Call(c *calls.Call) {
	p.calls.Add(c)
	if slices.ContainsFunc(c.Events, func(e calls.Event) bool { return e.Kind == calls.FloorRequested && e.Value.Is(calls.EmergencyDemand) }) {
		p.emergencies.Demands++
	}
	switch {
	case c.Retry() != nil:
	case mayBeFailedEmergency(c):
		p.emergencies.Doubtful++
	case !c.IsEmergency():
	case c.GotThrough():
		p.emergencies.Through++
	case c.Result() == calls.ResultUnknown:
		p.emergencies.Unknown++
	default:
		p.emergencies.Failed++
	}
}

// Preemption implements rules.Watcher.
func (p *Report) Preemption(e *calls.Preemption) { p.preemptions.Add(e) }

func mayBeFailedEmergency(c *calls.Call) bool {
	return !c.Priority.Known && c.Result() != calls.ResultConnected && c.Result() != calls.ResultUnknown
}

// What has room first, from the lowest.
const (
	unwanted = iota
	unreadable
	ordinary
	// mayMatter is an SS or MM PDU, or a step of a call that goes on. A much later finding or story may name it.
	mayMatter
	ofPreemption
	ofEmergency
	ofNote
	ofFailedEmergency
	ofWarning
)

func (p *Report) callRank(c *calls.Call) int {
	switch warned := p.named[c.First.Frame] >= ie.Warning; {
	case c.IsEmergency() && (warned || !c.GotThrough()):
		return ofFailedEmergency
	case c.IsEmergency():
		return ofEmergency
	case warned || mayBeFailedEmergency(c) || c.Preemptive() || c.Preempted || c.Warning.Seen() || c.Has(calls.UserPreempted, calls.Paused, calls.FloorRequested):
		return ofPreemption
	}
	return ordinary
}

func (p *Report) preemptionRank(e *calls.Preemption) int {
	switch {
	case p.named[e.At.Frame] >= ie.Warning:
		return ofWarning
	case e.Preemptor == nil:
		return ordinary
	}
	return p.callRank(e.Preemptor)
}

func (p *Report) pduRank(pdu *reportPDU) int {
	rank := unwanted
	if pdu.chosen {
		rank = pdu.rank
	}
	for _, c := range pdu.calls {
		c, done := c.Final()
		if !done && isStep(c, pdu.Frame) {
			rank = max(rank, mayMatter)
		}
		if p.chooses(c) || c.Retry() != nil && p.chooses(c.Retry()) {
			rank = max(rank, p.callRank(c))
		}
	}
	for _, frame := range append(pdu.Parts, pdu.Frame) {
		rank = max(rank, [...]int{ie.Note: ofNote, ie.Warning: ofWarning, ie.Error: ofWarning}[p.named[frame]])
	}
	return rank
}

func isStep(c *calls.Call, frame int) bool {
	return frame == c.First.Frame || slices.ContainsFunc(c.Events, func(e calls.Event) bool { return e.At.Frame == frame })
}
