// Package ss holds what all supplementary services share (EN 300 392-9): the header,
// the generic PDUs, the common elements and the choice of service.
package ss

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// FirstOwnType is the first PDU type that is specific to a service. The types below it are generic.
const FirstOwnType = 5

// The names of services that have none of their own.
const (
	Reserved    = "RESERVED"
	Proprietary = "PROPRIETARY"
)

// FirstProprietary is the first SS type that is followed by a manufacturer.
const FirstProprietary = 48

var space = ie.NewSpace("ss", "392-9")

var standardServices = [FirstProprietary]struct{ name, title string }{
	1: {"CI", "Call Identification"}, 2: {"CR", "Call Report"}, 3: {"TPI", "Talking Party Identification"},
	4: {"CF", "Call Forwarding"}, 5: {"LSC", "List Search Call"}, 6: {"CAD", "Call Authorized by Dispatcher"},
	7: {"SNA", "Short Number Addressing"}, 8: {"AS", "Area Selection"}, 9: {"AP", "Access Priority"},
	10: {"PC", "Priority Call"}, 11: {"CW", "Call Waiting"}, 12: {"HOLD", "Call Hold"},
	13: {"CCBS", "Call Completion to Busy Subscriber"}, 14: {"LE", "Late Entry"},
	16: {"PPC", "Pre-emptive Priority Call"}, 17: {"IC", "Include Call"}, 18: {"BOC", "Barring of Outgoing Calls"},
	19: {"BIC", "Barring of Incoming Calls"}, 20: {"DL", "Discreet Listening"}, 21: {"AL", "Ambience Listening"},
	22: {"DGNA", "Dynamic Group Number Assignment"}, 23: {"CCNR", "Call Completion on No Reply"},
	24: {"CRT", "Call Retention"}, 25: {"DOTAM", "Direct Mode Over The Air Management"},
	27: {"PC", "Priority Call, 1996 draft"},
}

var (
	// Type is the first field of every SS PDU.
	Type = func() *ie.Field {
		names := []ie.Meaning{ie.Span(FirstProprietary, 63, "Proprietary")}
		for t, s := range standardServices {
			if s.name != "" {
				names = append(names, ie.Value(uint32(t), s.name+": "+s.title))
			}
		}
		return newType().Named(names...).Closed()
	}()
	manufacturer = space.Number("manufacturer", 8, "Manufacturer", "8").InSummary("manufacturer {n}")
	// Body is what follows the header where no layout is known.
	Body = space.Raw("body", "Body", "8")
	// RequestedType is the PDU type that an ACTION NOT SUPPORTED refuses.
	RequestedType = space.Number("requested_pdu_type", 5, "Requested PDU type", "8").InSummary("requested type {n}")

	genericTypes = []ie.Meaning{ie.Value(0, "NOT SUPPORTED"), ie.Value(1, "ACTION NOT SUPPORTED"), ie.Value(2, "ISI PROBLEM"),
		ie.Span(3, 4, "Reserved").As(ie.Reserved)}
)

func newType() *ie.Field { return space.Number("ss_type", 6, "SS type", "8") }

// A Service is one SS type, or one manufacturer's use of a proprietary SS type.
type Service struct {
	Name string
	Type uint32
	// Manufacturer is -1, except in a manufacturer's own service.
	Manufacturer int
	// TypeField tells the service's PDUs apart. It is nil where there is one PDU and no such field.
	TypeField *ie.Field
	// Complete tells that every PDU type with no layout is reserved.
	Complete bool
	// RawReason tells users why a body with no layout is shown raw.
	RawReason string

	ssType  *ie.Field
	generic bool // the PDU types 0 to 4 of 392-9 apply
	pdus    []typedPDU
	// declareInner declares the PDUs whose types are in innerTypes. It is called when the first of them is decoded.
	declareInner func(kind *ie.Field) []*ie.PDU
	innerTypes   ie.Meaning
	buildOnce    sync.Once
	table        *ie.Table
}

type typedPDU struct {
	code uint32
	pdu  *ie.PDU
}

// Rename gives a name to a service that the standard leaves spare.
func (s *Service) Rename(name, title string) {
	s.Name, s.ssType = name, newType().Named(ie.Value(s.Type, title))
}

// UseTypeField replaces the standard PDU type, and with it the generic PDUs.
func (s *Service) UseTypeField(f *ie.Field) { s.TypeField, s.generic = f, false }

// NewTypeField declares a PDU type field of the given width.
func NewTypeField(bits int, clause string) *ie.Field {
	return space.Number("pdu_type", bits, "PDU type", clause).InSummaryOf("PDU type {n}", "") // shown only for a PDU that has no name
}

func (s *Service) header() ie.Layout {
	ssType := ie.Type(s.ssType, s.Type)
	// Where two SS types can share a name, JSON must give the number.
	if s.Name == "PC" || s.Type >= FirstProprietary || standardServices[s.Type].name == "" {
		ssType = ssType.Shown()
	}
	if s.Manufacturer >= 0 {
		return ie.Seq(ssType, ie.Type(manufacturer, uint32(s.Manufacturer)).Shown())
	}
	return ie.Seq(ssType)
}

