package output

import (
	"encoding/binary"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"ppcdump/dissect/calls"
	"ppcdump/dissect/users"
	ie "ppcdump/ieformat"
)

// jsonWriter appends JSON without reflection. It is the ieformat.Sink that a PDU's values go to.
// Keys are written as they are, so they must need no escaping.
type jsonWriter struct {
	*Out
	needComma bool
}

func (j *jsonWriter) writeKey(key string) { j.buf = j.withKey(key) }

// withKey returns the buffer with a key appended. The caller appends the value and assigns j.buf once, which is faster.
func (j *jsonWriter) withKey(key string) []byte {
	buf := j.buf
	if j.needComma {
		buf = append(buf, ',')
	}
	j.needComma = true
	if key != "" {
		buf = append(append(append(buf, '"'), key...), '"', ':')
	}
	return buf
}

func (j *jsonWriter) Number(key string, v uint32) {
	// Most members of a PDU have one digit, and then need only three appends.
	if v < 10 && j.needComma && key != "" {
		j.buf = append(append(append(j.buf, `,"`...), key...), '"', ':', '0'+byte(v))
		return
	}
	j.intMember(key, int(v))
}

func (j *jsonWriter) Decimal(key string, v float64) {
	j.writeKey(key)
	j.writeDecimal(v)
}

func (j *jsonWriter) intMember(key string, v int) { j.buf = appendInt(j.withKey(key), v) }

func (j *jsonWriter) intArrayMember(key string, all []int) {
	j.Open(key, true)
	for _, v := range all {
		j.intMember("", v)
	}
	j.Close(true)
}

func (j *jsonWriter) boolMember(key string, v bool) {
	j.writeKey(key)
	if v {
		j.writeString("true")
	} else {
		j.writeString("false")
	}
}

func (j *jsonWriter) Text(key, s string) {
	start := j.beginText(key)
	j.writeString(s)
	j.endText(start)
}

// Name is a faster Text for a declared name, which never needs escaping.
func (j *jsonWriter) Name(key, s string) {
	j.buf = append(append(append(j.withKey(key), '"'), s...), '"')
}

func (j *jsonWriter) timeMember(key string, nanos int64) {
	j.beginText(key)
	j.writeTimestamp(nanos)
	j.writeByte('"')
}

func (j *jsonWriter) Bits(key string, b ie.Bits, from, to int) {
	j.beginText(key)
	j.buf = append(b.AppendBinary(j.buf, from, to), '"')
}

// Characters writes the text of a message.
// It escapes all unprintable characters, even those that JSON allows, so that none can act on a terminal.
func (j *jsonWriter) Characters(key string, t *ie.Tree, n *ie.Node) {
	j.beginText(key)
	for _, c := range string(j.messageText(t, n)) {
		switch {
		case c == '"' || c == '\\':
			j.buf = append(j.buf, '\\', byte(c))
		case unicode.IsPrint(c):
			j.buf = utf8.AppendRune(j.buf, c)
		case utf16.RuneLen(c) == 2:
			high, low := utf16.EncodeRune(c)
			j.printf(`\u%04x\u%04x`, high, low)
		default:
			j.printf(`\u%04x`, c)
		}
	}
	j.writeByte('"')
}

func (j *jsonWriter) Open(key string, array bool) {
	bracket := byte('{')
	if array {
		bracket = '['
	}
	j.buf, j.needComma = append(j.withKey(key), bracket), false
}

func (j *jsonWriter) Close(array bool) {
	j.needComma = true
	if array {
		j.writeByte(']')
	} else {
		j.writeByte('}')
	}
}

// endRecord closes a top-level object, and ends its line.
func (j *jsonWriter) endRecord() {
	j.writeString("}\n")
	j.needComma = false
}

// beginText starts a string, and returns the offset of its contents. The caller appends them and calls endText.
func (j *jsonWriter) beginText(key string) int {
	j.buf = append(j.withKey(key), '"')
	return len(j.buf)
}

// endText escapes what was appended since beginText, and closes the string.
func (j *jsonWriter) endText(start int) {
	if clean := start + unescapedLen(j.buf[start:]); clean < len(j.buf) {
		j.escapeFrom(clean)
	}
	j.writeByte('"')
}

// unescapedLen returns the length of a prefix of text that needs no escaping. It tests eight bytes at a time.
func unescapedLen(text []byte) int {
	const ones = 0x0101010101010101
	if len(text) < 8 {
		return 0
	}
	for i := 0; i < len(text); i += 8 {
		word := binary.LittleEndian.Uint64(text[min(i, len(text)-8):])
		// A subtraction borrows only from a byte that is below a space, or that the XOR has made 0.
		borrows := (word - ones*' ') | (word ^ ones*'"' - ones) | (word ^ ones*'\\' - ones)
		if borrows&^word&(ones*0x80) != 0 {
			return i
		}
	}
	return len(text)
}

func (j *jsonWriter) escapeFrom(at int) {
	rest := string(j.buf[at:])
	j.buf = j.buf[:at]
	for i := range len(rest) {
		switch c := rest[i]; {
		case c < ' ':
			j.printf(`\u%04x`, c)
		case c == '"' || c == '\\':
			j.buf = append(j.buf, '\\', c)
		default:
			j.writeByte(c)
		}
	}
}

// optionalMember writes a number if it is known and has a key.
func (j *jsonWriter) optionalMember(key string, f calls.Fact) {
	if f.Known && key != "" {
		j.Number(key, f.Value)
	}
}

func (j *jsonWriter) writeMark(prefix string, m users.Mark) {
	j.intMember(prefix+"frame", m.Frame)
	if m.HasTime {
		j.timeMember(prefix+"time", int64(m.Clock))
	}
}
