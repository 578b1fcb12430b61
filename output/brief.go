package output

import (
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/style"
)

// maxBriefItems limits the items in one PDU's summary, so that a PDU with long lists still gives a readable line.
const maxBriefItems = 24

// writeBrief writes a record's name and main fields, such as "D-RELEASE: call 4, cause 9". The main fields are those
// whose declaration has a Brief, which is a template in which {n} is the number and {m} or {x} its meaning.
func (o *Out) writeBrief(r *dissect.Record, coloured bool) {
	nameStyle := style.Plain
	if coloured {
		nameStyle = style.Strong
	}
	t, innermost := r.Unfolded(), r.Innermost()
	o.writeStyled(nameStyle, t.Nodes[innermost].Field.Title)
	pdu, items := t.PDU(innermost), 0
	pendingBounds := 0 // how many bounds of a range are still to come
	var previous *ie.Field
	for i := nextBrief(t, innermost); i < len(t.Nodes); i = nextBrief(t, i) {
		n := &t.Nodes[i]
		if n.Kind == ie.PDUNode {
			if n.Field.PDU.Name == "" {
				i = t.Sequel(i) // the name is on the node that continues this one
				n = &t.Nodes[i]
			}
			pdu, pendingBounds = n.Field.PDU, 0
			if pdu.Name != "" || pdu.Layer == capture.LayerSS {
				o.writeString("; ")
				o.writeStyled(nameStyle, n.Field.Title)
				items = 0
			}
			continue
		}
		brief := n.Field.Brief
		if items > maxBriefItems || !n.Field.BriefIn(pdu) || brief == "{x}" && r.Meaningless(n) {
			continue
		}
		// A Brief that starts with a space continues the one before. It does not count as an item, or as a bound of a range.
		continues := brief[0] == ' ' && items > 0
		switch {
		case continues:
		case n.Field.AnnouncesRange(n.Value):
			pendingBounds = 2
			continue
		case pendingBounds == 1:
			brief = " to {n}"
		case n.Field == previous && brief == "{m}" && items > 0:
			brief = " and {m}"
		}
		previous = n.Field
		if !continues {
			pendingBounds = max(pendingBounds-1, 0)
			switch {
			case items == 0:
				o.writeString(": ")
				brief = strings.TrimPrefix(brief, " ")
			case brief[0] != ' ' && items >= maxBriefItems:
				o.writeString(", ...")
				items++
				continue
			case brief[0] != ' ':
				o.writeString(", ")
			}
			items = min(items+1, maxBriefItems)
		}
		if n.Kind == ie.Number {
			o.writeBriefNumber(r, t.Nodes[i:], brief, coloured)
		} else {
			o.writeBriefListOrRaw(t, i, brief)
		}
	}
}

// nextBrief returns the next node after i that starts a PDU, or has a Brief and a value to show in it. "{x}" shows only
// notable values.
func nextBrief(t *ie.Tree, i int) int {
	nodes := t.Nodes
	for i++; i < len(nodes); i++ {
		switch n := &nodes[i]; {
		case n.Kind == ie.PDUNode:
			return i
		case n.Field.Brief == "":
		case n.Kind == ie.List:
			if len(t.Inside(i)) > 0 {
				return i
			}
		case n.Field.Brief == "{x}":
			if m := n.Field.Meaning(n.Value); m != nil && m.Notable {
				return i
			}
		case n.Kind <= ie.Raw:
			return i
		}
	}
	return i
}

func (o *Out) writeBriefListOrRaw(t *ie.Tree, i int, brief string) {
	switch n := &t.Nodes[i]; {
	case n.Kind == ie.List:
		o.writeString(brief)
		for _, digit := range t.Inside(i) {
			o.writeDigit(&digit)
		}
	case n.Field.IsText():
		o.writeQuoted(t, n)
	default:
		o.writeString(brief)
		o.writeRawHex(t, n)
	}
}

func (o *Out) writeRawHex(t *ie.Tree, n *ie.Node) {
	var raw ie.Bits
	raw.PutBits(t.Bits, int(n.Offset), n.End())
	o.buf = raw.AppendHex(o.buf)
}

func (o *Out) writeDigit(n *ie.Node) {
	if n.Field.Meaning(n.Value).Class == ie.Reserved {
		o.writeByte('?')
	} else {
		o.buf = n.Field.AppendMeaning(o.buf, n.Value)
	}
}

// writeBriefNumber fills in the template brief.
// For a pre-emptive or emergency value, it adds the meaning if the template lacks it.
func (o *Out) writeBriefNumber(r *dissect.Record, nodes ie.Nodes, brief string, coloured bool) {
	n := &nodes[0]
	m, s := n.Field.Meaning(n.Value), style.Plain
	isAlert := m != nil && m.Alert
	if isAlert && coloured {
		s = style.ForAlert(m.Emergency)
	}
	o.startStyle(s)
	for text := brief; text != ""; {
		i := strings.IndexByte(text, '{')
		if i < 0 {
			o.writeString(text)
			break
		}
		o.writeString(text[:i])
		if text[i+1] == 'n' {
			o.writeInt(int(n.Value))
		} else {
			o.writeLowerCaseMeaning(r, nodes)
			isAlert = false
		}
		text = text[i+len("{n}"):]
	}
	if isAlert {
		o.writeString(" (")
		o.writeLowerCaseMeaning(r, nodes)
		o.writeByte(')')
	}
	o.endStyle(s)
}

// writeLowerCaseMeaning writes a value's meaning with its first letter in lower case, unless that starts an abbreviation.
func (o *Out) writeLowerCaseMeaning(r *dissect.Record, nodes ie.Nodes) {
	n := &nodes[0]
	if m := n.Field.Meaning(n.Value); m != nil && m.Short != "" {
		o.writeString(m.Short)
		return
	}
	start := len(o.buf)
	o.buf = r.AppendMeaning(o.buf, nodes)
	text := o.buf[start:]
	if len(text) > 2 && 'A' <= text[0] && text[0] <= 'Z' && text[1] >= 'a' && (text[2] < 'A' || text[2] > 'Z') {
		text[0] |= 0x20
	}
}
