package paste

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"ppcdump/capture/internal/scan"
)

// numbering finds the number that a row of a list starts with. Decimal digits are valid hex too, so a number is recognized
// by its width, its separator and the previous rows.
type numbering struct {
	// separator is the text that follows each row number, or "" until the list is known to be numbered.
	separator string
	last      int // the number of the latest row
	// isConsecutive is set if the first rows start with consecutive numbers and a space, which PDUs seldom do.
	isConsecutive bool
}

// LookAhead checks whether the rows are numbered consecutively. head is the start of the list, as far as it has arrived.
func (n *numbering) LookAhead(head []byte) {
	const fewest, enough = 3, 20
	rows, last := 0, int64(0)
	for line := range bytes.Lines(head) {
		line, _, _ = bytes.Cut(line, []byte("#"))
		if line = bytes.TrimSpace(line); len(line) == 0 || rows == 0 && hexDigit(line[0]) < 0 {
			continue
		}
		value, size := scan.LeadingNumber(line)
		if size == 0 || size == len(line) || line[size] != ' ' || rows > 0 && value != last+1 {
			return
		}
		if rows, last = rows+1, value; rows == enough {
			break
		}
	}
	n.isConsecutive = rows >= fewest
}

var (
	numberLabel = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^[ \t|]*?(\d{1,10}|\[ *\d{1,10}\]|"\d{1,10}")([.)][ \t]+| *[\t,;|:-] *| +|$)`)
	})
	timeLabel = sync.OnceValue(func() *regexp.Regexp {
		const date, clock = `\d{4}-\d\d-\d\d`, `\d\d?:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?`
		return regexp.MustCompile(`^\s*\[?(?:` + date + `(?:[T ]` + clock + `)?|` + clock + `|\d+\.\d+)\]?(?: *[\t,;|] *|:? +)`)
	})
)

// timeEnd returns the index after the time that text starts with, or 0. Bytes with colons, such as 41:60:00:80, are not a time.
func timeEnd(text []byte) int {
	end := len(timeLabel().Find(text))
	if first, _ := hexWord(text[end:]); end == 0 || len(first) == 2 && bytes.HasPrefix(text[end+2:], []byte(":")) {
		return 0
	}
	return end
}

// rowTimeEnd is like timeEnd, but returns 0 if nothing follows the time, because a row of just 41:60:00 is a PDU.
func rowTimeEnd(text []byte) int {
	if end := timeEnd(text); len(bytes.TrimSpace(text[end:])) > 0 {
		return end
	}
	return 0
}

var errNoPDU = errors.New("the row has a number but no PDU")

// rowNumberEnd returns the index after a row's number, or 0. It is an error if the digits may be part of the
// PDU, or if nothing follows the number.
func (n *numbering) rowNumberEnd(text []byte) (end int, err error) {
	m := numberLabel().FindSubmatch(text)
	if m == nil {
		return 0, nil
	}
	digits, separator, rest := bytes.Trim(m[1], `[ ]"`), normalSeparator(m[2]), text[len(m[0]):]
	if m[1][0] == '[' {
		separator = "]"
	}
	value, _ := strconv.Atoi(string(digits)) // at worst the highest number
	// Only a visible separator shows that a PDU is missing: cat -n numbers blank lines too.
	if len(bytes.Trim(rest, " \t,;|\"")) == 0 && strings.TrimSpace(cmp.Or(separator, n.separator)) != "" {
		if n.separator != "" && (separator == n.separator || value == n.last+1) {
			n.last = value
			return 0, errNoPDU
		} else if n.separator == "" && len(digits) < 4 {
			return 0, fmt.Errorf("%w; if %s is a PDU, start it with 0x", errNoPDU, digits)
		}
	}
	is := rowNumberLikelihood(digits, separator, rest)
	switch {
	case n.separator == "":
		if n.isConsecutive && separator == " " && len(bytes.TrimSpace(rest)) > 0 {
			is = min(is+1, yes)
		}
	case value == n.last+1 && (separator == n.separator || len(bytes.TrimSpace(rest)) == 0):
		is = yes
	case separator == n.separator && separator != " " && len(bytes.TrimSpace(rest)) > 0:
		is = yes
	case separator == n.separator && is == no && len(bytes.TrimSpace(rest)) > 0:
		is = maybe
	}
	switch is {
	case no:
		return 0, nil
	case maybe:
		return 0, fmt.Errorf("%s in column %d may be the row's number or part of the PDU; put a tab after a number, or join it to the rest of the PDU",
			digits, column(text, bytes.Index(text, digits)))
	}
	n.last = value
	if separator != "" {
		n.separator = separator
	}
	return len(m[0]), nil
}

// IsNumberedComment reports whether a line is like "#1 41FA80", where the # may have been meant as a row number and not a comment.
func IsNumberedComment(line []byte) bool {
	row, found := bytes.CutPrefix(bytes.TrimSpace(line), []byte("#"))
	if _, size := scan.LeadingNumber(row); !found || size == 0 {
		return false
	}
	var c Columns
	pdu, err := c.ExtractPDU(row)
	return err != nil || c.separator != "" && isHex(bytes.TrimSpace(pdu))
}

// normalSeparator drops the spaces that only align the columns.
func normalSeparator(separator []byte) string {
	if marks := strings.Trim(string(separator), " "); marks != "" {
		if len(marks) < len(separator) && (marks == ":" || marks == "-") {
			return marks + " "
		}
		return marks
	}
	return string(separator[:min(len(separator), 2)])
}

