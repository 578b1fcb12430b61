package logs

import (
	"bytes"
	"cmp"
	"hash/maphash"
	"slices"
	"time"

	"ppcdump/capture/internal/scan"
)

// A stack prints a PDU at each layer that the PDU passes, and the build and the log level decide which of those lines a log
// has. The "best line" of a PDU is the one from the lowest layer above the MAC. A PDU waits until its best line has been
// read, and its other lines count as duplicates.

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

// A history holds the latest PDUs of a stack's log, so that later lines can be matched with them.
type history struct {
	// recent is a ring buffer. waiting points to the PDUs in it that are not yet delivered, in the order of their best lines.
	recent         []loggedPDU
	next, received int // indexes into recent: the slot to fill next, and the latest PDU that was received
	waiting        []*loggedPDU
	// deepestSent is the lowest layer at which this log prints the PDUs that it sends. It is valid if knowsDeepest is set. A
	// PDU that has been printed at that layer need not wait for a better line.
	deepestSent  depth
	knowsDeepest bool
	// hasPDUs is set for each direction in which the log has printed a PDU, other than as a raw MAC block.
	hasPDUs   [3]bool
	lastFrame int // the frame of the latest line that had a PDU
	now       time.Duration
	seed      maphash.Seed
	scratch   []byte
	delivered PDU
}

// A loggedPDU is a PDU with the details that its lines have given so far.
type loggedPDU struct {
	// From the PDU's best line:
	origin    Origin
	layer     Layer
	bits      []byte
	bestDepth depth

	// From the PDU's latest line:
	depth      depth
	statement  uint64   // a hash of the logging statement in the stack's source
	statements []uint64 // every statement that has printed the PDU at this depth
	lastFrame  int
	clock      time.Duration

	hasClock, sent, isWaiting bool
	// needsTDMA is set for a received PDU whose time has only whole seconds. The next line may supply its TDMA count.
	needsTDMA bool
}

// addPDULine merges a line's PDU into an earlier PDU that it duplicates, or else adds it to the waiting PDUs.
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
	incoming := loggedPDU{layer: s.layer, bits: h.scratch, bestDepth: s.depth, depth: s.depth, lastFrame: o.Frame, sent: s.sent}
	incoming.origin = *o
	statement := h.statementOf(s)
	l.unread.dropLossesMatching(incoming.bits)
	// A received PDU goes up the stack at once, so the lines of higher layers follow closely and their times are not needed.
	if p := &h.recent[h.received]; !s.sent && s.depth < aboveMAC && o.Frame-p.lastFrame <= nearbyLines && p.isDuplicatedBy(&incoming, statement) {
		h.merge(p, &incoming, statement)
		return
	}
	incoming.clock, incoming.hasClock = l.clock.read(line, l.Calendar, &incoming.origin)
	if incoming.hasClock {
		h.now = incoming.clock
	}
	l.reportShift(o.Frame)
	l.remarkAmbiguousZone()
	incoming.needsTDMA = incoming.hasClock && !s.sent && l.clock.hasTDMAOffset && !l.clock.pduStamp.HasFraction && !incoming.origin.HasHyperframe
	if s.depth != belowMAC && !h.hasPDUs[o.Dir] {
		h.hasPDUs[o.Dir] = true
		h.dropWaiting(func(p *loggedPDU) bool { return p.bestDepth == belowMAC && p.origin.Dir == o.Dir })
	}
	if p := h.findOriginal(&incoming, statement); p != nil {
		h.merge(p, &incoming, statement)
		return
	}
	if s.depth == inLLC && slices.ContainsFunc(h.waiting, incoming.isTruncatedCopyOf) {
		return
	}
	p := &h.recent[h.next]
	if !s.sent {
		h.received = h.next
	}
	h.next = (h.next + 1) % len(h.recent)
	incoming.bits, incoming.statements, incoming.isWaiting = append(p.bits[:0], incoming.bits...), append(p.statements[:0], statement), true
	incoming.statement = statement
	*p = incoming
	h.waiting = append(h.waiting, p)
}

func (h *history) dropWaiting(match func(*loggedPDU) bool) {
	h.waiting = slices.DeleteFunc(h.waiting, match)
}

// statementOf returns a hash that identifies the logging statement of a line, by its source file and the first word of its message.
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

// findOriginal returns the PDU that a line duplicates, or nil. It prefers the waiting PDU that has reached the lowest layer,
// and otherwise takes the latest PDU that matches.
func (h *history) findOriginal(incoming *loggedPDU, statement uint64) *loggedPDU {
	var lowest *loggedPDU
	for _, p := range h.waiting {
		if (lowest == nil || p.sent && p.depth > lowest.depth) && p.isDuplicatedBy(incoming, statement) {
			lowest = p
		}
	}
	if lowest != nil {
		return lowest
	}
	for back := 1; back <= recentPDUs; back++ {
		p := &h.recent[uint(h.next-back)%recentPDUs]
		if incoming.lastFrame-p.lastFrame > maxWaitLines && (!incoming.sent || incoming.depth < aboveMAC) {
			break // only the LLC keeps a PDU for long
		}
		if p.sent == incoming.sent && (p.depth != incoming.depth || p.statement != statement) && p.isDuplicatedBy(incoming, statement) {
			return p
		}
	}
	return nil
}

