package mm

import ie "ppcdump/ieformat"

// security declares a PDU of EN 300 392-7 as far as its sub type, if it has one.
func (l *tableBuilder) security(code uint32, clause string, subtype ...ie.Part) {
	l.pdu(code, "392-7 "+clause, ie.Seq(subtype...), ie.Opaque(l.body(), "ppcdump names the security PDUs of 392-7, and does not decode them"))
}

func (b *builder) authenticationSubtype(key string) *ie.Field {
	return b.named(key, 2, "Authentication sub type", "392-7 A.8.6", "Demand", "Response", "Result", "Reject").InSummary("{m}")
}

func (b *builder) otarSubtype(key string, dir ie.Direction) *ie.Field {
	names := []string{"CCK demand", "CCK result", "SCK demand", "SCK result", "GCK demand", "GCK result", "Key associate status",
		"Prepare", "GSKO demand", "GSKO result", "Key delete result", "Key status response", "CMG GTSI result", "DM SCK activate result"}
	if dir == ie.Down {
		names = []string{"CCK provide", "CCK reject", "SCK provide", "SCK reject", "GCK provide", "GCK reject", "Key associate demand",
			"New cell", "GSKO provide", "GSKO reject", "Key delete demand", "Key status demand", "CMG GTSI provide", "DM SCK activate"}
	}
	return b.named(key, 4, "OTAR sub type", "392-7 A.8.58", names...).InSummary("{m}")
}

func (b *builder) informationSubtype(key string) *ie.Field {
	return b.space.Number(key, 4, "Information sub type", "392-7 A.5.6").Named(ie.Value(0, "Version information")).InSummary("{m}")
}

// notSupported is table 16.27. The sub type has the width that it has in the refused PDU, which went the other way.
func (l *tableBuilder) notSupported() ie.Layout {
	const clause, key = "16.9.4.1", "not_supported_subtype"
	other, names := ie.Up, upNames
	status, otar, authentication := uint32(upStatus), uint32(upOTAR), uint32(upAuthentication)
	if l.dir == ie.Up {
		other, names = ie.Down, downNames
		status, otar, authentication = downStatus, downOTAR, downAuthentication
	}
	refused := l.space.Number("not_supported_pdu_type", 4, "Not-supported PDU type", "16.10.38a").InSummary("{m}")
	for code, name := range names {
		if name == "" {
			name = "Reserved type {n}"
		}
		refused.Named(ie.Value(uint32(code), name))
	}
	subtype := ie.Seq(
		ie.If(ie.Is(refused, status), l.statusField(key, other).Lenient().InSummary("{m}")),
		ie.If(ie.Is(refused, otar), l.otarSubtype(key, other).Lenient()),
		ie.If(ie.Is(refused, authentication), l.authenticationSubtype(key)))
	known := []uint32{status, otar, authentication}
	if other == ie.Up {
		subtype = ie.Seq(subtype, ie.If(ie.Is(refused, upInformation), l.informationSubtype(key)))
		known = append(known, upInformation)
	}
	unknown := ie.If(ie.Not(ie.Is(refused, known...)), ie.Opaque(l.body(), "the width of this PDU's sub type is not known"))
	length := l.space.Number("length", 8, "Length of the copied PDU", "16.10.34a").Named(ie.Span(0, 255, "{n} bits")).Counts(ie.Counting{})
	return ie.Seq(refused, l.space.Tail(
		ie.Optional(ie.Group(l.space.Group(key, "Not-supported sub type", clause), subtype, unknown)),
		ie.Optional(ie.Group(l.space.Group("copied_pdu", "Copied PDU", clause), length, ie.Sized(l.space.Raw("copied_pdu", "Received PDU contents", clause), length, 1)))))
}
