package paste

import (
	"bytes"
	"slices"
)

// A cell is a part of a row, without the spaces and quotes around it.
type cell struct {
	span
	text []byte
}

// separatorOf returns the character that separates the cells. A space means two or more spaces, or a dash between spaces.
func separatorOf(text []byte) byte {
	for _, separator := range []byte("\t|;,") {
		cells := splitCells(text, 0, separator)
		// A remark may have commas of its own.
		if len(cells) > 1 && (separator == '\t' || bytes.HasPrefix(bytes.TrimSpace(text), []byte(`"`)) || !hasWideGap(cells[0].text)) {
			return separator
		}
	}
	return ' '
}

func hasWideGap(text []byte) bool { return len(splitCells(text, 0, ' ')) > 1 }

func splitCells(text []byte, from int, separator byte) (cells []cell) {
	quoted := false
	for i := from; i <= len(text); i++ {
		size := 1
		switch rest := text[i:]; {
		case len(rest) == 0:
		case rest[0] == '"':
			quoted = !quoted
			continue
		case quoted || rest[0] != separator:
			continue
		case separator != ' ':
		case bytes.HasPrefix(rest, []byte(" - ")):
			size = 3
		case !bytes.HasPrefix(rest, []byte("  ")):
			continue
		}
		content := bytes.TrimRight(text[from:i], " \t")
		at := from + leadingSpace(content)
		if content = content[at-from:]; len(content) >= 2 && content[0] == '"' && content[len(content)-1] == '"' {
			at, content = at+1, content[1:len(content)-1]
		}
		if len(content) > 0 || separator != ' ' {
			cells = append(cells, cell{span{at, at + len(content)}, content})
		}
		i += size - 1
		from = i + 1
	}
	return cells
}

// areGroups reports whether the cells are the groups of one PDU: bits, or bytes, or words of which the last may be short.
func areGroups(cells []cell) bool {
	if !slices.ContainsFunc(cells, func(c cell) bool { return !areBinary(bytes.ReplaceAll(c.text, []byte(" "), nil)) }) {
		// Numbers before a long run of bits, such as 1 and 1001, have no leading zeros.
		before := cells[:len(cells)-1]
		return len(cells[len(before)].text) < minBareBits || slices.ContainsFunc(before, func(c cell) bool { return c.text[0] == '0' })
	}
	last, width := cells[len(cells)-1], digitsIn(cells[0].text)
	// Accept the two halves of a dump's row, and bytes as C prints them.
	if bytes.Contains(cells[0].text, []byte(" ")) && last.from-cells[len(cells)-2].to == 2 || hasRadixPrefix(last.text, 'x') && width <= 2 {
		return true
	}
	for _, c := range cells[1:] {
		if digitsIn(c.text) > width {
			return false
		}
		width = digitsIn(c.text)
	}
	if first := cells[0].text; digitsIn(first) > 2 && len(cells) == 2 {
		return !areDecimal(last.text) && !isHexLikeWord(last.text) && digitsIn(first)%4 == 0
	}
	return !isHexLikeWord(last.text)
}

// mayBeLastByte reports whether two cells such as "41FA,80" could be either one PDU, or a PDU and a number.
func mayBeLastByte(cells []cell) bool {
	return len(cells) == 2 && digitsIn(cells[0].text) == 4 && digitsIn(cells[1].text) == 2
}

func isRowNumber(text []byte) bool { return areDecimal(text) && len(text)%2 == 1 }

// isHexLikeWord reports whether text is an ordinary word that is also valid hex, such as "bad" or "Face".
func isHexLikeWord(text []byte) bool {
	return len(text) >= 3 && len(bytes.Trim(text[1:], "abcdef")) == 0 && hexDigit(text[0]) >= 10 && bytes.Count(text, text[1:2]) < len(text)-1
}

// isHex reports whether text is hex or bits. The digits may be in groups, and may have a direction and a /count.
func isHex(text []byte) bool {
	digits, count, _ := bytes.Cut(text, []byte("/"))
	_, digits = cutDirection(digits)
	groups := appendGroups(nil, digits)
	return len(groups) > 0 && areDecimal(bytes.TrimSpace(count)) && timeEnd(append(bytes.Clone(text), ' ')) != len(text)+1 &&
		!slices.ContainsFunc(groups, func(g span) bool {
			word, _ := hexWord(digits[g.from:g.to])
			return len(word) < g.to-g.from
		})
}

// isClearlyPDU reports whether hex text is unlikely to be a number or a word.
func isClearlyPDU(text []byte) bool {
	_, text = cutDirection(text)
	n := digitsIn(text)
	return n >= minBareBits || n >= 4 && (bytes.ContainsAny(text, "abcdefxABCDEFX/") || n >= 10 || bytes.Count(text, []byte(" ")) > 0) && bytes.ContainsAny(text, "0123456789")
}

// opensLiteral reports whether a cell is the start of an array or a string that the separator has split.
func opensLiteral(text []byte) bool {
	unclosed := func(open, closing string) bool {
		return bytes.Count(text, []byte(open)) > bytes.Count(text, []byte(closing))
	}
	return unclosed("(", ")") || unclosed("[", "]") || unclosed("{", "}") || bytes.HasSuffix(text, []byte("=")) || bytes.Count(text, []byte("'")) == 1 && text[0] == 'b'
}

func hasPDU(text []byte) bool {
	return slices.ContainsFunc(splitCells(text, 0, separatorOf(text)), func(c cell) bool { return isHex(c.text) && isClearlyPDU(c.text) })
}

// isMistyped reports whether a cell is mostly hex. Such a cell is a PDU with a typing error and not a remark, so a number
// beside it must not be read as the PDU.
func isMistyped(text []byte) bool {
	n := digitsIn(text)
	return bytes.ContainsAny(text[:1], "0123456789abcdefABCDEF") && !bytes.ContainsAny(text, ".:") &&
		(len(text) == 2 && n == 1 || bytes.ContainsAny(text, "0123456789") && 4*n >= 3*len(bytes.ReplaceAll(text, []byte(" "), nil))-2)
}

func digitsIn(text []byte) (n int) {
	for i, b := range text {
		if hexDigit(b) >= 0 && !hasRadixPrefix(text[i:], 'x') {
			n++
		}
	}
	return n
}
