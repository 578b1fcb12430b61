package capture

import (
	"github.com/google/gopacket"

	"ppcdump/capture/internal/encap"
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

func (g *GSMTAP) LayerType() gopacket.LayerType     { return LayerTypeGSMTAP }
func (g *GSMTAP) CanDecode() gopacket.LayerClass    { return LayerTypeGSMTAP }
func (g *GSMTAP) NextLayerType() gopacket.LayerType { return gopacket.LayerTypePayload }
func (g *GSMTAP) LayerContents() []byte             { return g.Contents }
func (g *GSMTAP) LayerPayload() []byte              { return g.Payload }

// DecodeFromBytes implements gopacket.DecodingLayer.
func (g *GSMTAP) DecodeFromBytes(data []byte, feedback gopacket.DecodeFeedback) error {
	err := (*encap.GSMTAP)(g).Decode(data)
	if err == encap.ErrGSMTAPShort {
		feedback.SetTruncated()
	}
	return err
}

// SerializeTo implements gopacket.SerializableLayer.
func (g *GSMTAP) SerializeTo(b gopacket.SerializeBuffer, o gopacket.SerializeOptions) error {
	return gopacket.Payload((*encap.GSMTAP)(g).Header()).SerializeTo(b, o)
}

func decodeGSMTAP(data []byte, p gopacket.PacketBuilder) error {
	g := new(GSMTAP)
	if err := g.DecodeFromBytes(data, p); err != nil {
		return err
	}
	p.AddLayer(g)
	return p.NextDecoder(g.NextLayerType())
}
