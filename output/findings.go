package output

import (
	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/style"
)

// A FindingWriter writes the findings of a check. End is called once, after the last finding.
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
	wroteAny bool
}

func newFindingText(o *Out, _ ie.Severity) FindingWriter { return &findingText{Out: o} }

func (o *Out) writeFindingLocation(f *rules.Finding) {
	if f.Frame == 0 {
		o.writeString("input")
		return
	}
	o.writeString("frame ")
	o.writeInt(f.Frame)
}

// writeFramesAndClause writes a finding's references, such as " (frames 9, 13; 10-16 4.2)", if it has any.
func (o *Out) writeFramesAndClause(f *rules.Finding) {
	separator := " ("
	if len(f.Frames) > 1 {
		for i, frame := range f.Frames {
			o.writeString([...]string{" (frames ", ", "}[min(i, 1)])
			o.writeInt(frame)
		}
		separator = "; "
	}
	if f.Clause != "" {
		o.writeString(separator)
		o.writeString(f.Clause)
	}
	if f.Clause != "" || len(f.Frames) > 1 {
		o.writeByte(')')
	}
}

// Finding writes one line, which suits grep. On a terminal it writes a heading instead, with the rest wrapped below it.
func (t *findingText) Finding(f *rules.Finding) {
	if t.terminal && t.wroteAny {
		t.writeByte('\n')
	}
	t.wroteAny = true
	t.writeFindingLocation(f)
	t.writeString(": ")
	t.writeStyled(style.ForSeverity(f.Severity), f.Severity.String()+" "+f.Code)
	if t.terminal {
		t.writeWrappedBody(f)
	} else {
		t.writeString(": ")
		t.writeString(Printable(f.Message))
		t.writeFramesAndClause(f)
		t.writeByte('\n')
	}
	_ = t.flushIfFull() // Flush returns any error
}

// FindingComment returns a finding as the comment of a packet.
func FindingComment(f *rules.Finding) string {
	var o Out
	o.printf("%s %s: %s", f.Severity, f.Code, Printable(f.Message))
	o.writeFramesAndClause(f)
	return string(o.buf)
}

func (t *findingText) writeWrappedBody(f *rules.Finding) {
	const indent = "    "
	t.writeByte('\n')
	t.writeParagraph(style.Plain, indent+Printable(f.Message))
	if references := t.captureText(func() { t.writeFramesAndClause(f) }); references != "" {
		t.writeParagraph(style.Faint, indent+references[len(" ("):len(references)-len(")")])
	}
}

func (t *findingText) End(v *Verdict) {
	if t.wroteAny {
		t.writeByte('\n')
	}
	lines := v.Lines()
	for i, line := range lines {
		switch {
		case i < len(lines)-1:
			t.writeParagraph(style.Plain, line)
		case v.Failed:
			t.writeParagraph(style.Error, line)
		default:
			t.writeParagraph(style.Strong, line)
		}
	}
}

type findingJSON struct{ jsonWriter }

func newFindingJSON(o *Out, _ ie.Severity) FindingWriter { return &findingJSON{jsonWriter{Out: o}} }

func (j *findingJSON) Finding(f *rules.Finding) {
	j.Open("", false)
	j.Text("code", f.Code)
	j.Text("severity", f.Severity.String())
	j.intMember("frame", f.Frame)
	j.intArrayMember("frames", f.Frames)
	j.Text("message", Printable(f.Message))
	j.Text("clause", f.Clause)
	j.endRecord()
	_ = j.flushIfFull() // Flush returns any error
}

func (j *findingJSON) End(*Verdict) {}
