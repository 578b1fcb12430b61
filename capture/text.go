package capture

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"ppcdump/capture/internal/input"
	"ppcdump/capture/internal/jsonsplit"
	"ppcdump/capture/internal/logs"
	"ppcdump/capture/internal/paste"
	"ppcdump/capture/internal/skip"
	"ppcdump/ieformat"
)

// Text returns in as UTF-8 with no byte-order mark. It recognizes UTF-16 by a byte-order mark or by zero bytes.
func Text(in io.Reader) *bufio.Reader { return input.Text(in) }

// SplitRecords finds the JSON objects in a text, whether they are one to a line, in an array or pretty-printed. It calls fn
// with each object and the line that the object starts on, or with an error for text that is not a whole object. It looks
// only at brackets and quotes, so that later records can still be read after a broken one.
func SplitRecords(in io.Reader, fn func(line int, text []byte, err error) error) error {
	return publicError(jsonsplit.Split(in, fn))
}

// A textKind is what a text input has turned out to be.
type textKind uint8

const (
	undecided    textKind = iota
	list                  // becomes a log if log lines come to outnumber PDUs
	declaredList          // the caller says that the input is a list, so it never becomes a log
	log
)

// A textReader reads one text input, which is a log or a list of typed PDUs.
type textReader struct {
	*Reader
	kind     textKind
	before   Tally // the tally before this input was read
	log      logs.Log
	logBlock Block
	// reversed is the number of lines in a log that is read from its end, and otherwise 0.
	reversed int
	// excessLogLines is the number of log lines minus the number of typed PDUs. One PDU does not prove that the input is a
	// list, since a date is valid hex too.
	excessLogLines int
	// deferred holds the lines that are not PDUs until the kind is known. They are errors in a list, but ordinary messages in a log.
	deferred      []deferredLine
	deferredCount int
	// errIfEmpty describes a line that was skipped as a header or a comment. It is returned if the list has nothing else.
	errIfEmpty error

	multiline paste.Multiline
	columns   paste.Columns
	afterSkip ieformat.Bits // storage for a PDU without its first Skip bits
	// argument is the number of the command-line argument that is being read, or 0 in a file.
	argument int
}

var errNumberedComment = errors.New("# starts a comment, so the list has no PDU; if it numbers the rows, remove it")

type deferredLine struct {
	frame int
	err   error
}

func (r *Reader) readText(in *bufio.Reader, kind textKind) error {
	if areDemodulatedBits(in) {
		return errDemodulated
	}
	lines := input.NewLines(in)
	t := r.newTextReader(kind)
	r.openLog = &t.log
	defer func() { r.openLog = nil }()
	if err := t.guessKind(lines.Head()); err != nil {
		return err
	}
	next := lines.Next
	if t.kind == log {
		ordered, err := logs.InOrder(lines)
		if err != nil {
			return err
		}
		if next, t.reversed = ordered.Next, ordered.Reversed; t.reversed > 0 {
			t.remark(fmt.Sprintf("the log runs newest first, so it is read from its end, and its last line is frame %d", t.Tally.Frames()+1))
		}
	}
	for n := 1; ; n++ {
		line, err := next()
		if err != nil && err != input.ErrLongLine {
			return cmp.Or(t.endPaste(), t.end(err))
		}
		if err := t.readLine(line, t.lineNumber(n), err); err != nil {
			return err
		}
	}
}

// lineNumber returns the line number, in the file, of the nth line that was read.
func (t *textReader) lineNumber(n int) int {
	if t.reversed > 0 {
		return t.reversed + 1 - n
	}
	return n
}

var errDemodulated = &input.FormatError{Cause: "the input is demodulated bits, one to a byte, which are still scrambled and coded; " +
	"run osmo-tetra's tetra-rx on it, and read what that prints"}

// areDemodulatedBits reports whether the buffered bytes are all 0 or 1. It must run before the text is decoded, because 00
// 01 00 01 also looks like UTF-16.
func areDemodulatedBits(in *bufio.Reader) bool {
	const fewest = 16
	head, _ := in.Peek(in.Buffered())
	return len(head) >= fewest && !slices.ContainsFunc(head, func(c byte) bool { return c > 1 }) && slices.Contains(head, 1)
}

// readLine handles one line. err is set if the line could not be read.
func (t *textReader) readLine(line []byte, number int, err error) error {
	line = logs.Unwrap(line)
	if t.kind != log {
		var taken bool
		if line, taken, err = t.prepareListLine(line, number, err); taken {
			return err
		}
	}
	t.Tally.Lines++
	t.block = Block{Origin: Origin{Frame: t.Tally.Frames()}}
	why := skip.BadLine
	if err == nil {
		why, err = t.parse(line)
	}
	switch {
	case err != nil:
		t.reject(t.withPosition(number, err), why == skip.BadLine)
		return nil
	case why == skip.None && t.block.Layer == "":
		return t.deliverPasted(number, true)
	}
	t.Tally.add(why, 1)
	if err := t.log.Flush(t.Tally.Frames(), why == skip.None); err != nil || why != skip.None {
		return err
	}
	return t.OnBlock(&t.block)
}

