package output

import (
	"strings"

	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/words"
	"ppcdump/output/internal/wrap"
)

// mermaid is the ladder as a Mermaid sequence diagram, with a lifeline for each address.
type mermaid struct {
	*Out
	started  bool
	declared map[calls.Fact]bool
}

func newMermaid(o *Out, _ CallOptions) CallWriter {
	return &ladder{Out: o, renderer: &mermaid{Out: o, declared: map[calls.Fact]bool{}}}
}

// MermaidLimit is the most characters that Mermaid draws, unless its maxTextSize is raised.
const MermaidLimit = 50_000

// maxLifelines is more than a diagram can show. Further addresses share one.
const maxLifelines = 200

// mermaidText spells out what Mermaid would take for syntax or markup.
func mermaidText(s string) string {
	return strings.NewReplacer("#", "#35;", ";", "#59;", "<", "#60;", ">", "#62;", "&", "#38;", "%", "#37;", "$", "#36;").Replace(s)
}

func (m *mermaid) start() {
	if !m.started {
		m.started = true
		m.text("sequenceDiagram\n    participant SwMI\n")
	}
}

func (m *mermaid) drawArrow(a *arrow) {
	m.start()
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
	m.printf("    %s->>%s: [%d] %s\n", from, to, a.at.Frame, mermaidText(label))
}

func (m *mermaid) endArrows(int) {}

func (m *mermaid) writeStories(stories []string) {
	const noteWidth = 60
	m.start()
	for _, sentence := range stories {
		lines := wrap.Lines(sentence, noteWidth)
		for i := range lines {
			lines[i] = mermaidText(lines[i])
		}
		m.printf("    Note right of SwMI: %s\n", strings.Join(lines, "<br/>"))
	}
}
