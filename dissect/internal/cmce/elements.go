package cmce

import (
	"strconv"

	"ppcdump/dissect/internal/sds"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// Disconnect causes (table 14.55).
const (
	CauseUserRequested = 1
	CausePreemption    = 9
)

// StatusEmergency is the pre-coded status of an emergency alarm (table 14.72).
const StatusEmergency = 0

var space = ie.NewSpace("cmce", "392-2")

func named(key string, bits int, title, clause string, names ...string) *ie.Field {
	return space.Number(key, bits, title, clause).Named(ie.Names(names...)...).Closed()
}

// The elements of clause 14.8.
var (
	areaSelection = space.Number("area_selection", 4, "Area selection", "14.8.1").
			Named(ie.Value(0, "Area not defined"), ie.Span(1, 15, "Area {n}"))
	CallIdentifier = space.Number("call_identifier", 14, "Call identifier", "14.8.3").
			Named(ie.Value(0, "Dummy call identifier"), ie.Span(1, 16383, "Call {n}")).InSummary("call {n}")
	NewCallIdentifier = space.Number("new_call_identifier", 14, "New call identifier", "14.8.25").
				Named(CallIdentifier.Meanings...).InSummary("becomes call {n}")
	callOwnership = named("call_ownership", 1, "Call ownership", "14.8.4", "Not the call owner", "Call owner, or amalgamated call").
			InSummaryOf("{m}", "D-INFO")
	CallPriority = space.Number("call_priority", 4, "Call priority", "14.8.12").Named(ss.Priorities()...).InSummary("priority {n}")
	callStatus   = named("call_status", 3, "Call status", "14.8.13",
		"Call is proceeding", "Call is queued", "Subscriber is paged", "Call continue", "Hang time expired").InSummary("{m}")
	callQueued = space.Number("call_queued", 1, "Call queued", "14.8.14").
			Named(ie.Value(0, "Call is not queued"), ie.Value(1, "Call is queued").Noted()).InSummary("{x}")
	continues   = named("continue", 1, "Continue", "14.8.15", "Not continue", "Continue").Shortened("do not continue").InSummary("{m}")
	CallTimeOut = named("call_time_out", 4, "Call time-out", "14.8.16", "Infinite", "30 s", "45 s", "60 s",
		"2 min", "3 min", "4 min", "5 min", "6 min", "8 min", "10 min", "12 min", "15 min", "20 min", "30 min").InSummaryOf("time-out {m}", "D-INFO")
	setupTimeOut = named("setup_time_out", 3, "Set-up time-out", "14.8.17", "Predefined", "1 s", "2 s", "5 s", "10 s", "20 s", "30 s", "60 s").
			InSummaryOf("set-up time-out {m}", "D-INFO")
	clirControl = named("clir_control", 2, "CLIR control", "14.8.17b", "Default", "", "Presentation not restricted", "Presentation restricted")

	DisconnectCause = space.Number("disconnect_cause", 5, "Disconnect cause", "14.8.18").Named(ie.Names(
		"Cause not defined or unknown", "User requested disconnection", "Called party busy", "Called party not reachable",
		"Called party does not support encryption", "Congestion in infrastructure", "Not allowed traffic case",
		"Incompatible traffic case", "Requested service not available", "", "Invalid call identifier",
		"Call rejected by the called party", "No idle CC entity", "Expiry of timer", "SwMI requested disconnection",
		"Acknowledged service not completed", "Unknown TETRA identity", "SS-specific disconnection",
		"Unknown external subscriber identity", "Call restoration of the other user failed", "Called party requires encryption",
		"Concurrent set-up not supported", "Called party is under the same DM-GATE", "Non-call owner requested disconnection")...).
		Named(ie.Value(CausePreemption, "Pre-emptive use of resource").Alerting()).Closed().InSummary("cause {n} ({m})")

	encryptionControl = named("encryption_control", 1, "Encryption control", "14.8.21", "Clear", "End-to-end encrypted").Noting(1)
	hook              = named("hook", 1, "Hook method", "14.8.23", "Direct through-connect", "Hook signalling")
	duplex            = named("duplex", 1, "Simplex/duplex", "14.8.39", "Simplex", "Duplex").Noting(1)

	Notification = space.Number("notification_indicator", 6, "Notification indicator", "392-9 7.2.2").Named(ie.Names(
		"LE broadcast", "LE acknowledgement", "LE paging", "AL operation", "Call barred by SS-BIC", "Call barred by SS-BOC",
		"Call is forwarded", "Forwarding activated", "Identity presentation restricted", "Presentation restriction overridden",
		"Call waiting invoked", "Call put on hold", "Call on hold retrieved", "Include call", "Multiparty call", "LSC invoked",
		"Call rejected due to SS-AS", "SS-AS not invoked or supported", "Called user alerted", "Called user connected",
		"Call proceeding", "SS-CFU invoked", "SS-CFB invoked", "SS-CFNRy invoked", "SS-CFNRc invoked", "AL call or speech item")...).
		Named(ie.Value(26, "Notice of imminent call disconnection").Alerting(), ie.Value(27, "Limited group coverage")).Closed().InSummary("{m}")

	pollRequest        = named("poll_request", 1, "Poll request", "14.8.29", "No poll answer requested", "Poll answer requested").Noting(1)
	pollResponse       = named("poll_response", 1, "Poll response", "14.8.30", "No poll response", "Poll response").Noting(1)
	pollResponseNumber = space.Number("poll_response_number", 6, "Poll response number", "14.8.32").
				Named(ie.Span(0, 63, "{n} responding")).InSummary("{m}")
	pollResponsePercentage = named("poll_response_percentage", 6, "Poll response percentage", "14.8.33", percentages()...).InSummary("{m} responding")

	// Networks do use the statuses that table 14.72 reserves, so these draw no warning.
	PreCodedStatus = space.Number("pre_coded_status", 16, "Pre-coded status", "14.8.34").Named(
		ie.Value(StatusEmergency, "Emergency").ForEmergency(), ie.Span(1, 19999, "Reserved"), ie.Span(20000, 20999, "International co-operation"),
		ie.Span(21000, 31743, "Reserved"), ie.Span(sds.FirstShortReport, sds.LastShortReport, "SDS-TL short report"), ie.Span(32768, 65535, "Network or user specific")).
		InSummary("status {n}").Holding(sds.InStatus).Between(sds.FirstShortReport, sds.LastShortReport)

	requestToTransmit = named("request_to_transmit", 1, "Request to transmit", "14.8.36", "Requests to transmit", "Other party may transmit").Noting(1)
	resetTimer        = named("reset_timer", 1, "Reset call timer", "14.8.37", "No reset of T310", "Reset T310").Noting(1)
	TemporaryAddress  = space.Number("temporary_address", 24, "Temporary address", "14.8.41").Marked(ie.Identity).InSummary("temporary address {n}")
	// Summaries omit the grant of a D-SETUP, which only gives the current state and changes from one repeat to the next.
	grant = named("transmission_grant", 2, "Transmission grant", "14.8.42", "Granted", "Not granted", "Request queued", "Granted to another user").
		InSummaryOf("floor {m}", "D-TX GRANTED", "D-CONNECT", "D-CONNECT ACKNOWLEDGE", "D-TX INTERRUPT", "D-CALL RESTORE")
	permission = named("transmission_request_permission", 1, "Request permission", "14.8.43", "Allowed to request", "Not allowed to request").
			Shortened("", "not allowed to request the floor").Noting(1)
	txDemandPriority = space.Number("tx_demand_priority", 2, "TX demand priority", "14.8.47").Named(ie.Value(0, "Low"), ie.Value(1, "High"),
		ie.Value(2, "Pre-emptive").Alerting(), ie.Value(3, "Emergency pre-emptive").ForEmergency()).InSummary("{m} priority")

	CircuitModeType = named("circuit_mode_type", 3, "Circuit mode type", "14.8.17a", "Speech, TCH/S", "Unprotected, TCH/7,2",
		"TCH/4,8, N = 1", "TCH/4,8, N = 4", "TCH/4,8, N = 8", "TCH/2,4, N = 1", "TCH/2,4, N = 4", "TCH/2,4, N = 8").
		Shortened("", "data", "data", "data", "data", "data", "data", "data").Noting(1, 2, 3, 4, 5, 6, 7)
	CommunicationType = named("communication_type", 2, "Communication type", "14.8.17c",
		"Point-to-point", "Point-to-multipoint", "Acknowledged point-to-multipoint", "Broadcast").
		Shortened("individual", "group", "acknowledged group").InSummary("{m}")
	basicService = ie.Group(space.Group("basic_service_information", "Basic service", "14.8.2"),
		CircuitModeType,
		named("encryption_flag", 1, "Encryption flag", "14.8.21a", "Clear", "End-to-end encrypted").Noting(1),
		CommunicationType,
		ie.If(ie.Is(CircuitModeType, 0), named("speech_service", 2, "Speech service", "14.8.40", "TETRA encoded speech", "", "", "Proprietary speech")),
		ie.If(ie.Not(ie.Is(CircuitModeType, 0)), named("slots_per_frame", 2, "Slots per frame", "14.8.39a", "1 slot", "2 slots", "3 slots", "4 slots")))
	modify = ie.Group(space.Group("modify", "Modify", "14.8.26"), duplex, basicService)

	CallingSSI      = space.Number("calling_party_ssi", 24, "Calling party SSI", "14.8.11").Marked(ie.Identity).InSummary("from {n}")
	CalledSSI       = space.Number("called_party_ssi", 24, "Called party SSI", "14.8.8").Marked(ie.Identity).InSummary("to {n}")
	transmittingSSI = space.Number("transmitting_party_ssi", 24, "Transmitting party SSI", "14.8.46").Marked(ie.Identity).InSummary("talker {n}")

	callingParty      = party("calling_party", "Calling party", CallingSSI, "14.8.9", "14.8.10", "")
	calledParty       = party("called_party", "Called party", CalledSSI, "14.8.5", "14.8.7", "14.8.6")
	transmittingParty = party("transmitting_party", "Transmitting party", transmittingSSI, "14.8.44", "14.8.45", "")
	otherParty        = party("other_party", "Other party",
		space.Number("other_party_ssi", 24, "Other party SSI", "14.8.27d").Marked(ie.Identity).InSummary("with {n}"), "14.8.27a", "14.8.27c", "14.8.27b")

	// NotSupportedType is the PDU type that a CMCE FUNCTION NOT SUPPORTED refuses.
	NotSupportedType = space.Number("not_supported_pdu_type", 5, "Not-supported PDU type", "14.7.3.2").
				Named(ie.Span(0, 31, "PDU type {n}")).InSummary("PDU type {n}")
)

func percentages() []string {
	names := make([]string, 51)
	for i := range names {
		names[i] = strconv.Itoa(2*i) + " %"
	}
	return names
}

func reserved(value uint32, clause string) *ie.Field {
	return space.Number("reserved", 1, "Reserved", clause).Named(ie.Value(value, "As required")).Closed().Default(value)
}

// party declares an address. It can be a short number address only if shortClause is given.
func party(key, title string, ssi *ie.Field, typeClause, extensionClause, shortClause string) ie.Item {
	kind := space.Number(key+"_type_identifier", 2, "Type identifier", typeClause).
		Named(ie.Value(1, "SSI"), ie.Value(2, "TSI")).Default(1).Selector()
	var short ie.Layout
	if shortClause != "" {
		kind.Named(ie.Value(0, "Short number address"))
		short = ie.Seq(ie.If(ie.Is(kind, 0),
			space.Number(key+"_short_number_address", 8, "Short number address", shortClause).Marked(ie.Identity).InSummary("short number {n}")))
	}
	mni := ss.NewMNI(space, key+"_", extensionClause).InSummary()
	return ie.Group(space.Group(key, title, typeClause), kind.Closed(), short,
		ie.If(ie.Is(kind, 1, 2), ssi),
		ie.If(ie.Is(kind, 2), mni.Layout()))
}

// shortData keeps data of 64 bits or more raw, because JSON readers round numbers that large.
func shortData() ie.Layout {
	kind := named("short_data_type_identifier", 2, "Short data type", "14.8.38", "16 bits", "32 bits", "64 bits", "Variable length").Selector()
	length := space.Length("length", "14.8.24").Counts(ie.Counting{})
	data := space.Raw("user_defined_data_4", "User defined data-4", "14.8.52").Holding(sds.InData).Tentatively()
	return ie.Seq(kind,
		ie.If(ie.Is(kind, 0), space.Number("user_defined_data_1", 16, "User defined data-1", "14.8.49").Marked(ie.Private).InSummary("data {n}")),
		ie.If(ie.Is(kind, 1), space.Number("user_defined_data_2", 32, "User defined data-2", "14.8.50").Marked(ie.Private).InSummary("data {n}")),
		ie.If(ie.Is(kind, 2), ie.Fixed(space.Raw("user_defined_data_3", "User defined data-3", "14.8.51").Marked(ie.Private).InSummary("data 0x"), 64)),
		ie.If(ie.Is(kind, 3), length, ie.Sized(data, length, 1)))
}

func notSupported() ie.Layout {
	const clause = "14.7.3.2"
	present := named("call_identifier_present", 1, "Call identifier present", "14.8.3a", "Not present", "Present").Selector()
	pointer := space.Number("pointer", 8, "Pointer", clause).Named(ie.Value(0, "The PDU type itself"), ie.Span(1, 255, "Bit {n}"))
	length := space.Number("length", 8, "Length", clause).Named(ie.Span(0, 255, "{n} bits")).Counts(ie.Counting{})
	reachesPointer := ie.Check(func(d *ie.Decoder) {
		at, _ := d.Value(pointer)
		if bits, _ := d.Value(length); bits < at {
			d.Report(ie.Diagnostic{Code: ie.UnmetCondition, Text: "the extract has {A}, and should reach the pointer at {b}", A: int64(bits), B: int64(at)})
		}
	})
	return ie.Seq(NotSupportedType, present, ie.If(ie.Is(present, 1), CallIdentifier), pointer,
		ie.If(ie.Not(ie.Is(pointer, 0)), length, ie.Sized(space.Raw("extract", "Received PDU extract", clause), length, 1), reachesPointer))
}

// routeing says which SwMI an uplink SS PDU is for.
func routeing(clause string, names ...string) ie.Layout {
	f := named("routeing", 2, "Routeing", clause, names...).Selector()
	return ie.Seq(f, ie.If(ie.Is(f, 3), ss.NewMNI(space, "", clause).Layout()))
}
