// Package report makes one HTML page about a check: the verdict, findings, calls, timeline and PDUs.
// It keeps only those that rank highest, so that its memory is bounded and the page opens quickly.
package report

import (
	"slices"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/shortlist"
	"ppcdump/output/internal/timeline"
)

// What a report holds at most.
const (
	MaxPDUs     = 10_000
	maxFindings = 1000
	maxCalls    = 2 * timeline.MaxLanes
)

// Options are output.ReportOptions, where they are described.
type Options struct {
	Inputs, Settings []string
	Title, Version   string
	All, Filtered    bool
	Part             string
}

// Texts words the parts of a record as the terminal's formats do.
type Texts interface {
	// Summary is a record's name with its main fields, and Origin says how it was read and where it came from.
	Summary(*dissect.Record) string
	Origin(*dissect.Record) string
	Diagnostic(*ie.Diagnostic) string
	// Quoted is the text of a message, escaped and in quotes.
	Quoted(*ie.Tree, *ie.Node) string
}

// A Report collects what the page shows. It is a rules.Watcher.
type Report struct {
	texts   Texts
	opt     Options
	chooses func(*calls.Call) bool

	findings    shortlist.List[*finding]
	latest      []*finding // since the last record
	calls       shortlist.List[*calls.Call]
	preemptions shortlist.List[*calls.Preemption]
	pdus        shortlist.List[*pagePDU]
	rowKinds    rowKinds
	// severityAt has, for each frame, the severity of the worst finding that names it.
	severityAt  map[int]ie.Severity
	emergencies emergencyCounts
	sources     []Source
	names       map[string]string // of the inputs, by path
}

// A finding has the PDU that it arose at, where that is known. A frame may hold several.
type finding struct {
	*rules.Finding
	pdu *pagePDU
}

type emergencyCounts struct {
	// Warned counts those of Through that a warning names.
	Through, Warned, Failed, Unknown int
	// Doubtful counts the failed calls of unknown priority, and Demands the calls with an emergency request to talk.
	Doubtful, Demands int
}

// New returns an empty report.
func New(opt Options, texts Texts) *Report {
	p := &Report{texts: texts, opt: opt, names: fileNames(opt.Inputs), severityAt: map[int]ie.Severity{}, chooses: func(*calls.Call) bool { return true }}
	p.findings = shortlist.List[*finding]{Most: maxFindings, Rank: func(f *finding) int { return int(f.Severity) }}
	p.calls = shortlist.List[*calls.Call]{Most: maxCalls, Fresh: 1, Rank: p.callRank}
	p.preemptions = shortlist.List[*calls.Preemption]{Most: timeline.MaxLanes, Fresh: 1, Rank: p.preemptionRank}
	// A finding comes about a minute after its PDUs. Fresh is more than a site sends in that time, so they are still there.
	p.pdus = shortlist.List[*pagePDU]{Most: MaxPDUs, Fresh: MaxPDUs / 2, Rank: p.pduRank}
	return p
}

// Follow has the report show what a checker judges.
func (p *Report) Follow(c *rules.Checker) {
	c.Watch(p)
	p.chooses = c.Chooses
}

// Finding adds a finding.
func (p *Report) Finding(f *rules.Finding) {
	kept := &finding{Finding: f}
	p.findings.Add(kept)
	if len(p.latest) > 0 && p.latest[0].Frame != f.Frame {
		p.latest = p.latest[:0]
	}
	p.latest = append(p.latest, kept)
	if len(p.severityAt) > 2*MaxPDUs {
		p.keepFindings()
	}
	p.noteSeverity(f)
}

func (p *Report) noteSeverity(f *rules.Finding) {
	for _, frame := range f.Frames {
		p.severityAt[frame] = max(p.severityAt[frame], f.Severity)
	}
}

// keepFindings returns the findings that are kept, and forgets the frames of the others.
func (p *Report) keepFindings() []*finding {
	clear(p.severityAt)
	kept := p.findings.Close()
	for _, f := range kept {
		p.noteSeverity(f.Finding)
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
