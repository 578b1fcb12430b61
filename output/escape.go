package output

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	ie "ppcdump/ieformat"
)

// The text of a message is untrusted input, so every format escapes it.

// characters returns a text, in storage that the next call reuses.
func (o *Out) characters(t *ie.Tree, n *ie.Node) []byte {
	o.message = t.AppendText(o.message[:0], n)
	return o.message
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

// escapeFormulas puts an apostrophe before text that a spreadsheet would run as a formula: at the start of the cell,
// and after each of the separators. A spreadsheet that splits at semicolons starts a new cell after each one,
// even inside quotes, in every column but the first. A negative number stays a number.
func escapeFormulas(cell, separators string) string {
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
