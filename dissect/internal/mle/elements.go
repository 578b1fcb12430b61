package mle

import (
	"fmt"
	"strconv"

	"ppcdump/dissect/internal/cell"
	ie "ppcdump/ieformat"
)

// The elements of clause 18.5.

func named(key string, bits int, title, clause string, names ...string) *ie.Field {
	return space.Number(key, bits, title, clause).Named(ie.Names(names...)...).Closed()
}

// scale declares a field whose values lo to hi stand for first, first+step and so on.
func scale(key string, bits int, title, clause string, lo, hi uint32, first, step int, unit string) *ie.Field {
	var meanings []ie.Meaning
	for v := lo; v <= hi; v++ {
		meanings = append(meanings, ie.Value(v, fmt.Sprintf("%d %s", first+int(v-lo)*step, unit)))
	}
	return space.Number(key, bits, title, clause).Named(meanings...).Closed()
}

func reserved(key string, bits int, clause string) *ie.Field {
	return space.Number(key, bits, "Reserved", clause).Default(0)
}

// reservedOption declares the nth of the type 2 elements that a table reserves.
func reservedOption(n, bits int, clause string) *ie.Field {
	return space.Number("reserved_"+strconv.Itoa(n), bits, "Reserved", clause).Marked(ie.Private)
}

func list(key, title string, bits int, clause string, c ie.Counting, parts ...ie.Part) ie.Layout {
	count := space.Number("number_of_"+key, bits, title+" count", clause).Counts(c)
	if c.Plus > 0 {
		for v := range uint32(1) << bits {
			count.Named(ie.Value(v, strconv.Itoa(int(v)+c.Plus)))
		}
	}
	return ie.Seq(count, ie.Repeat(space.Group(key, title, clause), count, parts...))
}

// countedList declares a count of the given width, followed by that many entries.
func countedList(key, title string, bits int, clause string, parts ...ie.Part) ie.Layout {
	return list(key, title, bits, clause, ie.Counting{}, parts...)
}

func cellCA() *ie.Field {
	return space.Number("cell_identifier", 5, "Cell identifier CA", "18.5.3").Named(ie.Value(0, "Neighbour cell enquiry"), ie.Span(1, 31, "Cell {n}"))
}

func cellDA() *ie.Field {
	return space.Number("cell_identifier_da", 8, "Cell identifier DA", "18.5.3a").
		Named(ie.Value(0, "DA neighbour cell enquiry"), ie.Span(1, 127, "Cell {n}"), ie.Value(255, "CA and DA neighbour cell enquiry")).Closed()
}

func cellLoad() *ie.Field {
	return named("cell_load", 2, "Cell load", "18.5.3b", "Unknown", "Low", "Medium", "High")
}

func servingCellLoad() *ie.Field {
	return cellLoad().Shortened("", "low load", "medium load", "high load").Noting(1, 2, 3)
}

func cellLoadDA() ie.Item {
	const clause = "18.5.3c"
	load := func(key, title string) *ie.Field { return named(key, 1, title, clause, "Low", "High") }
	return ie.Group(space.Group("cell_load_da", "Cell load DA", clause),
		load("tch_load", "TCH load"), load("pdch_load", "PDCH load"), load("control_load", "Control channel load"))
}

func reselectParameters() ie.Item {
	const clause = "18.5.4"
	decibels := func(key, title string) *ie.Field { return scale(key, 4, title, clause, 0, 15, 0, 2, "dB") }
	return ie.Group(space.Group("reselect_parameters", "Cell re-select parameters", clause),
		decibels("slow_threshold", "Slow threshold above fast"), decibels("fast_threshold", "Fast threshold"),
		decibels("slow_hysteresis", "Slow hysteresis"), decibels("fast_hysteresis", "Fast hysteresis"))
}

func maxPower() *ie.Field {
	return scale("max_tx_power", 3, "Maximum MS power", "18.5.13", 1, 7, 15, 5, "dBm")
}

