package dissect

import (
	"cmp"
	"fmt"
	"time"

	"ppcdump/capture"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/mle"
	"ppcdump/dissect/internal/mm"
	"ppcdump/dissect/internal/sds"
	ie "ppcdump/ieformat"
)

// A Packer makes GSMTAP packets from records, and adds the layers that they lack. The same records always give the same packets.
type Packer struct {
	// Comment, if set, gives the comment for the packets of a record.
	Comment func(*Record) string

	catalog *Catalog
	emit    func(capture.Frame) error

	// block collects the MAC records of one frame. last is its last PDU so far, which starts at bit lastAt.
	block    capture.Block
	last     *Draft
	lastAt   int
	comments []string
	// recordFrame is the frame of the latest record, and blockFrame that of the block's first record.
	recordFrame, blockFrame int
	lastEndFrame            int // the frame of the latest MAC-END

	started    bool
	start, now int64
	lastTDMA   map[slotKey]int64 // the latest TDMA frame used in each timeslot and direction
}

type slotKey struct {
	timeslot uint8
	dir      ie.Direction
}

// NewPacker returns a packer that hands each packet to emit.
func (c *Catalog) NewPacker(emit func(capture.Frame) error) *Packer {
	return &Packer{catalog: c, emit: emit, lastTDMA: map[slotKey]int64{}}
}

// An EncodeError is an error in one record. A Packer can continue after it.
type EncodeError struct{ Err error }

func (e *EncodeError) Error() string { return e.Err.Error() }

// AddRecord packs a record that came in no packet of its own.
func (p *Packer) AddRecord(r *Record) error {
	d := r.toDraft()
	if r.Frames != nil {
		d.root.Add(keyFrames, ie.ArrayShape, "")
	}
	if r.HasClock {
		d.Time, d.HasTime = int64(r.Clock.Truncate(time.Microsecond)), true
	} else {
		d.TDMA = capture.NoTDMA
	}
	return p.add(d, r)
}

// Add packs a draft, which it may change.
func (p *Packer) Add(d *Draft) error { return p.add(d, nil) }

// comment returns the packet comment for r. If r is nil, it decodes the draft to get one.
func (p *Packer) comment(d *Draft, r *Record) string {
	if p.Comment == nil {
		return ""
	}
	if r == nil {
		r = new(Record)
		if p.catalog.Realize(d, r) != nil {
			return "" // packing will report the same error
		}
	}
	return p.Comment(r)
}

// fragmentComment returns the comment for a fragment of a record.
func fragmentComment(comment string) string {
	if comment == "" {
		return ""
	}
	return "Part of " + comment
}

func (p *Packer) add(d *Draft, r *Record) error {
	p.recordFrame = d.Frame
	if d.layer == capture.LayerMAC {
		return p.addMAC(d, p.comment(d, r))
	}
	// Skip a reassembled SDU whose fragments have just been packed, and an incomplete chain, which has no SDU.
	if d.root.Get(keyFrames) != nil && (d.Frame == p.lastEndFrame || d.root.Get(capture.LayerLLC).Get("pdu") == nil) {
		return nil
	}
	d.addOuterPDU()
	d.layer = capture.LayerLLC
	sdu, err := p.catalog.Encode(d)
	if err == nil && sdu.Len > mac.MaxSDU {
		err = fmt.Errorf("the PDU takes %d bits with its LLC header, and the MAC carries at most %d", sdu.Len, mac.MaxSDU)
	}
	if err != nil {
		return &EncodeError{err}
	}
	whole, pieces := p.comment(d, r), mac.Fragment(&d.Origin, sdu)
	for i, piece := range pieces {
		comment := whole
		if i < len(pieces)-1 {
			comment = fragmentComment(whole)
		}
		if err := p.addMAC(macDraft(d.Origin, piece), comment); err != nil {
			return err
		}
	}
	return p.Flush()
}

// addOuterPDU adds the PDU that carries a draft's layer, where the encoder has no default for it. Bare short data names no
// other party, so SSI 0 is used.
func (d *Draft) addOuterPDU() {
	add := func(layer, name string) *ie.Datum { return d.root.Add(layer, ie.ObjectShape, "").SetText(keyPDU, name) }
	switch up := d.Dir == ie.Up; {
	case d.layer == capture.LayerSS && up:
		add(capture.LayerCMCE, "U-FACILITY")
	case d.layer == capture.LayerSS:
		add(capture.LayerCMCE, "D-FACILITY")
	case d.layer == mm.Layer:
		add(capture.LayerMLE, mle.MM)
	case d.layer == sds.Layer && up:
		add(capture.LayerCMCE, "U-SDS-DATA").SetNumber("area_selection", 0).SetNumber("called_party_ssi", 0)
	case d.layer == sds.Layer:
		add(capture.LayerCMCE, "D-SDS-DATA").SetNumber("calling_party_ssi", 0)
	}
}

