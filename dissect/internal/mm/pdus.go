package mm

import (
	"slices"

	ie "ppcdump/ieformat"
)

// The PDU types that have sub types (table 16.75).
const (
	downOTAR           = 0
	downAuthentication = 1
	downStatus         = 12
	upAuthentication   = 0
	upStatus           = 3
	upOTAR             = 5
	upInformation      = 6

	notSupported     = 15
	notSupportedName = "MM PDU/FUNCTION NOT SUPPORTED"
)

var (
	downNames = []string{"D-OTAR", AuthenticationDown, "D-CK CHANGE DEMAND", Disable, Enable, UpdateAccept, UpdateCommand,
		UpdateReject, "", UpdateProceeding, GroupsDown, GroupsDownAck, "D-MM STATUS", notSupported: notSupportedName}
	upNames = []string{AuthenticationUp, ITSIDetach, UpdateDemand, "U-MM STATUS", "U-CK CHANGE RESULT", "U-OTAR",
		"U-INFORMATION PROVIDE", GroupsUp, GroupsUpAck, "U-TEI PROVIDE", "", DisableStatus, notSupported: notSupportedName}

	downStatuses = []string{"", "D-CHANGE OF ENERGY SAVING MODE REQUEST", "D-CHANGE OF ENERGY SAVING MODE RESPONSE",
		"D-DUAL WATCH MODE RESPONSE", "D-TERMINATING DUAL WATCH MODE RESPONSE", "D-CHANGE OF DUAL WATCH MODE REQUEST", "",
		"D-MS FREQUENCY BANDS REQUEST", "D-DISTANCE REPORTING REQUEST"}
	upStatuses = []string{"", "U-CHANGE OF ENERGY SAVING MODE REQUEST", "U-CHANGE OF ENERGY SAVING MODE RESPONSE",
		"U-DUAL WATCH MODE REQUEST", "U-TERMINATING DUAL WATCH MODE REQUEST", "U-CHANGE OF DUAL WATCH MODE RESPONSE",
		"U-START OF DIRECT MODE OPERATION", "U-MS FREQUENCY BANDS INFORMATION"}
)

// A tableBuilder collects the PDUs of one direction.
type tableBuilder struct {
	*builder
	dir             ie.Direction
	names, statuses []string
	statusType      uint32
	pduType, status *ie.Field
	elements        elements
	pdus            []*ie.PDU
}

func (b *builder) newTableBuilder(dir ie.Direction) *tableBuilder {
	l := &tableBuilder{builder: b, dir: dir, names: upNames, statuses: upStatuses, statusType: upStatus}
	if dir == ie.Down {
		l.names, l.statuses, l.statusType = downNames, downStatuses, downStatus
	}
	l.pduType = b.named("pdu_type", 4, "PDU type", "16.10.39", l.names...)
	l.status = b.statusField("status", dir)
	return l
}

func (b *builder) statusField(key string, dir ie.Direction) *ie.Field {
	title, clause, names := "Status uplink", "16.10.48a", upStatuses
	if dir == ie.Down {
		title, clause, names = "Status downlink", "16.10.48", downStatuses
	}
	return b.space.Number(key, 6, title, clause).Named(ie.Names(names...)...).
		Named(ie.Span(16, 31, "Direct mode gateway"), ie.Span(32, 47, "Network or user specific")).Closed()
}

func (l *tableBuilder) pdu(code uint32, clause string, parts ...ie.Part) {
	l.pdus = append(l.pdus, l.space.PDU(l.names[code], l.dir, clause, ie.Type(l.pduType, code), ie.Seq(parts...)))
}

func (l *tableBuilder) statusPDU(status uint32, clause string, parts ...ie.Part) {
	l.pdus = append(l.pdus, l.space.PDU(l.statuses[status], l.dir, clause,
		ie.Type(l.pduType, l.statusType), ie.Type(l.status, status), ie.Seq(parts...)))
}

// tail ends a PDU with its type 2 elements, and the type 3 and 4 elements that its table lists.
func (l *tableBuilder) tail(type2 []ie.Option, ids ...uint32) ie.Item {
	return l.space.Tail(slices.Concat(type2, l.elements.options(ids...))...)
}

// optional makes a type 2 element of each part.
func optional(parts ...ie.Part) []ie.Option {
	var options []ie.Option
	for _, p := range parts {
		options = append(options, ie.Optional(p))
	}
	return options
}

// table adds MM PDU/FUNCTION NOT SUPPORTED and the fallback for an MM STATUS with no layout, and returns the finished table.
func (l *tableBuilder) table(statusClause string) *ie.Table {
	other := l.statusField("status", l.dir).Default(32).InSummary("status {n} ({m})")
	l.pdu(l.statusType, statusClause, other, ie.Opaque(l.body(), "392-2 gives no layout for this status"))
	l.pdu(notSupported, "16.9.4.1", l.notSupported())
	return ie.NewTable(Layer, l.space.PDU("", ie.Either, "16.9", l.pduType, ie.Unknown(l.pduType)), l.pdus...)
}

func (b *builder) body() *ie.Field { return b.space.Raw("body", "Body", "16.9") }