func minLevel() *ie.Field {
	return scale("min_rx_level", 4, "Minimum RX access level", "18.5.12", 0, 15, -125, 5, "dBm")
}

func bandwidth() *ie.Field {
	return named("bandwidth", 3, "Bandwidth", "18.5.1c", "25 kHz", "50 kHz", "100 kHz", "150 kHz")
}

func synchronized() *ie.Field {
	return named("synchronized", 1, "Synchronized", "18.5.18", "Not synchronized", "Synchronized")
}

// The keys of a neighbour's main carrier, and of the carrier of an irregular channel.
const (
	KeyMainCarrier = "main_carrier"
	KeyCarrier     = "carrier"
)

func mainCarrier() *ie.Field {
	return cell.Carrier(space.Number(KeyMainCarrier, 12, "Main carrier", "18.5.10").InSummary("neighbour on carrier {n}"))
}

// neighbourIdentity is the first four type 2 elements of a neighbour cell. Their keys differ from those of U-RESTORE, which
// names the old cell.
func neighbourIdentity() []ie.Part {
	return []ie.Part{
		ie.Group(space.Group("carrier_extension", "Main carrier extension", "18.5.11"), cell.NewBand(space, "18.5.11")),
		space.Number("cell_mcc", 10, "Mobile country code", "18.5.14").Marked(ie.Network),
		space.Number("cell_mnc", 14, "Mobile network code", "18.5.15").Marked(ie.Network),
		space.Number("cell_location_area", 14, "Location area", "18.5.9"),
	}
}

func subscriberClass() *ie.Field {
	return space.Number("subscriber_class", 16, "Subscriber class", "18.5.22")
}

func frameOffset() *ie.Field {
	return space.Number("frame_offset", 6, "TDMA frame offset", "18.5.23").Named(ie.Span(0, 35, "{n} frames")).Closed()
}

func securityParameters() *ie.Field {
	return space.Number("security_parameters", 3, "Security parameters", "18.5.25")
}

// neighbourCA is table 18.64, with the O-bit of example E.18.
func neighbourCA() ie.Layout {
	const clause = "18.5.25"
	mode := named("discontinuous_mode", 2, "Discontinuous mode", clause,
		"Security parameters included", "Carrier sharing", "MCCH sharing", "Traffic carrier sharing")
	timeshare := ie.Group(space.Group("timeshare", "Timeshare or security", clause), mode,
		ie.If(ie.Is(mode, 0), securityParameters()),
		ie.If(ie.Not(ie.Is(mode, 0)), named("reserved_frames", 3, "Reserved frames", clause,
			"1 frame", "2 frames", "3 frames", "4 frames", "6 frames", "9 frames", "12 frames", "18 frames")))
	services := ie.Group(space.Group("service_details", "BS service details", "18.5.2.1"), cell.NewServices(space))
	return ie.Seq(cellCA(),
		named("reselection_types", 2, "Reselection types", "18.5.1", "No forward registration", "No forward registration, expedited",
			"Forward registration", "Forward registration, expedited"),
		synchronized(), cellLoad(), mainCarrier(),
		space.SubOptions(optional(append(neighbourIdentity(), maxPower(), minLevel(), subscriberClass(), services, timeshare, frameOffset())...)...))
}

