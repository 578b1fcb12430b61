package paste

import "bytes"

// A wrappedPacket is hex that goes on in the next lines, as xxd -p, xxd -i and od -An print it.
// Only a packet says how long it is, so nothing else is joined.
type wrappedPacket struct {
	data    []byte
	width   int // of the first line, in bytes
	sizeOf  func([]byte) int
	ended   bool
	scratch Parser
}

// ShortestPacket is one row of a dump, and less than any packet with a block.
const ShortestPacket = 16

// OpenWrapped goes on from the bytes of a packet's first line. sizeOf gives the size that a packet's headers call for.
func OpenWrapped(first []byte, sizeOf func(start []byte) int) Multiline {
	return &wrappedPacket{data: bytes.Clone(first), width: len(first), sizeOf: sizeOf}
}

func (w *wrappedPacket) Complete() bool { return w.ended }

func (w *wrappedPacket) Take(line []byte) (bool, error) {
	p, b := &w.scratch, new(PDU)
	if p.cut(line); readHex(p, b) != nil || !b.Padded || b.Bits.Len%8 != 0 || len(b.Bits.Data) > w.width {
		return false, nil
	}
	// A line that starts like the first is the next packet.
	if bytes.HasPrefix(b.Bits.Data, w.data[:3]) && len(b.Bits.Data) >= ShortestPacket && bytes.Count(w.data[:3], []byte{0}) == 0 {
		return false, nil
	}
	w.data = append(w.data, b.Bits.Data...)
	w.ended = len(w.data) >= w.sizeOf(w.data) || len(b.Bits.Data) < w.width
	return true, nil
}

func (w *wrappedPacket) finish(p *Parser, b *PDU) error { return p.fillBytes(b, w.data) }
