package ieformat

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Direction is the way a PDU travels.
type Direction uint8

const (
	Either Direction = iota
	Down
	Up
)

func (d Direction) String() string { return [...]string{"either", "down", "up"}[d] }

// ParseDirection reads "down" or "up".
func ParseDirection(s string) (Direction, error) {
	switch strings.ToLower(s) {
	case "down", "downlink":
		return Down, nil
	case "up", "uplink":
		return Up, nil
	}
	return Either, fmt.Errorf("%q is not a direction: use down or up", s)
}

// A PDU is the declaration of one PDU. One with an empty Name is the fallback for types that have no layout.
type PDU struct {
	Name string
	// Service is the supplementary service that the PDU belongs to, if any.
	Service string
	// Layer is the key of the PDU's object in a JSON record. A Table sets it.
	Layer string
	Dir   Direction
	Space *Space
	// Head is the field of the PDU's own node. It has the full name and the clause.
	Head *Field

	body       []Item
	holdsInner bool
}

// PDU declares a PDU. A Table recognizes it by its leading Type parts.
func (s *Space) PDU(name string, dir Direction, clause string, parts ...Part) *PDU {
	p := &PDU{Name: name, Dir: dir, Space: s, body: Seq(parts...)}
	p.holdsInner = holdsInner(p.body)
	p.Head = &Field{Name: s.Name, Title: cmp.Or(name, strings.ToUpper(s.Name)), Clause: s.clause(clause), Kind: PDUNode, PDU: p}
	return p
}

// Of assigns p to a supplementary service.
func (p *PDU) Of(service string) *PDU {
	p.Service, p.Head.Title = service, strings.TrimSpace(service+" "+p.Name)
	return p
}

// Has reports whether key can occur in p's own JSON object.
func (p *PDU) Has(key string) bool { return slices.Contains(keysOf(p.body), key) }

// A Protocol chooses among PDUs, for the decoder by their bits and for the encoder by their JSON.
type Protocol struct {
	// Layer is the key in a JSON record; with Many, it holds an array.
	Layer string
	Many  bool
	Pick  func(*Decoder) *PDU
	// Find may be given an empty object, where the record leaves a layer out.
	Find func(e *Encoder, object *Datum) (*PDU, error)
}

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
