package output

import (
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/pdutree"
	"ppcdump/output/internal/style"
)

const treeIndent = 4

// writeTree writes a record as Wireshark's detail pane does.
func (o *Out) writeTree(r *dissect.Record) {
	t := r.Unfolded()
	o.writeString("Frame ")
	o.writeInt(r.Frame)
	o.writeString(": ")
	o.writeOrigin(r)
	o.writeByte('\n')
	diagnostics := pdutree.SortedDiagnostics(t)
	for i := range t.Nodes {
		n := &t.Nodes[i]
		if n.Kind != ie.List && n.Kind != ie.Inner {
			s := style.Plain
			if o.coloured {
				s = pdutree.ValueStyle(n)
				if n.Kind > ie.Raw {
					s = style.Strong
				}
			}
			o.writeSpaces(treeIndent * int(n.Depth))
			o.startStyle(s)
			o.writeTreeLine(r, t, n, i)
			o.endStyle(s)
			o.writeByte('\n')
		}
		for ; len(diagnostics) > 0 && diagnostics[0].Node <= i; diagnostics = diagnostics[1:] {
			d := &diagnostics[0]
			o.writeSpaces(treeIndent * (int(n.Depth) + 1))
			o.startStyle(style.ForSeverity(d.Code.Severity))
			o.writeByte('[')
			o.writeDiagnostic(d, true)
			o.writeString(" (")
			o.writeString(d.Clause())
			o.writeString(")]")
			o.endStyle(style.ForSeverity(d.Code.Severity))
			o.writeByte('\n')
		}
	}
	o.writeByte('\n')
}

func (o *Out) writeTreeLine(r *dissect.Record, t *ie.Tree, n *ie.Node, i int) {
	if n.Kind == ie.Number {
		o.writeBitMask(t.Bits, int(n.Offset), n.End())
		o.writeString("= ")
	}
	o.writeString(n.Field.Title)
	switch n.Kind {
	case ie.Number:
		o.writeString(": ")
		start := len(o.buf)
		if n.Field.Explain == nil {
			o.buf = n.Field.AppendMeaning(o.buf, n.Value) // the common case, which saves a call
		} else {
			o.buf = r.AppendMeaning(o.buf, t.Nodes[i:])
		}
		if len(o.buf) == start {
			o.writeInt(int(n.Value))
			return
		}
		o.writeString(" (")
		o.writeInt(int(n.Value))
		o.writeByte(')')
	case ie.Raw:
		o.writeString(": ")
		if n.Field.IsText() {
			o.writeQuoted(t, n)
		} else {
			o.buf = t.Bits.AppendBinary(o.buf, int(n.Offset), n.End())
		}
		o.writeString(" (")
		o.writeInt(int(n.Width))
		if n.Width == 1 {
			o.writeString(" bit)")
		} else {
			o.writeString(" bits)")
		}
	}
}

// writeBitMask writes the bytes that contain bits [from, to), with dots for their other bits: "..01 11.. ".
func (o *Out) writeBitMask(b ie.Bits, from, to int) {
	// spread puts each bit of a byte in a byte of its own, the first bit lowest.
	spread := func(c byte) uint64 { return uint64(c) * 0x8040201008040201 >> 7 & 0x0101010101010101 }
	for at := from &^ 7; at < to; at += 8 {
		inside := byte(0xFF) >> max(from-at, 0) & (0xFF << max(at+8-to, 0))
		// Start with eight dots. Adding 2 turns a dot into '0', and adding the bit then gives '0' or '1'.
		text := 0x2E2E2E2E2E2E2E2E + 2*spread(inside) + spread(b.Data[at>>3]&inside)
		o.buf = append(o.buf, byte(text), byte(text>>8), byte(text>>16), byte(text>>24), ' ',
			byte(text>>32), byte(text>>40), byte(text>>48), byte(text>>56), ' ')
	}
}
