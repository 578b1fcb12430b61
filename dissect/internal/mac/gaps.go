package mac

import (
	"time"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// What the blocks between two fragments, or their absence, say about a chain.

const (
	tooManySlots = "more than 4 signalling slots passed with no fragment"
	tooLate      = "no fragment came for over 72 frames"
	slotsMissing = "slots between its fragments are not in the capture"
)

// A run is a stretch of frames in which the capture has every downlink slot of a channel.
type run struct {
	last   uint32
	frames int
}

func (r *run) add(tdma uint32) {
	if tdma == r.last {
		return
	}
	if r.frames++; capture.FramesBetween(r.last, tdma) != 1 {
		r.frames = 0
	}
	r.last = tdma
}

func inFrame18(o *capture.Origin) bool { return o.HasTDMA && o.TDMA%capture.FramesPerMultiframe == 0 }

func halfSlots(c capture.Channel) int {
	if c == capture.SCHF {
		return 2
	}
	return 1
}

// gapTo counts the frames from the latest fragment to a block, if both have a number.
func (c *Chain) gapTo(o *capture.Origin) (frames int, timed bool) {
	return capture.FramesBetween(c.TDMA, o.TDMA), c.HasTDMA && o.HasTDMA
}

// ofCell tells a merged capture of another cell, which may name the same carrier, by its frame numbers.
func (c *Chain) ofCell(o *capture.Origin) bool {
	const skew = 2 * time.Second
	if c.Carrier != o.Carrier || c.Source == o.Source {
		return c.Carrier == o.Carrier
	}
	gap, _ := c.gapTo(o)
	if gap > capture.FramesPerHyperframe/2 {
		gap -= capture.FramesPerHyperframe
	}
	return (time.Duration(o.Time-c.Time) - time.Duration(gap)*capture.FrameDuration).Abs() <= skew
}

// hears tells whether a block is on the chain's own channel.
func (c *Chain) hears(o *capture.Origin) bool { return c.lane == laneOf(o) && c.ofCell(o) }

// expired counts a block against the chain, and says why no fragment in it can belong to the chain.
func (c *Chain) expired(o *capture.Origin) string {
	if c.HasTime && o.HasTime && time.Duration(o.Time-c.Time).Abs() > expiryTime {
		return tooLate
	}
	// A block may come a little late, which is no jump of nearly a hyperframe.
	late := c.HasTDMA && o.HasTDMA && capture.FramesBetween(c.idleTDMA, o.TDMA) > capture.FramesPerHyperframe-capture.FramesPerMultiframe
	if !c.hears(o) || late {
		return ""
	}
	c.halves += halfSlots(o.Channel)
	gap, timed := c.gapTo(o)
	if gap > c.reached {
		c.reached, c.framesSeen = gap, c.framesSeen+1
	}
	// On the SACCH only frame 18 counts (23.4.2.1.5), and some receivers give stolen half slots as SCH/HD.
	mayBeStolen := o.Channel == capture.STCH || o.Channel == capture.SCHHD && inFrame18(&c.Origin) && !inFrame18(o)
	switch {
	case timed && gap > expiryFrames:
		return tooLate
	case c.stolen && (timed && gap > 0 || c.idle > 0):
		return "a chain on STCH must end in the slot where it starts"
	case !c.stolen && (c.lane.dir == ie.Up || mayBeStolen):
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

// slotsSeen counts the signalling slots between the latest fragment and the current block.
func (c *Chain) slotsSeen() int { return (c.idle - 1) / 2 }

// adjoins tells whether the capture has every downlink half slot from the latest fragment to the current block.
func (c *Chain) adjoins(o *capture.Origin) bool {
	gap, timed := c.gapTo(o)
	// A fragment in a half slot may have been in the first.
	return !timed || gap == 0 || c.halves >= 2*gap+2-halfSlots(c.Channel)
}

// sharesSlotWith tells whether the latest fragment and a block can both be of one frame. No frame has the number 0.
func (c *Chain) sharesSlotWith(o *capture.Origin) bool {
	return c.Timeslot != o.Timeslot || o.TDMA != 0 && halfSlots(c.Channel)+c.halves <= 2
}

// refuses says why a fragment in o cannot be the chain's next one.
func (c *Chain) refuses(o *capture.Origin) string {
	gap, timed := c.gapTo(o)
	if o.Channel == capture.STCH && !c.stolen && gap > 0 {
		return "a fragment on STCH belongs to a chain that starts in the same slot"
	}
	if timed && gap == 0 && !c.sharesSlotWith(o) {
		c.doubt("its frame numbers stand still, so they cannot show a lost block")
	}
	if !timed || gap == 0 || c.lane.dir == ie.Up {
		return ""
	}
	if !c.adjoins(o) {
		c.doubt(slotsMissing)
		c.gapped = true
	}
	// A traffic channel signals in frame 18 alone, and any other channel in every frame.
	slots := gap - 1
	if inFrame18(o) || gap%capture.FramesPerMultiframe == 0 {
		slots /= capture.FramesPerMultiframe
	}
	switch {
	case slots > maxIdleSlots:
		return tooManySlots
	case c.steady && slots > 0 && slots >= c.framesSeen:
		return "a block between its fragments was lost"
	}
	return ""
}

// refusesUplink is refuses for what the grants say. granted tells that o is known to be the chain's mobile's.
func (j *Joiner) refusesUplink(c *Chain, o *capture.Origin, granted bool) string {
	const missed = "a slot that was granted for it is not in the capture"
	gap, timed := c.gapTo(o)
	if !timed {
		return ""
	}
	if j.grants.passedOver(c, o) && !j.channels.isWide(c.lane) {
		if granted {
			return missed // 23.4.3.1.2
		}
		c.suspect(missed)
	}
	near := gap <= 1 || gap == 2 && o.Channel == capture.SCHHU
	allGrantsSeen := j.runs[o.Timeslot%8].frames >= gap
	switch {
	case granted && (near || allGrantsSeen):
	case !near:
		c.doubt(slotsMissing)
		c.gapped = c.gapped || !granted
	case j.grants.next > 0 || c.Channel == capture.SCHHU || o.Channel == capture.SCHHU:
		// Only slot after slot of reserved access leaves no room for another mobile.
		c.doubt("no grant shows that its fragments are one mobile's")
	}
	return ""
}

// doubt notes that a fragment may be missing, or another SDU's.
func (c *Chain) doubt(why string) {
	if c.doubted == "" {
		c.doubted = why
	}
}

// suspect notes that one probably is.
func (c *Chain) suspect(why string) { c.doubted, c.suspected = why, true }

// Judge takes what a whole chain decodes to. A fault in a doubtful one is put down to the capture,
// and a suspect one must prove itself by decoding to its last bit. One that decodes may still be of two SDUs, and gets a note.
func (c *Chain) Judge(t *ie.Tree) {
	unproven := t.Worst() >= ie.Warning || t.Find(ie.Undecoded) != nil || t.Folded() && t.Layer(capture.LayerCMCE) < 0
	switch {
	case c.suspected && unproven:
		c.Lost = c.doubted
	case c.doubted != "" && t.Worst() == ie.Error:
		c.Lost = c.doubted + ", and those that were joined make no PDU"
	case c.suspected || c.gapped:
		t.Note(ie.Diagnostic{Code: ie.UncertainFragments, Text: "the SDU may be joined from parts of two: {s}", S: c.doubted, Source: ie.UncertainFragments.Clause})
	}
}
