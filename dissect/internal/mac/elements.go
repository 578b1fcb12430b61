package mac

import (
	"slices"

	"ppcdump/dissect/internal/cell"
	ie "ppcdump/ieformat"
)

var space = ie.NewSpace("mac", "392-2")

// named declares a field whose unnamed values draw no warning, because ppcdump checks the signalling and not the MAC.
func named(key string, bits int, title, clause string, names ...string) *ie.Field {
	return space.Number(key, bits, title, clause).Named(ie.Names(names...)...)
}

func flag(key, title, clause string) *ie.Field {
	return named(key, 1, title, clause, "Absent", "Present")
}

const (
	clauseResource   = "21.4.3.1"
	clauseAccess     = "21.4.2.1"
	clauseAllocation = "21.5.2"
	clauseCommon     = "21.4" // for a field that PDUs of both directions have

	// The values of a length indication that have a special meaning.
	secondHalfStolen = 62
	fragmentStart    = 63
)

var (
	fill      = named("fill", 1, "Fill bit indication", clauseCommon, "No fill bits", "Fill bits present").Patched()
	fillBits  = space.Raw("fill_bits", "Fill bits", "23.4.2.2")
	blockFill = space.Raw("block_fill", "Fill to end of block", "23.4.2.2")
	sdu       = space.Raw("sdu", "TM-SDU", clauseCommon).Tagged(tagSDU)
	body      = space.Raw("body", "Body", "21.4.1")

	positionOfGrant = named("position_of_grant", 1, "Position of grant", clauseResource, "Current channel", "Allocated channel").Tagged(tagPosition).Default(0)
	encryptionMode  = space.Number("encryption_mode", 2, "Encryption mode", clauseResource).Tagged(tagEncryption).
			Named(ie.Value(0, "Not encrypted"), ie.Span(1, 3, "Encrypted").Noted()).Default(0).InSummary("{x}")
	encrypted = space.Number("encrypted", 1, "Encrypted flag", clauseAccess).Tagged(tagEncryption).
			Named(ie.Value(0, "Not encrypted"), ie.Value(1, "Encrypted").Noted()).Default(0).InSummary("{x}")

	downAddressType = named("address_type", 3, "Address type", clauseResource,
		"", "SSI", "Event label", "USSI", "SMI", "SSI and event label", "SSI and usage marker", "SMI and event label").Tagged(tagAddressType).
		Named(ie.Value(0, "Null PDU").Noted()).Default(1).Selector().InSummary("{x}")
	upAddressType = named("address_type", 2, "Address type", clauseAccess, "SSI", "Event label", "USSI", "SMI").Selector()

	// SSI is the address. In an encrypted PDU it is an alias.
	SSI        = space.Number("ssi", 24, "SSI", clauseCommon).Marked(ie.Identity).Tagged(tagAddress)
	eventLabel = space.Number("event_label", 10, "Event label", clauseCommon).Marked(ie.Identity).Tagged(tagLabel).InSummary("event label {n}")
	ussi       = space.Number("ussi", 24, "USSI", clauseCommon).Marked(ie.Identity).Tagged(tagAddress).InSummary("USSI {n}")
	smi        = space.Number("smi", 24, "SMI", clauseCommon).Marked(ie.Identity).Tagged(tagAddress).InSummary("SMI {n}")

	fragmentation = space.Number("fragmentation", 1, "Fragmentation flag", clauseAccess).Tagged(tagFragmentation).
			Named(ie.Value(0, "Not fragmented"), ie.Value(1, "Start of fragmentation").Noted()).Default(0).InSummary("{x}")
	slots       = []string{"1 slot", "2 slots", "3 slots", "4 slots", "5 slots", "6 slots", "8 slots", "10 slots", "13 slots", "17 slots", "24 slots", "34 slots", "51 slots", "68 slots"}
	reservation = named("reservation", 4, "Reservation requirement", "21.5.4", concatNames("1 subslot", slots, "More than 68 slots")...)
	capacity    = named("capacity", 4, "Capacity allocation", "21.5.6", concatNames("First subslot", slots, "Second subslot")...).Tagged(tagCapacity)
	delay       = space.Number("delay", 4, "Granting delay", "21.5.6").Tagged(tagDelay).Named(ie.Value(0, "Next opportunity"),
		ie.Span(1, 13, "After {n} opportunities"), ie.Value(14, "Next frame 18"), ie.Value(15, "Wait for another grant"))
	carrier = cell.Carrier(space.Number("carrier", 12, "Carrier number", clauseAllocation).Tagged(tagCarrier).InSummary("carrier {n}"))

	// MCC and MNC are the network identity in SYNC.
	MCC = space.Number("mcc", 10, "Mobile country code", "18.4.2.1").Marked(ie.Network).InSummary("MCC {n}")
	MNC = space.Number("mnc", 14, "Mobile network code", "18.4.2.1").Marked(ie.Network).InSummary("MNC {n}")
)

func concatNames(first string, middle []string, last ...string) []string {
	return slices.Concat([]string{first}, middle, last)
}

func reserved(key string, bits int, clause string) *ie.Field {
	return space.Number(key, bits, "Reserved", clause).Default(0)
}

