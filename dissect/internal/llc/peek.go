package llc

import ie "ppcdump/ieformat"

// These functions inspect typed bits without decoding them, so that the choice of reading can skip candidates that must fail.

// basicHeaderBits returns the size of the basic link's header at an offset, or 0 for another PDU.
func basicHeaderBits(b ie.Bits, at int) int {
	return [16]int{6, 5, 4, 5, 6, 5, 4, 5}[b.Uint(at, 4)]
}

// Discriminator returns the MLE protocol discriminator in a PDU of the basic link. There is none if only zeros follow the header.
func Discriminator(b ie.Bits, at int) (value uint32, found bool) {
	header := basicHeaderBits(b, at)
	if header == 0 || b.LastOne(at+header, b.Len) < 0 {
		return 0, false
	}
	return b.Uint(at+header, 3), true
}

// HasFCS reports whether b starts with the type of a basic link PDU that has an FCS.
func HasFCS(b ie.Bits) bool { return b.Len >= 4 && b.Uint(0, 2) == withFCS>>2 }

// EndByFCS returns the first length, of at least shortest, at which the PDU in b ends in a correct FCS.
func EndByFCS(b ie.Bits, shortest int) (length int, ok bool) {
	from := basicHeaderBits(b, 0)
	first := max(shortest, from+FCS.Bits) - FCS.Bits
	last := min(b.Len, shortest+FCS.Bits) - FCS.Bits
	if first > last {
		return 0, false
	}
	// This computes checksum a byte at a time, up to the first position where the FCS may start. Annex C inverts the first 32 bits.
	table, register, at := crcTable(), uint32(0), from
	input := func(n int) uint32 {
		if at < from+32 {
			return b.Uint(at, n) ^ (1<<n - 1)
		}
		return b.Uint(at, n)
	}
	for ; at+8 <= first; at += 8 {
		register = register<<8 ^ table[register>>24^input(8)]
	}
	for ; at <= last; at++ {
		if at >= first && ^register == b.Uint(at, FCS.Bits) {
			return at + FCS.Bits, true
		}
		register = crcStep(register, input(1))
	}
	return 0, false
}
