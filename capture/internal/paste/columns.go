package paste

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"ppcdump/capture/internal/scan"
)

// Columns finds the PDU in each row of a list whose rows also hold numbers, times or remarks, or that has a header.
type Columns struct {
	numbering
	// Once a header has named the PDU's column, these are the header's separator and that column's index.
	headerSeparator byte
	headerIndex     int
	// With no header, the latest row had cellCount cells, and its PDU in cell pduCell. A row number counts as a cell.
	cellCount, pduCell int
	// hadRow is set once a row has been read, after which no header can follow. hadRemark is set once a
	// row has had a remark after its PDU.
	hadRow, hadRemark bool
	// unknownHeader is set if the header names no column of PDUs, in which case the list may have no PDUs.
	unknownHeader bool
	// hadAmbiguousRow is set if a row was refused for digits that may be a column of numbers.
	hadAmbiguousRow bool

	row []byte
}

// IsPlain reports whether a row can be parsed without ExtractPDU: the list has no row numbers, and the row is
// hex in one run or in spaced bytes.
func (c *Columns) IsPlain(line []byte) bool {
	spaced := len(line) > 2 && line[2] == ' '
	for i, b := range line {
		if spaced && i%3 == 2 {
			if b != ' ' {
				return false
			}
		} else if b-'0' >= 10 && b|0x20-'a' >= 6 {
			return false
		}
	}
	c.hadRow = c.hadRow || len(line) > 0
	return c.separator == "" && !c.isConsecutive
}

// ExtractPDU returns the row with everything but its PDU and direction blanked out, so that errors give the right column. A
// row with nothing else in it is returned unchanged. It is an error if the row is ambiguous, or has a number but no PDU.
func (c *Columns) ExtractPDU(line []byte) ([]byte, error) {
	plain := plainText(line)
	text, _, _ := bytes.Cut(plain, []byte("#"))
	if len(bytes.TrimSpace(text)) == 0 {
		return line, nil
	}
	first := !c.hadRow
	if c.readHeader(text) {
		return nil, nil
	}
	c.hadRow = true
	if first && isUnknownHeader(text) {
		c.unknownHeader = true
		return line, ErrOtherHeader
	}
	if cells := splitCells(text, 0, c.headerSeparator); c.headerSeparator != 0 && len(cells) > max(c.headerIndex, 1) {
		if len(cells[c.headerIndex].text) == 0 && c.headerSeparator != '\t' && bytes.ContainsAny(text, "0123456789") {
			return line, errNoPDU
		}
		return c.pduOnly(text, cells, cells[c.headerIndex].span), nil
	}
	if _, undirected := cutDirection(plain); c.separator == "" && startsDump(undirected) || packetSummary().Match(plain) ||
		endsInComma(plain) && byteRow().Match(rowText(undirected)) {
		return line, nil
	}
	from := rowTimeEnd(text)
	// Once the PDU has been seen to come first, its digits are not taken for a number.
	if pduFirst := c.cellCount > 0 && c.pduCell == 0; from == 0 && !pduFirst {
		var err error
		if from, err = c.rowNumberEnd(text); err != nil {
			c.hadAmbiguousRow = c.hadAmbiguousRow || !errors.Is(err, errNoPDU)
			return line, err
		}
		from += rowTimeEnd(text[from:])
	}
	if from > 0 && startsDump(text[from:]) {
		return line, fmt.Errorf("the rows of this dump are numbered; paste it without the numbers")
	}
	cells := splitCells(text, from, separatorOf(text[from:]))
	pdu, found, err := c.findPDU(cells, from > 0)
	switch {
	case err != nil:
		return line, err
	case !found && from == 0:
		return line, nil
	case !found:
		return c.pduOnly(plain, nil, span{from, len(plain)}), nil
	}
	pdu.to = pdu.from + len(c.leadingPDU(text[pdu.from:pdu.to]))
	if number := ambiguousNumber(text[pdu.from:pdu.to], from > 0, c.hadAmbiguousRow); number != nil {
		c.hadAmbiguousRow = true
		return line, fmt.Errorf("%.20s may be a column of its own or part of the PDU; separate columns with tabs, or join it to the rest of the PDU", number)
	}
	return c.pduOnly(text, cells, pdu), nil
}

