package capture

import (
	"bytes"
	"encoding/binary"
	"errors"

	"github.com/google/gopacket"

	"ppcdump/ieformat"
)

// GSMTAPPort is the usual UDP port of GSMTAP.
const GSMTAPPort = 4729

const (
	gsmtapVersion    = 2
	gsmtapHeader     = 16
	gsmtapTETRA      = 5
	gsmtapTETRABurst = 6
	gsmtapUplink     = 0x4000

	// The sub types after those of gsmtapChannels.
	gsmtapTraffic        = 8
	gsmtapLastDirectMode = 13
)

// LayerTypeGSMTAP is the gopacket layer type of GSMTAP.
var LayerTypeGSMTAP = gopacket.RegisterLayerType(1729, gopacket.LayerTypeMetadata{Name: "GSMTAP", Decoder: gopacket.DecodeFunc(decodeGSMTAP)})

// GSMTAP is the version 2 header, as a gopacket layer.
type GSMTAP struct {
	Contents, Payload []byte
	Type, Timeslot    uint8
	// ARFCN is without its two flag bits.
	ARFCN       uint16
	Uplink      bool
	DBm, SNR    int8
	FrameNumber uint32
	SubType     uint8
	SubSlot     uint8
}

var (
	errGSMTAPShort   = errors.New("GSMTAP header is cut short")
	errGSMTAPVersion = errors.New("not GSMTAP version 2")
)

func (g *GSMTAP) LayerType() gopacket.LayerType     { return LayerTypeGSMTAP }
func (g *GSMTAP) CanDecode() gopacket.LayerClass    { return LayerTypeGSMTAP }
func (g *GSMTAP) NextLayerType() gopacket.LayerType { return gopacket.LayerTypePayload }
func (g *GSMTAP) LayerContents() []byte             { return g.Contents }
func (g *GSMTAP) LayerPayload() []byte              { return g.Payload }

// DecodeFromBytes implements gopacket.DecodingLayer.
func (g *GSMTAP) DecodeFromBytes(data []byte, feedback gopacket.DecodeFeedback) error {
	if len(data) > 0 && data[0] != gsmtapVersion {
		return errGSMTAPVersion
	}
	if len(data) < gsmtapHeader || data[1] < gsmtapHeader/4 || len(data) < 4*int(data[1]) {
		feedback.SetTruncated()
		return errGSMTAPShort
	}
	arfcn, size := binary.BigEndian.Uint16(data[4:]), 4*int(data[1])
	g.Contents, g.Payload = data[:size], data[size:]
	g.Type, g.Timeslot, g.ARFCN, g.Uplink = data[2], data[3], arfcn&(gsmtapUplink-1), arfcn&gsmtapUplink != 0
	g.DBm, g.SNR, g.FrameNumber, g.SubType = int8(data[6]), int8(data[7]), binary.BigEndian.Uint32(data[8:]), data[12]
	g.SubSlot = data[14]
	return nil
}

// SerializeTo implements gopacket.SerializableLayer.
func (g *GSMTAP) SerializeTo(b gopacket.SerializeBuffer, _ gopacket.SerializeOptions) error {
	header, err := b.PrependBytes(gsmtapHeader)
	if err != nil {
		return err
	}
	arfcn := g.ARFCN
	if g.Uplink {
		arfcn |= gsmtapUplink
	}
	header = append(header[:0], gsmtapVersion, gsmtapHeader/4, g.Type, g.Timeslot)
	header = append(binary.BigEndian.AppendUint16(header, arfcn), byte(g.DBm), byte(g.SNR))
	copy(binary.BigEndian.AppendUint32(header, g.FrameNumber)[12:16], []byte{g.SubType, 0, g.SubSlot, 0})
	return nil
}

func decodeGSMTAP(data []byte, p gopacket.PacketBuilder) error {
	g := new(GSMTAP)
	if err := g.DecodeFromBytes(data, p); err != nil {
		return err
	}
	p.AddLayer(g)
	return p.NextDecoder(g.NextLayerType())
}

func isGSMTAP(data []byte) bool {
	return len(data) >= gsmtapHeader && data[0] == gsmtapVersion && data[1] >= gsmtapHeader/4 && data[2] == gsmtapTETRA
}

