package mm

import (
	"strconv"
	"sync"

	ie "ppcdump/ieformat"
)

// A builder holds the elements of clause 16.10 that several PDUs share.
type builder struct {
	FieldSet
	space    *ie.Space
	down, up func() *ie.Table

	mni, ciphering, energyInformation, scch ie.Layout
	energyMode, classOfUsage                *ie.Field
}

func declare() *builder {
	b := &builder{space: ie.NewSpace(Layer, "392-2")}
	b.declareFields()
	b.mni = ie.Seq(ie.Group(b.space.Group("address_extension", "Address extension", "16.10.1"), b.MCC, b.MNC))
	b.ciphering = b.cipherControl()
	b.energyMode = b.space.Number("energy_saving_mode", 3, "Energy saving mode", "16.10.9").
		Named(ie.Value(0, "Stay alive"), ie.Span(1, 7, "Economy mode {n}")).InSummary("{m}")
	b.energyInformation = b.energySaving()
	b.scch = ie.Seq(ie.Group(b.space.Group("scch", "SCCH and frame 18", "16.10.46"),
		b.space.Number("scch_information", 4, "SCCH information", "16.10.45").Named(ie.Span(0, 11, "SCCH allocation {n}")).Closed(),
		b.named("frame18_distribution", 2, "Distribution on frame 18", "16.10.8", "Timeslot 1", "Timeslot 2", "Timeslot 3", "Timeslot 4")))
	b.classOfUsage = b.named("class_of_usage", 3, "Class of usage", "16.10.6",
		"Class 1", "Class 2", "Class 3", "Class 4", "Class 5", "Class 6", "Class 7", "Class 8")
	b.down, b.up = sync.OnceValue(b.downlink), sync.OnceValue(b.uplink)
	return b
}

func (b *builder) named(key string, bits int, title, clause string, names ...string) *ie.Field {
	return b.space.Number(key, bits, title, clause).Named(ie.Names(names...)...).Closed()
}

// notable declares a flag that summaries mention only where it is 1.
func (b *builder) notable(key, title, clause, zero, one string) *ie.Field {
	return b.space.Number(key, 1, title, clause).Named(ie.Value(0, zero), ie.Value(1, one).Noted()).InSummary("{x}")
}

func (b *builder) supported(key, title, clause string) *ie.Field {
	return b.named(key, 1, title, clause, "Not supported", "Supported")
}

func (b *builder) reserved(key string, bits int, clause string) *ie.Field {
	return b.space.Number(key, bits, "Reserved", clause).Default(0)
}

func (b *builder) declareFields() {
	updates := func(one, five string) []string {
		return []string{"Roaming", one, "Periodic", "ITSI attach", "Service restoration, roaming", five, "Demand", "Disabled MS"}
	}
	b.FieldSet = FieldSet{
		UpdateType: b.named("location_update_type", 3, "Location update type", "16.10.35",
			updates("Migrating", "Service restoration, migrating")...).InSummary("{m}"),
		AcceptType: b.named("location_update_accept_type", 3, "Accept type", "16.10.35a",
			updates("Temporary registration", "Migrating, or service restoration migrating")...).InSummary("{m}"),
		RejectCause: b.named("reject_cause", 5, "Reject cause", "16.10.42", "", "ITSI or ATSI unknown", "Illegal MS",
			"LA not allowed", "LA unknown", "Network failure", "Congestion", "Forward registration failure", "Service not subscribed",
			"Mandatory element error", "Message consistency error", "Roaming not supported", "Migration not supported", "No cipher KSG",
			"Identified cipher KSG not supported", "Requested cipher key type not available", "Identified cipher key not available", "",
			"Ciphering required", "Authentication failure", "Use of CA cell not permitted", "Use of DA cell not permitted").
			InSummary("cause {n} ({m})"),
		SSI:             b.space.Number("ssi", 24, "SSI", "16.10.44").Marked(ie.Identity).InSummary("SSI {n}"),
		DetachAll:       b.notable("detach_all", "Attach/detach mode", "16.10.17", "Amendment", "Detach all groups first"),
		Rejected:        b.named("groups_rejected", 1, "Group accept/reject", "16.10.12", "All accepted", "At least one rejected").InSummary("{m}"),
		ReportRequest:   b.notable("group_report_request", "Group identity report", "16.10.26", "No report requested", "Group report requested"),
		AckRequest:      b.named("acknowledgement_request", 1, "Acknowledgement request", "16.10.13", "Not requested", "Requested"),
		Detach:          b.named("detach", 1, "Attach or detach", "16.10.18", "Attach", "Detach").Selector().InSummary("{m}"),
		GSSI:            b.space.Number("gssi", 24, "GSSI", "16.10.28").Marked(ie.Identity).InSummary(" group {n}"),
		VGSSI:           b.space.Number("vgssi", 24, "(V)GSSI", "16.10.52").Marked(ie.Identity).InSummary(" visitor group {n}"),
		Lifetime:        b.lifetime("attachment_lifetime", "Attachment lifetime", "16.10.16"),
		DefaultLifetime: b.lifetime("default_attachment_lifetime", "Default attachment lifetime", "16.10.7a"),
		NextArea:        b.space.Group("la_information", "LA information", "16.10.34"),
		MCC:             b.space.Number("mcc", 10, "Mobile country code", "16.10.36").Marked(ie.Network),
		MNC:             b.space.Number("mnc", 14, "Mobile network code", "16.10.37").Marked(ie.Network),
	}
}

