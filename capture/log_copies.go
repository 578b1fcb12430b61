package capture

import (
	"bytes"
	"cmp"
	"hash/maphash"
	"slices"
	"time"

	"ppcdump/capture/internal/scan"
	"ppcdump/ieformat"
)

// A base station prints a PDU at each layer that it passes, and which of those lines a log has depends on the
// build and the log level. So a PDU is held back until its best line (the lowest above the MAC's blocks) has
// come, and its other lines count as copies.

const (
	// A PDU waits for a better line for at most this many lines, or this much of the log's time.
	maxWaitLines = 200
	maxWaitTime  = time.Second
	// A PDU may queue for this long before a lower layer prints it.
	longestQueue = 30 * time.Second
	recentPDUs   = 64
	nearbyLines  = 4 // lines
)

type copies struct {
	// recent is a ring. waiting points into it, in the order of the PDUs' best lines.
	recent         []printedPDU
	next, received int // indexes into recent: the slot to fill next, and the latest PDU that was received
	waiting        []*printedPDU
	// deepestSent is the lowest layer at which this log prints what it sends, if knowsDeepest.
	// A PDU that has reached it need not wait for a better line.
	deepestSent  depth
	knowsDeepest bool
	// hasPDUs tells in which directions PDUs were printed above the MAC's blocks.
	hasPDUs  [3]bool
	printers [3]struct {
		first        uint64
		any, several bool
	}
	lastFrame int // of the latest line that had a PDU
	now       time.Duration
	seed      maphash.Seed
	scratch   []byte
	block     Block
}

type printedPDU struct {
	// Its best line:
	origin Origin
	layer  string
	bits   []byte
	best   depth

	// Its latest line:
	depth     depth
	site      uint64   // the statement that printed it
	sites     []uint64 // those that have at that depth
	lastFrame int
	clock     time.Duration

	hasClock, sent, waits bool
	// coarse tells that a PDU was received at a time in whole seconds, and that the next line may have its TDMA count.
	coarse bool
}

// addPDULine takes a line's PDU, as a new one or as a copy.
func (l *logReader) addPDULine(s *pduLine, line []byte, o *Origin) {
	c := &l.copies
	if c.recent == nil {
		c.recent, c.seed = make([]printedPDU, recentPDUs), maphash.MakeSeed()
	}
	c.lastFrame = o.Frame
	c.scratch = append(c.scratch[:0], s.discriminator...)
	text := s.text
	for cursor := bytes.IndexByte(text, '^'); cursor >= 0; cursor = bytes.IndexByte(text, '^') {
		c.scratch, text = append(c.scratch, text[:cursor]...), text[cursor+1:]
	}
	c.scratch = append(c.scratch, text...)
	seen := printedPDU{layer: s.layer, bits: c.scratch, best: s.depth, depth: s.depth, lastFrame: o.Frame, sent: s.sent}
	seen.origin = *o
	site := c.siteOf(s.head)
	l.unread.clearSuspects(seen.bits)
	// What is received goes up the stack at once, and its later lines add nothing.
	if p := &c.recent[c.received]; !s.sent && s.depth < aboveMAC && o.Frame-p.lastFrame <= nearbyLines && p.isRepeatedBy(&seen, site) {
		c.merge(p, &seen, site)
		return
	}
	seen.clock, seen.hasClock = l.clock.read(line, &seen.origin)
	if seen.hasClock {
		c.now = seen.clock
	}
	l.noteShift(o.Frame)
	l.noteZone()
	seen.coarse = seen.hasClock && !s.sent && l.clock.hasCountOffset && !l.clock.pduStamp.HasFraction && !seen.origin.HasHyperframe
	if s.depth != belowMAC && !c.hasPDUs[o.Dir] {
		c.hasPDUs[o.Dir] = true
		c.dropWaiting(func(p *printedPDU) bool { return p.best == belowMAC && p.origin.Dir == o.Dir })
	}
	if p := c.original(&seen, site); p != nil {
		c.merge(p, &seen, site)
		return
	}
	if s.depth == inLLC && slices.ContainsFunc(c.waiting, seen.isCutCopyOf) {
		return
	}
	p := &c.recent[c.next]
	if !s.sent {
		c.received = c.next
	}
	c.next = (c.next + 1) % len(c.recent)
	seen.bits, seen.sites, seen.waits = append(p.bits[:0], seen.bits...), append(p.sites[:0], site), true
	seen.site = site
	*p = seen
	c.waiting = append(c.waiting, p)
}

