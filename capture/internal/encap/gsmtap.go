package encap

import (
	"bytes"
	"encoding/binary"
	"errors"

	"ppcdump/capture/internal/skip"
	"ppcdump/capture/internal/tetra"
	"ppcdump/ieformat"
)

// NoTDMA is the frame number of a block that is written with no time. In a packet whose time is 0, it is
// read as neither a time nor a frame number.
const NoTDMA = 1<<32 - 1

const (
	gsmtapVersion    = 2
	gsmtapHeader     = 16
	gsmtapTETRA      = 5
	gsmtapTETRABurst = 6
	gsmtapUplink     = 0x4000
	noTimeslot       = 0xFF

	// These sub types follow the ones in gsmtapChannels.
	gsmtapTraffic        = 8
	gsmtapLastDirectMode = 13
)

// GSMTAP is the version 2 header. Package capture exports a struct with the same fields.
type GSMTAP struct {
	Contents, Payload []byte
	Type, Timeslot    uint8
	ARFCN             uint16
	Uplink            bool
	DBm, SNR          int8
	FrameNumber       uint32
	SubType           uint8
	SubSlot           uint8
}

var (
	ErrGSMTAPShort   = errors.New("GSMTAP header is cut short")
	errGSMTAPVersion = errors.New("not GSMTAP version 2")
)

// Decode reads the header that data starts with.
func (g *GSMTAP) Decode(data []byte) error {
	size := gsmtapSize(data)
	if len(data) > 0 && data[0] != gsmtapVersion {
		return errGSMTAPVersion
	} else if size == 0 {
		return ErrGSMTAPShort
	}
	arfcn := binary.BigEndian.Uint16(data[4:])
	g.Contents, g.Payload = data[:size], data[size:]
	g.Type, g.Timeslot, g.ARFCN, g.Uplink = data[2], data[3], arfcn&(gsmtapUplink-1), arfcn&gsmtapUplink != 0
	g.DBm, g.SNR, g.FrameNumber, g.SubType = int8(data[6]), int8(data[7]), binary.BigEndian.Uint32(data[8:]), data[12]
	g.SubSlot = data[14]
	return nil
}

// Header returns the bytes of the header.
func (g *GSMTAP) Header() []byte {
	arfcn := g.ARFCN
	if g.Uplink {
		arfcn |= gsmtapUplink
	}
	header := append(make([]byte, 0, gsmtapHeader), gsmtapVersion, gsmtapHeader/4, g.Type, g.Timeslot)
	header = append(binary.BigEndian.AppendUint16(header, arfcn), byte(g.DBm), byte(g.SNR))
	return append(binary.BigEndian.AppendUint32(header, g.FrameNumber), g.SubType, 0, g.SubSlot, 0)
}

// gsmtapSize returns the size of the header, or 0 if the header is incomplete.
func gsmtapSize(data []byte) int {
	if len(data) < gsmtapHeader || data[1] < gsmtapHeader/4 || len(data) < 4*int(data[1]) {
		return 0
	}
	return 4 * int(data[1])
}

func isGSMTAP(data []byte) bool {
	return len(data) >= gsmtapHeader && data[0] == gsmtapVersion && data[1] >= gsmtapHeader/4 && data[2] == gsmtapTETRA
}

// gsmtapPenalty scores the evidence that data is not GSMTAP.
func gsmtapPenalty(data []byte) (penalty int) {
	const timeslots = 8
	switch {
	case len(data) < 3 || data[0] != gsmtapVersion || data[1] < gsmtapHeader/4:
		return impossible
	case data[2] != gsmtapTETRA && data[2] != gsmtapTETRABurst:
		penalty += majorPenalty
	}
	if data[1] != gsmtapHeader/4 {
		penalty += minorPenalty
	}
	size := len(data) - 4*int(data[1])
	if size <= 0 {
		return penalty + 2*majorPenalty
	}
	if data[3] >= timeslots && data[3] != noTimeslot {
		penalty += majorPenalty + minorPenalty // a valid timer in Wireshark's header always puts such a value here
	}
	switch subType := data[12]; {
	case data[2] != gsmtapTETRA:
		penalty += minorPenalty
	case subType > gsmtapLastDirectMode:
		penalty += majorPenalty
	case subType >= gsmtapTraffic || size != gsmtapChannels[subType].Bytes():
		penalty += minorPenalty
	}
	return penalty
}

