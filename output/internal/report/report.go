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

// The limits on what a report holds.
const (
	MaxPDUs     = 10_000
	maxFindings = 1000
	maxCalls    = 2 * timeline.MaxLanes
)

// Options mirrors output.ReportOptions, which documents its fields.
type Options struct {
	Inputs, Settings []string
	Title, Version   string
	All, Filtered    bool
	Part             string
}

// A Formatter formats the parts of a record in the same way as the terminal output.
type Formatter interface {
	// Summary returns a record's name and main fields. Origin says how it was read and where it came from.
	Summary(*dissect.Record) string
	Origin(*dissect.Record) string
	Diagnostic(*ie.Diagnostic) string
	// Quoted returns the text of a message, escaped and in quotes.
	Quoted(*ie.Tree, *ie.Node) string
}

// A Report collects what the page shows. It is a rules.Watcher.
type Report struct {
	formatter   Formatter
	opt         Options
	selectsCall func(*calls.Call) bool

	findings        shortlist.List[*finding]
	pendingFindings []*finding // those that arrived since the last record
	calls           shortlist.List[*calls.Call]
	preemptions     shortlist.List[*calls.Preemption]
	pdus            shortlist.List[*pagePDU]
	rowKinds        rowKinds
	// severityAt has, for each frame, the severity of the worst finding that names it.
	severityAt  map[int]ie.Severity
	emergencies emergencyCounts
	sources     []Source
	shortNames  map[string]string // the inputs' names, by path
}

// A finding is a rules.Finding with the PDU that caused it, if that is known.
// The frame number is not enough, because a frame may hold several PDUs.
type finding struct {
	*rules.Finding
	pdu *pagePDU
}

type emergencyCounts struct {
	// WithWarning counts the calls in GotThrough that a warning refers to.
	GotThrough, WithWarning, Failed, Unknown int
	// FloorRequests counts the calls that had an emergency request to talk.
	FailedOfUnknownPriority, FloorRequests int
}

// New returns an empty report.
func New(opt Options, formatter Formatter) *Report {
	r := &Report{formatter: formatter, opt: opt, shortNames: shortFileNames(opt.Inputs), severityAt: map[int]ie.Severity{}, selectsCall: func(*calls.Call) bool { return true }}
	r.findings = shortlist.List[*finding]{Limit: maxFindings, Rank: func(f *finding) int { return int(f.Severity) }}
	r.calls = shortlist.List[*calls.Call]{Limit: maxCalls, Unranked: 1, Rank: r.callRank}
	r.preemptions = shortlist.List[*calls.Preemption]{Limit: timeline.MaxLanes, Unranked: 1, Rank: r.preemptionRank}
	// A finding may arrive about a minute after its PDUs, and raises their rank. Unranked is more PDUs than a site
	// sends in that time, so they have not been dropped by then.
	r.pdus = shortlist.List[*pagePDU]{Limit: MaxPDUs, Unranked: MaxPDUs / 2, Rank: r.pduRank}
	return r
}

// Watch subscribes the report to the records, calls and pre-emptions that a checker sees.
func (r *Report) Watch(c *rules.Checker) {
	c.Watch(r)
	r.selectsCall = c.Chooses
}

// Finding adds a finding.
func (r *Report) Finding(f *rules.Finding) {
	kept := &finding{Finding: f}
	r.findings.Add(kept)
	if len(r.pendingFindings) > 0 && r.pendingFindings[0].Frame != f.Frame {
		r.pendingFindings = r.pendingFindings[:0]
	}
	r.pendingFindings = append(r.pendingFindings, kept)
	if len(r.severityAt) > 2*MaxPDUs {
		r.pruneFindings()
	}
	r.recordSeverity(f)
}

func (r *Report) recordSeverity(f *rules.Finding) {
	for _, frame := range f.Frames {
		r.severityAt[frame] = max(r.severityAt[frame], f.Severity)
	}
}

// pruneFindings returns the findings that fit in the report, and rebuilds severityAt from them alone.
func (r *Report) pruneFindings() []*finding {
	clear(r.severityAt)
	kept := r.findings.Kept()
	for _, f := range kept {
		r.recordSeverity(f.Finding)
	}
	return kept
}

// Record implements rules.Watcher.
func (r *Report) Record(rec *dissect.Record, itsCalls []*calls.Call, selected bool) {
	listedByDefault := r.opt.All || rec.Noteworthy() || isMM(rec) || rec.Tree.Find(ie.Encrypted) != nil
	itsFindings := r.pendingFindings
	r.pendingFindings = r.pendingFindings[:0]
	if len(itsFindings) > 0 && itsFindings[0].Frame != rec.Frame {
		itsFindings = nil
	}
	if listedByDefault || len(itsFindings) > 0 || len(itsCalls) > 0 || selected && r.opt.Filtered {
		pdu := r.newPagePDU(rec)
		pdu.calls, pdu.selected = slices.Clone(itsCalls), selected
		for _, f := range itsFindings {
			f.pdu = pdu
		}
		r.pdus.Add(pdu)
	}
}

func isMM(rec *dissect.Record) bool { return rec.Name() == "MM" }

// Call implements rules.Watcher.
func (r *Report) Call(c *calls.Call) {
	r.calls.Add(c)
	if slices.ContainsFunc(c.Events, func(e calls.Event) bool { return e.Kind == calls.FloorRequested && e.Value.Is(calls.EmergencyDemand) }) {
		r.emergencies.FloorRequests++
	}
	switch {
	case c.Retry() != nil:
	case mayBeFailedEmergency(c):
		r.emergencies.FailedOfUnknownPriority++
	case !c.IsEmergency():
	case c.GotThrough():
		r.emergencies.GotThrough++
	case c.Result() == calls.ResultUnknown:
		r.emergencies.Unknown++
	default:
		r.emergencies.Failed++
	}
}

// Preemption implements rules.Watcher.
func (r *Report) Preemption(e *calls.Preemption) { r.preemptions.Add(e) }

func mayBeFailedEmergency(c *calls.Call) bool {
	return !c.Priority.Known && c.Result() != calls.ResultConnected && c.Result() != calls.ResultUnknown
}