func (c *copies) dropWaiting(match func(*printedPDU) bool) {
	c.waiting = slices.DeleteFunc(c.waiting, match)
}

// siteOf tells the statements that print apart, by their source file and first word.
func (c *copies) siteOf(head []byte) uint64 {
	const suffix = ".rs:"
	at := scan.Index(head, suffix, 0)
	if at < 0 {
		return uint64(bytes.Count(head, []byte("SapMsg")))
	}
	_, file := scan.LastWord(head[:at])
	word := head[at+len(suffix):]
	for len(word) > 0 && word[0] <= ':' {
		word = word[1:] // the line number, and blanks
	}
	word = word[:bytes.IndexByte(word, ' ')+1]
	return maphash.Bytes(c.seed, file) + 3*maphash.Bytes(c.seed, word)
}

// original returns the PDU that a line repeats: of those that still wait the one that has come furthest, or else the latest.
func (c *copies) original(seen *printedPDU, site uint64) *printedPDU {
	// Where one statement prints all of a direction, no line repeats another.
	printers, printer := &c.printers[seen.origin.Dir], site+uint64(seen.depth)<<32
	if !printers.any {
		printers.first, printers.any = printer, true
	}
	if printers.several = printers.several || printer != printers.first; !printers.several {
		return nil
	}
	var furthest *printedPDU
	for _, p := range c.waiting {
		if (furthest == nil || p.sent && p.depth > furthest.depth) && p.isRepeatedBy(seen, site) {
			furthest = p
		}
	}
	if furthest != nil {
		return furthest
	}
	for back := 1; back <= recentPDUs; back++ {
		p := &c.recent[(c.next+recentPDUs-back)%recentPDUs]
		if seen.lastFrame-p.lastFrame > maxWaitLines && (!seen.sent || seen.depth < aboveMAC) {
			break // only the LLC keeps a PDU for long
		}
		if p.sent == seen.sent && (p.depth != seen.depth || p.site != site) && p.isRepeatedBy(seen, site) {
			return p
		}
	}
	return nil
}

// isRepeatedBy tells whether a line is a later print of p. A PDU that is sent again is printed by the same statement again.
func (p *printedPDU) isRepeatedBy(seen *printedPDU, site uint64) bool {
	if p.sent != seen.sent || len(p.bits) == 0 || p.best == belowMAC || p.origin.HasSSI && seen.origin.HasSSI && p.origin.SSI != seen.origin.SSI {
		return false
	}
	var elapsed time.Duration
	if p.hasClock && seen.hasClock {
		elapsed = (seen.clock - p.clock).Abs()
	}
	switch {
	case p.depth == seen.depth:
		elsewhere := p.origin.Carrier != 0 && seen.origin.Carrier != 0 && p.origin.Carrier != seen.origin.Carrier
		if elsewhere || slices.Contains(p.sites, site) || elapsed > maxWaitTime || seen.lastFrame-p.lastFrame > maxWaitLines {
			return false
		}
	case p.sent != (seen.depth > p.depth) || elapsed > longestQueue:
		return false
	}
	if p.layer == seen.layer && p.layer == LayerLLC {
		// Nothing closes the bits of the LLC's own print, so it may have been cut.
		return bytes.Equal(p.bits, seen.bits) || p.waits && p.best == inLLC && seen.depth == aboveMAC && bytes.HasPrefix(seen.bits, p.bits)
	}
	// The headers of the LLC and the MLE, and an FCS.
	const mostAround = 64
	return max(len(p.bits)-len(seen.bits), len(seen.bits)-len(p.bits)) <= mostAround && overlap(p.bits, seen.bits) || p.carries(seen) || seen.carries(p)
}

// carries tells whether p is a PDU of a higher layer with just the headers between them. So even a few bits are told from chance.
func (p *printedPDU) carries(inner *printedPDU) bool {
	const fcsBits = 32
	header, trailer := 0, 0
	switch {
	case p.layer == LayerLLC && inner.layer != LayerLLC && len(p.bits) > llcTypeBits:
		if header = llcHeaderBits(p.bits); p.bits[1] == '1' {
			trailer = fcsBits
		}
	case p.layer != LayerMLE || inner.layer != LayerCMCE:
		return false
	}
	if inner.layer == LayerCMCE {
		header += discriminatorBits
	}
	size := len(p.bits) - header - len(inner.bits)
	return (size == 0 || size == trailer) && bytes.HasPrefix(p.bits[header:], inner.bits)
}

const llcTypeBits, discriminatorBits = 4, 3

