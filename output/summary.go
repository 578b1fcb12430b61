package output

import (
	"slices"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
)

// summary writes one line: frame, time, direction, SSI, name, what matters in the PDU, diagnostics.
func (o *Out) summary(r *dissect.Record) {
	o.right(r.Frame, 6)
	if o.spaces(gutter); r.HasTime {
		o.timeOfDay(r.Time)
		o.spaces(gutter)
	}
	o.text([...]string{ie.Down: "down", ie.Up: "up  "}[r.Dir])
	if r.HasSSI {
		o.right(int(r.SSI), 10)
	} else {
		o.text("         -")
	}
	o.spaces(gutter)
	o.brief(r, true)
	diagnostics := r.Unfolded().Diagnostics
	for i := range diagnostics {
		d := &diagnostics[i]
		if slices.ContainsFunc(diagnostics[:i], func(e ie.Diagnostic) bool { return e.Code == d.Code }) {
			continue
		}
		s := styleOf(d.Code.Severity)
		o.char(' ')
		o.on(s)
		o.char('[')
		o.diagnostic(d, d.Code != ie.Undecoded && d.Code != ie.Encrypted)
		o.char(']')
		o.off(s)
	}
	o.char('\n')
}

func (o *Out) diagnostic(d *ie.Diagnostic, withMessage bool) {
	o.text(d.Code.Severity.String())
	o.char(' ')
	if o.text(d.Code.Name); withMessage {
		o.text(": ")
		o.buf = d.AppendMessage(o.buf)
	}
}

// maxBriefs keeps a PDU with long lists to a line that can be read.
const maxBriefs = 24

// brief writes the record's name and the fields that declare a Brief.
func (o *Out) brief(r *dissect.Record, coloured bool) {
	pick := func(s style) style {
		if coloured {
			return s
		}
		return plain
	}
	t, main := r.Unfolded(), r.Innermost()
	o.styled(pick(strong), t.Nodes[main].Field.Title)
	separator, briefs := ": ", 0
	for i := main + 1; i < len(t.Nodes); i++ {
		n := &t.Nodes[i]
		switch {
		case n.Kind == ie.PDUNode && (n.Field.PDU.Name != "" || n.Field.PDU.Layer == capture.LayerSS):
			o.text("; ")
			o.styled(pick(strong), n.Field.Title)
			separator, briefs = ": ", 0
			continue
		case n.Field.Brief == "" || n.Kind != ie.Number && n.Kind != ie.List && !n.Field.IsText() || briefs > maxBriefs:
			continue
		}
		m := n.Field.Meaning(n.Value)
		if n.Field.Brief == "{x}" && (m == nil || !m.Notable || r.Meaningless(n)) || n.Kind == ie.List && len(t.Inside(i)) == 0 {
			continue
		}
		o.text(separator)
		separator, briefs = ", ", briefs+1
		switch {
		case briefs > maxBriefs:
			o.text("...")
		case n.Kind == ie.List:
			o.text(n.Field.Brief)
			for _, digit := range t.Inside(i) {
				o.digit(&digit)
			}
		case n.Kind == ie.Raw:
			o.quoted(t, n)
		case m != nil && m.Alert:
			o.on(pick(alert))
			o.briefNumber(r, t.Nodes[i:], true)
			o.off(pick(alert))
		default:
			o.briefNumber(r, t.Nodes[i:], false)
		}
	}
}

func (o *Out) digit(n *ie.Node) {
	if n.Field.Meaning(n.Value).Class == ie.Reserved {
		o.char('?')
	} else {
		o.buf = n.Field.AppendMeaning(o.buf, n.Value)
	}
}

// briefNumber always spells out a value that alerts.
func (o *Out) briefNumber(r *dissect.Record, nodes ie.Nodes, alerts bool) {
	n := &nodes[0]
	for text := n.Field.Brief; text != ""; {
		i := strings.IndexByte(text, '{')
		if i < 0 {
			o.text(text)
			break
		}
		if o.text(text[:i]); text[i+1] == 'n' {
			o.int(int(n.Value))
		} else {
			o.meaningInSentence(r, nodes)
			alerts = false
		}
		text = text[i+len("{n}"):]
	}
	if alerts {
		o.text(" (")
		o.meaningInSentence(r, nodes)
		o.char(')')
	}
}

// meaningInSentence puts the first letter in lower case, unless it starts an abbreviation.
func (o *Out) meaningInSentence(r *dissect.Record, nodes ie.Nodes) {
	n := &nodes[0]
	if m := n.Field.Meaning(n.Value); m != nil && m.Short != "" {
		o.text(m.Short)
		return
	}
	start := len(o.buf)
	o.buf = r.AppendMeaning(o.buf, nodes)
	text := o.buf[start:]
	if len(text) > 2 && 'A' <= text[0] && text[0] <= 'Z' && text[1] >= 'a' && (text[2] < 'A' || text[2] > 'Z') {
		text[0] |= 0x20
	}
}

// origin writes how the record was read and where it came from.
func (o *Out) origin(r *dissect.Record) {
	o.text("layer ")
	o.text(r.Layer())
	o.text([...]string{ie.Down: ", downlink, ", ie.Up: ", uplink, "}[r.Dir])
	o.int(r.Tree.Bits.Len)
	o.text(" bits")
	if r.HasSSI {
		o.text(", SSI ")
		o.int(int(r.SSI))
	}
	if r.Channel != capture.NoChannel {
		o.text(", ")
		o.text(r.Channel.String())
	}
	if r.HasTimeslot {
		o.text(", timeslot ")
		o.int(int(r.Timeslot))
	}
	if r.HasTime {
		o.text(", ")
		o.time(r.Time)
	}
	for i, frame := range r.Frames {
		o.text([...]string{", from frames ", " "}[min(i, 1)])
		o.int(frame)
	}
}
