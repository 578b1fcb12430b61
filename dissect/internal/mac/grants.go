package mac

import (
	"iter"
	"slices"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// grants holds the latest slot grants, which say whose an uplink fragment is (23.5.2.2).
type grants struct {
	ring [64]grant
	next int
	// kept tells that a fragment has come where a grant placed it, so the two directions are numbered alike.
	kept bool

	// current is the part of its slot that the latest uplink block took.
	current  part
	lane     lane
	tdma     uint32
	numbered bool // the capture has been seen to say which subslot a block is in
}

// A part is how much of a slot a block or a grant takes.
type part uint8

const (
	wholeSlot part = iota
	firstSubslot
	secondSubslot
	eitherSubslot
)

type grant struct {
	owner       address
	lane        lane
	time        int64
	given       uint32 // the TDMA frame
	first, last int    // the frames granted, counted from given
	reach       int    // the last frame if the grant jumps over none
	part        part
}

var (
	grantedSlots = [16]int{1, 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 24, 34, 51, 68, 1}
	grantedParts = [16]part{0: firstSubslot, 15: secondSubslot} // 21.5.6
)

func (g *grants) add(o *capture.Origin, h *facts, owner address) {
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
	// A grant of several slots may jump over frame 18, so from there on it proves nothing.
	if last > first && first <= to18 {
		last = min(last, to18-1)
	}
	g.ring[g.next%len(g.ring)] = grant{owner, lane{o.Carrier, o.Timeslot, ie.Up}, o.Time, o.TDMA, first, last, reach, grantedParts[h.capacity]}
	g.next++
}

// begin takes note of an uplink block. Where a capture does not number subslots, their order tells them apart.
func (g *grants) begin(o *capture.Origin) {
	follows := g.current == eitherSubslot && g.lane == laneOf(o) && g.tdma == o.TDMA
	switch {
	case o.Channel != capture.SCHHU:
		g.current = wholeSlot
	case o.SecondSubslot || follows:
		g.current = secondSubslot
	case g.numbered:
		g.current = firstSubslot
	default:
		g.current = eitherSubslot
	}
	g.lane, g.tdma, g.numbered = laneOf(o), o.TDMA, g.numbered || o.SecondSubslot
}

// recent yields the grants for the channel of an uplink block, each with the frames from it to the block.
func (g *grants) recent(o *capture.Origin) iter.Seq2[*grant, int] {
	return func(yield func(*grant, int) bool) {
		for i := range min(g.next, len(g.ring)) {
			r := &g.ring[i]
			if o.HasTDMA && r.lane == laneOf(o) && o.Time-r.time <= int64(expiryTime) && !yield(r, capture.FramesBetween(r.given, o.TDMA)) {
				return
			}
		}
	}
}

// owner returns the one mobile that the latest uplink block was granted to. ifFirst tells that
// this holds only if the block is in the first subslot.
func (g *grants) owner(o *capture.Origin) (owner address, known, ifFirst bool) {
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

func (g *grants) ownerOf(o *capture.Origin, p part) (owner address, known bool) {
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

// runningOn returns the one chain whose grant of several slots has run on to o, past frame 18.
func (g *grants) runningOn(chains []*Chain, o *capture.Origin) (only *Chain) {
	for r, age := range g.recent(o) {
		i := slices.IndexFunc(chains, func(c *Chain) bool { return c.address == r.owner })
		if i < 0 || age <= r.last || age > r.reach {
			continue
		}
		if only != nil && only != chains[i] {
			return nil
		}
		only = chains[i]
	}
	return only
}

// passedOver tells whether the chain's mobile had a slot between its latest fragment and o.
func (g *grants) passedOver(c *Chain, o *capture.Origin) bool {
	gap, _ := c.gapTo(o)
	for r, age := range g.recent(o) {
		if r.owner == c.address && max(r.first, age-gap+1) <= min(r.last, age-1) {
			return true
		}
	}
	return false
}

// elsewhere tells whether the chain's mobile has been given another place than o's for its next fragment.
func (g *grants) elsewhere(c *Chain, o *capture.Origin) bool {
	for r, age := range g.recent(o) {
		otherSubslot := age == r.first && r.part != g.current && r.part != wholeSlot && g.current != wholeSlot && g.current != eitherSubslot
		if r.owner == c.address && (age < r.first || otherSubslot) {
			return g.kept
		}
	}
	return false
}
