package paste

// bitsForm is 0 and 1, in groups or not, which may start with 0b.
var bitsForm = lineForm{notation: BitNotation, fits: areBits, read: readBits}

// minBareBits is the shortest run of 0 and 1 that is taken for bits with no other evidence. It is the size of the shortest SS PDU.
const minBareBits = 12

// minPDUBits is the size of the shortest PDU of any layer, a BL-ACK.
const minPDUBits = 5

// areBits reports whether the line is bits rather than hex. Hex may start with "0b" too, so the digits after that decide.
func areBits(p *Parser) bool {
	text, groups := p.text, p.groups
	if len(groups) == 0 {
		return false
	}
	first := text[groups[0].from:groups[0].to]
	prefixed := hasRadixPrefix(first, 'b')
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
	// A short run of 0 and 1 is still bits if it follows a row of bits, or if its length is odd and so cannot be hex bytes.
	return others == 0 && (binary >= minBareBits || binary >= minPDUBits && (binary%2 == 1 || p.previousWasBits))
}

func readBits(p *Parser, pdu *PDU) error {
	bits, text, groups := &p.bits, p.text, p.groups
	for i, g := range groups {
		if i == 0 && hasRadixPrefix(text[g.from:g.to], 'b') {
			g.from += 2
		}
		if n := bits.PutText(text[g.from:g.to]); g.from+n < g.to {
			return badCharacter(text, g.from+n, "0 or 1 (if this is hex, start it with 0x)")
		}
	}
	pdu.Padded = false
	return p.fill(pdu)
}
