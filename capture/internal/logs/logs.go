// Package logs reads the PDUs in the log of a receiver (osmo-tetra, tetra-kit) or of a stack (BlueStation, FlowStation). A
// [Log] is given the lines of one input. [IsLine] reports whether a line is from a log, [InOrder] reverses a log that runs
// newest first, and [Unsupported] recognizes texts about TETRA that hold no PDUs.
//
// A receiver prints each MAC block on one line, so its format has a parser (osmo.go, tetrakit.go) and [Log.Add] returns the
// block at once. A stack prints the same PDU at several layers, so its format has no parser, and its lines go this way:
//
//  1. [Log.Add] (logs.go) recognizes the format by a mark, which is a string that only that program prints, and calls
//     addStackLine (stack.go).
//  2. stackLine.parse (bluestation.go) finds the bits and the layer that printed them. It refuses a line that is cut short
//     or run together with the next (damage.go).
//  3. addStackLine adds the address (bluestation.go) and the carrier and allocation (channel.go).
//  4. addPDULine (duplicates.go) reads the time (clock.go). It merges the line into a PDU that an earlier line printed, or
//     else queues a new PDU.
//  5. Add returns skip.OtherLine even though the line had a PDU, because a line with more detail may follow.
//  6. The caller calls [Log.Flush] after each line. Once no better line is expected, Flush passes the PDU to OnPDU, and the
//     caller recounts one skipped line as delivered.
//
// A line with no PDU may still give a time, which goes to OnTick (ticks.go). A line that seems to hold a PDU but cannot be
// read goes to OnFault, unless another line gives that PDU (unread.go).
package logs

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"ppcdump/capture/internal/input"
	"ppcdump/capture/internal/logtime"
	"ppcdump/capture/internal/scan"
	"ppcdump/capture/internal/skip"
	"ppcdump/ieformat"
)

// A format describes the log of one program.
type format struct {
	name string
	// marks are strings that identify the program's lines, with or without a PDU. Each mark must contain a dash or a letter
	// that is not a hex digit, because HasMark skips text that has neither.
	marks []string
	// advice says how to get a log with PDUs in it.
	advice string
	// newParser is called once for each input, so that a parser can remember earlier lines. It is nil for stackLog: a stack
	// prints one PDU on several lines, so Log.parse calls Log.addStackLine instead of a parser.
	newParser func() parser
}

// A line is read by the first of these formats that has a mark in it.
var formats = []*format{&osmoLog, &tetraKitLog, &stackLog}

// A parser reads one line of a receiver's log into pdu, which starts out empty and downlink. It returns skip.None, or
// the reason why the line has no PDU.
type parser func(line []byte, pdu *PDU) (skip.Reason, error)

// tryOtherFormat is returned by a parser, or by addStackLine, for a line that may be in another format.
const tryOtherFormat = skip.NumReasons

// formatOf returns the format that has a mark in text, or nil.
func formatOf(text []byte) *format {
	for _, f := range formats {
		if containsAny(text, f.marks) {
			return f
		}
	}
	return nil
}

func containsAny(text []byte, marks []string) bool {
	return slices.ContainsFunc(marks, func(mark string) bool { return scan.Contains(text, mark) })
}

// HasMark reports whether text contains a mark of any log format. For speed, it first rules out plain hex,
// and then tries the commonest mark.
func HasMark(text []byte) bool {
	notHex := func(c byte) bool { return c|0x20 > 'f' && c|0x20 != 'x' || c == '-' }
	return slices.ContainsFunc(text, notHex) && (scan.Contains(text, sourceMark) || formatOf(text) != nil)
}

// IsLine reports whether a line is from a log. A comment that quotes one does not count.
func IsLine(line []byte) bool {
	uncommented, comment, _ := bytes.Cut(line, []byte("#"))
	// rsyslog spells the start of a colour code as #033[.
	return HasMark(uncommented) || scan.Starts(comment, "033[") && HasMark(comment)
}