func macDraft(o capture.Origin, piece mac.Piece) *Draft {
	d := &Draft{Origin: o, root: ie.NewObject(), layer: capture.LayerMAC}
	d.Frame, d.Channel = 0, piece.Channel
	d.root.Attach(capture.LayerMAC, piece.Object)
	return d
}

func (p *Packer) addMAC(d *Draft, comment string) error {
	bits, err := p.catalog.Encode(d)
	if err == nil && bits.Len > d.Channel.Bits() {
		err = fmt.Errorf("the MAC PDU has %d bits, and a block of %s has %d", bits.Len, d.Channel, d.Channel.Bits())
	}
	if err != nil {
		return &EncodeError{err}
	}
	b := &p.block
	if d.Frame == 0 || d.Frame != b.Frame || d.Channel != b.Channel || d.Dir != b.Dir || b.Bits.Len+bits.Len > d.Channel.Bits() {
		if err := p.Flush(); err != nil {
			return err
		}
	}
	if p.last == nil {
		b.Origin, p.blockFrame = d.Origin, p.recordFrame
	}
	if name, _ := d.root.Get(capture.LayerMAC).TextAt("pdu"); ie.SameName(name, mac.End) || ie.SameName(name, mac.EndHU) {
		p.lastEndFrame = d.Frame
	}
	if comment != "" {
		p.comments = append(p.comments, comment)
	}
	p.last, p.lastAt = d, b.Bits.Len
	b.Bits.PutBits(bits, 0, bits.Len)
	return nil
}

// Flush writes the block that is being assembled.
func (p *Packer) Flush() error {
	if p.last == nil {
		return nil
	}
	b := &p.block
	err := p.padBlock()
	var frame capture.Frame
	if err == nil {
		p.assignTime()
		frame, err = capture.GSMTAPFrame(b)
	}
	frame.Comments, frame.Number = p.comments, p.blockFrame
	p.last, p.comments, b.Bits = nil, nil, ie.Bits{}
	if err != nil {
		return &EncodeError{err}
	}
	return p.emit(frame)
}

// padBlock fills the rest of the block with a null PDU or fill bits.
func (p *Packer) padBlock() error {
	b, size := &p.block, p.block.Channel.Bits()
	if b.Bits.Len == size {
		return nil
	}
	// The last PDU may run to the end of the block, so encode it again for the room that is left.
	mac.ClearSize(p.last.root.Get(capture.LayerMAC))
	last, err := p.catalog.encodeInto(p.last, size-p.lastAt)
	if err != nil {
		return err
	}
	var whole ie.Bits
	whole.PutBits(b.Bits, 0, p.lastAt)
	whole.PutBits(last, 0, last.Len)
	if null := mac.Null(b.Dir, b.Channel, b.SSI, size-whole.Len); null != nil && b.Channel < capture.BSCH {
		bits, err := p.catalog.Encode(macDraft(b.Origin, mac.Piece{Channel: b.Channel, Object: null}))
		if err != nil {
			return err
		}
		whole.PutBits(bits, 0, bits.Len)
	}
	whole.PutFill(size - whole.Len)
	b.Bits = whole
	return nil
}

// assignTime gives the block its time and TDMA frame. A block with no time is placed one frame after the last, unless it was
// read from an input without times, where an invented time would change the analysis.
func (p *Packer) assignTime() {
	b := &p.block
	if !b.HasTimeslot {
		b.Timeslot = cmp.Or(b.Timeslot, 1)
	}
	switch {
	case !b.HasTime && b.TDMA == capture.NoTDMA:
		b.Time = 0
		return
	case b.HasTime:
		p.now = b.Time
	case p.started:
		p.now += int64(capture.FrameDuration.Round(time.Microsecond))
	}
	if !p.started {
		p.started, p.start = true, p.now
	}
	slot := slotKey{b.Timeslot, b.Dir}
	frame := max((p.now-p.start+int64(capture.FrameDuration/2))/int64(capture.FrameDuration), 0)
	if previous, used := p.lastTDMA[slot]; used && b.Channel == capture.SCHF {
		frame = max(frame, previous+1)
	}
	if b.Channel == capture.SCHF {
		p.lastTDMA[slot] = frame
	}
	const first = capture.FramesPerMultiframe + 1 // multiframe 1, frame 1
	b.Time, b.TDMA = p.now, first+uint32(frame%capture.FramesPerHyperframe)
}
