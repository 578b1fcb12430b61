package dissect

import (
	"cmp"
	"slices"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/mask"
	ie "ppcdump/ieformat"
)

// maxWaiting bounds the blocks queued behind an open fragment chain. Beyond it, the chain's fragments are written as zeros.
const maxWaiting = 1 << 15

// A rewriter is one pass of an Anonymizer. It builds new packets from each block's masked bits and time alone, so no byte of
// an old packet's headers or trailer is copied.
type rewriter struct {
	stream *Stream
	masker mask.Masker
	write  func(capture.Frame) error

	current *outBlock // the copy of the MAC block that is being dissected
	waiting []*outBlock
	chains  map[*mac.Chain][]fragment
	log     logPacker

	scratch Record
	tdma    uint32
	// doubtfulFrames has the first few frames with a doubtful PDU.
	doubtfulFrames []int

	doubtful, untimed, unencodable, unread, packets, emptied int
}

// An outBlock is a block of the result, or a finished packet that was made from a PDU in a log or a list.
type outBlock struct {
	capture.Block
	packet capture.Frame

	filled int // how many bits the block's records have covered so far
	// hadError is set once a PDU of the block has an error, and zeroRest once the remaining bits must stay zero.
	hadError, zeroRest bool
	// openFragments counts the block's fragments whose chains are still open.
	openFragments int
}

// A fragment is the position of one part of an SDU in a block. Its bits stay zero unless the SDU is completed.
type fragment struct {
	block    *outBlock
	at, bits int
}

func newRewriter(s *Stream, reader *capture.Reader, write func(capture.Frame) error, m mask.Masker) *rewriter {
	// The rewriter needs each record while its block is still the current one, and needs the idle blocks too.
	s.options.Parallel, s.options.SkipIdle = false, false
	w := &rewriter{stream: s, masker: m, write: write, chains: map[*mac.Chain][]fragment{}}
	w.log.firstCarriers, w.log.allocated = map[logID]uint16{}, map[uint16]bool{}
	w.log.packer = s.catalog.NewPacker(func(f capture.Frame) error {
		w.waiting = append(w.waiting, &outBlock{packet: f})
		return nil
	})
	reader.OnBlock, reader.OnUnread, reader.OnTick = w.add, w.addUnread, w.tick
	return w
}

func (w *rewriter) add(b *capture.Block) error {
	w.current = &outBlock{Block: capture.Block{Bits: mask.Zeros(b.Bits.Len)}}
	err := w.stream.Add(b)
	if w.current.filled == 0 && b.Packet != nil {
		// The block is a duplicate. Write an empty packet for it, so that later frames keep their numbers.
		w.current.Origin, w.current.Channel = b.Origin, capture.NoChannel
		w.waiting = append(w.waiting, w.current)
	}
	w.current.More = b.More
	return cmp.Or(err, w.flush(false))
}

func (w *rewriter) addUnread(b *capture.Block) error {
	w.unread++
	w.waiting = append(w.waiting, &outBlock{Block: capture.Block{Origin: b.Origin, Bits: mask.Zeros(b.Bits.Len)}})
	return w.flush(false)
}

func (w *rewriter) addRecord(r *Record) error {
	if slices.ContainsFunc(r.Unfolded().Diagnostics, isDoubtful) {
		const maxFrames = 10
		w.doubtful++
		if len(w.doubtfulFrames) < maxFrames && !slices.Contains(w.doubtfulFrames, r.Frame) {
			w.doubtfulFrames = append(w.doubtfulFrames, r.Frame)
		}
	}
	switch {
	case r.Frames != nil:
		w.fillFragments(r)
	case r.Layer() == capture.LayerMAC:
		w.maskPDU(r)
	default:
		return w.packPDU(r)
	}
	return nil
}

func isDoubtful(d ie.Diagnostic) bool {
	return d.Code.Severity == ie.Error || d.Code == ie.ReservedValue || d.Code == ie.Ambiguous || d.Code == ie.UncertainReading || d.Code == ie.UncertainFragments
}

func (w *rewriter) maskPDU(r *Record) {
	b, t := w.current, &r.Tree
	if b.filled == 0 {
		b.Origin = r.Origin
		w.keepInOneCell(&b.Origin)
		now, timed := w.clock(r)
		w.tdma++
		if r.HasTDMA {
			w.tdma = r.TDMA
		}
		b.Time, b.TDMA = int64(now), w.tdma
		if !timed {
			b.TDMA = capture.NoTDMA
		}
		w.waiting = append(w.waiting, b)
	}
	at := b.filled
	b.filled += t.Bits.Len
	// After a wrong length, the rest of an SDU is decoded as further PDUs, and any bits can pass for a broadcast. So after an
	// error, zero the rest unless the next PDU is valid and has an address.
	faulty := t.Worst() == ie.Error
	b.zeroRest = b.zeroRest || b.hadError && (faulty || !mac.HasAddress(t))
	b.hadError = b.hadError || faulty
	if b.zeroRest {
		w.masker.Zeroed += t.Bits.Len
	} else {
		w.mask(b.Bits, at, r)
	}
	w.trackFragment(b, at, t)
	b.Bits.Len = b.filled // a typed block may have lost its padding
	if flag, unset := mac.UnsetFillFlag(t); unset && !b.zeroRest && b.filled%8 != 0 && b.filled < r.Channel.Bits() {
		// A packet has whole bytes, so a typed PDU that ends within one needs fill bits to say where.
		one := ie.Bits{Data: []byte{0x80}, Len: 1}
		mask.Copy(b.Bits, at+flag, one, 0, 1)
		mask.Copy(b.Bits, b.filled, one, 0, 1)
		b.Bits.Len++
	}
}