// pduHeadings are what a header may call the column of PDUs, the most certain first.
var pduHeadings = []string{"hex", "bits", "bytes", "raw", "payload", "data", "sdu", "pdu", "message"}

// readHeader reports whether the row is a header that names the column of PDUs, or the line of dashes under a
// header. It records the column of PDUs.
func (c *Columns) readHeader(text []byte) bool {
	if len(bytes.Trim(text, "|-:=+ \t")) == 0 {
		return true
	}
	separator := separatorOf(text)
	cells, headings := splitCells(text, 0, separator), []string(nil)
	if separator == ' ' && len(cells) == 1 {
		cells = splitCells(bytes.ReplaceAll(text, []byte(" "), []byte("\t")), 0, '\t')
	}
	for i, cell := range cells {
		// cat -n numbers the header too.
		if isHex(cell.text) && (i > 0 || string(cell.text) != "1") || bytes.ContainsAny(cell.text, "={['\"") || len(cell.text) > 40 {
			return false
		}
		headings = append(headings, strings.ToLower(string(cell.text)))
	}
	for _, name := range pduHeadings {
		named := func(heading string) bool {
			words := strings.FieldsFunc(heading, func(r rune) bool { return r < 'a' || r > 'z' })
			return heading == name || !c.hadRow && name == "hex" && slices.Contains(words, name)
		}
		if i := slices.IndexFunc(headings, named); i >= 0 && (!c.hadRow || c.headerSeparator != 0) {
			// Where spaces align the columns, an empty cell leaves no trace, so they cannot be counted.
			c.hadRow, c.headerIndex = true, i
			if separator != ' ' && (headings[0] != "1" || !bytes.ContainsAny(text, ",;|")) {
				c.headerSeparator = separator
			}
			return true
		}
	}
	onlyNumber := strings.Join(headings, "") == "1"
	c.unknownHeader = c.unknownHeader || !c.hadRow && separator != ' ' && !onlyNumber
	return false
}

// ErrOtherHeader is returned for a header in which no name is known to mean the PDU.
var ErrOtherHeader = errors.New("this is taken for a header, and no PDU follows it")

// numberHeadings are what a header may call the column of row numbers or times.
var numberHeadings = []string{"index", "idx", "id", "n", "no", "no.", "nr", "num", "number", "row", "line", "frame", "time"}

// isUnknownHeader reports whether a row is several short names, such as "index,value". Names with only single spaces between
// them could be a sentence, so the first must then be one of numberHeadings.
func isUnknownHeader(text []byte) bool {
	const mostWords = 3
	cells := splitCells(text, 0, separatorOf(text))
	if len(cells) == 1 {
		cells = splitCells(bytes.ReplaceAll(bytes.TrimSpace(text), []byte(" "), []byte("\t")), 0, '\t')
		if len(cells) > mostWords || !slices.Contains(numberHeadings, strings.ToLower(string(cells[0].text))) {
			return false
		}
	}
	notInName := func(r rune) bool { return !unicode.IsLetter(r) && !strings.ContainsRune(" ._-()", r) }
	names := 0
	for _, cell := range cells {
		if len(cell.text) == 0 {
			continue
		}
		if bytes.ContainsFunc(cell.text, notInName) || isHex(cell.text) || isMistyped(cell.text) || len(bytes.Fields(cell.text)) > mostWords {
			return false
		}
		names++
	}
	return names > 1
}

