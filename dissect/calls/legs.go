package calls

import "slices"

const maxLegs = 16

// openLeg returns c's open leg for an identifier and an address on a carrier's cell, which it adds if need be.
func (t *Tracker) openLeg(c *Call, id uint32, address Fact, carrier uint16) *Leg {
	for i := range c.Legs {
		if leg := &c.Legs[i]; leg.ID == id && leg.Address == address && t.cells.same(leg.Carrier, carrier) {
			leg.closed, leg.reused, leg.last = false, false, t.now
			return leg
		}
	}
	if len(c.Legs) == maxLegs {
		t.dropLeg(c)
	}
	for _, other := range t.byID[id] {
		if other == c || other == c.host || c.MidCall {
			continue
		}
		for i := range other.Legs {
			if leg := &other.Legs[i]; leg.ID == id && t.cells.same(leg.Carrier, carrier) {
				leg.reused = true
			}
		}
	}
	c.Legs = append(c.Legs, Leg{ID: id, Address: address, Carrier: carrier, last: t.now})
	t.byID[id] = addCall(t.byID[id], c)
	c.ID.fill(known(id))
	return &c.Legs[len(c.Legs)-1]
}

// dropLeg forgets a closed leg, or else the one that has been silent for longest.
func (t *Tracker) dropLeg(c *Call) {
	i := slices.IndexFunc(c.Legs, func(leg Leg) bool { return leg.closed })
	if i < 0 {
		i = slices.Index(c.Legs, slices.MinFunc(c.Legs, func(a, b Leg) int { return a.last.Order - b.last.Order }))
	}
	id := c.Legs[i].ID
	c.Legs = slices.Delete(c.Legs, i, i+1)
	if !slices.ContainsFunc(c.Legs, func(leg Leg) bool { return leg.ID == id }) {
		t.byID[id] = removeCall(t.byID[id], c)
	}
}

func (c *Call) closeLegs(match func(*Leg) bool) {
	for i := range c.Legs {
		if leg := &c.Legs[i]; match(leg) {
			leg.closed = true
		}
	}
}

// onCell tells whether c has an open leg on a carrier's cell.
func (t *Tracker) onCell(c *Call, carrier uint16) bool {
	return slices.ContainsFunc(c.Legs, func(leg Leg) bool { return !leg.closed && !leg.restoring && t.cells.same(leg.Carrier, carrier) })
}
