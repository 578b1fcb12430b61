package paste

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"
)

// An offset is the number that a row of a dump starts with.
type offset struct {
	digits          []byte
	prefixed, colon bool
	end             int // the index in the line after the offset
}

func cutOffset(line []byte) (o offset, ok bool) {
	at := leadingSpace(line)
	if o.prefixed = hasRadixPrefix(line[at:], 'x'); o.prefixed {
		at += 2
	}
	const fewest, most = 4, 16
	for o.end = at; o.end < len(line) && o.end-at < most && hexDigit(line[o.end]) >= 0; {
		o.end++
	}
	o.digits = line[at:o.end]
	if rest := line[o.end:]; o.prefixed && bytes.HasPrefix(rest, []byte(" <")) {
		o.end += bytes.IndexByte(rest, '>') + 1 // gdb names the variable
	}
	if o.colon = o.end < len(line) && line[o.end] == ':'; o.colon {
		o.end++
	}
	return o, len(o.digits) >= fewest && (o.end == len(line) || leadingSpace(line[o.end:]) > 0)
}

// value returns the offset as a number, or the highest uint64 if the digits are not valid in the radix.
func (o offset) value(radix int) uint64 {
	v, err := strconv.ParseUint(string(o.digits), radix, 64)
	if err != nil {
		return math.MaxUint64
	}
	return v
}

func leadingSpace(text []byte) int {
	n := 0
	for n < len(text) && (text[n] == ' ' || text[n] == '\t') {
		n++
	}
	return n
}

// A rowEnd is a place where the bytes of a row may end.
type rowEnd struct{ at, bytes int }

// readRow reads the bytes after an offset. A dump's text column may itself look like hex, so it is recognized by
// comparing it with the bytes before it.
func readRow(line []byte, from int, swapped bool) ([]byte, error) {
	if data, ends := rowGroups(line, from, binaryGroup); len(ends) > 0 && isTextColumn(line[ends[len(ends)-1].at:], data) {
		return data, nil
	}
	data, ends := rowGroups(line, from, func(word []byte) []byte { return hexGroup(word, swapped) })
	for _, end := range ends {
		if rest := line[end.at:]; leadingSpace(rest) >= 2 && isTextColumn(rest, data[:end.bytes]) {
			return data[:end.bytes], nil
		}
	}
	if len(ends) > 0 {
		from = ends[len(ends)-1].at
	}
	gap := leadingSpace(line[from:])
	rest := line[from+gap:]
	// Mail and web pages squeeze the gap before the text column.
	for _, end := range slices.Backward(ends) {
		if isTextColumn(line[end.at:], data[:end.bytes]) {
			return data[:end.bytes], nil
		}
	}
	place := column(line, from+gap)
	switch word, _, _ := bytes.Cut(rest, []byte(" ")); {
	case len(data) > 0 && (len(rest) == 0 || string(word) == "#"):
		return data, nil
	case len(data) > 0 && gap >= 2:
		return nil, fmt.Errorf("the text in column %d does not agree with the bytes before it; correct the bytes, or remove the text", place)
	default:
		return nil, fmt.Errorf("%+.20q in column %d does not fit the dump's groups of hex digits", word, place)
	}
}

// rowGroups reads groups of one width, of which the last may be shorter, up to a wide gap.
func rowGroups(line []byte, at int, read func(word []byte) []byte) (data []byte, ends []rowEnd) {
	for width := 0; ; {
		gap := leadingSpace(line[at:])
		word := line[at+gap:]
		if n := bytes.IndexAny(word, " \t"); n >= 0 {
			word = word[:n]
		}
		group := read(word)
		if len(group) == 0 || width > 0 && (gap > 2 || len(word) > width) {
			return data, ends
		}
		at, data = at+gap+len(word), append(data, group...)
		ends = append(ends, rowEnd{at, len(data)})
		if len(word) < width {
			return data, ends
		}
		width = len(word)
	}
}

func hexGroup(word []byte, swapped bool) []byte {
	// gdb's wider units are numbers, in the machine's byte order.
	if hasRadixPrefix(word, 'x') && len(word) == len("0x00") {
		word = word[2:]
	}
	group, err := hex.AppendDecode(nil, word)
	if err != nil {
		return nil
	}
	if swapped {
		slices.Reverse(group)
	}
	return group
}

// binaryGroup reads a byte as xxd -b prints it.
func binaryGroup(word []byte) []byte {
	v, err := strconv.ParseUint(string(word), 2, 8)
	if err != nil || len(word) != 8 {
		return nil
	}
	return []byte{byte(v)}
}

// isTextColumn reports whether text is the text column of data.
func isTextColumn(text, data []byte) bool {
	text = bytes.Trim(text, " \t")
	n := len(text)
	if n == 0 {
		return false
	}
	framed := n > 2 && (text[0] == '|' && text[n-1] == '|' || text[0] == '>' && text[n-1] == '<')
	return framed && matchesBytes(text[1:n-1], data, false) || matchesBytes(text, data, false) || matchesBytes(text, data, true)
}

// matchesBytes reports whether text is how a dump shows data. It ignores spaces, which tools add and editors trim.
// dottedSpace is for tools that print a dot for the byte 0x20.
func matchesBytes(text, data []byte, dottedSpace bool) bool {
	for _, b := range data {
		if b == ' ' && !dottedSpace {
			continue
		}
		text = text[leadingSpace(text):]
		c, size := utf8.DecodeRune(text)
		graphic := ' ' < b && b < 0x7F
		if size == 0 || graphic && c != rune(b) || !graphic && c != '.' && c < utf8.RuneSelf {
			return false
		}
		text = text[size:]
	}
	return leadingSpace(text) == len(text)
}
