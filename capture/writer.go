package capture

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/google/gopacket"

	"ppcdump/ieformat"
)

// A Frame is an Ethernet frame, ready to be written.
type Frame struct {
	Time int64
	Data []byte
}

// A Writer writes an Ethernet pcap, so that packets of any link type can share it.
type Writer struct {
	out    io.Writer
	format *pcapFormat
	buffer []byte
}

// NewWriter returns a writer. It writes nothing until Start or Write is called.
func NewWriter(out io.Writer) *Writer { return &Writer{out: out} }

// Start writes the file header, with times in microseconds, unless one has been written.
func (w *Writer) Start() error { return w.start(&microsecondPcap) }

func (w *Writer) start(format *pcapFormat) error {
	if w.format != nil {
		return nil
	}
	const version = 2 | 4<<16
	w.format = format
	return w.write(nil, binary.LittleEndian.Uint32([]byte(format.magic)), version, 0, 0, MaxPacket, linkEthernet)
}

func (w *Writer) write(data []byte, header ...uint32) error {
	w.buffer = w.buffer[:0]
	for _, v := range header {
		w.buffer = binary.LittleEndian.AppendUint32(w.buffer, v)
	}
	w.buffer = append(w.buffer, data...)
	_, err := w.out.Write(w.buffer)
	return err
}

// Write writes a frame. If it is the first and its time needs them, the file keeps nanoseconds.
func (w *Writer) Write(f Frame) error {
	if f.Time < 0 || f.Time/1e9 > math.MaxUint32 {
		return fmt.Errorf("a pcap cannot hold the time %s", time.Unix(0, f.Time).UTC().Format(time.RFC3339))
	}
	format := &microsecondPcap
	if f.Time%format.tick != 0 {
		format = &nanosecondPcap
	}
	if err := w.start(format); err != nil {
		return err
	}
	data := f.Data[:min(len(f.Data), MaxPacket)]
	return w.write(data, uint32(f.Time/1e9), uint32(f.Time%1e9/w.format.tick), uint32(len(data)), uint32(len(f.Data)))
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
		return serialize(p.Time, &linkLayer{etherType: etherIPv6}, gopacket.Payload(p.network))
	}
	return serialize(p.Time, &linkLayer{etherType: etherIPv4}, gopacket.Payload(p.network))
}

// GSMTAPFrame wraps a MAC block.
func GSMTAPFrame(b *Block) (Frame, error) {
	header := &GSMTAP{Type: gsmtapTETRA, Timeslot: b.Timeslot, ARFCN: b.Carrier, Uplink: b.Dir == ieformat.Up, FrameNumber: b.TDMA,
		SubType: uint8(1 + slices.Index(gsmtapChannels[1:], b.Channel))}
	return udpFrame(b.Time, GSMTAPPort, header, gopacket.Payload(b.Bits.Bytes()))
}

func udpFrame(at int64, port uint16, payload ...gopacket.SerializableLayer) (Frame, error) {
	below := []gopacket.SerializableLayer{&linkLayer{etherType: etherIPv4}, &ipLayer{}, &udpLayer{from: port, to: port}}
	return serialize(at, append(below, payload...)...)
}

func serialize(at int64, all ...gopacket.SerializableLayer) (Frame, error) {
	buffer := gopacket.NewSerializeBufferExpectedSize(128, 0)
	err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{}, all...)
	return Frame{at, buffer.Bytes()}, err
}
