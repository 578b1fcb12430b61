package mac

import (
	"math/bits"

	"ppcdump/capture"
)

// channels holds the channels of several timeslots that allocations have shown. The fragments
// of an SDU may use any slot of one (23.4.2.1.1).
type channels struct {
	// wide has, by carrier and for each timeslot, the bit map of its channel.
	wide map[uint16][4]uint8
	// fromZero tells that the capture numbers the timeslots from 0.
	fromZero bool
}

// allocate takes the channel allocation of a PDU.
func (c *channels) allocate(o *capture.Origin, h *facts) {
	carrier := uint16(h.carrier)
	if o.Carrier == 0 {
		carrier = 0 // the capture does not say which it is
	}
	maps, known := c.wide[carrier]
	if !known && bits.OnesCount8(h.timeslots) < 2 {
		return
	}
	for slot := range maps {
		if maps[slot] &^= h.timeslots; h.timeslots&slotBit(slot) != 0 {
			maps[slot] = h.timeslots
		}
	}
	if c.wide == nil || !known && len(c.wide) >= maxCarriers {
		c.wide = map[uint16][4]uint8{}
	}
	c.wide[carrier] = maps
}

// slotBit takes a timeslot counted from 0.
func slotBit(slot int) uint8 { return 8 >> slot }

func (c *channels) slotOf(at lane) int {
	if c.fromZero {
		return int(at.timeslot) % 4
	}
	return int(at.timeslot+3) % 4
}

func (c *channels) isWide(at lane) bool { return bits.OnesCount8(c.wide[at.carrier][c.slotOf(at)]) > 1 }

// share tells whether two lanes of a carrier are slots of one channel.
func (c *channels) share(a, b lane) bool {
	return c.wide[a.carrier][c.slotOf(a)]&slotBit(c.slotOf(b)) != 0
}
