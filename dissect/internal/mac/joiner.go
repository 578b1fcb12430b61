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

// A slotID is a carrier, a timeslot and a direction. The fragments of one SDU stay on one, unless their channel has several slots.
type slotID struct {
	carrier  uint16
	timeslot uint8
	dir      ie.Direction
}

func slotIDOf(o *capture.Origin) slotID { return slotID{o.Carrier, o.Timeslot, o.Dir} }

// A Chain is an SDU that is being reassembled from fragments.
type Chain struct {
	// Origin is that of the latest fragment, with the SSI of the first and the channel allocation of any.
	capture.Origin
	Bits      ie.Bits
	Frames    []int
	Encrypted bool
	// Lost says why the chain was given up. It is empty for a complete one.
	Lost string

	address       address
	slot          slotID
	stolen        bool   // it began on STCH
	gaplessBefore bool   // the capture had every slot of the channel before it began
	idleHalfSlots int    // half slots of signalling since the latest fragment
	idleTDMA      uint32 // the frame that was counted last
	// Since the latest fragment: the half slots of any kind, the number of frames that they were in, and the distance to the furthest.
	halfSlotsSeen, framesSeen, furthestGap int

	// doubt says why a fragment may be missing or wrong, and probablyWrong is set if that is likely.
	doubt         string
	probablyWrong bool
	// hasGap is set if the capture lacks slots in which this chain could have ended and another begun.
	hasGap bool
	// awaitsSecondSubslot is set if the chain is complete provided that its end was in the first subslot. A block in the
	// second subslot confirms that.
	awaitsSecondSubslot bool
}

// A Joiner follows event labels, grants and fragments through a capture.
type Joiner struct {
	open     []*Chain
	done     []*Chain
	labels   labels
	grants   grants
	gapless  [8]gaplessRun // by timeslot
	channels multislotChannels
	// seenEncrypted is set once an encrypted chain has been seen.
	seenEncrypted bool
}

// Finished returns the next chain that has ended, complete or not, or nil.
func (j *Joiner) Finished() (c *Chain) {
	if len(j.done) > 0 {
		c, j.done = j.done[0], j.done[1:]
	}
	return c
}

// HasFinished reports whether Finished has a chain to give.
func (j *Joiner) HasFinished() bool { return len(j.done) > 0 }

// OldestFrame returns the first frame that an open chain holds, or 0.
func (j *Joiner) OldestFrame() int {
	if len(j.open) == 0 {
		return 0
	}
	return j.open[0].Frames[0]
}

// Holds reports whether an open chain's latest fragment came in that frame.
func (j *Joiner) Holds(frame int) bool {
	return slices.ContainsFunc(j.open, func(c *Chain) bool { return c.Frame == frame })
}

func (j *Joiner) endMatching(why string, match func(*Chain) bool) {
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
	j.endMatching(unknownSubslot, func(c *Chain) bool { return c.awaitsSecondSubslot })
	j.endMatching("the input ends before the last fragment", func(*Chain) bool { return true })
}

const unknownSubslot = "two mobiles were granted the subslots of a slot, and the capture has one and does not say which"

// Begin must be called for each block of any channel except the AACH, before its PDUs are decoded.
func (j *Joiner) Begin(o *capture.Origin) {
	if o.Dir == ie.Down {
		j.gapless[o.Timeslot%8].add(o.TDMA)
	} else {
		j.grants.begin(o)
	}
	if o.HasTimeslot && o.Timeslot%4 == 0 {
		j.channels.fromZero = o.Timeslot == 0
	}
	if len(j.open) > 0 {
		j.expireChains(o)
	}
}

// expireChains ends the open chains that cannot continue in or after this block.
func (j *Joiner) expireChains(o *capture.Origin) {
	for i := 0; i < len(j.open); i++ {
		c := j.open[i]
		why := c.advance(o)
		ended := why != ""
		if gap, _ := c.gapTo(o); c.awaitsSecondSubslot && c.sameSlot(o) && gap == 0 {
			why, ended = "", true
		} else if c.awaitsSecondSubslot && (c.sameSlot(o) || c.sameCell(o) && gap > 2 && gap < expiryFrames) {
			why, ended = unknownSubslot, true
		}
		if ended {
			j.end(c, why)
			i--
		}
	}
}

