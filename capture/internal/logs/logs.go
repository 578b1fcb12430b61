// Package logs reads the PDUs in the log of a receiver (osmo-tetra, tetra-kit) or of a stack (BlueStation, FlowStation).
// It knows nothing of lists of PDUs, or of how lines are counted.
//
// A [Log] is given the lines of one input. [IsLine] tells whether a line is from a log, [InOrder] turns round
// a log that runs newest first, and [Unsupported] names the texts that hold no PDUs at all.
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

// A format is one program's log.
type format struct {
	name string
	// marks are strings that identify the program's lines, whether those hold a PDU or not. Each must contain a dash,
	// or a letter that hex lacks, because HasMark passes over any other text.
	marks []string
	// advice says how to get a log with PDUs in it.
	advice string
	// newParser is called for each input, so that a parser can remember earlier lines. It is nil for the stacks' log,
	// whose lines go to Log.addStackLine because several of them print the same PDU.
	newParser func() parser
}

// The first format that has a mark in a line reads it.
var formats = []*format{&osmoLog, &tetraKitLog, &stackLog}

// A parser fills pdu, which starts out empty and downlink, and returns skip.None. Otherwise it says why the line has no PDU.
type parser func(line []byte, pdu *PDU) (skip.Reason, error)

// notMine is a parser's answer to a line that may be of another format.
const notMine = skip.NumReasons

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

// HasMark tells whether text has a mark of some log. For speed, it first looks for a character that hex lacks,
// and then for the commonest mark.
func HasMark(text []byte) bool {
	notHex := func(c byte) bool { return c|0x20 > 'f' && c|0x20 != 'x' || c == '-' }
	return slices.ContainsFunc(text, notHex) && (scan.Contains(text, sourceMark) || formatOf(text) != nil)
}

// IsLine tells whether a line is from a log. A comment that quotes one does not count.
func IsLine(line []byte) bool {
	uncommented, comment, _ := bytes.Cut(line, []byte("#"))
	// rsyslog spells the start of a colour code as #033[.
	return HasMark(uncommented) || scan.Starts(comment, "033[") && HasMark(comment)
}

// A Log reads the lines of one input. The caller gives each line a frame number, and the callbacks come in frame order.
type Log struct {
	// RadioSide reads a stack's log as a radio's, in which what is sent is the uplink.
	RadioSide bool
	// Calendar may be shared by several inputs, so that their days run on.
	Calendar *logtime.Calendar
	// OnPDU gets the PDUs of a stack's log. A stack prints a PDU on several lines, so Add returns skip.OtherLine for
	// each of them, and the PDU comes here once no line with more detail can follow.
	OnPDU func(*PDU) error
	// OnTick gets the time of a line with no PDU. Its Dir is Down if it shows that the base station's downlink went on.
	OnTick func(*Origin) error
	// OnFault gets a fault that is found only after Add has returned skip.OtherLine for its lines. frame is the first
	// of those lines, and lost is their number. err is nil if Close returns the cause.
	OnFault func(frame, lost int, err error)
	// OnRemark gets what the user should know of how the log is read.
	OnRemark func(text string)

	format  *format // of the latest line that had a mark
	parser  parser  // of that format
	parsers map[*format]parser
	pdu     PDU // of a receiver's line
	clock   clock
	history history
	unread  unreadLines
	ticks   ticks
	// controlCarrier is the carrier of the latest PDU that was sent on a control channel, or 0.
	controlCarrier uint16
	zoneRemarked   bool
}

// Add reads a line. It returns a receiver's block at once, with skip.None; that is valid until the next call.
// An error means that the line is damaged. Release must be called before the next line.
func (l *Log) Add(line []byte, frame int) (*PDU, skip.Reason, error) {
	const noBreakSpace = "\u00a0"
	if bytes.IndexByte(line, noBreakSpace[0]) >= 0 {
		line = bytes.ReplaceAll(line, []byte(noBreakSpace), []byte(" "))
	}
	why, err := l.parse(line, frame)
	if why == skip.OtherLine && l.history.lastFrame != 0 && l.history.lastFrame != frame {
		l.tick(line, frame)
	}
	return &l.pdu, why, err
}

// parse tries the format of the lines before, and then any other that the line has a mark of.
func (l *Log) parse(line []byte, frame int) (why skip.Reason, err error) {
	switch why = notMine; {
	case l.format == &stackLog:
		why, err = l.addStackLine(line, frame)
	case l.format != nil:
		l.pdu.reset(Origin{Frame: frame, Dir: ieformat.Down})
		why, err = l.parser(line, &l.pdu)
	}
	if why != notMine {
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
		return l.checkPlainLine(line, frame)
	case l.format == nil || l.format == &stackLog:
		l.addSuspect(run, frame)
	default:
		// A receiver's log prints the parts of each block again.
		l.unread.addMention(ieformat.Either, frame)
	}
	return skip.OtherLine, nil
}

func (l *Log) setFormat(f *format) {
	if l.format = f; f == &stackLog {
		return
	}
	if l.parsers == nil {
		l.parsers = map[*format]parser{}
	}
	if l.parsers[f] == nil {
		l.parsers[f] = f.newParser()
	}
	l.parser = l.parsers[f]
	l.unread.clearBitSuspects()
}

// Release delivers the waiting PDUs that no further line can add to or, if all is set, every waiting PDU.
// frame is the latest frame that has been read.
func (l *Log) Release(frame int, all bool) error {
	if l.clock.order.backwards() {
		return errReversedLate
	}
	l.reportSuspects(frame - maxWaitLines)
	if err := l.deliverFinal(frame, all); err != nil || len(l.history.waiting) > 0 {
		return err
	}
	return l.deliverTick(math.MaxInt)
}

// Close reports the losses, once all PDUs have been released. empty says that the input gave no PDU,
// which is an error if the input is a log.
func (l *Log) Close(empty bool) error {
	if l.reportSuspects(math.MaxInt); l.format == nil {
		return nil
	}
	if l.reportMentions(empty); !empty {
		return nil
	}
	return &input.FormatError{Cause: fmt.Sprintf("the input is a log of %s, but no PDU could be read from it; %s", l.format.name, l.format.advice)}
}

// ParseLine returns the PDU of a log that has just this line, or nil.
func ParseLine(line []byte, radioSide bool) (found *PDU, err error) {
	l := Log{RadioSide: radioSide, Calendar: new(logtime.Calendar), OnFault: func(int, int, error) {}, OnRemark: func(string) {}}
	l.OnPDU = func(pdu *PDU) error { found = pdu; return nil }
	if pdu, why, err := l.Add(line, 0); err != nil {
		return nil, err
	} else if why == skip.None {
		return pdu, nil
	}
	err = l.Release(0, true)
	return found, err
}
