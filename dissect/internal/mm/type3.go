package mm

import (
	"slices"

	ie "ppcdump/ieformat"
)

// The identifiers of type 3 and type 4 elements (tables 16.95 and 16.95a).
const (
	groupReportResponse = 4
	dmAddress           = 6
	proprietary         = 15

	defaultLifetime        = 1
	newRegisteredArea      = 2
	securityDownlink       = 3
	locationAccept         = 5
	groupsDownlink         = 7
	authenticationDownlink = 10
	groupSecurity          = 12
	cellTypeControl        = 13

	locationDemand       = 3
	groupsUplink         = 8
	authenticationUplink = 9
	extendedCapabilities = 11
)

// elements holds the type 3 and type 4 elements of one direction, by identifier.
type elements map[uint32]ie.Type3

// options returns the type 3 and 4 elements of a PDU whose table lists the identifiers in that order. The other elements are
// decoded too, and marked as foreign.
func (all elements) options(ids ...uint32) []ie.Option {
	options := make([]ie.Option, 0, len(all)+1)
	for id, el := range all {
		if !slices.Contains(ids, id) {
			el = el.Foreign()
		}
		options = append(options, el)
	}
	if !slices.IsSorted(ids) {
		options = append(options, ie.TableOrder(ids))
	}
	return options
}

// raw declares an element that another document defines.
func (b *builder) raw(id uint32, key, title string) ie.Type3 {
	return ie.Element(id, b.space.Group(key, title, "16.10.51"), b.space.Raw(key, title, "16.10.51"))
}

func (b *builder) commonElements() elements {
	return elements{
		groupReportResponse: ie.Element(groupReportResponse, b.space.Group("group_report_response", "Group report response", "16.10.27a"),
			b.named("group_report_response", 1, "Group report response", "16.10.27a", "Group report complete").InSummary("{m}")),
		dmAddress: b.raw(dmAddress, "dm_ms_address", "DM-MS address"),
		proprietary: ie.Element(proprietary, b.space.Group("proprietary", "Proprietary", "16.10.41"),
			b.space.Number("owner", 8, "Owner", "16.10.41"),
			b.space.Raw("proprietary_information", "Proprietary information", "16.10.41")).Repeatable(),
	}
}

func (b *builder) lifetime(key, title, clause string) *ie.Field {
	return b.named(key, 2, title, clause, "Attachment not needed", "Attachment required at next ITSI attach",
		"Attachment not allowed at next ITSI attach", "Attachment required at next location update")
}

// groupAddress is the end of tables 16.54 and 16.58. Only the downlink has the fourth address type.
func (b *builder) groupAddress(dir ie.Direction) ie.Layout {
	names := []string{"GSSI", "GTSI", "(V)GSSI"}
	gssi, extension, visitor := []uint32{0, 1}, []uint32{1}, []uint32{2}
	if dir == ie.Down {
		names = append(names, "GTSI and (V)GSSI")
		gssi, extension, visitor = append(gssi, 3), append(extension, 3), append(visitor, 3)
	}
	kind := b.named("group_address_type", 2, "Address type", "16.10.15", names...).Selector()
	return ie.Seq(kind, ie.If(ie.Is(kind, gssi...), b.GSSI), ie.If(ie.Is(kind, extension...), b.mni), ie.If(ie.Is(kind, visitor...), b.VGSSI))
}

func (b *builder) downlinkElements() elements {
	sp := b.space
	groups := sp.Type4(groupsDownlink, sp.Group("groups", "Group identity", "16.10.22"),
		b.Detach,
		ie.If(ie.Is(b.Detach, 0), b.Lifetime, b.classOfUsage),
		ie.If(ie.Is(b.Detach, 1), b.named("detachment_reason", 2, "Detachment reason", "16.10.20",
			"Unknown group identity", "Temporary 1 detachment", "Temporary 2 detachment", "Permanent detachment").InSummary(" ({m})")),
		b.groupAddress(ie.Down))

	all := b.commonElements()
	all[defaultLifetime] = ie.Element(defaultLifetime, sp.Group("default_attachment_lifetime", "Default attachment lifetime", "16.10.7a"),
		b.DefaultLifetime)
	all[newRegisteredArea] = sp.Type4(newRegisteredArea, sp.Group("registered_areas", "New registered area", "16.10.40"),
		b.named("la_timer", 3, "LA timer", "16.10.33", "10 min", "30 min", "1 hour", "2 hours", "4 hours", "8 hours", "24 hours", "No timing"),
		b.locationArea(),
		sp.SubOptions(
			ie.Optional(sp.Number("lacc", 10, "LA country code", "16.10.31").Marked(ie.Network)),
			ie.Optional(sp.Number("lanc", 14, "LA network code", "16.10.32").Marked(ie.Network))))
	all[securityDownlink] = b.raw(securityDownlink, "security_downlink", "Security downlink")
	all[locationAccept] = ie.Element(locationAccept, sp.Group("location_accept", "Group location accept", "16.10.23"),
		b.Rejected, b.reserved("reserved", 1, "16.10.23"), sp.SubOptions(groups)).Nested()
	all[groupsDownlink] = groups
	all[authenticationDownlink] = b.raw(authenticationDownlink, "authentication_downlink", "Authentication downlink")
	all[groupSecurity] = ie.Element(groupSecurity, sp.Group("group_security", "Group security information", "16.10.51"),
		sp.Number("number_of_group_security_elements", 6, "Number of elements", "E.1.1"),
		sp.Raw("group_security", "Group security information", "16.10.51"))
	all[cellTypeControl] = b.cellTypeControl()
	return all
}

