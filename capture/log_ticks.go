package capture

import (
	"time"

	"ppcdump/ieformat"
)

// A base station logs nothing of its idle blocks. Its other lines stand in for them: each shows that it ran on.

type ticks struct {
	// latest is the tick that waits for the PDUs of earlier lines, if due.
	latest Origin
	due    bool
	// carrier is the first that a PDU has named.
	carrier uint16
}

// tick takes the time of a line that holds no PDU.
func (l *logReader) tick(line []byte, frame int) {
	o := Origin{Frame: frame, OneCell: true}
	now, known := l.clock.readOtherLine(line, &o)
	if !known {
		return
	}
	l.noteShift(frame)
	if p := &l.copies.recent[l.copies.received]; p.coarse && p.waits && o.HasHyperframe && (now-p.clock).Abs() < time.Second {
		p.origin.complete(&o)
		p.origin.Time, p.origin.Date, p.clock, p.coarse = o.Time, o.Date, now, false
	}
	l.copies.now, l.ticks.latest, l.ticks.due = now, o, true
}

// deliverTick hands on the tick that is due, if it is from before a frame.
func (l *logReader) deliverTick(before int) error {
	t := &l.ticks
	if !t.due || t.latest.Frame >= before {
		return nil
	}
	if t.due = false; l.OnTick == nil {
		return nil
	}
	// A radio runs on out of coverage too, and a log that only names its downlink PDUs may have named the answer.
	if !l.RadioSide && (l.copies.hasPDUs[ieformat.Down] || l.unread.uncovered[ieformat.Down].count == 0) {
		t.latest.Dir = ieformat.Down
	}
	t.latest.Carrier = t.carrier
	return l.OnTick(&t.latest)
}
