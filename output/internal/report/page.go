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

// A pageContent is what the template gets.
type pageContent struct {
	Title, Period, Settings, Version, Part string
	// Files names the inputs, where the title does not. Numbering says how the frames of several are counted.
	Files, Numbering string
	Failed           bool
	Counts           string
	Judged, LeftOut  []string

	Findings    []findingRow
	Emergencies []callRow
	Summary     emergencyCounts
	Stories     []storyRow
	Timeline    *pageTimeline
	// All tells that the list leaves out no kind of PDU.
	All bool

	Data       pageData
	Style      template.CSS
	Script     template.JS
	ScriptHash string
}

// pageData is what the script gets.
type pageData struct {
	Kinds []rowKind  `json:"kinds"`
	PDUs  []*pagePDU `json:"pdus"`
	Links []pageLink `json:"links"`
	// Start is the link whose PDU is chosen at first, or timeline.NoLink.
	Start int `json:"start"`
}

type findingRow struct {
	Severity, Code, Message, Clause, Place, File string
	Link                                         int
}

// A Verdict is the outcome of the check.
type Verdict struct {
	// Lines say what was judged. The last is the result, such as "PASS: 0 errors, 0 warnings, 1 note."
	Lines  []string
	Failed bool
	Inputs []dissect.Input
}

// Write writes the page.
func (p *Report) Write(w io.Writer, v Verdict) error {
	findings, allCalls := p.keepFindings(), p.calls.Close()
	slices.SortStableFunc(findings, func(a, b *finding) int { return cmp.Or(int(b.Severity)-int(a.Severity), a.Frame-b.Frame) })
	slices.SortFunc(allCalls, func(a, b *calls.Call) int { return a.First.Order - b.First.Order })
	pdus, preemptions := append([]*pagePDU{}, p.pdus.Close()...), p.preemptions.Close()
	for _, pdu := range pdus {
		pdu.Finding, pdu.File = style.Of(p.severityAt[pdu.Frame]).Class(), p.fileOf(pdu.Frame, pdu)
	}

	lines, links := v.Lines, newLinker(pdus)
	_, counts, _ := strings.Cut(lines[len(lines)-1], ": ")
	page := pageContent{Title: p.fileList(), Period: p.period(v.Inputs), Settings: words.Printable(strings.Join(p.opt.Settings, " ")), Version: p.opt.Version,
		Failed: v.Failed, Counts: counts, Judged: lines[:len(lines)-1], LeftOut: p.leftOut(), Summary: p.emergencies,
		Part: p.opt.Part, All: p.opt.All || p.opt.Filtered}
	if p.opt.Title != "" {
		page.Title, page.Files = words.Printable(p.opt.Title), page.Title
	}
	if len(p.sources) > 1 {
		page.Numbering = map[bool]string{false: "run on through the files", true: "count the merged files together"}[p.sources[0].Merged]
	}
	withoutPaths := p.withoutPaths()
	for _, f := range findings {
		page.Findings = append(page.Findings, p.findingRow(f, links, withoutPaths))
	}
	page.Emergencies, page.Stories = p.emergencyRows(allCalls, findings, links), otherStories(allCalls, preemptions, links)
	for _, row := range page.Emergencies {
		if row.counts && len(row.Warnings) > 0 {
			page.Summary.Warned++
		}
	}
	page.Timeline = p.timeline(allCalls, preemptions, links)
	page.Data = pageData{Kinds: append([]rowKind{}, p.rowKinds.all...), PDUs: pdus, Links: links.links, Start: page.start()}
	return page.write(w)
}

func (p *Report) leftOut() (sentences []string) {
	if n := p.pdus.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds %d, and those of findings and pre-emptive calls come first.", words.Plural(n, "PDU"), MaxPDUs))
	}
	if n := p.findings.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds the worst %d.", words.Plural(n, "finding"), maxFindings))
	}
	if n := p.calls.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds %d, and emergency and pre-emptive calls come first.", words.Plural(n, "call"), maxCalls))
	}
	if n := p.preemptions.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report tells of %d.", words.Plural(n, "pre-emption"), timeline.MaxLanes))
	}
	return sentences
}

func (p *Report) findingRow(f *finding, links *linker, withoutPaths *strings.Replacer) findingRow {
	row := findingRow{Severity: f.Severity.String(), Code: f.Code, Message: words.Printable(withoutPaths.Replace(f.Message)), Clause: f.Clause, Place: "input"}
	if f.Frame > 0 {
		row.Place = "frame " + strconv.Itoa(f.Frame)
	}
	pdu := f.pdu
	if inFrame := links.byFrame[f.Frame]; pdu == nil && len(inFrame) > 0 {
		pdu = links.pdus[inFrame[0]]
	}
	row.File = p.fileOf(f.Frame, pdu)
	row.Link = links.finding(f.Code+" at "+row.Place, f)
	return row
}

// Long tells that the page needs links to its parts.
func (page *pageContent) Long() bool { return len(page.Findings)+len(page.Emergencies) > rowsPerScreen }

// start is the link of the worst finding that fails a check by default, or else of the first emergency call.
func (page *pageContent) start() int {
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

func (page *pageContent) write(w io.Writer) error {
	css, errStyle := pageFiles.ReadFile("page/report.css")
	script, errScript := pageFiles.ReadFile("page/report.js")
	layout, err := template.ParseFS(pageFiles, "page/report.html")
	if err := cmp.Or(err, errStyle, errScript); err != nil {
		return err
	}
	// A browser hashes the script after it has made its line ends LF, which a checkout may not have.
	text := strings.ReplaceAll(string(script), "\r\n", "\n")
	hash := sha256.Sum256([]byte(text))
	page.Style, page.Script, page.ScriptHash = template.CSS(css), template.JS(text), base64.StdEncoding.EncodeToString(hash[:])
	return layout.Execute(w, page)
}