// isDuplicatedBy reports whether a line prints p again. A second line from the same logging statement is not a duplicate: it
// means that the same bits were sent twice.
func (p *loggedPDU) isDuplicatedBy(incoming *loggedPDU, statement uint64) bool {
	if p.sent != incoming.sent || len(p.bits) == 0 || p.bestDepth == belowMAC || p.origin.HasSSI && incoming.origin.HasSSI && p.origin.SSI != incoming.origin.SSI {
		return false
	}
	var elapsed time.Duration
	if p.hasClock && incoming.hasClock {
		elapsed = (incoming.clock - p.clock).Abs()
	}
	switch {
	case p.depth == incoming.depth:
		elsewhere := p.origin.Carrier != 0 && incoming.origin.Carrier != 0 && p.origin.Carrier != incoming.origin.Carrier
		if elsewhere || slices.Contains(p.statements, statement) || elapsed > maxWaitTime || incoming.lastFrame-p.lastFrame > maxWaitLines {
			return false
		}
	case p.sent != (incoming.depth > p.depth) || elapsed > maxQueueTime:
		return false
	}
	if p.layer == incoming.layer && p.layer == LLC {
		// The LLC's own line ends with the bits, so it may be truncated with no sign of that. Accept it as a
		// prefix of the next layer's bits.
		return bytes.Equal(p.bits, incoming.bits) || p.isWaiting && p.bestDepth == inLLC && incoming.depth == aboveMAC && bytes.HasPrefix(incoming.bits, p.bits)
	}
	// This allows for the LLC and MLE headers and an FCS.
	const maxOverheadBits = 64
	return max(len(p.bits)-len(incoming.bits), len(incoming.bits)-len(p.bits)) <= maxOverheadBits && samePDUBits(p.bits, incoming.bits) || p.carries(incoming) || incoming.carries(p)
}

// carries reports whether p is exactly inner, a PDU of a higher layer, plus headers. Unlike samePDUBits,
// it also matches very short PDUs.
func (p *loggedPDU) carries(inner *loggedPDU) bool {
	const fcsBits = 32
	header, trailer := 0, 0
	switch {
	case p.layer == LLC && inner.layer != LLC && len(p.bits) > llcTypeBits:
		header = llcHeaderBits(p.bits)
		if p.bits[1] == '1' {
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

// llcHeaderBits returns the size of a basic link PDU's header. BL-ADATA has two sequence numbers, BL-UDATA none,
// and the others one (392-2 21.2.2).
func llcHeaderBits(bits []byte) int {
	switch string(bits[2:llcTypeBits]) {
	case "00":
		return llcTypeBits + 2
	case "10":
		return llcTypeBits
	}
	return llcTypeBits + 1
}

// isTruncatedCopyOf reports whether p, from a line of the LLC, holds only the start of a PDU that a higher layer printed in full.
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

// merge adds the details of a duplicate line to p. If p is being sent and the line is better than its best so
// far, the line's bits replace p's.
func (h *history) merge(p, incoming *loggedPDU, statement uint64) {
	if p.depth != incoming.depth {
		p.statements = p.statements[:0]
	}
	p.depth, p.lastFrame, p.statement, p.statements = incoming.depth, incoming.lastFrame, statement, append(p.statements, statement)
	if incoming.hasClock {
		p.clock, p.hasClock = incoming.clock, true
	}
	if !p.sent || incoming.depth <= p.bestDepth || incoming.depth > aboveMAC {
		p.origin.fillFrom(&incoming.origin)
		return
	}
	h.deepestSent = max(h.deepestSent, incoming.depth)
	incoming.origin.fillFrom(&p.origin)
	p.origin, p.layer, p.bestDepth, p.bits = incoming.origin, incoming.layer, incoming.depth, append(p.bits[:0], incoming.bits...)
	if p.isWaiting {
		h.dropWaiting(func(other *loggedPDU) bool { return other == p })
		h.waiting = append(h.waiting, p)
	}
}

// isFinal reports whether p can be delivered, because no better line is expected.
func (h *history) isFinal(p *loggedPDU, frame int) bool {
	switch {
	case p.bestDepth == belowMAC:
		return false
	case p.needsTDMA && frame == p.origin.Frame:
		return false
	case !p.sent || p.depth >= aboveMAC:
		return true
	}
	return h.knowsDeepest && p.bestDepth >= h.deepestSent && p.origin.HasSSI
}

// deliverFinal delivers the waiting PDUs that are final or overdue, or every one if all is set. It keeps the order of the
// lines, so a PDU that must still wait holds back those after it.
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
			h.deepestSent, h.knowsDeepest = max(h.deepestSent, min(p.bestDepth, aboveMAC)), true
		}
		h.waiting, p.isWaiting = slices.Delete(h.waiting, 0, 1), false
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
	pdu.Bits.PutText(p.bits)
	if p.layer == MAC {
		pdu.cutToChannel()
	}
	return l.OnPDU(pdu)
}