func (b *builder) uplinkElements() elements {
	sp := b.space
	groups := sp.Type4(groupsUplink, sp.Group("groups", "Group identity", "16.10.27"),
		b.Detach,
		ie.If(ie.Is(b.Detach, 0), b.classOfUsage),
		ie.If(ie.Is(b.Detach, 1), b.named("detachment_reason", 2, "Detachment reason", "16.10.21",
			"Unknown group identity", "No valid end-to-end encryption key", "User initiated", "Capacity exceeded").InSummary(" ({m})")),
		b.groupAddress(ie.Up))

	all := b.commonElements()
	all[locationDemand] = ie.Element(locationDemand, sp.Group("location_demand", "Group location demand", "16.10.24"),
		b.reserved("reserved", 1, "16.10.24"), b.DetachAll, sp.SubOptions(groups)).Nested()
	all[groupsUplink] = groups
	all[authenticationUplink] = b.raw(authenticationUplink, "authentication_uplink", "Authentication uplink")
	all[extendedCapabilities] = b.extendedCapabilities()
	return all
}

func (b *builder) locationArea() *ie.Field {
	return b.space.Number("location_area", 14, "Location area", "16.10.30").InSummary("location area {n}")
}

// cellTypes is a list and its control, whose values from 10 up count an unordered list (tables 16.78 and 16.84).
func (b *builder) cellTypes(key, title, typeClause, controlClause string) ie.Layout {
	control := b.space.Number(key+"_list_control", 4, title+" list control", controlClause).
		Named(ie.Value(0, "No cell type"), ie.Value(1, "1 cell type"), ie.Span(2, 8, "{n} cell types, by preference")).
		Named(ie.Value(10, "2 cell types, unordered"), ie.Value(11, "3 cell types, unordered"), ie.Value(12, "4 cell types, unordered"),
			ie.Value(13, "5 cell types, unordered"), ie.Value(14, "6 cell types, unordered"), ie.Value(15, "7 cell types, unordered")).
		Closed().Counts(ie.Counting{}.Wrapping(8))
	return ie.Seq(control, ie.Repeat(b.space.Group(key+"_cell_types", title+" cell types", typeClause), control,
		b.named(key+"_cell_type", 3, title+" cell type", typeClause, "CA cell", "DA cell")))
}

// cellTypeControl is table 16.29.
func (b *builder) cellTypeControl() ie.Type3 {
	const clause = "16.10.1a"
	revert := b.named("revert_to_user_setting", 1, "Revert to user setting", "16.10.43e", "Use the SwMI's cell types", "Revert").Selector()
	return ie.Element(cellTypeControl, b.space.Group("cell_type_control", "Cell type control", clause),
		revert,
		ie.If(ie.Is(revert, 0),
			b.cellTypes("required", "Required", "16.10.43a", "16.10.43b"),
			b.cellTypes("preferred", "Preferred", "16.10.40a", "16.10.40b")),
		b.space.SubOptions(ie.Optional(b.space.Number("reserved", 4, "Reserved", clause)))).Nested()
}

// extendedCapabilities is table 16.41.
func (b *builder) extendedCapabilities() ie.Type3 {
	const clause, directAccess = "16.10.10a", 1
	request := b.named("cell_type_request", 3, "Cell type request", clause, "Conventional access", "Direct access")
	options := []ie.Option{ie.Optional(b.qamCapabilities())}
	for _, n := range "1234567" {
		options = append(options, ie.Optional(b.space.Number("reserved_"+string(n), 16, "Reserved", clause).Marked(ie.Private)))
	}
	return ie.Element(extendedCapabilities, b.space.Group("extended_capabilities", "Extended capabilities", clause),
		b.supported("air_to_ground", "Air to ground", clause),
		request,
		ie.If(ie.Is(request, directAccess),
			b.supported("dqpsk_packet_data", "pi/4-DQPSK packet data", clause),
			b.supported("part_time_reception", "Part-time reception", clause)),
		ie.If(ie.Not(ie.Is(request, directAccess)), b.reserved("cell_type_reserved", 2, clause)),
		b.supported("conventional_access", "CA capability", clause),
		b.supported("direct_access", "DA capability", clause),
		b.reserved("reserved", 10, clause),
		b.space.SubOptions(options...)).Nested()
}

// qamCapabilities is table 16.79.
func (b *builder) qamCapabilities() ie.Item {
	const clause = "16.10.41a"
	return ie.Group(b.space.Group("qam_capabilities", "QAM capabilities", clause),
		b.named("qam_level", 3, "Highest downlink level", clause, "", "16-QAM", "64-QAM"),
		b.supported("qam_fast_switching", "QAM fast switching", clause),
		b.supported("qam_25_khz", "QAM in 25 kHz", clause),
		b.supported("qam_50_khz", "QAM in 50 kHz", clause),
		b.supported("qam_100_khz", "QAM in 100 kHz", clause),
		b.supported("qam_150_khz", "QAM in 150 kHz", clause),
		b.reserved("qam_reserved", 6, clause),
		b.named("qam_single_slot", 1, "Slots for QAM", clause, "Multislot and single slot", "Single slot only"),
		b.named("qam_clch_needed", 1, "CLCH-Q on carrier change", clause, "Not needed", "Needed"))
}