// downlink is clause 16.9.2.
func (b *builder) downlink() *ie.Table {
	l := b.newTableBuilder(ie.Down)
	l.elements = b.downlinkElements()
	subscriberClass := b.space.Number("subscriber_class", 16, "Subscriber class", "16.10.49")

	l.pdu(5, "16.9.2.7", b.AcceptType, l.tail(optional(b.SSI, b.mni, subscriberClass, b.energyInformation, b.scch),
		newRegisteredArea, securityDownlink, locationAccept, defaultLifetime, authenticationDownlink, groupSecurity, cellTypeControl, proprietary))
	l.pdu(6, "16.9.2.8", b.ReportRequest, b.ciphering, l.tail(optional(b.mni), cellTypeControl, proprietary))
	l.pdu(7, "16.9.2.9", b.UpdateType, b.RejectCause, b.ciphering, l.tail(optional(b.mni), cellTypeControl, proprietary))
	l.pdu(9, "16.9.2.10", b.SSI, b.mni, l.tail(nil, proprietary))
	l.pdu(10, "16.9.2.1", b.ReportRequest, b.AckRequest, b.DetachAll, l.tail(nil, proprietary, groupReportResponse, groupsDownlink, groupSecurity))
	l.pdu(11, "16.9.2.2", b.Rejected, b.reserved("reserved", 1, "16.9.2.2"), l.tail(nil, proprietary, groupsDownlink, groupSecurity))

	l.statusPDU(1, "16.9.2.5.2", b.energyInformation, l.tail(nil, proprietary))
	l.statusPDU(2, "16.9.2.5.3", b.energyInformation, l.tail(nil, proprietary))
	l.statusPDU(3, "16.9.2.5.4", b.energyInformation,
		b.named("dual_watch_result", 3, "Dual watch result", "16.10.43d", "Rejected", "Dual watch not supported", "Accepted").InSummary("{m}"),
		b.reserved("reserved", 8, "16.9.2.5.4"), l.tail(optional(b.scch), proprietary))
	l.statusPDU(4, "16.9.2.5.5", b.reserved("reserved", 8, "16.9.2.5.5"), l.tail(optional(b.energyInformation, b.scch), proprietary))
	l.statusPDU(5, "16.9.2.5.6", b.energyInformation,
		b.named("dual_watch_change_reason", 3, "Reason for change", "16.10.41b", "Dual watch terminated", "Change of energy economy group").InSummary("{m}"),
		b.reserved("reserved", 8, "16.9.2.5.6"), l.tail(optional(b.scch), proprietary))
	l.statusPDU(7, "16.9.2.5.8", l.tail(nil, proprietary))
	l.statusPDU(8, "16.9.2.5.9", b.distanceTimer(),
		b.named("distance_reporting_validity", 1, "Reporting validity", "16.10.7c", "Until next location update", "Until next ITSI attach or migration"),
		l.tail(nil, proprietary))

	l.security(downOTAR, "A.2", b.otarSubtype("otar_subtype", ie.Down))
	l.security(downAuthentication, "A.1", b.authenticationSubtype("authentication_subtype"))
	l.security(2, "A.8.59")
	l.disable()
	l.enable()
	return l.table("16.9.2.5.1")
}

// uplink is clause 16.9.3.
func (b *builder) uplink() *ie.Table {
	l := b.newTableBuilder(ie.Up)
	l.elements = b.uplinkElements()
	appendLA := b.named("append_la", 1, "Request to append LA", "16.10.43", "This LA only", "Append to registered area")
	laInformation := ie.Group(b.NextArea,
		b.locationArea(), b.named("zero_bit", 1, "Zero bit", "16.10.53", "As required").Default(0))

	l.pdu(1, "16.9.3.3", l.tail(optional(b.mni), proprietary))
	l.pdu(2, "16.9.3.4", b.UpdateType, appendLA, b.ciphering, l.tail(optional(b.classOfMS(), b.energyMode, laInformation, b.SSI, b.mni),
		locationDemand, groupReportResponse, authenticationUplink, extendedCapabilities, proprietary))
	l.pdu(7, "16.9.3.1", b.ReportRequest, b.DetachAll, l.tail(nil, groupReportResponse, groupsUplink, proprietary))
	l.pdu(8, "16.9.3.2", b.Rejected, l.tail(nil, groupsUplink, proprietary))

	l.statusPDU(1, "16.9.3.5.2", b.energyMode, l.tail(nil, proprietary))
	l.statusPDU(2, "16.9.3.5.3", b.energyMode, l.tail(nil, proprietary))
	l.statusPDU(3, "16.9.3.5.4", b.energyMode,
		b.named("type_2_repeater", 1, "Type 2 repeater", "16.10.37b", "Not expected", "Expected"),
		b.named("dual_watch_mode", 1, "Dual watch mode", "16.10.8b", "Full dual watch", "Idle dual watch").InSummary("{m}"),
		l.tail(b.directMode(), proprietary))
	l.statusPDU(4, "16.9.3.5.5", b.reserved("reserved", 8, "16.9.3.5.5"), l.tail(optional(b.energyMode), proprietary))
	l.statusPDU(5, "16.9.3.5.6", b.energyMode, b.reserved("reserved", 8, "16.9.3.5.6"), l.tail(nil, proprietary))
	l.statusPDU(6, "16.9.3.5.7", b.reserved("reserved", 5, "16.9.3.5.7"), l.tail(b.directMode(), proprietary))
	l.statusPDU(7, "16.9.3.5.9", b.frequencyBands(), l.tail(nil, proprietary))

	l.security(upAuthentication, "A.1", b.authenticationSubtype("authentication_subtype"))
	l.security(4, "A.8.59")
	l.security(upOTAR, "A.2", b.otarSubtype("otar_subtype", ie.Up))
	l.security(upInformation, "A.5.6", b.informationSubtype("information_subtype"))
	l.security(9, "A.5.1")
	l.disableStatus()
	return l.table("16.9.3.5.1")
}
