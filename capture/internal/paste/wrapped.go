package paste

import "bytes"

// A wrappedPacket is hex that continues over several lines, as xxd -p, xxd -i and od -An print it. Lines are joined only for
// a packet, whose headers give its length, and never for a bare PDU.
type wrappedPacket struct {
	data    []byte
	width   int // the number of bytes on the first line
	sizeOf  func([]byte) int
	ended   bool
	scratch Parser
}

// shortestPacket is the size of one row of a dump, which is less than any packet with a block.
const shortestPacket = 16

// StartWrapped opens a paste with the bytes of a packet's first line. sizeOf gives the size that a packet's headers call for.
func (m *Multiline) StartWrapped(first []byte, number int, sizeOf func(start []byte) int) {
	*m = Multiline{form: &wrappedPacket{data: bytes.Clone(first), width: len(first), sizeOf: sizeOf}, line: number}
}

func (w *wrappedPacket) isComplete() bool { return w.ended }

func (w *wrappedPacket) addLine(line []byte) (bool, error) {
	p, pdu := &w.scratch, new(PDU)
	p.split(line)
	if readHex(p, pdu) != nil || !pdu.Padded || pdu.Bits.Len%8 != 0 || len(pdu.Bits.Data) > w.width {
		return false, nil
	}
	// A line that starts like the first is the next packet.
	if bytes.HasPrefix(pdu.Bits.Data, w.data[:3]) && len(pdu.Bits.Data) >= shortestPacket && bytes.Count(w.data[:3], []byte{0}) == 0 {
		return false, nil
	}
	w.data = append(w.data, pdu.Bits.Data...)
	w.ended = len(w.data) >= w.sizeOf(w.data) || len(pdu.Bits.Data) < w.width
	return true, nil
}

func (w *wrappedPacket) finish(p *Parser, pdu *PDU) error { return p.fillBytes(pdu, w.data) }
