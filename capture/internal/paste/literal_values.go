package paste

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// An array is the numbers between the brackets of a literal.
type array struct {
	opened, closed bool
	// inSource is set for source code, where a bare number is decimal. In a program's output it may be hex.
	inSource bool
	numbers  []string
}

func (a *array) add(line []byte, at int) (int, error) {
	word := line[at:]
	if n := bytes.IndexAny(word, " \t,]}/#"); n >= 0 {
		word = word[:n]
	}
	if len(word) == 0 {
		return at, badCharacter(line, at, "a byte")
	}
	number := strings.ToLower(string(word))
	number = strings.ReplaceAll(strings.TrimSuffix(strings.TrimSuffix(number, "u8"), "u"), "_", "")
	_, isDecimal := byteOf(number, 10)
	if _, isHex := byteOf(number, 16); !isDecimal && !isHex {
		return at, fmt.Errorf("%+.20q in column %d is not a byte", word, column(line, at))
	}
	a.numbers = append(a.numbers, number)
	return at + len(word), nil
}

// byteOf parses a byte in the given radix, unless a prefix names another. It accepts negative
// numbers, since Java's bytes are signed.
func byteOf(number string, radix int) (byte, bool) {
	switch {
	case hasRadix(number):
		radix = 0
	case radix == 16 && (len(number) > 2 || strings.HasPrefix(number, "-")), radix == 10 && len(number) > 1 && number[0] == '0':
		return 0, false
	}
	v, err := strconv.ParseInt(number, radix, 16)
	return byte(v), err == nil && -128 <= v && v <= 255
}

func hasRadix(number string) bool {
	return len(number) > 2 && number[0] == '0' && strings.IndexByte("xbo", number[1]) >= 0
}

func (a *array) bytes(radix int) (data []byte, ok bool) {
	for _, number := range a.numbers {
		b, ok := byteOf(number, radix)
		if !ok {
			return nil, false
		}
		data = append(data, b)
	}
	return data, true
}

func (a *array) fill(p *Parser, pdu *PDU, n Notation) error {
	if text := strings.Join(a.numbers, ""); len(text) == len(a.numbers) && strings.Trim(text, "01") == "" &&
		(n == BitNotation || n == AnyNotation && len(text) >= minBareBits) {
		p.bits.PutText([]byte(text))
		pdu.Padded = false
		return p.fill(pdu)
	}
	asDecimal, isDecimal := a.bytes(10)
	asHex, isHex := a.bytes(16)
	switch {
	case n == BitNotation:
		return errors.New("the array holds more than 0 and 1")
	case !isDecimal && !isHex:
		return errors.New("the array mixes decimal and hex; put 0x before each hex byte")
	case isHex && (!isDecimal || n == HexNotation):
		return p.fillBytes(pdu, asHex)
	case !isHex || a.inSource || bytes.Equal(asDecimal, asHex) || slices.ContainsFunc(a.numbers, hasRadix):
		return p.fillBytes(pdu, asDecimal)
	}
	return errors.New("the numbers may be decimal or hex; put them in { } if they are decimal, or give --input hex")
}

// A quoted holds the bytes of a literal's quoted strings, joined together.
type quoted struct {
	opened, ended   bool
	binary, escaped bool // the string has a b prefix; the string has an escape
	data            []byte
}

// add reads a string, or escapes that have lost their quotes.
func (q *quoted) add(line []byte, at int) (int, error) {
	if line[at]|0x20 == 'b' {
		q.binary = true
		at++
	}
	start, quote := at, line[at]
	q.opened = true
	if quote != '\\' {
		at++
	}
	for at < len(line) {
		switch c := line[at]; {
		case c == '\\' && at+1 < len(line):
			b, size := unescape(line[at+1:])
			if size == 0 {
				return at, fmt.Errorf("the escape in column %d does not stand for a byte", column(line, at))
			}
			q.data, q.escaped, at = append(q.data, b), true, at+1+size
		case quote == '\\':
			return at, nil
		case c == quote:
			return at + 1, nil
		case c >= utf8.RuneSelf:
			return at, badCharacter(line, at, `a byte (write it as \xNN)`)
		default:
			q.data, at = append(q.data, c), at+1
		}
		if quote == '\\' && at+1 == len(line) {
			break
		}
	}
	if quote == '\\' {
		return at, nil
	}
	return at, fmt.Errorf("the quote in column %d is not closed", column(line, start))
}

// unescape decodes the escape after a backslash. size is 0 if the escape does not stand for a byte.
func unescape(text []byte) (b byte, size int) {
	if text[0] == 'x' {
		if len(text) < 3 || hexDigit(text[1]) < 0 || hexDigit(text[2]) < 0 {
			return 0, 0
		}
		return byte(hexDigit(text[1])<<4 | hexDigit(text[2])), 3
	}
	if i := strings.IndexByte(`abtnvfr\'"?`, text[0]); i >= 0 {
		return "\a\b\t\n\v\f\r\\'\"?"[i], 1
	}
	octal := 0
	for ; size < min(3, len(text)) && '0' <= text[size] && text[size] <= '7'; size++ {
		octal = octal<<3 | int(text[size]-'0')
	}
	if octal > 0xFF {
		return 0, 0
	}
	return byte(octal), size
}

// isDigits reports whether the quotes hold a PDU's hex or bits, as JSON and Python's hexlify give them, rather than raw bytes.
func (q *quoted) isDigits() bool {
	if !q.opened || q.escaped {
		return false
	}
	notHex := func(c byte) bool { return hexDigit(c) < 0 }
	return !q.binary || len(q.data) >= 4 && !slices.ContainsFunc(q.data, notHex)
}
