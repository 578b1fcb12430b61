package ieformat

import "slices"

// A Table tells PDUs apart by their leading type fields.
type Table struct {
	PDUs     []*PDU
	fallback *PDU
	prefixes []prefix // the longest first
	// skip gives, for each value of a PDU's first five bits, how many leading prefixes cannot match.
	skip [32]uint16
}

// A prefix is the leading type bits of a PDU, aligned to the top of a 32-bit word.
type prefix struct {
	mask, code uint32
	bits       int
	pdu        *PDU
}

// NewTable makes a table. The fallback takes whatever matches none of the PDUs.
func NewTable(layer string, fallback *PDU, pdus ...*PDU) *Table {
	t := &Table{PDUs: pdus, fallback: fallback}
	fallback.Layer = layer
	for _, p := range pdus {
		p.Layer = layer
		t.addPrefixes(prefix{pdu: p}, p.body)
	}
	slices.SortStableFunc(t.prefixes, func(a, b prefix) int { return b.bits - a.bits })
	for bits := range uint32(len(t.skip)) {
		for _, p := range t.prefixes {
			if (bits<<27^p.code)&p.mask>>27 == 0 {
				break
			}
			t.skip[bits]++
		}
	}
	return t
}

func (t *Table) addPrefixes(p prefix, body []Item) {
	if len(body) == 0 || body[0].kind != typeItem {
		p.mask = ^uint32(0) << (32 - p.bits)
		t.prefixes = append(t.prefixes, p)
		return
	}
	for _, code := range body[0].codes {
		longer := p
		longer.bits += body[0].field.Bits
		longer.code |= code << (32 - longer.bits)
		t.addPrefixes(longer, body[1:])
	}
}

// Fallback returns the PDU that stands for unknown types.
func (t *Table) Fallback() *PDU { return t.fallback }

// Pick returns the PDU at the decoder's position. It returns one of the other direction only if anyWay is set and no other matches.
func (t *Table) Pick(d *Decoder, anyWay bool) *PDU {
	word, left := d.Peek(0, 32), d.Left()
	found := t.fallback
	for i := int(t.skip[word>>27]); i < len(t.prefixes); i++ {
		p := &t.prefixes[i]
		if word&p.mask != p.code || p.bits > left {
			continue
		}
		if p.pdu.Dir == d.Dir || p.pdu.Dir == Either {
			return p.pdu
		}
		if anyWay {
			found = p.pdu
		}
	}
	return found
}

// Lookup returns the PDU of that name, preferring one that travels in dir, or nil.
func (t *Table) Lookup(name string, dir Direction) *PDU {
	var found *PDU
	for _, p := range t.PDUs {
		if SameName(p.Name, name) && (found == nil || p.Dir == dir) {
			found = p
		}
	}
	return found
}

// Find returns the PDU that a JSON object names, or the fallback if it names none.
func (t *Table) Find(object *Datum, dir Direction) (*PDU, error) {
	name, err := object.TextAt(keyPDU)
	if err != nil {
		return nil, err
	}
	if name == "" {
		if object.Get(keyRestAt) == nil && !slices.ContainsFunc(t.fallback.body, func(it Item) bool {
			return it.kind == opaqueItem && object.Get(it.field.Key) != nil
		}) {
			return nil, object.Errorf("missing element %q", keyPDU)
		}
		return t.fallback, nil
	}
	if t.Lookup(name, dir) == nil && t.fallback.Sequels() != nil {
		_, err := (&Table{PDUs: slices.Concat(t.PDUs, t.fallback.Sequels().PDUs)}).findNamed(object.Get(keyPDU), dir)
		if err != nil {
			return nil, err
		}
		return t.fallback, nil
	}
	return t.findNamed(object.Get(keyPDU), dir)
}

func (t *Table) findNamed(name *Datum, dir Direction) (*PDU, error) {
	if err := name.Expect(TextShape); err != nil {
		return nil, err
	}
	if p := t.Lookup(name.Text, dir); p != nil {
		return p, nil
	}
	names := make([]string, len(t.PDUs))
	for i, p := range t.PDUs {
		names[i] = p.Name
	}
	return nil, name.Errorf("unknown PDU %q%s", name.Text, Suggest(name.Text, names))
}

// Protocol makes a protocol of one table, in which each direction has its own types. usual, unless empty, is the default PDU
// for a record that names none.
func (t *Table) Protocol(usual string) *Protocol {
	return &Protocol{
		Layer: t.fallback.Layer,
		Pick:  func(d *Decoder) *PDU { return t.Pick(d, false) },
		Find: func(e *Encoder, object *Datum) (*PDU, error) {
			if usual != "" && object.Get(keyPDU) == nil && object.Get(keyRestAt) == nil {
				return t.Lookup(usual, e.Dir), nil
			}
			p, err := t.Find(object, e.Dir)
			if err == nil && p.Dir != Either && p.Dir != e.Dir {
				return nil, object.Errorf("%s is not sent on the %slink", p.Name, e.Dir)
			}
			return p, err
		},
	}
}

// Lazily returns the protocol of a table that is built when first needed.
func Lazily(layer string, table func(Direction) *Table) *Protocol {
	return &Protocol{
		Layer: layer,
		Pick:  func(d *Decoder) *PDU { return table(d.Dir).Pick(d, false) },
		Find: func(e *Encoder, object *Datum) (*PDU, error) {
			return findInDirection(table, object, e.Dir)
		},
	}
}

// findInDirection is like Table.Find, with a specific error for a PDU of the other direction.
func findInDirection(table func(Direction) *Table, object *Datum, dir Direction) (*PDU, error) {
	pdu, err := table(dir).Find(object, dir)
	if err != nil {
		pdu, _ = table(Down+Up-dir).Find(object, dir)
	}
	switch {
	case pdu == nil:
		return nil, err
	case err != nil || pdu.Dir != Either && pdu.Dir != dir:
		return nil, object.Errorf("%s is not sent on the %slink", pdu.Name, dir)
	}
	return pdu, nil
}
