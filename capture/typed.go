package capture

import (
	"bytes"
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
)

// shortestBitRun is the fewest bare 0 and 1 that are taken for bits, the size of the shortest SS PDU.
const shortestBitRun = 12

// isSeparator includes what word processors make of spaces and dashes.
func isSeparator(c rune) bool {
	return c == ' ' || c == ':' || c == '-' || c == ',' || c == '\t' ||
		c > 0x7F && (unicode.IsSpace(c) || unicode.Is(unicode.Pd, c) || c == '\u200B' || c == '\uFEFF') || c == '\n' || c == '\r'
}

// A group is a run of characters between separators, at a byte offset in its line.
type group struct{ from, to int }

// typed fills the block from a line of a list. It returns errBlank for one with no PDU.
func (r *Reader) typed(line []byte) error {
	line, _, _ = bytes.Cut(line, []byte("#"))
	text, count, exact := bytes.Cut(line, []byte("/"))
	r.groups = appendGroups(r.groups[:0], text)
	groups, b := r.groups, &r.block
	if len(groups) == 0 && !exact {
		return errBlank
	}
	if len(groups) > 0 {
		if dir := direction(text[groups[0].from:groups[0].to]); dir != ieformat.Either {
			b.Dir, groups = dir, groups[1:]
		}
	}
	r.text.Reset()
	var err error
	if b.Padded = !r.areBits(text, groups); b.Padded {
		err = putHex(&r.text, text, groups)
	} else {
		err = putBinary(&r.text, text, groups)
	}
	switch b.Bits = r.text; {
	case err != nil:
		return err
	case b.Bits.Len == 0:
		return fmt.Errorf("there are no digits")
	case !exact:
		return nil
	}
	n, err := strconv.ParseUint(string(bytes.TrimFunc(count, unicode.IsSpace)), 10, 31)
	if err != nil || n == 0 {
		return fmt.Errorf("%+.20q after the slash is not a number of bits", count)
	}
	if int(n) > b.Bits.Len {
		return fmt.Errorf("/%d asks for more bits than the %d given", n, b.Bits.Len)
	}
	b.Bits.Len, b.Padded = int(n), false
	return nil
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

// areBits chooses the notation. "0b" also starts hex, so what follows it decides.
func (r *Reader) areBits(text []byte, groups []group) bool {
	if r.Notation != AnyNotation || len(groups) == 0 {
		return r.Notation == BitNotation
	}
	first := text[groups[0].from:groups[0].to]
	prefixed := hasPrefix(first, 'b')
	binary, hexLetters, others, bytewise := 0, 0, 0, len(groups) > 1
	for i, g := range groups {
		word := text[g.from:g.to]
		bytewise = bytewise && len(word) == 2
		if i == 0 && prefixed {
			word = word[2:]
		}
		for _, c := range word {
			switch digit := hexDigit(c); {
			case digit == 0 || digit == 1:
				binary++
			case digit >= 10:
				hexLetters++
			default:
				others++
			}
		}
	}
	switch {
	case bytewise || hexLetters > 0:
		return false
	case prefixed && first[1] == 'b':
		// A stray digit in a bit string must be an error, and not turn it into hex.
		return binary >= 3*others
	}
	return others == 0 && binary >= shortestBitRun
}

func hexDigit(c byte) int {
	switch {
	case '0' <= c && c <= '9':
		return int(c - '0')
	case 'a' <= c|0x20 && c|0x20 <= 'f':
		return int(c|0x20-'a') + 10
	}
	return -1
}

func putHex(bits *ieformat.Bits, text []byte, groups []group) error {
	for _, g := range groups {
		if hasPrefix(text[g.from:g.to], 'x') {
			// In a list of bytes as C prints them, 0x8 is 08.
			if g.from += 2; g.to-g.from == 1 && len(groups) > 1 {
				bits.Put(0, 4)
			}
		}
		for i := g.from; i < g.to; i++ {
			digit := hexDigit(text[i])
			if digit < 0 {
				return badCharacter(text, i, "a hex digit")
			}
			bits.Put(uint32(digit), 4)
		}
	}
	return nil
}

func putBinary(bits *ieformat.Bits, text []byte, groups []group) error {
	for i, g := range groups {
		if i == 0 && hasPrefix(text[g.from:g.to], 'b') {
			g.from += 2
		}
		if n := bits.PutText(text[g.from:g.to]); g.from+n < g.to {
			return badCharacter(text, g.from+n, "0 or 1 (if this is hex, start it with 0x)")
		}
	}
	return nil
}

func badCharacter(text []byte, at int, want string) error {
	column := utf8.RuneCount(text[:at]) + 1
	c, size := utf8.DecodeRune(text[at:])
	if c == utf8.RuneError && size == 1 {
		return fmt.Errorf("byte 0x%02X in column %d is not %s, nor UTF-8", text[at], column, want)
	}
	return fmt.Errorf("character %q in column %d is not %s", c, column, want)
}
