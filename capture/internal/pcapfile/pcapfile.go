// Package pcapfile reads and writes the framing of pcap and pcapng files. It does not look into the packets.
//
// gopacket's pcapgo is not used, because its readers cut link types to 8 bits, do not report a truncated file, and
// allocate whatever a length field says.
package pcapfile

import (
	"bufio"
	"slices"

	"ppcdump/capture/internal/input"
)

const (
	// MaxPacket is the largest packet in bytes.
	MaxPacket = 256 << 10
	// maxPacketBlock is the largest packet with its pcapng header and options.
	maxPacketBlock = MaxPacket + 64<<10
)

// A Packet is a packet read from a file. The Packet and its Data are valid until the next packet is read.
type Packet struct {
	// Time is in nanoseconds since 1970.
	Time    int64
	HasTime bool
	// Link is the link type, which says what Data starts with.
	Link uint16
	// Snapped is set if Data is only the start of the packet.
	Snapped bool
	Data    []byte
}

// A Reader reads one file.
type Reader struct {
	// Ahead lets another goroutine read the input in advance.
	Ahead bool
	// Packet is filled with each packet in turn, and OnPacket is then called. An error from OnPacket ends the reading.
	Packet   *Packet
	OnPacket func() error
	// OnOtherFrame is called for each block that has a frame number in Wireshark, but no packet.
	OnOtherFrame func()
	// Comments holds the comments of the latest packet.
	Comments Comments
}

var magics = append(pcapMagics(), pcapngMagic)

// Detect reports whether in starts as a pcap or a pcapng does. It consumes nothing.
func Detect(in *bufio.Reader) bool {
	return slices.ContainsFunc(magics, func(magic string) bool { return input.StartsWith(in, magic) })
}

// HasHeader reports whether data starts with the header of a pcap or a pcapng.
func HasHeader(data []byte) bool {
	const shortestHeader = 24
	return len(data) >= shortestHeader && slices.Contains(magics, string(data[:len(pcapngMagic)]))
}

// Read reads an input that Detect has accepted. It reports a fault in the input as an *input.DamageError or an *input.ReadError.
func (r *Reader) Read(in *bufio.Reader) error {
	read := r.readPcap
	if input.StartsWith(in, pcapngMagic) {
		read = r.readPcapng
	}
	s := &source{in: in}
	if r.Ahead {
		s.readAhead()
	}
	defer s.close()
	return read(s)
}
