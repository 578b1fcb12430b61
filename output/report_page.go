package output

import (
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"slices"
	"strconv"
	"strings"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/timeline"
	"ppcdump/output/internal/words"
)

//go:embed page
var pageFiles embed.FS

// A reportPage is what the template gets.
type reportPage struct {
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
	Kinds []rowKind    `json:"kinds"`
	PDUs  []*reportPDU `json:"pdus"`
	Links []pageLink   `json:"links"`
	// Start is the link whose PDU is chosen at first, or noLink.
	Start int `json:"start"`
}

type findingRow struct {
	Severity, Code, Message, Clause, Place, File string
	Link                                         int
}

// End writes the page.
func (p *Report) End(v *Verdict) {
	findings, allCalls := p.keepFindings(), p.calls.Close()
	slices.SortStableFunc(findings, func(a, b *reportFinding) int { return cmp.Or(int(b.Severity)-int(a.Severity), a.Frame-b.Frame) })
	slices.SortFunc(allCalls, func(a, b *calls.Call) int { return a.First.Order - b.First.Order })
	pdus, preemptions := append([]*reportPDU{}, p.pdus.Close()...), p.preemptions.Close()
	for _, pdu := range pdus {
		pdu.Finding, pdu.File = style.Of(p.named[pdu.Frame]).Class(), p.fileOf(pdu.Frame, pdu)
	}

	lines, links := v.Lines(), newLinker(pdus)
	_, counts, _ := strings.Cut(lines[len(lines)-1], ": ")
	page := reportPage{Title: p.fileList(), Period: p.period(v.Account.Seen.Inputs), Settings: Printable(strings.Join(p.opt.Settings, " ")), Version: p.opt.Version,
		Failed: v.Failed, Counts: counts, Judged: lines[:len(lines)-1], LeftOut: p.leftOut(), Summary: p.emergencies,
		Part: p.opt.Part, All: p.opt.All || p.opt.Filtered}
	if p.opt.Title != "" {
		page.Title, page.Files = Printable(p.opt.Title), page.Title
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
	if err := page.write(p.out); p.out.err == nil {
		p.out.err = err
	}
}

func (p *Report) leftOut() (sentences []string) {
	if n := p.pdus.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds %d, and those of findings and pre-emptive calls come first.", words.Plural(n, "PDU"), ReportPDUs))
	}
	if n := p.findings.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds the worst %d.", words.Plural(n, "finding"), reportFindings))
	}
	if n := p.calls.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds %d, and emergency and pre-emptive calls come first.", words.Plural(n, "call"), reportCalls))
	}
	if n := p.preemptions.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report tells of %d.", words.Plural(n, "pre-emption"), timeline.MaxLanes))
	}
	return sentences
}

func (p *Report) findingRow(f *reportFinding, links *linker, withoutPaths *strings.Replacer) findingRow {
	row := findingRow{Severity: f.Severity.String(), Code: f.Code, Message: Printable(withoutPaths.Replace(f.Message)), Clause: f.Clause, Place: "input"}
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
func (page *reportPage) Long() bool { return len(page.Findings)+len(page.Emergencies) > inView }

// start is the link of the worst finding that fails a check by default, or else of the first emergency call.
func (page *reportPage) start() int {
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

func (page *reportPage) write(o *Out) error {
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
	return layout.Execute(o, page)
}
