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

// ReportOptions describe the run that a report is about.
type ReportOptions struct {
	// Inputs are the paths of the input files, which the page shows without their folders.
	// Settings are the flags that affect the verdict.
	Inputs, Settings []string
	// Title, if not empty, replaces the files' names as the page's title.
	Title   string
	Version string
	// All also lists broadcast, null and other PDUs.
	All bool
	// Filtered says that a filter selects PDUs. Those that match are listed even if they would be hidden by default.
	Filtered bool
	// Part says which part of the input was judged, as in "what matches -Y". It is "" for all of it.
	Part string
}

// A Source is an input that was read.
type Source struct {
	Path string
	// FramesBefore counts the frames of the earlier inputs. It is not used if the inputs were Merged.
	FramesBefore int
	Merged       bool
}

// A Report is one HTML page about a check. It is a FindingWriter and a rules.Watcher.
type Report struct {
	out  *Out
	page *report.Report
}

// Report returns a report, which End writes to o. Flush returns any write error.
func (o *Out) Report(opt ReportOptions) *Report {
	return &Report{o, report.New(report.Options(opt), reportFormatter{o})}
}

// Follow subscribes the report to the records, calls and pre-emptions that a checker sees.
func (p *Report) Follow(c *rules.Checker) { p.page.Watch(c) }

// Finding implements FindingWriter.
func (p *Report) Finding(f *rules.Finding) { p.page.Finding(f) }

// Record implements rules.Watcher.
func (p *Report) Record(r *dissect.Record, itsCalls []*calls.Call, selected bool) {
	p.page.Record(r, itsCalls, selected)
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
	p.out.setError(p.page.Write(p.out, report.Verdict{Lines: v.Lines(), Failed: v.Failed, Inputs: v.Account.Seen.Inputs}))
}

// Printable escapes control characters and invalid UTF-8, so that text from the input cannot act on a terminal.
func Printable(s string) string { return words.Printable(s) }
