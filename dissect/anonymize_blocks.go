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

// maxWaiting bounds the blocks behind an open fragment chain. A chain that waits longer is lost.
const maxWaiting = 1 << 15

// A rewriter is one pass of an Anonymizer. It makes new packets from the masked bits of each block and
// from its place in time, so no byte of an old packet's headers or trailer comes along.
type rewriter struct {
	stream *Stream
	masker mask.Masker
	write  func(capture.Frame) error

	current *newBlock // of the MAC block that is being dissected
	waiting []*newBlock
	chains  map[*mac.Chain][]fragment
	log     logPacker

	trial Record
	tdma  uint32
	// firstDoubted has the first few frames with a doubtful PDU.
	firstDoubted []int

	doubtful, untimed, unfit, unread, packets, emptied int
}

// A newBlock is a block of the result, or a packet that has been made of a PDU in a text.
type newBlock struct {
	capture.Block
	packed capture.Frame

	filled int // the bits that records have accounted for
	// faulty tells that a PDU had an error, and ended that the rest stays zero.
	faulty, ended bool
	// fragments counts those whose chains are open.
	fragments int
}

// A fragment is the place of a part of an SDU. It holds zeros until the SDU is whole, and for good if it never is.
type fragment struct {
	block    *newBlock
	at, bits int
}

func newRewriter(s *Stream, reader *capture.Reader, write func(capture.Frame) error, m mask.Masker) *rewriter {
	// Each record must come while its block is still the latest.
	s.options.Parallel, s.options.SkipIdle = false, false
	w := &rewriter{stream: s, masker: m, write: write, chains: map[*mac.Chain][]fragment{}}
	w.log.firstCarriers, w.log.allocated = map[logID]uint16{}, map[uint16]bool{}
	w.log.packer = s.catalog.NewPacker(func(f capture.Frame) error {
		w.waiting = append(w.waiting, &newBlock{packed: f})
		return nil
	})
	reader.OnBlock, reader.OnUnread, reader.OnTick = w.add, w.addUnread, w.tick
	return w
}

func (w *rewriter) add(b *capture.Block) error {
	w.current = &newBlock{Block: capture.Block{Bits: mask.Zeros(b.Bits.Len)}}
	err := w.stream.Add(b)
	if w.current.filled == 0 && b.Packet != nil {
		// A copy of an earlier block. Its packet stays, so that later frames keep their numbers.
		w.current.Origin, w.current.Channel = b.Origin, capture.NoChannel
		w.waiting = append(w.waiting, w.current)
	}
	w.current.More = b.More
	return cmp.Or(err, w.release(false))
}

func (w *rewriter) addUnread(b *capture.Block) error {
	w.unread++
	w.waiting = append(w.waiting, &newBlock{Block: capture.Block{Origin: b.Origin, Bits: mask.Zeros(b.Bits.Len)}})
	return w.release(false)
}

func (w *rewriter) keep(r *Record) error {
	if slices.ContainsFunc(r.Unfolded().Diagnostics, raisesDoubt) {
		const most = 10
		if w.doubtful++; len(w.firstDoubted) < most && !slices.Contains(w.firstDoubted, r.Frame) {
			w.firstDoubted = append(w.firstDoubted, r.Frame)
		}
	}
	switch {
	case r.Frames != nil:
		w.scatter(r)
	case r.Layer() == capture.LayerMAC:
		w.maskPDU(r)
	default:
		return w.pack(r)
	}
	return nil
}

func raisesDoubt(d ie.Diagnostic) bool {
	return d.Code.Severity == ie.Error || d.Code == ie.ReservedValue || d.Code == ie.Ambiguous || d.Code == ie.UncertainReading || d.Code == ie.UncertainFragments
}

