package logs

import (
	"cmp"

	"ppcdump/capture/internal/scan"
	"ppcdump/capture/internal/skip"
	"ppcdump/ieformat"
)

// addStackLine reads a line of a stack's log. If the line has a PDU, it queues the PDU for Flush and still returns
// skip.OtherLine, since a line with more detail on that PDU may follow.
func (l *Log) addStackLine(line []byte, frame int) (skip.Reason, error) {
	var s stackLine
	switch err := s.parse(line); {
	case err != nil:
		return skip.BadLine, err
	case s.layer == noLayer || s.depth == belowMAC && s.sent:
		return l.addStackLineWithoutPDU(line, frame)
	case s.isEmpty():
		return skip.OtherLine, nil
	}
	o := Origin{Frame: frame, Dir: l.direction(s.sent), FromStack: true}
	if s.depth == belowMAC {
		if l.history.hasPDUs[o.Dir] {
			return skip.OtherLine, nil
		}
		var why skip.Reason
		if o.Channel, why = logicalChannel(s.address); why != skip.None {
			return why, nil
		}
	}
	readAddress(s.address, &o)
	l.readCarrierAndAllocation(&s, &o)
	l.addPDULine(&s, line, &o)
	return skip.OtherLine, nil
}

func (l *Log) direction(sent bool) ieformat.Direction {
	if sent == l.RadioSide {
		return ieformat.Up
	}
	return ieformat.Down
}

// lowerLayerMarks are in the lines that print blocks, bursts, fragments and speech.
var lowerLayerMarks = []string{"umac", "lmac", "phy", "-> Mac", "<- Mac", "TmvUnitdata", "TpUnitdata", "Tmd", "Tlmb"}

// addStackLineWithoutPDU handles a line that gives no PDU. It records a mention if the line names a PDU or prints a part of one.
func (l *Log) addStackLineWithoutPDU(line []byte, frame int) (skip.Reason, error) {
	hasBoth := l.history.hasPDUs[ieformat.Down] && l.history.hasPDUs[ieformat.Up]
	if longBitRun(line) != nil {
		if !containsAny(line, lowerLayerMarks) || scan.Contains(line, "Tma") {
			return tryOtherFormat, nil
		}
		dir := ieformat.Either
		if !hasBoth && scan.Contains(line, "-> Mac") {
			dir = l.direction(true)
		}
		l.unread.addMention(dir, frame)
		return skip.OtherLine, nil
	}
	if !hasBoth {
		if dir := cmp.Or(namedDirection(scan.After(line, "<- ", 0)), namedDirection(scan.After(line, "-> ", 1))); dir != ieformat.Either {
			l.unread.addMention(dir, frame)
			return skip.OtherLine, nil
		}
	}
	return l.checkForLoss(line, frame)
}
