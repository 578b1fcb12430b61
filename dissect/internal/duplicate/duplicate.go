// Package duplicate knows the blocks that a capture has more than once, as from two interfaces or two receivers.
package duplicate

import (
	"encoding/binary"
	"math/bits"
	"time"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// lag is how much later than its original a copy may come.
const lag = 2 * time.Second

// A Finder is ready for use as it is, and must see every MAC block in order.
type Finder struct {
	slots *[1 << 9]slot
	// era goes up where what came before is no longer to be compared with.
	era    uint64
	latest time.Duration
	// counting tells that the frame numbers have been seen to change. Some writers leave them at one value.
	counting, started bool
	firstTDMA         uint32
	// extra is how many copies the capture had of the latest block that was certainly copied.
	extra uint8
}

// A slot holds the latest blocks of the TDMA slots that share its index.
type slot struct {
	prints [8]uint64
	blocks [8]original
	next   int
}

type original struct {
	time   time.Duration
	source uint16
	copies uint8
}

// Forget starts afresh, as for another capture.
func (f *Finder) Forget() { *f = Finder{slots: f.slots, era: f.era + 1} }

// Repeats tells whether b has come before, with the same bits in the same TDMA slot. now is its clock.
func (f *Finder) Repeats(b *capture.Block, now time.Duration) bool {
	if !b.HasTDMA {
		return false
	}
	f.follow(&b.Origin, now)
	index := (b.TDMA*4+uint32(b.Timeslot))*2 + uint32(b.Dir) + 167*uint32(b.Carrier)
	s, print := &f.slots[index%uint32(len(f.slots))], f.fingerprint(b)
	for i := range s.prints {
		if s.prints[i] != print {
			continue
		}
		if o := &s.blocks[i]; f.near(o, b, now) {
			return f.isCopy(o, b)
		}
		s.prints[i] = 0
	}
	s.prints[s.next], s.blocks[s.next] = print, original{time: now, source: b.Source}
	s.next = (s.next + 1) % len(s.prints)
	return false
}

func (f *Finder) follow(o *capture.Origin, now time.Duration) {
	if f.slots == nil {
		f.slots = new([1 << 9]slot)
	}
	if f.latest-now > lag {
		f.Forget()
	}
	if !f.started {
		f.started, f.firstTDMA = true, o.TDMA
	}
	f.latest, f.counting = max(f.latest, now), f.counting || o.TDMA != f.firstTDMA
}

func (f *Finder) near(o *original, b *capture.Block, now time.Duration) bool {
	apart := (now - o.time).Abs()
	if !b.HasTime && !f.counting {
		return false
	}
	return apart < capture.FrameDuration/4 || apart <= lag && (f.counting || b.TDMA != 0 && o.source != b.Source)
}

// isCopy allows for the two halves of a downlink slot, which may well be alike.
func (f *Finder) isCopy(o *original, b *capture.Block) bool {
	o.copies = min(o.copies+1, 100)
	if b.Dir == ie.Down && b.Bits.Len == capture.SCHHD.Bits() && !isFragment(b.Bits) {
		if o.source != b.Source {
			o.copies--
			return true
		}
		return o.copies != 1+f.extra
	}
	if o.source == b.Source {
		f.extra = o.copies
	}
	return true
}

func isFragment(pdu ie.Bits) bool {
	const resource, fragOrEnd, lengthAt, start = 0, 1, 7, 63
	kind := pdu.Uint(0, 2)
	return kind == fragOrEnd || kind == resource && pdu.Uint(lengthAt, 6) == start
}

// fingerprint goes by the size of a block rather than its channel, which receivers name differently.
func (f *Finder) fingerprint(b *capture.Block) uint64 {
	print := mix(f.era, uint64(b.TDMA)<<32|uint64(b.Carrier)<<16|uint64(b.Timeslot)<<8|uint64(b.Dir))
	data := b.Bits.Data[:b.Bits.Len/8]
	for ; len(data) >= 8; data = data[8:] {
		print = mix(print, binary.LittleEndian.Uint64(data))
	}
	var tail uint64
	for _, c := range data {
		tail = tail<<8 | uint64(c)
	}
	if spare := b.Bits.Len % 8; spare > 0 {
		tail = tail<<8 | uint64(b.Bits.Data[b.Bits.Len/8]>>(8-spare))
	}
	return mix(mix(print, tail), uint64(b.Bits.Len))
}

func mix(print, word uint64) uint64 {
	high, low := bits.Mul64(print^word^0xA0761D6478BD642F, 0x9E3779B97F4A7C15)
	return high ^ low
}
