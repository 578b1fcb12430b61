package charset

import (
	"slices"
	"unicode/utf8"

	ie "ppcdump/ieformat"
)

const escape = 27

// alphabet is table 29.39, a column to a line.
var alphabet = [128]rune{
	'@', '£', '$', '¥', 'è', 'é', 'ù', 'ì', 'ò', 'Ç', '\n', 'Ø', 'ø', '\r', 'Å', 'å',
	'Δ', '_', 'Φ', 'Γ', 'Λ', 'Ω', 'Π', 'Ψ', 'Σ', 'Θ', 'Ξ', utf8.RuneError, 'Æ', 'æ', 'ß', 'É',
	' ', '!', '"', '#', '¤', '%', '&', '\'', '(', ')', '*', '+', ',', '-', '.', '/',
	'0', '1', '2', '3', '4', '5', '6', '7', '8', '9', ':', ';', '<', '=', '>', '?',
	'¡', 'A', 'B', 'C', 'D', 'E', 'F', 'G', 'H', 'I', 'J', 'K', 'L', 'M', 'N', 'O',
	'P', 'Q', 'R', 'S', 'T', 'U', 'V', 'W', 'X', 'Y', 'Z', 'Ä', 'Ö', 'Ñ', 'Ü', '§',
	'¿', 'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', 'k', 'l', 'm', 'n', 'o',
	'p', 'q', 'r', 's', 't', 'u', 'v', 'w', 'x', 'y', 'z', 'ä', 'ö', 'ñ', 'ü', 'à',
}

// escaped is the GSM extension table, for the code after an escape. A code that it lacks keeps its usual character.
var escaped = [128]rune{10: '\f', 20: '^', 40: '{', 41: '}', 47: '\\', 60: '[', 61: '~', 62: ']', 64: '|', 101: '€'}

// septet returns character i. The octets are one little-endian number, of which it is bits 7i to 7i+6 (29.5.4.2).
func septet(b ie.Bits, from, i int) uint32 {
	at := from + 7*i/8*8
	return (b.Uint(at, 8) | b.Uint(at+8, 8)<<8) >> (7 * i % 8) & 0x7F
}

func isPadding(c rune) bool { return c == '@' || c == '\r' }

func appendSeptets(dst []byte, b ie.Bits, from, octets int) []byte {
	n := octets * 8 / 7
	// Seven spare bits look like one more character.
	if octets > 0 && octets%7 == 0 && isPadding(alphabet[septet(b, from, n-1)]) {
		n--
	}
	for i := 0; i < n; i++ {
		code := septet(b, from, i)
		c := alphabet[code]
		if code == escape && i+1 < n {
			i++
			code = septet(b, from, i)
			if c = escaped[code]; c == 0 {
				c = alphabet[code]
			}
		}
		dst = utf8.AppendRune(dst, c)
	}
	return dst
}

type septetPacker struct {
	out     *ie.Bits
	pending uint32
	bits    int
}

// putRune writes one character. last is set for the last character of the text.
func (p *septetPacker) putRune(c rune, last bool) (known bool) {
	if code := slices.Index(alphabet[:], c); code >= 0 && code != escape {
		// In the last seven bits of an octet, a final "@" or CR would be read as padding. An escape before it moves it to the
		// next octet without changing it.
		if last && p.bits == 1 && isPadding(c) {
			p.put(escape)
		}
		p.put(uint32(code))
		return true
	}
	if code := slices.Index(escaped[:], c); code >= 0 && c != 0 {
		p.put(escape)
		p.put(uint32(code))
		return true
	}
	return false
}

func (p *septetPacker) put(code uint32) {
	p.pending, p.bits = p.pending|code<<p.bits, p.bits+7
	if p.bits >= 8 {
		p.out.Put(p.pending&0xFF, 8)
		p.pending, p.bits = p.pending>>8, p.bits-8
	}
}

// finish pads the last octet with zeros or, where they would read as "@", with a carriage return.
func (p *septetPacker) finish() {
	if p.bits == 1 {
		p.put('\r')
	}
	if p.bits > 0 {
		p.out.Put(p.pending, 8)
	}
}
