package output

import (
	"ppcdump/dissect"
	ie "ppcdump/ieformat"
	"ppcdump/output/internal/pdutree"
	"ppcdump/output/internal/style"
)

const treeIndent = 4

// tree writes a record as Wireshark's detail pane does.
func (o *Out) tree(r *dissect.Record) {
	t := r.Unfolded()
	o.text("Frame ")
	o.int(r.Frame)
	o.text(": ")
	o.origin(r)
	o.char('\n')
	diagnostics := pdutree.Diagnostics(t)
	for i := range t.Nodes {
		n := &t.Nodes[i]
		if n.Kind != ie.List && n.Kind != ie.Inner {
			s := style.Plain
			if o.coloured {
				if s = pdutree.ValueStyle(n); n.Kind > ie.Raw {
					s = style.Strong
				}
			}
			o.spaces(treeIndent * int(n.Depth))
			o.on(s)
			o.treeLine(r, t, n, i)
			o.off(s)
			o.char('\n')
		}
		for ; len(diagnostics) > 0 && diagnostics[0].Node <= i; diagnostics = diagnostics[1:] {
			d := &diagnostics[0]
			o.spaces(treeIndent * (int(n.Depth) + 1))
			o.on(style.Of(d.Code.Severity))
			o.char('[')
			o.diagnostic(d, true)
			o.text(" (")
			o.text(d.Clause())
			o.text(")]")
			o.off(style.Of(d.Code.Severity))
			o.char('\n')
		}
	}
	o.char('\n')
}

func (o *Out) treeLine(r *dissect.Record, t *ie.Tree, n *ie.Node, i int) {
	if n.Kind == ie.Number {
		o.mask(t.Bits, int(n.Offset), n.End())
		o.text("= ")
	}
	o.text(n.Field.Title)
	switch n.Kind {
	case ie.Number:
		o.text(": ")
		start := len(o.buf)
		if n.Field.Explain == nil {
			o.buf = n.Field.AppendMeaning(o.buf, n.Value) // the usual case, spared a call
		} else {
			o.buf = r.AppendMeaning(o.buf, t.Nodes[i:])
		}
		if len(o.buf) == start {
			o.int(int(n.Value))
			return
		}
		o.text(" (")
		o.int(int(n.Value))
		o.char(')')
	case ie.Raw:
		o.text(": ")
		if n.Field.IsText() {
			o.quoted(t, n)
		} else {
			o.buf = t.Bits.AppendBinary(o.buf, int(n.Offset), n.End())
		}
		o.text(" (")
		o.int(int(n.Width))
		o.text([...]string{" bits)", " bit)"}[min(int(n.Width), 2)%2])
	}
}

// mask writes the bytes that bits [from, to) lie in, with dots for their other bits: "..01 11.. ".
func (o *Out) mask(b ie.Bits, from, to int) {
	// spread puts each bit of a byte in a byte of its own, the first bit lowest.
	spread := func(c byte) uint64 { return uint64(c) * 0x8040201008040201 >> 7 & 0x0101010101010101 }
	for at := from &^ 7; at < to; at += 8 {
		inside := byte(0xFF) >> max(from-at, 0) & (0xFF << max(at+8-to, 0))
		// '.' is two below '0'.
		text := 0x2E2E2E2E2E2E2E2E + 2*spread(inside) + spread(b.Data[at>>3]&inside)
		o.buf = append(o.buf, byte(text), byte(text>>8), byte(text>>16), byte(text>>24), ' ',
			byte(text>>32), byte(text>>40), byte(text>>48), byte(text>>56), ' ')
	}
}
