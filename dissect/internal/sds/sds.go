// Package sds declares what short data and statuses hold: SDS-TL and text messages (TS 100 392-2 clauses 29.4 and 29.5).
// They are the inner forms of cmce.user_defined_data_4 and cmce.pre_coded_status.
package sds

import (
	"sync"

	"ppcdump/dissect/internal/lip"
	ie "ppcdump/ieformat"
)

// Layer is the key of the contents in a record, and the prefix of their fields.
const Layer = "sds"

const (
	// ShortReport is the name of the one PDU that travels in a status.
	ShortReport = "SDS-SHORT REPORT"
	// SimpleProtocol is the name of the PDU that carries LIP.
	SimpleProtocol = "SDS-SIMPLE PROTOCOL"
)

// The pre-coded statuses that are an SDS-SHORT REPORT.
const (
	FirstShortReport = 0x7C00
	LastShortReport  = 0x7FFF
)

// Protocol identifiers (table 29.21).
const (
	simpleText             = 0x02
	simpleImmediateText    = 0x09
	location               = lip.ProtocolIdentifier
	simpleExtended         = 0x7F
	firstWithTransport     = 0x80
	textMessaging          = 0x82
	immediateTextMessaging = 0x89
	transportExtended      = 0xFF
)

// Message types (table 29.20).
const (
	transferType = 0
	reportType   = 1
	ackType      = 2
	// From this one up, the application defines what follows.
	firstApplicationType = 8
)

type pdus struct {
	data, status *ie.Table

	simple, simpleText, application *ie.PDU
	byType                          [ackType + 1]*ie.PDU
}

// declarations are built on first use, to keep start-up fast.
var declarations = sync.OnceValue(declare)

// Tables returns the PDUs in short data, and the one in a status.
func Tables() []*ie.Table { return []*ie.Table{declarations().data, declarations().status} }

var (
	// InData is what user defined data 4 holds.
	InData = &ie.Protocol{
		Layer: Layer,
		Pick:  func(d *ie.Decoder) *ie.PDU { return declarations().pick(d) },
		Find:  func(e *ie.Encoder, object *ie.Datum) (*ie.PDU, error) { return declarations().data.Find(object, e.Dir) },
	}
	// InStatus is what a pre-coded status from FirstShortReport to LastShortReport holds.
	InStatus = ie.Lazily(Layer, func(ie.Direction) *ie.Table { return declarations().status })
)

// MayStartWith reports whether an octet is the identifier of a protocol that ppcdump decodes in full.
func MayStartWith(octet uint32) bool {
	return octet == simpleText || octet == simpleImmediateText || octet == location || octet == textMessaging || octet == immediateTextMessaging
}

func (p *pdus) pick(d *ie.Decoder) *ie.PDU {
	protocol, header := d.Peek(0, 8), 8
	if protocol == transportExtended {
		header += 8
	}
	switch kind := d.Peek(header, 4); {
	case d.Left() < 8:
	case protocol == simpleText || protocol == simpleImmediateText:
		return p.simpleText
	case protocol < firstWithTransport:
		return p.simple
	case d.Left() < header+4:
	case kind <= ackType:
		return p.byType[kind]
	case kind >= firstApplicationType:
		return p.application
	}
	return p.data.Fallback()
}

