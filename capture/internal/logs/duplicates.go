package logs

import (
	"bytes"
	"cmp"
	"hash/maphash"
	"slices"
	"time"

	"ppcdump/capture/internal/scan"
)

// A base station prints a PDU at each layer that it passes, and which of those lines a log has depends on the
// build and the log level. So a PDU is held back until its best line (the lowest above the MAC's blocks) has
// come, and its other lines count as duplicates.

const (
	// A PDU waits for a better line for at most this many lines, or this much of the log's time.
	maxWaitLines = 200
	maxWaitTime  = time.Second
	// A PDU may queue for this long before a lower layer prints it.
	maxQueueTime = 30 * time.Second
	recentPDUs   = 64
	// A received PDU is printed by the next layer up within this many lines.
	nearbyLines = 4
)

// A history has the latest PDUs of a stack's log.
type history struct {
	// recent is a ring. waiting points into it, in the order of the PDUs' best lines.
	recent         []loggedPDU
	next, received int // indexes into recent: the slot to fill next, and the latest PDU that was received
	waiting        []*loggedPDU
	// deepestSent is the lowest layer at which this log prints what it sends, if knowsDeepest.
	// A PDU that has reached it need not wait for a better line.
	deepestSent  depth
	knowsDeepest bool
	// hasPDUs tells in which directions PDUs were printed above the MAC's blocks.
	hasPDUs   [3]bool
	lastFrame int // of the latest line that had a PDU
	now       time.Duration
	seed      maphash.Seed
	scratch   []byte
	delivered PDU
}

// A loggedPDU is a PDU with what its lines so far have said.
type loggedPDU struct {
	// Its best line:
	origin Origin
	layer  Layer
	bits   []byte
	best   depth

	// Its latest line:
	depth      depth
	statement  uint64   // a hash of the logging statement in the stack's source
	statements []uint64 // all that have printed it at that depth
	lastFrame  int
	clock      time.Duration

	hasClock, sent, waits bool
	// coarse tells that a PDU was received at a time in whole seconds, and that the next line may have its TDMA count.
	coarse bool
}

// addPDULine takes a line's PDU, as a new one or as a duplicate.
func (l *Log) addPDULine(s *stackLine, line []byte, o *Origin) {
	h := &l.history
	if h.recent == nil {
		h.recent, h.seed = make([]loggedPDU, recentPDUs), maphash.MakeSeed()
	}
	h.lastFrame = o.Frame
	h.scratch = append(h.scratch[:0], s.discriminator...)
	text := s.text
	for cursor := bytes.IndexByte(text, '^'); cursor >= 0; cursor = bytes.IndexByte(text, '^') {
		h.scratch, text = append(h.scratch, text[:cursor]...), text[cursor+1:]
	}
	h.scratch = append(h.scratch, text...)
	seen := loggedPDU{layer: s.layer, bits: h.scratch, best: s.depth, depth: s.depth, lastFrame: o.Frame, sent: s.sent}
	seen.origin = *o
	statement := h.statementOf(s)
	l.unread.clearSuspects(seen.bits)
	// What is received goes up the stack at once, and its later lines add nothing.
	if p := &h.recent[h.received]; !s.sent && s.depth < aboveMAC && o.Frame-p.lastFrame <= nearbyLines && p.isDuplicatedBy(&seen, statement) {
		h.merge(p, &seen, statement)
		return
	}
	seen.clock, seen.hasClock = l.clock.read(line, l.Calendar, &seen.origin)
	if seen.hasClock {
		h.now = seen.clock
	}
	l.reportShift(o.Frame)
	l.remarkZone()
	seen.coarse = seen.hasClock && !s.sent && l.clock.hasTDMAOffset && !l.clock.pduStamp.HasFraction && !seen.origin.HasHyperframe
	if s.depth != belowMAC && !h.hasPDUs[o.Dir] {
		h.hasPDUs[o.Dir] = true
		h.dropWaiting(func(p *loggedPDU) bool { return p.best == belowMAC && p.origin.Dir == o.Dir })
	}
	if p := h.original(&seen, statement); p != nil {
		h.merge(p, &seen, statement)
		return
	}
	if s.depth == inLLC && slices.ContainsFunc(h.waiting, seen.isTruncatedCopyOf) {
		return
	}
	p := &h.recent[h.next]
	if !s.sent {
		h.received = h.next
	}
	h.next = (h.next + 1) % len(h.recent)
	seen.bits, seen.statements, seen.waits = append(p.bits[:0], seen.bits...), append(p.statements[:0], statement), true
	seen.statement = statement
	*p = seen
	h.waiting = append(h.waiting, p)
}

func (h *history) dropWaiting(match func(*loggedPDU) bool) {
	h.waiting = slices.DeleteFunc(h.waiting, match)
}

// statementOf identifies the logging statement of a line, by its source file and the first word of its message.
func (h *history) statementOf(s *stackLine) uint64 {
	head, at := s.head, s.source
	if at < 0 || at+len(sourceMark) > len(head) {
		return uint64(bytes.Count(head, []byte("SapMsg")))
	}
	_, file := scan.LastWord(head[:at])
	word := head[at+len(sourceMark):]
	for len(word) > 0 && word[0] <= ':' {
		word = word[1:] // the line number, and blanks
	}
	word = word[:bytes.IndexByte(word, ' ')+1]
	return maphash.Bytes(h.seed, file) + 3*maphash.Bytes(h.seed, word)
}