// llcHeaderBits is for a PDU of the basic link. BL-ADATA has two sequence numbers, BL-UDATA none, and the others one (392-2 21.2.2).
func llcHeaderBits(bits []byte) int {
	switch string(bits[2:llcTypeBits]) {
	case "00":
		return llcTypeBits + 2
	case "10":
		return llcTypeBits
	}
	return llcTypeBits + 1
}

// isCutCopyOf tells whether the LLC's print p has only the start of a PDU that a higher layer has printed whole.
func (p *printedPDU) isCutCopyOf(whole *printedPDU) bool {
	if !whole.sent || whole.depth >= inLLC || p.layer != LayerLLC || len(p.bits) <= llcTypeBits {
		return false
	}
	header := llcHeaderBits(p.bits)
	if whole.layer == LayerCMCE {
		header += discriminatorBits
	}
	carried := p.bits[min(header, len(p.bits)):]
	return len(carried) > 0 && len(carried) < len(whole.bits) && bytes.HasPrefix(whole.bits, carried)
}

func (c *copies) merge(p, seen *printedPDU, site uint64) {
	if p.depth != seen.depth {
		p.sites = p.sites[:0]
	}
	p.depth, p.lastFrame, p.site, p.sites = seen.depth, seen.lastFrame, site, append(p.sites, site)
	if seen.hasClock {
		p.clock, p.hasClock = seen.clock, true
	}
	if !p.sent || seen.depth <= p.best || seen.depth > aboveMAC {
		p.origin.complete(&seen.origin)
		return
	}
	c.deepestSent = max(c.deepestSent, seen.depth)
	seen.origin.complete(&p.origin)
	p.origin, p.layer, p.best, p.bits = seen.origin, seen.layer, seen.depth, append(p.bits[:0], seen.bits...)
	if p.waits {
		c.dropWaiting(func(other *printedPDU) bool { return other == p })
		c.waiting = append(c.waiting, p)
	}
}

// complete takes what o lacks from another line about the same PDU.
func (o *Origin) complete(other *Origin) {
	if !o.HasSSI {
		o.SSI, o.HasSSI = other.SSI, other.HasSSI
	}
	o.GroupAddress = o.GroupAddress || other.GroupAddress
	if !o.Allocation.Present {
		o.Allocation = other.Allocation
	}
	if o.Carrier == 0 {
		o.Carrier = other.Carrier
	}
	if !o.HasTDMA {
		o.TDMA, o.Hyperframe, o.Timeslot = other.TDMA, other.Hyperframe, other.Timeslot
		o.HasTDMA, o.HasHyperframe, o.HasTimeslot = other.HasTDMA, other.HasHyperframe, other.HasTimeslot
	}
}

// settled tells whether no better line is to be expected.
func (c *copies) settled(p *printedPDU, frame int) bool {
	switch {
	case p.best == belowMAC:
		return false
	case p.coarse && frame == p.origin.Frame:
		return false
	case !p.sent || p.depth >= aboveMAC:
		return true
	}
	return c.knowsDeepest && p.best >= c.deepestSent && p.origin.HasSSI
}

// deliverSettled keeps to the order of the lines, so a PDU that waits holds back those after it.
func (l *logReader) deliverSettled(all bool) error {
	c := &l.copies
	for len(c.waiting) > 0 {
		p := c.waiting[0]
		ringFull := slices.Contains(c.waiting, &c.recent[c.next])
		overdue := l.Tally.Frames()-p.lastFrame > maxWaitLines || p.hasClock && (c.now-p.clock).Abs() > maxWaitTime
		if !all && !ringFull && !overdue && !c.settled(p, l.Tally.Frames()) {
			return nil
		}
		if p.sent {
			c.deepestSent, c.knowsDeepest = max(c.deepestSent, min(p.best, aboveMAC)), true
		}
		c.waiting, p.waits = slices.Delete(c.waiting, 0, 1), false
		if err := l.deliver(p); err != nil {
			return err
		}
	}
	return nil
}

func (l *logReader) deliver(p *printedPDU) error {
	if err := l.deliverTick(p.origin.Frame); err != nil {
		return err
	}
	l.ticks.carrier = cmp.Or(l.ticks.carrier, p.origin.Carrier)
	b := &l.copies.block
	*b = Block{Origin: p.origin, Layer: p.layer, Bits: ieformat.Bits{Data: b.Bits.Data[:0]}, Sided: true}
	if b.Bits.PutText(p.bits); p.layer == LayerMAC {
		b.setMAC(b.Channel, b.Bits)
	}
	l.Tally.recount(otherLine, delivered, 1)
	return l.OnBlock(b)
}
