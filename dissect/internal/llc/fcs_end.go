package llc

import ie "ppcdump/ieformat"

// HasFCS tells whether b starts as a PDU of the basic link with an FCS does.
func HasFCS(b ie.Bits) bool { return b.Len >= 4 && b.Uint(0, 2) == withFCS>>2 }

// EndByFCS returns the length, of at least shortest, at which such a PDU ends in its FCS.
func EndByFCS(b ie.Bits, shortest int) (length int, ok bool) {
	header := [...]int{6, 5, 4, 5}[b.Uint(2, 2)]
	for length = max(shortest, header+FCS.Bits); length <= min(b.Len, shortest+FCS.Bits); length++ {
		if to := length - FCS.Bits; checksum(b, header, to) == b.Uint(to, FCS.Bits) {
			return length, true
		}
	}
	return 0, false
}