// findPDU finds the cell or cells of the PDU. If found is false, the parser gets the whole row. labelled is set if a row
// number or a time came before these cells.
func (c *Columns) findPDU(cells []cell, labelled bool) (pdu span, found bool, err error) {
	var hex, clearPDUs []int // the indexes of the hex cells, and of the hex cells that are clearly a PDU
	remarks := 0
	for i, cell := range cells {
		switch text := c.leadingPDU(cell.text); {
		case len(text) == 0 || isDirection(string(text)):
		case isHex(text):
			hex = append(hex, i)
			if isClearlyPDU(text) {
				clearPDUs = append(clearPDUs, i)
			}
		case isMistyped(text), len(hex) == 0 && opensLiteral(text), bytes.HasPrefix(text, []byte("^")):
			return pdu, false, nil
		default:
			remarks++
		}
	}
	if len(hex) == 0 {
		return pdu, false, nil
	}
	first, last := hex[0], hex[len(hex)-1]
	label := 0
	if labelled {
		label = 1
	}
	// sameLayout is set if the row is laid out like the previous row. hexIsFirst is set if only a direction or empty
	// cells come before the first hex.
	sameLayout := c.cellCount == label+len(cells) && slices.Contains(hex, c.pduCell-label)
	hexIsFirst := !slices.ContainsFunc(cells[:first], func(c cell) bool { return len(c.text) > 0 && !isDirection(string(c.text)) })
	chosen := first
	switch {
	case len(hex) == 1 && (len(clearPDUs) == 1 || sameLayout || hexIsFirst && remarks == 0 && (!c.unknownHeader || c.cellCount > 0)):
	case len(hex) == 1 && (labelled || digitsIn(cells[first].text) >= 4):
		return pdu, false, fmt.Errorf("%.20s may be a PDU or a number; if it is a PDU, start it with 0x, or name its column \"hex\" in a header", cells[first].text)
	case len(hex) == 1:
		return pdu, false, nil
	case sameLayout && len(clearPDUs) < 2 && (len(clearPDUs) == 0 || clearPDUs[0] == c.pduCell-label):
		chosen = c.pduCell - label
	case last-first == len(hex)-1 && areGroups(cells[first:last+1]):
		return span{cells[first].from, cells[last].to}, hexIsFirst, nil
	case len(clearPDUs) == 1 && !mayBeLastByte(cells[clearPDUs[0]:last+1]):
		chosen = clearPDUs[0]
	case len(hex) == 2 && hexIsFirst && isRowNumber(cells[last].text) && digitsIn(cells[first].text) >= 4:
	default:
		if last-first >= len(hex) && len(clearPDUs) == 0 && digitsIn(cells[first].text) <= 2 {
			return pdu, false, nil
		}
		return pdu, false, fmt.Errorf("%.20s and %.20s may each be the PDU; name its column \"hex\" in a header, or join the parts of one PDU",
			cells[first].text, cells[last].text)
	}
	if len(cells) > 1 || labelled {
		c.cellCount, c.pduCell = label+len(cells), label+chosen
	}
	return cells[chosen].span, true, nil
}

// leadingPDU returns text without its remark, if text is a PDU of one word followed by a space and a remark.
func (c *Columns) leadingPDU(text []byte) []byte {
	_, undirected := cutDirection(text)
	from := leadingSpace(undirected)
	word, remark, _ := bytes.Cut(text[from:], []byte(" "))
	first, _, _ := bytes.Cut(bytes.TrimLeft(remark, " -"), []byte(" "))
	if len(first) < 3 || len(word) < 4 || !isHex(word) || !isClearlyPDU(word) && !c.hadRemark {
		return text
	}
	// A word that is also hex, such as "dead", is a remark only if its length is odd, its case differs or a dash comes before it.
	if hex := isHex(first); !hex && !isMistyped(first) || hex && isHexLikeWord(first) && (len(first)%2 == 1 || bytes.ContainsAny(word, "ABCDEF") || scan.Starts(remark, "-")) {
		c.hadRemark = true
		return text[:from+len(word)]
	}
	return text
}

// pduOnly returns a row that has just the PDU, at its original position, and the direction if a cell has one.
func (c *Columns) pduOnly(text []byte, cells []cell, pdu span) []byte {
	c.row = c.row[:0]
	if i := slices.IndexFunc(cells, func(c cell) bool { return isDirection(string(c.text)) }); i >= 0 && pdu.to > pdu.from {
		c.row = append(append(c.row, cells[i].text...), ' ')
	}
	for before := utf8.RuneCount(text[:pdu.from]); len(c.row) < before; {
		c.row = append(c.row, ' ')
	}
	c.row = append(c.row, text[pdu.from:pdu.to]...)
	return c.row
}

// IsRow reports whether a line is a row of a dump or a table, rather than just digits of a PDU.
func IsRow(line []byte) bool {
	_, row := cutDirection(plainText(line))
	pdu, err := new(Columns).ExtractPDU(row)
	return startsDump(row) || errors.Is(err, errNoPDU) || err == nil && !bytes.Equal(bytes.TrimSpace(pdu), bytes.TrimSpace(row))
}