// cipherControl is the flag, and the parameters that it announces (392-7 table A.46).
func (b *builder) cipherControl() ie.Layout {
	const clause = "392-7 A.8.12"
	control := b.named("cipher_control", 1, "Cipher control", "16.10.2", "Ciphering off", "Ciphering on").Selector().Noting(1)
	class := b.named("security_class", 1, "Security class", clause, "Class 2", "Class 3").Selector()
	ksg := b.space.Number("ksg_number", 4, "KSG number", "392-7 A.8.41").
		Named(ie.Names("TEA1", "TEA2", "TEA3", "TEA4")...).Named(ie.Span(4, 7, "Reserved for expansion"), ie.Span(8, 15, "Proprietary"))
	return ie.Seq(control, ie.If(ie.Is(control, 1), ie.Group(b.space.Group("ciphering_parameters", "Ciphering parameters", clause),
		ksg, class,
		ie.If(ie.Is(class, 0), b.space.Number("sck_number", 5, "SCK number", clause)),
		ie.If(ie.Is(class, 1),
			b.supported("tm_sck_otar", "TM-SCK OTAR", clause),
			b.supported("dm_sck_otar", "SDMO and DM-SCK OTAR", clause),
			b.supported("gck_encryption", "GCK encryption and OTAR", clause),
			b.supported("security_information", "Security information protocol", clause),
			b.reserved("ciphering_reserved", 1, clause)))))
}

// energySaving is table 16.40. Frame and multiframe number 0 are reserved, except in the mode "stay alive".
func (b *builder) energySaving() ie.Layout {
	frame := func(values ie.Meaning) *ie.Field {
		return b.space.Number("frame_number", 5, "Frame number", "16.10.11").Named(values).Closed()
	}
	multiframe := func(values ie.Meaning) *ie.Field {
		return b.space.Number("multiframe_number", 6, "Multiframe number", "16.10.38").Named(values).Closed()
	}
	alive, unused := ie.Is(b.energyMode, 0), ie.Value(0, "Not used")
	return ie.Seq(ie.Group(b.space.Group("energy_saving_information", "Energy saving information", "16.10.10"),
		b.energyMode,
		ie.If(alive, frame(unused).Default(0), multiframe(unused).Default(0)),
		ie.If(ie.Not(alive), frame(ie.Span(1, 18, "Frame {n}")), multiframe(ie.Span(1, 60, "Multiframe {n}")))))
}

