package mle

import (
	"sync"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mm"
	ie "ppcdump/ieformat"
)

// The MLE's own PDUs are declared when first needed.
var (
	downlink = sync.OnceValue(declareDownlink)
	uplink   = sync.OnceValue(declareUplink)
)

const extendedType = 7

// A tableBuilder collects the PDUs of one direction.
type tableBuilder struct {
	dir             ie.Direction
	kind, extension *ie.Field
	pdus            []*ie.PDU
}

func newTableBuilder(dir ie.Direction, kind *ie.Field, extensions ...string) *tableBuilder {
	return &tableBuilder{dir: dir, kind: kind, extension: named("pdu_type_extension", 4, "PDU type extension", "18.5.20a", extensions...)}
}

func (l *tableBuilder) pdu(code uint32, clause string, parts ...ie.Part) {
	l.pdus = append(l.pdus, space.PDU(l.kind.Meaning(code).Text, l.dir, clause, ie.Type(l.kind, code), ie.Seq(parts...)))
}

func (l *tableBuilder) extended(code uint32, clause string, parts ...ie.Part) {
	l.pdus = append(l.pdus, space.PDU(l.extension.Meaning(code).Text, l.dir, clause,
		ie.Type(l.kind, extendedType), ie.Type(l.extension, code), ie.Seq(parts...)))
}

func (l *tableBuilder) table() *ie.Table {
	reservedType := ie.Check(func(d *ie.Decoder) {
		code, _ := d.Value(l.kind)
		d.Fail(l.kind, ie.Diagnostic{Code: ie.UnknownPDU, Text: "no PDU is defined for PDU type {a} on the {s}link", A: int64(code), S: l.dir.String()})
	})
	unknown := space.PDU("", ie.Either, "18.5.20", l.kind, ie.If(ie.Is(l.kind, extendedType), l.extension, ie.Unknown(l.extension)), reservedType)
	return ie.NewTable(capture.LayerMLE, unknown, l.pdus...)
}

// tail ends a PDU with a type 2 element for each part.
func tail(parts ...ie.Part) ie.Item { return space.TailWithoutMBit(optional(parts...)...) }

func optional(parts ...ie.Part) []ie.Option {
	var options []ie.Option
	for _, p := range parts {
		options = append(options, ie.Optional(p))
	}
	return options
}

// optionalSDU declares a PDU of another layer, which is present if any bits are left (E.2.1).
func optionalSDU(p *ie.Protocol) *ie.Hook {
	embedded := ie.Seq(ie.Embed(p, nil))
	return &ie.Hook{
		Parts: embedded,
		When:  "if bits are left",
		Decode: func(d *ie.Decoder) {
			if d.Left() > 0 {
				d.Run(embedded)
			}
		},
		Encode: func(e *ie.Encoder) {
			if e.Record().Get(p.Layer) != nil {
				e.Run(embedded)
			}
		},
	}
}