// original returns the PDU that a line duplicates, or nil. Among waiting PDUs it takes the one at the lowest layer,
// and among the others the latest.
func (h *history) original(seen *loggedPDU, statement uint64) *loggedPDU {
	var lowest *loggedPDU
	for _, p := range h.waiting {
		if (lowest == nil || p.sent && p.depth > lowest.depth) && p.isDuplicatedBy(seen, statement) {
			lowest = p
		}
	}
	if lowest != nil {
		return lowest
	}
	for back := 1; back <= recentPDUs; back++ {
		p := &h.recent[uint(h.next-back)%recentPDUs]
		if seen.lastFrame-p.lastFrame > maxWaitLines && (!seen.sent || seen.depth < aboveMAC) {
			break // only the LLC keeps a PDU for long
		}
		if p.sent == seen.sent && (p.depth != seen.depth || p.statement != statement) && p.isDuplicatedBy(seen, statement) {
			return p
		}
	}
	return nil
}

// isDuplicatedBy tells whether a line prints p again. A second line from the same statement is no duplicate,
// but the same bits being sent a second time.
func (p *loggedPDU) isDuplicatedBy(seen *loggedPDU, statement uint64) bool {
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
		if elsewhere || slices.Contains(p.statements, statement) || elapsed > maxWaitTime || seen.lastFrame-p.lastFrame > maxWaitLines {
			return false
		}
	case p.sent != (seen.depth > p.depth) || elapsed > maxQueueTime:
		return false
	}
	if p.layer == seen.layer && p.layer == LLC {
		// The LLC's own line ends with its bits, so nothing shows whether it has been truncated.
		return bytes.Equal(p.bits, seen.bits) || p.waits && p.best == inLLC && seen.depth == aboveMAC && bytes.HasPrefix(seen.bits, p.bits)
	}
	// The headers of the LLC and the MLE, and an FCS.
	const mostAround = 64
	return max(len(p.bits)-len(seen.bits), len(seen.bits)-len(p.bits)) <= mostAround && overlap(p.bits, seen.bits) || p.carries(seen) || seen.carries(p)
}

// carries tells whether p is exactly the PDU of a higher layer plus headers. That holds even for a PDU too short for overlap.
func (p *loggedPDU) carries(inner *loggedPDU) bool {
	const fcsBits = 32
	header, trailer := 0, 0
	switch {
	case p.layer == LLC && inner.layer != LLC && len(p.bits) > llcTypeBits:
		if header = llcHeaderBits(p.bits); p.bits[1] == '1' {
			trailer = fcsBits
		}
	case p.layer != MLE || inner.layer != CMCE:
		return false
	}
	if inner.layer == CMCE {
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

// isTruncatedCopyOf tells whether the LLC's line p has only the start of a PDU that a higher layer has printed whole.
func (p *loggedPDU) isTruncatedCopyOf(whole *loggedPDU) bool {
	if !whole.sent || whole.depth >= inLLC || p.layer != LLC || len(p.bits) <= llcTypeBits {
		return false
	}
	header := llcHeaderBits(p.bits)
	if whole.layer == CMCE {
		header += discriminatorBits
	}
	carried := p.bits[min(header, len(p.bits)):]
	return len(carried) > 0 && len(carried) < len(whole.bits) && bytes.HasPrefix(whole.bits, carried)
}

// merge adds what a duplicate line says to p. A line from a lower layer replaces the bits of a PDU that is sent.
func (h *history) merge(p, seen *loggedPDU, statement uint64) {
	if p.depth != seen.depth {
		p.statements = p.statements[:0]
	}
	p.depth, p.lastFrame, p.statement, p.statements = seen.depth, seen.lastFrame, statement, append(p.statements, statement)
	if seen.hasClock {
		p.clock, p.hasClock = seen.clock, true
	}
	if !p.sent || seen.depth <= p.best || seen.depth > aboveMAC {
		p.origin.fillFrom(&seen.origin)
		return
	}
	h.deepestSent = max(h.deepestSent, seen.depth)
	seen.origin.fillFrom(&p.origin)
	p.origin, p.layer, p.best, p.bits = seen.origin, seen.layer, seen.depth, append(p.bits[:0], seen.bits...)
	if p.waits {
		h.dropWaiting(func(other *loggedPDU) bool { return other == p })
		h.waiting = append(h.waiting, p)
	}
}

// isFinal tells whether no better line is to be expected.
func (h *history) isFinal(p *loggedPDU, frame int) bool {
	switch {
	case p.best == belowMAC:
		return false
	case p.coarse && frame == p.origin.Frame:
		return false
	case !p.sent || p.depth >= aboveMAC:
		return true
	}
	return h.knowsDeepest && p.best >= h.deepestSent && p.origin.HasSSI
}

// deliverFinal keeps to the order of the lines, so a PDU that waits holds back those after it.
func (l *Log) deliverFinal(frame int, all bool) error {
	h := &l.history
	for len(h.waiting) > 0 {
		p := h.waiting[0]
		ringFull := slices.Contains(h.waiting, &h.recent[h.next])
		overdue := frame-p.lastFrame > maxWaitLines || p.hasClock && (h.now-p.clock).Abs() > maxWaitTime
		if !all && !ringFull && !overdue && !h.isFinal(p, frame) {
			return nil
		}
		if p.sent {
			h.deepestSent, h.knowsDeepest = max(h.deepestSent, min(p.best, aboveMAC)), true
		}
		h.waiting, p.waits = slices.Delete(h.waiting, 0, 1), false
		if err := l.deliver(p); err != nil {
			return err
		}
	}
	return nil
}

func (l *Log) deliver(p *loggedPDU) error {
	if err := l.deliverTick(p.origin.Frame); err != nil {
		return err
	}
	l.ticks.carrier = cmp.Or(l.ticks.carrier, p.origin.Carrier)
	pdu := &l.history.delivered
	pdu.reset(p.origin)
	pdu.Layer = p.layer
	if pdu.Bits.PutText(p.bits); p.layer == MAC {
		pdu.cutToChannel()
	}
	return l.OnPDU(pdu)
}
