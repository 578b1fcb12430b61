package pcapfile

import (
	"encoding/binary"
	"io"
	"math/bits"
	"slices"
)

// byteOrder is a concrete type so that reading a header inlines.
type byteOrder struct{ big bool }

func (o byteOrder) uint32(b []byte) uint32 {
	v := binary.LittleEndian.Uint32(b)
	if o.big {
		return bits.ReverseBytes32(v)
	}
	return v
}

func (o byteOrder) uint16(b []byte) uint16 {
	v := binary.LittleEndian.Uint16(b)
	if o.big {
		return bits.ReverseBytes16(v)
	}
	return v
}

type pcapFormat struct {
	magic        string
	order        byteOrder
	tick         int64 // in nanoseconds
	recordHeader int
}

var (
	microsecondPcap = pcapFormat{"\xd4\xc3\xb2\xa1", byteOrder{false}, 1000, 16}
	nanosecondPcap  = pcapFormat{"\x4d\x3c\xb2\xa1", byteOrder{false}, 1, 16}
)

var pcapFormats = []pcapFormat{
	microsecondPcap, {"\xa1\xb2\xc3\xd4", byteOrder{true}, 1000, 16},
	nanosecondPcap, {"\xa1\xb2\x3c\x4d", byteOrder{true}, 1, 16},
	// The "modified" pcap of some old Linux tools has 8 more bytes in each packet header.
	{"\x34\xcd\xb2\xa1", byteOrder{false}, 1000, 24}, {"\xa1\xb2\xcd\x34", byteOrder{true}, 1000, 24},
}

func pcapMagics() (magics []string) {
	for _, f := range pcapFormats {
		magics = append(magics, f.magic)
	}
	return magics
}

func (r *Reader) readPcap(s *source) error {
	const fileHeader = 24
	header, err := s.peek(fileHeader, "the pcap header")
	if err != nil {
		return err
	}
	f := pcapFormats[slices.Index(pcapMagics(), string(header[:4]))]
	link := uint16(f.order.uint32(header[20:])) // the upper bits describe a frame check sequence
	s.skip(fileHeader)
	for p := r.Packet; ; {
		// This loop runs for each packet, so it calls peek only when the buffer runs out.
		if len(s.data) < f.recordHeader {
			if _, err := s.peek(f.recordHeader, "a packet header"); err == io.EOF {
				return nil
			} else if err != nil {
				return err
			}
		}
		h := (*[16]byte)(s.data)
		seconds, ticks, length, original := f.order.uint32(h[:]), f.order.uint32(h[4:]), f.order.uint32(h[8:]), f.order.uint32(h[12:])
		if length > MaxPacket {
			return s.damaged("a packet claims %d bytes; the limit is %d", length, MaxPacket)
		}
		p.Time, p.HasTime, p.Link, p.Snapped = int64(seconds)*1e9+int64(ticks)*f.tick, true, link, original > length
		size := f.recordHeader + int(length)
		if len(s.data) < size {
			if _, err := s.peek(size, "a packet with its header"); err != nil {
				return err
			}
		}
		p.Data = s.data[f.recordHeader:size]
		s.skip(size)
		if err := r.OnPacket(); err != nil {
			return err
		}
	}
}