// prepareListLine reduces a line of a list to its PDU. fault is set if the line could not be read. If taken is set, the line
// needs nothing more, and err ends the input. Otherwise err is about this line alone.
func (t *textReader) prepareListLine(line []byte, number int, fault error) (pdu []byte, taken bool, err error) {
	if fault == nil {
		// An unsupported line refuses the whole input, unless the line is in an argument or follows PDUs.
		if fault = publicError(logs.UnsupportedLine(line)); fault != nil && t.argument == 0 && t.Tally.Delivered() == t.before.Delivered() {
			return nil, true, fault
		}
	}
	if taken = t.multiline.Add(line, number, fault); !taken || fault == nil && t.multiline.IsComplete() {
		err = t.endPaste()
	}
	if taken || err != nil {
		return nil, true, err
	}
	if fault != nil {
		return nil, false, fault
	}
	return t.startRow(line, number)
}

// guessKind decides from what has already arrived whether the text is a log, or of a kind that is refused.
func (t *textReader) guessKind(head []byte) error {
	head = logs.UnwrapHead(head)
	t.columns.LookAhead(head)
	first, _, _ := bytes.Cut(bytes.TrimSpace(head), []byte("\n"))
	if err := logs.Unsupported(head); err != nil || t.kind == declaredList {
		return err
	}
	switch {
	case logs.HasMark(head) && t.mostlyLog(head):
		t.kind = log
	case bytes.IndexByte(first, 0) >= 0:
		return &FormatError{"the input is not a pcap, a pcapng, a decoder's log or a list of PDUs: it is binary, with an unknown start"}
	case bytes.HasPrefix(first, []byte(`{"`)), string(bytes.TrimSpace(first)) == "{" && bytes.Contains(head, []byte(`"`)):
		return &FormatError{"the input looks like JSON; turn records into a capture with ppcdump encode -w"}
	}
	return nil
}

func (t *textReader) mostlyLog(head []byte) bool {
	excessLogLines := 0
	for line := range bytes.Lines(head) {
		if logs.IsLine(line) {
			excessLogLines++
		} else if t.parsePaste(bytes.TrimSpace(line)) == nil {
			excessLogLines--
		}
	}
	t.pastes.Reset()
	return excessLogLines > 0
}

// parse fills t.block from a line. If it returns an error with skip.BadLine, the line is bad whether the input is a log or a list.
func (t *textReader) parse(line []byte) (skip.Reason, error) {
	if t.kind == log || t.kind != declaredList && logs.IsLine(line) {
		if t.excessLogLines++; t.excessLogLines > 0 {
			t.setKind(log)
		}
		pdu, why, err := t.log.Add(line, t.Tally.Frames())
		if why == skip.None {
			t.block.setLogged(pdu)
		}
		return why, err
	}
	switch err := t.parsePaste(line); {
	case err == paste.ErrBlank, err != nil && paste.IsPacketSummary(line):
		if t.errIfEmpty == nil && t.excessLogLines == 0 && paste.IsNumberedComment(line) {
			t.errIfEmpty = t.withPosition(t.block.Frame-t.before.Frames(), errNumberedComment)
		}
		return skip.Comment, nil
	case err != nil && t.kind == declaredList:
		return t.pastedLogLine(line, err)
	case err != nil:
		return skip.OtherLine, err
	}
	t.excessLogLines--
	if t.kind == undecided {
		t.setKind(list)
	}
	return skip.None, nil
}

// reject reports a line as bad. While the input may still turn out to be a log, the report is deferred unless certain is set.
func (t *textReader) reject(err error, certain bool) {
	const maxDeferred = 100
	if t.kind != undecided || certain {
		t.reportBadLine(t.Tally.Frames(), err)
	} else if t.deferredCount++; len(t.deferred) < maxDeferred {
		t.deferred = append(t.deferred, deferredLine{t.Tally.Frames(), err})
	}
}

func (r *Reader) reportBadLine(frame int, err error) {
	r.Tally.Skipped[skip.BadLine]++
	r.OnBadLine(frame, err)
}

// setKind records the kind of the input. The deferred lines are then counted as other lines of a log, or
// reported as bad lines of a list.
func (t *textReader) setKind(kind textKind) {
	t.kind = kind
	if kind == log {
		t.Tally.Skipped[skip.OtherLine] += t.deferredCount
	} else {
		for _, h := range t.deferred {
			t.reportBadLine(h.frame, h.err)
		}
		t.Tally.Skipped[skip.BadLine] += t.deferredCount - len(t.deferred)
	}
	t.deferred, t.deferredCount = nil, 0
}

// isEmpty reports whether every line so far was blank, a comment or a header.
func (t *textReader) isEmpty() bool {
	return t.Tally.Lines-t.before.Lines <= t.Tally.Skipped[skip.Comment]-t.before.Skipped[skip.Comment]
}

// end finishes the input. err is the error that stopped the reading, which is io.EOF at a normal end.
func (t *textReader) end(err error) error {
	if err == io.EOF && t.deferredCount > 0 {
		err = &FormatError{fmt.Sprintf("the input is not a pcap, a pcapng, a decoder's log or a list of PDUs (%v)", t.deferred[0].err)}
	}
	if err == io.EOF && t.errIfEmpty != nil && t.isEmpty() {
		err = &FormatError{t.errIfEmpty.Error()}
	}
	t.setKind(log)
	if stopped := t.log.Flush(t.Tally.Frames(), true); stopped != nil || err != io.EOF {
		return cmp.Or(stopped, err)
	}
	return t.log.Close(t.Tally.Delivered() == t.before.Delivered())
}
