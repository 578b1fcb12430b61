package mac

import (
	"encoding/binary"
	"sync"

	"ppcdump/capture"
	"ppcdump/dissect/internal/cell"
	ie "ppcdump/ieformat"
)

func sysinfo() ie.Layout {
	const clause, mle = "21.4.4.1", "18.4.2.2"
	n := func(key string, bits int, title string) *ie.Field { return space.Number(key, bits, title, clause) }
	keyed := named("cipher_key_flag", 1, "Hyperframe or key", clause, "Hyperframe number", "Cipher key identifier").Selector()
	return ie.Seq(
		cell.Carrier(n("main_carrier", 12, "Main carrier").InSummary("carrier {n}")), cell.NewBand(space, clause),
		n("secondary_control_channels", 2, "Secondary control channels"),
		n("max_tx_power", 3, "MS_TXPWR_MAX_CELL"), n("min_rx_level", 4, "RXLEV_ACCESS_MIN"),
		n("access_parameter", 4, "ACCESS_PARAMETER"), n("downlink_timeout", 4, "RADIO_DOWNLINK_TIMEOUT"),
		keyed, ie.If(ie.Is(keyed, 0), n("hyperframe", 16, "Hyperframe number")), ie.If(ie.Is(keyed, 1), n("cipher_key", 16, "Cipher key identifier")),
		n("optional_field_flag", 2, "Optional field flag"), n("optional_field", 20, "Optional field"),
		space.Number("location_area", 14, "Location area", mle).InSummary("location area {n}"),
		space.Number("subscriber_class", 16, "Subscriber class", mle),
		serviceDetails())
}

// serviceDetails is shared by the SYSINFO of every channel.
var serviceDetails = sync.OnceValue(func() *ie.Field {
	return space.Number("service_details", 12, "BS service details", "18.4.2.2").MadeOf(cell.NewServices(space))
})

func accessDefine() ie.Layout {
	const clause = "21.4.4.3"
	n := func(key string, bits int, title string) *ie.Field { return space.Number(key, bits, title, clause) }
	optional := named("optional", 2, "Optional field flag", clause, "None", "Subscriber class", "GSSI").Selector()
	return ie.Seq(
		named("assigned", 1, "Control channel", clause, "Common", "Assigned"),
		named("access_code", 2, "Access code", clause, "A", "B", "C", "D").InSummary("access code {m}"),
		n("imm", 4, "IMM"), n("wt", 4, "WT"), n("nu", 4, "Nu"), n("frame_length_factor", 1, "Frame-length factor"),
		n("timeslot_pointer", 4, "Timeslot pointer"), n("min_priority", 3, "Minimum PDU priority").InSummary("minimum priority {n}"),
		optional, ie.If(ie.Is(optional, 1), n("subscriber_class", 16, "Subscriber class")), ie.If(ie.Is(optional, 2), n("gssi", 24, "GSSI").Marked(ie.Identity)),
		n("filler", 3, "Filler bits").Default(4))
}

// sysinfoCode is the first four bits of SYSINFO: the PDU type and the broadcast type.
const sysinfoCode = 0b1000

// MainCarrier returns the carrier and band of a block that starts with SYSINFO, without decoding the rest.
func MainCarrier(b *capture.Block) (carrier uint32, band cell.Band, ok bool) {
	const carrierAt, carrierBits = 4, 12
	if b.Bits.Len < capture.BNCH.Bits() || b.Bits.Data[0]>>4 != sysinfoCode || b.Dir != ie.Down || b.Layer != capture.LayerMAC ||
		b.Channel == capture.BSCH || b.Channel == capture.AACH {
		return 0, 0, false
	}
	word := binary.BigEndian.Uint32(b.Bits.Data) << carrierAt
	return word >> (32 - carrierBits), cell.Band(word << carrierBits >> (32 - cell.BandBits)), true
}

// The bit offsets of the network identity in SYNC.
const (
	mccOffset = 31
	mncOffset = 41
)

func syncPDU() *ie.PDU {
	const clause, mle = "21.4.4.2", "18.4.2.1"
	n := func(key string, bits int, title string) *ie.Field { return space.Number(key, bits, title, clause) }
	return space.PDU(Sync, ie.Down, clause,
		n("system_code", 4, "System code"), n("colour_code", 6, "Colour code").InSummary("colour code {n}"),
		named("timeslot", 2, "Timeslot number", clause, "Timeslot 1", "Timeslot 2", "Timeslot 3", "Timeslot 4"),
		n("frame", 5, "Frame number"), n("multiframe", 6, "Multiframe number"),
		named("sharing_mode", 2, "Sharing mode", clause, "Continuous transmission", "Carrier sharing", "MCCH sharing", "Traffic carrier sharing"),
		n("reserved_frames", 3, "TS reserved frames"),
		named("dtx", 1, "U-plane DTX", clause, "Not allowed", "Allowed"),
		named("frame18_extension", 1, "Frame 18 extension", clause, "Not allowed", "Allowed"),
		reserved("reserved", 1, clause),
		MCC, MNC,
		space.Number("neighbour_broadcast", 2, "Neighbour cell broadcast", mle),
		named("cell_load", 2, "Cell load", mle, "Unknown", "Low", "Medium", "High"),
		named("late_entry", 1, "Late entry", mle, "Not supported", "Supported"))
}

// Network returns the MCC and MNC of a whole BSCH block, without decoding the rest.
func Network(b ie.Bits) (mcc, mnc uint32) {
	return b.Uint(mccOffset, MCC.Bits), b.Uint(mncOffset, MNC.Bits)
}

// PlausibleSync reports whether 60 bits of unknown origin could be a SYNC. Any 60 bits decode as one.
func PlausibleSync(b ie.Bits) bool {
	const lastSystemCode = 5
	frame, multiframe := b.Uint(12, 5), b.Uint(17, 6)
	return b.Uint(0, 4) <= lastSystemCode && 1 <= frame && frame <= 18 && 1 <= multiframe && multiframe <= 60
}
