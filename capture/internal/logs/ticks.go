package logs

import (
	"time"

	"ppcdump/ieformat"
)

// A tick is the time of a line with no PDU. A base station does not log its idle blocks, so only ticks show
// that it kept running while it sent no answer.
type ticks struct {
	// latest is the tick that waits for the PDUs of earlier lines, if due.
	latest Origin
	due    bool
	// carrier is the first that a PDU has named.
	carrier uint16
}

// tick takes the time of a line that holds no PDU.
func (l *Log) tick(line []byte, frame int) {
	o := Origin{Frame: frame, OfStack: true}
	now, known := l.clock.readOtherLine(line, l.Calendar, &o)
	if !known {
		return
	}
	l.reportShift(frame)
	// The line after a received PDU may have the TDMA count that the PDU's own line lacks.
	if p := &l.history.recent[l.history.received]; p.coarse && p.waits && o.HasHyperframe && (now-p.clock).Abs() < time.Second {
		p.origin.fillFrom(&o)
		p.origin.Time, p.origin.Date, p.clock, p.coarse = o.Time, o.Date, now, false
	}
	l.history.now, l.ticks.latest, l.ticks.due = now, o, true
}

// deliverTick delivers the waiting tick, if its line comes before the given frame.
func (l *Log) deliverTick(before int) error {
	t := &l.ticks
	if !t.due || t.latest.Frame >= before {
		return nil
	}
	t.due = false
	// A tick shows nothing of the downlink in a radio's log, which goes on out of coverage, or in a log that
	// mentions downlink PDUs without their bits, since one of those may be the answer.
	if !l.RadioSide && (l.history.hasPDUs[ieformat.Down] || l.unread.mentions[ieformat.Down].count == 0) {
		t.latest.Dir = ieformat.Down
	}
	t.latest.Carrier = t.carrier
	return l.OnTick(&t.latest)
}