func declare() *pdus {
	b := newBuilder()
	p := &pdus{
		byType: [...]*ie.PDU{transferType: b.transfer(), reportType: b.report(), ackType: b.ack()},
		simpleText: b.space.PDU("SDS-SIMPLE TEXT", ie.Either, "29.5.2.3",
			b.protocolID(simpleText, ie.Value(simpleText, ""), ie.Value(simpleImmediateText, "")).layout,
			b.reserved("reserved", 1, "29.5.2.3"), b.scheme, b.text()),
		simple: b.simple(),
		application: b.space.PDU("SDS-APPLICATION MESSAGE", ie.Either, "29.4.3.8", b.transportID(0xC0).layout,
			b.applicationType(), ie.Remainder(b.userData)),
	}
	anyProtocol := b.protocolID(0, ie.Span(0, transportExtended, ""))
	unknown := b.space.PDU("", ie.Either, "29.4.1", anyProtocol.layout, b.messageType, ie.Unknown(b.messageType))
	p.data = ie.NewTable(Layer, unknown, p.byType[transferType], p.byType[reportType], p.byType[ackType], p.application, p.simpleText, p.simple)
	p.status = ie.NewTable(Layer, b.space.PDU("", ie.Either, "29.4.2.3"), b.shortReport())
	return p
}

// simple declares the PDU for every protocol without the SDS-TL header, other than simple text.
func (b *builder) simple() *ie.PDU {
	protocol := b.protocolID(location, ie.Span(0, simpleText-1, ""), ie.Span(simpleText+1, simpleImmediateText-1, ""),
		ie.Span(simpleImmediateText+1, simpleExtended, ""))
	isLIP := ie.Is(protocol.field, location)
	holder := *b.userData
	return b.space.PDU(SimpleProtocol, ie.Either, "29.5.1.2", protocol.layout,
		ie.If(isLIP, ie.Remainder(holder.Marked(ie.Unmarked).Holding(lip.Protocol).Tentatively())),
		ie.If(ie.Not(isLIP), ie.Remainder(b.userData)))
}

// transfer is table 29.14, with the text of table 29.28.
func (b *builder) transfer() *ie.PDU {
	protocol := b.transportID(textMessaging)
	isText := ie.Is(protocol.field, textMessaging, immediateTextMessaging)
	stamped := b.named("timestamp_used", 1, "Time stamp used", "29.5.4.5", "Not present", "Present").Selector()
	return b.space.PDU("SDS-TRANSFER", ie.Either, "29.4.2.4", protocol.layout, ie.Type(b.messageType, transferType),
		b.named("report_request", 2, "Delivery report request", "29.4.3.3",
			"No report", "Report when received", "Report when consumed", "Report when received and consumed").Default(0),
		b.serviceSelection(), b.storage, b.reference, b.forwarding(),
		ie.If(isText, stamped, b.scheme, ie.If(ie.Is(stamped, 1), b.timestamp()), b.text()),
		ie.If(ie.Not(isText), ie.Remainder(b.userData)))
}

// report is table 29.12.
func (b *builder) report() *ie.PDU {
	return b.space.PDU("SDS-REPORT", ie.Either, "29.4.2.2", b.transportID(textMessaging).layout, ie.Type(b.messageType, reportType),
		b.named("acknowledgement_required", 1, "Acknowledgement required", "29.4.3.1", "Not required", "Required").Default(0),
		b.reserved("reserved", 2, "29.4.2.2"), b.storage, b.deliveryStatus, b.reference, b.forwarding(), ie.Remainder(b.userData))
}

// ack is table 29.11.
func (b *builder) ack() *ie.PDU {
	return b.space.PDU("SDS-ACK", ie.Either, "29.4.2.1", b.transportID(textMessaging).layout, ie.Type(b.messageType, ackType),
		b.reserved("reserved", 4, "29.4.2.1"), b.deliveryStatus, b.reference)
}

// shortReport is table 29.13.
func (b *builder) shortReport() *ie.PDU {
	const clause, marker = "29.4.2.3", FirstShortReport >> 10
	return b.space.PDU(ShortReport, ie.Either, clause,
		ie.Type(b.space.Number("sds_tl_pdu", 6, "SDS-TL PDU", clause).Named(ie.Value(marker, ShortReport)), marker),
		b.named("short_report_type", 2, "Short report type", "29.4.3.11",
			"Protocol or encoding not supported", "Destination memory full", "Message received", "Message consumed").InSummary("{m}"),
		b.reference)
}
