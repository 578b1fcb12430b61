package filter

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	tokenEnd tokenKind = iota
	tokenSymbol
	tokenWord
	tokenString
)

type token struct {
	kind tokenKind
	text string
	at   int // byte offset
}

var symbols = []string{"==", "!=", "<=", ">=", "&&", "||", "..", "<", ">", "!", "(", ")", "{", "}", ",", "&", "~"}

// wordSymbols are Wireshark's spellings of the operators.
var wordSymbols = map[string]string{
	"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">=", "and": "&&", "or": "||", "not": "!", "in": "in", "contains": "contains",
	"matches": "matches", "bitwise_and": "&",
}

func isWordByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || strings.IndexByte("_.-/:+", c) >= 0
}

func errorAt(text string, at int, format string, args ...any) error {
	return fmt.Errorf("column %d: %w", utf8.RuneCountInString(text[:at])+1, fmt.Errorf(format, args...))
}

func lex(text string) ([]token, error) {
	var tokens []token
	for at := 0; ; {
		at = len(text) - len(strings.TrimLeftFunc(text[at:], unicode.IsSpace))
		if at == len(text) {
			return append(tokens, token{tokenEnd, "", at}), nil
		}
		t, size, err := scanToken(text[at:])
		if err != nil {
			return nil, errorAt(text, at, "%w", err)
		}
		t.at = at
		tokens, at = append(tokens, t), at+size
	}
}

func scanToken(rest string) (t token, size int, err error) {
	for _, s := range symbols {
		if strings.HasPrefix(rest, s) {
			return token{kind: tokenSymbol, text: strings.Replace(s, "~", "matches", 1)}, len(s), nil
		}
	}
	if raw, isRaw := strings.CutPrefix(rest, `r"`); isRaw {
		text, _, closed := strings.Cut(raw, `"`)
		if !closed {
			return t, 0, fmt.Errorf("the string is not closed")
		}
		return token{kind: tokenString, text: text}, len(text) + len(`r""`), nil
	}
	if rest[0] == '"' {
		literal, err := strconv.QuotedPrefix(rest)
		if err != nil {
			return t, 0, fmt.Errorf("the string is not closed, or has a bad escape; a backslash stands for itself in r\"...\"")
		}
		text, err := strconv.Unquote(literal)
		return token{kind: tokenString, text: text}, len(literal), err
	}
	for size < len(rest) && isWordByte(rest[size]) && !strings.HasPrefix(rest[size:], "..") {
		size++
	}
	switch c, _ := utf8.DecodeRuneInString(rest); {
	case size > 0 && wordSymbols[strings.ToLower(rest[:size])] != "":
		return token{kind: tokenSymbol, text: wordSymbols[strings.ToLower(rest[:size])]}, size, nil
	case size > 0:
		return token{kind: tokenWord, text: rest[:size]}, size, nil
	case c == '=' || c == '|':
		return t, 0, fmt.Errorf("unexpected %q; did you mean \"%c%c\"?", c, c, c)
	case c == '[':
		return t, 0, fmt.Errorf("ppcdump has no slices; use hex contains 48:91, or hex matches \"^4891\"")
	case unicode.Is(unicode.Quotation_Mark, c):
		return t, 0, fmt.Errorf("unexpected %q; a string goes in plain double quotes", c)
	default:
		return t, 0, fmt.Errorf("unexpected %q", c)
	}
}
