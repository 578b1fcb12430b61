package llc

import (
	"sync"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// The PDU types that are not the basic link's (table 21.1).
const (
	setupType = 8 + iota
	dataType
	udataType
	ackType
	reconnectType
	supplementaryType
	signallingType
	discType
)

// advancedTable holds the headers of the advanced link (21.2.3), and the names of layer 2 signalling. It is built on first
// use. Segments are not reassembled.
var advancedTable = sync.OnceValue(declareAdvanced)

func named(key string, bits int, title, clause string, names ...string) *ie.Field {
	return space.Number(key, bits, title, clause).Named(ie.Names(names...)...).Closed()
}

// An advancedBuilder collects the PDUs, and holds the fields that they share.
type advancedBuilder struct {
	pdus []*ie.PDU

	subtype, number, service *ie.Field
}

func (l *advancedBuilder) pdu(name, clause string, parts ...ie.Part) {
	l.pdus = append(l.pdus, space.PDU(name, ie.Either, clause, parts...))
}

func declareAdvanced() *ie.Table {
	const clause = "21.2.3"
	l := &advancedBuilder{
		subtype: named("supplementary_subtype", 2, "Supplementary subtype", "21.2.1", "AL-X-DATA", "AL-X-UDATA", "AL-X-ACK"),
		number:  named("link_number", 2, "Advanced link number", clause, "Link 1", "Link 2", "Link 3", "Link 4").InSummary("{m}"),
		service: named("link_service", 1, "Advanced link service", clause, "Unacknowledged", "Acknowledged").Noting(0),
	}
	l.setup()
	l.segments()
	l.acknowledgements()
	l.pdu("AL-RECONNECT", "21.2.3.4a", ie.Type(pduType, reconnectType), l.service, l.number,
		named("reconnect_report", 2, "Reconnect report", "21.2.3.4a", "Propose", "Reject", "Accept").InSummary("{m}"))
	l.pdu("AL-DISC", "21.2.3.4", ie.Type(pduType, discType), l.service, l.number,
		named("disconnect_report", 3, "Report", "21.2.3.4",
			"Success", "Close", "Reject", "Service not supported", "Service temporarily unavailable").InSummary("{m}"))

	signals := []string{"L2-DATA-PRIORITY", "L2-SCHEDULE-SYNC", "L2-LINK-FEEDBACK-CONTROL", "L2-LINK-FEEDBACK-INFO",
		"L2-LINK-FEEDBACK-INFO-AND-RESIDUAL-DATA-PRIORITY"}
	signal := named("signalling_subtype", 4, "Signalling subtype", "21.2.1", signals...)
	rest := ie.Opaque(space.Raw("signalling", "Layer 2 signalling", "21.2.4"), "ppcdump names layer 2 signalling and does not decode it")
	for code, name := range signals {
		l.pdu(name, "21.2.4", ie.Type(pduType, signallingType), ie.Type(signal, uint32(code)), rest)
	}

	tooShort := ie.Check(func(d *ie.Decoder) {
		d.Fail(pduType, ie.Diagnostic{Code: ie.Truncated, Text: "the PDU ends before the flags that tell its kind"})
	})
	return ie.NewTable(capture.LayerLLC, space.PDU("", ie.Either, "21.2.1", pduType,
		ie.If(ie.Is(pduType, supplementaryType), l.subtype, ie.If(ie.Is(l.subtype, 3), ie.Unknown(l.subtype))),
		ie.If(ie.Is(pduType, signallingType), signal, ie.Unknown(signal)),
		tooShort), l.pdus...)
}

// sendSequence declares N(S). Its key differs from the basic link's, so that a filter on llc.ns keeps its meaning.
func sendSequence(bits int, clause string) *ie.Field {
	return space.Number("al_ns", bits, "N(S)", clause).InSummary("N(S) {n}")
}

// segments is tables 21.17 to 21.20 and 21.24 to 21.27. A last segment ends in the FCS, or in a part of it.
func (l *advancedBuilder) segments() {
	const clause = "21.2.3"
	final := named("final", 1, "FINAL", clause, "Not the last segment", "Last segment")
	ar := named("ar", 1, "AR", clause, "No immediate response", "Immediate response required")
	fcsFlag := named("fcs_flag", 1, "FCS flag", clause, "No FCS", "FCS used")
	numbered := func(bits int) ie.Layout {
		return ie.Seq(sendSequence(bits, clause), space.Number("al_ss", 8, "S(S)", clause).InSummary("segment {n}"))
	}
	segment := ie.Remainder(space.Raw("segment", "Segment of a TL-SDU", clause))
	extended := func(subtype uint32) ie.Layout {
		return ie.Seq(ie.Type(pduType, supplementaryType), ie.Type(l.subtype, subtype))
	}
	more, last := ie.Type(final, 0), ie.Type(final, 1)

	for code, suffix := range []string{"", "-AR"} {
		response := ie.Type(ar, uint32(code))
		l.pdu("AL-DATA"+suffix, "21.2.3.3", ie.Type(pduType, dataType), more, response, numbered(3), segment)
		l.pdu("AL-FINAL"+suffix, "21.2.3.2", ie.Type(pduType, dataType), last, response, numbered(3), segment)
		l.pdu("AL-X-DATA"+suffix, "21.2.3.3a", extended(0), more, response, l.number, numbered(5), segment)
		l.pdu("AL-X-FINAL"+suffix, "21.2.3.2a", extended(0), last, response, l.number, numbered(5), fcsFlag, segment)
	}
	l.pdu("AL-UDATA", "21.2.3.6", ie.Type(pduType, udataType), more, numbered(8), segment)
	l.pdu("AL-UFINAL", "21.2.3.7", ie.Type(pduType, udataType), last, numbered(8), segment)
	l.pdu("AL-X-UDATA", "21.2.3.6a", extended(1), more, l.number, numbered(8), segment)
	l.pdu("AL-X-UFINAL", "21.2.3.7a", extended(1), last, l.number, numbered(8), fcsFlag, segment)
}

// acknowledgements is tables 21.12 to 21.16.
func (l *advancedBuilder) acknowledgements() {
	const original, extended = "21.2.3.1", "21.2.3.1a"
	flow := named("flow_control", 1, "Flow control", original, "Receiver not ready", "Receiver ready")
	hasFeedback := named("feedback_flag", 1, "Link feedback flag", extended, "Absent", "Present").Selector()
	feedback := ie.Seq(hasFeedback, ie.If(ie.Is(hasFeedback, 1),
		named("channel_metric", 3, "Channel metric type", extended, "Bit rate", "Es/N0"),
		space.Number("feedback", 10, "Link feedback", extended)))
	restReceived := ie.Value(250, "Rest of SDU correctly received")
	for code, name := range []string{"RNR", "ACK"} {
		ready := ie.Type(flow, uint32(code))
		l.pdu("AL-"+name, original, ie.Type(pduType, ackType), ready, ackBlocks(3, original, restReceived))
		l.pdu("AL-X-"+name, extended, ie.Type(pduType, supplementaryType), ie.Type(l.subtype, 2), ready, l.number, feedback,
			ackBlocks(5, extended, restReceived, ie.Value(251, "Rest of SDU not received"), ie.Value(252, "All earlier SDUs correctly received")))
	}
}

// ackBlocks declares the acknowledgement blocks. The bit map starts after the segment that S(R) names.
func ackBlocks(bits int, clause string, special ...ie.Meaning) ie.Layout {
	missing := space.Number("al_sr", 8, "S(R)", clause).Named(ie.Span(0, 249, "Segment {n} is missing")).Named(special...).Closed()
	length := space.Number("acknowledgement_length", 6, "Acknowledgement length", clause).
		Named(ie.Value(0, "SDU correctly received"), ie.Value(1, "1 segment"), ie.Span(2, 62, "{n} segments"), ie.Value(63, "Repeat the entire SDU")).
		Counts(ie.Counting{Plus: -1}).Given().InSummary("{m}")
	block := space.Group("acknowledgements", "Acknowledgement block", clause)
	atLeastOne := ie.Check(func(d *ie.Decoder) {
		if d.Left() == 0 {
			d.Fail(block, ie.Diagnostic{Code: ie.Truncated, Text: "the PDU ends before its first acknowledgement block, which is mandatory"})
		}
	})
	return ie.Seq(atLeastOne, ie.Repeat(block, nil,
		space.Number("al_nr", bits, "N(R)", clause).InSummary("N(R) {n}"), length,
		ie.If(ie.Within(length, ie.Span(1, 62, "")), missing),
		ie.If(ie.Within(length, ie.Span(2, 62, "")), ie.Sized(space.Raw("bit_map", "Acknowledgement bit map", clause).Marked(ie.Public), length, 1))))
}

// setup is table 21.23.
func (l *advancedBuilder) setup() {
	const clause = "21.2.3.5"
	slots := func(key, title string) *ie.Field {
		return named(key, 2, title, clause, "1 timeslot", "2 timeslots", "3 timeslots", "4 timeslots")
	}
	window := func(key string, bits int) *ie.Field {
		return space.Number(key, bits, "TL-SDU window size", clause).Named(ie.Span(1, 1<<bits-1, "Window of {n}"))
	}
	width := named("connection_width", 1, "Connection width", clause, "Single slot, or no information", "Multislot")
	symmetry := named("asymmetric", 1, "Link symmetry", clause, "Symmetric", "Asymmetric")
	size := window("window_size", 2).Named(ie.Value(0, "Augmented AL-SETUP"))
	kind := named("link_type", 1, "Advanced link type", clause, "Original", "Extended")
	l.pdu("AL-SETUP", clause, ie.Type(pduType, setupType), l.service, l.number,
		named("max_sdu_length", 3, "Maximum TL-SDU length", clause,
			"32 octets", "64 octets", "128 octets", "256 octets", "512 octets", "1024 octets", "2048 octets", "4096 octets"),
		width, symmetry,
		ie.If(ie.Is(width, 1), slots("uplink_slots", "Uplink timeslots"), ie.If(ie.Is(symmetry, 1), slots("downlink_slots", "Downlink timeslots"))),
		named("throughput", 3, "Data transfer throughput", clause, "Network dependent minimum", "1/32 of maximum", "1/16 of maximum",
			"1/8 of maximum", "1/4 of maximum", "1/2 of maximum", "Not specified", "Maximum"),
		size,
		space.Number("sdu_retransmissions", 3, "TL-SDU retransmissions", clause),
		space.Number("segment_retransmissions", 4, "Segment retransmissions", clause),
		named("setup_report", 3, "Set-up report", clause,
			"Success", "Service definition", "Service change", "Reset", "Success, but SNDCP QoS incomplete").InSummary("{m}"),
		ie.If(ie.Is(l.service, 0), sendSequence(8, clause)),
		ie.If(ie.Is(size, 0), kind,
			ie.If(ie.Is(kind, 0), window("augmented_window_size", 2).Closed()),
			ie.If(ie.Is(kind, 1), window("augmented_window_size", 4).Closed()),
			space.Number("reserved", 3, "Reserved", clause).Default(0)))
}
