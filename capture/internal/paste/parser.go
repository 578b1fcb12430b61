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
	// notation is the one that allows the form, besides AnyNotation.
	notation Notation
	fits     func(*Parser) bool
	// read gives b its bits, which it puts in the parser's storage, and says whether they are padded.
	read func(*Parser, *PDU) error
}

// A Parser reads the PDUs of a list, one line at a time, into storage that it reuses.
type Parser struct {
	// line is the whole line, for a form in which the marks below mean something else.
	line []byte
	// The usual parts: [up|down] GROUP... [/COUNT] [# comment]. The groups lie in text.
	text, count []byte
	dir         ieformat.Direction
	groups      []group
	exact       bool // there is a count

	// afterBits tells that the PDU before was written in bits.
	afterBits bool

	bits    ieformat.Bits
	storage []group
	pdu     PDU
}

// A group is a run of characters between separators, at a byte offset in its line.
type group struct{ from, to int }

// ErrBlank is for a line that is blank, or only a comment.
var ErrBlank = errors.New("there are no bits")

// Parse reads a PDU that is written on one line.
func (p *Parser) Parse(line []byte, n Notation) (*PDU, error) {
	if p.readPlainRun(line, n, &p.pdu) {
		return &p.pdu, nil
	}
	if p.cut(line); len(p.storage) == 0 && !p.exact {
		return nil, ErrBlank
	}
	if err := p.form(n).read(p, &p.pdu); err != nil {
		return nil, err
	}
	p.afterBits = !p.pdu.Padded && !p.exact
	return &p.pdu, nil
}

// Reset forgets whether the PDU before was written in bits, which decides how a short run of 0 and 1 is read.
func (p *Parser) Reset() { p.afterBits = false }

// readPlainRun is the fast path for the usual line of a long list: bits or whole bytes of hex, and nothing else.
func (p *Parser) readPlainRun(line []byte, n Notation, b *PDU) bool {
	if len(line) < 2 || hasPrefix(line, 'b') {
		return false
	}
	p.bits.Reset()
	binary := p.bits.PutText(line) == len(line)
	if binary && (len(line) < shortestBitRun || n == HexNotation) || !binary && n == BitNotation {
		return false
	}
	if !binary {
		data, err := hex.AppendDecode(p.bits.Data[:0], line)
		if err != nil {
			return false
		}
		p.bits = ieformat.Bits{Data: data, Len: 8 * len(data)}
	}
	b.Dir, b.Bits, b.Padded, p.afterBits = ieformat.Either, p.bits, !binary, binary
	return true
}

func (p *Parser) cut(line []byte) {
	uncommented, _, _ := bytes.Cut(line, []byte("#"))
	p.line = line
	p.text, p.count, p.exact = bytes.Cut(uncommented, []byte("/"))
	p.storage = appendGroups(p.storage[:0], p.text)
	p.dir, p.groups = ieformat.Either, p.storage
	if len(p.groups) > 0 {
		p.dir = direction(p.text[p.groups[0].from:p.groups[0].to])
	}
	if p.dir != ieformat.Either {
		p.groups = p.groups[1:]
	}
	p.bits.Reset()
}

func (p *Parser) form(n Notation) *lineForm {
	last := &hexPaste
	for i := range lineForms {
		f := &lineForms[i]
		if n != AnyNotation && n != f.notation {
			continue
		}
		if last = f; f.fits(p) {
			break
		}
	}
	return last
}

// fill gives b the bits that have been read from the groups, with the paste's direction and count.
func (p *Parser) fill(b *PDU) error {
	b.Dir, b.Bits = p.dir, p.bits
	if b.Bits.Len == 0 {
		return errors.New("there are no digits")
	}
	if !p.exact {
		return nil
	}
	n, err := strconv.ParseUint(string(bytes.TrimFunc(p.count, unicode.IsSpace)), 10, 31)
	if err != nil || n == 0 {
		return fmt.Errorf("%+.20q after the slash is not a number of bits", p.count)
	}
	if int(n) > b.Bits.Len {
		return fmt.Errorf("/%d asks for more bits than the %d given", n, b.Bits.Len)
	}
	b.Bits.Len, b.Padded = int(n), false
	return nil
}

// fillBytes is fill for a form that gives whole bytes.
func (p *Parser) fillBytes(b *PDU, data []byte) error {
	p.bits.Data, p.bits.Len, b.Padded = append(p.bits.Data[:0], data...), 8*len(data), true
	return p.fill(b)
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

// isSeparator includes what word processors make of spaces and dashes.
func isSeparator(c rune) bool {
	return c == ' ' || c == ':' || c == '-' || c == ',' || c == '\t' || c == '_' ||
		c > 0x7F && (unicode.IsSpace(c) || unicode.Is(unicode.Pd, c) || c == '\u200B' || c == '\uFEFF') || c == '\n' || c == '\r'
}

func appendGroups(groups []group, text []byte) []group {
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
				groups = append(groups, group{from, i})
			}
			from = i + size
		}
		i += size
	}
	return groups
}

func hasPrefix(word []byte, letter byte) bool {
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

// CutDirection blanks out the direction that a line may start with, so that its columns stay.
func CutDirection(line []byte) (ieformat.Direction, []byte) {
	from := leadingSpace(line)
	n := bytes.IndexAny(line[from:], " \t:")
	if n < 0 || direction(line[from:from+n]) == ieformat.Either {
		return ieformat.Either, line
	}
	end := from + n + 1
	return direction(line[from : from+n]), append(bytes.Repeat([]byte(" "), end), line[end:]...)
}

// PlainText undoes what word processors do to spaces, quotes and dots.
func PlainText(line []byte) []byte {
	if !bytes.ContainsFunc(line, func(c rune) bool { return c >= utf8.RuneSelf }) {
		return line
	}
	return []byte(typography.Replace(string(line)))
}

var typography = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "", "\ufeff", "",
	"\u2018", "'", "\u2019", "'", "\u201c", `"`, "\u201d", `"`, "\u2026", "...")
