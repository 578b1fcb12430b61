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
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
)

//go:embed page
var pageFiles embed.FS

// A reportPage is what the template gets.
type reportPage struct {
	Title, Period, Settings, Version string
	Failed                           bool
	Counts                           string
	Judged, LeftOut                  []string

	Findings    []findingRow
	Emergencies []callRow
	Summary     emergencyCounts
	Stories     []storyRow
	Timeline    template.HTML
	All         bool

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
	// Start is the link whose PDU is chosen at first, or -1.
	Start int `json:"start"`
}

// A pageLink leads from a finding or a call to its PDUs. Those are indexes into pageData.PDUs.
type pageLink struct {
	Label string `json:"label"`
	PDUs  []int  `json:"pdus"`
	// Focus is the frame to choose among them.
	Focus int `json:"focus"`
}

type findingRow struct {
	Severity, Code, Message, Clause, Place string
	Link                                   int
}

type callRow struct {
	ID, Calling, Called, Priority, Start, Outcome, Setup, End, Story string
	Link                                                             int
}

type storyRow struct {
	Text string
	Link int
}

// A linker finds the PDUs of frames and calls.
type linker struct {
	links   []pageLink
	byFrame map[int][]int
	byCall  map[*calls.Call][]int
	ofCall  map[*calls.Call]int
}

func newLinker(pdus []*reportPDU) *linker {
	l := &linker{links: []pageLink{}, byFrame: map[int][]int{}, byCall: map[*calls.Call][]int{}, ofCall: map[*calls.Call]int{}}
	for i, pdu := range pdus {
		for _, frame := range append(pdu.Parts, pdu.Frame) {
			l.byFrame[frame] = append(l.byFrame[frame], i)
		}
		for _, c := range pdu.calls {
			// A retry counts the PDUs of the attempts before it as its own. Few callers try more often than this.
			const attempts = 32
			for n := 0; c != nil && n < attempts; c, n = c.Retry(), n+1 {
				c, _ = c.Final()
				l.byCall[c] = append(l.byCall[c], i)
			}
		}
	}
	return l
}

// add returns the index of a new link, or -1 if the report has none of its PDUs.
func (l *linker) add(label string, focus int, pdus, frames []int) int {
	pdus = slices.Clone(pdus)
	for _, frame := range frames {
		pdus = append(pdus, l.byFrame[frame]...)
	}
	if len(pdus) == 0 {
		return -1
	}
	slices.Sort(pdus)
	l.links = append(l.links, pageLink{label, slices.Compact(pdus), focus})
	return len(l.links) - 1
}

// call links to a call's own PDUs, and to those in which it made another give way.
func (l *linker) call(c *calls.Call) int {
	link, has := l.ofCall[c]
	if !has {
		var frames []int
		for _, e := range c.Events {
			if !slices.ContainsFunc(l.byFrame[e.At.Frame], func(i int) bool { return slices.Contains(l.byCall[c], i) }) {
				frames = append(frames, e.At.Frame)
			}
		}
		link = l.add(capital(c.Ranked()), c.First.Frame, l.byCall[c], frames)
		l.ofCall[c] = link
	}
	return link
}

// End writes the page.
func (p *Report) End(v *Verdict) {
	findings, lanes := p.keepFindings(), p.calls.Close()
	slices.SortStableFunc(findings, func(a, b *rules.Finding) int { return cmp.Or(int(b.Severity)-int(a.Severity), a.Frame-b.Frame) })
	slices.SortFunc(lanes, func(a, b *calls.Call) int { return a.First.Order - b.First.Order })
	pdus, preemptions := append([]*reportPDU{}, p.pdus.Close()...), p.preemptions.Close()
	for _, pdu := range pdus {
		pdu.Finding = styleOf(p.named[pdu.Frame]).class()
	}

	lines, links := v.Lines(), newLinker(pdus)
	_, counts, _ := strings.Cut(lines[len(lines)-1], ": ")
	page := reportPage{Title: p.title(), Period: p.period(), Settings: Printable(strings.Join(p.opt.Settings, " ")), Version: p.opt.Version,
		Failed: v.Failed, Counts: counts, Judged: lines[:len(lines)-1], LeftOut: p.leftOut(), Summary: p.emergencies, All: p.opt.All}
	for _, f := range findings {
		page.Findings = append(page.Findings, p.findingRow(f, links))
	}
	p.tellCalls(&page, lanes, preemptions, links)
	page.Data = pageData{Kinds: append([]rowKind{}, p.rowKinds.all...), PDUs: pdus, Links: links.links, Start: page.start()}
	if err := page.write(p.out); p.out.err == nil {
		p.out.err = err
	}
}

