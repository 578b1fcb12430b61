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

// A logPacker is the rewriter's state for logs and lists, whose PDUs start above the MAC and need packets built for them.
type logPacker struct {
	packer *Packer
	masked Record

	// firstCarriers has the first carrier that each log names, and allocated the carriers that channel allocations have named.
	firstCarriers map[logID]uint16
	allocated     map[uint16]bool
	firstOfAll    uint16
	// carrierZeroElsewhere is set if an input other than a base station's log uses carrier 0.
	carrierZeroElsewhere bool

	// tick is the latest log line that has a time and no PDU. tickPending is set until a null PDU has been written for it.
	tick        capture.Origin
	tickAt      time.Duration
	tickPending bool
	// downlinkAt is the time of the latest downlink packet, if hasDownlink.
	downlinkAt  time.Duration
	hasDownlink bool
}

type logID struct {
	input  int
	source uint16
}

// packPDU masks a PDU from a log or a list, and wraps it in the lower layers that it lacks.
func (w *rewriter) packPDU(r *Record) error {
	bits := mask.Zeros(r.Tree.Bits.Len)
	w.mask(bits, 0, r)

	l := &w.log
	w.decodeLike(r, &l.masked, bits, endBeforeFill(r))
	l.masked.Clock, l.masked.HasClock = w.clock(r)
	l.masked.SSI = w.masker.Number(alias.SSI, r.SSI)
	w.keepInOneCell(&l.masked.Origin)
	if r.Dir == ie.Down {
		l.downlinkAt, l.hasDownlink = cmp.Or(l.masked.Clock, l.downlinkAt), true
		l.tickPending = l.tickPending && l.tick.Carrier != l.masked.Carrier
	}
	if l.tickAt < l.masked.Clock {
		if err := w.packTick(); err != nil {
			return err
		}
	}
	err := l.packer.AddRecord(&l.masked)
	if err != nil {
		w.unencodable++
	}
	return err
}

// endBeforeFill returns the length of a record without the MAC's fill bits, which some tools log after an MLE PDU.
func endBeforeFill(r *Record) int {
	t := r.Unfolded()
	last := &t.Nodes[len(t.Nodes)-1]
	if r.Layer() == capture.LayerMLE && last.Field.Key == "rest" && t.Worst() < ie.Error && t.Bits.LastOne(0, t.Bits.Len) == int(last.Offset) {
		return int(last.Offset)
	}
	return t.Bits.Len
}

// keepInOneCell changes the carrier so that the PDUs of a base station's log still form one cell in the pcap. A pcap links
// carriers only by channel allocations, so a PDU on a carrier that none has named moves to the log's first carrier.
func (w *rewriter) keepInOneCell(o *capture.Origin) {
	l := &w.log
	if !o.OneCell {
		l.carrierZeroElsewhere = l.carrierZeroElsewhere || o.Carrier == 0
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

// unnamedCarrier returns the carrier for the PDUs that came before their log named one, or 0.
func (l *logPacker) unnamedCarrier() uint16 {
	if l.carrierZeroElsewhere {
		return 0
	}
	return l.firstOfAll
}

// tick handles a log line that has a time and no PDU. It writes a null PDU every 10 s, to show that the downlink continued.
func (w *rewriter) tick(o *capture.Origin) error {
	const interval = 10 * time.Second
	l := &w.log
	if err := w.stream.Tick(o); err != nil || o.Dir != ie.Down || !l.hasDownlink || !w.stream.Seen.HasClock {
		return err
	}
	l.tick, l.tickAt, l.tickPending = *o, w.stream.Seen.Clock.Round(time.Microsecond), true
	w.keepInOneCell(&l.tick)
	if l.tickAt-l.downlinkAt < interval {
		return nil
	}
	return cmp.Or(w.packTick(), w.flush(false))
}

func (w *rewriter) packTick() error {
	l := &w.log
	if !l.tickPending {
		return nil
	}
	l.tickPending, l.downlinkAt = false, l.tickAt
	o := l.tick
	o.Time, o.HasTime = int64(l.tickAt), true
	null := mac.Piece{Channel: capture.SCHF, Object: mac.Null(ie.Down, capture.SCHF, 0, capture.SCHF.Bits())}
	return cmp.Or(l.packer.Add(macDraft(o, null)), l.packer.Flush())
}