// conditional is a flag, followed by parts that are present if it is 1.
func conditional(f *ie.Field, parts ...ie.Part) ie.Layout {
	return ie.Seq(f, ie.If(ie.Is(f, 1), parts...))
}

func powerControl() ie.Layout {
	return conditional(flag("power_flag", "Power control flag", clauseResource).Framing(),
		named("power", 4, "Power control", "21.5.3", "No change", "Up 1 step", "Up 2 steps", "Up 3 steps", "Up 4 steps", "Up 5 steps", "Up 6 steps",
			"Maximum path delay exceeded", "Revert to open loop", "Down 1 step", "Down 2 steps", "Down 3 steps", "Down 4 steps", "Down 5 steps",
			"Down 6 steps", "Radio uplink failure"))
}

func slotGranting() ie.Layout {
	return conditional(flag("grant_flag", "Slot granting flag", clauseResource).Framing(),
		ie.Group(space.Group("slot_granting", "Slot granting", "21.5.6"), capacity, delay))
}

var furtherAugmentation = flag("further", "Further augmentation", clauseAllocation).Tagged(tagFurther).Default(0)

// channelAllocation is table 21.86. In an encrypted PDU it is encrypted too, and stays in the raw SDU.
func channelAllocation() ie.Layout {
	links := []string{"Augmented", "Downlink only", "Uplink only", "Uplink and downlink"}
	patterns := []string{"No pattern", "One pattern", "Two patterns", "Three patterns"}
	upDown := named("up_down", 2, "Up/downlink assigned", clauseAllocation, links...)
	monitoring := named("monitoring", 2, "Monitoring pattern", clauseAllocation, patterns...)
	modulation := named("modulation", 3, "Modulation mode", clauseAllocation, "pi/4-DQPSK", "D8PSK", "QAM")
	napping := named("napping", 2, "Napping status", clauseAllocation, "Not permitted", "Information included", "Current information")
	element := ie.Seq(ie.Group(space.Group("allocation", "Channel allocation", clauseAllocation),
		named("allocation_type", 2, "Allocation type", clauseAllocation, "Replace", "Additional", "Quit and go", "Replace, with CSS channel"),
		space.Number("timeslots", 4, "Timeslots assigned", clauseAllocation).Tagged(tagTimeslots).Named(ie.Value(0, "Common control channel"),
			ie.Value(1, "Timeslot 4"), ie.Value(2, "Timeslot 3"), ie.Value(3, "Timeslots 3, 4"), ie.Value(4, "Timeslot 2"), ie.Span(5, 7, "Bit map of timeslots 1-4"),
			ie.Value(8, "Timeslot 1"), ie.Span(9, 14, "Bit map of timeslots 1-4"), ie.Value(15, "All four timeslots")),
		upDown,
		named("clch", 1, "CLCH permission", clauseAllocation, "No permission", "Immediate permission"),
		named("cell_change", 1, "Cell change", clauseAllocation, "No cell change", "Cell change").Tagged(tagCellChange),
		carrier,
		conditional(flag("extended", "Extended carrier", clauseAllocation).Framing(), cell.NewBand(space, clauseAllocation)),
		monitoring,
		ie.If(ie.Is(monitoring, 0), named("frame18_monitoring", 2, "Frame 18 monitoring", clauseAllocation, patterns...)),
		ie.If(ie.Is(upDown, 0), ie.Group(space.Group("augmentation", "Augmentation", clauseAllocation),
			named("augmented_up_down", 2, "Up/downlink assigned", clauseAllocation, append([]string{"Reserved"}, links[1:]...)...).Spare(0),
			named("bandwidth", 3, "Bandwidth", clauseAllocation, "25 kHz", "50 kHz", "100 kHz", "150 kHz"),
			modulation,
			ie.If(ie.Is(modulation, 2), named("max_qam_level", 3, "Maximum QAM level", clauseAllocation, "", "16-QAM", "64-QAM")),
			ie.If(ie.Not(ie.Is(modulation, 2)), reserved("modulation_reserved", 3, clauseAllocation)),
			named("conforming", 3, "Conforming status", clauseAllocation, "Conforming", "Concentric", "Sectored", "Super-sectored", "Eccentric"),
			space.Number("imbalance", 4, "BS link imbalance", "21.5.2a"),
			space.Number("bs_power", 5, "BS transmit power", "21.5.2b"),
			napping,
			ie.If(ie.Is(napping, 1), space.Number("napping_information", 11, "Napping information", "21.5.2c")),
			reserved("reserved", 4, clauseAllocation),
			conditional(flag("flag_a", "Element A flag", clauseAllocation).Framing(), space.Number("element_a", 16, "Element A", "21.5.2d")),
			conditional(flag("flag_b", "Element B flag", clauseAllocation).Framing(), space.Number("element_b", 16, "Element B", clauseAllocation)),
			furtherAugmentation))))
	return conditional(flag("allocation_flag", "Channel allocation flag", clauseResource).Selector(), &ie.Hook{
		Parts: element,
		Decode: func(d *ie.Decoder) {
			if !isEncrypted(d, d.Variant) {
				d.Run(element)
			}
		},
		Encode: func(e *ie.Encoder) {
			// Only the record's keys tell whether a MAC-END belongs to an encrypted chain.
			if e.Has(element) || e.Object().Get(sdu.Key) == nil {
				e.Run(element)
			}
		},
	})
}