func (w *rewriter) maskPDU(r *Record) {
	b, t := w.current, &r.Tree
	if b.filled == 0 {
		b.Origin = r.Origin
		w.toCell(&b.Origin)
		now, timed := w.clock(r)
		if w.tdma++; r.HasTDMA {
			w.tdma = r.TDMA
		}
		if b.Time, b.TDMA = int64(now), w.tdma; !timed {
			b.TDMA = capture.NoTDMA
		}
		w.waiting = append(w.waiting, b)
	}
	at := b.filled
	b.filled += t.Bits.Len
	// After a wrong length, the rest of an SDU is taken for more PDUs. Any bits pass for a broadcast.
	faulty := t.Worst() == ie.Error
	b.ended = b.ended || b.faulty && (faulty || !mac.HasAddress(t))
	b.faulty = b.faulty || faulty
	if b.ended {
		w.masker.Zeroed += t.Bits.Len
	} else {
		w.mask(b.Bits, at, r)
	}
	w.noteFragment(b, at, t)
	b.Bits.Len = b.filled // a typed block may have lost its padding
	if flag, unset := mac.UnsetFillFlag(t); unset && !b.ended && b.filled%8 != 0 && b.filled < r.Channel.Bits() {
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

// mask writes the anonymous copy of a record at a bit of out.
func (w *rewriter) mask(out ie.Bits, at int, r *Record) {
	t := r.Unfolded()
	w.masker.Mask(out, at, t, mask.Suspects(t, func(bits ie.Bits) *ie.Tree {
		w.decodeLike(r, &w.trial, bits, bits.Len)
		return w.trial.Unfolded()
	}))
}

// decodeLike reads the first bits of a PDU into a record, in the way that r was read.
func (w *rewriter) decodeLike(r, into *Record, bits ie.Bits, end int) {
	d := &w.stream.dissector.decoder
	into.Origin, into.Variant = r.Origin, r.Variant
	into.Tree.Reset(bits, 0, end)
	d.Dir, d.Variant = r.Dir, r.Variant
	d.Decode(&into.Tree, w.stream.catalog.protocol(r.Layer(), &r.Origin))
}

// noteFragment finds the chain, if any, that has just taken the PDU at a bit of b.
func (w *rewriter) noteFragment(b *newBlock, at int, t *ie.Tree) {
	for _, c := range w.stream.joiner.Chains() {
		if len(w.chains[c]) < len(c.Frames) {
			from, to := mac.RawSDU(t)
			w.chains[c] = append(w.chains[c], fragment{b, at + from, to - from})
			b.fragments++
		}
	}
}

// scatter takes the record of the chain that the joiner has just let go, and puts its masked SDU back into the fragments.
func (w *rewriter) scatter(r *Record) {
	held := w.stream.joiner.Chains()
	for c, fragments := range w.chains {
		if slices.Contains(held, c) {
			continue
		}
		delete(w.chains, c)
		sdu, done := mask.Zeros(r.Tree.Bits.Len), 0
		w.mask(sdu, 0, r)
		w.masker.Zeroed -= sdu.Len // as which its fragments were counted
		for _, f := range fragments {
			if !f.block.ended {
				mask.Copy(f.block.Bits, f.at, sdu, done, f.bits)
			}
			done += f.bits
			f.block.fragments--
		}
	}
}

// release writes the packets that no open chain holds back, or all of them.
func (w *rewriter) release(all bool) error {
	for len(w.waiting) > 0 {
		blocks := w.nextPacket()
		open := len(blocks) == len(w.waiting) && blocks[len(blocks)-1].More ||
			slices.ContainsFunc(blocks, func(b *newBlock) bool { return b.fragments > 0 })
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
func (w *rewriter) nextPacket() []*newBlock {
	n := 1
	for n < len(w.waiting) && w.waiting[n-1].More && w.waiting[n].Frame == w.waiting[0].Frame {
		n++
	}
	return w.waiting[:n]
}

func (w *rewriter) frameOf(blocks []*newBlock) (capture.Frame, error) {
	var read []*capture.Block
	for _, b := range blocks {
		if b.Channel != capture.NoChannel {
			read = append(read, &b.Block)
		}
	}
	switch {
	case blocks[0].packed.Data != nil:
		return blocks[0].packed, nil
	case len(read) == 0:
		w.emptied++
		return capture.GSMTAPFrame(&blocks[0].Block)
	case len(read) == 1:
		return capture.GSMTAPFrame(read[0])
	}
	return capture.WiresharkFrame(read)
}

func (w *rewriter) close() error { return cmp.Or(w.packTick(), w.release(true)) }
