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

// Text returns in as UTF-8 with no byte-order mark. UTF-16 is known by its mark, or by its zero bytes.
func Text(in io.Reader) *bufio.Reader { return input.Text(in) }

// SplitRecords finds the JSON objects in a text that has one a line, an array of them, or
// pretty-printed ones. Each goes to fn with the line it starts on; so does the cause, in place
// of text that is no whole object. It looks at brackets and quotes alone, so that a broken record
// does not take the later ones with it.
func SplitRecords(in io.Reader, fn func(line int, text []byte, err error) error) error {
	return publicError(jsonsplit.Split(in, fn))
}

// A textKind is what a text input has turned out to be.
type textKind uint8

const (
	undecided textKind = iota
	list               // which still becomes a log if it gets more of a log's lines than PDUs
	onlyList           // which the caller has declared
	log
)

// A textReader reads one text input, which is a log or a list of typed PDUs.
type textReader struct {
	*Reader
	kind   textKind
	before Tally // as it stood before this input
	log    logs.Log
	logged Block
	// reversed is the number of lines of a log that is read from its end, and else 0.
	reversed int
	// logVotes is how many more lines of a log there have been than PDUs. One PDU does not prove a list, as a date is hex too.
	logVotes int
	// Lines that are no PDU wait here until it is known whether they are faults, or a log's other messages.
	deferred      []deferredLine
	deferredCount int
	// errIfEmpty is about a line that was passed over as a header or a comment. It is the error if the list has nothing else.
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

// lineNumber returns the number in its file of the nth line that is read.
func (t *textReader) lineNumber(n int) int {
	if t.reversed > 0 {
		return t.reversed + 1 - n
	}
	return n
}

var errDemodulated = &input.FormatError{Cause: "the input is demodulated bits, one to a byte, which are still scrambled and coded; " +
	"run osmo-tetra's tetra-rx on it, and read what that prints"}

// areDemodulatedBits looks at what has arrived. It comes before any decoding, as 00 01 00 01 also starts a text in UTF-16.
func areDemodulatedBits(in *bufio.Reader) bool {
	const fewest = 16
	head, _ := in.Peek(in.Buffered())
	return len(head) >= fewest && !slices.ContainsFunc(head, func(c byte) bool { return c > 1 }) && slices.Contains(head, 1)
}

// readLine deals with a line, or with the error that stands for it.
func (t *textReader) readLine(line []byte, number int, err error) error {
	if line = logs.Unwrap(line); t.kind != log {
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
		t.reject(t.locate(number, err), why == skip.BadLine)
		return nil
	case why == skip.None && t.block.Layer == "":
		return t.deliverPasted(number, true)
	}
	t.Tally.add(why, 1)
	if err := t.log.Release(t.Tally.Frames(), why == skip.None); err != nil || why != skip.None {
		return err
	}
	return t.OnBlock(&t.block)
}

// prepareListLine reduces a line of a list to its PDU. fault is set if the line could not be read. If taken is set, the line
// needs nothing more, and err ends the input. Otherwise err is about this line alone.
func (t *textReader) prepareListLine(line []byte, number int, fault error) (pdu []byte, taken bool, err error) {
	if fault == nil {
		// Such a line shows what the whole input is, unless it is one of several arguments or follows PDUs.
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
	if err := logs.Unsupported(head); err != nil || t.kind == onlyList {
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
	logVotes := 0
	for line := range bytes.Lines(head) {
		if logs.IsLine(line) {
			logVotes++
		} else if t.parsePaste(bytes.TrimSpace(line)) == nil {
			logVotes--
		}
	}
	t.pastes.Reset()
	return logVotes > 0
}

// parse fills the block from a line. With an error, skip.BadLine means that the line is bad in a log as well as in a list.
func (t *textReader) parse(line []byte) (skip.Reason, error) {
	if t.kind == log || t.kind != onlyList && logs.IsLine(line) {
		if t.logVotes++; t.logVotes > 0 {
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
		if t.errIfEmpty == nil && t.logVotes == 0 && paste.IsNumberedComment(line) {
			t.errIfEmpty = t.locate(t.block.Frame-t.before.Frames(), errNumberedComment)
		}
		return skip.Comment, nil
	case err != nil && t.kind == onlyList:
		return t.pastedLogLine(line, err)
	case err != nil:
		return skip.OtherLine, err
	}
	if t.logVotes--; t.kind == undecided {
		t.setKind(list)
	}
	return skip.None, nil
}

// reject reports a line as bad. While the input may yet turn out to be a log, that is deferred unless it is certain.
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

// setKind settles what the input is, and with that the deferred lines.
func (t *textReader) setKind(kind textKind) {
	if t.kind = kind; kind == log {
		t.Tally.Skipped[skip.OtherLine] += t.deferredCount
	} else {
		for _, h := range t.deferred {
			t.reportBadLine(h.frame, h.err)
		}
		t.Tally.Skipped[skip.BadLine] += t.deferredCount - len(t.deferred)
	}
	t.deferred, t.deferredCount = nil, 0
}

// isEmpty tells that every line so far was blank, a comment or a header.
func (t *textReader) isEmpty() bool {
	return t.Tally.Lines-t.before.Lines <= t.Tally.Skipped[skip.Comment]-t.before.Skipped[skip.Comment]
}

// end finishes the input, which err has ended.
func (t *textReader) end(err error) error {
	if err == io.EOF && t.deferredCount > 0 {
		err = &FormatError{fmt.Sprintf("the input is not a pcap, a pcapng, a decoder's log or a list of PDUs (%v)", t.deferred[0].err)}
	}
	if err == io.EOF && t.errIfEmpty != nil && t.isEmpty() {
		err = &FormatError{t.errIfEmpty.Error()}
	}
	t.setKind(log)
	if stopped := t.log.Release(t.Tally.Frames(), true); stopped != nil || err != io.EOF {
		return cmp.Or(stopped, err)
	}
	return t.log.Close(t.Tally.Delivered() == t.before.Delivered())
}
