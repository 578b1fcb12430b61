package output

import (
	"fmt"
	"strings"

	"ppcdump/dissect/rules"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/words"
)

// FindingFormats lists the formats of findings.
func FindingFormats() []string { return []string{"text", "json", "junit"} }

// A Verdict is the outcome of a check.
type Verdict struct {
	rules.Judged
	Account *Account
	Failed  bool
}

// Lines says how much was judged, what could not be, and the result.
func (v *Verdict) Lines() []string {
	directions := "neither direction"
	switch {
	case v.Down && v.Up:
		directions = "both directions"
	case v.Down:
		directions = "downlink only"
	case v.Up:
		directions = "uplink only"
	}
	lines := []string{fmt.Sprintf("Judged %s, %s and %s in %s (%s).", words.Plural(v.PDUs, "signalling PDU"),
		words.Plural(v.Calls, "call"), words.Plural(v.Preemptions, "pre-emption"), v.Account.total(), directions)}

	var gaps []string
	note := func(applies bool, text string) {
		if applies {
			gaps = append(gaps, text)
		}
	}
	note(v.UndecidedEmergencies > 0, words.Plural(v.UndecidedEmergencies, "emergency call")+" (no outcome is in the input)")
	note(v.UndecidedDemands > 0, words.Plural(v.UndecidedDemands, "emergency request")+" to talk (no outcome is in the input)")
	note(v.PDUs > 0 && !(v.Down && v.Up), "requests against their answers (one direction)")
	note(v.PDUs > 0 && v.Down && v.Up && v.OneWay > 0, "requests against their answers (one direction in "+words.Plural(v.OneWay, "file")+")")
	note(v.PDUs > 0 && !v.Timed, "timing (no times)")
	note(v.Timed && v.Untimed > 0, fmt.Sprintf("timing (no times on %d of %d PDUs)", v.Untimed, v.PDUs))
	note(v.Preemptions > 0 && !v.HasPolicy, "call retention (no --policy)")
	note(v.Encrypted > 0, words.Plural(v.Encrypted, "encrypted PDU"))
	note(v.Account.Seen.Incomplete > 0, v.Account.incomplete())
	if gaps = append(gaps, v.Account.reasons(true)...); gaps != nil {
		lines = append(lines, "Not judged: "+strings.Join(gaps, ", ")+".")
	}

	result := "PASS"
	if v.Failed {
		result = "FAIL"
	}
	result += fmt.Sprintf(": %s, %s, %s", words.Plural(v.Findings[ie.Error], "error"), words.Plural(v.Findings[ie.Warning], "warning"), words.Plural(v.Findings[ie.Note], "note"))
	if v.Ignored > 0 {
		result += fmt.Sprintf(", %d ignored", v.Ignored)
	}
	return append(lines, result+".")
}

// A FindingWriter takes the findings of a check.
type FindingWriter interface {
	Finding(*rules.Finding)
	End(*Verdict)
}

// Findings returns the writer of a format. failOn is the least severity that fails. Errors come from Flush.
func (o *Out) Findings(format string, failOn ie.Severity) (FindingWriter, error) {
	switch format {
	case "text":
		return &findingText{Out: o}, nil
	case "json":
		return &findingJSON{jsonWriter{Out: o}}, nil
	case "junit":
		return &junit{Out: o, failOn: failOn}, nil
	}
	return nil, UnknownFormat(format, FindingFormats())
}

type findingText struct {
	*Out
	started bool
}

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
