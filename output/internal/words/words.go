// Package words formats the numbers, times and short phrases that several output formats share.
package words

import (
	"strconv"
	"strings"
	"unicode"
)

// Printable escapes control characters and invalid UTF-8, so that text from the input cannot act on a terminal.
func Printable(s string) string {
	ascii := true
	for i := range len(s) {
		ascii = ascii && ' ' <= s[i] && s[i] <= '~'
	}
	if ascii {
		return s
	}
	var b strings.Builder
	for _, c := range s {
		if unicode.IsPrint(c) {
			b.WriteRune(c)
		} else {
			quoted := strconv.QuoteRuneToASCII(c)
			b.WriteString(quoted[1 : len(quoted)-1])
		}
	}
	return b.String()
}

// Plural returns a count with its noun, such as "2 calls".
func Plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// Capitalize puts the first letter of an ASCII text in upper case.
func Capitalize(s string) string { return strings.ToUpper(s[:1]) + s[1:] }
