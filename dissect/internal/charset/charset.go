// Package charset reads and writes text in the coding schemes of TS 100 392-2 table 29.29.
package charset

import (
	"errors"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	ie "ppcdump/ieformat"
)

// The two coding schemes that are not 8-bit alphabets.
const (
	sevenBit = 0
	utf16BE  = 26
)

// Last is the highest scheme that Schemes knows.
const Last = utf16BE

// charmaps holds the 8-bit alphabets. Code pages 737, 857, 861 and 869 have no table here.
var charmaps = [Last + 1]*charmap.Charmap{
	1: charmap.ISO8859_1, 2: charmap.ISO8859_2, 3: charmap.ISO8859_3, 4: charmap.ISO8859_4, 5: charmap.ISO8859_5,
	6: charmap.ISO8859_6, 7: charmap.ISO8859_7, 8: charmap.ISO8859_8, 9: charmap.ISO8859_9, 10: charmap.ISO8859_10,
	11: charmap.ISO8859_13, 12: charmap.ISO8859_14, 13: charmap.ISO8859_15,
	14: charmap.CodePage437, 16: charmap.CodePage850, 17: charmap.CodePage852, 18: charmap.CodePage855,
	20: charmap.CodePage860, 22: charmap.CodePage863, 23: charmap.CodePage865, 24: charmap.CodePage866,
}

// Schemes implements ieformat.Alphabets for TETRA.
type Schemes struct{}

func (Schemes) Knows(scheme uint32) bool {
	return scheme == sevenBit || scheme == utf16BE || scheme < Last && charmaps[scheme] != nil
}

// Unit returns the number of bits that a text's length is a multiple of.
func Unit(scheme uint32) int {
	if scheme == utf16BE {
		return 16
	}
	return 8
}

// AppendText appends the text in bits [from, to) as UTF-8. It ignores a last part that is shorter than a Unit.
func (Schemes) AppendText(dst []byte, scheme uint32, b ie.Bits, from, to int) []byte {
	switch scheme {
	case sevenBit:
		return appendSeptets(dst, b, from, (to-from)/8)
	case utf16BE:
		return appendUTF16(dst, b, from, to)
	}
	for ; from+8 <= to; from += 8 {
		dst = utf8.AppendRune(dst, charmaps[scheme].DecodeByte(byte(b.Uint(from, 8))))
	}
	return dst
}

func appendUTF16(dst []byte, b ie.Bits, from, to int) []byte {
	for ; from+16 <= to; from += 16 {
		c := rune(b.Uint(from, 16))
		if utf16.IsSurrogate(c) && from+32 <= to {
			if pair := utf16.DecodeRune(c, rune(b.Uint(from+16, 16))); pair != utf8.RuneError {
				c, from = pair, from+16
			}
		}
		dst = utf8.AppendRune(dst, c) // AppendRune turns a lone surrogate into U+FFFD
	}
	return dst
}

// A JSON decoder replaces invalid UTF-8 with U+FFFD, so encoding that character would hide a damaged input.
var errNoCharacter = errors.New("has U+FFFD, which stands for a character that was lost; is the input in UTF-8?")

func (s Schemes) PutText(out *ie.Bits, scheme uint32, text []byte) error {
	if !s.Knows(scheme) {
		return fmt.Errorf("no alphabet is known for coding scheme %d", scheme)
	}
	packer := septetPacker{out: out}
	for len(text) > 0 {
		c, size := utf8.DecodeRune(text)
		if c == utf8.RuneError {
			return errNoCharacter
		}
		text = text[size:]
		known := true
		switch scheme {
		case sevenBit:
			known = packer.putRune(c, len(text) == 0)
		case utf16BE:
			putUTF16(out, c)
		default:
			var octet byte
			octet, known = charmaps[scheme].EncodeRune(c)
			out.Put(uint32(octet), 8)
		}
		if !known {
			return fmt.Errorf("coding scheme %d has no %q; scheme %d, UTF-16, has every character", scheme, c, utf16BE)
		}
	}
	packer.finish()
	return nil
}

func putUTF16(out *ie.Bits, c rune) {
	if utf16.RuneLen(c) == 2 {
		high, low := utf16.EncodeRune(c)
		out.Put(uint32(high), 16)
		c = low
	}
	out.Put(uint32(c), 16)
}
