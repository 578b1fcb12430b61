package mac

import (
	"iter"
	"slices"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// grants holds the latest slot grants, which tell which mobile sent an uplink fragment (23.5.2.2).
type grants struct {
	ring [64]grant
	next int
	// confirmed is set once a fragment has come in a granted slot, which shows that both directions use the same frame numbers.
	confirmed bool

	// current is the part of its slot that the latest uplink block took.
	current     slotPart
	slot        slotID
	tdma        uint32
	hasSubslots bool // the capture has been seen to say which subslot a block is in
}

// A slotPart is the part of a slot that a block or a grant takes.
type slotPart uint8

const (
	wholeSlot slotPart = iota
	firstSubslot
	secondSubslot
	eitherSubslot
)

type grant struct {
	owner       address
	slot        slotID
	time        int64
	tdma        uint32 // the frame in which it was sent
	first, last int    // the frames certainly granted, counted from tdma
	nominalLast int    // the last frame, if the grant does not skip frame 18
	part        slotPart
}

var (
	grantedSlots = [16]int{1, 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 24, 34, 51, 68, 1}
	grantedParts = [16]slotPart{0: firstSubslot, 15: secondSubslot} // 21.5.6
)

func (g *grants) add(o *capture.Origin, h *headerInfo, owner address) {
	const nextFrame18, wait = 14, 15
	if !h.hasGrant || !o.HasTDMA || h.delay == wait {
		return
	}
	to18 := int(capture.FramesPerMultiframe-o.TDMA%capture.FramesPerMultiframe) % capture.FramesPerMultiframe
	first := int(h.delay)
	if h.delay == nextFrame18 {
		first = to18
	}
	last := first + grantedSlots[h.capacity] - 1
	reach := last
	// A grant of several slots may skip frame 18, so the frames from there on are not certain.
	if last > first && first <= to18 {
		last = min(last, to18-1)
	}
	g.ring[g.next%len(g.ring)] = grant{owner, slotID{o.Carrier, o.Timeslot, ie.Up}, o.Time, o.TDMA, first, last, reach, grantedParts[h.capacity]}
	g.next++
}

// begin works out which part of its slot an uplink block takes. If the capture does not number subslots, their order tells them apart.
func (g *grants) begin(o *capture.Origin) {
	follows := g.current == eitherSubslot && g.slot == slotIDOf(o) && g.tdma == o.TDMA
	switch {
	case o.Channel != capture.SCHHU:
		g.current = wholeSlot
	case o.SecondSubslot || follows:
		g.current = secondSubslot
	case g.hasSubslots:
		g.current = firstSubslot
	default:
		g.current = eitherSubslot
	}
	g.slot, g.tdma, g.hasSubslots = slotIDOf(o), o.TDMA, g.hasSubslots || o.SecondSubslot
}

// recent yields the grants for the channel of an uplink block, each with the frames from it to the block.
func (g *grants) recent(o *capture.Origin) iter.Seq2[*grant, int] {
	return func(yield func(*grant, int) bool) {
		for i := range min(g.next, len(g.ring)) {
			r := &g.ring[i]
			if o.HasTDMA && r.slot == slotIDOf(o) && o.Time-r.time <= int64(expiryTime) && !yield(r, capture.FramesBetween(r.tdma, o.TDMA)) {
				return
			}
		}
	}
}

// owner returns the one mobile that the latest uplink block was granted to. ifFirstSubslot is set if that holds only if the
// block is in the first subslot.
func (g *grants) owner(o *capture.Origin) (owner address, known, ifFirstSubslot bool) {
	if g.current != eitherSubslot {
		owner, known = g.ownerOf(o, g.current)
		return owner, known, false
	}
	first, hasFirst := g.ownerOf(o, firstSubslot)
	second, hasSecond := g.ownerOf(o, secondSubslot)
	if !hasFirst {
		return second, hasSecond, false
	}
	return first, true, hasSecond && second != first
}

func (g *grants) ownerOf(o *capture.Origin, p slotPart) (owner address, known bool) {
	for r, age := range g.recent(o) {
		if age < r.first || age > r.last || r.part != p {
			continue
		}
		if known && r.owner != owner {
			return owner, false
		}
		owner, known = r.owner, true
	}
	return owner, known
}

// continuedPastFrame18 returns the one chain whose grant of several slots may extend past frame 18 to o, or nil.
func (g *grants) continuedPastFrame18(chains []*Chain, o *capture.Origin) (only *Chain) {
	for r, age := range g.recent(o) {
		i := slices.IndexFunc(chains, func(c *Chain) bool { return c.address == r.owner })
		if i < 0 || age <= r.last || age > r.nominalLast {
			continue
		}
		if only != nil && only != chains[i] {
			return nil
		}
		only = chains[i]
	}
	return only
}

// missedSlot reports whether the chain's mobile was granted a slot between its latest fragment and o.
func (g *grants) missedSlot(c *Chain, o *capture.Origin) bool {
	gap, _ := c.gapTo(o)
	for r, age := range g.recent(o) {
		if r.owner == c.address && max(r.first, age-gap+1) <= min(r.last, age-1) {
			return true
		}
	}
	return false
}

// grantedElsewhere reports whether the chain's mobile was granted a slot other than o's for its next fragment.
func (g *grants) grantedElsewhere(c *Chain, o *capture.Origin) bool {
	for r, age := range g.recent(o) {
		otherSubslot := age == r.first && r.part != g.current && r.part != wholeSlot && g.current != wholeSlot && g.current != eitherSubslot
		if r.owner == c.address && (age < r.first || otherSubslot) {
			return g.confirmed
		}
	}
	return false
}
