package paste

import (
	"bytes"

	"ppcdump/ieformat"
)

// A Multiline is a way of writing one PDU down that may take several lines.
type Multiline interface {
	// Take is given each line, from the first, and tells whether it is part of the paste.
	Take(line []byte) (bool, error)
	// Complete tells that no further line can be part of it.
	Complete() bool
	// finish fills pdu, with bits that lie in p's storage.
	finish(p *Parser, pdu *PDU) error
}

// Options say how a Multiline is read.
type Options struct {
	Notation Notation
	// IsLogLine recognizes the lines of a log, which neither start a paste nor continue an open bracket.
	IsLogLine func(line []byte) bool
}

// Open returns the paste that a line starts, or nil. The line has been through PlainText and CutDirection,
// and is still to be given to Take.
func Open(line []byte, o Options) Multiline {
	for _, open := range multilineForms {
		if opened := open(line, o); opened != nil && !o.IsLogLine(line) {
			return opened
		}
	}
	return nil
}

// Finish returns the PDU of a paste that has taken all its lines.
func (p *Parser) Finish(m Multiline, dir ieformat.Direction) (*PDU, error) {
	p.split(nil)
	p.dir = dir
	return &p.pdu, m.finish(p, &p.pdu)
}

// MayBeMultiline is a quick test that spares the lines of a plain list the work of Open. It does not know base64.
func MayBeMultiline(line []byte) bool {
	for i, c := range line {
		if c-'0' < 10 || c|0x20-'a' < 6 {
			continue
		}
		uncommented, _, _ := bytes.Cut(line[i:], []byte("#"))
		if bytes.ContainsAny(uncommented, "{[(\"'\\*\u00a0\u2018\u201c") || bytes.Contains(uncommented, []byte("//")) {
			return true
		}
		_, line = CutDirection(line)
		_, isOffset := cutOffset(line)
		return isOffset || endsInComma(line)
	}
	return false
}
