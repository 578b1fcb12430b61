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
