package output

import (
	"strings"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/words"
	"ppcdump/output/internal/wrap"
)

// mermaid is the ladder as a Mermaid sequence diagram, with a lifeline for each address.
type mermaid struct {
	flow
	declared map[calls.Fact]bool
}

func newMermaid(o *Out) *mermaid {
	m := &mermaid{flow: flow{Out: o}, declared: map[calls.Fact]bool{}}
	m.OnFull = m.writeNotes
	return m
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

func (m *mermaid) Record(r *dissect.Record)       { m.Arrow(r)() }
func (m *mermaid) Arrow(r *dissect.Record) func() { return m.deferDraw(r, m.draw) }

func (m *mermaid) draw(a *arrow) {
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

func (m *mermaid) Close() { m.writeNotes() }

func (m *mermaid) writeNotes() {
	const noteWidth = 60
	m.start()
	for _, sentence := range m.Take() {
		lines := wrap.Lines(sentence, noteWidth)
		for i := range lines {
			lines[i] = mermaidText(lines[i])
		}
		m.printf("    Note right of SwMI: %s\n", strings.Join(lines, "<br/>"))
	}
}
