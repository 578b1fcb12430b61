package dissect

import (
	"cmp"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/alias"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/mask"
	ie "ppcdump/ieformat"
)

// A logPacker holds what a rewriter needs for the PDUs of a text that start above the MAC.
type logPacker struct {
	packer *Packer
	masked Record

	// firstCarriers has the first that each log names, and allocated those that allocations have named.
	firstCarriers map[logID]uint16
	allocated     map[uint16]bool
	firstOfAll    uint16
	// unnamedElsewhere tells that an input which is no such log has carrier 0.
	unnamedElsewhere bool

	// tick is the latest line with no PDU that has not been written, if ticked.
	tick   capture.Origin
	tickAt time.Duration
	ticked bool
	// downlinkAt is the time of the latest downlink packet, if hasDownlink.
	downlinkAt  time.Duration
	hasDownlink bool
}

type logID struct {
	input  int
	source uint16
}

// pack masks a PDU, and gives it the layers that it lacks.
func (w *rewriter) pack(r *Record) error {
	bits := mask.Zeros(r.Tree.Bits.Len)
	w.mask(bits, 0, r)

	l := &w.log
	w.decodeLike(r, &l.masked, bits, endBeforeFill(r))
	l.masked.Clock, l.masked.HasClock = w.clock(r)
	l.masked.SSI = w.masker.Number(alias.SSI, r.SSI)
	w.toCell(&l.masked.Origin)
	if r.Dir == ie.Down {
		l.downlinkAt, l.hasDownlink = cmp.Or(l.masked.Clock, l.downlinkAt), true
		l.ticked = l.ticked && l.tick.Carrier != l.masked.Carrier
	}
	if l.tickAt < l.masked.Clock {
		if err := w.packTick(); err != nil {
			return err
		}
	}
	err := l.packer.AddRecord(&l.masked)
	if err != nil {
		w.unfit++
	}
	return err
}

// endBeforeFill leaves out the MAC's fill, which some tools log after a PDU of the MLE.
func endBeforeFill(r *Record) int {
	t := r.Unfolded()
	last := &t.Nodes[len(t.Nodes)-1]
	if r.Layer() == capture.LayerMLE && last.Field.Key == "rest" && t.Worst() < ie.Error && t.Bits.LastOne(0, t.Bits.Len) == int(last.Offset) {
		return int(last.Offset)
	}
	return t.Bits.Len
}

// toCell keeps the carriers of a base station's log in one cell. A pcap can show that only by an allocation,
// so a PDU on a carrier that none has named goes to the log's first.
func (w *rewriter) toCell(o *capture.Origin) {
	l := &w.log
	if !o.OneCell {
		l.unnamedElsewhere = l.unnamedElsewhere || o.Carrier == 0
		return
	}
	id := logID{w.stream.input, o.Source}
	first := cmp.Or(l.firstCarriers[id], o.Carrier)
	l.firstCarriers[id], l.firstOfAll = first, cmp.Or(l.firstOfAll, first)
	o.Allocation.Carrier = cmp.Or(o.Allocation.Carrier, o.Carrier)
	if o.Carrier == 0 || !l.allocated[o.Carrier] {
		o.Carrier = first
	}
	if o.Allocation.Present {
		l.allocated[o.Allocation.Carrier] = true
	}
}

// unnamedCarrier returns the carrier of the PDUs that a log had before it named one, or 0.
func (l *logPacker) unnamedCarrier() uint16 {
	if l.unnamedElsewhere {
		return 0
	}
	return l.firstOfAll
}

// tick takes a line that has a time and no PDU. A null PDU now and then shows that the downlink went on.
func (w *rewriter) tick(o *capture.Origin) error {
	const every = 10 * time.Second
	l := &w.log
	if err := w.stream.Tick(o); err != nil || o.Dir != ie.Down || !l.hasDownlink || !w.stream.Seen.HasClock {
		return err
	}
	l.tick, l.tickAt, l.ticked = *o, w.stream.Seen.Clock.Round(time.Microsecond), true
	if w.toCell(&l.tick); l.tickAt-l.downlinkAt < every {
		return nil
	}
	return cmp.Or(w.packTick(), w.release(false))
}

func (w *rewriter) packTick() error {
	l := &w.log
	if !l.ticked {
		return nil
	}
	l.ticked, l.downlinkAt = false, l.tickAt
	o := l.tick
	o.Time, o.HasTime = int64(l.tickAt), true
	null := mac.Piece{Channel: capture.SCHF, Object: mac.Null(ie.Down, capture.SCHF, 0, capture.SCHF.Bits())}
	return cmp.Or(l.packer.Add(macDraft(o, null)), l.packer.Flush())
}
