package paste

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"ppcdump/ieformat"
)

// A lineForm is one way of writing a PDU down.
type lineForm struct {
	// notation is the Notation that allows this form. AnyNotation allows every form.
	notation Notation
	fits     func(*Parser) bool
	// read fills the PDU from the parser's line.
	read func(*Parser, *PDU) error
}

// A Parser reads the PDUs of a list, one line at a time, into storage that it reuses.
type Parser struct {
	// The parts of a line: [up|down] GROUP... [/COUNT] [# comment]. text is everything before the count,
	// and groups are offsets into text.
	text, count []byte
	dir         ieformat.Direction
	groups      []span
	hasCount    bool

	// previousWasBits is set if the PDU before was written in bits.
	previousWasBits bool

	bits      ieformat.Bits
	allGroups []span // groups, plus the direction if there is one
	pdu       PDU
}

// A span is a range of byte offsets in a line. Most are groups: runs of digits between separators.
type span struct{ from, to int }

// ErrBlank is returned for a line that is blank, or only a comment.
var ErrBlank = errors.New("there are no bits")

// Parse reads a PDU that is written on one line.
func (p *Parser) Parse(line []byte, n Notation) (*PDU, error) {
	if p.readPlainRun(line, n, &p.pdu) {
		return &p.pdu, nil
	}
	p.split(line)
	if len(p.allGroups) == 0 && !p.hasCount {
		return nil, ErrBlank
	}
	if err := p.form(n).read(p, &p.pdu); err != nil {
		return nil, err
	}
	p.previousWasBits = !p.pdu.Padded && !p.hasCount
	return &p.pdu, nil
}

// Reset forgets whether the PDU before was written in bits, which decides how a short run of 0 and 1 is read.
func (p *Parser) Reset() { p.previousWasBits = false }

// readPlainRun is the fast path for the usual line of a long list: bits or whole bytes of hex, and nothing else.
func (p *Parser) readPlainRun(line []byte, n Notation, pdu *PDU) bool {
	if len(line) < 2 || hasRadixPrefix(line, 'b') {
		return false
	}
	p.bits.Reset()
	binary := p.bits.PutText(line) == len(line)
	if binary && (len(line) < minBareBits || n == HexNotation) || !binary && n == BitNotation {
		return false
	}
	if !binary {
		data, err := hex.AppendDecode(p.bits.Data[:0], line)
		if err != nil {
			return false
		}
		p.bits = ieformat.Bits{Data: data, Len: 8 * len(data)}
	}
	pdu.Dir, pdu.Bits, pdu.Padded, p.previousWasBits = ieformat.Either, p.bits, !binary, binary
	return true
}

// split divides a line into its direction, groups and count.
func (p *Parser) split(line []byte) {
	uncommented, _, _ := bytes.Cut(line, []byte("#"))
	p.text, p.count, p.hasCount = bytes.Cut(uncommented, []byte("/"))
	p.allGroups = appendGroups(p.allGroups[:0], p.text)
	p.dir, p.groups = ieformat.Either, p.allGroups
	if len(p.groups) > 0 {
		p.dir = direction(p.text[p.groups[0].from:p.groups[0].to])
	}
	if p.dir != ieformat.Either {
		p.groups = p.groups[1:]
	}
	p.bits.Reset()
}

// splitKeepingDirection is like split, for text inside a paste whose direction has already been read.
func (p *Parser) splitKeepingDirection(text []byte) {
	dir := p.dir
	p.split(text)
	p.dir = dir
}

// form returns the first allowed form that fits the line. If none fits, it returns the last allowed
// form, whose read reports the error.
func (p *Parser) form(n Notation) *lineForm {
	last := &hexForm
	for i := range lineForms {
		f := &lineForms[i]
		if n != AnyNotation && n != f.notation {
			continue
		}
		last = f
		if f.fits(p) {
			break
		}
	}
	return last
}

