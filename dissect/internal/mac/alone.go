package mac

import (
	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// MayBeAlone tells, without decoding, whether bits that are no whole block could start with a PDU that
// ends by itself. A MAC-FRAG and the supplementary PDUs end only with their block.
func MayBeAlone(b ie.Bits, dir ie.Direction, c capture.Channel) bool {
	const shortestEnd = 16
	start := b.Uint(0, 3)
	switch {
	case b.Len < shortestEnd:
		return false
	case c == capture.SCHHU:
		return start >= 0b100 || b.Len >= leastBits(dir, c) || b.Uint(3, 2) == 1 // which is an event label
	}
	return start <= 0b001 || start == 0b011 || IsBroadcast(b, dir)
}

// IsBroadcast tells whether b starts with SYSINFO or ACCESS-DEFINE, which have no length and no SDU.
func IsBroadcast(b ie.Bits, dir ie.Direction) bool { return dir == ie.Down && b.Uint(0, 3) == 0b100 }