func (j *Joiner) end(c *Chain, why string) {
	j.endMatching(why, func(other *Chain) bool { return other == c })
}

// Variant returns the variant in which to decode the PDU at bit at: EncryptedChain for a downlink fragment that may be encrypted.
func (j *Joiner) Variant(o *capture.Origin, bits ie.Bits, at int) ie.Variant {
	const fragOrEnd = 1
	if len(j.open) == 0 && !j.seenEncrypted || o.Dir == ie.Up || o.Channel >= capture.BSCH || bits.Uint(at, 2) != fragOrEnd {
		return 0
	}
	if chains := j.candidates(o); len(chains) == 1 && chains[0].Encrypted || len(chains) == 0 && j.seenEncrypted {
		return ie.EncryptedChain
	}
	return 0
}

func (j *Joiner) openChains(match func(*Chain) bool) []*Chain {
	var chains []*Chain
	for _, c := range j.open {
		if match(c) {
			chains = append(chains, c)
		}
	}
	return chains
}

// onOtherSlots returns the chains of a block's carrier and direction that began on another timeslot, and could continue in the block.
func (j *Joiner) onOtherSlots(o *capture.Origin) []*Chain {
	return j.openChains(func(c *Chain) bool {
		return c.slot.dir == o.Dir && c.slot.timeslot != o.Timeslot && c.sameCell(o) && !c.stolen && !c.awaitsSecondSubslot && o.Channel != capture.STCH
	})
}

// candidates returns the chains that a fragment in o may belong to.
func (j *Joiner) candidates(o *capture.Origin) []*Chain {
	chains := j.openChains(func(c *Chain) bool { return c.sameSlot(o) })
	for _, c := range j.onOtherSlots(o) {
		if j.channels.sameChannel(c.slot, slotIDOf(o)) {
			chains = append(chains, c)
		}
	}
	// A downlink channel has one chain at a time. With two open, either these slots are no longer one channel or a MAC-END was lost.
	if o.Dir == ie.Down && len(chains) > 1 && chains[0].sameSlot(o) {
		chains[0].markProbablyWrong("another chain was open on a slot of its channel")
		return chains[:1]
	}
	return chains
}

// Add processes a decoded MAC PDU. It sets the SSI in o, and adds a note to t if it is a fragment that belongs to no chain.
func (j *Joiner) Add(o *capture.Origin, t *ie.Tree) {
	var h headerInfo
	h.read(t)
	switch {
	case h.faulty:
		// The unreadable PDU may have been a fragment, so the next fragment must not be joined to the earlier ones.
		j.endMatching("a block on its channel could not be read", func(c *Chain) bool { return c.sameSlot(o) })
		return
	case isLaterFragment(t):
		j.extend(o, t, &h, t.PDU(0).Name != Frag)
	default:
		j.labels.resolve(o, &h)
		j.grants.add(o, &h, h.address)
		if h.firstFragment {
			j.start(o, t, &h)
		}
	}
	if h.hasCarrier && t.Find(ie.IncompleteFragments) == nil {
		j.channels.allocate(o, &h)
	}
}

func (j *Joiner) start(o *capture.Origin, t *ie.Tree, h *headerInfo) {
	j.endMatching("a new chain started before its last fragment", func(c *Chain) bool {
		return c.sameSlot(o) && (o.Dir == ie.Down || c.address == h.address)
	})
	if sameSlot := j.openChains(func(c *Chain) bool { return c.sameSlot(o) }); len(sameSlot) >= maxUplinkChains || len(j.open) >= maxChains {
		oldest := j.open[0]
		if len(sameSlot) > 0 {
			oldest = sameSlot[0]
		}
		j.end(oldest, "too many chains are open")
	}
	c := &Chain{Origin: *o, Encrypted: h.encrypted, address: h.address, slot: slotIDOf(o), stolen: o.Channel == capture.STCH,
		gaplessBefore: j.gapless[o.Timeslot%8].frames > maxIdleSlots}
	c.addFragment(o, t, h)
	j.seenEncrypted = j.seenEncrypted || h.encrypted
	if h.sduStartUnknown {
		c.Lost, j.done = "its first fragment starts at an unknown bit", append(j.done, c)
		return
	}
	j.open = append(j.open, c)
}