// gsmtapChannels is indexed by sub type. osmo-tetra sends half slots as sub type 0.
var gsmtapChannels = [...]tetra.Channel{tetra.SCHHD, tetra.BSCH, tetra.AACH, tetra.SCHHU, tetra.SCHHD, tetra.SCHF, tetra.BNCH, tetra.STCH}

// readGSMTAP reads the header in place, which is faster than Decode. It leaves the slot and the payload in d.blocks[0] even
// if the packet is skipped, for Placeholder to use.
func (d *Decoder) readGSMTAP(p *Packet) ([]Block, skip.Reason) {
	const latestVersion = 3
	data, size := p.payload, gsmtapSize(p.payload)
	if len(data) > 0 && data[0] != gsmtapVersion {
		if data[0] >= 1 && data[0] <= latestVersion {
			return nil, skip.GSMTAPOtherVersion
		}
		return nil, skip.NotTETRA
	} else if size == 0 {
		return nil, skip.Malformed
	}
	h, payload, b := (*[gsmtapHeader]byte)(data), data[size:], &d.blocks[0]
	kind, arfcn, subType := h[2], binary.BigEndian.Uint16(h[4:]), h[12]
	// A Slot literal would be built on the stack and copied, which stalls the processor.
	b.Slot = Slot{}
	b.TDMA, b.Carrier, b.Timeslot, b.HasTimeslot, b.Dir = binary.BigEndian.Uint32(h[8:]), arfcn&(gsmtapUplink-1), h[3], true, ieformat.Down
	b.Bits.Data = payload
	if arfcn&gsmtapUplink != 0 {
		b.Dir, b.SecondSubslot = ieformat.Up, h[14] == 1
	}
	switch {
	case kind == gsmtapTETRABurst:
		return nil, skip.GSMTAPBurst
	case kind != gsmtapTETRA:
		return nil, skip.NotTETRA
	case len(payload) == 0:
		return nil, skip.Malformed
	case subType < gsmtapTraffic:
	case subType == gsmtapTraffic:
		return nil, skip.Traffic
	case subType > gsmtapLastDirectMode:
		return nil, skip.UnknownChannel
	default:
		return nil, skip.DirectMode
	}
	channel := gsmtapChannels[subType]
	if channel == tetra.STCH && isBareMM(payload, b.Timeslot) {
		return nil, skip.BareMM
	}
	if channel != tetra.AACH && d.previous.isRepeatedBy(h, payload, channel) {
		return nil, skip.Repeated
	}
	if b.TDMA == NoTDMA && p.Time == 0 {
		b.TDMA, b.Untimed = 0, true
	}
	b.setChannel(channel, 8*len(payload))
	return d.blocks[:1], skip.None
}

// isBareMM reports whether a payload is an authentication PDU that sq5bpf-2 sends a second time with no MAC header, labelled
// as STCH. Such a payload starts with MM's protocol discriminator, and either has no timeslot or is not the size of a block.
func isBareMM(payload []byte, timeslot uint8) bool {
	const mm = 1
	return payload[0]>>5 == mm && (timeslot == noTimeslot || len(payload) > tetra.STCH.Bytes() && len(payload) < tetra.SCHF.Bits()/8)
}

// A previousBlock is kept because osmo-tetra, after each PDU of a block, sends the remainder of that block again.
type previousBlock struct {
	header  [gsmtapHeader]byte
	payload [34]byte
	length  int
}

// isRepeatedBy reports whether a block is only the remainder of the previous block. If it is not, it becomes the previous block.
func (s *previousBlock) isRepeatedBy(header *[gsmtapHeader]byte, payload []byte, c tetra.Channel) bool {
	if previous := s.payload[:s.length]; len(payload) < len(previous) && 8*len(payload) < c.Bits() && *header == s.header {
		// After SYSINFO, the remainder does not start on a byte boundary, so it cannot be compared.
		const sysinfo = 0b1000
		if bytes.HasSuffix(previous, payload) || previous[0]>>4 == sysinfo && c == tetra.SCHF {
			return true
		}
	}
	s.header, s.length = *header, copy(s.payload[:], payload)
	return false
}