// fill gives pdu the bits that have been read from the groups, with the paste's direction and count.
func (p *Parser) fill(pdu *PDU) error {
	pdu.Dir, pdu.Bits = p.dir, p.bits
	if pdu.Bits.Len == 0 {
		return errors.New("there are no digits")
	}
	if !p.hasCount {
		return nil
	}
	n, err := strconv.ParseUint(string(bytes.TrimFunc(p.count, unicode.IsSpace)), 10, 31)
	if err != nil || n == 0 {
		return fmt.Errorf("%+.20q after the slash is not a number of bits", p.count)
	}
	if int(n) > pdu.Bits.Len {
		return fmt.Errorf("/%d asks for more bits than the %d given", n, pdu.Bits.Len)
	}
	pdu.Bits.Len, pdu.Padded = int(n), false
	return nil
}

// fillBytes is fill for a form that gives whole bytes.
func (p *Parser) fillBytes(pdu *PDU, data []byte) error {
	p.bits.Data, p.bits.Len, pdu.Padded = append(p.bits.Data[:0], data...), 8*len(data), true
	return p.fill(pdu)
}

// direction reads the word that a PDU may start with, and gives Either for any other.
func direction(word []byte) ieformat.Direction {
	switch {
	case bytes.EqualFold(word, []byte("up")):
		return ieformat.Up
	case bytes.EqualFold(word, []byte("down")):
		return ieformat.Down
	}
	return ieformat.Either
}

// isSeparator reports whether c separates groups of digits. That includes a word processor's typographic spaces and dashes.
func isSeparator(c rune) bool {
	return c == ' ' || c == ':' || c == '-' || c == ',' || c == '\t' || c == '_' ||
		c > 0x7F && (unicode.IsSpace(c) || unicode.Is(unicode.Pd, c) || c == '\u200B' || c == '\uFEFF') || c == '\n' || c == '\r'
}

func appendGroups(groups []span, text []byte) []span {
	from := 0
	for i := 0; i <= len(text); {
		c, size := ' ', 1
		if i < len(text) {
			if c = rune(text[i]); c >= utf8.RuneSelf {
				c, size = utf8.DecodeRune(text[i:])
			}
		}
		if isSeparator(c) {
			if i > from {
				groups = append(groups, span{from, i})
			}
			from = i + size
		}
		i += size
	}
	return groups
}

// hasRadixPrefix reports whether a word starts with 0 and the letter, as 0x and 0B do.
func hasRadixPrefix(word []byte, letter byte) bool {
	return len(word) >= 2 && word[0] == '0' && word[1]|0x20 == letter
}

func badCharacter(text []byte, at int, want string) error {
	c, size := utf8.DecodeRune(text[at:])
	if c == utf8.RuneError && size == 1 {
		return fmt.Errorf("byte 0x%02X in column %d is not %s, nor UTF-8", text[at], column(text, at), want)
	}
	return fmt.Errorf("character %q in column %d is not %s", c, column(text, at), want)
}

func column(line []byte, at int) int { return utf8.RuneCount(line[:at]) + 1 }

// cutDirection returns the direction that a line starts with, if any, and the line with that word blanked
// out so that columns do not move.
func cutDirection(line []byte) (ieformat.Direction, []byte) {
	from := leadingSpace(line)
	n := bytes.IndexAny(line[from:], " \t:")
	if n < 0 || direction(line[from:from+n]) == ieformat.Either {
		return ieformat.Either, line
	}
	end := from + n + 1
	return direction(line[from : from+n]), append(bytes.Repeat([]byte(" "), end), line[end:]...)
}

// plainText replaces a word processor's typographic spaces, quotes and dots with ASCII.
func plainText(line []byte) []byte {
	if !bytes.ContainsFunc(line, func(c rune) bool { return c >= utf8.RuneSelf }) {
		return line
	}
	return []byte(typography.Replace(string(line)))
}

var typography = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "", "\ufeff", "",
	"\u2018", "'", "\u2019", "'", "\u201c", `"`, "\u201d", `"`, "\u2026", "...")
