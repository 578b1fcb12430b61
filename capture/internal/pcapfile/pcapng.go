package pcapfile

import (
	"io"
	"math"
	"math/bits"
	"slices"

	"ppcdump/capture/internal/input"
)

const pcapngMagic = "\x0a\x0d\x0d\x0a"

// The block types that are read. All others are passed over.
const (
	sectionBlock   = 0x0A0D0D0A
	interfaceBlock = 1
	obsoleteBlock  = 2
	simpleBlock    = 3
	enhancedBlock  = 6

	maxInterfaces = 1 << 16
)

// numberedBlocks hold no packet, but Wireshark gives each a frame number: journal entries, custom blocks and system calls.
var numberedBlocks = []uint32{9, 0xBAD, 0x40000BAD, 0x204, 0x216, 0x221}

type section struct {
	*source
	order      byteOrder
	interfaces []captureInterface
	comments   *Comments
}

type captureInterface struct {
	link      uint16
	snaplen   uint32
	perSecond uint64
	offset    int64 // in seconds
}

func (r *Reader) readPcapng(src *source) error {
	s := section{source: src, comments: &r.Comments}
	for {
		kind, size, err := s.blockHeader()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		switch kind {
		case interfaceBlock, obsoleteBlock, simpleBlock, enhancedBlock:
			err = r.pcapngBlock(&s, kind, size)
		case sectionBlock:
			s.readComments(size)
			err = s.skipBlock(size)
		default:
			if err = s.skipBlock(size); err == nil && slices.Contains(numberedBlocks, kind) {
				r.OnOtherFrame()
			}
		}
		if err != nil {
			return err
		}
	}
}

func (s *section) blockHeader() (kind uint32, size int, err error) {
	const smallest = 12
	header, err := s.peek(smallest, "a pcapng block")
	if err != nil {
		return 0, 0, err
	}
	if kind = s.order.uint32(header); kind == sectionBlock {
		switch string(header[8:]) {
		case "\x4d\x3c\x2b\x1a", "\x1a\x2b\x3c\x4d":
			s.order, s.interfaces = byteOrder{header[8] == 0x1a}, s.interfaces[:0]
		default:
			return 0, 0, s.damaged("a pcapng section has no byte-order mark")
		}
	}
	length := s.order.uint32(header[4:])
	switch {
	case length < smallest || length%4 != 0:
		return 0, 0, s.damaged("a pcapng block has the impossible length %d", length)
	case length > input.MaxSkip:
		return 0, 0, s.damaged("a pcapng block claims %d bytes; the limit is %d", length, input.MaxSkip)
	}
	return kind, int(length), nil
}

// readComments stores the comments in a section's header. A header that is cut short is left for skipBlock to report.
func (s *section) readComments(size int) {
	const optionsAt = 24
	s.comments.ofFile = nil
	if block, err := s.peek(min(size, maxPacketBlock), ""); err == nil && len(block) >= optionsAt+4 {
		s.comments.ofFile = optionList{s.order, block[optionsAt : len(block)-4]}.comments()
	}
}

func (s *section) skipBlock(size int) error {
	start := s.offset
	var trailer []byte
	for left := size; left > 0; {
		n := min(left, chunkSize)
		part, err := s.peek(n, "")
		if err != nil {
			return &input.ReadError{Offset: start, Within: "a pcapng block", Err: s.err}
		}
		s.skip(n)
		trailer, left = part[n-4:], left-n
	}
	if int(s.order.uint32(trailer)) != size {
		return &input.DamageError{Offset: start, Cause: lengthsDiffer}
	}
	return nil
}

const lengthsDiffer = "the lengths at the two ends of a pcapng block differ"

