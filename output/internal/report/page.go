package report

import (
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/timeline"
	"ppcdump/output/internal/words"
)

//go:embed page
var pageFiles embed.FS

// pageContent is the data for the template, page/report.html.
type pageContent struct {
	Title, Period, Settings, Version, Scope string
	// Files names the inputs if --title has replaced them as the title. FrameNumbering explains how frames are numbered
	// when there are several inputs.
	Files, FrameNumbering string
	Failed                bool
	FindingCounts         string
	VerdictLines, LeftOut []string

	Findings        []findingRow
	Emergencies     []callRow
	EmergencyCounts emergencyCounts
	Stories         []storyRow
	Timeline        *pageTimeline
	// All is set if the PDU list includes broadcast, null and link PDUs.
	All bool

	Data       pageData
	Style      template.CSS
	Script     template.JS
	ScriptHash string
}

// pageData is embedded in the page as JSON, for page/report.js.
type pageData struct {
	RowKinds []rowKind  `json:"kinds"`
	PDUs     []*pagePDU `json:"pdus"`
	Links    []pageLink `json:"links"`
	// InitialLink is the link whose PDU is selected when the page opens, or timeline.NoLink.
	InitialLink int `json:"start"`
}

type findingRow struct {
	Severity, Code, Message, Clause, Location, File string
	Link                                            int
}

// A Verdict is the outcome of the check.
type Verdict struct {
	// Lines say what was judged. The last is the result, such as "PASS: 0 errors, 0 warnings, 1 note."
	Lines  []string
	Failed bool
	Inputs []dissect.Input
}

// Write writes the page.
func (r *Report) Write(w io.Writer, v Verdict) error {
	findings, allCalls := r.pruneFindings(), r.calls.Kept()
	slices.SortStableFunc(findings, func(a, b *finding) int { return cmp.Or(int(b.Severity)-int(a.Severity), a.Frame-b.Frame) })
	slices.SortFunc(allCalls, func(a, b *calls.Call) int { return a.First.Order - b.First.Order })
	pdus, preemptions := append([]*pagePDU{}, r.pdus.Kept()...), r.preemptions.Kept()
	for _, pdu := range pdus {
		pdu.Finding, pdu.File = style.ForSeverity(r.severityAt[pdu.Frame]).CSSClass(), r.fileLabel(pdu.Frame, pdu)
	}

	lines, links := v.Lines, newLinker(pdus)
	_, counts, _ := strings.Cut(lines[len(lines)-1], ": ")
	page := pageContent{Title: r.fileList(), Period: r.periodText(v.Inputs), Settings: words.Printable(strings.Join(r.opt.Settings, " ")), Version: r.opt.Version,
		Failed: v.Failed, FindingCounts: counts, VerdictLines: lines[:len(lines)-1], LeftOut: r.omissionNotices(), EmergencyCounts: r.emergencies,
		Scope: r.opt.Part, All: r.opt.All || r.opt.Filtered}
	if r.opt.Title != "" {
		page.Title, page.Files = words.Printable(r.opt.Title), page.Title
	}
	if len(r.sources) > 1 {
		page.FrameNumbering = "run on through the files"
		if r.sources[0].Merged {
			page.FrameNumbering = "count the merged files together"
		}
	}
	shortener := r.pathShortener()
	for _, f := range findings {
		page.Findings = append(page.Findings, r.newFindingRow(f, links, shortener))
	}
	page.Emergencies, page.Stories = r.emergencyRows(allCalls, findings, links), nonEmergencyStories(allCalls, preemptions, links)
	for _, row := range page.Emergencies {
		if row.gotThrough && len(row.Warnings) > 0 {
			page.EmergencyCounts.WithWarning++
		}
	}
	page.Timeline = r.drawTimeline(allCalls, preemptions, links)
	page.Data = pageData{RowKinds: append([]rowKind{}, r.rowKinds.all...), PDUs: pdus, Links: links.links, InitialLink: page.initialLink()}
	return page.render(w)
}

func (r *Report) omissionNotices() (sentences []string) {
	if n := r.pdus.Dropped; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds %d, and those of findings and pre-emptive calls come first.", words.Plural(n, "PDU"), MaxPDUs))
	}
	if n := r.findings.Dropped; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds the worst %d.", words.Plural(n, "finding"), maxFindings))
	}
	if n := r.calls.Dropped; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds %d, and emergency and pre-emptive calls come first.", words.Plural(n, "call"), maxCalls))
	}
	if n := r.preemptions.Dropped; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report tells of %d.", words.Plural(n, "pre-emption"), timeline.MaxLanes))
	}
	return sentences
}

func (r *Report) newFindingRow(f *finding, links *linker, shortener *strings.Replacer) findingRow {
	row := findingRow{Severity: f.Severity.String(), Code: f.Code, Message: words.Printable(shortener.Replace(f.Message)), Clause: f.Clause, Location: "input"}
	if f.Frame > 0 {
		row.Location = "frame " + strconv.Itoa(f.Frame)
	}
	pdu := f.pdu
	if inFrame := links.byFrame[f.Frame]; pdu == nil && len(inFrame) > 0 {
		pdu = links.pdus[inFrame[0]]
	}
	row.File = r.fileLabel(f.Frame, pdu)
	row.Link = links.linkFinding(f.Code+" at "+row.Location, f)
	return row
}

// NeedsNavigation reports whether the page is long enough to need links to its sections.
func (page *pageContent) NeedsNavigation() bool {
	return len(page.Findings)+len(page.Emergencies) > rowsPerScreen
}

// initialLink returns the link of the worst warning or error, or else of the first emergency call.
func (page *pageContent) initialLink() int {
	for _, f := range page.Findings {
		if f.Link != timeline.NoLink && f.Severity != ie.Note.String() {
			return f.Link
		}
	}
	if len(page.Emergencies) > 0 {
		return page.Emergencies[0].Link
	}
	return timeline.NoLink
}

func (page *pageContent) render(w io.Writer) error {
	css, errStyle := pageFiles.ReadFile("page/report.css")
	script, errScript := pageFiles.ReadFile("page/report.js")
	layout, err := template.ParseFS(pageFiles, "page/report.html")
	if err := cmp.Or(err, errStyle, errScript); err != nil {
		return err
	}
	// A browser converts line ends to LF before it checks the script's hash, and a Windows checkout may have CRLF.
	text := strings.ReplaceAll(string(script), "\r\n", "\n")
	hash := sha256.Sum256([]byte(text))
	page.Style, page.Script, page.ScriptHash = template.CSS(css), template.JS(text), base64.StdEncoding.EncodeToString(hash[:])
	return layout.Execute(w, page)
}
