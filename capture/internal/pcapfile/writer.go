package pcapfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"time"
)

const linkEthernet = 1

// A Frame is an Ethernet frame to write. Only a pcapng keeps the comments.
type Frame struct {
	Time     int64
	Data     []byte
	Comments []string
	// FileComments are the comments on the whole file that the frame was read from. Each is written once.
	FileComments []string
}

// A Writer writes an Ethernet pcap or pcapng, so that packets of any link type can share it.
type Writer struct {
	out    io.Writer
	format *pcapFormat
	buffer []byte
	pcapng bool
	// written is the set of FileComments that have been written.
	written map[string]bool
}

// NewWriter returns a writer. It writes nothing until Start or Write is called.
func NewWriter(out io.Writer) Writer { return Writer{out: out} }

// Start writes the file header, unless it has been written already. A pcap that is started in this way has times in microseconds.
func (w *Writer) Start() error {
	if w.pcapng {
		return w.startPcapng(nil)
	}
	return w.start(&microsecondPcap)
}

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

// Write writes a frame. A pcap gets nanosecond times if the time of its first frame is not a whole microsecond.
func (w *Writer) Write(f Frame) error {
	if w.pcapng {
		return w.writePcapng(f)
	}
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
