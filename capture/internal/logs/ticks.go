package logs

import (
	"time"

	"ppcdump/ieformat"
)

// ticks holds the next tick to deliver. A tick is the time of a line with no PDU. A base station does not log its idle
// blocks, so only ticks show that it kept running while it sent no answer.
type ticks struct {
	// If pending is set, latest is a tick that waits until the PDUs of earlier lines have been delivered.
	latest  Origin
	pending bool
	// carrier is the first carrier that any PDU has named. Every tick is given this carrier.
	carrier uint16
}

// addTick records the time of a line that holds no PDU.
func (l *Log) addTick(line []byte, frame int) {
	o := Origin{Frame: frame, FromStack: true}
	now, known := l.clock.readOtherLine(line, l.Calendar, &o)
	if !known {
		return
	}
	l.reportShift(frame)
	// The line after a received PDU may have the TDMA count that the PDU's own line lacks.
	if p := &l.history.recent[l.history.received]; p.needsTDMA && p.isWaiting && o.HasHyperframe && (now-p.clock).Abs() < time.Second {
		p.origin.fillFrom(&o)
		p.origin.Time, p.origin.Date, p.clock, p.needsTDMA = o.Time, o.Date, now, false
	}
	l.history.now, l.ticks.latest, l.ticks.pending = now, o, true
}

// deliverTick delivers the waiting tick, if its line comes before the given frame.
func (l *Log) deliverTick(before int) error {
	t := &l.ticks
	if !t.pending || t.latest.Frame >= before {
		return nil
	}
	t.pending = false
	// Dir stays Either where a tick cannot show that no answer was sent. A radio's log continues when the radio is out of
	// coverage. And if a log names downlink PDUs without their bits, one of those may be the answer.
	if !l.RadioSide && (l.history.hasPDUs[ieformat.Down] || l.unread.mentions[ieformat.Down].count == 0) {
		t.latest.Dir = ieformat.Down
	}
	t.latest.Carrier = t.carrier
	return l.OnTick(&t.latest)
}
