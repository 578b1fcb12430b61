package output

import (
	"strings"

	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
)

// mermaid is the ladder as a Mermaid sequence diagram, with a lifeline for each address.
type mermaid struct {
	flow
	declared map[calls.Fact]bool
}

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

func (m *mermaid) Record(r *dissect.Record) {
	label := m.label(r)
	if label == "" {
		return
	}
	m.start()
	address := calls.Address(r)
	if len(m.declared) >= maxLifelines && !m.declared[address] {
		label, address = "SSI "+factText(address)+": "+label, calls.Fact{}
	}
	id, name := "MS", "Mobiles"
	if address.Known {
		id, name = "MS"+factText(address), factText(address)
	}
	if !m.declared[address] {
		m.declared[address] = true
		m.printf("    participant %s as %s\n", id, name)
	}
	from, to := "SwMI", id
	if r.Dir == ie.Up {
		from, to = to, from
	}
	m.printf("    %s->>%s: [%d] %s\n", from, to, r.Frame, mermaidText(label))
	_ = m.done() // the error stays in Out
}

func (m *mermaid) Preemption(p *calls.Preemption) {
	if m.sentences = append(m.sentences, p.Sentence()); len(m.sentences) == page {
		m.Close()
	}
}

func (m *mermaid) Close() {
	const noteWidth = 60
	m.start()
	for _, sentence := range m.sentences {
		lines := wrap(sentence, noteWidth)
		for i := range lines {
			lines[i] = mermaidText(lines[i])
		}
		m.printf("    Note right of SwMI: %s\n", strings.Join(lines, "<br/>"))
	}
	m.sentences = nil
}