// gsmtapFlaws scores the evidence that data is not GSMTAP.
func gsmtapFlaws(data []byte) (flaws int) {
	const timeslots, noTimeslot = 8, 0xFF
	switch {
	case len(data) < 3 || data[0] != gsmtapVersion || data[1] < gsmtapHeader/4:
		return impossible
	case data[2] != gsmtapTETRA && data[2] != gsmtapTETRABurst:
		flaws += graveFlaw
	}
	if data[1] != gsmtapHeader/4 {
		flaws += slightFlaw
	}
	size := len(data) - 4*int(data[1])
	if size <= 0 {
		return flaws + 2*graveFlaw
	}
	if data[3] >= timeslots && data[3] != noTimeslot {
		flaws += graveFlaw + slightFlaw // a right Wireshark timer always gives this one
	}
	switch subType := data[12]; {
	case data[2] != gsmtapTETRA:
		flaws += slightFlaw
	case subType > gsmtapLastDirectMode:
		flaws += graveFlaw
	case subType >= gsmtapTraffic || size != (gsmtapChannels[subType].Bits()+7)/8:
		flaws += slightFlaw
	}
	return flaws
}

// gsmtapChannels is indexed by sub type. osmo-tetra sends half slots as sub type 0.
var gsmtapChannels = [...]Channel{SCHHD, BSCH, AACH, SCHHU, SCHHD, SCHF, BNCH, STCH}

type gsmtapState struct {
	layer GSMTAP
	// The previous block, kept to recognize a repeat of its remainder.
	header  [gsmtapHeader]byte
	payload [34]byte
	length  int
}

func (r *Reader) readGSMTAP(data []byte) (Reason, error) {
	const latestVersion = 3
	g := &r.gsmtap.layer
	switch err := g.DecodeFromBytes(data, gopacket.NilDecodeFeedback); {
	case err == errGSMTAPVersion && data[0] >= 1 && data[0] <= latestVersion:
		return gsmtapOtherVersion, nil
	case err == nil && g.Type == gsmtapTETRABurst:
		return gsmtapBurst, nil
	case err == errGSMTAPVersion, err == nil && g.Type != gsmtapTETRA:
		return notTETRA, nil
	case err != nil, len(g.Payload) == 0:
		return malformed, nil
	case g.SubType == gsmtapTraffic:
		return traffic, nil
	case g.SubType > gsmtapLastDirectMode:
		return unknownChannel, nil
	case g.SubType > gsmtapTraffic:
		return directMode, nil
	}
	channel := gsmtapChannels[g.SubType]
	if channel == STCH && isBareMM(g) {
		return bareMM, nil
	}
	if channel != AACH && r.gsmtap.repeats(channel) {
		return repeated, nil
	}
	b := &r.block
	b.Timeslot, b.HasTimeslot, b.Carrier, b.TDMA, b.HasTDMA, b.Dir = g.Timeslot, true, g.ARFCN, g.FrameNumber, true, ieformat.Down
	if g.Uplink {
		b.Dir, b.SecondSubslot = ieformat.Up, g.SubSlot == 1
	}
	b.setMAC(channel, ieformat.Bits{Data: g.Payload, Len: 8 * len(g.Payload)})
	return delivered, r.OnBlock(b)
}

// isBareMM recognizes the authentication PDUs that sq5bpf-2 sends again by themselves, as if on STCH.
// They start with MM's protocol discriminator, and have no timeslot or not the size of a block.
func isBareMM(g *GSMTAP) bool {
	const noTimeslot, mm = 0xFF, 1
	size := len(g.Payload)
	return g.Payload[0]>>5 == mm && (g.Timeslot == noTimeslot || size > (STCH.Bits()+7)/8 && size < SCHF.Bits()/8)
}

// repeats tells whether the layer holds what is left of the previous block after one of its
// PDUs, which osmo-tetra sends again. Otherwise it remembers the block.
func (s *gsmtapState) repeats(c Channel) bool {
	header, payload := [gsmtapHeader]byte(s.layer.Contents), s.layer.Payload
	if previous := s.payload[:s.length]; len(payload) < len(previous) && 8*len(payload) < c.Bits() && header == s.header {
		// After SYSINFO, the remainder does not start on a byte.
		const sysinfo = 0b1000
		if bytes.HasSuffix(previous, payload) || previous[0]>>4 == sysinfo && c == SCHF {
			return true
		}
	}
	s.header, s.length = header, copy(s.payload[:], payload)
	return false
}
