package output

import (
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/style"
)

// A FindingWriter takes the findings of a check.
type FindingWriter interface {
	Finding(*rules.Finding)
	End(*Verdict)
}

// Findings returns the writer of a format. failOn is the lowest severity that fails. Flush returns any write error.
func (o *Out) Findings(format string, failOn ie.Severity) (FindingWriter, error) {
	newWriter, ok := findingFormats.lookup(format)
	if !ok {
		return nil, UnknownFormat(format, FindingFormats())
	}
	return newWriter(o, failOn), nil
}

type findingText struct {
	*Out
	started bool
}

func newFindingText(o *Out, _ ie.Severity) FindingWriter { return &findingText{Out: o} }

func (o *Out) place(f *rules.Finding) {
	if f.Frame == 0 {
		o.text("input")
		return
	}
	o.text("frame ")
	o.int(f.Frame)
}

// framesAndClause writes the frames and the clause of a finding.
func (o *Out) framesAndClause(f *rules.Finding) {
	separator := " ("
	if len(f.Frames) > 1 {
		for i, frame := range f.Frames {
			o.text([...]string{" (frames ", ", "}[min(i, 1)])
			o.int(frame)
		}
		separator = "; "
	}
	if f.Clause != "" {
		o.text(separator)
		o.text(f.Clause)
	}
	if f.Clause != "" || len(f.Frames) > 1 {
		o.char(')')
	}
}

// Finding writes one line, so that it can be searched for. On a terminal it writes a heading, with the rest wrapped under it.
func (t *findingText) Finding(f *rules.Finding) {
	if t.terminal && t.started {
		t.char('\n')
	}
	t.started = true
	t.place(f)
	t.text(": ")
	t.styled(style.Of(f.Severity), f.Severity.String()+" "+f.Code)
	if t.terminal {
		t.wrappedBody(f)
	} else {
		t.text(": ")
		t.text(Printable(f.Message))
		t.framesAndClause(f)
		t.char('\n')
	}
	_ = t.flushIfFull() // the error stays in Out
}

// FindingComment returns a finding as the comment of a packet.
func FindingComment(f *rules.Finding) string {
	var o Out
	o.printf("%s %s: %s", f.Severity, f.Code, Printable(f.Message))
	o.framesAndClause(f)
	return string(o.buf)
}

func (t *findingText) wrappedBody(f *rules.Finding) {
	const indent = "    "
	t.char('\n')
	t.paragraph(style.Plain, indent+Printable(f.Message))
	if references := t.textOf(func() { t.framesAndClause(f) }); references != "" {
		t.paragraph(style.Faint, indent+references[len(" ("):len(references)-len(")")])
	}
}

func (t *findingText) End(v *Verdict) {
	if t.started {
		t.char('\n')
	}
	lines := v.Lines()
	for i, line := range lines {
		switch {
		case i < len(lines)-1:
			t.paragraph(style.Plain, line)
		case v.Failed:
			t.paragraph(style.Error, line)
		default:
			t.paragraph(style.Strong, line)
		}
	}
}

type findingJSON struct{ jsonWriter }

func newFindingJSON(o *Out, _ ie.Severity) FindingWriter { return &findingJSON{jsonWriter{Out: o}} }

func (j *findingJSON) Finding(f *rules.Finding) {
	j.Open("", false)
	j.Text("code", f.Code)
	j.Text("severity", f.Severity.String())
	j.count("frame", f.Frame)
	j.counts("frames", f.Frames)
	j.Text("message", Printable(f.Message))
	j.Text("clause", f.Clause)
	j.endLine()
	_ = j.flushIfFull() // the error stays in Out
}

func (j *findingJSON) End(*Verdict) {}
