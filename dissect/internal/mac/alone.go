package mac

import (
	"ppcdump/capture"
	"ppcdump/dissect/internal/llc"
	ie "ppcdump/ieformat"
)

// MayBeAlone tells, without decoding, whether bits that are no whole block could start with a PDU that ends by itself:
// by a length that is within them, or by an SDU that can be decoded. A MAC-FRAG and the supplementary PDUs cannot.
func MayBeAlone(b ie.Bits, dir ie.Direction, c capture.Channel) bool {
	within := func(at, bits int) bool { return int(b.Uint(at, bits)) <= (b.Len+7)/8 }
	// upLength is for MAC-ACCESS and MAC-DATA, from their encrypted flag on.
	upLength := func(at, bits int, optional bool) bool {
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
		return at+1+bits <= b.Len && (within(at+1, bits) || b.Uint(at+1, bits) == secondHalfStolen)
	}
	switch start := b.Uint(0, 3); {
	case b.Len < leastBits(ie.Down, c):
		return false
	case c == capture.SCHHU && start < 0b100:
		return upLength(2, accessLength.field.Bits, true)
	case c == capture.SCHHU:
		return b.Uint(2, 1) == 0 && within(3, 4)
	case start == 0b011 && dir == ie.Up:
		return within(4, 6)
	case start == 0b011:
		return within(5, 6)
	case start > 0b001:
		return IsBroadcast(b, dir)
	case dir == ie.Up:
		return upLength(3, dataLength.field.Bits, false)
	}
	return b.Uint(7, 6) != 0 && within(7, 6) || b.Uint(7, 6) == secondHalfStolen
}

// mayDecode tells whether an SDU is a BL-ACK alone, or carries MM, CMCE or the MLE's own PDU.
func mayDecode(b ie.Bits, at int) bool {
	const ack = 3
	protocol, found := llc.Discriminator(b, at)
	return at < b.Len && b.Uint(at, 4) == ack || found && (protocol == 1 || protocol == 2 || protocol == 5)
}

// IsBroadcast tells whether b starts with SYSINFO or ACCESS-DEFINE, which have no length and no SDU.
func IsBroadcast(b ie.Bits, dir ie.Direction) bool { return dir == ie.Down && b.Uint(0, 3) == 0b100 }
