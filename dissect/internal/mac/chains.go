package mac

import (
	"slices"
	"time"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// The limits of reassembly (392-2 23.4.2.1 and 23.4.3.1).
const (
	// MaxSDU is N.202, the largest TM-SDU in bits.
	MaxSDU = 2632
	// maxIdleSlots is N.203: the signalling slots that may pass with no fragment.
	maxIdleSlots = 4
	expiryFrames = 72
	// expiryTime catches a gap so long that the frame numbers may have wrapped.
	expiryTime = 30 * time.Second

	maxChains       = 64
	maxUplinkChains = 16 // on one channel
	maxFragments    = 256
)

// A lane is a channel: the fragments of one SDU stay on it.
type lane struct {
	carrier  uint16
	timeslot uint8
	dir      ie.Direction
}

func laneOf(o *capture.Origin) lane { return lane{o.Carrier, o.Timeslot, o.Dir} }

// A Chain is an SDU that is being put together.
type Chain struct {
	// Origin is that of the latest fragment, with the SSI of the first and the channel allocation of any.
	capture.Origin
	Bits      ie.Bits
	Frames    []int
	Encrypted bool
	// Lost says why the chain was given up. It is empty for a whole one.
	Lost string

	address  address
	lane     lane
	stolen   bool   // it began on STCH
	steady   bool   // the capture had every slot of the channel before it began
	idle     int    // half slots of signalling since the latest fragment
	idleTDMA uint32 // the frame that was counted last
	// Since the latest fragment: the half slots of any kind, the frames that they were in, and the furthest of those.
	halves, framesSeen, reached int

	// doubted says why a fragment may be missing or wrong, and suspected tells that this is likely.
	doubted   string
	suspected bool
	// gapped tells that slots are missing in which it could have ended, and another begun.
	gapped bool
	// ifFirst tells that the chain is whole if its end was in the first subslot, which a block in the second will show.
	ifFirst bool
}

// A Joiner follows event labels, grants and fragments through a capture.
type Joiner struct {
	open     []*Chain
	done     []*Chain
	labels   labels
	grants   grants
	runs     [8]run // by timeslot
	channels channels
	// ciphered tells that an encrypted chain has been seen.
	ciphered bool
}

// Finished returns the next chain that has ended, whole or not, or nil.
func (j *Joiner) Finished() (c *Chain) {
	if len(j.done) > 0 {
		c, j.done = j.done[0], j.done[1:]
	}
	return c
}

// HasFinished tells whether Finished has a chain to give.
func (j *Joiner) HasFinished() bool { return len(j.done) > 0 }

// OldestFrame returns the first frame that an open chain holds, or 0.
func (j *Joiner) OldestFrame() int {
	if len(j.open) == 0 {
		return 0
	}
	return j.open[0].Frames[0]
}

// Holds tells whether an open chain's latest fragment came in that frame.
func (j *Joiner) Holds(frame int) bool {
	return slices.ContainsFunc(j.open, func(c *Chain) bool { return c.Frame == frame })
}

func (j *Joiner) finish(why string, match func(*Chain) bool) {
	j.open = slices.DeleteFunc(j.open, func(c *Chain) bool {
		if !match(c) {
			return false
		}
		c.Lost, j.done = why, append(j.done, c)
		return true
	})
}

// Close gives up every open chain.
func (j *Joiner) Close() {
	j.finish(unknownSubslot, func(c *Chain) bool { return c.ifFirst })
	j.finish("the input ends before the last fragment", func(*Chain) bool { return true })
}

const unknownSubslot = "two mobiles were granted the subslots of a slot, and the capture has one and does not say which"

// Begin takes note of a new block of any channel but the AACH, before its PDUs are decoded.
func (j *Joiner) Begin(o *capture.Origin) {
	if o.Dir == ie.Down {
		j.runs[o.Timeslot%8].add(o.TDMA)
	} else {
		j.grants.begin(o)
	}
	if o.HasTimeslot && o.Timeslot%4 == 0 {
		j.channels.fromZero = o.Timeslot == 0
	}
	if len(j.open) > 0 {
		j.age(o)
	}
}

func (j *Joiner) age(o *capture.Origin) {
	for i := 0; i < len(j.open); i++ {
		c := j.open[i]
		why := c.expired(o)
		ended := why != ""
		if gap, _ := c.gapTo(o); c.ifFirst && c.hears(o) && gap == 0 {
			why, ended = "", true
		} else if c.ifFirst && (c.hears(o) || c.ofCell(o) && gap > 2 && gap < expiryFrames) {
			why, ended = unknownSubslot, true
		}
		if ended {
			j.end(c, why)
			i--
		}
	}
}

func (j *Joiner) end(c *Chain, why string) {
	j.finish(why, func(other *Chain) bool { return other == c })
}

// Variant tells how to decode the downlink PDU at the start of bits.
func (j *Joiner) Variant(o *capture.Origin, bits ie.Bits, at int) ie.Variant {
	const fragOrEnd = 1
	if len(j.open) == 0 && !j.ciphered || o.Dir == ie.Up || o.Channel >= capture.BSCH || bits.Uint(at, 2) != fragOrEnd {
		return 0
	}
	if chains := j.candidates(o); len(chains) == 1 && chains[0].Encrypted || len(chains) == 0 && j.ciphered {
		return ie.EncryptedChain
	}
	return 0
}

func (j *Joiner) where(match func(*Chain) bool) []*Chain {
	var chains []*Chain
	for _, c := range j.open {
		if match(c) {
			chains = append(chains, c)
		}
	}
	return chains
}

// beside returns the chains of a block's carrier and direction that began on another timeslot, and may go on in the block.
func (j *Joiner) beside(o *capture.Origin) []*Chain {
	return j.where(func(c *Chain) bool {
		return c.lane.dir == o.Dir && c.lane.timeslot != o.Timeslot && c.ofCell(o) && !c.stolen && !c.ifFirst && o.Channel != capture.STCH
	})
}

// candidates returns the chains that a fragment in o may belong to.
func (j *Joiner) candidates(o *capture.Origin) []*Chain {
	chains := j.where(func(c *Chain) bool { return c.hears(o) })
	for _, c := range j.beside(o) {
		if j.channels.share(c.lane, laneOf(o)) {
			chains = append(chains, c)
		}
	}
	// A downlink channel has one chain at a time. So these slots are no longer one channel, or an end was lost.
	if o.Dir == ie.Down && len(chains) > 1 && chains[0].hears(o) {
		chains[0].suspect("another chain was open on a slot of its channel")
		return chains[:1]
	}
	return chains
}

// Add takes a decoded MAC PDU. It sets the SSI in o, and notes in t a fragment that belongs to no chain.
func (j *Joiner) Add(o *capture.Origin, t *ie.Tree) {
	var h facts
	h.read(t)
	switch {
	case h.faulty:
		// What could not be read may have been a fragment, and the next one must not close the gap.
		j.finish("a block on its channel could not be read", func(c *Chain) bool { return c.hears(o) })
		return
	case continues(t):
		j.extend(o, t, &h, t.PDU(0).Name != Frag)
	default:
		j.labels.resolve(o, &h)
		j.grants.add(o, &h, h.address)
		if h.starts {
			j.start(o, t, &h)
		}
	}
	if h.hasCarrier && t.Find(ie.IncompleteFragments) == nil {
		j.channels.allocate(o, &h)
	}
}

func (j *Joiner) start(o *capture.Origin, t *ie.Tree, h *facts) {
	j.finish("a new chain started before its last fragment", func(c *Chain) bool {
		return c.hears(o) && (o.Dir == ie.Down || c.address == h.address)
	})
	if rivals := j.where(func(c *Chain) bool { return c.hears(o) }); len(rivals) >= maxUplinkChains || len(j.open) >= maxChains {
		oldest := j.open[0]
		if len(rivals) > 0 {
			oldest = rivals[0]
		}
		j.end(oldest, "too many chains are open")
	}
	c := &Chain{Origin: *o, Encrypted: h.encrypted, address: h.address, lane: laneOf(o), stolen: o.Channel == capture.STCH,
		steady: j.runs[o.Timeslot%8].frames > maxIdleSlots}
	c.take(o, t, h)
	j.ciphered = j.ciphered || h.encrypted
	if h.unreadable {
		c.Lost, j.done = "its first fragment starts at an unknown bit", append(j.done, c)
		return
	}
	j.open = append(j.open, c)
}

func (c *Chain) take(o *capture.Origin, t *ie.Tree, h *facts) {
	o.SSI, o.HasSSI = c.SSI, c.HasSSI
	allocation := c.Allocation
	h.addTo(&allocation)
	c.Origin, c.idle, c.idleTDMA = *o, 0, o.TDMA
	c.Allocation = allocation
	c.halves, c.framesSeen, c.reached = 0, 0, 0
	c.Frames = append(c.Frames, o.Frame)
	c.Bits.PutBits(t.Bits, h.sduFrom, h.sduTo)
}

func (j *Joiner) extend(o *capture.Origin, t *ie.Tree, h *facts, last bool) {
	c, why := j.chainOf(o, t)
	if c == nil {
		noteOrphan(t, why)
		return
	}
	c.take(o, t, h)
	j.grants.add(o, h, c.address)
	switch {
	case c.Bits.Len > MaxSDU || len(c.Frames) > maxFragments:
		j.end(c, "it is longer than an SDU can be")
	case h.unreadable:
		j.end(c, "its last fragment starts at an unknown bit")
	case last && !c.ifFirst:
		j.end(c, "")
	}
}

// chainOf returns the chain of a fragment, or why it has none. It ends the chains that the fragment rules out.
func (j *Joiner) chainOf(o *capture.Origin, t *ie.Tree) (*Chain, string) {
	chains, wide := j.candidates(o), j.channels.isWide(laneOf(o))
	var granted, ifFirst bool
	// On a channel of several slots, a grant's delay does not count frames.
	if o.Dir == ie.Up && !wide {
		var owner address
		owner, granted, ifFirst = j.grants.owner(o)
		chains = slices.DeleteFunc(chains, func(c *Chain) bool { return granted && c.address != owner || !granted && j.grants.elsewhere(c, o) })
		if likely := j.grants.runningOn(chains, o); likely != nil {
			chains = []*Chain{likely}
		}
	}
	switch {
	case len(chains) == 0:
		for _, c := range j.beside(o) {
			c.suspect("a fragment came on another timeslot, and no allocation shows whether that is of its channel")
		}
		return nil, "no first fragment was seen for it"
	case len(chains) > 1:
		j.finish("a fragment came that could have been any of several mobiles'", func(c *Chain) bool { return slices.Contains(chains, c) })
		return nil, "several mobiles have chains open, and no grant says whose it is"
	}
	c := chains[0]
	refusal := c.refuses(o)
	switch {
	case refusal != "":
	case o.Dir == ie.Up:
		refusal = j.refusesUplink(c, o, granted)
	case !c.Encrypted && t.Find(ie.Encrypted) != nil:
		refusal = slotsMissing
	}
	if refusal != "" {
		j.end(c, refusal)
		return nil, refusal
	}
	if wide {
		c.doubt("slots of its channel may not be in the capture")
	}
	c.ifFirst, j.grants.kept = ifFirst, j.grants.kept || granted
	return c, ""
}

// noteOrphan also takes back the claim that the fragment is encrypted, which only its first fragment could tell.
func noteOrphan(t *ie.Tree, why string) {
	if t.Find(ie.Encrypted) != nil {
		t.Diagnostics = slices.DeleteFunc(t.Diagnostics, func(d ie.Diagnostic) bool { return d.Code == ie.Encrypted })
		why += "; it may be encrypted, and is passed over by its length"
	}
	t.Note(ie.Diagnostic{Code: ie.IncompleteFragments, Text: "the fragment is joined to nothing: {s}", S: why, Source: ie.IncompleteFragments.Clause})
}
