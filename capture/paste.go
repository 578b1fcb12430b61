package capture

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf8"

	"ppcdump/ieformat"
)

// Notation is how typed PDUs are written.
type Notation uint8

const (
	AnyNotation Notation = iota
	HexNotation
	BitNotation
	Base64Notation
)

// A pasteForm is one way of writing a PDU down.
type pasteForm struct {
	// notation is the one that allows the form, besides AnyNotation.
	notation Notation
	fits     func(*paste) bool
	// read gives b its bits, which it puts in the paste's storage, and says whether they are padded.
	read func(*paste, *Block) error
}

// A paste is an argument, or a line of a list.
type paste struct {
	// line is all of it, for a form in which the marks below mean something else.
	line []byte
	// The usual parts: [up|down] GROUP... [/COUNT] [# comment]. The groups lie in text.
	text, count []byte
	dir         ieformat.Direction
	groups      []group
	exact       bool // there is a count

	// amongBits tells that the PDU before was written in bits.
	amongBits bool

	bits    ieformat.Bits
	storage []group
}

// A group is a run of characters between separators, at a byte offset in its line.
type group struct{ from, to int }

var errBlank = errors.New("there are no bits")

// typed fills the block from a line of a list. It returns errBlank for one with no PDU.
func (r *Reader) typed(line []byte) error {
	p := &r.paste
	if p.readRun(line, r.Notation, &r.block) {
		return nil
	}
	if p.cut(line); len(p.storage) == 0 && !p.exact {
		return errBlank
	}
	err := p.form(r.Notation).read(p, &r.block)
	if err == nil {
		p.amongBits = !r.block.Padded && !p.exact
	}
	return err
}

// readRun is the short way for the line that long lists are made of: bits or whole bytes of hex, and nothing else.
func (p *paste) readRun(line []byte, n Notation, b *Block) bool {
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
	b.Dir, b.Bits, b.Padded, p.amongBits = ieformat.Either, p.bits, !binary, binary
	return true
}

func (p *paste) cut(line []byte) {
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

func (p *paste) form(n Notation) *pasteForm {
	last := &hexPaste
	for i := range pasteForms {
		f := &pasteForms[i]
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
func (p *paste) fill(b *Block) error {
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
func (p *paste) fillBytes(b *Block, data []byte) error {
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
