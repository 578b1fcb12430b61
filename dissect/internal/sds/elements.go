package sds

import (
	"fmt"
	"slices"

	"ppcdump/dissect/internal/charset"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// A builder holds the elements of clauses 29.4.3 and 29.5.4 that several PDUs share.
type builder struct {
	space *ie.Space

	messageType, storage, reference, deliveryStatus, scheme, userData *ie.Field
}

func newBuilder() *builder {
	sp := ie.NewSpace(Layer, "392-2").FramedBy("29.4.1")
	b := &builder{space: sp}
	b.messageType = b.named("message_type", 4, "Message type", "29.4.3.8", "SDS-TRANSFER", "SDS-REPORT", "SDS-ACK").Lenient()
	b.storage = b.named("storage", 1, "Storage/forward control", "29.4.3.12", "No information", "Information follows").Selector()
	b.reference = sp.Number("message_reference", 8, "Message reference", "29.4.3.7").InSummary("reference {n}")
	b.deliveryStatus = sp.Number("delivery_status", 8, "Delivery status", "29.4.3.2").Named(deliveryStatuses()...).InSummary("{m}")
	b.scheme = sp.Number("text_coding_scheme", 7, "Text coding scheme", "29.5.4.1").Named(schemes()...).Closed().Default(1)
	b.userData = sp.Raw("user_data", "User data", "29.4.3.13").Marked(ie.Private)
	return b
}

func (b *builder) named(key string, bits int, title, clause string, names ...string) *ie.Field {
	return b.space.Number(key, bits, title, clause).Named(ie.Names(names...)...).Closed()
}

func (b *builder) reserved(key string, bits int, clause string) *ie.Field {
	return b.space.Number(key, bits, "Reserved", clause).Default(0)
}

// restrictTo makes the encoder refuse values of f outside the spans, because they would decode as another PDU.
func restrictTo(f *ie.Field, spans ...ie.Meaning) *ie.Hook {
	allowed := ie.Within(f, spans...)
	return &ie.Hook{Encode: func(e *ie.Encoder) {
		if v, given := e.Value(f); given && !e.Holds(&allowed) {
			e.Fail(e.Object().Errorf("%s %d belongs to another PDU; this one is sent only %s", f.Key, v, allowed))
		}
	}}
}

// A protocolID is the protocol identifier of one PDU, with the extension octet that two of its values announce.
type protocolID struct {
	field  *ie.Field
	layout ie.Layout
}

func (b *builder) protocolID(defaultID uint32, allowed ...ie.Meaning) protocolID {
	const clause = "29.4.3.9"
	f := b.space.Number("protocol_identifier", 8, "Protocol identifier", clause).Named(protocols()...).Default(defaultID).InSummary("{x}")
	extension := b.space.Number("protocol_extension", 8, "Protocol extension", clause).InSummary("protocol {n}")
	return protocolID{f, ie.Seq(f, restrictTo(f, allowed...), ie.If(ie.Is(f, simpleExtended, transportExtended), extension))}
}

// transportID declares the protocol identifier of a PDU that has the SDS-TL header.
func (b *builder) transportID(defaultID uint32) protocolID {
	return b.protocolID(defaultID, ie.Span(firstWithTransport, transportExtended, ""))
}

func (b *builder) applicationType() ie.Layout {
	own := ie.Span(firstApplicationType, 15, "Defined by the application")
	f := b.space.Number(b.messageType.Key, 4, b.messageType.Title, b.messageType.Clause).Named(own).Default(own.Lo).InSummary("type {n}")
	return ie.Seq(f, restrictTo(f, own))
}

// serviceSelection is one bit that means one thing on each link (table 29.22).
func (b *builder) serviceSelection() *ie.Hook {
	const key, clause = "service_selection", "29.4.3.10"
	up := ie.Seq(b.named(key, 1, "Service selection", clause, "Individual service", "Group or individual service").Default(0))
	down := ie.Seq(b.named(key, 1, "Short form report", clause, "Short report recommended", "Only standard report allowed").Default(0))
	return ie.ByDirection(down, up)
}

// forwarding declares the fields that follow if the storage/forward control is 1.
func (b *builder) forwarding() ie.Item {
	const clause, none = "29.4.3.6", 7
	kind := b.space.Number("forward_address_type", 3, "Forward address type", "29.4.3.5").
		Named(ie.Names("Short number address", "SSI", "TSI", "External number")...).Named(ie.Value(none, "No forward address")).
		Closed().Default(none).Selector()
	count := b.space.Number("number_of_digits", 8, "Number of digits", clause).
		Named(ie.Value(1, "1 digit"), ie.Span(2, ss.MaxDigits, "{n} digits")).Closed().Counts(ie.Counting{})
	return ie.If(ie.Is(b.storage, 1),
		b.named("validity_period", 5, "Validity period", "29.4.3.14", validityPeriods()...),
		kind,
		ie.If(ie.Is(kind, 0), b.space.Number("forward_short_number_address", 8, "Forward short number", clause).Marked(ie.Identity).InSummary("via short number {n}")),
		ie.If(ie.Is(kind, 1, 2), b.space.Number("forward_ssi", 24, "Forward SSI", clause).Marked(ie.Identity).InSummary("via {n}")),
		ie.If(ie.Is(kind, 2), ss.NewMNI(b.space, "forward_", clause).Layout()),
		ie.If(ie.Is(kind, 3), count,
			ie.Repeat(b.space.Group("forward_digits", "Forward number", clause).InSummary("via number "), count, ss.NewDigit(b.space, "digit", "14.8.20")),
			ifOdd(count, b.named("dummy_digit", 4, "Dummy digit", "29.4.3.4", "As required").Default(0))))
}

// ifOdd declares a field that is present only if the count is odd.
func ifOdd(count, f *ie.Field) *ie.Hook {
	field := ie.Seq(f)
	return &ie.Hook{
		Parts: field,
		When:  "if " + count.Key + " is odd",
		Decode: func(d *ie.Decoder) {
			if n, _ := d.Value(count); n%2 == 1 {
				d.Run(field)
			}
		},
		Encode: func(e *ie.Encoder) {
			if n, _ := e.Value(count); n%2 == 1 {
				e.Run(field)
			}
		},
	}
}

// timestamp is table 29.40.
func (b *builder) timestamp() ie.Item {
	const clause = "29.5.4.4"
	span := func(key string, bits int, title string, lo, hi uint32) *ie.Field {
		return b.space.Number(key, bits, title, clause).Named(ie.Span(lo, hi, "{n}")).Closed()
	}
	return ie.Group(b.space.Group("timestamp", "Time stamp", clause),
		b.named("timeframe", 2, "Timeframe type", clause, "Undefined", "UTC", "Local time", "Local daylight saving time"),
		b.reserved("timestamp_reserved", 2, clause),
		span("month", 4, "Month", 1, 12), span("day", 5, "Day", 1, 31), span("hour", 5, "Hour", 0, 23), span("minute", 6, "Minute", 0, 59))
}

// text declares the remaining bits as characters, or as raw bits if the coding scheme has no alphabet here.
func (b *builder) text() ie.Layout {
	var known []ie.Meaning
	for scheme := range uint32(charset.Last + 1) {
		switch last := len(known) - 1; {
		case !(charset.Schemes{}).Knows(scheme):
		case last >= 0 && known[last].Hi == scheme-1:
			known[last].Hi = scheme
		default:
			known = append(known, ie.Value(scheme, ""))
		}
	}
	readable := ie.Within(b.scheme, known...)
	f := b.space.Text("text", "Text", "29.5.4.1", ie.Coding{Alphabets: charset.Schemes{}, Scheme: b.scheme, BitsKey: "text_bits"}).InSummary("{t}")
	checkWholeCharacters := ie.Check(func(d *ie.Decoder) {
		leaf := &d.Since(f)[0]
		if spare := int(leaf.Width) % charset.Unit(leaf.Value); spare > 0 {
			d.Report(ie.Diagnostic{Code: ie.Nonconforming, Text: "the text ends in {A} that make no character", A: int64(spare)})
		}
	})
	return ie.Seq(ie.If(readable, f, checkWholeCharacters), ie.If(ie.Not(readable), ie.Remainder(b.userData)))
}

// validityPeriods is table 29.25.
func validityPeriods() []string {
	names := []string{"One attempt"}
	for _, steps := range []struct {
		first, last, size int
		unit              string
	}{{1, 6, 10, "s"}, {2, 5, 1, "min"}, {1, 6, 10, "min"}, {2, 6, 1, "hours"}, {2, 4, 6, "hours"}, {1, 6, 2, "days"}} {
		for n := steps.first; n <= steps.last; n++ {
			names = append(names, fmt.Sprintf("%d %s", n*steps.size, steps.unit))
		}
	}
	return append(names, "Infinite")
}

// namesFrom names the values from first upwards.
func namesFrom(first uint32, names ...string) []ie.Meaning {
	meanings := ie.Names(names...)
	for i := range meanings {
		meanings[i].Lo += first
		meanings[i].Hi += first
	}
	return meanings
}

// protocols is table 29.21. Networks use the identifiers that it reserves, so these draw no diagnostic.
func protocols() []ie.Meaning {
	const reserved, own = "Reserved protocol {n}", "Application protocol {n}"
	all := slices.Concat(
		namesFrom(0, reserved, "OTAK", "Simple text messaging", "Simple location system", "WAP", "WCMP", "M-DMO", "PIN authentication",
			"End-to-end encrypted message", "Simple immediate text messaging", "Location information protocol", "Net assist protocol 2",
			"Concatenated SDS message", "DOTAM", "Simple AGNSS service"),
		namesFrom(firstWithTransport, reserved, reserved, "Text messaging", "Location system", "WAP", "WCMP", "M-DMO", reserved,
			"End-to-end encrypted message", "Immediate text messaging", "Message with user data header", reserved,
			"Concatenated SDS message", "AGNSS service"),
		[]ie.Meaning{
			ie.Span(0x0F, 0x3F, reserved), ie.Span(0x40, 0x7E, own), ie.Value(simpleExtended, "Extension"),
			ie.Span(0x8E, 0xBF, reserved), ie.Span(0xC0, 0xFE, own), ie.Value(transportExtended, "Extension"),
		})
	// A summary shows the text of a plain text message, so it need not name the protocol too.
	for i := range all {
		all[i].Notable = all[i].Lo != textMessaging && all[i].Lo != simpleText
	}
	return all
}

// deliveryStatuses is table 29.16.
func deliveryStatuses() []ie.Meaning {
	return slices.Concat(
		namesFrom(0x00, "Received by destination", "Receipt report acknowledged", "Consumed by destination", "Consumed report acknowledged",
			"Forwarded to external network", "Sent to group, acknowledgements prevented", "Concatenation part received by destination"),
		namesFrom(0x20, "Congestion, stored by SwMI", "Stored by SwMI", "Destination not reachable, stored by SwMI"),
		namesFrom(0x40, "Network overload", "Service permanently not available on BS", "Service temporarily not available on BS",
			"Source is not authorized for SDS", "Destination is not authorized for SDS", "Unknown destination, gateway or service centre",
			"Unknown forward address", "Group address with individual service", "Validity period expired, not received",
			"Validity period expired, not consumed", "Delivery failed", "Destination not registered on system", "Destination queue full",
			"Message too long for destination or gateway", "Destination does not support SDS-TL", "Destination host not connected",
			"Protocol not supported", "Data coding scheme not supported", "Destination memory full, discarded",
			"Destination not accepting SDS messages", "Concatenated message too long", "Failed, reserved status {n}",
			"Destination address administratively prohibited", "Cannot route to external network", "Unknown external subscriber number",
			"Negative report acknowledgement", "Destination not reachable, delivery failed", "Text distribution error, discarded",
			"Corrupt information element, discarded", "Concatenation parts missing, discarded",
			"Destination engaged in another service", "Destination engaged in another service, says the SwMI"),
		namesFrom(0x60, "Destination memory full", "Destination memory available", "Start pending messages", "No pending messages"),
		namesFrom(0x80, "Stop sending", "Start sending"),
		[]ie.Meaning{
			ie.Span(0x07, 0x1F, "Success, reserved status {n}"), ie.Span(0x23, 0x3F, "Still trying, reserved status {n}"),
			ie.Span(0x64, 0x7F, "Flow control, reserved status {n}"), ie.Span(0x82, 0x9F, "Application status {n}"),
			ie.Span(0xA0, 0xFF, "Reserved status {n}"),
		})
}

// schemes is table 29.29.
func schemes() []ie.Meaning {
	names := []string{"7-bit alphabet"}
	for _, part := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 13, 14, 15} {
		names = append(names, fmt.Sprint("ISO 8859-", part))
	}
	for _, page := range []int{437, 737, 850, 852, 855, 857, 860, 861, 863, 865, 866, 869} {
		names = append(names, fmt.Sprint("Code page ", page))
	}
	return append(ie.Names(append(names, "UTF-16", "VISCII")...), ie.Span(32, 126, "Defined by the application"), ie.Value(127, "Extension"))
}