func (p *Report) title() string {
	const most = 3
	names := p.opt.Inputs
	if len(names) > most {
		names = append(slices.Clone(names[:most-1]), plural(len(names)-most+1, "more file"))
	}
	return Printable(strings.Join(names, ", "))
}

func (p *Report) period() string {
	if !p.first.HasTime || !p.last.HasTime {
		return ""
	}
	from, to := stampText(p.first), stampText(p.last)
	if day, _, dated := strings.Cut(from, " "); dated {
		to = strings.TrimPrefix(to, day+" ")
	}
	return strings.TrimSuffix(from, " UTC") + " to " + to
}

func (p *Report) leftOut() (sentences []string) {
	if n := p.pdus.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds %d, and those of findings and pre-emptive calls come first.", plural(n, "PDU"), ReportPDUs))
	}
	if n := p.findings.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds the worst %d.", plural(n, "finding"), reportFindings))
	}
	if n := p.calls.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report holds %d, and emergency and pre-emptive calls come first.", plural(n, "call"), reportCalls))
	}
	if n := p.preemptions.LeftOut; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Left out: %s. The report tells of %d.", plural(n, "pre-emption"), maxLanes))
	}
	return sentences
}

func (p *Report) findingRow(f *rules.Finding, links *linker) findingRow {
	row := findingRow{Severity: f.Severity.String(), Code: f.Code, Message: Printable(f.Message), Clause: f.Clause, Place: "input"}
	if f.Frame > 0 {
		row.Place = "frame " + strconv.Itoa(f.Frame)
	}
	row.Link = links.add(f.Code+" at "+row.Place, f.Frame, nil, f.Frames)
	return row
}

func (p *Report) tellCalls(page *reportPage, lanes []*calls.Call, preemptions []*calls.Preemption, links *linker) {
	type told struct {
		storyRow
		order int
	}
	var others []told
	for _, c := range lanes {
		if story := callStory(c); isEmergency(c) {
			page.Emergencies = append(page.Emergencies, p.callRow(c, story, links.call(c)))
		} else if story != "" {
			others = append(others, told{storyRow{story, links.call(c)}, c.First.Order})
		}
	}
	for _, e := range preemptions {
		link := links.add("The pre-emption in frame "+strconv.Itoa(e.At.Frame), e.At.Frame,
			slices.Concat(links.byCall[e.Victim], links.byCall[e.Preemptor]), []int{e.At.Frame})
		others = append(others, told{storyRow{preemptionStory(e), link}, e.At.Order})
	}
	slices.SortStableFunc(others, func(a, b told) int { return a.order - b.order })
	for _, story := range others {
		page.Stories = append(page.Stories, story.storyRow)
	}
	if len(lanes) > 0 {
		var svg strings.Builder
		t := timeline{Out: New(&svg, false), inks: pageInks, lanes: lanes, preemptions: preemptions, link: links.call}
		t.Close()
		_ = t.Flush()                               // a Builder does not fail
		page.Timeline = template.HTML(svg.String()) // the timeline escapes its texts
	}
}

func (p *Report) callRow(c *calls.Call, story string, link int) callRow {
	row := callRow{ID: factText(c.ID), Calling: factText(c.Calling), Called: factText(c.Called), Priority: priorityText(c), Start: p.out.when(c.First),
		Outcome: c.Result().String(), Setup: spanText(c.Setup()), End: ending(c), Story: story, Link: link}
	if c.Group.Is(1) && c.Called.Known {
		row.Called = "group " + row.Called
	}
	if c.MidCall {
		row.Start = "unseen"
	}
	if story == "" && c.Retry() != nil {
		row.Story = "The caller tried again in frame " + strconv.Itoa(c.Retry().First.Frame) + "."
	}
	return row
}

// start is the link of the worst finding that fails a check by default, or else of the first emergency call.
func (page *reportPage) start() int {
	for _, f := range page.Findings {
		if f.Link >= 0 && f.Severity != ie.Note.String() {
			return f.Link
		}
	}
	if len(page.Emergencies) > 0 {
		return page.Emergencies[0].Link
	}
	return -1
}

func (page *reportPage) write(o *Out) error {
	style, errStyle := pageFiles.ReadFile("page/report.css")
	script, errScript := pageFiles.ReadFile("page/report.js")
	layout, err := template.ParseFS(pageFiles, "page/report.html")
	if err := cmp.Or(err, errStyle, errScript); err != nil {
		return err
	}
	// A browser hashes the script after it has made its line ends LF, which a checkout may not have.
	text := strings.ReplaceAll(string(script), "\r\n", "\n")
	hash := sha256.Sum256([]byte(text))
	page.Style, page.Script, page.ScriptHash = template.CSS(style), template.JS(text), base64.StdEncoding.EncodeToString(hash[:])
	return layout.Execute(o, page)
}
