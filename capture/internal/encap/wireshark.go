package encap

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"ppcdump/capture/internal/skip"
	"ppcdump/capture/internal/tetra"
	"ppcdump/ieformat"
)

// wiresharkChannels is indexed by channel code. Traffic channels have a size and no channel.
var wiresharkChannels = [16]struct {
	channel tetra.Channel
	bits    int
}{
	1: {tetra.AACH, 14}, 2: {tetra.SCHF, 268}, 3: {tetra.SCHHD, 124}, 5: {tetra.BSCH, 60}, 6: {tetra.BNCH, 124},
	7: {bits: 274}, 8: {bits: 137}, 9: {bits: 144}, 10: {bits: 288}, 11: {tetra.STCH, 124}, 15: {tetra.SCHHU, 92},
}

// A wiresharkHeader is one way of reading Wireshark's header. There are two, because the header does not
// say whether it has a carrier byte.
type wiresharkHeader struct {
	dir     ieformat.Direction
	carrier uint8
	timer   uint32
	codes   [3]uint8
	blocks  int
	body    []byte
	// complete is set if the whole header is present and is of a known kind.
	complete bool
	// fit is 0 if this reading is impossible. A higher value means that it matches the datagram better.
	fit int
}

// A fit is the sum of these scores: all blocks are present, the timer is valid, and no byte is left over.
const (
	fitsAtAll   = 1
	fitsTimer   = 2
	fitsExactly = 4
	fitsFully   = fitsAtAll + fitsTimer + fitsExactly
)

func parseWireshark(data []byte, hasCarrier bool) (h wiresharkHeader) {
	at := 1
	if hasCarrier {
		at++
	}
	if len(data) < at+4 {
		return h
	}
	if hasCarrier {
		h.carrier = data[1]
	}
	h.timer, h.body = binary.LittleEndian.Uint32(data[at:]), data[at+4:]
	var codes uint32
	switch kind := data[0]; {
	case kind == 3:
	case (kind == 1 || kind == 128) && len(h.body) >= 4:
		register := binary.LittleEndian.Uint32(h.body)
		h.dir, h.body, h.blocks, codes = ieformat.Down, h.body[4:], min(int(register&3)+1, 3), register>>2
		if h.blocks == 2 {
			codes >>= 4
		}
	case (kind == 2 || kind == 127) && len(h.body) >= 8:
		register := binary.LittleEndian.Uint32(h.body[4:])
		h.dir, h.body, h.blocks, codes = ieformat.Up, h.body[8:], int(register&3), register>>4
	default:
		return h
	}
	h.complete = true
	size := 0
	for i := range h.blocks {
		h.codes[i] = uint8(codes >> (4 * i) & 15)
		size += (wiresharkChannels[h.codes[i]].bits + 7) / 8
	}
	if size > len(h.body) || size == 0 && len(h.body) > 4 {
		return h
	}
	h.fit = fitsAtAll
	if size == len(h.body) {
		h.fit += fitsExactly
	}
	if h.hasTime() {
		h.fit += fitsTimer
	}
	return h
}

func (h *wiresharkHeader) hasTime() bool {
	multiframe, frame, slot := h.time()
	return multiframe >= 1 && multiframe <= 60 && frame >= 1 && frame <= 18 && slot != 0
}

// time decodes the timer. slot is 0 unless exactly one slot bit is set.
func (h *wiresharkHeader) time() (multiframe, frame int, slot uint8) {
	if oneHot := uint8(h.timer >> 11 & 15); bits.OnesCount8(oneHot) == 1 {
		slot = uint8(bits.Len8(oneHot))
	}
	return int(h.timer & 63), int(h.timer >> 6 & 31), slot
}

// readsAsWireshark reports whether the header, with or without its carrier byte, has blocks and passes a test.
func readsAsWireshark(data []byte, test func(*wiresharkHeader) bool) bool {
	with, without := parseWireshark(data, true), parseWireshark(data, false)
	return with.blocks > 0 && test(&with) || without.blocks > 0 && test(&without)
}

func isWireshark(data []byte) bool {
	return readsAsWireshark(data, func(h *wiresharkHeader) bool { return h.fit > fitsExactly && len(h.body) > 0 })
}

// penalty scores the evidence that this reading of the header is wrong.
func (h *wiresharkHeader) penalty() (penalty int) {
	if !h.complete {
		return impossible
	}
	switch {
	case h.fit == 0:
		penalty += majorPenalty
	case h.fit&fitsExactly == 0:
		penalty += minorPenalty
	}
	switch {
	case h.timer == 0:
		penalty += minorPenalty
	case !h.hasTime():
		penalty += majorPenalty
	}
	misplaced := func(code uint8) bool {
		kind := wiresharkChannels[code]
		_, dir := kind.channel.Reconcile(h.dir)
		return kind.bits == 0 || h.dir == ieformat.Up && dir != h.dir
	}
	if h.blocks == 0 && len(h.body) > 0 || slices.ContainsFunc(h.codes[:h.blocks], misplaced) {
		penalty += majorPenalty
	}
	return penalty
}

// bestWireshark reads the header with or without a carrier byte, whichever the sender has used so far,
// unless the other reading fits better.
func (s *sender) bestWireshark(data []byte) (h wiresharkHeader, noCarrier bool) {
	if h = parseWireshark(data, !s.noCarrier); h.fit == fitsFully {
		return h, s.noCarrier
	}
	if other := parseWireshark(data, s.noCarrier); other.fit > h.fit || other.fit == h.fit && other.fit == 0 && other.penalty() < h.penalty() {
		return other, !s.noCarrier
	}
	return h, s.noCarrier
}

func (d *Decoder) readWireshark(data []byte, from *sender) ([]Block, skip.Reason) {
	h, noCarrier := from.bestWireshark(data)
	if h.fit == 0 {
		return nil, skip.Malformed
	}
	from.noCarrier = noCarrier
	multiframe, frame, timeslot := h.time()
	slot := Slot{TDMA: tetra.FrameNumber(multiframe, frame), Carrier: uint16(h.carrier), Timeslot: timeslot, HasTimeslot: timeslot != 0, Dir: h.dir}
	n, why := 0, skip.TimerOnly
	for i, code := range h.codes[:h.blocks] {
		kind := wiresharkChannels[code]
		size := (kind.bits + 7) / 8
		switch b := &d.blocks[n]; {
		case kind.channel != tetra.NoChannel:
			b.Slot, b.Bits.Data = slot, h.body[:size]
			b.setChannel(kind.channel, kind.bits)
			b.More, n, why = i < h.blocks-1, n+1, skip.None
		case n > 0:
		case size == 0:
			why = skip.UnknownChannel
		default:
			why = skip.Traffic
		}
		h.body = h.body[size:]
	}
	return d.blocks[:n], why
}