// Declare adds a PDU whose fields are in sp. The parts are those after the header.
func (s *Service) Declare(sp *ie.Space, code uint32, name string, dir ie.Direction, clause string, parts ...ie.Part) {
	s.pdus = append(s.pdus, typedPDU{code, s.pdu(sp, code, name, dir, clause, parts...)})
}

func (s *Service) pdu(sp *ie.Space, code uint32, name string, dir ie.Direction, clause string, parts ...ie.Part) *ie.PDU {
	header := s.header()
	if s.TypeField != nil {
		header = ie.Seq(header, ie.Type(s.TypeField, code))
	}
	return sp.PDU(name, dir, clause, header, ie.Seq(parts...)).Of(s.Name)
}

// DeclareInnerForms adds PDUs whose layouts do not come from a standard. The raw body stays in the record, and they are shown
// as its inner form only where they fit it exactly. Each must start with kind. PDUs from a user's definition file override
// them.
func (s *Service) DeclareInnerForms(types ie.Meaning, declare func(kind *ie.Field) []*ie.PDU) {
	s.declareInner, s.innerTypes = declare, types
}

func (s *Service) innerTable() *ie.Table {
	pdus := slices.DeleteFunc(s.declareInner(s.TypeField), func(p *ie.PDU) bool { return s.Conflict(p.Code(), p.Name, p.Dir) != "" })
	return ie.NewTable(capture.LayerSS, space.PDU("", ie.Either, "8", s.TypeField, ie.Unknown(s.TypeField)).Of(s.Name), pdus...)
}

// Conflict returns the name of an existing PDU with the same name, or the same type and direction, or "".
func (s *Service) Conflict(code uint32, name string, dir ie.Direction) string {
	for _, m := range genericTypes {
		if s.generic && (m.Lo <= code && code <= m.Hi || ie.SameName(m.Text, name)) {
			return fmt.Sprintf("the generic PDU type %s (%s)", m.Values(), m.Text)
		}
	}
	for _, d := range s.pdus {
		if ie.SameName(d.pdu.Name, name) || d.code == code && (d.pdu.Dir == dir || d.pdu.Dir == ie.Either || dir == ie.Either) {
			return d.pdu.Head.Title
		}
	}
	return ""
}

// Table returns the service's PDUs. No more can be declared once it has been called.
func (s *Service) Table() *ie.Table {
	s.buildOnce.Do(s.buildTable)
	return s.table
}

func (s *Service) buildTable() {
	var pdus []*ie.PDU
	if s.generic {
		pdus = append(pdus,
			s.pdu(space, 0, "NOT SUPPORTED", ie.Either, "8", space.Tail()),
			s.pdu(space, 1, "ACTION NOT SUPPORTED", ie.Either, "8", RequestedType, space.Tail()),
			s.pdu(space, 2, "ISI PROBLEM", ie.Either, "8", space.Tail()))
	}
	for _, d := range s.pdus {
		pdus = append(pdus, d.pdu)
	}
	if s.TypeField != nil && s.TypeField.Meanings == nil {
		s.nameTypes()
	}
	s.table = ie.NewTable(capture.LayerSS, space.PDU("", ie.Either, "8", s.header(), s.fallbackLayout()).Of(s.Name), pdus...)
}

func (s *Service) nameTypes() {
	var names []ie.Meaning
	if s.generic {
		names = slices.Clone(genericTypes)
	}
	for _, d := range s.pdus {
		if i := slices.IndexFunc(names, func(m ie.Meaning) bool { return m.Lo == d.code }); i >= 0 {
			names[i].Text += " or " + d.pdu.Name
		} else {
			names = append(names, ie.Value(d.code, d.pdu.Name))
		}
	}
	s.TypeField.Named(names...)
	if s.Complete {
		s.TypeField.Closed()
	}
}

// fallbackLayout is what follows the header of a PDU that has no layout.
func (s *Service) fallbackLayout() ie.Layout {
	why := s.RawReason
	if why == "" {
		why = "no layout is known for this PDU of service " + s.Name
	}
	raw := ie.Opaque(Body, why+"; load one with --defs FILE")
	switch {
	case s.Manufacturer >= 0 && s.TypeField != nil:
		return ie.Seq(s.TypeField, raw)
	case s.Manufacturer >= 0:
		return ie.Seq(raw)
	case s.Type >= FirstProprietary:
		return ie.Seq(manufacturer, raw)
	case s.Complete:
		return ie.Seq(s.TypeField, ie.Unknown(s.TypeField))
	}
	start := ie.Seq(s.TypeField, ie.If(ie.Is(s.TypeField, 3, 4), ie.Unknown(s.TypeField)))
	if s.declareInner == nil {
		return ie.Seq(start, raw)
	}
	body := space.Raw(Body.Key, Body.Title, Body.Clause).Continuing(s.TypeField, sync.OnceValue(s.innerTable)).Exactly()
	return ie.Seq(start, ie.If(ie.Within(s.TypeField, s.innerTypes), ie.Folded(body)), raw)
}

// SpaceName returns the name that filters know the service by.
func (s *Service) SpaceName() string { return strings.ToLower(s.Name) }
