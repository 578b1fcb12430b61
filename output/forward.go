package output

import (
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	"ppcdump/dissect/rules"
	"ppcdump/output/internal/report"
	"ppcdump/output/internal/words"
)

// This file has the exported names whose work is done by the internal packages.

// ReportPDUs is how many PDUs a report holds at most, so that it opens quickly.
const ReportPDUs = report.MaxPDUs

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

// A Source is an input that was read.
type Source struct {
	Path string
	// FramesBefore counts the frames of the inputs before it, unless they were Merged.
	FramesBefore int
	Merged       bool
}

// A Report is one HTML page about a check. It is a FindingWriter and a rules.Watcher.
type Report struct {
	out  *Out
	page *report.Report
}

// Report returns a report that is written at its End. Errors come from Flush.
func (o *Out) Report(opt ReportOptions) *Report {
	return &Report{o, report.New(report.Options(opt), reportTexts{o})}
}

// Follow has the report show what a checker judges.
func (p *Report) Follow(c *rules.Checker) { p.page.Watch(c) }

// Finding implements FindingWriter.
func (p *Report) Finding(f *rules.Finding) { p.page.Finding(f) }

// Record implements rules.Watcher.
func (p *Report) Record(r *dissect.Record, of []*calls.Call, chosen bool) {
	p.page.Record(r, of, chosen)
}

// Call implements rules.Watcher.
func (p *Report) Call(c *calls.Call) { p.page.Call(c) }

// Preemption implements rules.Watcher.
func (p *Report) Preemption(e *calls.Preemption) { p.page.Preemption(e) }

// SetSources lets the report say which file each frame is from.
func (p *Report) SetSources(all []Source) {
	sources := make([]report.Source, len(all))
	for i, s := range all {
		sources[i] = report.Source(s)
	}
	p.page.SetSources(sources)
}

// End writes the page.
func (p *Report) End(v *Verdict) {
	p.out.fail(p.page.Write(p.out, report.Verdict{Lines: v.Lines(), Failed: v.Failed, Inputs: v.Account.Seen.Inputs}))
}

// Printable spells out control characters and bad UTF-8, so that text from the input stays text.
func Printable(s string) string { return words.Printable(s) }