type likelihood uint8

const (
	no likelihood = iota
	maybe
	yes
)

// when returns v if the condition holds, and otherwise no.
func when(condition bool, v likelihood) likelihood {
	if condition {
		return v
	}
	return no
}

// rowNumberLikelihood judges from this row alone whether its leading digits are a row number. The groups of a PDU share a
// width and a separator, so digits that differ in either from what follows are probably a number.
func rowNumberLikelihood(digits []byte, separator string, rest []byte) likelihood {
	width := len(digits)
	if len(bytes.TrimSpace(rest)) == 0 {
		return when(separator == "\t" && width%2 == 1 && width < minPDUBits, yes) // cat -n has numbered a blank line
	}
	word, after := hexWord(bytes.TrimPrefix(rest, []byte(`"`)))
	if len(word) == 0 || isHexLikeWord(word) {
		// The digits are a row number if a direction, a name or a heading follows. Otherwise they are the PDU, followed by a remark.
		return when(width%2 == 1 && width < minPDUBits || startsWithDirection(rest) || hasPDU(rest), yes)
	}
	next, alone := nextSeparator(after)
	wide := separator != " " && separator != ":" && separator != "-"
	alike := alone || next == separator
	switch {
	case !alike && separator == "\t":
		return yes
	case areBinary(digits) && areBinary(word):
		if !alone && alike || width > 1 && digits[0] == '0' || len(word) < 4 {
			return no
		}
		return max(when(wide && width < len(word), yes), when(alone && width == 1 && len(word) >= minBareBits, maybe))
	case width == 2 && len(word) == 2 && separator == "," && next != " ":
		return no
	case hasRadixPrefix(word, 'x') || hasRadixPrefix(word, 'b') && len(word) > 4 && areBinary(word[2:]):
		return when(wide || len(word) > len("0x00") || width%2 == 1, yes)
	case !alike && (wide || separator == ":" || next == ":"):
		return when(len(word) >= 2, yes)
	case width == len(word) && !alone, len(word) < 2:
		return no
	case width == len(word):
		return when(width > 2 && wide, max(maybe, when(!areDecimal(word) && separator != ",", yes)))
	case width%2 == 1:
		return max(maybe, when(wide || len(word)%2 == 0 || areBinary(word), yes))
	case width < len(word):
		return max(when(wide || separator == ":", yes), when(len(bytes.Trim(digits, "0")) > 0, maybe))
	}
	return when(wide && alone && len(word) >= 4 && !areDecimal(word), yes)
}

// ambiguousNumber returns a decimal word that does not match the other groups of a PDU, and so may be a
// separate column. Once the list has had an ambiguous row, any decimal word beside a single group counts. It
// returns nil if there is no such word.
func ambiguousNumber(pdu []byte, labelled, hadAmbiguousRow bool) []byte {
	words := bytes.Fields(pdu)
	if len(words) > 0 && isDirection(string(words[0])) {
		words = words[1:]
	}
	if len(words) == 2 && len(words[0])+len(words[1]) > 4 {
		first := bytes.TrimSuffix(words[0], []byte(":"))
		switch {
		case len(first) == 1 && hexDigit(first[0]) >= 10 && len(words[1])%2 == 0: // rows that are lettered, or numbered in hex
			return first
		case hadAmbiguousRow && areDecimal(words[1]) && len(words[1]) < len(first):
			return words[1]
		case hadAmbiguousRow && areDecimal(first):
			return first
		}
	}
	if areBinary(bytes.Join(words, nil)) && (len(words) > 3 || len(words) > 0 && len(words[len(words)-1]) < minBareBits) ||
		bytes.ContainsAny(pdu, "/xX") || bytes.HasPrefix(pdu, []byte("0b")) {
		return nil
	}
	for i, word := range words {
		if !areDecimal(word) || word[0] == '0' && len(word) > 1 {
			continue
		}
		if i+1 < len(words) {
			if next := len(words[i+1]); next >= 3*len(word) && !(areBinary(word) && areBinary(words[i+1]) && !labelled) || labelled && next > len(word) {
				return word
			}
		} else if i == 1 && len(word) < len(words[0]) && len(words[0]) > 4 && (len(words[0]) != 8 || len(word)%2 == 1) && !(areBinary(word) && areBinary(words[0])) {
			return word
		}
	}
	return nil
}

// hexWord splits off the first word of text, if that word is made of hex digits.
func hexWord(text []byte) (word, rest []byte) {
	n := 0
	if hasRadixPrefix(text, 'x') {
		n = 2
	}
	for n < len(text) && hexDigit(text[n]) >= 0 {
		n++
	}
	if c, size := utf8.DecodeRune(text[n:]); size > 0 && !isSeparator(c) && !strings.ContainsRune(`;|/"^`, c) {
		return nil, text
	}
	return text[:n], text[n:]
}

// nextSeparator returns the separator before the next group of hex. alone is set if no group follows.
func nextSeparator(text []byte) (separator string, alone bool) {
	rest := bytes.TrimLeft(text, " \t,;|:-")
	word, _ := hexWord(rest)
	return normalSeparator(text[:len(text)-len(rest)]), len(word) == 0
}

func areBinary(word []byte) bool  { return len(bytes.Trim(word, "01")) == 0 }
func areDecimal(word []byte) bool { return len(bytes.Trim(word, "0123456789")) == 0 }

func startsWithDirection(text []byte) bool {
	word := text[:max(bytes.IndexAny(text, " \t,;|:"), 0)]
	return isDirection(string(word))
}
