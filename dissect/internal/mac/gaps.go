package mac

import (
	"time"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// This file decides from the blocks between two fragments, or from their absence, whether the fragments can be joined.

const (
	tooManySlots = "more than 4 signalling slots passed with no fragment"
	tooLate      = "no fragment came for over 72 frames"
	slotsMissing = "slots between its fragments are not in the capture"
)

// A gaplessRun counts the consecutive frames in which the capture has a channel's downlink slot.
type gaplessRun struct {
	last   uint32
	frames int
}

func (r *gaplessRun) add(tdma uint32) {
	if tdma == r.last {
		return
	}
	r.frames++
	if capture.FramesBetween(r.last, tdma) != 1 {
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

// sameCell reports whether a block is from the chain's cell. In merged captures two cells may name the same carrier, so it
// compares their frame numbers with their times.
func (c *Chain) sameCell(o *capture.Origin) bool {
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

// sameSlot reports whether a block is on the chain's own carrier, timeslot and direction.
func (c *Chain) sameSlot(o *capture.Origin) bool { return c.slot == slotIDOf(o) && c.sameCell(o) }

// advance counts a block towards the chain's time-outs. It returns the reason if the chain has now expired, and otherwise "".
func (c *Chain) advance(o *capture.Origin) string {
	if c.HasTime && o.HasTime && time.Duration(o.Time-c.Time).Abs() > expiryTime {
		return tooLate
	}
	// A block that is slightly late must not count as a jump of nearly a hyperframe.
	late := c.HasTDMA && o.HasTDMA && capture.FramesBetween(c.idleTDMA, o.TDMA) > capture.FramesPerHyperframe-capture.FramesPerMultiframe
	if !c.sameSlot(o) || late {
		return ""
	}
	c.halfSlotsSeen += halfSlots(o.Channel)
	gap, timed := c.gapTo(o)
	if gap > c.furthestGap {
		c.furthestGap, c.framesSeen = gap, c.framesSeen+1
	}
	// On the SACCH only frame 18 counts (23.4.2.1.5), and some receivers give stolen half slots as SCH/HD.
	mayBeStolen := o.Channel == capture.STCH || o.Channel == capture.SCHHD && inFrame18(&c.Origin) && !inFrame18(o)
	switch {
	case timed && gap > expiryFrames:
		return tooLate
	case c.stolen && (timed && gap > 0 || c.idleHalfSlots > 0):
		return "a chain on STCH must end in the slot where it starts"
	case !c.stolen && (c.slot.dir == ie.Up || mayBeStolen):
		return ""
	}
	switch {
	case timed && o.TDMA != c.idleTDMA, o.Channel == capture.SCHF:
		c.idleHalfSlots += 2
	case !timed || c.stolen:
		c.idleHalfSlots++
	}
	c.idleTDMA = o.TDMA
	if c.slotsSeen() > maxIdleSlots {
		return tooManySlots
	}
	return ""
}

// slotsSeen counts the signalling slots between the latest fragment and the current block.
func (c *Chain) slotsSeen() int { return (c.idleHalfSlots - 1) / 2 }

// noGapBefore reports whether the capture has every downlink half slot from the latest fragment to the current block.
func (c *Chain) noGapBefore(o *capture.Origin) bool {
	gap, timed := c.gapTo(o)
	// A fragment in a half slot may have been in the first half, so the second must be in the capture too.
	return !timed || gap == 0 || c.halfSlotsSeen >= 2*gap+2-halfSlots(c.Channel)
}

// mayShareFrame reports whether the latest fragment and a block can be in the same frame. The frame number 0 is not a real one.
func (c *Chain) mayShareFrame(o *capture.Origin) bool {
	return c.Timeslot != o.Timeslot || o.TDMA != 0 && halfSlots(c.Channel)+c.halfSlotsSeen <= 2
}

// rejectReason says why a fragment in o cannot be the chain's next one, or returns "".
func (c *Chain) rejectReason(o *capture.Origin) string {
	gap, timed := c.gapTo(o)
	if o.Channel == capture.STCH && !c.stolen && gap > 0 {
		return "a fragment on STCH belongs to a chain that starts in the same slot"
	}
	if timed && gap == 0 && !c.mayShareFrame(o) {
		c.markDoubtful("its frame numbers stand still, so they cannot show a lost block")
	}
	if !timed || gap == 0 || c.slot.dir == ie.Up {
		return ""
	}
	if !c.noGapBefore(o) {
		c.markDoubtful(slotsMissing)
		c.hasGap = true
	}
	// A traffic channel signals in frame 18 alone, and any other channel in every frame.
	slots := gap - 1
	if inFrame18(o) || gap%capture.FramesPerMultiframe == 0 {
		slots /= capture.FramesPerMultiframe
	}
	switch {
	case slots > maxIdleSlots:
		return tooManySlots
	case c.gaplessBefore && slots > 0 && slots >= c.framesSeen:
		return "a block between its fragments was lost"
	}
	return ""
}

// uplinkRejectReason is like rejectReason, going by the slot grants. granted is set if o is known to be from the chain's mobile.
func (j *Joiner) uplinkRejectReason(c *Chain, o *capture.Origin, granted bool) string {
	const missed = "a slot that was granted for it is not in the capture"
	gap, timed := c.gapTo(o)
	if !timed {
		return ""
	}
	if j.grants.missedSlot(c, o) && !j.channels.isMultislot(c.slot) {
		if granted {
			return missed // 23.4.3.1.2
		}
		c.markProbablyWrong(missed)
	}
	near := gap <= 1 || gap == 2 && o.Channel == capture.SCHHU
	allGrantsSeen := j.gapless[o.Timeslot%8].frames >= gap
	switch {
	case granted && (near || allGrantsSeen):
	case !near:
		c.markDoubtful(slotsMissing)
		c.hasGap = c.hasGap || !granted
	case j.grants.next > 0 || c.Channel == capture.SCHHU || o.Channel == capture.SCHHU:
		// Only consecutive full slots of reserved access rule out a fragment from another mobile.
		c.markDoubtful("no grant shows that its fragments are one mobile's")
	}
	return ""
}

// markDoubtful notes that a fragment may be missing, or may belong to another SDU.
func (c *Chain) markDoubtful(why string) {
	if c.doubt == "" {
		c.doubt = why
	}
}

// markProbablyWrong notes that a fragment is probably missing, or probably belongs to another SDU.
func (c *Chain) markProbablyWrong(why string) { c.doubt, c.probablyWrong = why, true }

// Verify checks a complete chain against the tree that it decodes to. An error in a doubtful chain is blamed on the capture,
// and a chain that is probably wrong must decode fully and without a warning. If it passes, it may still be parts of two
// SDUs, and gets a note.
func (c *Chain) Verify(t *ie.Tree) {
	unproven := t.Worst() >= ie.Warning || t.Find(ie.Undecoded) != nil || t.Folded() && t.Layer(capture.LayerCMCE) < 0
	switch {
	case c.probablyWrong && unproven:
		c.Lost = c.doubt
	case c.doubt != "" && t.Worst() == ie.Error:
		c.Lost = c.doubt + ", and those that were joined make no PDU"
	case c.probablyWrong || c.hasGap:
		t.Note(ie.Diagnostic{Code: ie.UncertainFragments, Text: "the SDU may be joined from parts of two: {s}", S: c.doubt, Source: ie.UncertainFragments.Clause})
	}
}
