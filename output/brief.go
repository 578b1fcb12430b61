package output

import (
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/pdutree"
	"ppcdump/output/internal/style"
)

// maxBriefs keeps a PDU with long lists to a line that can be read.
const maxBriefs = 24

// brief writes the record's name and the fields that declare a Brief.
func (o *Out) brief(r *dissect.Record, coloured bool) {
	nameStyle := style.Plain
	if coloured {
		nameStyle = style.Strong
	}
	t, main := r.Unfolded(), r.Innermost()
	o.styled(nameStyle, t.Nodes[main].Field.Title)
	pdu, briefs := t.PDU(main), 0
	bounds := 0 // how many bounds of a range are still to come
	var last *ie.Field
	for i, nodes := main+1, t.Nodes; i < len(nodes); i++ {
		n := &nodes[i]
		if n.Kind == ie.PDUNode {
			if n.Field.PDU.Name == "" {
				i = t.Sequel(i) // which has the name
				n = &t.Nodes[i]
			}
			pdu, bounds = n.Field.PDU, 0
			if pdu.Name != "" || pdu.Layer == capture.LayerSS {
				o.text("; ")
				o.styled(nameStyle, n.Field.Title)
				briefs = 0
			}
			continue
		}
		brief := n.Field.Brief
		if brief == "" || briefs > maxBriefs || !n.Field.BriefIn(pdu) || !hasBrief(r, t, i) {
			continue
		}
		// A Brief that starts with a space continues the one before. It does not count as an item, or as a bound of a range.
		continues := brief[0] == ' ' && briefs > 0
		switch {
		case continues:
		case n.Field.AnnouncesRange(n.Value):
			bounds = 2
			continue
		case bounds == 1:
			brief = " to {n}"
		case n.Field == last && brief == "{m}" && briefs > 0:
			brief = " and {m}"
		}
		last = n.Field
		if continues {
			o.briefField(r, t, i, brief, coloured)
			continue
		}
		bounds = max(bounds-1, 0)
		switch {
		case briefs == 0:
			o.text(": ")
			brief = strings.TrimPrefix(brief, " ")
		case brief[0] != ' ':
			o.text(", ")
			if briefs >= maxBriefs {
				o.text("...")
				briefs++
				continue
			}
		}
		briefs = min(briefs+1, maxBriefs)
		o.briefField(r, t, i, brief, coloured)
	}
}

// hasBrief tells whether a node whose field has a Brief has anything to put in it.
func hasBrief(r *dissect.Record, t *ie.Tree, i int) bool {
	switch n := &t.Nodes[i]; {
	case n.Kind == ie.List:
		return len(t.Inside(i)) > 0
	case n.Field.Brief == "{x}":
		m := n.Field.Meaning(n.Value)
		return m != nil && m.Notable && !r.Meaningless(n)
	default:
		return n.Kind <= ie.Raw
	}
}

func (o *Out) briefField(r *dissect.Record, t *ie.Tree, i int, brief string, coloured bool) {
	switch n := &t.Nodes[i]; {
	case n.Kind == ie.List:
		o.text(brief)
		for _, digit := range t.Inside(i) {
			o.digit(&digit)
		}
	case n.Field.IsText():
		o.quoted(t, n)
	case n.Kind == ie.Raw:
		o.text(brief)
		o.rawHex(t, n)
	default:
		s := pdutree.ValueStyle(n)
		alerts := s.IsAlert()
		if !alerts || !coloured {
			s = style.Plain
		}
		o.on(s)
		o.briefNumber(r, t.Nodes[i:], brief, alerts)
		o.off(s)
	}
}

func (o *Out) rawHex(t *ie.Tree, n *ie.Node) {
	var raw ie.Bits
	raw.PutBits(t.Bits, int(n.Offset), n.End())
	o.buf = raw.AppendHex(o.buf)
}

func (o *Out) digit(n *ie.Node) {
	if n.Field.Meaning(n.Value).Class == ie.Reserved {
		o.char('?')
	} else {
		o.buf = n.Field.AppendMeaning(o.buf, n.Value)
	}
}

// briefNumber always spells out a pre-emptive or emergency value.
func (o *Out) briefNumber(r *dissect.Record, nodes ie.Nodes, brief string, alerts bool) {
	n := &nodes[0]
	for text := brief; text != ""; {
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
