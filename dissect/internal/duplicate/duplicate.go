// Package duplicate detects the blocks that a capture has more than once, as from two interfaces or two receivers.
package duplicate

import (
	"encoding/binary"
	"math/bits"
	"time"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// maxLag is how much later than its original a copy may come.
const maxLag = 2 * time.Second

// A Finder must see every MAC block, in order. Its zero value is ready for use.
type Finder struct {
	buckets *[1 << 9]bucket
	// generation is part of each fingerprint, so that raising it forgets all blocks without clearing the table.
	generation uint64
	latest     time.Duration
	// tdmaAdvances is set once the TDMA frame number has changed. Some capture tools leave it at one value.
	tdmaAdvances, started bool
	firstTDMA             uint32
	// usualCopies is how many copies the capture had of the latest block that was certainly a duplicate.
	usualCopies uint8
}

// A bucket holds the latest blocks of the TDMA slots that hash to it.
type bucket struct {
	fingerprints [8]uint64
	blocks       [8]original
	next         int
}

// An original is the first sighting of a block, with the number of copies that have followed it.
type original struct {
	time   time.Duration
	source uint16
	copies uint8
}

// Reset forgets all blocks, as at the start of another capture.
func (f *Finder) Reset() { *f = Finder{buckets: f.buckets, generation: f.generation + 1} }

// IsDuplicate reports whether b has come before, with the same bits in the same TDMA slot. now is its clock.
func (f *Finder) IsDuplicate(b *capture.Block, now time.Duration) bool {
	if !b.HasTDMA {
		return false
	}
	f.advance(&b.Origin, now)
	index := (b.TDMA*4+uint32(b.Timeslot))*2 + uint32(b.Dir) + 167*uint32(b.Carrier)
	s, hash := &f.buckets[index%uint32(len(f.buckets))], f.fingerprint(b)
	for i := range s.fingerprints {
		if s.fingerprints[i] != hash {
			continue
		}
		if o := &s.blocks[i]; f.closeInTime(o, b, now) {
			return f.countCopy(o, b)
		}
		s.fingerprints[i] = 0
	}
	s.fingerprints[s.next], s.blocks[s.next] = hash, original{time: now, source: b.Source}
	s.next = (s.next + 1) % len(s.fingerprints)
	return false
}

func (f *Finder) advance(o *capture.Origin, now time.Duration) {
	if f.buckets == nil {
		f.buckets = new([1 << 9]bucket)
	}
	if f.latest-now > maxLag {
		f.Reset()
	}
	if !f.started {
		f.started, f.firstTDMA = true, o.TDMA
	}
	f.latest, f.tdmaAdvances = max(f.latest, now), f.tdmaAdvances || o.TDMA != f.firstTDMA
}

// closeInTime reports whether b came soon enough after o to be its copy. If the TDMA number never changes, equal bits prove
// less, so the limit is tighter.
func (f *Finder) closeInTime(o *original, b *capture.Block, now time.Duration) bool {
	apart := (now - o.time).Abs()
	if !b.HasTime && !f.tdmaAdvances {
		return false
	}
	return apart < capture.FrameDuration/4 || apart <= maxLag && (f.tdmaAdvances || b.TDMA != 0 && o.source != b.Source)
}

// countCopy counts a repeat of o, and reports whether it is a duplicate. The two halves of a downlink slot may have the same
// bits, so one repeat of a half slot is kept as the second half.
func (f *Finder) countCopy(o *original, b *capture.Block) bool {
	o.copies = min(o.copies+1, 100)
	if b.Dir == ie.Down && b.Bits.Len == capture.SCHHD.Bits() && !isFragment(b.Bits) {
		if o.source != b.Source {
			o.copies--
			return true
		}
		return o.copies != 1+f.usualCopies
	}
	if o.source == b.Source {
		f.usualCopies = o.copies
	}
	return true
}

// isFragment reports whether a downlink block starts with MAC-FRAG, MAC-END, or a MAC-RESOURCE that begins a fragmentation.
func isFragment(pdu ie.Bits) bool {
	const resource, fragOrEnd, lengthAt, start = 0, 1, 7, 63
	kind := pdu.Uint(0, 2)
	return kind == fragOrEnd || kind == resource && pdu.Uint(lengthAt, 6) == start
}

// fingerprint hashes a block's slot and bits. It uses the size rather than the channel, which receivers name differently.
func (f *Finder) fingerprint(b *capture.Block) uint64 {
	hash := mix(f.generation, uint64(b.TDMA)<<32|uint64(b.Carrier)<<16|uint64(b.Timeslot)<<8|uint64(b.Dir))
	data := b.Bits.Data[:b.Bits.Len/8]
	for ; len(data) >= 8; data = data[8:] {
		hash = mix(hash, binary.LittleEndian.Uint64(data))
	}
	var tail uint64
	for _, c := range data {
		tail = tail<<8 | uint64(c)
	}
	if spare := b.Bits.Len % 8; spare > 0 {
		tail = tail<<8 | uint64(b.Bits.Data[b.Bits.Len/8]>>(8-spare))
	}
	return mix(mix(hash, tail), uint64(b.Bits.Len))
}

func mix(hash, word uint64) uint64 {
	high, low := bits.Mul64(hash^word^0xA0761D6478BD642F, 0x9E3779B97F4A7C15)
	return high ^ low
}
