package paste

// hexForm is hex digits, in groups or not, each of which may start with 0x.
var hexForm = lineForm{notation: HexNotation, fits: func(*Parser) bool { return true }, read: readHex}

func readHex(p *Parser, pdu *PDU) error {
	bits, text, groups := &p.bits, p.text, p.groups
	for _, g := range groups {
		if hasRadixPrefix(text[g.from:g.to], 'x') {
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
	pdu.Padded = true
	return p.fill(pdu)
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
