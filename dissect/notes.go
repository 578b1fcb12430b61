package dissect

import (
	"ppcdump/capture"
	"ppcdump/dissect/internal/reading"
	ie "ppcdump/ieformat"
)

// These diagnostics need more than a PDU's own layout.

// noteSize reports a block that is shorter or longer than its channel's size.
func noteSize(t *ie.Tree, b *capture.Block) {
	size := b.Channel.Bits()
	if b.Bits.Len == size {
		return
	}
	code := ie.PartialBlock
	if b.Bits.Len > size {
		code = ie.BadLength
	}
	t.Note(ie.Diagnostic{Code: code, Text: "there are {A}, and a block of {s} has {b}", A: int64(b.Bits.Len), B: int64(size),
		S: b.Channel.String(), Source: ie.PartialBlock.Clause})
}

// noteRouteing explains a broken D-FACILITY that would be valid with the routeing field of a U-FACILITY. Stacks have shipped
// with that fault, and radios silently discard such a PDU.
func (d *dissector) noteRouteing() {
	t := &d.record.Tree
	i := t.Layer(capture.LayerCMCE)
	if i < 0 || t.Nodes[i].Field.PDU.Name != "D-FACILITY" || t.Worst() < ie.Error {
		return
	}
	head := &t.Nodes[i]
	d.scratch.Reset(t.Bits, int(head.Offset), head.End())
	d.decoder.Dir, d.decoder.Variant = ie.Up, d.record.Variant
	d.decoder.Decode(&d.scratch, d.catalog.protocols[capture.LayerCMCE])
	carried := d.scratch.Layer(capture.LayerSS)
	for j := range d.scratch.Diagnostics {
		if fault := &d.scratch.Diagnostics[j]; fault.Code.Severity == ie.Error && !reading.IsPadding(&d.scratch, fault) {
			return
		}
	}
	if carried >= 0 {
		t.Diagnostics = append(t.Diagnostics, ie.Diagnostic{Code: ie.WrongDirection, Field: head.Field, Offset: t.Nodes[i+1].End(), Node: i + 1,
			Text: "D-FACILITY has a routeing field at bit {o}, which U-FACILITY alone may have; without it, it would carry {s}",
			S:    d.scratch.Nodes[carried].Field.Title, Source: "392-2 E.1.2"})
	}
}