func (r *Reader) pcapngBlock(s *section, kind uint32, size int) error {
	if size > maxPacketBlock {
		return s.damaged("a pcapng block claims %d bytes; the limit for a packet is %d", size, MaxPacket)
	}
	block, err := s.peek(size, "a pcapng block")
	if err != nil {
		return err
	}
	if int(s.order.uint32(block[size-4:])) != size {
		return s.damaged(lengthsDiffer)
	}
	if body := block[8 : size-4]; kind == interfaceBlock {
		err = s.addInterface(body)
	} else if err = s.packet(r.Packet, kind, body); err == nil {
		err = r.OnPacket()
	}
	s.skip(size)
	return err
}

func (s *section) addInterface(body []byte) error {
	const resolution, timeOffset = 9, 14
	if len(body) < 8 {
		return s.damaged("an interface block is too short")
	}
	if len(s.interfaces) == maxInterfaces {
		return s.damaged("a section has more than %d interfaces", maxInterfaces)
	}
	it := captureInterface{link: s.order.uint16(body), snaplen: s.order.uint32(body[4:]), perSecond: 1e6}
	for code, value := range (optionList{s.order, body[8:]}).all() {
		switch length := len(value); {
		case value == nil:
			return s.damaged("an interface option runs past its block")
		case code == resolution && length == 1:
			if it.perSecond = ticksPerSecond(value[0]); it.perSecond == 0 {
				return s.damaged("the time resolution (if_tsresol) 0x%02X is finer than 64 bits can count", value[0])
			}
		case code == timeOffset && length == 8:
			high, low := s.order.uint32(value[4:]), s.order.uint32(value)
			if s.order.big {
				high, low = low, high
			}
			it.offset = int64(high)<<32 | int64(low)
		}
	}
	s.interfaces = append(s.interfaces, it)
	return nil
}

// ticksPerSecond decodes if_tsresol. It returns 0 if the result overflows.
func ticksPerSecond(resolution byte) uint64 {
	if resolution&0x80 != 0 {
		return 1 << (resolution & 0x7F)
	}
	if resolution > 19 {
		return 0
	}
	ticks := uint64(1)
	for range resolution {
		ticks *= 10
	}
	return ticks
}

func (s *section) packet(p *Packet, kind uint32, body []byte) error {
	header := 20
	if kind == simpleBlock {
		header = 4
	}
	if len(body) < header {
		return s.damaged("a packet block is too short")
	}
	var id uint32
	switch kind {
	case enhancedBlock:
		id = s.order.uint32(body)
	case obsoleteBlock:
		id = uint32(s.order.uint16(body))
	}
	if id >= uint32(len(s.interfaces)) {
		return s.damaged("a packet is from interface %d, which is not described", id)
	}
	it, room := &s.interfaces[id], uint32(len(body)-header)
	original := s.order.uint32(body[header-4:])
	length := min(original, room)
	p.Time, p.HasTime = 0, false
	if kind != simpleBlock {
		length = s.order.uint32(body[12:])
		p.Time, p.HasTime = it.time(uint64(s.order.uint32(body[4:]))<<32 | uint64(s.order.uint32(body[8:])))
	} else if it.snaplen != 0 {
		length = min(length, it.snaplen)
	}
	if length > room {
		return s.damaged("a packet claims %d bytes, but its block holds %d", length, room)
	}
	p.Link, p.Data, p.Snapped = it.link, body[header:header+int(length)], original > length
	s.comments.options = optionList{order: s.order}
	if kind != simpleBlock {
		s.comments.options.data = body[min(header+(int(length)+3)&^3, len(body)):]
	}
	return nil
}

// time converts ticks to nanoseconds since 1970. It reports false if the time is out of range.
func (it *captureInterface) time(ticks uint64) (int64, bool) {
	const latest = math.MaxInt64/1_000_000_000 - 1
	whole := ticks / it.perSecond
	high, low := bits.Mul64(ticks%it.perSecond, 1e9)
	fraction, _ := bits.Div64(high, low, it.perSecond)
	seconds := int64(whole) + it.offset
	if whole > latest || seconds < 0 || seconds > latest {
		return 0, false
	}
	return seconds*1e9 + int64(fraction), true
}
