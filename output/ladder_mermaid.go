package output

import (
	"strings"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/words"
	"ppcdump/output/internal/wrap"
)

// mermaidRenderer draws a ladder as a Mermaid sequence diagram, with a lifeline for each address.
type mermaidRenderer struct {
	*Out
	wroteHeader bool
	declared    map[calls.Fact]bool
}

func newMermaid(o *Out, _ CallOptions) CallWriter {
	return &ladder{Out: o, renderer: &mermaidRenderer{Out: o, declared: map[calls.Fact]bool{}}}
}

// MermaidLimit is the most characters that Mermaid draws, unless its maxTextSize is raised.
const MermaidLimit = 50_000

// maxLifelines is already more than a readable diagram can have. Any further addresses share one lifeline.
const maxLifelines = 200

// escapeMermaid escapes the characters that Mermaid would take for syntax or markup.
func escapeMermaid(s string) string {
	return strings.NewReplacer("#", "#35;", ";", "#59;", "<", "#60;", ">", "#62;", "&", "#38;", "%", "#37;", "$", "#36;").Replace(s)
}

func (m *mermaidRenderer) writeHeaderOnce() {
	if !m.wroteHeader {
		m.wroteHeader = true
		m.writeString("sequenceDiagram\n    participant SwMI\n")
	}
}

func (m *mermaidRenderer) drawArrow(a *arrow) {
	m.writeHeaderOnce()
	label, address := a.label, a.address
	if len(m.declared) >= maxLifelines && !m.declared[address] {
		label, address = "SSI "+words.Fact(address)+": "+label, calls.Fact{}
	}
	id, name := "MS", "Mobiles"
	if address.Known {
		id, name = "MS"+words.Fact(address), words.Fact(address)
	}
	if !m.declared[address] {
		m.declared[address] = true
		m.printf("    participant %s as %s\n", id, name)
	}
	from, to := "SwMI", id
	if a.dir == ie.Up {
		from, to = to, from
	}
	m.printf("    %s->>%s: [%d] %s\n", from, to, a.at.Frame, escapeMermaid(label))
}

func (m *mermaidRenderer) endArrows(int) {}

func (m *mermaidRenderer) writeStories(stories []string) {
	const noteWidth = 60
	m.writeHeaderOnce()
	for _, sentence := range stories {
		lines := wrap.Lines(sentence, noteWidth)
		for i := range lines {
			lines[i] = escapeMermaid(lines[i])
		}
		m.printf("    Note right of SwMI: %s\n", strings.Join(lines, "<br/>"))
	}
}
