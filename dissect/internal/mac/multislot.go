package mac

import (
	"math/bits"

	"ppcdump/capture"
)

// multislotChannels holds the channels of several timeslots that allocations have shown. The fragments of an SDU may use any
// slot of such a channel (23.4.2.1.1).
type multislotChannels struct {
	// slotMaps has, by carrier and for each timeslot, the bit map of the slots of its channel.
	slotMaps map[uint16][4]uint8
	// fromZero tells that the capture numbers the timeslots from 0.
	fromZero bool
}

// allocate records the channel allocation of a PDU.
func (c *multislotChannels) allocate(o *capture.Origin, h *headerInfo) {
	carrier := uint16(h.carrier)
	if o.Carrier == 0 {
		carrier = 0 // the capture does not say which it is
	}
	maps, known := c.slotMaps[carrier]
	if !known && bits.OnesCount8(h.timeslots) < 2 {
		return
	}
	for slot := range maps {
		maps[slot] &^= h.timeslots
		if h.timeslots&slotBit(slot) != 0 {
			maps[slot] = h.timeslots
		}
	}
	if c.slotMaps == nil || !known && len(c.slotMaps) >= maxCarriers {
		c.slotMaps = map[uint16][4]uint8{}
	}
	c.slotMaps[carrier] = maps
}

// slotBit returns the bit of a timeslot, counted from 0, in an allocation's bit map.
func slotBit(slot int) uint8 { return 8 >> slot }

func (c *multislotChannels) slotIndex(at slotID) int {
	if c.fromZero {
		return int(at.timeslot) % 4
	}
	return int(at.timeslot+3) % 4
}

func (c *multislotChannels) isMultislot(at slotID) bool {
	return bits.OnesCount8(c.slotMaps[at.carrier][c.slotIndex(at)]) > 1
}

// sameChannel reports whether two slots of a carrier belong to one channel.
func (c *multislotChannels) sameChannel(a, b slotID) bool {
	return c.slotMaps[a.carrier][c.slotIndex(a)]&slotBit(c.slotIndex(b)) != 0
}
