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
	// Origin is that of the latest fragment, with the SSI of the first.
	capture.Origin
	Bits      ie.Bits
	Frames    []int
	Encrypted bool
	// Allocated is the carrier that the last fragment's channel allocation names, if HasAllocated.
	Allocated    uint32
	HasAllocated bool
	// Gapped tells that the capture lacks slots between the fragments, which may have held one.
	Gapped bool
	// Lost says why the chain was given up. It is empty for a whole one.
	Lost string

	address  address
	lane     lane
	stolen   bool   // it began on STCH
	steady   bool   // the capture had every slot of the channel before it began
	idle     int    // half slots of signalling since the latest fragment
	idleTDMA uint32 // the frame that was counted last
}

// A Joiner follows event labels, grants and fragments through a capture.
type Joiner struct {
	open   []*Chain
	done   []*Chain
	labels labels
	grants grants
	runs   [8]run // by timeslot
}

// A run is a stretch of frames in which the capture has every downlink slot of a channel.
type run struct {
	last   uint32
	frames int
}

// Finished returns the next chain that has ended, whole or not, or nil.
func (j *Joiner) Finished() (c *Chain) {
	if len(j.done) > 0 {
		c, j.done = j.done[0], j.done[1:]
	}
	return c
}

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
	j.finish("the input ends before the last fragment", func(*Chain) bool { return true })
}

// Begin takes note of a new block, before its PDUs are decoded.
func (j *Joiner) Begin(o *capture.Origin) {
	if o.Channel == capture.AACH {
		return
	}
	if r := &j.runs[o.Timeslot%8]; o.Dir == ie.Down && o.TDMA != r.last {
		if r.frames++; o.TDMA != r.last+1 {
			r.frames = 0
		}
		r.last = o.TDMA
	}
	if len(j.open) > 0 {
		j.age(o)
	}
}

func (j *Joiner) age(o *capture.Origin) {
	at := laneOf(o)
	for i := 0; i < len(j.open); i++ {
		c := j.open[i]
		if why := c.expired(o, at); why != "" {
			j.finish(why, func(other *Chain) bool { return other == c })
			i--
		}
	}
}

// expired counts a block against the chain, and says why no fragment in it can belong to the chain.
func (c *Chain) expired(o *capture.Origin, at lane) string {
	if c.HasTime && o.HasTime && time.Duration(o.Time-c.Time).Abs() > expiryTime {
		return "no fragment came for over 72 frames"
	}
	if c.lane != at {
		return ""
	}
	timed, gap := c.HasTDMA && o.HasTDMA, capture.FramesBetween(c.TDMA, o.TDMA)
	switch {
	case timed && gap > expiryFrames:
		return "no fragment came for over 72 frames"
	case c.stolen && (timed && gap > 0 || c.idle > 0):
		return "a chain on STCH must end in the slot where it starts"
	case !c.stolen && (c.lane.dir == ie.Up || o.Channel == capture.STCH):
		return ""
	}
	switch {
	case timed && o.TDMA != c.idleTDMA, o.Channel == capture.SCHF:
		c.idle += 2
	case !timed || c.stolen:
		c.idle++
	}
	if c.idleTDMA = o.TDMA; c.slotsSeen() > maxIdleSlots {
		return tooManySlots
	}
	return ""
}

const tooManySlots = "more than 4 signalling slots passed with no fragment"

// slotsSeen counts the signalling slots between the latest fragment and the current block.
func (c *Chain) slotsSeen() int { return (c.idle - 1) / 2 }

// refuses says why a fragment in o cannot be the chain's next one.
func (c *Chain) refuses(o *capture.Origin) string {
	timed, gap := c.HasTDMA && o.HasTDMA, capture.FramesBetween(c.TDMA, o.TDMA)
	if o.Channel == capture.STCH && !c.stolen && gap > 0 {
		return "a fragment on STCH belongs to a chain that starts in the same slot"
	}
	if !timed || gap == 0 || c.lane.dir == ie.Up {
		return ""
	}
	// A traffic channel signals in frame 18 alone, and any other channel in every frame.
	slots := gap - 1
	if o.TDMA%capture.FramesPerMultiframe == 0 || gap%capture.FramesPerMultiframe == 0 {
		slots /= capture.FramesPerMultiframe
	}
	missing := slots > c.slotsSeen()
	c.Gapped = c.Gapped || missing || gap > 1 && c.slotsSeen() == 0
	switch {
	case slots > maxIdleSlots:
		return tooManySlots
	case missing && c.steady:
		return "a block between its fragments was lost"
	}
	return ""
}

