package report

import (
	"slices"
	"strconv"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect"
	"ppcdump/dissect/calls"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/pdutree"
	"ppcdump/output/internal/style"
	"ppcdump/output/internal/words"
)

// A pagePDU is a record as the page's script gets it. All is decoded here, and the script only lays it out.
type pagePDU struct {
	Frame   int    `json:"frame"`
	Parts   []int  `json:"parts,omitempty"`
	Time    string `json:"time,omitempty"`
	Dir     string `json:"dir"`
	SSI     string `json:"ssi,omitempty"`
	Summary string `json:"summary"`
	// Style is that of the row in the list, and Finding the severity of the worst finding that names it.
	Style   string `json:"style,omitempty"`
	Finding string `json:"finding,omitempty"`
	Origin  string `json:"origin"`
	// File says which of several files the frame is from.
	File string `json:"file,omitempty"`
	Hex  string `json:"hex"`
	Bits int    `json:"bits"`
	// Rows has four numbers for each row of the tree: its kind, offset, width and value.
	Rows []uint32 `json:"rows"`
	// Layers are the rows of the PDU that the summary names, and of those that carry it, the outermost first.
	Layers []int `json:"layers"`
	// Meanings are those that the row's kind does not have.
	Meanings []rowText `json:"meanings,omitempty"`
	Remarks  []rowText `json:"remarks,omitempty"`

	calls  []*calls.Call
	chosen bool
	rank   int
	source int
}

type rowText struct {
	Row   int    `json:"row"`
	Text  string `json:"text"`
	Style string `json:"style,omitempty"`
}

// A rowKind is what rows of the tree have in common. The declarations bound how many there are.
type rowKind struct {
	Title   string `json:"title"`
	Name    string `json:"name,omitempty"`
	Clause  string `json:"clause,omitempty"`
	Meaning string `json:"meaning,omitempty"`
	Style   string `json:"style,omitempty"`
	Depth   int    `json:"depth"`
	// Number tells that the row has a value.
	Number bool `json:"number,omitempty"`
}

type rowKinds struct {
	all   []rowKind
	index map[rowKind]uint32
}

func (k *rowKinds) indexOf(kind rowKind) uint32 {
	i, has := k.index[kind]
	if !has {
		if k.index == nil {
			k.index = map[rowKind]uint32{}
		}
		i = uint32(len(k.all))
		k.all, k.index[kind] = append(k.all, kind), i
	}
	return i
}

func (p *Report) describe(r *dissect.Record) *pagePDU {
	t := r.Unfolded()
	pdu := &pagePDU{Frame: r.Frame, Parts: slices.Clip(slices.Clone(r.Frames)), Dir: [...]string{ie.Down: "down", ie.Up: "up"}[r.Dir],
		Summary: p.texts.Summary(r), Origin: p.texts.Origin(r),
		Hex: string(t.Bits.AppendHex(nil)), Bits: t.Bits.Len, rank: rankOrdinary, source: int(r.Source)}
	if at, known := calls.MarkOf(r, 1).TimeOfDay(); known {
		pdu.Time = words.TimeOfDay(at)
	}
	if r.HasSSI {
		pdu.SSI = strconv.Itoa(int(r.SSI))
	}
	if s := pdutree.Style(t); s != style.Strong {
		pdu.Style = s.Class()
	}
	if t.Find(ie.Encrypted) != nil {
		pdu.rank = rankUnreadable
	} else if t.Layer(capture.LayerSS) >= 0 || isMM(r) {
		pdu.rank = rankMayMatter
	}
	for i := range t.Diagnostics {
		if code := " [" + t.Diagnostics[i].Code.Name + "]"; !strings.Contains(pdu.Summary, code) {
			pdu.Summary += code
		}
	}
	p.describeFields(pdu, r)
	return pdu
}

func (p *Report) describeFields(pdu *pagePDU, r *dissect.Record) {
	const perRow = 4
	t := r.Unfolded()
	diagnostics, main := pdutree.Diagnostics(t), r.Innermost()
	pdu.Rows = make([]uint32, 0, perRow*len(t.Nodes))
	for i := 0; i < len(t.Nodes); i++ {
		if n := &t.Nodes[i]; n.Kind != ie.List && n.Kind != ie.Inner {
			kind, meaning := p.rowKind(r, i)
			width := uint32(n.Width)
			if absent := pdutree.AbsentPBits(t.Nodes[i:]); absent > 1 {
				kind.Title, kind.Number, kind.Meaning = kind.Title+"s", false, ""
				meaning, width = words.Plural(absent, "element")+" absent", uint32(absent)
				i += absent - 1
			}
			if meaning != "" {
				pdu.Meanings = append(pdu.Meanings, rowText{Row: len(pdu.Rows) / perRow, Text: meaning})
			}
			if n.Kind == ie.PDUNode && i <= main && main <= i+len(t.Inside(i)) {
				pdu.Layers = append(pdu.Layers, len(pdu.Rows)/perRow)
			}
			var value uint32
			if kind.Number {
				value = n.Value
			}
			pdu.Rows = append(pdu.Rows, p.rowKinds.indexOf(kind), uint32(n.Offset), width, value)
		}
		for ; len(diagnostics) > 0 && diagnostics[0].Node <= i; diagnostics = diagnostics[1:] {
			d := &diagnostics[0]
			text := p.texts.Diagnostic(d) + " (" + d.Clause() + ")"
			pdu.Remarks = append(pdu.Remarks, rowText{len(pdu.Rows)/perRow - 1, words.Printable(text), style.Of(d.Code.Severity).Class()})
		}
	}
}

// rowKind returns the kind of node i, and its meaning if the kind does not have it.
func (p *Report) rowKind(r *dissect.Record, i int) (kind rowKind, meaning string) {
	t := r.Unfolded()
	n := &t.Nodes[i]
	kind = rowKind{Title: n.Field.Title, Clause: n.Field.Clause, Style: pdutree.ValueStyle(n).Class(), Depth: int(n.Depth), Number: n.Kind == ie.Number}
	if n.Kind <= ie.Raw && !n.Field.Derived() {
		kind.Name = n.Field.Name
	}
	switch m := n.Field.Meaning(n.Value); {
	case n.Kind > ie.Raw:
		kind.Style = style.Strong.Class()
	case kind.Number && m != nil && n.Field.Explain == nil && !strings.Contains(m.Text, "{"):
		kind.Meaning = m.Text
	case kind.Number:
		meaning = string(r.AppendMeaning(nil, t.Nodes[i:]))
	case n.Field.IsText():
		meaning = p.texts.Quoted(t, n)
	default:
		meaning = words.Plural(int(n.Width), "bit")
	}
	return kind, meaning
}
