package paste

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"sync"
)

// cursorForm is bits as BlueStation prints them, with a ^ at its read position, as in 0101^1100. "BitBuffer { … }" may surround them.
// The cursor may be anywhere, so the bits before it are kept.
var cursorForm = lineForm{notation: BitNotation, fits: hasCursor, read: readCursor}

var (
	bareBuffer = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^\s*(?i:up|down)?:?\s*(?:\w+: )?(?:Some\()?(?:BitBuffer )?\{? ?<\d|^\s*(?i:up|down)?[:\s01]*\^`)
	})
	bufferBounds = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<(\d{1,9}) \^\d+ >(\d{1,9}) `) })
	// loggedBits matches bits with a cursor, or a long run of them after a label.
	loggedBits = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`\s([01]*\^[01]*)(?:$|\s*[},)"]|\s+[A-Za-z(\[])|[g-zG-Z)] ?[:=] ([01]{12,})(?:\s*$|\s*[},)"]|\s+[A-Z]+-[A-Z])`)
	})
)

func hasCursor(p *Parser) bool {
	return bytes.IndexByte(p.text, '^') >= 0 && bareBuffer().Match(p.text)
}

func readCursor(p *Parser, pdu *PDU) error {
	pdu.Padded = false
	if bytes.IndexByte(p.text, '<') >= 0 {
		return p.readLogged(p.text, pdu)
	}
	for _, g := range p.groups {
		for at := g.from; at < g.to; at++ {
			if at += p.bits.PutText(p.text[at:g.to]); at < g.to && p.text[at] != '^' {
				return badCharacter(p.text, at, "0 or 1")
			}
		}
	}
	return p.fill(pdu)
}

// ErrNoLoggedBits is returned by ParseLogged for a line with no string of bits.
var ErrNoLoggedBits = errors.New("no whole string of bits is in the line")

// ParseLogged looks for a string of bits among the words of a line that Parse has just refused.
func (p *Parser) ParseLogged(line []byte) (*PDU, error) {
	p.splitKeepingDirection(nil)
	return &p.pdu, p.readLogged(plainText(line), &p.pdu)
}

// readLogged reads the string of bits in a line of words. It is an error if there is not exactly one.
func (p *Parser) readLogged(line []byte, pdu *PDU) error {
	line = bytes.TrimRight(line, " \t")
	found := loggedBits().FindAllSubmatch(line, 2)
	switch len(found) {
	case 0:
		return ErrNoLoggedBits
	case 2:
		return errors.New("the line has several strings of bits; paste one of them")
	}
	for _, run := range found[0][1:] {
		p.bits.PutText(bytes.ReplaceAll(run, []byte("^"), nil))
	}
	if bounds := bufferBounds().FindSubmatch(line); bounds != nil {
		from, _ := strconv.Atoi(string(bounds[1])) // neither can fail: they are a few digits
		to, _ := strconv.Atoi(string(bounds[2]))
		if to-from != p.bits.Len {
			return fmt.Errorf("the BitBuffer says that it has %d bits, but %d are there", to-from, p.bits.Len)
		}
	}
	pdu.Padded = false
	return p.fill(pdu)
}
