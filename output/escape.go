package output

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	ie "ppcdump/ieformat"
)

// The text of a short message is untrusted input, so every format escapes it.

// messageText decodes a text field. The result is valid until the next call.
func (o *Out) messageText(t *ie.Tree, n *ie.Node) []byte {
	o.messageBuf = t.AppendText(o.messageBuf[:0], n)
	return o.messageBuf
}

// writeQuoted writes a text field in double quotes, with Go's escapes for unprintable characters.
func (o *Out) writeQuoted(t *ie.Tree, n *ie.Node) {
	o.buf = strconv.AppendQuote(o.buf, string(o.messageText(t, n)))
}

// writeEscaped is like writeQuoted without the quotes. It is for columns, which a tab or a line feed would break.
func (o *Out) writeEscaped(text string) {
	for _, c := range text {
		if unicode.IsPrint(c) && c != '\\' {
			o.buf = utf8.AppendRune(o.buf, c)
			continue
		}
		escape := strconv.QuoteRuneToASCII(c)
		o.writeString(escape[1 : len(escape)-1])
	}
}

// escapeFormulas puts an apostrophe before text that a spreadsheet would run as a formula: at the start of the cell,
// and after each of the separators. A spreadsheet that splits at semicolons starts a new cell after each one,
// even inside quotes, in every column but the first. A negative number stays a number.
func escapeFormulas(cell, separators string) string {
	if !strings.ContainsAny(cell, formulaStarts) || strings.Trim(strings.TrimPrefix(cell, "-"), "0123456789.") == "" && cell != "-" {
		return cell
	}
	var escaped strings.Builder
	for atCellStart, rest := true, cell; rest != ""; {
		if atCellStart {
			if first, _ := utf8.DecodeRuneInString(strings.TrimLeft(rest, ` "`)); strings.ContainsRune(formulaStarts, first) {
				escaped.WriteByte('\'')
			}
		}
		c, size := utf8.DecodeRuneInString(rest)
		escaped.WriteString(rest[:size])
		atCellStart, rest = strings.ContainsRune(separators, c), rest[size:]
	}
	return escaped.String()
}

const formulaStarts = "=+-@＝＋－＠"
