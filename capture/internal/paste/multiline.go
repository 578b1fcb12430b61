package paste

import (
	"bytes"
	"fmt"

	"ppcdump/capture/internal/scan"
	"ppcdump/ieformat"
)

// A multilineForm is a way of writing one PDU down that may take several lines.
type multilineForm interface {
	// addLine is given each line, starting with the first, and reports whether the line is part of the paste.
	addLine(line []byte) (bool, error)
	// isComplete reports whether no further line can be part of the paste.
	isComplete() bool
	// finish fills pdu. The bits are stored in p.
	finish(p *Parser, pdu *PDU) error
}

// Options say how a paste is read.
type Options struct {
	Notation Notation
	// IsLogLine recognizes the lines of a log, which neither start a paste nor continue an open bracket.
	IsLogLine func(line []byte) bool
}

// maxPaste is the longest paste in bytes. It is enough for a dump of the largest packet.
const maxPaste = 8 * maxDump

// A Multiline collects the lines of one paste at a time. The caller passes the number of each line, for use in errors.
type Multiline struct {
	form multilineForm // nil unless a paste is open
	dir  ieformat.Direction
	size int // the bytes of text read so far
	// fault is the first error in the paste. line is the number of the line with that error, or else of the paste's first line.
	fault error
	line  int
}

// Start opens a paste if the line starts one. Otherwise it reports whether the line is a C comment.
func (m *Multiline) Start(line []byte, number int, o Options) (started, isComment bool) {
	if o.Notation != Base64Notation && !mayBeMultiline(line) {
		return false, false
	}
	dir, line := cutDirection(plainText(line))
	for _, open := range multilineOpeners {
		if form := open(line, o); form != nil && !o.IsLogLine(line) {
			*m = Multiline{form: form, dir: dir, line: number}
			m.Add(line, number, nil)
			return true, false
		}
	}
	// Wireshark heads each C array with a comment.
	text := bytes.TrimSpace(line)
	return false, scan.Starts(text, "//") || scan.Starts(text, "/*") && bytes.Index(text, []byte("*/")) == len(text)-2
}

// Add reports whether a line belongs to the open paste. The caller sets fault if the line could not be
// read, and such a line always belongs.
func (m *Multiline) Add(line []byte, number int, fault error) (taken bool) {
	if m.form == nil {
		return false
	}
	taken = true
	if fault == nil {
		line = plainText(line)
		if m.size > maxPaste {
			// Discard the rest of an oversized paste, up to a blank line.
			return len(bytes.TrimSpace(line)) > 0
		}
		taken, fault = m.form.addLine(line)
		if m.size += len(line) + 1; m.size > maxPaste {
			fault = fmt.Errorf("the paste is longer than the limit of %d MiB", maxPaste>>20)
		}
	}
	if fault != nil && m.fault == nil {
		m.fault, m.line = fault, number
	}
	return taken
}

// IsOpen reports whether a paste has been started and not finished.
func (m *Multiline) IsOpen() bool { return m.form != nil }

// IsComplete reports whether a paste is open, and no further line can be part of it.
func (m *Multiline) IsComplete() bool { return m.form != nil && m.form.isComplete() }

// Finish closes the open paste. It returns the PDU and the number of its first line, or an error and the number of the faulty line.
func (m *Multiline) Finish(p *Parser) (pdu *PDU, line int, err error) {
	form := m.form
	m.form = nil
	if m.fault != nil {
		return nil, m.line, m.fault
	}
	p.dir = m.dir
	p.splitKeepingDirection(nil)
	return &p.pdu, m.line, form.finish(p, &p.pdu)
}

// mayBeMultiline is a quick test that saves running multilineOpeners on the lines of a plain list. It does not detect base64.
func mayBeMultiline(line []byte) bool {
	for i, c := range line {
		if c-'0' < 10 || c|0x20-'a' < 6 {
			continue
		}
		uncommented, _, _ := bytes.Cut(line[i:], []byte("#"))
		if bytes.ContainsAny(uncommented, "{[(\"'\\*\u00a0\u2018\u201c") || bytes.Contains(uncommented, []byte("//")) {
			return true
		}
		_, line = cutDirection(line)
		_, isOffset := cutOffset(line)
		return isOffset || endsInComma(line)
	}
	return false
}