// classOfMS is table 16.31.
func (b *builder) classOfMS() ie.Item {
	const clause = "16.10.5"
	has := func(key, title string) *ie.Field { return b.supported("ms_"+key, title, clause) }
	return ie.Group(b.space.Group("class_of_ms", "Class of MS", clause),
		has("duplex", "Frequency duplex"),
		has("multislot", "Multislot, phase modulation"),
		has("multicarrier", "Concurrent multicarrier"),
		has("voice", "Voice"),
		b.named("ms_no_e2e_encryption", 1, "End-to-end encryption", clause, "Supported", "Not supported"),
		has("circuit_data", "Circuit mode data"),
		has("packet_data", "TETRA packet data"),
		has("fast_switching", "Fast switching"),
		has("dck_encryption", "DCK encryption"),
		b.named("ms_clch_needed", 1, "CLCH on carrier change", clause, "Not needed", "Needed"),
		has("concurrent_circuits", "Concurrent circuit mode"),
		has("advanced_link", "Original advanced link"),
		has("minimum_mode", "Minimum mode"),
		has("carrier_signalling", "Carrier specific signalling"),
		has("authentication", "Authentication"),
		has("sck_encryption", "SCK encryption"),
		b.named("ms_version", 3, "Air interface version", clause, "Edition 1, no security", "Edition 1, with security", "V2.3.2 to V2.6.1", "V3.1.1 and later"),
		has("common_scch", "Common SCCH"),
		b.reserved("ms_reserved", 1, clause),
		has("mac_d_blck", "MAC-D-BLCK and augmentation"),
		has("extended_advanced_link", "Extended advanced link"),
		has("d8psk", "D8PSK"))
}

// dmoCarrier is table 16.37.
func (b *builder) dmoCarrier() ie.Item {
	const clause = "16.10.8a"
	extended := b.named("extended_carrier", 1, "Extended carrier", clause, "Absent", "Present").Framing()
	return ie.Group(b.space.Group("dmo_carrier", "DMO carrier", clause),
		b.space.Number("carrier", 12, "Carrier number", clause), extended,
		ie.If(ie.Is(extended, 1),
			b.space.Number("band", 4, "Frequency band", clause),
			b.named("offset", 2, "Offset", clause, "0 kHz", "+6.25 kHz", "-6.25 kHz", "+12.5 kHz"),
			b.space.Number("duplex_spacing", 3, "Duplex spacing", clause),
			b.named("dmo_reverse", 1, "DMO reverse operation", clause, "Uplink above downlink", "Uplink below downlink"),
			b.reserved("carrier_reserved", 2, clause)))
}

// directMode is the three type 2 elements of a radio that goes to direct mode.
func (b *builder) directMode() []ie.Option {
	return []ie.Option{
		ie.Optional(b.dmoCarrier()),
		ie.Optional(b.named("direct_mode_cause", 3, "Direct mode cause", "16.10.47a",
			"User initiated", "Potential loss of coverage", "SwMI load").InSummary("{m}")),
		ie.Optional(b.space.Number("mode_change_information", 6, "Mode change information", "16.10.37a")),
	}
}

// frequencyBands is the count of table 16.26, and the definitions of table 16.43.
func (b *builder) frequencyBands() ie.Layout {
	const clause = "16.10.11a"
	count := b.space.Number("number_of_bands", 3, "Number of bands", "16.10.38b").Counts(ie.Counting{}).InSummary("bands {n}")
	return ie.Seq(count, ie.Repeat(b.space.Group("bands", "Frequency band definition", clause), count,
		b.space.Number("lower_carrier", 12, "Lower edge carrier", clause),
		b.space.Number("lower_band", 4, "Lower edge band", clause),
		b.space.Number("upper_carrier", 12, "Upper edge carrier", clause),
		b.space.Number("upper_band", 4, "Upper edge band", clause),
		b.space.Number("duplex_spacing", 3, "Duplex spacing", clause),
		b.named("reverse_types", 2, "Reverse operation types", clause, "", "Reverse only", "Normal only", "Normal and reverse")))
}

func (b *builder) distanceTimer() *ie.Field {
	names := []string{"No reporting"}
	for steps := 1; steps < 128; steps++ {
		names = append(names, strconv.Itoa(15*steps)+" s")
	}
	return b.named("distance_reporting_timer", 7, "Distance reporting timer", "16.10.7b", names...).InSummary("{m}")
}