// clock returns the time of a record, and counts those that have none.
func (w *rewriter) clock(r *Record) (time.Duration, bool) {
	switch {
	case r.HasTime:
		return r.Clock, true
	case r.HasClock:
		return r.Clock.Round(time.Microsecond), true
	}
	w.untimed++
	return 0, false
}

// mask writes the anonymous copy of a record into out, starting at bit at.
func (w *rewriter) mask(out ie.Bits, at int, r *Record) {
	t := r.Unfolded()
	w.masker.Mask(out, at, t, mask.Suspects(t, func(bits ie.Bits) *ie.Tree {
		w.decodeLike(r, &w.scratch, bits, bits.Len)
		return w.scratch.Unfolded()
	}))
}

// decodeLike decodes the bits before end into another record, with the layer, direction and variant of r.
func (w *rewriter) decodeLike(r, into *Record, bits ie.Bits, end int) {
	d := &w.stream.dissector.decoder
	into.Origin, into.Variant = r.Origin, r.Variant
	into.Tree.Reset(bits, 0, end)
	d.Dir, d.Variant = r.Dir, r.Variant
	d.Decode(&into.Tree, w.stream.catalog.protocol(r.Layer(), &r.Origin))
}

// trackFragment records where a fragment lies in b, if the joiner has just added the PDU at bit at to a chain.
func (w *rewriter) trackFragment(b *outBlock, at int, t *ie.Tree) {
	for _, c := range w.stream.joiner.Chains() {
		if len(w.chains[c]) < len(c.Frames) {
			from, to := mac.RawSDU(t)
			w.chains[c] = append(w.chains[c], fragment{b, at + from, to - from})
			b.openFragments++
		}
	}
}

// fillFragments masks the reassembled SDU of a chain that has just ended, and copies its parts back into the fragments.
func (w *rewriter) fillFragments(r *Record) {
	open := w.stream.joiner.Chains()
	for c, fragments := range w.chains {
		if slices.Contains(open, c) {
			continue
		}
		delete(w.chains, c)
		sdu, done := mask.Zeros(r.Tree.Bits.Len), 0
		w.mask(sdu, 0, r)
		w.masker.Zeroed -= sdu.Len // its fragments were counted as zeroed when they arrived
		for _, f := range fragments {
			if !f.block.zeroRest {
				mask.Copy(f.block.Bits, f.at, sdu, done, f.bits)
			}
			done += f.bits
			f.block.openFragments--
		}
	}
}

// flush writes the waiting packets up to the first that has an open fragment or is incomplete, or all of them.
func (w *rewriter) flush(all bool) error {
	for len(w.waiting) > 0 {
		blocks := w.nextPacket()
		open := len(blocks) == len(w.waiting) && blocks[len(blocks)-1].More ||
			slices.ContainsFunc(blocks, func(b *outBlock) bool { return b.openFragments > 0 })
		if open && !all && len(w.waiting) <= maxWaiting {
			return nil
		}
		frame, err := w.frameOf(blocks)
		if err == nil {
			err = w.write(frame)
		}
		if err != nil {
			return err
		}
		w.packets++
		clear(blocks)
		w.waiting = w.waiting[len(blocks):]
	}
	return nil
}

// nextPacket returns the first waiting blocks that came in one packet.
func (w *rewriter) nextPacket() []*outBlock {
	n := 1
	for n < len(w.waiting) && w.waiting[n-1].More && w.waiting[n].Frame == w.waiting[0].Frame {
		n++
	}
	return w.waiting[:n]
}

func (w *rewriter) frameOf(blocks []*outBlock) (capture.Frame, error) {
	var decoded []*capture.Block
	for _, b := range blocks {
		if b.Channel != capture.NoChannel {
			decoded = append(decoded, &b.Block)
		}
	}
	switch {
	case blocks[0].packet.Data != nil:
		return blocks[0].packet, nil
	case len(decoded) == 0:
		w.emptied++
		return capture.GSMTAPFrame(&blocks[0].Block)
	case len(decoded) == 1:
		return capture.GSMTAPFrame(decoded[0])
	}
	return capture.WiresharkFrame(decoded)
}

func (w *rewriter) close() error { return cmp.Or(w.packTick(), w.flush(true)) }
