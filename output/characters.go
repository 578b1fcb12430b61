package output

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	ie "ppcdump/ieformat"
)

// The text of a message comes from strangers, so no format passes it on as it is.

// characters returns a text, in storage that the next call reuses.
func (o *Out) characters(t *ie.Tree, n *ie.Node) []byte {
	o.letters = t.AppendText(o.letters[:0], n)
	return o.letters
}

// quoted writes a text in double quotes, with Go's escapes for all that is not printable.
func (o *Out) quoted(t *ie.Tree, n *ie.Node) {
	o.buf = strconv.AppendQuote(o.buf, string(o.characters(t, n)))
}

// escaped is quoted without the quotes, for a column that a tab or a line feed would end.
func (o *Out) escaped(text string) {
	for _, c := range text {
		if unicode.IsPrint(c) && c != '\\' {
			o.buf = utf8.AppendRune(o.buf, c)
			continue
		}
		escape := strconv.QuoteRuneToASCII(c)
		o.text(escape[1 : len(escape)-1])
	}
}

// noFormula puts an apostrophe before a cell that a spreadsheet would compute, and after each of the separators
// that such a text follows. One whose separator is the semicolon starts a cell after each, and quotes would not
// stop it in any column but the first. A negative number stays a number.
func noFormula(cell, separators string) string {
	if !strings.ContainsAny(cell, formulaStarts) || strings.Trim(strings.TrimPrefix(cell, "-"), "0123456789.") == "" && cell != "-" {
		return cell
	}
	var guarded strings.Builder
	for starts, rest := true, cell; rest != ""; {
		if starts {
			if first, _ := utf8.DecodeRuneInString(strings.TrimLeft(rest, ` "`)); strings.ContainsRune(formulaStarts, first) {
				guarded.WriteByte('\'')
			}
		}
		c, size := utf8.DecodeRuneInString(rest)
		guarded.WriteString(rest[:size])
		starts, rest = strings.ContainsRune(separators, c), rest[size:]
	}
	return guarded.String()
}

const formulaStarts = "=+-@＝＋－＠"