// A Log reads the lines of one input. The caller gives each line a frame number, and PDUs and ticks are delivered in frame order.
type Log struct {
	// RadioSide reads a stack's log as a radio's, in which what is sent is the uplink.
	RadioSide bool
	// Calendar may be shared by several inputs, so that the count of days continues from one to the next.
	Calendar *logtime.Calendar
	// OnPDU gets each PDU of a stack's log, once no line with more detail can follow. Add has already returned
	// skip.OtherLine for every line that printed the PDU.
	OnPDU func(*PDU) error
	// OnTick gets the time of a line with no PDU. Dir is Down if the line shows that the base station was still transmitting.
	OnTick func(*Origin) error
	// OnFault gets a fault in lines for which Add returns skip.OtherLine. frame is the first of those lines, and lost is how
	// many of them count as unread PDUs. err is nil if Close returns the cause instead.
	OnFault func(frame, lost int, err error)
	// OnRemark gets notes for the user on how the log is being read.
	OnRemark func(text string)

	format  *format // the format of the lines that are being read
	parser  parser  // the parser of that format, unless it is stackLog
	parsers map[*format]parser
	pdu     PDU // storage for the block that Add returns
	clock   clock
	history history
	unread  unreadLines
	ticks   ticks
	// controlCarrier is the carrier of the latest PDU that was sent on a control channel, or 0.
	controlCarrier uint16
	zoneRemarked   bool
}

// Add reads a line. For a receiver's block it returns skip.None and the block, which is valid until the next call. For a
// stack's PDU it returns skip.OtherLine, as for a line with no PDU, and Flush delivers the PDU later. An error means that
// the line is damaged. Call Flush before adding the next line.
func (l *Log) Add(line []byte, frame int) (*PDU, skip.Reason, error) {
	const noBreakSpace = "\u00a0"
	if bytes.IndexByte(line, noBreakSpace[0]) >= 0 {
		line = bytes.ReplaceAll(line, []byte(noBreakSpace), []byte(" "))
	}
	why, err := l.parse(line, frame)
	if why == skip.OtherLine && l.history.lastFrame != 0 && l.history.lastFrame != frame {
		l.addTick(line, frame)
	}
	return &l.pdu, why, err
}

// parse tries the format of the previous lines, and then any other format that has a mark in this line.
func (l *Log) parse(line []byte, frame int) (why skip.Reason, err error) {
	switch why = tryOtherFormat; {
	case l.format == &stackLog:
		why, err = l.addStackLine(line, frame)
	case l.format != nil:
		l.pdu.reset(Origin{Frame: frame, Dir: ieformat.Down})
		why, err = l.parser(line, &l.pdu)
	}
	if why != tryOtherFormat {
		return why, err
	}
	run := longBitRun(line)
	if l.format == nil || run != nil {
		if f := formatOf(line); f != nil && f != l.format {
			l.setFormat(f)
			return l.parse(line, frame)
		}
	}
	switch {
	case run == nil:
		return l.checkForLoss(line, frame)
	case l.format == nil || l.format == &stackLog:
		l.addPossibleLoss(run, frame)
	default:
		// A receiver's log prints the parts of each block again.
		l.unread.addMention(ieformat.Either, frame)
	}
	return skip.OtherLine, nil
}

func (l *Log) setFormat(f *format) {
	l.format = f
	if f == &stackLog {
		return
	}
	if l.parsers == nil {
		l.parsers = map[*format]parser{}
	}
	if l.parsers[f] == nil {
		l.parsers[f] = f.newParser()
	}
	l.parser = l.parsers[f]
	l.unread.countBitLossesAsMentions()
}

// Flush delivers the waiting PDUs that no further line can add to or, if all is set, every waiting PDU. frame is the
// latest frame that has been read.
func (l *Log) Flush(frame int, all bool) error {
	if l.clock.clockSteps.backwards() {
		return errReversedLate
	}
	l.reportPossibleLosses(frame - maxWaitLines)
	if err := l.deliverFinal(frame, all); err != nil || len(l.history.waiting) > 0 {
		return err
	}
	return l.deliverTick(math.MaxInt)
}

// Close reports the lines that could not be read. Call it after the last Flush. The caller sets empty if the input gave no
// PDU, and Close then returns an error if the input is a log.
func (l *Log) Close(empty bool) error {
	l.reportPossibleLosses(math.MaxInt)
	if l.format == nil {
		return nil
	}
	l.reportMentions(empty)
	if !empty {
		return nil
	}
	return &input.FormatError{Cause: fmt.Sprintf("the input is a log of %s, but no PDU could be read from it; %s", l.format.name, l.format.advice)}
}

// ParseLine reads one line as if it were a whole log, and returns its PDU or nil.
func ParseLine(line []byte, radioSide bool) (found *PDU, err error) {
	l := Log{RadioSide: radioSide, Calendar: new(logtime.Calendar), OnFault: func(int, int, error) {}, OnRemark: func(string) {}}
	l.OnPDU = func(pdu *PDU) error { found = pdu; return nil }
	if pdu, why, err := l.Add(line, 0); err != nil {
		return nil, err
	} else if why == skip.None {
		return pdu, nil
	}
	err = l.Flush(0, true)
	return found, err
}
