package capture

import (
	"fmt"

	"ppcdump/capture/internal/logs"
	"ppcdump/capture/internal/skip"
)

// Quiet tells the reader that its input has paused, so that it delivers the PDUs of a log that are waiting for further lines.
// Call it from the Read method of the input.
func (r *Reader) Quiet() error {
	if r.openLog == nil {
		return nil
	}
	return publicError(r.openLog.Flush(r.Tally.Frames(), true))
}

// newTextReader starts an input, and connects its log to the tally and the callbacks.
func (r *Reader) newTextReader(kind textKind) *textReader {
	r.calendar.NextInput()
	t := &textReader{Reader: r, kind: kind, before: r.Tally}
	t.log = logs.Log{RadioSide: r.RadioSide, Calendar: &r.calendar, OnRemark: t.remark, OnFault: t.logFault, OnPDU: t.deliverLogged, OnTick: t.deliverTick}
	return t
}

func (t *textReader) remark(text string) {
	if t.OnRemark != nil {
		t.OnRemark(text)
	}
}

func (t *textReader) logFault(frame, lost int, err error) {
	t.Tally.recount(skip.OtherLine, skip.UnreadPDU, lost)
	if err != nil {
		t.OnBadLine(frame, fmt.Errorf("line %d: %w", t.lineNumber(frame-t.before.Frames()), err))
	}
}

// deliverLogged delivers a PDU of a stack's log, and recounts one of its lines, which were all counted as skip.OtherLine. It
// uses t.logBlock, because t.block may hold a typed PDU that is still to be delivered.
func (t *textReader) deliverLogged(pdu *logs.PDU) error {
	t.Tally.recount(skip.OtherLine, skip.None, 1)
	t.logBlock.setLogged(pdu)
	return t.OnBlock(&t.logBlock)
}

func (t *textReader) deliverTick(o *logs.Origin) error {
	if t.OnTick == nil {
		return nil
	}
	t.logBlock.Origin = loggedOrigin(o)
	return t.OnTick(&t.logBlock.Origin)
}

var loggedLayers = [...]string{logs.MAC: LayerMAC, logs.LLC: LayerLLC, logs.MLE: LayerMLE, logs.CMCE: LayerCMCE}

func (b *Block) setLogged(pdu *logs.PDU) {
	*b = Block{Origin: loggedOrigin(&pdu.Origin), Layer: loggedLayers[pdu.Layer], Bits: pdu.Bits, Sided: pdu.FromStack}
}

func loggedOrigin(o *logs.Origin) Origin {
	return Origin{Frame: o.Frame, Time: o.Time, Date: o.Date, HasTime: o.HasTime, HasTimeOfDay: o.HasTimeOfDay,
		TDMA: o.TDMA, HasTDMA: o.HasTDMA, Hyperframe: o.Hyperframe, HasHyperframe: o.HasHyperframe, Timeslot: o.Timeslot, HasTimeslot: o.HasTimeslot,
		SSI: o.SSI, HasSSI: o.HasSSI, GroupAddress: o.GroupAddress,
		Carrier: o.Carrier, OneCell: o.FromStack, Channel: Channel(o.Channel), Dir: o.Dir, Allocation: Allocation(o.Allocation)}
}
