package capture

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"ppcdump/capture/internal/input"
	"ppcdump/capture/internal/paste"
	"ppcdump/capture/internal/scan"
)

// Text returns in as UTF-8 with no byte-order mark. UTF-16 is known by its mark, or by its zero bytes.
func Text(in io.Reader) *bufio.Reader { return input.Text(in) }

// A textKind is what a text input has turned out to be.
type textKind uint8

const (
	undecided textKind = iota
	list               // it turns out to be a log if it has more of a log's lines than PDUs
	onlyList
	log
)

type textReader struct {
	*Reader
	kind textKind
	logs logReader
	// logLead is how many more lines of a log there have been than PDUs. A date, for one, is also hex.
	logLead int
	// Lines that are no PDU wait here until it is known whether they are faults, or a log's other messages.
	held      []heldLine
	heldCount int
	// ifEmpty is about a line that was passed over as a header or a comment. It is the error if the list has nothing else.
	ifEmpty error

	pendingPaste pendingPaste
	columns      paste.Columns
	// argument is the number of the one that is being read, or 0 in a file.
	argument int
}

var errNumberedComment = errors.New("# starts a comment, so the list has no PDU; if it numbers the rows, remove it")

type heldLine struct {
	frame int
	err   error
}

func (r *Reader) readText(in *bufio.Reader, kind textKind) error {
	if areDemodulatedBits(in) {
		return errDemodulated
	}
	lines := input.NewLines(in)
	t := textReader{Reader: r, kind: kind, logs: r.newLogReader()}
	if err := t.guessKind(lines.Head()); err != nil {
		return err
	}
	count, ended, err := t.readStart(lines)
	if ended {
		return err
	}
	for number := count + 1; ; number++ {
		line, err := lines.Next()
		if err != nil && err != input.ErrLongLine {
			return cmp.Or(t.endPaste(), t.end(err))
		}
		if err := t.readLine(line, number, err); err != nil {
			return err
		}
	}
}

// readLine deals with a line, or with the error that stands for it.
func (t *textReader) readLine(line []byte, number int, err error) error {
	line = unwrapped(line)
	if t.kind != log && err == nil {
		// It shows what the whole input is, unless it is one of several arguments or follows PDUs.
		if err = foreignLines(line); err != nil && t.argument == 0 && t.Tally.Delivered() == t.logs.before.Delivered() {
			return err
		}
	}
	if taken, err := t.continuePaste(line, number, err); err != nil || taken {
		return err
	}
	if err == nil {
		var taken bool
		if line, taken, err = t.startRow(line, number); err != nil || taken {
			return err
		}
	}
	t.Tally.Lines++
	t.block = Block{Origin: Origin{Frame: t.Tally.Frames()}}
	why := badLine
	if err == nil {
		why, err = t.parse(line)
	}
	switch {
	case err != nil:
		t.refuse(t.at(number, err), why == badLine)
		return nil
	case why == delivered && t.block.Layer == "":
		return t.deliverPasted(number, true)
	}
	t.Tally.count(why)
	if err := t.logs.release(why == delivered); err != nil || why != delivered {
		return err
	}
	return t.OnBlock(&t.block)
}

// guessKind decides from what has already arrived whether the text is a log, or of a kind that is refused.
func (t *textReader) guessKind(head []byte) error {
	head = unwrappedHead(head)
	t.columns.LookAhead(head)
	first, _, _ := bytes.Cut(bytes.TrimSpace(head), []byte("\n"))
	if err := foreignText(head); err != nil || t.kind == onlyList {
		return err
	}
	switch {
	case isLog(head) && t.mostlyLog(head):
		t.kind = log
	case bytes.IndexByte(first, 0) >= 0:
		return &FormatError{"the input is not a pcap, a pcapng, a decoder's log or a list of PDUs: it is binary, with an unknown start"}
	case bytes.HasPrefix(first, []byte(`{"`)), string(bytes.TrimSpace(first)) == "{" && bytes.Contains(head, []byte(`"`)):
		return &FormatError{"the input looks like JSON; turn records into a capture with ppcdump encode -w"}
	}
	return nil
}

func (t *textReader) mostlyLog(head []byte) bool {
	logLead := 0
	for line := range bytes.Lines(head) {
		if isLogLine(line) {
			logLead++
		} else if t.parsePaste(bytes.TrimSpace(line)) == nil {
			logLead--
		}
	}
	t.pastes.Reset()
	return logLead > 0
}

// isLogLine tells whether a line is from a log. A comment that quotes one does not count.
func isLogLine(line []byte) bool {
	uncommented, comment, _ := bytes.Cut(line, []byte("#"))
	// That is how rsyslog spells the start of a colour code.
	return isLog(uncommented) || scan.Starts(comment, "033[") && isLog(comment)
}

// parse fills the block from a line. With an error, badLine means that it is a fault whatever the input is.
func (t *textReader) parse(line []byte) (Reason, error) {
	if t.kind == log || t.kind != onlyList && isLogLine(line) {
		if t.logLead++; t.logLead > 0 {
			t.decide(log)
		}
		why, err := t.logs.parse(line, &t.block, &t.text)
		if err != nil {
			why = badLine
		}
		return why, err
	}
	switch err := t.parsePaste(line); {
	case err == paste.ErrBlank, err != nil && paste.IsPacketSummary(line):
		if t.ifEmpty == nil && t.logLead == 0 && paste.IsNumberedComment(line) {
			t.ifEmpty = t.at(t.logs.lineOf(t.block.Frame), errNumberedComment)
		}
		return comment, nil
	case err != nil && t.kind == onlyList:
		return t.pastedLogLine(line, err)
	case err != nil:
		return otherLine, err
	}
	if t.logLead--; t.kind == undecided {
		t.decide(list)
	}
	return delivered, nil
}

func (t *textReader) refuse(err error, certain bool) {
	const mostHeld = 100
	if t.kind != undecided || certain {
		t.badLine(t.Tally.Frames(), err)
	} else if t.heldCount++; len(t.held) < mostHeld {
		t.held = append(t.held, heldLine{t.Tally.Frames(), err})
	}
}

func (r *Reader) badLine(frame int, err error) {
	r.Tally.Skipped[badLine]++
	r.OnBadLine(frame, err)
}

func (t *textReader) decide(kind textKind) {
	if t.kind = kind; kind == log {
		t.Tally.Skipped[otherLine] += t.heldCount
	} else {
		for _, h := range t.held {
			t.badLine(h.frame, h.err)
		}
		t.Tally.Skipped[badLine] += t.heldCount - len(t.held)
	}
	t.held, t.heldCount = nil, 0
}

// isEmpty tells that every line so far was blank, a comment or a header.
func (t *textReader) isEmpty() bool {
	before := &t.logs.before
	return t.Tally.Lines-before.Lines <= t.Tally.Skipped[comment]-before.Skipped[comment]
}

func (t *textReader) end(err error) error {
	if err == io.EOF && t.heldCount > 0 {
		err = &FormatError{fmt.Sprintf("the input is not a pcap, a pcapng, a decoder's log or a list of PDUs (%v)", t.held[0].err)}
	}
	if err == io.EOF && t.ifEmpty != nil && t.isEmpty() {
		err = &FormatError{t.ifEmpty.Error()}
	}
	if t.decide(log); err == io.EOF {
		return t.logs.close()
	}
	return cmp.Or(t.logs.release(true), err)
}