// neighbourDA is table 18.65.
func neighbourDA() ie.Layout {
	const clause = "18.5.17a"
	loadKnown := named("cell_load_known", 1, "Cell load known", "18.5.3d", "Unknown", "Known").Selector()
	local := space.Number("local_cell_identifier", 8, "Local cell identifier", "18.5.8a").Named(ie.Span(1, 127, "Cell {n}")).Closed()
	services := ie.Group(space.Group("service_details", "BS service details DA", "18.5.2.2"), cell.NewServicesDA(space))
	return ie.Seq(cellDA(),
		named("forward_registration", 1, "Forward registration", "18.5.1a", "Not supported", "Supported"),
		named("expedited_reselection", 1, "Expedited reselection", "18.5.1a", "Not recommended", "Recommended"),
		reserved("reserved", 6, "18.5.1a"),
		synchronized(),
		named("wide_area", 1, "Wide-area cell", "18.5.26", "Not a wide-area cell", "Wide-area cell"),
		named("path_measurements", 2, "C/I path measurements", "18.5.2b", "RSSI", "RSSI or C/I", "C/I"),
		loadKnown, ie.If(ie.Is(loadKnown, 1), cellLoadDA()),
		mainCarrier(),
		named("mcch_modulation", 3, "MCCH modulation", "18.5.11a", "", "", "QAM"),
		bandwidth(),
		space.SubOptions(optional(append(neighbourIdentity(), local, maxPower(), minLevel(), subscriberClass(), services,
			securityParameters(), frameOffset(), reservedOption(1, 3, clause), reservedOption(2, 4, clause), reservedOption(3, 8, clause))...)...))
}

func classIdentifier() *ie.Field {
	return space.Number("channel_class_identifier", 4, "Channel class identifier", "18.5.5c").
		Named(ie.Value(0, "Not specified"), ie.Value(1, "Conforming"), ie.Span(2, 15, "Class {n}")).InSummary("channel class {n}")
}

func channelIdentifier() *ie.Field {
	return space.Number("channel_identifier", 5, "Channel identifier", "18.5.6a").Named(ie.Span(1, 31, "Channel {n}")).Closed().InSummary("{m}")
}

func classIdentifiers(bits int, clause string, c ie.Counting) ie.Layout {
	return list("channel_class_identifiers", "Channel class", bits, clause, c, classIdentifier())
}

func channelIdentifiers(bits int, clause string, c ie.Counting) ie.Layout {
	return list("channel_identifiers", "Channel", bits, clause, c, channelIdentifier())
}

// characteristics is table 18.40.
func characteristics() ie.Layout {
	return ie.Seq(named("modulation", 3, "Modulation mode", "18.5.15a", "pi/4-DQPSK", "D8PSK", "QAM"),
		bandwidth(), maxPower(), minLevel(), reserved("reserved", 5, "18.5.5a"))
}

// channelClass is table 18.41.
func channelClass() ie.Layout {
	return ie.Seq(classIdentifier(), characteristics(), scale("bs_power", 5, "Relative BS power", "18.5.2a", 5, 27, -22, 2, "dB"))
}

// irregularChannel is table 18.96.
func irregularChannel() ie.Layout {
	extended := named("extended", 1, "Extended carrier", "18.5.2e", "Absent", "Present").Framing()
	return ie.Seq(channelIdentifier(), characteristics(), cell.Carrier(space.Number(KeyCarrier, 12, "Carrier number", "18.5.2c")),
		extended, ie.If(ie.Is(extended, 1), cell.NewBand(space, "18.5.2d")))
}

// removedChannels is table 18.92.
func removedChannels() ie.Layout {
	return ie.Seq(classIdentifiers(4, "18.5.18g", ie.Counting{}), channelIdentifiers(5, "18.5.18i", ie.Counting{}))
}

// removalOfCell is tables 18.90 and 18.91 after the cell's identifier.
func removalOfCell() ie.Layout {
	whole := named("remove_cell", 1, "Remove cell or channels", "18.5.21f", "Channel classes or channels", "The whole cell").Selector()
	return ie.Seq(whole, ie.If(ie.Is(whole, 0), removedChannels()))
}

func requestReason() *ie.Field {
	return named("channel_request_reason", 3, "Reason for the request", "18.5.21a", "Unspecified reason",
		"Channel is radio relinquishable", "Channel is radio improvable", "Higher level of service").InSummary("{m}")
}

func retryDelay() *ie.Field {
	return named("retry_delay", 4, "Retry delay", "18.5.6b", "No delay", "5 s", "10 s", "15 s", "20 s", "25 s", "30 s", "40 s",
		"50 s", "60 s", "80 s", "120 s", "300 s", "", "", "No retry permitted").InSummary("retry delay: {m}")
}
