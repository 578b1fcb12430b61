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

// A pagePDU is a fully decoded record, in the form that the page's script displays.
type pagePDU struct {
	Frame          int    `json:"frame"`
	FragmentFrames []int  `json:"parts,omitempty"`
	Time           string `json:"time,omitempty"`
	Dir            string `json:"dir"`
	SSI            string `json:"ssi,omitempty"`
	Summary        string `json:"summary"`
	// Style is the CSS class of the PDU's row. Finding is that of the worst finding that refers to it.
	Style   string `json:"style,omitempty"`
	Finding string `json:"finding,omitempty"`
	Origin  string `json:"origin"`
	// File says which of several files the frame is from.
	File string `json:"file,omitempty"`
	Hex  string `json:"hex"`
	Bits int    `json:"bits"`
	// Rows has four numbers for each row of the tree: the index of its rowKind, its offset, its width and its value.
	Rows []uint32 `json:"rows"`
	// Layers are the indexes of the rows that start the innermost PDU and each layer around it, outermost first.
	Layers []int `json:"layers"`
	// Meanings has the meanings that are not fixed texts, and so cannot be part of a rowKind.
	Meanings    []rowText `json:"meanings,omitempty"`
	Diagnostics []rowText `json:"remarks,omitempty"`

	calls       []*calls.Call
	selected    bool
	baseRank    int
	sourceIndex int
}

type rowText struct {
	Row   int    `json:"row"`
	Text  string `json:"text"`
	Style string `json:"style,omitempty"`
}

// A rowKind holds the texts that many rows of the tree share, so that the page has each only once. The number of kinds
// is bounded by the declarations.
type rowKind struct {
	Title    string `json:"title"`
	Name     string `json:"name,omitempty"`
	Clause   string `json:"clause,omitempty"`
	Meaning  string `json:"meaning,omitempty"`
	Style    string `json:"style,omitempty"`
	Depth    int    `json:"depth"`
	HasValue bool   `json:"number,omitempty"`
}

type rowKinds struct {
	all   []rowKind
	index map[rowKind]uint32
}

func (k *rowKinds) indexOf(kind rowKind) uint32 {
	i, ok := k.index[kind]
	if !ok {
		if k.index == nil {
			k.index = map[rowKind]uint32{}
		}
		i = uint32(len(k.all))
		k.all, k.index[kind] = append(k.all, kind), i
	}
	return i
}

func (r *Report) newPagePDU(rec *dissect.Record) *pagePDU {
	t := rec.Unfolded()
	pdu := &pagePDU{Frame: rec.Frame, FragmentFrames: slices.Clip(slices.Clone(rec.Frames)), Dir: [...]string{ie.Down: "down", ie.Up: "up"}[rec.Dir],
		Summary: r.formatter.Summary(rec), Origin: r.formatter.Origin(rec),
		Hex: string(t.Bits.AppendHex(nil)), Bits: t.Bits.Len, baseRank: rankOrdinary, sourceIndex: int(rec.Source)}
	if at, known := calls.MarkOf(rec, 1).TimeOfDay(); known {
		pdu.Time = words.TimeOfDay(at)
	}
	if rec.HasSSI {
		pdu.SSI = strconv.Itoa(int(rec.SSI))
	}
	if s := pdutree.PDUStyle(t); s != style.Strong {
		pdu.Style = s.CSSClass()
	}
	if t.Find(ie.Encrypted) != nil {
		pdu.baseRank = rankUnreadable
	} else if t.Layer(capture.LayerSS) >= 0 || isMM(rec) {
		pdu.baseRank = rankMayBeCited
	}
	for i := range t.Diagnostics {
		if code := " [" + t.Diagnostics[i].Code.Name + "]"; !strings.Contains(pdu.Summary, code) {
			pdu.Summary += code
		}
	}
	r.addFieldRows(pdu, rec)
	return pdu
}

func (r *Report) addFieldRows(pdu *pagePDU, rec *dissect.Record) {
	const perRow = 4
	t := rec.Unfolded()
	diagnostics, innermost := pdutree.SortedDiagnostics(t), rec.Innermost()
	pdu.Rows = make([]uint32, 0, perRow*len(t.Nodes))
	for i := 0; i < len(t.Nodes); i++ {
		if n := &t.Nodes[i]; n.Kind != ie.List && n.Kind != ie.Inner {
			kind, meaning := r.newRowKind(rec, i)
			width := uint32(n.Width)
			if absent := pdutree.CountAbsentPBits(t.Nodes[i:]); absent > 1 {
				kind.Title, kind.HasValue, kind.Meaning = kind.Title+"s", false, ""
				meaning, width = words.Plural(absent, "element")+" absent", uint32(absent)
				i += absent - 1
			}
			if meaning != "" {
				pdu.Meanings = append(pdu.Meanings, rowText{Row: len(pdu.Rows) / perRow, Text: meaning})
			}
			if n.Kind == ie.PDUNode && i <= innermost && innermost <= i+len(t.Inside(i)) {
				pdu.Layers = append(pdu.Layers, len(pdu.Rows)/perRow)
			}
			var value uint32
			if kind.HasValue {
				value = n.Value
			}
			pdu.Rows = append(pdu.Rows, r.rowKinds.indexOf(kind), uint32(n.Offset), width, value)
		}
		for ; len(diagnostics) > 0 && diagnostics[0].Node <= i; diagnostics = diagnostics[1:] {
			d := &diagnostics[0]
			text := r.formatter.Diagnostic(d) + " (" + d.Clause() + ")"
			pdu.Diagnostics = append(pdu.Diagnostics, rowText{len(pdu.Rows)/perRow - 1, words.Printable(text), style.ForSeverity(d.Code.Severity).CSSClass()})
		}
	}
}

// newRowKind returns the kind of node i, and the node's meaning if that is not a fixed text.
func (r *Report) newRowKind(rec *dissect.Record, i int) (kind rowKind, meaning string) {
	t := rec.Unfolded()
	n := &t.Nodes[i]
	kind = rowKind{Title: n.Field.Title, Clause: n.Field.Clause, Style: pdutree.ValueStyle(n).CSSClass(), Depth: int(n.Depth), HasValue: n.Kind == ie.Number}
	if n.Kind <= ie.Raw && !n.Field.Derived() {
		kind.Name = n.Field.Name
	}
	switch m := n.Field.Meaning(n.Value); {
	case n.Kind > ie.Raw:
		kind.Style = style.Strong.CSSClass()
	case kind.HasValue && m != nil && n.Field.Explain == nil && !strings.Contains(m.Text, "{"):
		kind.Meaning = m.Text
	case kind.HasValue:
		meaning = string(rec.AppendMeaning(nil, t.Nodes[i:]))
	case n.Field.IsText():
		meaning = r.formatter.Quoted(t, n)
	default:
		meaning = words.Plural(int(n.Width), "bit")
	}
	return kind, meaning
}
