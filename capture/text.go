package capture

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"ppcdump/ieformat"
)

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
	logs logParser
	// lead is how many more lines of a log there have been than PDUs. A date, for one, is also hex.
	lead int
	// Lines that are no PDU wait here until it is known whether they are faults or a log's chatter.
	held      []heldLine
	heldCount int
}

type heldLine struct {
	frame int
	err   error
}

// ReadList reads an input that can only be a list of PDUs.
func (r *Reader) ReadList(in io.Reader) error {
	buffered := bufio.NewReader(in)
	capture := startsWith(buffered, pcapngMagic) || startsWith(buffered, "\x1f\x8b")
	for _, format := range pcapFormats {
		capture = capture || startsWith(buffered, format.magic)
	}
	if capture {
		return &FormatError{"the input is a capture or is gzipped; use ppcdump read"}
	}
	return r.readText(buffered, onlyList)
}

func (r *Reader) readText(in *bufio.Reader, kind textKind) error {
	lines := newLineReader(in)
	t := textReader{Reader: r, kind: kind}
	if kind == undecided {
		if _, err := lines.in.Peek(1); err != nil {
			keepError(lines.in, nil, err)
		}
		if err := t.guess(lines.in); err != nil {
			return err
		}
	}
	for number := 1; ; number++ {
		line, err := lines.next()
		if err != nil && err != errLongLine {
			return t.end(err)
		}
		r.Tally.Lines++
		r.block = Block{Origin: Origin{Frame: r.Tally.Frames()}}
		why := badLine
		if err == nil {
			why, err = t.parse(line)
		}
		if err != nil {
			t.refuse(fmt.Errorf("line %d: %w", number, err), why == badLine)
			continue
		}
		if r.Tally.Skipped[why]++; why == delivered {
			if err := r.OnBlock(&r.block); err != nil {
				return err
			}
		}
	}
}

// guess looks at what has already arrived, and waits for nothing more.
func (t *textReader) guess(in *bufio.Reader) error {
	head, _ := in.Peek(in.Buffered())
	first, _, _ := bytes.Cut(bytes.TrimSpace(head), []byte("\n"))
	switch {
	case isLog(head) && t.mostlyLog(head):
		t.kind = log
	case bytes.IndexByte(first, 0) >= 0:
		return &FormatError{"the input is not a pcap, a pcapng, a decoder's log or a list of PDUs: it is binary, with an unknown start"}
	case bytes.HasPrefix(first, []byte(`{"`)), string(bytes.TrimSpace(first)) == "{":
		return &FormatError{"the input looks like JSON; turn records into a capture with ppcdump encode -w"}
	}
	return nil
}

func (t *textReader) mostlyLog(head []byte) bool {
	lead := 0
	for line := range bytes.Lines(head) {
		if isLogLine(line) {
			lead++
		} else if t.typed(bytes.TrimSpace(line)) == nil {
			lead--
		}
	}
	return lead > 0
}

// isLogLine is not misled by a comment that quotes a log.
func isLogLine(line []byte) bool {
	uncommented, _, _ := bytes.Cut(line, []byte("#"))
	return isLog(uncommented)
}

// parse fills the block from a line. With an error, badLine means that it is a fault whatever the input is.
func (t *textReader) parse(line []byte) (Reason, error) {
	if t.kind == log || t.kind != onlyList && isLogLine(line) {
		if t.lead++; t.lead > 0 {
			t.decide(log)
		}
		why, err := t.logs.parse(line, &t.block, &t.text)
		if err != nil {
			why = badLine
		}
		return why, err
	}
	switch err := t.typed(line); {
	case err == errBlank:
		return comment, nil
	case err != nil:
		return otherLine, err
	}
	if t.lead--; t.kind == undecided {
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

func (t *textReader) end(err error) error {
	if err == io.EOF && t.heldCount > 0 {
		err = &FormatError{fmt.Sprintf("the input is not a pcap, a pcapng, a decoder's log or a list of PDUs (%v)", t.held[0].err)}
	}
	if t.decide(log); err == io.EOF {
		return nil
	}
	return err
}

// ReadArguments reads PDUs from a command line: one each, unless each is a single byte.
func (r *Reader) ReadArguments(args []string) error {
	for i, arg := range joinArguments(args) {
		r.Tally.Lines++
		r.block = Block{Origin: Origin{Frame: r.Tally.Frames()}}
		err := errLongLine
		if len(arg) <= MaxLine {
			err = r.typed(appendUncoloured(nil, []byte(arg)))
		}
		if err != nil {
			r.badLine(r.block.Frame, fmt.Errorf("argument %d: %w", i+1, err))
			continue
		}
		r.Tally.Skipped[delivered]++
		if err := r.OnBlock(&r.block); err != nil {
			return err
		}
	}
	return nil
}

// joinArguments joins single bytes into one PDU, and a lone direction to the PDU after it.
func joinArguments(args []string) []string {
	var joined []string
	for len(args) > 0 {
		n := 0
		if direction([]byte(args[0])) != ieformat.Either && len(args) > 1 {
			n++
		}
		if joined == nil && allBytes(args[n:]) {
			n = len(args) - 1
		}
		joined, args = append(joined, strings.Join(args[:n+1], " ")), args[n+1:]
	}
	return joined
}

// allBytes does not ask for hex digits, so that a mistyped byte spoils the PDU rather than splitting it.
func allBytes(args []string) bool {
	for i, arg := range args {
		if i == len(args)-1 {
			arg, _, _ = strings.Cut(arg, "/")
		}
		digits, prefixed := strings.CutPrefix(strings.ToLower(strings.TrimRight(arg, ",:")), "0x")
		if len(digits) != 2 && !(len(digits) == 1 && (prefixed || i == len(args)-1)) {
			return false
		}
	}
	return true
}

var errBlank = errors.New("there are no bits")