func (c *Chain) addFragment(o *capture.Origin, t *ie.Tree, h *headerInfo) {
	o.SSI, o.HasSSI = c.SSI, c.HasSSI
	allocation := c.Allocation
	h.addTo(&allocation)
	c.Origin, c.idleHalfSlots, c.idleTDMA = *o, 0, o.TDMA
	c.Allocation = allocation
	c.halfSlotsSeen, c.framesSeen, c.furthestGap = 0, 0, 0
	c.Frames = append(c.Frames, o.Frame)
	c.Bits.PutBits(t.Bits, h.sduFrom, h.sduTo)
}

func (j *Joiner) extend(o *capture.Origin, t *ie.Tree, h *headerInfo, last bool) {
	c, why := j.chainOf(o, t)
	if c == nil {
		noteOrphan(t, why)
		return
	}
	c.addFragment(o, t, h)
	j.grants.add(o, h, c.address)
	switch {
	case c.Bits.Len > MaxSDU || len(c.Frames) > maxFragments:
		j.end(c, "it is longer than an SDU can be")
	case h.sduStartUnknown:
		j.end(c, "its last fragment starts at an unknown bit")
	case last && !c.awaitsSecondSubslot:
		j.end(c, "")
	}
}

// chainOf returns the chain of a fragment, or why it has none. It ends the chains that the fragment rules out.
func (j *Joiner) chainOf(o *capture.Origin, t *ie.Tree) (*Chain, string) {
	chains, multislot := j.candidates(o), j.channels.isMultislot(slotIDOf(o))
	var granted, ifFirstSubslot bool
	// On a channel of several slots, a grant's delay does not count frames.
	if o.Dir == ie.Up && !multislot {
		var owner address
		owner, granted, ifFirstSubslot = j.grants.owner(o)
		chains = slices.DeleteFunc(chains, func(c *Chain) bool {
			return granted && c.address != owner || !granted && j.grants.grantedElsewhere(c, o)
		})
		if likely := j.grants.continuedPastFrame18(chains, o); likely != nil {
			chains = []*Chain{likely}
		}
	}
	switch {
	case len(chains) == 0:
		for _, c := range j.onOtherSlots(o) {
			c.markProbablyWrong("a fragment came on another timeslot, and no allocation shows whether that is of its channel")
		}
		return nil, "no first fragment was seen for it"
	case len(chains) > 1:
		j.endMatching("a fragment came that could have been any of several mobiles'", func(c *Chain) bool { return slices.Contains(chains, c) })
		return nil, "several mobiles have chains open, and no grant says whose it is"
	}
	c := chains[0]
	reason := c.rejectReason(o)
	switch {
	case reason != "":
	case o.Dir == ie.Up:
		reason = j.uplinkRejectReason(c, o, granted)
	case !c.Encrypted && t.Find(ie.Encrypted) != nil:
		reason = slotsMissing
	}
	if reason != "" {
		j.end(c, reason)
		return nil, reason
	}
	if multislot {
		c.markDoubtful("slots of its channel may not be in the capture")
	}
	c.awaitsSecondSubslot, j.grants.confirmed = ifFirstSubslot, j.grants.confirmed || granted
	return c, ""
}

// noteOrphan notes a fragment that belongs to no chain. It also removes the note that it is encrypted, which only the first
// fragment could show.
func noteOrphan(t *ie.Tree, why string) {
	if t.Find(ie.Encrypted) != nil {
		t.Diagnostics = slices.DeleteFunc(t.Diagnostics, func(d ie.Diagnostic) bool { return d.Code == ie.Encrypted })
		why += "; it may be encrypted, and is passed over by its length"
	}
	t.Note(ie.Diagnostic{Code: ie.IncompleteFragments, Text: "the fragment is joined to nothing: {s}", S: why, Source: ie.IncompleteFragments.Clause})
}
