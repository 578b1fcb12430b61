package mac

import (
	"ppcdump/capture"
	"ppcdump/dissect/internal/llc"
	ie "ppcdump/ieformat"
)

// MayBeSelfDelimited reports, without decoding, whether bits that are not a whole block could start with a PDU whose end can
// be found: from a length that lies within them, or from an SDU that can be decoded. A MAC-FRAG and the supplementary PDUs
// never can.
func MayBeSelfDelimited(b ie.Bits, dir ie.Direction, c capture.Channel) bool {
	lengthFits := func(at, bits int) bool { return int(b.Uint(at, bits)) <= (b.Len+7)/8 }
	// uplinkFits checks a MAC-ACCESS or MAC-DATA whose encrypted flag is at bit at.
	uplinkFits := func(at, bits int, optional bool) bool {
		const eventLabelType = 1
		inClear := b.Uint(at, 1) == 0
		if at += 3 + SSI.Bits; b.Uint(at-SSI.Bits-2, 2) == eventLabelType {
			at -= SSI.Bits - eventLabel.Bits
		}
		if optional {
			if at++; b.Uint(at-1, 1) == 0 {
				return inClear && mayDecode(b, at)
			}
		}
		if b.Uint(at, 1) == 1 {
			return inClear && b.Uint(at+1, 1) == 0 && mayDecode(b, at+1+bits)
		}
		return at+1+bits <= b.Len && (lengthFits(at+1, bits) || b.Uint(at+1, bits) == secondHalfStolen)
	}
	switch start := b.Uint(0, 3); {
	case b.Len < nullPDUBits(ie.Down, c):
		return false
	case c == capture.SCHHU && start < 0b100:
		return uplinkFits(2, accessLength.field.Bits, true)
	case c == capture.SCHHU:
		return b.Uint(2, 1) == 0 && lengthFits(3, 4)
	case start == 0b011 && dir == ie.Up:
		return lengthFits(4, 6)
	case start == 0b011:
		return lengthFits(5, 6)
	case start > 0b001:
		return IsBroadcast(b, dir)
	case dir == ie.Up:
		return uplinkFits(3, dataLength.field.Bits, false)
	}
	return b.Uint(7, 6) != 0 && lengthFits(7, 6) || b.Uint(7, 6) == secondHalfStolen
}

// mayDecode reports whether an SDU is a BL-ACK alone, or carries MM, CMCE or the MLE's own PDU.
func mayDecode(b ie.Bits, at int) bool {
	const ack = 3
	protocol, found := llc.Discriminator(b, at)
	return at < b.Len && b.Uint(at, 4) == ack || found && (protocol == 1 || protocol == 2 || protocol == 5)
}

// IsBroadcast reports whether b starts with SYSINFO or ACCESS-DEFINE, which have no length and no SDU.
func IsBroadcast(b ie.Bits, dir ie.Direction) bool { return dir == ie.Down && b.Uint(0, 3) == 0b100 }
