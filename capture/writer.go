package capture

import (
	"fmt"
	"io"
	"math"
	"net"
	"slices"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"

	"ppcdump/ieformat"
)

// A Frame is an Ethernet frame, ready to be written.
type Frame struct {
	Time int64
	Data []byte
}

// A Writer writes an Ethernet pcap, so that packets of any link type can share it.
type Writer struct {
	out  io.Writer
	pcap *pcapgo.Writer
}

// NewWriter returns a writer. It writes nothing until Start or Write is called.
func NewWriter(out io.Writer) *Writer { return &Writer{out: out} }

// Start writes the file header, with times in microseconds, unless one has been written.
func (w *Writer) Start() error { return w.start(pcapgo.NewWriter) }

func (w *Writer) start(open func(io.Writer) *pcapgo.Writer) error {
	if w.pcap != nil {
		return nil
	}
	w.pcap = open(w.out)
	return w.pcap.WriteFileHeader(MaxPacket, layers.LinkTypeEthernet)
}

// Write writes a frame. If it is the first and its time needs them, the file keeps nanoseconds.
func (w *Writer) Write(f Frame) error {
	if f.Time < 0 || f.Time/1e9 > math.MaxUint32 {
		return fmt.Errorf("a pcap cannot hold the time %s", time.Unix(0, f.Time).UTC().Format(time.RFC3339))
	}
	open := pcapgo.NewWriter
	if f.Time%1000 != 0 {
		open = pcapgo.NewWriterNanos
	}
	if err := w.start(open); err != nil {
		return err
	}
	return w.pcap.WritePacket(gopacket.CaptureInfo{Timestamp: time.Unix(0, f.Time), CaptureLength: len(f.Data), Length: len(f.Data)}, f.Data)
}

// Frame returns a copy of the packet. One of another link type keeps its IP packet, and a
// datagram from the socket gets the port at which its format is read.
func (p *Packet) Frame() (Frame, error) {
	switch {
	case p.data == nil && isWireshark(p.payload), p.data == nil && len(p.payload) > 0 && p.payload[0] != gsmtapVersion:
		return udpFrame(p.Time, WiresharkPort, gopacket.Payload(p.payload))
	case p.data == nil:
		return udpFrame(p.Time, GSMTAPPort, gopacket.Payload(p.payload))
	case p.link == linkEthernet:
		return Frame{p.Time, slices.Clone(p.data)}, nil
	case p.network[0]>>4 == 6:
		return serialize(p.Time, ethernet(layers.EthernetTypeIPv6), gopacket.Payload(p.network))
	}
	return serialize(p.Time, ethernet(layers.EthernetTypeIPv4), gopacket.Payload(p.network))
}

// GSMTAPFrame wraps a MAC block.
func GSMTAPFrame(b *Block) (Frame, error) {
	header := &GSMTAP{Type: gsmtapTETRA, Timeslot: b.Timeslot, ARFCN: b.Carrier, Uplink: b.Dir == ieformat.Up, FrameNumber: b.TDMA,
		SubType: uint8(1 + slices.Index(gsmtapChannels[1:], b.Channel))}
	return udpFrame(b.Time, GSMTAPPort, header, gopacket.Payload(b.Bits.Bytes()))
}

func ethernet(kind layers.EthernetType) *layers.Ethernet {
	return &layers.Ethernet{SrcMAC: make(net.HardwareAddr, 6), DstMAC: make(net.HardwareAddr, 6), EthernetType: kind}
}

func udpFrame(at int64, port layers.UDPPort, payload ...gopacket.SerializableLayer) (Frame, error) {
	loopback := net.IPv4(127, 0, 0, 1)
	ip := &layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolUDP, SrcIP: loopback, DstIP: loopback}
	udp := &layers.UDP{SrcPort: port, DstPort: port}
	if err := udp.SetNetworkLayerForChecksum(ip); err != nil {
		return Frame{}, err
	}
	return serialize(at, append([]gopacket.SerializableLayer{ethernet(layers.EthernetTypeIPv4), ip, udp}, payload...)...)
}

func serialize(at int64, all ...gopacket.SerializableLayer) (Frame, error) {
	buffer := gopacket.NewSerializeBuffer()
	err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, all...)
	return Frame{at, buffer.Bytes()}, err
}