func declareDownlink() *ie.Table {
	l := newTableBuilder(ie.Down, downType, "D-NWRK-BROADCAST-DA", "D-NWRK-BROADCAST REMOVE")
	failCause := named("fail_cause", 2, "Fail cause", "18.5.7", "Enquiry not available, or temporary break in service",
		"Cell reselection type not supported", "MS not allowed on cell", "Restoration cannot be done on cell").InSummary("{m}")
	neighbours := countedList("neighbours", "Neighbour cell", 3, "18.5.18c", neighbourCA())
	classes := countedList("channel_classes", "Channel class", 4, "18.5.18e", channelClass())
	irregular := countedList("irregular_channels", "Irregular channel", 5, "18.5.19f", irregularChannel())
	neighbourClasses := func(clause string, cell *ie.Field) ie.Layout {
		return countedList("neighbour_channel_classes", "Neighbour's channel class", 5, clause, cell, channelClass())
	}
	neighbourChannels := func(clause string, cell *ie.Field) ie.Layout {
		return countedList("neighbour_irregular_channels", "Neighbour's irregular channel", 6, clause, cell, irregularChannel())
	}

	l.pdu(0, "18.4.1.4.2", named("channel_command", 2, "Channel command valid", "18.5.6",
		"Follow MAC channel change", "Change channel immediately", "No channel change").InSummary("{m}"), tail(), optionalSDU(mm.Protocol))
	l.pdu(1, "18.4.1.4.3", failCause, tail(), optionalSDU(mm.Protocol))
	l.pdu(2, "18.4.1.4.1", reselectParameters(), servingCellLoad(), tail(networkTime(), neighbours))
	l.pdu(3, "18.4.1.4.1b", tail(classes, neighbourClasses("18.5.18b", cellCA()), irregular, neighbourChannels("18.5.18d", cellCA()),
		reservedOption(1, 32, "18.4.1.4.1b"), reservedOption(2, 32, "18.4.1.4.1b")))
	l.pdu(5, "18.4.1.4.5", failCause, tail())
	l.pdu(6, "18.4.1.4.5a",
		named("channel_response", 1, "Channel response type", "18.5.6c", "Request accepted", "Request rejected").InSummary("{m}"),
		requestReason(), retryDelay(), tail(reservedOption(1, 8, "18.4.1.4.5a"), reservedOption(2, 8, "18.4.1.4.5a")))

	const da, remove = "18.4.1.4.1a", "18.4.1.4.1c"
	l.extended(0, da, reserved("reserved", 3, da), tail(
		reservedOption(1, 14, da), cellDA(), reselectParameters(), cellLoadDA(), networkTime(),
		ie.Times(space.Group("local_cell", "Local CA cell", "18.5.17"), 1, neighbourCA()),
		countedList("neighbours", "Neighbour cell", 3, "18.5.19a", neighbourDA()),
		classes, neighbourClasses("18.5.19b", cellDA()), irregular, neighbourChannels("18.5.19c", cellDA()),
		reservedOption(2, 32, da), reservedOption(3, 32, da)))
	l.extended(1, remove, tail(
		countedList("removed_ca_cells", "CA cell for removal", 5, "18.5.18a", cellCA().InSummary("cell {n}"), removalOfCell()),
		countedList("removed_da_cells", "DA cell for removal", 8, "18.5.19", cellDA().InSummary("DA cell {n}"), removalOfCell()),
		ie.Group(space.Group("serving_cell_removal", "Removal for serving cell", "18.5.21e"), removedChannels()),
		reservedOption(1, 8, remove), reservedOption(2, 8, remove), reservedOption(3, 16, remove), reservedOption(4, 32, remove)))
	return l.table()
}

func declareUplink() *ie.Table {
	l := newTableBuilder(ie.Up, upType)
	oneOrMore := ie.Counting{Plus: 1}
	l.pdu(0, "18.4.1.4.6", tail(cellCA().InSummary("cell {n}")), optionalSDU(mm.Protocol))
	l.pdu(1, "18.4.1.4.6a", tail(cellDA().InSummary("cell {n}")), optionalSDU(mm.Protocol))
	l.pdu(2, "18.4.1.4.10", channelIdentifiers(2, "18.5.18h", oneOrMore), adviceTail())
	l.pdu(3, "18.4.1.4.8", classIdentifiers(2, "18.5.18f", oneOrMore), adviceTail())
	l.pdu(6, "18.4.1.4.9", requestReason(), tail(
		classIdentifiers(3, "18.5.19d", oneOrMore), channelIdentifiers(3, "18.5.19e", oneOrMore), reservedOption(1, 6, "18.4.1.4.9")))
	return l.table()
}

// adviceTail is the end of tables 18.14 and 18.16. The SDU is SNDCP's unless the PDU names another protocol, which the
// standard does not yet allow.
func adviceTail() ie.Layout {
	present := named("sdu_protocol_present", 1, "SDU protocol present", "18.5.6f", "Not present", "Present").Selector()
	protocol := space.Number("sdu_protocol", 3, "SDU protocol", "18.5.21").Named(protocols...).Closed()
	return ie.Seq(present, ie.If(ie.Is(present, 1), protocol),
		tail(space.Number("data_priority", 3, "Data priority", "18.5.6d").Named(ie.Span(0, 7, "Data priority {n}"))),
		ie.If(ie.Is(present, 0), optionalSDU(sndcp)),
		ie.If(ie.Is(protocol, forSNDCP), optionalSDU(sndcp)),
		ie.If(ie.Is(protocol, forMM), optionalSDU(mm.Protocol)),
		ie.If(ie.Not(ie.Is(protocol, forMM, forSNDCP)), ie.Remainder(space.Raw("sdu", "SDU", "E.2.1"))))
}