// Variant tells how to decode the downlink PDU at the start of bits.
func (j *Joiner) Variant(o *capture.Origin, bits ie.Bits, at int) ie.Variant {
	const fragOrEnd = 1
	if len(j.open) == 0 || o.Dir == ie.Up || o.Channel >= capture.BSCH || bits.Uint(at, 2) != fragOrEnd {
		return 0
	}
	if chains := j.on(laneOf(o)); len(chains) == 1 && chains[0].Encrypted {
		return ie.EncryptedChain
	}
	return 0
}

func (j *Joiner) on(at lane) []*Chain {
	var chains []*Chain
	for _, c := range j.open {
		if c.lane == at {
			chains = append(chains, c)
		}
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
		j.finish("a block on its channel could not be read", func(c *Chain) bool { return c.lane == laneOf(o) })
	case continues(t):
		j.extend(o, t, &h, t.PDU(0).Name != Frag)
	default:
		j.labels.resolve(o, &h)
		j.grants.add(o, &h, h.address)
		if h.starts {
			j.start(o, t, &h)
		}
	}
}

func (j *Joiner) start(o *capture.Origin, t *ie.Tree, h *facts) {
	at := laneOf(o)
	j.finish("a new chain started before its last fragment", func(c *Chain) bool {
		return c.lane == at && (at.dir == ie.Down || c.address == h.address)
	})
	if rivals := j.on(at); len(rivals) >= maxUplinkChains || len(j.open) >= maxChains {
		oldest := j.open[0]
		if len(rivals) > 0 {
			oldest = rivals[0]
		}
		j.finish("too many chains are open", func(c *Chain) bool { return c == oldest })
	}
	c := &Chain{Origin: *o, Encrypted: h.encrypted, address: h.address, lane: at, stolen: o.Channel == capture.STCH,
		steady: j.runs[o.Timeslot%8].frames > maxIdleSlots}
	c.take(o, t, h)
	if h.unreadable {
		c.Lost, j.done = "its first fragment starts at an unknown bit", append(j.done, c)
		return
	}
	j.open = append(j.open, c)
}

func (c *Chain) take(o *capture.Origin, t *ie.Tree, h *facts) {
	o.SSI, o.HasSSI = c.SSI, c.HasSSI
	c.Origin, c.idle, c.idleTDMA = *o, 0, o.TDMA
	c.Frames = append(c.Frames, o.Frame)
	c.Bits.PutBits(t.Bits, h.sduFrom, h.sduTo)
	if h.hasCarrier {
		c.Allocated, c.HasAllocated = h.carrier, true
	}
}

func (j *Joiner) extend(o *capture.Origin, t *ie.Tree, h *facts, last bool) {
	at := laneOf(o)
	chains, why := j.on(at), "no first fragment was seen for it"
	if owner, known := j.grants.owner(o); known {
		chains = slices.DeleteFunc(chains, func(c *Chain) bool { return c.address != owner })
	}
	if len(chains) == 1 {
		if refusal := chains[0].refuses(o); refusal != "" {
			j.finish(refusal, func(c *Chain) bool { return c == chains[0] })
			chains, why = nil, refusal
		}
	}
	if len(chains) > 1 {
		why = "several mobiles have chains open, and no grant says whose it is"
		j.finish("a fragment came that could have been any of several mobiles'", func(c *Chain) bool { return slices.Contains(chains, c) })
	}
	if len(chains) != 1 {
		t.Note(ie.Diagnostic{Code: ie.IncompleteFragments, Text: "the fragment is joined to nothing: {s}", S: why, Source: ie.IncompleteFragments.Clause})
		return
	}
	c := chains[0]
	c.take(o, t, h)
	j.grants.add(o, h, c.address)
	this := func(other *Chain) bool { return other == c }
	switch {
	case c.Bits.Len > MaxSDU || len(c.Frames) > maxFragments:
		j.finish("it is longer than an SDU can be", this)
	case h.unreadable:
		j.finish("its last fragment starts at an unknown bit", this)
	case last:
		j.finish("", this)
	}
}
